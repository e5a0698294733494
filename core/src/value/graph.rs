//! Values as the nodes of a graph, for the collector of cycles in `scope::collect`.

use alloc::rc::Rc;
use core::cell::Cell;

use super::{Repr, Value};

impl Value {
    /// For a value that can be part of a cycle: how many hold it, and the collector's counter.
    pub(crate) fn as_node(&self) -> Option<(usize, &Cell<u32>)> {
        Some(match &self.0 {
            Repr::Quot(quot) | Repr::Word(quot) => (Rc::strong_count(&quot.0), &quot.0.visits),
            Repr::Dict(dict) => (Rc::strong_count(&dict.0), &dict.0.visits),
            Repr::Draft(draft) => (Rc::strong_count(draft), &draft.visits),
            Repr::Module(module) => (module.holders(), module.visits()),
            Repr::Published(published) => (Rc::strong_count(published), &published.visits),
            Repr::Operator(operator) => (Rc::strong_count(operator), &operator.visits),
            _ => return None,
        })
    }

    /// About how many values this one holds directly.
    pub(crate) fn child_count(&self) -> usize {
        self.price().max(1)
    }

    /// Calls `visit` with each value that this one holds directly.
    pub(crate) fn for_each_child(&self, visit: &mut dyn FnMut(&Value)) {
        match &self.0 {
            Repr::Quot(quot) | Repr::Word(quot) => match &quot.0.whole {
                Some(whole) => visit(&whole.clone().into()),
                None => quot.iter().for_each(visit),
            },
            Repr::Dict(dict) => dict.values().iter().for_each(visit),
            Repr::Draft(draft) => draft.for_each_child(visit),
            Repr::Module(module) => module.for_each_child(visit),
            Repr::Published(published) => visit(&published.chain.clone().into()),
            Repr::Operator(operator) => visit(&operator.body.clone().into()),
            _ => {}
        }
    }
}
