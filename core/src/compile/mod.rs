//! The compiler, which is the optimiser of a build with `speed`. It turns a quotation that runs
//! again into instructions, for `vm::compiled` to run.
//!
//! - `words` decides what each word most likely means.
//! - `segment` follows pushes, shuffles and pure operators on a *pending* stack that exists only
//!   at compile time, so instructions name their operands and the real stack is seldom touched.
//! - `blocks` turns literal quotations before `if`, `while` and the like into jumps.
//! - `inline` compiles a small word in place of its call, and `gather` a simple `apply`.
//! - `specialise` picks a shortcut for each instruction that has one.
//!
//! An instruction handles only the expected case. On anything else (a variable that now holds a
//! word, a wrong type, an overflow) it *misses*: the VM rebuilds the plain frames for the start of
//! the instruction's segment, and goes on element by element. Nothing in a segment has an effect
//! before its last chance to miss, so that changes no result, and every error is the plain one.

mod blocks;
mod gather;
mod inline;
mod instruction;
mod segment;
mod specialise;
mod words;

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;

pub(crate) use instruction::*;

use crate::op::Intrinsic;
use crate::vm::compiled::shortcuts::Shortcut;
use crate::vm::control::Control;
use crate::vm::scopes::Scopes;
use crate::{Budget, Op, Quot, Result, Str, Value};

/// A longer quotation is most likely data, and is never compiled.
pub(crate) const LONGEST: usize = 1000;

/// A compiled quotation.
#[derive(Default)]
pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    /// One of each for each instruction.
    pub shortcuts: Vec<Shortcut>,
    pub sites: Vec<Site>,
    /// The quotation itself comes first.
    pub blocks: Vec<Block>,
    pub natives: Vec<Native>,
    /// The elements of each `Gather`.
    pub lists: Vec<Vec<(Access, Operand)>>,
    /// It is valid while the scopes are at the epoch of this number, which `birth` keeps taken.
    pub epoch: Cell<usize>,
    birth: Option<crate::vm::compiled::Epoch>,
    /// See `Scopes::lessons`.
    pub lessons: u32,
    /// These keep the cells of its names and of its constants from being freed.
    names: Vec<Str>,
    lease: Rc<()>,
    /// These keep other quotations from getting the addresses of the words that it has taken in.
    inlined: Vec<alloc::rc::Weak<dyn core::any::Any>>,
}

/// Where an instruction comes from.
#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    pub block: u16,
    /// The element at which to go on after a miss.
    pub start: u16,
    /// The element that was being compiled. It is one of `block` if the instruction can call out.
    pub word: u16,
    /// How many items the segment has pushed so far, or [`Site::COMMITTED`].
    pub pushed: u8,
    /// Whether this is in a test that would have remembered the stack.
    pub needs_snapshot: bool,
}

impl Site {
    /// The segment has had its effect. Only a lack of memory can stop the instruction.
    pub const COMMITTED: u8 = u8::MAX;
}

/// A quotation whose instructions are part of the code.
pub(crate) struct Block {
    pub quot: Quot,
    /// The block, and the word in it, that runs this one.
    pub parent: u16,
    pub word: u16,
    /// How many scopes deeper than the first block it is.
    pub level: u8,
    /// The task that would be waiting for it.
    pub control: Option<Control>,
}

/// A call of a built-in with named operands. It has nothing to do with [`crate::Native`].
pub(crate) struct Native {
    pub op: &'static Op,
    pub inputs: [Operand; crate::op::MOST_INPUTS],
    /// A bit for each input that is a temporary with no later use.
    pub spent: u8,
}

impl Native {
    fn new(op: &'static Op) -> Native {
        Native { op, inputs: Default::default(), spent: 0 }
    }
}

impl Code {
    /// Compiles a quotation, for the cells as they are now.
    pub fn of(quot: &Quot, scopes: &mut Scopes, budget: &Budget) -> Result<Rc<Code>> {
        // The code must not hold the quotation that holds it.
        Code::build(&Quot::new(quot, budget)?, None, scopes, budget)
    }

    /// Compiles the rest of a running `while` or `times`. It starts at its last jump.
    pub fn of_loop(control: &Control, scopes: &mut Scopes, budget: &Budget) -> Result<Rc<Code>> {
        Code::build(&Quot::default(), Some(control), scopes, budget)
    }

    fn build(
        quot: &Quot,
        control: Option<&Control>,
        scopes: &mut Scopes,
        budget: &Budget,
    ) -> Result<Rc<Code>> {
        loop {
            let epoch = scopes.epoch.clone();
            let mut compiler = Compiler {
                code: Code::default(),
                pending: Default::default(),
                constants: Vec::new(),
                locals: Vec::new(),
                block: 0,
                word: 0,
                scope: Use::None,
                is_in_pure: false,
                inlining: Vec::new(),
                scopes,
                budget,
            };
            compiler.whole(quot, control)?;
            let count = compiler.code.instructions.len();
            let mut shortcuts = budget.vec(count)?;
            shortcuts.extend((0..count).map(|index| compiler.shortcut(index)));
            let mut code = Code { shortcuts, ..compiler.code };
            // A name in the code may have taken a built-in's place, and outdated the code itself.
            if scopes.epoch.number() == epoch.number() {
                code.epoch.set(epoch.number());
                code.birth = Some(epoch);
                code.lessons = scopes.lessons;
                code.instructions.shrink_to_fit();
                code.sites.shrink_to_fit();
                code.blocks.shrink_to_fit();
                return Ok(Rc::new(code));
            }
        }
    }

    /// The element after that of an instruction.
    pub fn word_after(&self, instruction: usize) -> Option<&Value> {
        let site = self.sites.get(instruction)?;
        self.blocks.get(usize::from(site.block))?.quot.get(usize::from(site.word) + 1)
    }

    /// A block and those around it, innermost first.
    pub fn nesting(&self, block: u16) -> impl Iterator<Item = &Block> {
        core::iter::successors(self.blocks.get(usize::from(block)), |block| {
            self.blocks.get(usize::from(block.parent)).filter(|_| block.level > 0)
        })
    }
}

/// What the current block does with its scope. Unless that is nothing, it must close the scope.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    Defines,
    /// It calls out, and the callee may capture the chain. That holds for the blocks around it too.
    Exposed,
}

/// A name that one of the blocks being compiled has defined.
struct Local {
    slot: u32,
    /// Whether evaluating it will run it.
    runs: bool,
    /// The quotation that it was defined as, if that is written out. It may have been bound since.
    literal: Option<Quot>,
}

struct Compiler<'a> {
    code: Code,
    pending: segment::Pending,
    constants: Vec<(Value, u32)>,
    locals: Vec<Local>,
    block: u16,
    word: u16,
    scope: Use,
    /// Whether the words being compiled have been counted on to fit in one segment.
    is_in_pure: bool,
    /// The cells of the words that are being compiled in place, so that recursion stays a call.
    inlining: Vec<u32>,
    scopes: &'a mut Scopes,
    budget: &'a Budget,
}

impl Compiler<'_> {
    fn emit(&mut self, instruction: Instruction) -> Result<usize> {
        let site = Site { word: self.word, ..self.pending.site };
        self.budget.push(&mut self.code.sites, site)?;
        self.budget.push(&mut self.code.instructions, instruction)?;
        Ok(self.code.instructions.len() - 1)
    }

    fn local(&self, slot: u32) -> Option<&Local> {
        self.locals.iter().rfind(|local| local.slot == slot)
    }

    fn level(&self) -> u8 {
        self.code.blocks[usize::from(self.block)].level
    }
}
