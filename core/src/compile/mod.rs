//! The compiler. It turns a quotation, an operator or a running loop into [`Code`].
//!
//! It is an abstract interpreter: it goes through the elements as the plain path would, on a model
//! of that path's state (`state`). The model has the top of the stack, the scopes with their locals,
//! and the frames and tasks, but its values are *operands*: registers, variables or constants. So
//! pushing, shuffling, defining a local and entering a quotation change only the model, and an
//! instruction is emitted just where something is computed. `total i 7 mod + @total` is two.
//!
//! - **Speculation.** An instruction does only the usual case, and *misses* otherwise. Its site is a
//!   copy of the model, from which the VM rebuilds the plain state and goes on there. So every error
//!   comes from the plain path. A miss is counted against the word (`failures`), which is compiled
//!   more cautiously next time: first without guesses, then as a call of the plain path.
//! - **Names** are resolved once (`words`, `members`, `receivers`): to a local, a module's entry, or a cell about
//!   which the code makes an assumption.
//! - **Stack effects** need no declarations. The model takes items from the real stack when it runs
//!   short, and gives them back before a call. Branches and loops are made to agree (`flow`). A test
//!   that stays within the model needs no snapshot.
//! - **Calls** (`calls`). A known word or quotation is compiled in place while the code is small.
//!   Around any other, the stack is real and the registers are saved.
//! - **Ownership.** A register lives while the model refers to it, and is cleared at once after that.
//!   An update works in place on a register that dies, or on the variable that it is about to replace.
//! - **Attempts.** What cannot be done in one way is taken back and done in another. Nothing here
//!   returns an error: it notes an [`Abort`] and goes on, to be cut short at the next element. So no
//!   function of the model may panic, whatever shape the model is in.
//!
//! To add an instruction for an operator: name it in `op::Primitive` and in its row of the table, add
//! an `Opcode`, map the one to the other in `primitives`, and give it an arm in `vm::compiled`. The
//! arm must give `None` before any effect unless it can do just what the operator does. Then use the
//! operator in the generated programs of `tests/optimiser`.

mod calls;
mod combinators;
mod emit;
mod failures;
mod flow;
mod gather;
mod jumps;
mod loops;
mod members;
mod operators;
mod primitives;
mod receivers;
mod snapshots;
mod state;
mod stores;
mod words;

use alloc::vec::Vec;

pub(crate) use failures::Failures;
pub(crate) use loops::is_lowered;

use crate::code::{Code, Instruction, Opcode};
use crate::op::Combinator;
use crate::scope::{Lease, Scopes};
use crate::tuning::SPEED;
use crate::{Budget, Error, Result, Value};

/// A longer quotation is most likely data, and is never compiled.
const LONGEST: usize = 1000;
/// After this many elements words are called rather than compiled in place.
const INLINING_EFFORT: usize = if SPEED { 1500 } else { 300 };

/// What to compile.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    /// A quotation or an operator.
    Callee(&'a Value),
    /// The rest of a loop, from the start of a round, with its parts as they are now.
    Loop(Combinator, &'a [Value; Combinator::PARTS]),
}

impl<'a> Subject<'a> {
    /// What the code is filed under, and blamed on.
    pub fn source(self) -> &'a Value {
        match self {
            Subject::Callee(callee) => callee,
            Subject::Loop(Combinator::Times, parts) => &parts[0],
            Subject::Loop(Combinator::Reduce, parts) => &parts[2],
            Subject::Loop(_, parts) => &parts[1],
        }
    }
}

/// Why a piece could not be compiled in the way that was tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Abort {
    /// It takes more items than the model has, where the real stack must not be touched.
    Underflow,
    /// It needs the real stack or the real scopes, where those exist only in the model.
    Opaque,
    /// There is no memory for it, or it is too large.
    Failed,
}

