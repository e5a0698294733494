//! Pair lists, the older form of a dictionary: `((a 1) ("b" 2))`.
//!
//! Every list given to these functions has passed [`Value::is_pair_list`]. They keep its order,
//! its repeated keys, and whether each key is spelled as a string or as a symbol.

use alloc::vec::Vec;

use crate::op::declared;
use crate::value::MergeSort;
use crate::{Budget, Dict, Quot, Result, Str, Symbol, Value};

fn items(pair: &Value) -> &[Value; 2] {
    declared(pair.as_quot().and_then(|pair| pair.first_chunk()))
}

/// The key and the value of a pair.
pub(super) fn split(pair: &Value) -> (&Str, &Value) {
    let [key, value] = items(pair);
    (declared(key.as_name()), value)
}

fn position(list: &[Value], key: &Str, budget: &Budget) -> Result<Option<usize>> {
    for (position, pair) in list.iter().enumerate() {
        budget.work_on(key)?;
        if split(pair).0 == key {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

pub(super) fn get(list: &[Value], key: &Str, budget: &Budget) -> Result<Option<Value>> {
    Ok(position(list, key, budget)?.map(|position| split(&list[position]).1.clone()))
}

pub(super) fn set(list: &mut Quot, key: &Str, value: Value, budget: &Budget) -> Result<()> {
    let position = position(list, key, budget)?;
    // A new key is spelled as the first one is. It may be anybody's text, so it must never run.
    let spelled = match list.get(position.unwrap_or(0)).map(items) {
        Some([own, _]) if position.is_some() => own.clone(),
        Some([first, _]) if first.as_symbol().is_some() => Symbol::inert(key.clone()).into(),
        _ => key.clone().into(),
    };
    let pair = Quot::from(alloc::vec![spelled, value]).into();
    match position {
        Some(position) => list.items_mut(budget).map(|items| items[position] = pair),
        None => list.push(pair, budget),
    }
}

/// The pairs whose keys pass a test.
pub(super) fn filter(
    list: &[Value],
    keeps: &dyn Fn(&Str) -> bool,
    budget: &Budget,
) -> Result<Quot> {
    let mut kept = Vec::new();
    for pair in list {
        let (key, _) = split(pair);
        budget.work_on(key)?;
        if keeps(key) {
            budget.push(&mut kept, pair.clone())?;
        }
    }
    Ok(kept.into())
}

pub(super) fn sort(list: &[Value], budget: &Budget) -> Result<Quot> {
    let mut sort = MergeSort::new(list, budget)?;
    while let Some([earlier, later]) = sort.pair() {
        let (earlier, later) = (&split(earlier).0[..], &split(later).0[..]);
        budget.work_on(earlier)?;
        sort.decide(earlier > later);
    }
    Ok(sort.finish())
}

pub(super) fn to_dict(list: &[Value], budget: &Budget) -> Result<Dict> {
    let mut dict = Dict::new();
    for (key, value) in list.iter().map(split) {
        budget.work_on(key)?;
        if dict.get(key).is_none() {
            dict.insert(key, value.clone(), budget)?;
        }
    }
    Ok(dict)
}
