//! The instructions that change a container.
//!
//! What one may do in place is decided in `value::edit`. Here the usual cases are made quick: a
//! container that has no other holder, and one whose other holder is the container that the next
//! instruction puts it back into. That one is taken out first, which saves a draft or a short copy.

use core::mem::replace;

use super::cells::{Cells, consume, dict, done, get, get_mut, int, overwrite, put};
use super::loads::{cached_position, key, member_position, position};
use crate::code::{Code, Instruction, Opcode, mode};
use crate::tuning::SPEED;
use crate::value::kinds::{DICT, QUOT};
use crate::value::{Flags, Repr};
use crate::{Budget, Value, Vm};

/// `Set`, `Append` and `SetField`, if that takes no copy, no search and no memory.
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
        _ => None,
    };
    let Some(place) = place else {
        give_back(cells, it, value);
        return None;
    };
    overwrite(place, value);
    Some(())
}

/// Undoes `consume`.
#[inline(never)]
fn give_back(cells: &mut Cells, it: &Instruction, value: Value) {
    if it.has(mode::LAST_USE) {
        put(cells, it.a, value);
    }
}

/// The element that a `Set` or `SetField` is going to replace, if it can do so in place.
fn replaced<'a>(cells: &'a mut Cells, store: &Instruction) -> Option<&'a mut Value> {
    let is_set = store.opcode == Opcode::Set;
    let index = if is_set {
        usize::try_from(int(cells, store.b)?).ok()?
    } else {
        position(cells, store.to, store)?
    };
    match &mut get_mut(cells, store.to)?.0 {
        Repr::Quot(list) if is_set => list.owned_item(index),
        Repr::Dict(dict) if !is_set => dict.owned_field(index, Flags::NONE),
        _ => None,
    }
}

/// The instructions at the start of `rest` that put the value of `first` in a container, that one in
/// another, and so on. There are none if one of them changes what another uses to find its place.
fn stores_of(first: u16, rest: &[Instruction]) -> &[Instruction] {
    let mut slot = first;
    let count = rest.iter().take_while(|store| {
        matches!(store.opcode, Opcode::Set | Opcode::SetField)
            && replace(&mut slot, store.to) == store.a
    });
    let stores = &rest[..count.count()];
    let changes =
        |slot| usize::from(slot == first) + stores.iter().filter(|it| it.to == slot).count();
    if stores.iter().all(|it| changes(it.b) == 0 && changes(it.to) == 1) { stores } else { &[] }
}

/// Takes each store's value out of the place that the store is going to replace, from the outermost
/// inwards, and gives the stores for which that is done. None of those can miss any more.
fn take_out<'a>(cells: &mut Cells, mut stores: &'a [Instruction]) -> &'a [Instruction] {
    for level in (0..stores.len()).rev() {
        let store = &stores[level];
        let value = get(cells, store.a).map(Value::share).unwrap_or_default();
        match replaced(cells, store).filter(|old| old.is_identical(&value)) {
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
        // The update must not see a container that has lost an element.
        let inputs = code.builtins.get(it.index()).filter(|_| it.opcode == Opcode::Update);
        let is_input = |store: &Instruction| {
            [it.a, it.b].contains(&store.to)
                || inputs.is_some_and(|it| it.inputs.contains(&store.to))
        };
        let is_shared = SPEED && get(cells, it.to)?.is_shared();
        let stores = if is_shared { stores_of(it.to, rest) } else { &[] };
        let taken = if stores.iter().any(is_input) { &[] } else { take_out(cells, stores) };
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
    let value = get(cells, it.a)?.share();
    // A search that finds the key is not to be made twice.
    let is_search = it.opcode == Opcode::SetField && !value.is_draft();
    if is_search && let Some(place) = replaced(cells, it) {
        overwrite(place, value);
    } else {
        let target = get(cells, it.to)?;
        let key = match it.opcode {
            Opcode::SetField if target.is_draft_among(DICT) || dict(cells, it.to).is_some() => {
                key(cells, it.b)?.clone().into()
            }
            _ if it.opcode == Opcode::SetField || !target.is_among(QUOT) => return None,
            Opcode::Append => (target.size() as i64).into(),
            _ => int(cells, it.b).filter(|&index| (index as u64) < target.size() as u64)?.into(),
        };
        done(get_mut(cells, it.to)?.write(&key, value, budget), budget)?;
    }
    if it.has(mode::LAST_USE) { put(cells, it.a, Value::NULL) } else { Some(()) }
}

#[inline(never)]
pub(super) fn set_member(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    let Repr::Module(module) = &get(cells, it.to)?.0 else { return None };
    let mut symbols = module.entries_mut(0);
    let position = member_position(&symbols, get(cells, it.b)?, it)?;
    (!symbols.at(position).2.has(Flags::SEALED)).then_some(())?;
    done(symbols.replace(position, get(cells, it.a)?.share(), Flags::WRAPPED, budget), budget)
}

#[inline(never)]
pub(super) fn exchange(cells: &mut Cells, it: &Instruction) -> Option<()> {
    get(cells, it.to)?.as_sorter()?.decide(get(cells, it.a)?.as_bool()?);
    Some(())
}
