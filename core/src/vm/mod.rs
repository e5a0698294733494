//! The interpreter.
//!
//! It never recurses on the native stack. All that is in progress is a list of frames on the heap:
//! quotations, and operators that wait for min code (`task`). So [`Vm::run`] can stop after any
//! step and go on later.
//!
//! `plain` defines what a quotation does, element by element. One that runs again goes faster
//! through `compiled` with the feature `speed`, and through `planned` without it.
//!
//! Names are kept in layers: `builtins` are the static tables, `cells` gives a name its slot,
//! `scopes` keeps the nearest binding in each slot, `chain` searches when a module is in the way,
//! and `names` adds the checks that programs meet.
//!
//! Each frame knows the depth of its scope, and resuming it closes every deeper one. Nothing else
//! has to close a scope, however a run ends.

mod builder;
mod builtins;
mod cells;
mod chain;
mod collect;
#[cfg(feature = "speed")]
pub(crate) mod compiled;
pub(crate) mod control;
mod modules;
mod names;
mod plain;
#[cfg(not(feature = "speed"))]
mod planned;
mod run;
pub(crate) mod scopes;
mod stack;
mod task;
pub(crate) mod words;

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;

pub use builder::Builder;
pub(crate) use builtins::Space;
pub(crate) use cells::looks_like_sigil;
pub(crate) use chain::Owner;
#[cfg(feature = "speed")]
pub(crate) use compiled::Doubt;
pub(crate) use names::{is_user_name, sealed, undefined};
pub(crate) use plain::split_sigil;
pub use run::Status;
pub(crate) use stack::Stack;
pub use task::{Next, Step, Task};

use crate::host::Level;
use crate::{Budget, Library, Limits};

/// A min interpreter: a stack, a root scope, and perhaps a program in progress.
pub struct Vm {
    stack: stack::Stack,
    pub(crate) scopes: scopes::Scopes,
    frames: Vec<run::Frame>,
    /// What compiled `dip` and `times` have set aside.
    #[cfg(feature = "speed")]
    held: Vec<crate::Value>,
    #[cfg(not(feature = "speed"))]
    plans: Option<alloc::boxed::Box<planned::Plans>>,
    /// The steps that plans may take before the next look at the limits.
    #[cfg(not(feature = "speed"))]
    sprint_fuel: u32,
    pub(crate) budget: Budget,
    /// The steps until the next look at the limits.
    fuel: isize,
    level: Level,
    has_optimiser: bool,
    /// At most one of each type; see [`Vm::state`].
    states: RefCell<Vec<Rc<dyn Any>>>,
}

impl Vm {
    /// An interpreter with the core's library and no host.
    pub fn new() -> Vm {
        let mut vm = Vm::lite();
        vm.scopes.builtins.beyond_lite = crate::library::BEYOND_LITE;
        #[cfg(all(feature = "regex", feature = "speed"))]
        crate::library::regex::fast::enable(&vm);
        vm
    }

    /// As [`Vm::builder`], without `math`, `crypto` and the faster of the two engines for regular
    /// expressions. Unlike [`Builder::without`], it lets the linker drop their code.
    pub fn lite_builder() -> Builder {
        Builder(Vm::lite())
    }

    fn lite() -> Vm {
        Vm {
            stack: Default::default(),
            scopes: Default::default(),
            frames: Vec::new(),
            #[cfg(feature = "speed")]
            held: Vec::new(),
            #[cfg(not(feature = "speed"))]
            plans: None,
            #[cfg(not(feature = "speed"))]
            sprint_fuel: 0,
            budget: Budget::new(Limits::DESKTOP),
            fuel: 0,
            level: Level::default(),
            has_optimiser: true,
            states: Default::default(),
        }
    }

    /// Starts to set up an interpreter with a host.
    pub fn builder() -> Builder {
        Builder(Vm::new())
    }

    /// What an operator asks before it allocates or works for long.
    #[inline]
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The tables of operators: the core's, then the host's.
    pub fn libraries(&self) -> impl Iterator<Item = &'static Library> {
        self.scopes.builtins.libraries()
    }

    /// The log level.
    pub fn log_level(&self) -> Level {
        self.level
    }

    /// Sets the log level. At `info` and `debug` the optimiser is off.
    pub fn set_log_level(&mut self, level: Level) {
        self.level = level;
        // Compiled code logs nothing.
        #[cfg(feature = "speed")]
        self.scopes.outdate_code();
    }

    fn optimises(&self) -> bool {
        self.has_optimiser && self.level > Level::Info
    }

    /// The stored value of type `T`, if there is one. An interpreter keeps one value of each type,
    /// which is how operators find what their host has given to [`Builder::state`].
    pub fn state<T: Any>(&self) -> Option<Rc<T>> {
        self.find_state(core::any::TypeId::of::<T>())?.downcast().ok()
    }

    /// The stored value of type `T`, which is made if there is none.
    pub fn state_or_default<T: Any + Default>(&self) -> Rc<T> {
        self.state().unwrap_or_else(|| self.set_state(T::default()))
    }

    /// Stores a value, in place of any other of its type.
    pub fn set_state<T: Any>(&self, state: T) -> Rc<T> {
        let state = Rc::new(state);
        self.replace_state(state.clone());
        state
    }

    fn find_state(&self, wanted: core::any::TypeId) -> Option<Rc<dyn Any>> {
        self.states.borrow().iter().find(|state| (***state).type_id() == wanted).cloned()
    }

    fn replace_state(&self, state: Rc<dyn Any>) {
        let mut states = self.states.borrow_mut();
        states.retain(|other| (**other).type_id() != (*state).type_id());
        states.push(state);
    }
}

impl Default for Vm {
    fn default() -> Vm {
        Vm::new()
    }
}
