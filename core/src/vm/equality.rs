//! Structural equality.
//!
//! That two values share an allocation proves nothing, because a list that holds `nan` differs
//! from itself. Only a module is taken to equal itself unseen.

use alloc::vec::Vec;

use crate::vm::walk::AddressSet;
use crate::{Budget, Result, Str, Value, View, Vm};

/// Two quotations, or two plain dictionaries, of one size.
struct Pair {
    left: Value,
    right: Value,
    /// How many of their items have been compared.
    done: usize,
}

/// What can be told of two values without looking inside.
enum Glance {
    Same,
    Different,
    LookInside,
}

impl Vm {
    /// Whether two values are equal as `in?` sees it: as `==`, with no tolerance for floats.
    #[inline]
    pub fn equal(&self, left: &Value, right: &Value) -> Result<bool> {
        if left.is_draft() || right.is_draft() {
            return self.equal_drafts(left, right);
        }
        match self.glance(left, right)? {
            Glance::Same => Ok(true),
            Glance::Different => Ok(false),
            Glance::LookInside => self.equal_inside(left, right),
        }
    }

    /// A test for `()`, `""` or `null` settles nothing.
    #[inline(never)]
    fn equal_drafts(&self, left: &Value, right: &Value) -> Result<bool> {
        let is_alike = left.kind() == right.kind() && left.size() == right.size();
        Ok(is_alike && self.equal(left.settled(&self.budget)?, right.settled(&self.budget)?)?)
    }

    #[cfg_attr(feature = "speed", inline)]
    fn glance(&self, left: &Value, right: &Value) -> Result<Glance> {
        let is_same = match (left.view(), right.view()) {
            (View::Int(left), View::Int(right)) => left == right,
            (View::Int(_) | View::Float(_), _) => left.as_num() == right.as_num(),
            (View::Str(left), View::Str(right)) => self.equal_texts(left, right)?,
            (View::Symbol(left), View::Symbol(right)) => {
                self.equal_texts(left.name(), right.name())?
            }
            (View::Bool(left), View::Bool(right)) => left == right,
            (View::Null, View::Null) | (View::Native, View::Native) => true,
            (View::Quot(left), View::Quot(right)) if left.len() != right.len() => false,
            (View::Quot(_), View::Quot(_))
            | (View::Dict(_) | View::Module(_), View::Dict(_) | View::Module(_)) => {
                return Ok(Glance::LookInside);
            }
            _ => false,
        };
        Ok(if is_same { Glance::Same } else { Glance::Different })
    }

    #[cfg_attr(feature = "speed", inline(always))]
    fn equal_texts(&self, left: &Str, right: &Str) -> Result<bool> {
        if left.len() >= 64 {
            self.budget().work_on(left)?;
        }
        Ok(left == right)
    }

    #[inline(never)]
    fn equal_inside(&self, left: &Value, right: &Value) -> Result<bool> {
        let mut met = AddressSet::default();
        // The innermost pair is kept apart, so that comparing flat values allocates nothing.
        let mut outer: Vec<Pair> = Vec::new();
        let Some(mut pair) = self.open_pair(left, right, &mut met)? else { return Ok(true) };
        'pairs: loop {
            let items = items(&pair.left);
            if items.len() != self::items(&pair.right).len() {
                return Ok(false);
            }
            while let Some(left) = items.get(pair.done) {
                let Some(right) = pair.counterpart(self.budget())? else { return Ok(false) };
                let inner = match self.glance(left, right)? {
                    Glance::Same => None,
                    Glance::Different => return Ok(false),
                    Glance::LookInside => self.open_pair(left, right, &mut met)?,
                };
                pair.done += 1;
                if let Some(inner) = inner {
                    let has_more = pair.done < items.len();
                    let paused = core::mem::replace(&mut pair, inner);
                    if has_more {
                        self.budget().push(&mut outer, paused)?;
                    }
                    continue 'pairs;
                }
            }
            let Some(paused) = outer.pop() else { return Ok(true) };
            pair = paused;
        }
    }

    /// The contents of two containers, or `None` if they need no look.
    ///
    /// A pair with a module in it is opened once only. If it differs, that first look will find
    /// out, so meeting it again (as in a cycle) has nothing to add.
    fn open_pair(&self, left: &Value, right: &Value, met: &mut AddressSet) -> Result<Option<Pair>> {
        let is_module = |value: &Value| matches!(value.view(), View::Module(_));
        if !is_module(left) && !is_module(right) {
            return Ok(Some(Pair { left: left.clone(), right: right.clone(), done: 0 }));
        }
        let addresses = [left, right].map(|value| match value.view() {
            View::Module(module) => self.table_address(module),
            _ => items(value).as_ptr().addr(),
        });
        if addresses[0] == addresses[1] || !met.insert(addresses, self.budget())? {
            return Ok(None);
        }
        Ok(Some(Pair { left: self.dict(left)?.into(), right: self.dict(right)?.into(), done: 0 }))
    }
}

impl Pair {
    /// The item on the right that goes with the next one on the left. It counts the step.
    #[inline]
    fn counterpart(&self, budget: &Budget) -> Result<Option<&Value>> {
        match (self.left.as_dict(), self.right.as_dict()) {
            (Some(left), Some(right)) => {
                let (key, ..) = left.at(self.done);
                budget.work_on(key).map(|()| right.get(key))
            }
            _ => budget.work(1).map(|()| items(&self.right).get(self.done)),
        }
    }
}

fn items(container: &Value) -> &[Value] {
    match container.view() {
        View::Quot(quot) => quot,
        View::Dict(dict) => dict.values(),
        _ => &[],
    }
}
