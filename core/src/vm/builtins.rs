//! Finding a built-in by name in the static tables. Nothing is registered at start-up.

use alloc::vec::Vec;

use crate::library::CORE;
use crate::{Library, Op};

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

pub(crate) struct Builtins {
    /// Only `Vm::new` fills this in, so that a lite build does not link these tables.
    pub beyond_lite: &'static [&'static [Library]],
    added: Vec<&'static Library>,
    excluded: Vec<&'static str>,
    pub are_imported: bool,
    index: index::Index,
}

impl Default for Builtins {
    fn default() -> Builtins {
        Builtins {
            beyond_lite: &[],
            added: Vec::new(),
            excluded: Vec::new(),
            are_imported: true,
            index: Default::default(),
        }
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
            if self.are_imported || library.is_lang() {
                visit(library.ops);
            }
        }
    }

    #[inline]
    pub fn find(&self, space: Space, name: &[u8]) -> Option<&'static Op> {
        self.index.find(self, space, name)
    }

    fn search(&self, space: Space, name: &[u8]) -> Option<&'static Op> {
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
        let Builtins { beyond_lite, excluded, .. } = self.builtins;
        loop {
            if let Some(library) = self.tables.find(|library| !excluded.contains(&library.name())) {
                return Some(library);
            }
            let Some(tables) =
                CORE.get(self.group).or(beyond_lite.get(self.group.wrapping_sub(CORE.len())))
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

/// A board has no RAM for a table of all names, and remembers only the last few that it has found.
#[cfg(not(feature = "speed"))]
mod index {
    use core::cell::Cell;

    use super::{Builtins, Space, is_named};
    use crate::Op;

    #[derive(Default)]
    pub struct Index([Cell<Option<&'static Op>>; 16]);

    impl Index {
        #[inline(never)]
        pub fn find(&self, builtins: &Builtins, space: Space, name: &[u8]) -> Option<&'static Op> {
            let recent = &self.0[(usize::from(*name.last()?) + 3 * name.len()) % self.0.len()];
            if recent.get().is_none_or(|op| !is_named(op, space, name)) {
                recent.set(Some(builtins.search(space, name)?));
            }
            recent.get()
        }
    }
}

#[cfg(feature = "speed")]
mod index {
    use core::cell::{Cell, OnceCell};
    use core::hash::{BuildHasher, Hasher};

    use hashbrown::HashTable;

    use super::{Builtins, Space, is_named};
    use crate::Op;

    /// Building the table costs about as much as this many searches.
    const WORTH_HASHING: u8 = 24;

    #[derive(Default)]
    pub struct Index {
        searches: Cell<u8>,
        table: OnceCell<HashTable<&'static Op>>,
    }

    fn hash(name: &[u8]) -> u64 {
        let mut hasher = foldhash::fast::FixedState::default().build_hasher();
        hasher.write(name);
        hasher.finish()
    }

    impl Index {
        pub fn find(&self, builtins: &Builtins, space: Space, name: &[u8]) -> Option<&'static Op> {
            if let Some(table) = self.table.get() {
                return table.find(hash(name), |op| is_named(op, space, name)).copied();
            }
            self.searches.update(|count| (count + 1) % WORTH_HASHING);
            if self.searches.get() == 0
                && let Some(table) = table_of(builtins)
            {
                self.table.get_or_init(|| table);
            }
            builtins.search(space, name)
        }
    }

    /// The table, unless the allocator refuses it.
    fn table_of(builtins: &Builtins) -> Option<HashTable<&'static Op>> {
        let (mut table, mut count) = (HashTable::<&'static Op>::new(), 0);
        let rehash = |op: &&Op| hash(op.name.as_bytes());
        builtins.for_each_table(&mut |ops| count += ops.len());
        table.try_reserve(count, rehash).ok()?;
        builtins.for_each_table(&mut |ops| {
            for op in ops {
                let name = op.name.as_bytes();
                let is_same = |other: &&Op| is_named(other, Space::of(op), name);
                table.entry(hash(name), is_same, rehash).insert(op);
            }
        });
        Some(table)
    }
}
