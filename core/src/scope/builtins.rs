//! Finding a built-in by name in the static tables. Nothing is registered at start-up.

use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;
use core::cell::Cell;

use crate::syntax::recent::{hash, slot_of};
use crate::tuning::SPEED;
use crate::{Budget, Library, Op, Result};

/// The two separate sets of names that every table has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Space {
    Symbol,
    Sigil,
}

impl Space {
    pub const BOTH: [Space; 2] = [Space::Symbol, Space::Sigil];

    pub fn of(op: &Op) -> Space {
        if op.is_sigil() { Space::Sigil } else { Space::Symbol }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Space::Symbol => "symbol",
            Space::Sigil => "sigil",
        }
    }
}

#[derive(Default)]
pub(crate) struct Builtins {
    /// The core's tables, in two parts so that a lite build does not link the second.
    pub core: [&'static [&'static [Library]]; 2],
    added: Vec<&'static Library>,
    excluded: Vec<&'static str>,
    pub are_unimported: bool,
    /// It is expendable, since a board may need its memory.
    index: Weak<Index>,
    /// The searches through all tables since the index was last tried for.
    searches: Cell<u8>,
}

/// A hash table with linear probing, which always has a free place.
#[derive(Default)]
struct Index(Vec<Option<&'static Op>>);

impl Index {
    /// Building it costs about as much as this many searches.
    const WORTH_BUILDING: u8 = if SPEED { 24 } else { 8 };

    /// Where the name is, or would be.
    fn place(&self, space: Space, name: &[u8]) -> usize {
        let mut place = slot_of(hash(0, name), self.0.len());
        while let Some(Some(op)) = self.0.get(place)
            && !is_named(op, space, name)
        {
            place = place.checked_sub(1).unwrap_or(self.0.len() - 1);
        }
        place
    }
}

impl Builtins {
    pub fn add(&mut self, library: &'static Library) {
        self.added.push(library);
    }

    pub fn exclude(&mut self, name: &'static str) {
        self.added.retain(|library| library.name() != name);
        self.excluded.push(name);
    }

    pub fn libraries(&self) -> Libraries<'_> {
        Libraries { builtins: self, group: 0, tables: [].iter(), added: self.added.iter() }
    }

    /// Visits the operators that the root starts with. Of two with one name, the later counts.
    pub fn for_each_table(&self, visit: &mut dyn FnMut(&'static [Op])) {
        for library in self.libraries() {
            if !library.is_lang() {
                visit(core::slice::from_ref(&library.symbol));
            }
            if !self.are_unimported || library.is_lang() {
                visit(library.ops);
            }
        }
    }

    /// The first operator of this name in the tables, whatever the name means to programs.
    pub fn find_core(&self, name: &[u8]) -> Option<&'static Op> {
        let quick = self.find(Space::Symbol, name).filter(|op| !self.is_added(op));
        quick.or_else(|| {
            let mut tables = self.core[0].iter().flat_map(|tables| tables.iter());
            tables.find_map(|table| table.ops.iter().find(|op| is_named(op, Space::Symbol, name)))
        })
    }

    /// Whether a host has brought this operator.
    pub fn is_added(&self, op: &Op) -> bool {
        self.added.iter().any(|library| library.ops.as_ptr_range().contains(&(op as *const Op)))
    }

    /// Builds the index, if searches have cost enough by now and memory is ample.
    pub fn index_if_due(&mut self, budget: &Budget) {
        if self.searches.get() >= Index::WORTH_BUILDING {
            self.searches.set(0);
            self.build_index(budget).unwrap_or_else(|error| budget.defer(error));
        }
    }

    fn build_index(&mut self, budget: &Budget) -> Result<()> {
        let mut count = 0;
        self.for_each_table(&mut |ops| count += ops.len());
        let size = count + if SPEED { count } else { count / 3 } + 1;
        if budget.room() / 8 < size * size_of::<usize>() || size > usize::from(u16::MAX) {
            return Ok(());
        }
        let mut index = Index(budget.vec(size)?);
        index.0.resize(size, None);
        self.for_each_table(&mut |ops| {
            for op in ops {
                let place = index.place(Space::of(op), op.name.as_bytes());
                index.0[place] = Some(op);
            }
        });
        let index = Rc::new(index);
        self.index = Rc::downgrade(&index);
        budget.keep_expendable(index)
    }

    pub(super) fn is_indexed(&self) -> bool {
        self.index.strong_count() > 0
    }

    pub(super) fn forget_index(&mut self) {
        self.index = Weak::new();
        self.searches.set(0);
    }

    pub fn find(&self, space: Space, name: &[u8]) -> Option<&'static Op> {
        if let Some(index) = self.index.upgrade() {
            return *index.0.get(index.place(space, name))?;
        }
        self.searches.update(|count| count.saturating_add(1));
        let mut found = None;
        self.for_each_table(&mut |ops| {
            let length = name.len();
            for op in ops {
                if op.name.len() == length && is_named(op, space, name) {
                    found = Some(op);
                }
            }
        });
        found
    }
}

/// The core's tables, then the host's. Written out, since a chain of adaptors costs much flash.
pub(crate) struct Libraries<'a> {
    builtins: &'a Builtins,
    group: usize,
    tables: core::slice::Iter<'static, Library>,
    added: core::slice::Iter<'a, &'static Library>,
}

impl Iterator for Libraries<'_> {
    type Item = &'static Library;

    #[inline(never)]
    fn next(&mut self) -> Option<&'static Library> {
        let Builtins { core: [lite, beyond], excluded, .. } = self.builtins;
        loop {
            if let Some(library) = self.tables.find(|library| !excluded.contains(&library.name())) {
                return Some(library);
            }
            let Some(tables) =
                lite.get(self.group).or(beyond.get(self.group.wrapping_sub(lite.len())))
            else {
                return self.added.next().copied();
            };
            (self.tables, self.group) = (tables.iter(), self.group + 1);
        }
    }
}

#[inline]
fn is_named(op: &Op, space: Space, name: &[u8]) -> bool {
    let own = op.name.as_bytes();
    own.len() == name.len() && own.first() == name.first() && own == name && Space::of(op) == space
}
