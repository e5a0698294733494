//! Putting natives and modules of them in the root scope, and keeping their documentation.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::{IntoNative, IntoValue, Native};
use crate::scope::Binding;
use crate::scope::{Owner, Space};
use crate::value::{Flags, Repr};
use crate::{Dict, Next, Result, Str, Value, Vm};

/// A module of natives, for [`Vm::register_module`].
///
/// ```
/// use min_core::{Native, NativeModule, Vm};
///
/// let answer = Native::new(|| 42).doc("The answer.");
/// let mut vm = Vm::new();
/// vm.register_module(NativeModule::new("deep").symbol("answer", answer))?;
/// assert_eq!(vm.eval_as::<i64>("deep ^answer 'deep import answer +")?, 84);
/// # Ok::<(), min_core::Error>(())
/// ```
#[must_use]
pub struct NativeModule {
    name: String,
    doc: String,
    members: Vec<(Space, String, Native)>,
}

impl NativeModule {
    /// An empty module.
    pub fn new(name: &str) -> NativeModule {
        NativeModule { name: name.into(), doc: String::new(), members: Vec::new() }
    }

    /// Sets the description that `help` shows.
    pub fn doc(self, text: &str) -> NativeModule {
        NativeModule { doc: text.into(), ..self }
    }

    /// Adds an operator. Of two with one name, the later wins.
    pub fn symbol<Shape>(self, name: &str, native: impl IntoNative<Shape>) -> NativeModule {
        self.with(Space::Symbol, name, native.into_native())
    }

    /// Adds a sigil, which finds the text after it on top of the stack. Programs write `%text` if
    /// its name is one character, and otherwise `name"text"`.
    pub fn sigil<Shape>(self, name: &str, native: impl IntoNative<Shape>) -> NativeModule {
        self.with(Space::Sigil, name, native.into_native())
    }

    fn with(mut self, space: Space, name: &str, native: Native) -> NativeModule {
        self.members.retain(|member| member.0 != space || member.1 != name);
        self.members.push((space, name.into(), native));
        self
    }
}

/// What `help` shows for a name.
struct Page {
    /// The name in the root that brought it: its own, or its module's.
    owner: String,
    name: String,
    text: String,
}

impl Page {
    fn new(owner: &str, name: &str, kind: &str, lines: [&str; 2]) -> Page {
        let mut text = String::from_iter([name, "  (", kind, ")\n"]);
        for line in lines.iter().flat_map(|lines| lines.lines()) {
            text.extend(["  ", line, "\n"]);
        }
        Page { owner: owner.into(), name: name.into(), text }
    }
}

#[derive(Default)]
struct Pages(RefCell<Vec<Page>>);

impl Vm {
    /// Defines a sealed operator in the root scope, in place of whatever has that name.
    /// [`IntoNative`] tells which closures will do.
    pub fn register<Shape>(&mut self, name: &str, native: impl IntoNative<Shape>) -> Result<()> {
        self.renew_if_idle();
        let native = native.into_native();
        let page = Page::new(name, name, "operator of the host", [&native.signature, &native.doc]);
        self.install(name, value_of(native), Flags::SEALED, alloc::vec![page])
    }

    /// Short for [`Vm::register`] with [`Native::raw`].
    pub fn register_raw(
        &mut self,
        name: &str,
        run: impl Fn(&mut Vm) -> Result<Next> + 'static,
    ) -> Result<()> {
        self.register(name, Native::raw(run))
    }

    /// Defines a module in the root scope, in place of whatever has its name. Programs `import` it,
    /// or call into it with `^`.
    pub fn register_module(&mut self, module: NativeModule) -> Result<()> {
        self.renew_if_idle();
        let NativeModule { name: owner, doc, members } = module;
        let (mut spaces, mut pages, mut symbols) = ([None, None], Vec::new(), String::new());
        for (space, name, native) in members {
            let noun = if space == Space::Sigil { "sigil of " } else { "operator of " };
            let kind = String::from_iter([noun, &owner]);
            pages.push(Page::new(&owner, &name, &kind, [&native.signature, &native.doc]));
            if space == Space::Symbol {
                symbols.extend([if symbols.is_empty() { "" } else { " " }, &name]);
            }
            let entries: &mut Dict = spaces[space as usize].get_or_insert_default();
            let name = Str::new(name.as_bytes(), &self.budget)?;
            entries.insert(&name, value_of(native), &self.budget)?;
        }
        pages.insert(0, Page::new(&owner, &owner, "module", [&doc, &symbols]));
        let module = self.new_module(spaces, None)?;
        self.install(&owner, module.into(), Flags::NONE, pages)
    }

    /// Defines a variable in the root scope, in place of whatever has that name. A list stays data:
    /// the name pushes it.
    pub fn set(&mut self, name: &str, value: impl IntoValue) -> Result<()> {
        self.renew_if_idle();
        let value = Binding::stored(value.into_value(self)?, true);
        self.install(name, value, Flags::WRAPPED, Vec::new())
    }

    /// What `help` shows for the natives and modules that were registered under this name.
    pub fn native_help(&self, name: &[u8]) -> Option<String> {
        let mut text = String::new();
        let pages = self.state::<Pages>()?;
        for page in pages.0.borrow().iter().filter(|page| page.name.as_bytes() == name) {
            text.extend([if text.is_empty() { "" } else { "\n" }, &page.text]);
        }
        (!text.is_empty()).then_some(text)
    }

    /// Replaces even a built-in, so that a host keeps working when the language gains its name.
    fn install(&mut self, name: &str, value: Value, flags: Flags, new: Vec<Page>) -> Result<()> {
        let key = Str::new(name.as_bytes(), &self.budget)?;
        let binding = Binding::of_entry(value, flags);
        self.scopes.insert(&Owner::Scope(0), Space::Symbol, &key, binding, &self.budget)?;
        let pages = self.state_or_default::<Pages>();
        let mut pages = pages.0.borrow_mut();
        pages.retain(|page| page.owner != name);
        pages.extend(new);
        Ok(())
    }
}

fn value_of(native: Native) -> Value {
    Value(Repr::Opaque(Rc::new(Box::new(native.closure))))
}
