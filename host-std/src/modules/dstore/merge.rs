//! Applying one writer's changes to data that another has changed meanwhile.

use std::io;

use min_core::{Dict, Json, Result, Str, Value, Vm};

use crate::os::OrFail;

/// What a writer has done to a datastore. The values come from JSON, so they hold no modules.
pub struct Changes<'a> {
    pub vm: &'a Vm,
    pub before: &'a Value,
    pub after: &'a Value,
    /// By collection, the ids that count as changed in any case.
    pub puts: &'a Dict,
}

/// How deep the items lie: in a collection, in the data. They are replaced whole.
const ITEM_DEPTH: u8 = 2;

/// The data, a collection or an item, as the writer has seen it. `None` is one that is missing.
#[derive(Clone, Copy)]
struct Part<'a> {
    before: Option<&'a Value>,
    after: Option<&'a Value>,
    puts: Option<&'a Value>,
    depth: u8,
}

impl<'a> Part<'a> {
    fn member(self, key: &Str) -> Part<'a> {
        let [before, after, puts] =
            [self.before, self.after, self.puts].map(|part| part?.as_dict()?.get(key));
        Part { before, after, puts, depth: self.depth + 1 }
    }

    /// Whether its members can change one by one.
    fn is_divisible(self) -> bool {
        self.depth < ITEM_DEPTH
            && self.before.into_iter().chain(self.after).all(|part| part.as_dict().is_some())
    }
}

impl Changes<'_> {
    /// Makes the changes in `current`, which is what the file `name` holds.
    pub fn apply(&self, current: &mut Value, name: &[u8]) -> Result<()> {
        let (before, after, puts) = (Some(self.before), Some(self.after), self.puts.clone().into());
        let part = Part { before, after, puts: (!self.puts.is_empty()).then_some(&puts), depth: 0 };
        *current = self.merged(part, Some(std::mem::take(current)), name)?.unwrap_or_default();
        Ok(())
    }

    /// What becomes of one part. It recurses no deeper than the items.
    fn merged(&self, part: Part<'_>, current: Option<Value>, name: &[u8]) -> Result<Option<Value>> {
        let budget = self.vm.budget();
        budget.work(1)?;
        if part.puts.is_none() && self.is_same(part.before, part.after)? {
            return Ok(current);
        } else if !part.is_divisible() {
            return Ok(part.after.cloned());
        }
        let Some(mut members) = current.map_or(Some(Dict::new()), |it| it.as_dict().cloned())
        else {
            let cause = "another program has put something else in place of its collections";
            return Err(io::Error::other(cause)).or_fail("write", name);
        };
        let [before, after] = [part.before, part.after].map(|part| part?.as_dict());
        let is_deleted = |key: &Str| after.is_none_or(|after| after.get(key).is_none());
        let deleted = before.into_iter().flat_map(Dict::iter).filter(|(key, _)| is_deleted(key));
        for (key, _) in after.into_iter().flat_map(Dict::iter).chain(deleted) {
            let member = members.get_mut(key, budget)?.map(std::mem::take);
            match self.merged(part.member(key), member, name)? {
                Some(member) => members.insert(key, member, budget)?,
                None => _ = members.remove(key, budget)?,
            }
        }
        if let Some(type_name) = after.and_then(Dict::type_name) {
            members.set_type(type_name, budget)?;
        }
        // A collection that the writer has dropped stays for the items that others have added.
        Ok((after.is_some() || !members.is_empty()).then(|| members.into()))
    }

    /// Compares the texts, because `==` takes 1 for 1.0, and `nan` for a change.
    fn is_same(&self, before: Option<&Value>, after: Option<&Value>) -> Result<bool> {
        let (Some(before), Some(after)) = (before, after) else { return Ok(false) };
        Ok(self.vm.to_json(before, Json::Stored)? == self.vm.to_json(after, Json::Stored)?)
    }
}
