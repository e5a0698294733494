//! The instructions for lists, dictionaries and modules, and those that call a built-in on slots.

use core::mem::{forget, replace, take};

use super::{Cells, consume, get, get_mut, loaded, overwrite, put};
use crate::code::{BuiltinCall, Code, Instruction, Opcode, mode};
use crate::op::{Body, MOST_INPUTS};
use crate::value::kinds::DATA;
use crate::value::{Flags, Repr};
use crate::{Args, Budget, Dict, Quot, Result, Str, Value, Vm};

/// What an operator may allocate without asking. The plain path has the headroom for that, as it
/// reads the meter every few steps.
const UNASKED_BYTES: usize = 12 * size_of::<usize>();

/// An error is a miss, and the plain path will meet it again.
#[inline(always)]
fn done<T>(outcome: Result<T>, budget: &Budget) -> Option<T> {
    match outcome {
        Ok(result) => Some(result),
        Err(error) => budget.shrug(error),
    }
}

#[inline(always)]
fn index(cells: &Cells, slot: u16) -> Option<usize> {
    if let Repr::Int(index) = get(cells, slot)?.0 { usize::try_from(index).ok() } else { None }
}

#[inline(always)]
fn list(cells: &Cells, slot: u16) -> Option<&[Value]> {
    if let Repr::Quot(list) = &get(cells, slot)?.0 { Some(list) } else { None }
}

#[inline(always)]
pub(super) fn size(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let size = list(cells, it.a)?.len();
    put(cells, it.to, size as i64)
}

#[inline(always)]
pub(super) fn element(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let element = loaded(list(cells, it.a)?.get(index(cells, it.b)?)?, it)?;
    put(cells, it.to, element)
}

/// Tells whether the list has ended.
#[inline(always)]
pub(super) fn next(cells: &mut Cells, it: &Instruction) -> Option<bool> {
    let Some(element) = list(cells, it.a)?.get(index(cells, it.b)?) else { return Some(true) };
    let element = loaded(element, it)?;
    put(cells, it.to, element)?;
    if let Repr::Int(taken) = &mut get_mut(cells, it.b)?.0 {
        *taken += 1;
    }
    Some(false)
}

#[inline(never)]
pub(super) fn new_list(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    done(budget.allocate(UNASKED_BYTES), budget)?;
    let room = done(budget.vec(list(cells, it.a)?.len() * it.index()), budget)?;
    put(cells, it.to, Quot::from(room))
}

#[inline(never)]
pub(super) fn gather(
    cells: &mut Cells,
    it: &Instruction,
    code: &Code,
    budget: &Budget,
) -> Option<()> {
    let (count, slots) = code.gathered.get(it.index()..)?.split_first()?;
    done(budget.allocate(UNASKED_BYTES), budget)?;
    let mut items = done(budget.vec(usize::from(*count)), budget)?;
    for slot in slots.get(..usize::from(*count))? {
        items.push(get(cells, *slot)?.share());
    }
    let gathered: Value = match it.opcode {
        Opcode::Gather => Quot::from(items).into(),
        _ => get(cells, it.a)?.as_dict()?.with_values(items).into(),
    };
    put(cells, it.to, gathered)
}

#[inline(always)]
pub(super) fn set(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    let index = index(cells, it.b)?;
    update(cells, it, |list, value| {
        let list = list.as_quot_mut()?;
        match list.owned_item(index) {
            Some(element) => overwrite(element, take(value)),
            None => set_in_copy(list, index, value, budget)?,
        }
        Some(())
    })
}

#[inline(never)]
fn set_in_copy(list: &mut Quot, index: usize, value: &mut Value, budget: &Budget) -> Option<()> {
    list.get(index)?;
    *done(list.items_mut(budget), budget)?.get_mut(index)? = take(value);
    Some(())
}

#[inline(always)]
pub(super) fn append(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    update(cells, it, |list, value| {
        let list = list.as_quot_mut()?;
        match list.owned_with_room() {
            Some(items) => items.push(take(value)),
            None => done(list.push(value.clone(), budget), budget)?,
        }
        Some(())
    })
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
        return put(cells, it.a, sorted).map(|()| true);
    };
    (earlier.is_data() && later.is_data()).then_some(())?;
    let (earlier, later) = (earlier.share(), later.share());
    drop(sort);
    put(cells, it.to, earlier)?;
    put(cells, it.b, later).map(|()| false)
}

#[inline(never)]
pub(super) fn exchange(cells: &mut Cells, it: &Instruction) -> Option<()> {
    get(cells, it.to)?.as_sorter()?.decide(get(cells, it.a)?.as_bool()?);
    Some(())
}

/// Has `change` put the value of `a` into `to`. It may take that value once it cannot miss.
#[inline(always)]
fn update(
    cells: &mut Cells,
    it: &Instruction,
    change: impl FnOnce(&mut Value, &mut Value) -> Option<()>,
) -> Option<()> {
    let mut value = consume(cells, it)?;
    let outcome = get_mut(cells, it.to).and_then(|target| change(target, &mut value));
    if outcome.is_none() && it.has(mode::LAST_USE) {
        put(cells, it.a, value)?;
    } else {
        value.discard();
    }
    outcome
}

/// Where a dictionary has the key `b`, if that is where the instruction last found that very string.
#[inline(always)]
fn cached_position(dict: &Dict, key: &Value, it: &Instruction) -> Option<usize> {
    let Repr::Str(key) = &key.0 else { return None };
    dict.key(it.index())?.is(key).then_some(it.index())
}

