//! Saved symbols: definitions that outlast the interpreter.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;

use crate::syntax::walk::{Walk, is_container};
use crate::value::Flags;
use crate::vm::{Space, undefined};
use crate::{
    Args, Builder, Dict, Error, ErrorKind, Library, Next, Op, Quot, Result, Str, Symbol, Value,
    View, Vm, invalid,
};

/// Where saved symbols are kept, in a form of the host's choice.
///
/// A host that needs no particular form can keep the bytes of [`Vm::pack`]:
///
/// ```
/// use min_core::{Result, Str, Value, Vm, host::Store};
///
/// /// Has room for one symbol.
/// struct Slot(Option<(Str, Vec<u8>)>);
///
/// impl Store for Slot {
///     fn names(&mut self, _: &Vm, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
///         self.0.iter().try_for_each(|(name, _)| each(name))
///     }
///     fn load(&mut self, vm: &Vm, name: &Str) -> Result<Option<Value>> {
///         let entry = self.0.as_ref().filter(|(saved, _)| saved == name);
///         entry.map(|(_, bytes)| vm.unpack(bytes)).transpose()
///     }
///     fn save(&mut self, vm: &Vm, name: &Str, value: &Value) -> Result<()> {
///         let mut bytes = Vec::new();
///         vm.pack(value, &mut |piece| vm.budget().extend(&mut bytes, piece))?;
///         self.0 = Some((name.clone(), bytes));
///         Ok(())
///     }
///     fn remove(&mut self, _: &Vm, name: &Str) -> Result<bool> {
///         Ok(self.0.take_if(|(saved, _)| saved == name).is_some())
///     }
/// }
///
/// let mut vm = Vm::builder().store(Slot(None)).build();
/// vm.eval("(dup *) :square >square ~square <square 7 square")?;
/// assert_eq!(vm.pop()?.as_int(), Some(49));
/// # Ok::<(), min_core::Error>(())
/// ```
pub trait Store {
    /// Calls `each` with every name, in the order of first saving.
    fn names(&mut self, vm: &Vm, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>;

    /// The value saved under `name`, if there is one. Dictionaries come back without their type.
    fn load(&mut self, vm: &Vm, name: &Str) -> Result<Option<Value>>;

    /// Adds or replaces an entry; a failure must leave the old one. [`Vm::pack`] is known to
    /// accept the value.
    fn save(&mut self, vm: &Vm, name: &Str, value: &Value) -> Result<()>;

    /// Deletes an entry, and tells whether there was one.
    fn remove(&mut self, vm: &Vm, name: &Str) -> Result<bool>;
}

type SharedStore = RefCell<Box<dyn Store>>;

impl Builder {
    /// Gives programs a place for saved symbols, and with it `save-symbol`, `load-symbol`,
    /// `remove-symbol`, `saved-symbols`, `stored-symbols` and the sigils `>` and `<`.
    pub fn store(self, store: impl Store + 'static) -> Builder {
        self.state(SharedStore::new(Box::new(store))).library(&LIBRARY)
    }
}

static LIBRARY: Library = Library::new("lang", OPS);

static OPS: &[Op] = &[
    Op::new("save-symbol", "'sym ->", save)
        .doc(
            "Keeps what the named symbol stands for, so that `load-symbol` finds it in a later \
             run.",
        )
        .example("7 :week 'week save-symbol saved-symbols", r#"(("week"))"#),
    Op::alias(">", "save-symbol")
        .sigil()
        .doc("`>name` saves that symbol.")
        .example("7 :week >week saved-symbols", r#"(("week"))"#),
    Op::new("load-symbol", "'sym ->", load)
        .doc("Defines a symbol in the current scope as it was saved.")
        .example("7 :week >week ~week 'week load-symbol week", "(7)"),
    Op::alias("<", "load-symbol")
        .sigil()
        .doc("`<name` loads that saved symbol.")
        .example("7 :week >week 5 @week <week week", "(7)"),
    Op::new("remove-symbol", "'sym ->", remove)
        .doc("Forgets a saved symbol. Its definition stays.")
        .example("7 :week >week 'week remove-symbol saved-symbols week", "(() 7)"),
    Op::new("saved-symbols", "-> quot", list)
        .doc("The names of the saved symbols, in the order in which they were first saved.")
        .example("1 :z 2 :a >z >a saved-symbols", r#"(("z" "a"))"#),
    Op::new("stored-symbols", "-> quot", list)
        .unsealed()
        .doc("An older name of `saved-symbols`.")
        .example("1 :z >z stored-symbols", r#"(("z"))"#),
];

fn with_store<T>(vm: &Vm, action: impl FnOnce(&mut dyn Store) -> Result<T>) -> Result<T> {
    let store = vm.state::<SharedStore>();
    match store.as_ref().and_then(|store| store.try_borrow_mut().ok()) {
        Some(mut store) => action(&mut **store),
        None => Err(invalid!("This host keeps no symbols")),
    }
}

#[cold]
fn not_saved(name: &[u8]) -> Error {
    Error::new(ErrorKind::Undefined, "No symbol '{}' has been saved").cite(name)
}

fn save(vm: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    let value = vm.lookup(name).ok_or_else(|| undefined(Space::Symbol, name))?;
    // Every host refuses the same values, whatever form it keeps them in. One that shares its
    // parts may be larger than all memory once spelled out, and could never be loaded.
    let mut room = vm.budget().limits().memory;
    vm.pack(&value, &mut |piece| {
        room = room.checked_sub(piece.len()).ok_or_else(|| vm.budget().exhausted())?;
        Ok(())
    })?;
    with_store(vm, |store| store.save(vm, name, &value))?;
    Ok(Next::Done)
}

fn load(vm: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    let value = with_store(vm, |store| store.load(vm, name))?.ok_or_else(|| not_saved(name))?;
    match value.as_quot() {
        Some(_) => vm.define(name, value)?,
        None => vm.define_entry(Space::Symbol, name, value, Flags::NONE)?,
    }
    Ok(Next::Done)
}

fn remove(vm: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    let was_saved = with_store(vm, |store| store.remove(vm, name))?;
    if was_saved { Ok(Next::Done) } else { Err(not_saved(name)) }
}

fn list(vm: &mut Vm, _: Args) -> Result<Next> {
    vm.push(vm.saved_symbols()?)?;
    Ok(Next::Done)
}

/// The packed form is a list of records: a tag, a number in LEB128, and for a text that many bytes.
/// A container comes after its items and counts them, so that unpacking needs only a stack.
mod tag {
    pub const NULL: u8 = b'n';
    pub const BOOL: u8 = b'b';
    pub const INT: u8 = b'i';
    pub const FLOAT: u8 = b'f';
    pub const STRING: u8 = b's';
    pub const SYMBOL: u8 = b'y';
    pub const QUOT: u8 = b'q';
    /// Its items are each key followed by its value.
    pub const DICT: u8 = b'd';
}

type Output<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

impl Vm {
    /// What the operator `saved-symbols` gives, or an error if the host has no [`Store`].
    pub fn saved_symbols(&self) -> Result<Quot> {
        let (mut names, budget) = (Vec::<Value>::new(), self.budget());
        let mut add = |name: &[u8]| budget.push(&mut names, Str::new(name, budget)?.into());
        with_store(self, |store| store.names(self, &mut add))?;
        Ok(names.into())
    }

    /// Hands a compact, exact form of `value` to `output` in small pieces, for [`Vm::unpack`].
    ///
    /// It refuses what cannot be saved: an operator, a module that holds itself, and a string that
    /// starts with `;sym:`, which marks a symbol in the desktop's file.
    pub fn pack(&self, value: &Value, output: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut walk = Walk::default();
        let mut next = Some(value.clone());
        loop {
            self.budget().work(1)?;
            if let Some(value) = next.take() {
                if !is_container(&value) {
                    pack_leaf(&value, output)?;
                } else if !walk.enter(self, value)? {
                    return Err(invalid!("A module that holds itself cannot be saved"));
                }
            }
            let Some(level) = walk.level() else { return Ok(()) };
            if let Some((key, item)) = level.item(level.taken) {
                if let Some(key) = key {
                    pack_text(tag::STRING, key, output)?;
                }
                next = Some(item.clone());
                level.taken += 1;
            } else {
                match level.container.as_quot() {
                    Some(_) => pack_record(tag::QUOT, level.taken as u64, output)?,
                    None => pack_record(tag::DICT, 2 * level.taken as u64, output)?,
                }
                walk.leave();
            }
        }
    }

    /// The value that [`Vm::pack`] made these bytes of. Malformed bytes are an error.
    pub fn unpack(&self, mut bytes: &[u8]) -> Result<Value> {
        let (mut values, budget) = (Vec::<Value>::new(), self.budget());
        while let Some(&tag) = bytes.split_off_first() {
            budget.work(1)?;
            let number = unpack_number(&mut bytes).ok_or_else(damaged)?;
            let count = usize::try_from(number).unwrap_or(usize::MAX);
            let value = match tag {
                tag::NULL => Value::NULL,
                tag::BOOL => (number != 0).into(),
                tag::INT => number.cast_signed().into(),
                tag::FLOAT => f64::from_bits(number).into(),
                tag::STRING | tag::SYMBOL => {
                    let text = Str::new(bytes.split_off(..count).ok_or_else(damaged)?, budget)?;
                    if tag == tag::STRING { text.into() } else { Symbol::new(text).into() }
                }
                tag::QUOT | tag::DICT => {
                    let start = values.len().checked_sub(count).ok_or_else(damaged)?;
                    let container = self.unpack_container(tag, &values[start..])?;
                    values.truncate(start);
                    container
                }
                _ => return Err(damaged()),
            };
            budget.push(&mut values, value)?;
        }
        values.pop().filter(|_| values.is_empty()).ok_or_else(damaged)
    }

    fn unpack_container(&self, tag: u8, mut items: &[Value]) -> Result<Value> {
        if tag == tag::QUOT {
            return Ok(Quot::new(items, self.budget())?.into());
        }
        let mut dict = Dict::new();
        while let [key, value, rest @ ..] = items {
            dict.insert(key.as_str().ok_or_else(damaged)?, value.clone(), self.budget())?;
            items = rest;
        }
        if items.is_empty() { Ok(dict.into()) } else { Err(damaged()) }
    }
}

#[cold]
fn damaged() -> Error {
    Error::new(ErrorKind::Host, "The saved symbol is damaged")
}

fn pack_leaf(value: &Value, output: Output<'_>) -> Result<()> {
    match value.view() {
        View::Null => pack_record(tag::NULL, 0, output),
        View::Bool(truth) => pack_record(tag::BOOL, truth.into(), output),
        View::Int(int) => pack_record(tag::INT, int.cast_unsigned(), output),
        View::Float(float) => pack_record(tag::FLOAT, float.to_bits(), output),
        View::Str(text) if text.starts_with(b";sym:") => {
            Err(Error::invalid("The string \"{}\" would be read back as a symbol").cite(text))
        }
        View::Str(text) => pack_text(tag::STRING, text, output),
        View::Symbol(symbol) => pack_text(tag::SYMBOL, symbol.name(), output),
        _ => Err(invalid!("An operator cannot be saved")),
    }
}

fn pack_text(tag: u8, text: &[u8], output: Output<'_>) -> Result<()> {
    pack_record(tag, text.len() as u64, output)?;
    output(text)
}

fn pack_record(tag: u8, mut number: u64, output: Output<'_>) -> Result<()> {
    output(&[tag])?;
    while number >= 0x80 {
        output(&[number as u8 | 0x80])?;
        number >>= 7;
    }
    output(&[number as u8])
}

fn unpack_number(bytes: &mut &[u8]) -> Option<u64> {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7F).checked_shl(shift)?;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}
