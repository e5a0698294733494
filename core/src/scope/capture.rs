//! Scopes as modules.
//!
//! A running scope that `scope` has captured gets an *anchor*: a module that reads and writes the
//! cells for as long as the scope runs, and that gets a table of its own when the scope closes.

use super::{Owner, Scopes, Space};
use crate::value::{Storage, Table};
use crate::{Budget, Dict, Module, Result, Str};

impl Scopes {
    /// The module that stands for the scope at `depth`, with the chain behind it as its home.
    pub(crate) fn capture(&mut self, depth: u32, budget: &Budget) -> Result<Module> {
        if let Some(link) = self.link_at(depth).filter(|link| link.is_barrier) {
            return Ok(link.module.clone());
        }
        let index = self.anchors.partition_point(|anchor| anchor.0 < depth);
        if let Some((_, module)) = self.anchors.get(index).filter(|anchor| anchor.0 == depth) {
            return Ok(module.clone());
        }
        budget.reserve(&mut self.anchors, 1)?;
        let module = self.heap.adopt(Storage::Live(depth), None, budget)?;
        self.anchors.insert(index, (depth, module.clone()));
        self.deepest_special = self.deepest_special.max(depth);
        Ok(module)
    }

    /// Closes the links and anchors deeper than `depth`.
    #[inline(never)]
    pub(super) fn close_special(&mut self, depth: u32, budget: &Budget) {
        while self.deepest_special > depth {
            let closing = self.deepest_special;
            self.unwind_trail(closing);
            let linked = self.links.pop_if(|link| link.depth == closing).map(|link| link.module);
            if let Some((_, anchor)) = self.anchors.pop_if(|anchor| anchor.0 == closing) {
                self.close_anchor(&anchor, closing, linked, budget);
            } else if let Some(module) = linked {
                self.heap.let_go(module);
            }
            let anchor = self.anchors.last().map_or(0, |anchor| anchor.0);
            self.deepest_special = anchor.max(self.links.last().map_or(0, |link| link.depth));
        }
    }

    fn close_anchor(
        &mut self,
        anchor: &Module,
        depth: u32,
        linked: Option<Module>,
        budget: &Budget,
    ) {
        // The two holders are `anchor` and the heap.
        let is_wanted = anchor.holders() > 2 && !budget.is_overdrawn();
        let kept = is_wanted.then(|| budget.forced(|| self.keep(depth, linked, budget)));
        let (storage, home) = kept.and_then(Result::ok).unwrap_or((Storage::Emptied, None));
        anchor.reset(storage, home);
    }

    /// The storage and the home of an anchor whose scope is closing.
    fn keep(
        &mut self,
        depth: u32,
        linked: Option<Module>,
        budget: &Budget,
    ) -> Result<(Storage, Option<Module>)> {
        let storage = match linked {
            Some(module) => Storage::Alias(module),
            None => {
                let mut table = Table::default();
                for space in Space::BOTH {
                    let entries = self.entries(&Owner::Scope(depth), space, budget)?;
                    table.spaces[space as usize] = Some(entries).filter(|dict| !dict.is_empty());
                }
                Storage::Table(table)
            }
        };
        Ok((storage, Some(self.capture(depth - 1, budget)?)))
    }

    /// The entries of one table, with their flags.
    pub(crate) fn entries(&self, owner: &Owner, space: Space, budget: &Budget) -> Result<Dict> {
        let depth = match owner {
            Owner::Scope(depth) => *depth,
            Owner::Table(module) => {
                let own = module.entries(space as usize).as_deref().cloned().unwrap_or_default();
                let backing = module.backing().filter(|_| space == Space::Symbol);
                let Some(mut all) = backing.as_deref().cloned() else { return Ok(own) };
                for (name, value, flags) in (0..own.len()).map(|position| own.at(position)) {
                    all.insert_flagged(name, value.clone(), flags, budget)?;
                }
                return Ok(all);
            }
        };
        let mut entries = Dict::new();
        let mut add = |name: &Str| {
            let Some(place) = self.find_in(owner, space, name) else { return Ok(()) };
            let (value, flags) = self.read(space, &place).into_entry();
            budget.work(1)?;
            entries.insert_flagged(name, value, flags, budget)
        };
        if depth == 0 {
            let mut result = Ok(());
            self.builtins.for_each_table(&mut |ops| {
                for op in ops.iter().filter(|op| Space::of(op) == space) {
                    result =
                        result.clone().and_then(|()| add(&Str::new(op.name.as_bytes(), budget)?));
                }
            });
            result?;
            (0..self.cells.len() as u32).filter_map(|slot| self.name(slot)).try_for_each(add)?;
        } else {
            for shadowed in &self.trail[self.trail_above(depth - 1)..self.trail_above(depth)] {
                self.name(shadowed.slot).map(&mut add).transpose()?;
            }
        }
        Ok(entries)
    }
}
