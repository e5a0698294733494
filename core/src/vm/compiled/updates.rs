//! The instructions that change a container.
//!
//! What one may do in place is decided in `value::edit`. Here the usual cases are made quick: a
//! container that has no other holder, and one whose other holder is the container that the next
//! instruction puts it back into. That one is taken out first, which saves a draft or a short copy.

use super::cells::{Cells, consume, dict, done, get, get_mut, int, overwrite, put};
use super::loads::{cached_position, key, member_position, position};
use crate::code::{Code, Instruction, Opcode, mode};
use crate::tuning::SPEED;
use crate::value::kinds::{DICT, QUOT};
use crate::value::{Flags, Key, Repr};
use crate::{Budget, Module, Str, Value, Vm};

/// An update that adds a value, if that takes no copy, no search and no memory.
#[inline(always)]
pub(super) fn in_place(cells: &mut Cells, it: &Instruction, opcode: Opcode) -> Option<()> {
    let index = match opcode {
        Opcode::Set => usize::try_from(int(cells, it.b)?).ok()?,
        Opcode::SetField => cached_position(dict(cells, it.to)?, get(cells, it.b)?, it)?,
        _ => 0,
    };
    (!get(cells, it.a)?.is_draft()).then_some(())?;
    let value = consume(cells, it)?;
    let place = match (get_mut(cells, it.to).map(|target| &mut target.0), opcode) {
        (Some(Repr::Quot(list)), Opcode::Set) => list.owned_item(index),
        (Some(Repr::Dict(dict)), Opcode::SetField) => dict.owned_field(index, Flags::NONE),
        (Some(Repr::Quot(list)), Opcode::Append) => {
            if let Some(items) = list.owned_with_room() {
                items.push(value);
                return Some(());
            }
            None
        }
        (Some(Repr::Quot(list)), Opcode::Prepend) => list.owned_front(),
        _ => None,
    };
    let Some(place) = place else {
        core::hint::cold_path();
        give_back(cells, it, value);
        return None;
    };
    overwrite(place, value);
    Some(())
}

#[inline(always)]
pub(super) fn rest_in_place(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let Repr::Quot(list) = &mut get_mut(cells, it.to)?.0 else { return None };
    overwrite(list.owned_first()?, Value::NULL);
    Some(())
}

/// Undoes `consume`.
#[inline(never)]
fn give_back(cells: &mut Cells, it: &Instruction, value: Value) {
    if it.has(mode::LAST_USE) {
        put(cells, it.a, value);
    }
}

/// The index or position at which a `Set` or `SetField` writes.
#[inline(always)]
fn place_of(cells: &mut Cells, store: &Instruction) -> Option<usize> {
    match store.opcode {
        Opcode::Set => usize::try_from(int(cells, store.b)?).ok(),
        _ => cached_position(dict(cells, store.to)?, get(cells, store.b)?, store)
            .or_else(|| position(cells, store.to, store)),
    }
}

/// The element that a `Set` or `SetField` is going to replace, if it can do so in place.
#[inline]
fn replaced<'a>(cells: &'a mut Cells, store: &Instruction) -> Option<&'a mut Value> {
    let (is_set, index) = (store.opcode == Opcode::Set, place_of(cells, store)?);
    match &mut get_mut(cells, store.to)?.0 {
        Repr::Quot(list) if is_set => list.owned_item(index),
        Repr::Dict(dict) if !is_set => dict.owned_field(index, Flags::NONE),
        _ => None,
    }
}

#[inline(always)]
fn is_store_of(slot: u16, it: &Instruction) -> bool {
    matches!(it.opcode, Opcode::Set | Opcode::SetField) && it.a == slot
}

/// The instructions at the start of `rest` that put the result of an update in a container, that one
/// in another, and so on. They end before a container that an earlier instruction reads or changes,
/// or that one uses to find its place, since none may see a container that has lost an element.
#[inline]
fn stores_of<'a>(update: &Instruction, code: &Code, rest: &'a [Instruction]) -> &'a [Instruction] {
    let inputs = code.builtins.get(update.index()).filter(|_| update.opcode == Opcode::Update);
    let (mut count, mut inner) = (0, update.to);
    while let Some(store) = rest.get(count).filter(|store| is_store_of(inner, store)) {
        let clashes =
            |it: &Instruction| [it.to, it.a, it.b].contains(&store.to) || it.to == store.b;
        if clashes(update)
            || rest[..count].iter().any(clashes)
            || store.b == store.to
            || inputs.is_some_and(|it| it.inputs.contains(&store.to))
        {
            break;
        }
        (count, inner) = (count + 1, store.to);
    }
    &rest[..count]
}

