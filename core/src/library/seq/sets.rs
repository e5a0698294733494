//! Lists as sets.
//!
//! Two elements are the same when they are equal and also print alike, which keeps `1` apart
//! from `1.0`. With the `speed` feature a hash table finds them; without, a search does.

use alloc::vec::Vec;

use crate::value::Repr;
use crate::{Args, Op, Quot, Result, Value, Vm};

pub(super) static OPS: &[Op] = &[
    Op::pure("union", "quot quot -> quot", |vm, args| select(vm, args, u8::MAX))
        .doc("The elements of either list, each once, in the order of their first appearance.")
        .example("(3 1 3) (2 1) union", "((3 1 2))"),
    Op::pure("intersection", "quot quot -> quot", |vm, args| select(vm, args, 1 << BOTH))
        .doc("The elements that both lists have, each once, in the order of the lower list.")
        .example("(3 1 2) (2 3 4) intersection", "((3 2))"),
    Op::pure("difference", "quot quot -> quot", |vm, args| select(vm, args, 1 << LOWER))
        .doc("The elements of the lower list that the upper one lacks, each once.")
        .example("(3 1 2 1) (2) difference", "((3 1))"),
    Op::pure("symmetric-difference", "quot quot -> quot", |vm, args| {
        select(vm, args, 1 << LOWER | 1 << UPPER)
    })
    .doc("The elements that only one of two lists has, each once.")
    .example("(1 2) (2 3) symmetric-difference", "((1 3))"),
];

const LOWER: u8 = 1;
const UPPER: u8 = 2;
const BOTH: u8 = LOWER | UPPER;

/// One distinct element.
struct Member<'a> {
    value: &'a Value,
    /// The lists that have it.
    lists: u8,
}

/// `wanted` has a bit for each value of [`Member::lists`] that is to be kept.
fn select(vm: &Vm, args: Args, wanted: u8) -> Result<Value> {
    let mut members: Vec<Member> = Vec::new();
    let mut index = Index::default();
    for (input, &list) in [LOWER, UPPER].iter().enumerate() {
        for value in args.quot(input).iter() {
            match index.find_or_note(vm, &members, value)? {
                Some(position) => members[position].lists |= list,
                None => vm.budget().push(&mut members, Member { value, lists: list })?,
            }
        }
    }
    let is_wanted = |member: &&Member| wanted >> member.lists & 1 == 1;
    let mut items = vm.budget().vec(members.iter().filter(is_wanted).count())?;
    for member in members.iter().filter(is_wanted) {
        items.push(member.value.share());
    }
    Ok(Quot::from(items).into())
}

#[cfg_attr(not(feature = "speed"), inline(never))]
fn is_same(vm: &Vm, x: &Value, y: &Value) -> Result<bool> {
    vm.budget().work(1)?;
    Ok(match (&x.0, &y.0) {
        (Repr::Int(x), Repr::Int(y)) if cfg!(feature = "speed") => x == y,
        _ => vm.equal(x, y)? && (x.is_identical(y) || vm.text(x)? == vm.text(y)?),
    })
}

#[cfg(not(feature = "speed"))]
#[derive(Default)]
struct Index {}

#[cfg(not(feature = "speed"))]
impl Index {
    fn find_or_note(&mut self, vm: &Vm, known: &[Member], value: &Value) -> Result<Option<usize>> {
        for (position, member) in known.iter().enumerate() {
            if is_same(vm, member.value, value)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }
}

#[cfg(feature = "speed")]
#[derive(Default)]
struct Index {
    /// The hash and the position of each member.
    table: hashbrown::HashTable<(u64, usize)>,
    printed: Vec<u8>,
    seed: foldhash::quality::RandomState,
}

#[cfg(feature = "speed")]
impl Index {
    /// The position of `value` among the `known`. If it is new, the caller must add it at the end.
    fn find_or_note(&mut self, vm: &Vm, known: &[Member], value: &Value) -> Result<Option<usize>> {
        vm.budget().work(1)?;
        let Some(hash) = self.hash(vm, value)? else { return Ok(None) };
        for &(other, position) in self.table.iter_hash(hash) {
            if other == hash && is_same(vm, known[position].value, value)? {
                return Ok(Some(position));
            }
        }
        if self.table.len() == self.table.capacity() {
            // The table doubles, and has more buckets than entries.
            vm.budget().allocate(self.table.len() * 3 * size_of::<(u64, usize)>())?;
            self.table.try_reserve(1, |entry| entry.0).map_err(|_| vm.budget().exhausted())?;
        }
        self.table.insert_unique(hash, (hash, known.len()), |entry| entry.0);
        Ok(None)
    }

    /// `None` for a value that holds a nan: it matches nothing, and many would share one hash.
    fn hash(&mut self, vm: &Vm, value: &Value) -> Result<Option<u64>> {
        use core::hash::BuildHasher;

        let hasher = &self.seed;
        Ok(Some(match &value.0 {
            Repr::Int(int) => hasher.hash_one(int),
            Repr::Str(text) => hasher.hash_one(&text[..]),
            _ if !vm.equal(value, value)? => return Ok(None),
            Repr::Float(bits) => hasher.hash_one(bits),
            _ => {
                self.printed.clear();
                vm.print_into(value, crate::Form::Source, &mut self.printed)?;
                hasher.hash_one(&self.printed)
            }
        }))
    }
}