/// Searches for the key `b`, and notes the place. A constant key becomes the dictionary's own
/// string, so that records which share their keys need no comparison of text.
#[inline(never)]
fn search(cells: &mut Cells, dict: u16, it: &Instruction) -> Option<usize> {
    let (dict, key) = (get(cells, dict)?.as_dict()?, short_key(get(cells, it.b)?)?);
    let position = dict.position_of(key)?;
    if it.has(mode::CONSTANT_KEY) && key.is_short() {
        let own = dict.key(position)?.clone();
        put(cells, it.b, own)?;
    }
    it.index.set(position as u16);
    Some(position)
}

/// A long key costs steps, which the operator counts.
#[inline(always)]
fn short_key(key: &Value) -> Option<&Str> {
    key.as_name().filter(|key| key.len() < crate::op::LONG_TEXT)
}

#[inline(always)]
fn position(cells: &mut Cells, dict: u16, it: &Instruction) -> Option<usize> {
    match cached_position(get(cells, dict)?.as_dict()?, get(cells, it.b)?, it) {
        None => search(cells, dict, it),
        found => found,
    }
}

#[inline(always)]
pub(super) fn field(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let position = position(cells, it.a, it)?;
    let value = get(cells, it.a)?.as_dict()?.values().get(position)?;
    // A module may stand for a shared dictionary, of which `dget` gives a copy.
    let value = loaded(Some(value).filter(|value| !matches!(value.0, Repr::Module(_)))?, it)?;
    put(cells, it.to, value)
}

#[inline(always)]
pub(super) fn set_field(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    let Some(position) = position(cells, it.to, it) else { return add_field(cells, it, budget) };
    update(cells, it, |dict, value| {
        let dict = dict.as_dict_mut()?;
        match dict.owned_field(position, Flags::NONE) {
            Some(field) => overwrite(field, take(value)),
            None => done(dict.replace(position, value.share(), Flags::NONE, budget), budget)?,
        }
        Some(())
    })
}

#[inline(never)]
fn add_field(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    let key = short_key(get(cells, it.b)?)?.clone();
    update(cells, it, |dict, value| {
        done(dict.as_dict_mut()?.insert(&key, value.share(), budget), budget)
    })
}

/// Where a module's symbols have the name `b`.
#[inline(always)]
fn member_position(symbols: &Dict, name: &Value, it: &Instruction) -> Option<usize> {
    let name = name.as_str()?;
    if symbols.key(it.index()) != Some(name) {
        it.index.set(u16::try_from(symbols.position_of(name)?).ok()?);
    }
    Some(it.index())
}

#[inline(never)]
pub(super) fn member(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let Repr::Module(module) = &get(cells, it.a)?.0 else { return None };
    let symbols = module.entries(0)?;
    let (_, value, flags) = symbols.at(member_position(&symbols, get(cells, it.b)?, it)?);
    let is_word = value.as_quot().is_some() && !flags.has(Flags::WRAPPED);
    let value = loaded(value, it).filter(|_| !is_word)?;
    drop(symbols);
    put(cells, it.to, value)
}

#[inline(never)]
pub(super) fn set_member(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<()> {
    let Repr::Module(module) = &get(cells, it.to)?.0 else { return None };
    let mut symbols = module.entries_mut(0);
    let position = member_position(&symbols, get(cells, it.b)?, it)?;
    (!symbols.at(position).2.has(Flags::SEALED)).then_some(())?;
    done(symbols.replace(position, get(cells, it.a)?.share(), Flags::WRAPPED, budget), budget)
}

impl Vm {
    /// An input of a built-in, if it has its type.
    #[inline(always)]
    fn input(&self, call: &BuiltinCall, number: usize) -> Option<&Value> {
        let input = get(&self.scopes.cells, call.inputs[number % MOST_INPUTS])?;
        let fits = call.op.plainly_accepts(number, input)
            || done(call.op.accepts(number, input, &self.budget), &self.budget)?;
        fits.then_some(input)
    }

    #[inline(never)]
    pub(super) fn call_pure(&mut self, code: &Code, it: &Instruction) -> Option<()> {
        let call = code.builtins.get(it.index())?;
        let Body::Pure(compute) = call.op.body() else { return None };
        let mut inputs = [const { &Value::NULL }; MOST_INPUTS];
        for number in 0..call.op.input_count() {
            inputs[number % MOST_INPUTS] = self.input(call, number)?;
        }
        done(self.budget.allocate(UNASKED_BYTES), &self.budget)?;
        let result = done(compute(self, Args(&inputs)), &self.budget)?;
        result.is_among(it.mode & DATA).then_some(())?;
        put(&mut self.scopes.cells, it.to, result)
    }

    #[inline(never)]
    pub(super) fn call_update(&mut self, code: &Code, it: &Instruction) -> Option<()> {
        let call = code.builtins.get(it.index())?;
        let Body::Update(target, change) = call.op.body() else { return None };
        done(self.budget.allocate(UNASKED_BYTES), &self.budget)?;
        // An update gets the whole interpreter, so it cannot borrow its inputs from the cells.
        let mut inputs = [Value::NULL; MOST_INPUTS];
        for number in 0..call.op.input_count() {
            let input = self.input(call, number)?;
            if number != usize::from(target) {
                forget(replace(&mut inputs[number % MOST_INPUTS], input.share()));
            }
        }
        // To change a module is to change what names mean.
        let place = get_mut(&mut self.scopes.cells, it.to)?;
        (place.is_among(it.mode) && !matches!(place.0, Repr::Module(_))).then_some(())?;
        let mut target = take(place);
        let [a, b, c, d] = &inputs;
        let outcome = change(self, &mut target, Args(&[a, b, c, d]));
        Value::discard_all(inputs);
        put(&mut self.scopes.cells, it.to, target)?;
        done(outcome, &self.budget)
    }
}
