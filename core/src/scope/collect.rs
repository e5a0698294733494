//! Reclaiming modules, the only values that can hold themselves.
//!
//! The heap holds every module of its interpreter, so no drop ever recurses through one. A module
//! is garbage if the heap is its only holder, or if all its other holders are garbage too. The
//! second is found by trial deletion: count the references that come from inside modules; whatever
//! has more holders than that is in use, and so is all that it leads to.

use alloc::vec::Vec;

use super::Scopes;
use crate::value::Storage;
use crate::{Budget, Module, Result, Value};

#[derive(Default)]
pub(crate) struct Heap {
    modules: Vec<Module>,
    /// The libraries that programs have asked for as modules.
    pub libraries: Vec<(&'static str, Module)>,
    /// How many modules there may be, beyond the first few, before the next collection.
    allowance: usize,
}

/// In a `visits` counter: known to be in use.
const IN_USE: u32 = u32::MAX;
/// This many modules are never worth a collection.
const FEW: usize = 16;

impl Heap {
    pub fn adopt(
        &mut self,
        storage: Storage,
        home: Option<Module>,
        budget: &Budget,
    ) -> Result<Module> {
        budget.allocate(Module::OVERHEAD)?;
        let module = Module::new(storage, home);
        budget.push(&mut self.modules, module.clone())?;
        Ok(module)
    }

    /// Drops a holder of a module. One that was made for a single call must not go on sharing its
    /// dictionary until the next collection.
    pub fn let_go(&mut self, module: Module) {
        if module.holders() == 2 {
            module.empty();
            self.modules.pop_if(|newest| newest.is(&module));
        }
    }

    fn drop_unheld(&mut self) {
        // A library that is as it was made can be made again.
        self.libraries.retain(|(_, module)| module.holders() > 2 || module.table_mut().changed);
        self.modules.iter().rev().filter(|module| module.holders() == 1).for_each(Module::empty);
        self.modules.retain(|module| {
            module.holders() > 1 || {
                module.empty();
                false
            }
        });
    }

    /// Gives the number of values that it looked at.
    fn drop_cycles(&mut self, budget: &Budget) -> usize {
        let mut nodes = Vec::new();
        if self.count_inner_references(&mut nodes, budget).is_ok() && mark(&nodes, budget).is_ok() {
            self.modules
                .iter()
                .filter(|module| module.visits().get() != IN_USE)
                .for_each(Module::empty);
        }
        nodes.iter().filter_map(Value::as_node).for_each(|(_, visits)| visits.set(0));
        let looked_at = nodes.iter().map(Value::child_count).sum();
        drop(nodes);
        self.drop_unheld();
        looked_at
    }

    /// Lists all that the modules lead to, and counts for each how often it was met.
    fn count_inner_references(&self, nodes: &mut Vec<Value>, budget: &Budget) -> Result<()> {
        let mut result = Ok(());
        let mut meet = |nodes: &mut Vec<Value>, value: &Value| {
            let Some((_, visits)) = value.as_node() else { return };
            if visits.get() == 0
                && let Err(error) = budget.push(nodes, value.clone())
            {
                result = Err(error);
                return;
            }
            visits.set((visits.get() + 1).min(IN_USE - 1));
        };
        self.modules.iter().for_each(|module| meet(nodes, &module.clone().into()));
        let mut next = 0;
        while let Some(node) = nodes.get(next).cloned() {
            node.for_each_child(&mut |child| meet(nodes, child));
            next += 1;
        }
        result
    }
}

/// Marks what is held from outside, and all that it leads to.
fn mark(nodes: &[Value], budget: &Budget) -> Result<()> {
    let mut work = budget.vec(nodes.len())?;
    let note = |work: &mut Vec<Value>, value: &Value| {
        if value.as_node().is_some_and(|(_, visits)| visits.replace(IN_USE) != IN_USE) {
            work.push(value.clone());
        }
    };
    for node in nodes {
        // One holder is `nodes`.
        if node.as_node().is_some_and(|(holders, visits)| holders > visits.get() as usize + 1) {
            note(&mut work, node);
        }
    }
    while let Some(node) = work.pop() {
        node.for_each_child(&mut |child| note(&mut work, child));
    }
    Ok(())
}

impl Drop for Heap {
    fn drop(&mut self) {
        self.modules.iter().for_each(Module::empty);
    }
}

impl Scopes {
    /// Collects if enough has piled up to pay for it.
    pub fn collect_if_due(&mut self, budget: &Budget) {
        let heap = &mut self.heap;
        let before = heap.modules.len();
        if before > heap.allowance + FEW {
            heap.drop_unheld();
            let is_crowded = heap.modules.len() > before / 2;
            let looked_at = if is_crowded { heap.drop_cycles(budget) } else { 0 };
            heap.allowance = (heap.modules.len() * 2).max(looked_at / 16);
        }
        self.sweep_if_due(budget);
    }

    /// Frees garbage modules, unused names, and spare capacity.
    pub fn reclaim(&mut self, budget: &Budget) {
        budget.forced(|| {
            self.sweep(budget);
            self.heap.drop_unheld();
            self.heap.drop_cycles(budget);
            self.sweep(budget);
        });
        self.heap.modules.shrink_to_fit();
        self.heap.libraries.shrink_to_fit();
        self.builtins.forget_index();
        self.shrink();
    }
}
