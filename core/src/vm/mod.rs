//! The interpreter.
//!
//! It never recurses on the native stack. All that is in progress is a list of frames on the heap:
//! quotations, compiled code, and operators that wait for min code (`task`). So [`Vm::run`] can stop
//! after any step and go on later.
//!
//! `plain` defines what a quotation does, element by element, and `tasks` what the operators do that
//! run quotations. Code that runs often goes faster through `compiled`, with the same results.
//!
//! Each frame knows the depth of its scope, and resuming it closes every deeper one. Nothing else
//! has to close a scope, however a run ends.

mod builder;
mod compiled;
mod equality;
mod modules;
mod names;
mod plain;
mod reader;
mod run;
mod stack;
pub(crate) mod steps;
mod task;
pub(crate) mod tasks;
mod text;
pub(crate) mod walk;

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;

pub use builder::Builder;
pub use compiled::Statistics;
pub(crate) use names::{sealed, undefined};
pub(crate) use plain::Closure;
pub(crate) use reader::{OpenFile, Reader, Role};
pub use run::Status;
pub(crate) use stack::Stack;
pub use task::{Next, Step, Task};
pub use text::Form;

use crate::host::Level;
use crate::scope::Scopes;
use crate::{Budget, Library, Limits};

/// A min interpreter: a stack, a root scope, and perhaps a program in progress.
// The fields that most code uses come first, where a small processor reaches them in fewer bytes.
#[repr(C)]
pub struct Vm {
    pub(crate) budget: Budget,
    stack: Stack,
    frames: Vec<run::Frame>,
    pub(crate) scopes: Scopes,
    engine: compiled::Engine,
    /// The steps until the next look at the limits.
    fuel: isize,
    level: Level,
    has_optimiser: bool,
    /// At most one of each type; see [`Vm::state`].
    states: RefCell<Vec<Rc<dyn Any>>>,
}

impl Vm {
    /// An interpreter with these tables of the core, and no host.
    pub(crate) fn with_tables(tables: [&'static [&'static [Library]]; 2]) -> Vm {
        let mut scopes = Scopes::default();
        scopes.builtins.core = tables;
        Vm {
            stack: Default::default(),
            scopes,
            frames: Vec::new(),
            engine: Default::default(),
            budget: Budget::new(Limits::DESKTOP),
            fuel: 0,
            level: Level::default(),
            has_optimiser: true,
            states: Default::default(),
        }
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
        self.scopes.next_epoch();
    }

    /// Frees all that is not in use: compiled code, garbage modules, unused names, and spare
    /// capacity.
    pub fn reclaim(&mut self) {
        self.stack.shrink();
        self.frames.shrink_to_fit();
        self.drop_code();
        self.scopes.reclaim(&self.budget);
    }

    /// [`Budget::forced`], for an action that changes the interpreter.
    pub(crate) fn forced<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let mode = self.budget.force();
        let result = action(self);
        self.budget.relax(mode);
        result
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