struct Compiler<'a> {
    code: Code,
    state: state::State,
    abort: Option<Abort>,
    /// The cell of each constant that an instruction has named, plus one.
    constant_slots: Vec<u16>,
    /// The nodes of the latest site's two lists.
    latest_site: [Vec<u16>; 2],
    producer: Option<emit::Producer>,
    /// Takes the amendments to an instruction that there was no memory for.
    lost: Instruction,
    /// The first instruction since the latest target of a jump.
    label: usize,
    edges: Vec<flow::Edge>,
    /// How often the current word has missed.
    caution: u8,
    /// How many `bind`s have been compiled.
    binds: usize,
    /// The elements compiled so far, those of failed attempts included.
    effort: usize,
    /// How many more quotations may nest. The compiler recurses on them.
    nesting_left: usize,
    failures: &'a Failures,
    scopes: &'a mut Scopes,
    budget: &'a Budget,
}

/// Compiles for the names as they are now, or gives `None` if that cannot or should not be done.
pub(crate) fn compile(
    subject: Subject<'_>,
    scopes: &mut Scopes,
    failures: &Failures,
    budget: &Budget,
) -> Option<Code> {
    let caution = Some(failures.of(subject.source())).filter(|&count| count < Failures::MOST)?;
    let mut is_leaf = SPEED && matches!(subject, Subject::Callee(_));
    loop {
        let leases = [Lease::default(), scopes.register_lease()];
        let mut compiler = Compiler {
            code: Code { epoch: scopes.epoch, leases, is_leaf, ..Code::default() },
            state: Default::default(),
            abort: None,
            lost: Instruction::new(Opcode::Nop),
            constant_slots: Vec::new(),
            latest_site: Default::default(),
            producer: None,
            label: 0,
            edges: Vec::new(),
            caution,
            binds: 0,
            effort: 0,
            // A host with little memory has little native stack.
            nesting_left: (budget.limits().memory / 4096).min(if SPEED { 32 } else { 12 }),
            failures,
            scopes,
            budget,
        };
        compiler.whole(subject);
        if core::mem::replace(&mut is_leaf, compiler.code.is_leaf) != is_leaf {
            continue;
        }
        compiler.abort.is_none().then_some(())?;
        // A local may have taken a built-in's name, and so have outdated the code itself.
        if compiler.code.epoch == compiler.scopes.epoch {
            return Some(compiler.code);
        }
    }
}

impl Compiler<'_> {
    fn whole(&mut self, subject: Subject<'_>) {
        let source = self.constant(subject.source());
        // Each starts as a task that has yet to begin, so that a site can stand for that moment.
        match subject {
            Subject::Callee(_) => self.open_pending(source),
            Subject::Loop(kind, parts) => {
                self.open_task(kind, 0);
                for (number, part) in parts.iter().enumerate() {
                    let part = self.afford(part.settled(self.budget)).unwrap_or(part);
                    let part = self.constant(part);
                    self.set_part(number, part);
                }
            }
        }
        self.emit_bare(Opcode::Loop).index.set(Code::START as u16);
        self.place_label();
        match subject {
            Subject::Loop(kind, _) => self.repeat(kind),
            Subject::Callee(callee) if callee.as_quot().is_some() => {
                self.close_task();
                self.block(source, true);
            }
            Subject::Callee(_) => self.inline_operator(source),
        }
        self.spill(0);
        self.emit_bare(Opcode::Return);
        if self.abort.is_none() {
            self.tidy_jumps();
        }
    }

    #[inline(never)]
    fn give_up(&mut self, why: Abort) {
        self.abort = self.abort.max(Some(why));
    }

    /// An error of the budget only ends the compilation, but an interrupt must not be lost.
    fn afford<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.fail(error)).ok()
    }

    #[inline(never)]
    fn fail(&mut self, error: Error) {
        self.budget.defer(error);
        self.abort = Some(Abort::Failed);
    }

    /// A number as an instruction holds it.
    #[inline(never)]
    fn narrow(&mut self, number: usize) -> u16 {
        if number >= usize::from(u16::MAX - 1) {
            self.abort = Some(Abort::Failed);
        }
        number.min(usize::from(u16::MAX - 1)) as u16
    }

    /// Adds to one of the compiler's tables, and gives the index.
    fn append<T>(&mut self, table: fn(&mut Self) -> &mut Vec<T>, item: T) -> u16 {
        let (budget, table) = (self.budget, table(self));
        let (index, outcome) = (table.len(), budget.push(table, item));
        self.afford(outcome);
        self.narrow(index)
    }
}
