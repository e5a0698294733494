//! The instructions that read lists, dictionaries and modules, and those that make new ones.

use super::cells::{
    Cells, UNASKED_BYTES, dict, done, get, get_mut, int, list, loaded, put, put_int,
};
use crate::code::{Code, Instruction, Opcode, mode};
use crate::op::LONG_TEXT;
use crate::value::kinds::QUOT;
use crate::value::{Flags, Repr};
use crate::{Budget, Dict, Module, Quot, Str, Value};

#[inline(always)]
pub(super) fn size(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let size = list(cells, it.a)?.len();
    put_int(cells, it.to, size as i64)
}

#[inline(always)]
pub(super) fn is_among(cells: &mut Cells, it: &Instruction) -> Option<bool> {
    let is_among = get(cells, it.a)?.is_among(int(cells, it.b)? as u8);
    put(cells, it.to, Value::NULL)?;
    Some(is_among != it.has(mode::NEGATED))
}

#[inline(always)]
pub(super) fn element(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let index = usize::try_from(int(cells, it.b)?).ok()?;
    let element = loaded(list(cells, it.a)?.get(index)?, it)?;
    put(cells, it.to, element)
}

/// Tells whether the list has ended.
#[inline(always)]
pub(super) fn next(cells: &mut Cells, it: &Instruction) -> Option<bool> {
    let taken = int(cells, it.b)?;
    let Some(element) = list(cells, it.a)?.get(taken as usize) else { return Some(true) };
    let element = loaded(element, it)?;
    put(cells, it.to, element)?;
    if let Repr::Int(count) = &mut get_mut(cells, it.b)?.0 {
        *count = taken + 1;
    }
    Some(false)
}

/// The place where the instruction last found its key, if the dictionary has that very string there.
#[inline(always)]
pub(super) fn cached_position(dict: &Dict, key: &Value, it: &Instruction) -> Option<usize> {
    let Repr::Str(key) = &key.0 else { return None };
    dict.key(it.index())?.is(key).then_some(it.index())
}

/// A long key costs steps, which the operator counts.
#[inline(always)]
pub(super) fn key(cells: &Cells, slot: u16) -> Option<&Str> {
    match &get(cells, slot)?.0 {
        Repr::Str(key) if key.is_short() => Some(key),
        Repr::Draft(_) => None,
        _ => get(cells, slot)?.as_name().filter(|key| key.len() < LONG_TEXT),
    }
}

/// Where a dictionary has the key `b`; the place is noted. A constant key becomes the dictionary's
/// own string, so that records which share their keys need no comparison of text.
#[inline(never)]
pub(super) fn position(cells: &mut Cells, slot: u16, it: &Instruction) -> Option<usize> {
    let (dict, key) = (dict(cells, slot)?, key(cells, it.b)?);
    if dict.key(it.index()).is_some_and(|own| own.is(key)) {
        return Some(it.index());
    }
    let position = dict.position_of(key)?;
    it.index.set(position as u16);
    if it.has(mode::CONSTANT_KEY) && key.is_short() {
        let own = dict.key(position)?.clone();
        put(cells, it.b, own.into())?;
    }
    Some(position)
}

#[inline(always)]
pub(super) fn field(cells: &mut Cells, it: &Instruction) -> Option<()> {
    #[inline(always)]
    fn load(dict: &Dict, position: usize, it: &Instruction) -> Option<Value> {
        // A module may stand for a shared dictionary, of which `dget` gives a copy.
        loaded(dict.values().get(position).filter(|it| !matches!(it.0, Repr::Module(_)))?, it)
    }
    #[inline(never)]
    fn search(cells: &mut Cells, it: &Instruction) -> Option<()> {
        let position = position(cells, it.a, it)?;
        let value = load(dict(cells, it.a)?, position, it)?;
        put(cells, it.to, value)
    }
    if let Repr::Dict(dict) = &get(cells, it.a)?.0
        && let Some(position) = cached_position(dict, get(cells, it.b)?, it)
    {
        let value = load(dict, position, it)?;
        return put(cells, it.to, value);
    }
    core::hint::cold_path();
    search(cells, it)
}

#[inline(never)]
pub(super) fn has_field(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let is_there = dict(cells, it.a)?.position_of(key(cells, it.b)?).is_some();
    put(cells, it.to, is_there.into())
}

/// Where a module's symbols have a name; the place is noted.
#[inline(always)]
pub(super) fn member_position(symbols: &Dict, name: &Str, it: &Instruction) -> Option<usize> {
    if symbols.key(it.index()) != Some(name) {
        it.index.set(u16::try_from(symbols.position_of(name)?).ok()?);
    }
    Some(it.index())
}

/// The data that a module has under a name in a table of its own.
#[inline(always)]
pub(super) fn entry(module: &Module, name: &Str, it: &Instruction) -> Option<Value> {
    let symbols = module.entries(0)?;
    let (_, value, flags) = symbols.at(member_position(&symbols, name, it)?);
    let is_word = !flags.has(Flags::WRAPPED) && value.is_among(QUOT);
    loaded(Some(value).filter(|_| !is_word)?, it)
}

#[inline(never)]
pub(super) fn member(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let (Repr::Module(module), Repr::Str(name)) = (&get(cells, it.a)?.0, &get(cells, it.b)?.0)
    else {
        return None;
    };
    let value = entry(module, name, it)?;
    put(cells, it.to, value)
}

#[inline(never)]
pub(super) fn new_list(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    done(budget.allocate(UNASKED_BYTES), budget)?;
    let room = done(budget.vec(list(cells, it.a)?.len() * it.index()), budget)?;
    put(cells, it.to, Quot::from(room).into())
}

#[inline(never)]
pub(super) fn gather(
    cells: &mut Cells,
    it: &Instruction,
    code: &Code,
    budget: &Budget,
) -> Option<()> {
    let slots = code.slots_at(it.index());
    done(budget.allocate(UNASKED_BYTES), budget)?;
    let mut items = done(budget.vec(slots.len()), budget)?;
    let mut has_drafts = false;
    for slot in slots {
        let item = get(cells, *slot)?;
        has_drafts |= item.is_draft();
        items.push(item.share());
    }
    let gathered: Value = match it.opcode {
        Opcode::Gather => Quot::from(items).into(),
        _ => dict(cells, it.a)?.with_values(items).into(),
    };
    put(cells, it.to, if has_drafts { done(gathered.gathered(budget), budget)? } else { gathered })
}

#[inline(never)]
pub(super) fn new_sorter(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    done(budget.allocate(2 * UNASKED_BYTES), budget)?;
    let sorter = done(Value::sorter(list(cells, it.a)?, budget), budget)?;
    put(cells, it.to, sorter)
}

/// Tells whether the sort has ended.
#[inline(never)]
pub(super) fn next_pair(cells: &mut Cells, it: &Instruction) -> Option<bool> {
    let mut sort = get(cells, it.a)?.as_sorter()?;
    let Some([earlier, later]) = sort.pair() else {
        let sorted = sort.finish();
        drop(sort);
        return put(cells, it.a, sorted.into()).map(|()| true);
    };
    (earlier.is_data() && later.is_data()).then_some(())?;
    let (earlier, later) = (earlier.share(), later.share());
    drop(sort);
    put(cells, it.to, earlier)?;
    put(cells, it.b, later).map(|()| false)
}