/// Takes each store's value out of the place that the store is going to replace, from the outermost
/// inwards, and gives the stores for which that is done. None of those can miss any more.
fn take_out<'a>(cells: &mut Cells, mut stores: &'a [Instruction]) -> &'a [Instruction] {
    for level in (0..stores.len()).rev() {
        let store = &stores[level];
        let inner = get(cells, store.a).and_then(Value::address);
        match replaced(cells, store).filter(|old| inner.is_some() && old.address() == inner) {
            Some(old) => overwrite(old, Value::NULL),
            None => {
                put_back(cells, &stores[level + 1..]);
                stores = &stores[..level];
            }
        }
    }
    stores
}

fn put_back(cells: &mut Cells, stores: &[Instruction]) {
    for store in stores {
        let value = get(cells, store.a).map(Value::share).unwrap_or_default();
        if let Some(place) = replaced(cells, store) {
            *place = value;
        }
    }
}

impl Vm {
    /// Any update, whatever it takes. `rest` are the instructions after it.
    #[inline(never)]
    pub(super) fn update(
        &mut self,
        code: &Code,
        it: &Instruction,
        rest: &[Instruction],
    ) -> Option<()> {
        let cells = &mut self.scopes.cells[..];
        let is_put_back = SPEED && rest.first().is_some_and(|next| is_store_of(it.to, next));
        let taken = match is_put_back && get(cells, it.to)?.is_shared() {
            true => take_out(cells, stores_of(it, code, rest)),
            false => &[],
        };
        let outcome = match it.opcode {
            Opcode::Update => self.call_update(code, it),
            _ => change(cells, it, &self.budget),
        };
        if outcome.is_none() {
            put_back(&mut self.scopes.cells, taken);
        }
        outcome
    }
}

fn change(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    if SPEED && it.opcode == Opcode::Rest {
        let list = get_mut(cells, it.to).filter(|list| list.is_among(QUOT))?;
        let size = Some(list.size()).filter(|&size| size > 0)?;
        return done(list.narrow(1..size, budget), budget);
    }
    let value = get(cells, it.a)?.share_inline();
    let replaces = matches!(it.opcode, Opcode::Set | Opcode::SetField) && !value.is_draft();
    let index = if replaces { place_of(cells, it) } else { None };
    let place = match (&mut get_mut(cells, it.to)?.0, index) {
        (Repr::Quot(list), Some(index)) if it.opcode == Opcode::Set => list.owned_item(index),
        (Repr::Dict(dict), Some(index)) if it.opcode != Opcode::Set => {
            dict.short_field(index, budget)
        }
        _ => None,
    };
    if let Some(place) = place {
        overwrite(place, value);
    } else {
        let (target, name) = (
            get(cells, it.to)?,
            if it.opcode == Opcode::SetField { key(cells, it.b).cloned() } else { None },
        );
        let size = target.size();
        let key = match (it.opcode, &name) {
            (_, Some(name)) if target.is_among(DICT) && !matches!(target.0, Repr::Module(_)) => {
                Key::Name(name)
            }
            _ if it.opcode == Opcode::SetField || !target.is_among(QUOT) => return None,
            (Opcode::Prepend, _) if SPEED => Key::FRONT,
            (Opcode::Append, _) => Key::at(size),
            _ => Key::at(place_of(cells, it).filter(|&index| index < size)?),
        };
        done(get_mut(cells, it.to)?.write(key, value, budget), budget)?;
    }
    if it.has(mode::LAST_USE) { put(cells, it.a, Value::NULL) } else { Some(()) }
}

/// Replaces the data that a module has under a name in a table of its own.
#[inline(always)]
pub(super) fn set_entry(
    module: &Module,
    name: &Str,
    value: &Value,
    it: &Instruction,
    budget: &Budget,
) -> Option<()> {
    let symbols = module.entries(0)?;
    let position = member_position(&symbols, name, it)?;
    let (_, old, flags) = symbols.at(position);
    let is_word = !flags.has(Flags::WRAPPED) && old.is_among(QUOT);
    (old.is_data() && !is_word && !flags.has(Flags::SEALED)).then_some(())?;
    drop(symbols);
    done(module.entries_mut(0).replace(position, value.share(), Flags::WRAPPED, budget), budget)
}

#[inline(never)]
pub(super) fn set_member(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    let (Repr::Module(module), Repr::Str(name)) = (&get(cells, it.to)?.0, &get(cells, it.b)?.0)
    else {
        return None;
    };
    set_entry(module, name, get(cells, it.a)?, it, budget)
}

#[inline(never)]
pub(super) fn exchange(cells: &mut Cells, it: &Instruction) -> Option<()> {
    get(cells, it.to)?.as_sorter()?.decide(get(cells, it.a)?.as_bool()?);
    Some(())
}
