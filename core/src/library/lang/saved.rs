//! The operators for saved symbols, which exist only in a host that has a [`Store`].

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;

use crate::host::Store;
use crate::scope::Space;
use crate::value::Flags;
use crate::vm::undefined;
use crate::{
    Args, Builder, Error, ErrorKind, Library, Next, Op, Quot, Result, Str, Value, Vm, invalid,
};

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
    let binding =
        vm.find_binding(Space::Symbol, name).ok_or_else(|| undefined(Space::Symbol, name))?;
    let value = binding.into_stored(vm.budget())?;
    // Every host refuses the same values, whatever form it keeps them in. One that shares its
    // parts may be larger than all memory once spelled out, and could never be loaded.
    // The desktop's file is indented, so it reaches that size long before the packed form does.
    #[cfg(feature = "json")]
    vm.ensure_printable(&value, 2)?;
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

impl Vm {
    /// What the operator `saved-symbols` gives, or an error if the host has no [`Store`].
    pub fn saved_symbols(&self) -> Result<Quot> {
        let (mut names, budget) = (Vec::<Value>::new(), self.budget());
        let mut add = |name: &[u8]| budget.push(&mut names, Str::new(name, budget)?.into());
        with_store(self, |store| store.names(self, &mut add))?;
        Ok(names.into())
    }
}
