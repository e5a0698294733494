//! The `seq` module: quotations as lists.

mod each;
mod sets;
mod sort;

use alloc::vec::Vec;

use crate::op::{Intrinsic, Primitive, declared};
use crate::value::Key;
use crate::{Args, Error, ErrorKind, Library, Op, Quot, Result, Value, Vm};

pub(super) static TABLES: &[Library] = &[
    Library::new("seq", OPS).doc("Works on quotations as lists. Indices start at 0."),
    Library::new("seq", each::OPS),
    Library::new("seq", sort::OPS),
    Library::new("seq", sets::OPS),
];

static OPS: &[Op] = &[
    Op::pure("size", "quot -> int", |_, args| Ok((args.value(0).size() as i64).into()))
        .primitive(Primitive::Size)
        .doc("The number of elements in a list. For a string, use `length`.")
        .example("(1 (2 3) 4) size", "(3)"),
    Op::pure("first", "quot -> a", |vm, args| end(vm, args.value(0), 0))
        .primitive(Primitive::First)
        .doc("The first element of a list that is not empty. A symbol is evaluated.")
        .example("(7 8 9) first", "(7)"),
    Op::pure("last", "quot -> a", last)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc("The last element of a list that is not empty. A symbol is evaluated.")
        .example("(7 8 9) last", "(9)"),
    Op::update("rest", "quot -> quot", 0, rest)
        .primitive(Primitive::Rest)
        .doc("The list without its first element. An empty list is an error.")
        .example("(7 8 9) rest", "((8 9))"),
    Op::pure("get", "quot int -> a", get)
        .primitive(Primitive::Get)
        .doc("The element of a list at the index on top, counted from 0. A symbol is evaluated.")
        .example("(7 8 9) 1 get", "(8)")
        .example("5 2 (+ -) 1 get", "(3)"),
    Op::pure("at", "quot int -> a", get)
        .unsealed()
        .primitive(Primitive::Get)
        .doc("An older name for `get`.")
        .example("(7 8 9) 0 at", "(7)"),
    Op::update("set", "quot a int -> quot", 0, set)
        .primitive(Primitive::Set)
        .doc(
            "Takes a list, a value and an index, and gives the list with the value in place of \
             that element.",
        )
        .example(r#"(7 8 9) "x" 1 set"#, r#"((7 "x" 9))"#),
    Op::update("insert", "quot a int -> quot", 0, insert)
        .intrinsic(Intrinsic::TakesDrafts(0b11))
        .doc(
            "Takes a list, a value and an index, and gives the list with the value added at that \
             index, which may be just past the last.",
        )
        .example(r#"(7 8 9) "x" 1 insert"#, r#"((7 "x" 8 9))"#),
    Op::update("remove", "quot int -> quot", 0, remove)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc(
            "The list without the element at the index on top. The index just past the last \
             removes nothing.",
        )
        .example("(7 8 9) 1 remove", "((7 9))"),
    Op::update("append", "a quot -> quot", 1, append)
        .primitive(Primitive::Append)
        .doc("Adds a value at the end of the list above it.")
        .example("9 (7 8) append", "((7 8 9))"),
    Op::update("prepend", "a quot -> quot", 1, prepend)
        .primitive(Primitive::Prepend)
        .doc("Adds a value at the front of the list above it.")
        .example("7 (8 9) prepend", "((7 8 9))"),
    Op::update("concat", "quot quot -> quot", 0, concat)
        .intrinsic(Intrinsic::TakesDrafts(0b11))
        .doc("Joins two lists, the lower one first.")
        .example("(1 2) (3) concat", "((1 2 3))"),
    Op::update("reverse", "quot -> quot", 0, reverse)
        .doc("Turns a list round. Lists inside it stay as they are.")
        .example("(1 (2 3) 4) reverse", "((4 (2 3) 1))"),
    Op::update("take", "quot int -> quot", 0, take)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc("The first elements of a list: as many as the top says, or all if there are fewer.")
        .example("(7 8 9) 2 take", "((7 8))"),
    Op::update("drop", "quot int -> quot", 0, drop)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc(
            "A list without its first elements: as many as the top says, or all if there are \
             fewer.",
        )
        .example("(7 8 9) 2 drop", "((9))"),
    Op::update("shorten", "quot int -> quot", 0, shorten)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc("Like `take`, but a list with fewer elements is an error.")
        .example("(7 8 9) 1 shorten", "((7))"),
    Op::pure("slice", "quot int int -> quot", slice)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc(
            "Takes a list, a first index and a last index, and gives the elements from one to the \
             other, both included.",
        )
        .example("(6 7 8 9) 1 2 slice", "((7 8))"),
    Op::pure("flatten", "quot -> quot", flatten)
        .doc("Replaces each element that is a list with its elements, one level deep.")
        .example("(1 (2 (3)) ()) flatten", "((1 2 (3)))"),
    Op::pure("harvest", "quot -> quot", harvest)
        .doc("Removes the elements that are empty lists.")
        .example("(1 () (2) ()) harvest", "((1 (2)))"),
    Op::pure("quote-map", "quot -> quot", quote_map)
        .doc("Wraps each element in a quotation, so that code can be walked without running it.")
        .example("(1 dup) quote-map", "(((1) (dup)))"),
    Op::pure("in?", "quot a -> bool", contains)
        .doc("Whether a list has an element equal to the value on top. Floats must match exactly.")
        .example("(7 8 9) 8 in?", "(true)"),
];

/// The target of an update that is declared `quot`.
#[inline]
pub(super) fn list_mut(target: &mut Value) -> &mut Quot {
    declared(target.as_quot_mut())
}

/// An index into a list of `size` elements, which may reach `beyond` places past the last.
#[inline]
fn checked_index(index: i64, size: usize, beyond: usize) -> Result<usize> {
    match usize::try_from(index) {
        Ok(index) if index < size + beyond => Ok(index),
        _ => Err(out_of_bounds(index, size)),
    }
}

#[cold]
fn out_of_bounds(index: i64, size: usize) -> Error {
    let message = "Index {} is out of bounds for a list of size {}";
    Error::new(ErrorKind::OutOfBounds, message).cite_int(index).cite_count(size)
}

#[cold]
fn empty_list() -> Error {
    Error::new(ErrorKind::OutOfBounds, "The list is empty")
}

/// The top input of `take` and its like.
fn count(args: Args) -> Result<usize> {
    match args.int(1) {
        ..0 => Err(Error::new(ErrorKind::OutOfBounds, "The count is negative")),
        count => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
    }
}

/// The element at an index that is in bounds.
#[inline]
fn element(vm: &Vm, list: &Value, index: usize) -> Value {
    list.read(Key::at(index), vm.budget()).unwrap_or_default()
}

#[inline]
fn end(vm: &Vm, list: &Value, index: usize) -> Result<Value> {
    if list.size() == 0 { Err(empty_list()) } else { Ok(element(vm, list, index)) }
}

fn last(vm: &Vm, args: Args) -> Result<Value> {
    end(vm, args.value(0), args.value(0).size().wrapping_sub(1))
}

fn rest(vm: &mut Vm, list: &mut Value, _: Args) -> Result<()> {
    match list.size() {
        0 => Err(empty_list()),
        size => list.narrow(1..size, vm.budget()),
    }
}

fn get(vm: &Vm, args: Args) -> Result<Value> {
    Ok(element(vm, args.value(0), checked_index(args.int(1), args.value(0).size(), 0)?))
}

fn set(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    let index = checked_index(args.int(2), list.size(), 0)?;
    list.write(Key::at(index), args.value(1).share(), vm.budget())
}

fn insert(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    let (size, item, budget) = (list.size(), args.value(1), vm.budget());
    match checked_index(args.int(2), size, 1)? {
        0 => list.write(Key::FRONT, item.share(), budget),
        index if index == size => list.write(Key::at(index), item.share(), budget),
        index => {
            list.settle(budget)?;
            list_mut(list).insert(index, item.settled(budget)?.share(), budget)
        }
    }
}

fn remove(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    let (size, budget) = (list.size(), vm.budget());
    match checked_index(args.int(1), size, 1)? {
        index if index == size => Ok(()),
        0 => list.narrow(1..size, budget),
        index if index == size - 1 => list.narrow(0..index, budget),
        index => list.settle(budget).and_then(|()| list_mut(list).remove(index, budget)),
    }
}

fn append(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    list.write(Key::at(list.size()), args.value(0).share(), vm.budget())
}

pub(super) fn prepend(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    list.write(Key::FRONT, args.value(0).share(), vm.budget())
}

fn concat(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    list.join(args.value(1), false, vm.budget())
}

fn reverse(vm: &mut Vm, list: &mut Value, _: Args) -> Result<()> {
    let list = list_mut(list);
    vm.budget().work(list.len())?;
    list.items_mut(vm.budget())?.reverse();
    Ok(())
}

fn take(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    let count = count(args)?;
    if count < list.size() { list.narrow(0..count, vm.budget()) } else { Ok(()) }
}

fn drop(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    list.narrow(count(args)?.min(list.size())..list.size(), vm.budget())
}

fn shorten(vm: &mut Vm, list: &mut Value, args: Args) -> Result<()> {
    let size = list.size();
    if count(args)? > size {
        return Err(Error::invalid("A list of size {} cannot be shortened to {}")
            .cite_count(size)
            .cite_int(args.int(1)));
    }
    take(vm, list, args)
}

fn slice(vm: &Vm, args: Args) -> Result<Value> {
    let (mut list, first, last) = (args.value(0).clone(), args.int(1), args.int(2));
    if first < 0 || last >= list.size() as i64 {
        return Err(out_of_bounds(if first < 0 { first } else { last }, list.size()));
    }
    if last < first {
        return Err(Error::invalid("The slice ends at {}, before its start at {}")
            .cite_int(last)
            .cite_int(first));
    }
    list.narrow(first as usize..last as usize + 1, vm.budget()).map(|()| list)
}

/// A list of what `part` gives for each element of the input.
fn splice(vm: &Vm, args: Args, part: fn(&Value) -> &[Value]) -> Result<Value> {
    let list = args.quot(0);
    vm.budget().work(list.len())?;
    let size = list.iter().fold(0usize, |size, item| size.saturating_add(part(item).len()));
    let mut items = vm.budget().vec(size)?;
    for item in list.iter() {
        for inner in part(item) {
            vm.budget().work(1)?;
            items.push(inner.share());
        }
    }
    Ok(Quot::from(items).into())
}

fn flatten(vm: &Vm, args: Args) -> Result<Value> {
    splice(vm, args, |item| match item.as_quot() {
        Some(inner) => inner,
        None => core::slice::from_ref(item),
    })
}

fn harvest(vm: &Vm, args: Args) -> Result<Value> {
    splice(vm, args, |item| match item.as_quot() {
        Some(inner) if inner.is_empty() => &[],
        _ => core::slice::from_ref(item),
    })
}

fn quote_map(vm: &Vm, args: Args) -> Result<Value> {
    let mut items: Vec<Value> = vm.budget().vec(args.quot(0).len())?;
    for item in args.quot(0).iter() {
        items.push(Quot::new(core::slice::from_ref(item), vm.budget())?.into());
    }
    Ok(Quot::from(items).into())
}

fn contains(vm: &Vm, args: Args) -> Result<Value> {
    for item in args.quot(0).iter() {
        vm.budget().work(1)?;
        if vm.equal(item, args.value(1))? {
            return Ok(true.into());
        }
    }
    Ok(false.into())
}
