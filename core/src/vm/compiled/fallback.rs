//! Between the plain path and compiled code: when to compile, and how to go back.

use alloc::boxed::Box;
use alloc::rc::Rc;

use super::Doubt;
use super::{Activation, Point};
use crate::compile::{self, Block, Code, Instruction, Operand, Site};
use crate::op::Body;
use crate::value::Repr;
use crate::vm::control::Control;
use crate::vm::run::Frame;
use crate::{Error, Quot, Result, Symbol, Value, Vm};

/// Compiling needs about this much room for each element, inner ones included.
const BYTES_PER_ELEMENT: usize = 256;

impl Activation {
    pub fn of(code: Rc<Code>, depth: u32) -> Activation {
        Activation { code, next: 0, base: depth, level: 0, point: Point::Start }
    }

    fn site(&self) -> Site {
        let index = self.next as usize - usize::from(self.point == Point::Inside);
        self.code
            .sites
            .get(index)
            .copied()
            .filter(|_| self.point != Point::Start)
            .unwrap_or_default()
    }

    /// The words that it is evaluating, innermost first.
    pub fn tokens(&self) -> impl Iterator<Item = &Symbol> {
        let Site { block, mut word, .. } = self.site();
        let blocks = self.code.nesting(block).filter(|_| self.point != Point::Start);
        blocks.filter_map(move |block| {
            block.quot.get(usize::from(core::mem::replace(&mut word, block.word)))?.as_symbol()
        })
    }

    /// How many values it has set aside.
    fn held(&self) -> usize {
        let holds = |block: &&Block| {
            matches!(
                block.control,
                Some(Control::Times { .. } | Control::Linrec { .. } | Control::PutBack(_))
            )
        };
        self.code.nesting(self.site().block).filter(holds).count()
    }
}

impl Vm {
    /// Drops what the compiled code of a program has left behind.
    pub(in crate::vm) fn end_optimised_run(&mut self) {
        self.held.clear();
        self.scopes.clear_temporaries();
    }

    /// Gives back the memory that only buys speed.
    pub(in crate::vm) fn shrink_optimiser(&mut self) {
        self.held.shrink_to_fit();
        self.scopes.clear_temporaries();
        if self.budget.room() < self.budget.limits.memory / 4 {
            // Words are compiled again when there is room.
            for cell in &self.scopes.cells {
                if let Repr::Word(word) = &cell.value.0 {
                    word.set_code(None);
                }
            }
        }
    }

    fn has_room_to_compile(&self, elements: usize) -> bool {
        elements <= compile::LONGEST && self.budget.room() > (elements + 8) * BYTES_PER_ELEMENT
    }

    /// The code for a run of `quot`, which is compiled at its second run.
    pub(in crate::vm) fn code_for(&mut self, quot: &Quot) -> Option<Rc<Code>> {
        let valid = self.valid_code(quot);
        if valid.is_some() || !self.optimises() || !quot.note_run() {
            return valid;
        }
        quot.set_code(None);
        if self.has_room_to_compile(quot.len()) {
            let code = Code::of(quot, &mut self.scopes, &self.budget);
            quot.set_code(code.map_err(|error| self.budget.defer(error)).ok());
        }
        quot.code()
    }

    /// Compiles the rest of a running loop, and starts that in place of the loop's task.
    pub(in crate::vm) fn promote(&mut self, control: &Control, elements: usize) -> Option<()> {
        if !self.optimises() || !self.has_room_to_compile(elements) {
            return None;
        }
        let code = Code::of_loop(control, &mut self.scopes, &self.budget);
        let code = code.map_err(|error| self.budget.defer(error)).ok()?;
        self.budget.reserve(&mut self.held, 1).ok()?;
        let (next, depth) = (code.instructions.len() as u32 - 2, self.scopes.depth);
        let frame = Activation { code, next, base: depth, level: 0, point: Point::Before };
        self.push_frame(Frame::Compiled(frame)).ok()?;
        if let Control::Times { left, .. } = control {
            self.held.push((*left).into());
        }
        Some(())
    }

    /// Goes on with an activation whose code is out of date.
    #[cold]
    #[inline(never)]
    pub(super) fn resume_plainly(&mut self, frame: Activation) -> Result<()> {
        let mut site = frame.site();
        if frame.point == Point::Inside {
            site.start = site.word + 1;
        }
        self.rebuild(&frame, site)
    }

    /// Goes back to the start of the segment whose instruction has missed.
    #[cold]
    #[inline(never)]
    pub(super) fn miss(&mut self, code: Rc<Code>, next: u32, base: u32) -> Result<()> {
        let frame = Activation { code, next, base, level: 0, point: Point::Inside };
        let site = frame.site();
        if site.pushed == Site::COMMITTED {
            // The site is from before the effect, which may have been to hold a value.
            let done = frame.code.sites[..frame.next as usize]
                .iter()
                .rposition(|site| site.pushed != Site::COMMITTED);
            if done.is_some_and(|effect| {
                matches!(frame.code.instructions[effect], Instruction::Hold { .. })
            }) {
                self.held.pop();
            }
            let error = self.budget.exhausted();
            self.abandon(&frame, &error);
            return Err(error);
        }
        self.stack.drop_top(site.pushed.into());
        self.learn(&frame.code, &frame.code.instructions[frame.next as usize - 1]);
        self.rebuild(&frame, site)
    }

    /// If a name was not what the code took it for, no later code will take it for granted.
    fn learn(&mut self, code: &Code, instruction: &Instruction) {
        let scopes = &mut self.scopes;
        let (mut read, mut written) = instruction.operands();
        match *instruction {
            Instruction::Expect { slot, .. } | Instruction::Load { slot, .. } => {
                scopes.doubt(slot, Doubt::Meaning);
            }
            Instruction::ExpectWord { slot, .. } | Instruction::ExpectMember { slot, .. } => {
                scopes.doubt(slot, Doubt::Place)
            }
            Instruction::Gather { list, .. } => {
                let is_data = |from: &Operand| scopes.cells[from.0 as usize].value.is_data();
                let mut elements = code.lists[list as usize].iter().map(|element| element.1);
                read[0] = elements.find(|from| !is_data(from)).unwrap_or_default();
            }
            Instruction::Compute { native, .. } | Instruction::Update { native, .. } => {
                let native = &code.natives[native as usize];
                read = native.inputs;
                if let (Instruction::Update { .. }, Body::Update(target, _)) =
                    (instruction, native.op.body())
                {
                    written = native.inputs[usize::from(target)];
                }
            }
            _ => {}
        }
        for Operand(slot) in read {
            match scopes.cells.get(slot as usize).map(|cell| &cell.value) {
                Some(value) if value.is_absent() => scopes.doubt(slot as u32, Doubt::Place),
                Some(value) if !value.is_data() => scopes.doubt(slot as u32, Doubt::Meaning),
                _ => {}
            }
        }
        if scopes.cells.get(written.0 as usize).is_some_and(|cell| !cell.is_plain_variable()) {
            scopes.doubt(written.0 as u32, Doubt::Place);
        }
        if code.lessons != scopes.lessons {
            code.epoch.set(0);
        }
    }

    /// Pushes the frames that the plain path would have at `site`.
    fn rebuild(&mut self, frame: &Activation, site: Site) -> Result<()> {
        let levels = frame.code.nesting(site.block).count();
        let (first, budget) = (self.frames.len(), &self.budget);
        let prepared = budget.forced(|| {
            budget.reserve(&mut self.frames, 2 * levels)?;
            if site.needs_snapshot { self.stack.remember(first, budget) } else { Ok(()) }
        });
        prepared.inspect_err(|error| self.abandon(frame, error))?;
        let mut next = site.start;
        for block in frame.code.nesting(site.block) {
            let depth = frame.base + u32::from(block.level);
            self.frames.push(Frame::Plain { quot: block.quot.clone(), next: next.into(), depth });
            next = block.word + 1;
            let Some(mut control) = block.control.clone() else { continue };
            match &mut control {
                Control::Times { left, .. } | Control::Linrec { levels: left, .. } => {
                    *left = self.held.pop().and_then(|n| n.as_int()).unwrap_or(0)
                }
                Control::PutBack(held) => *held = self.held.pop().unwrap_or(Value::NULL),
                _ => {}
            }
            self.frames.push(Frame::Task { task: Box::new(control), depth: depth - 1 });
        }
        self.frames[first..].reverse();
        Ok(())
    }

    /// Ends an activation that `error` passes through.
    #[cold]
    pub(in crate::vm) fn abandon(&mut self, frame: &Activation, error: &Error) {
        frame.tokens().for_each(|token| error.passed(token));
        self.release(frame);
    }

    pub(super) fn release(&mut self, frame: &Activation) {
        self.held.truncate(self.held.len().saturating_sub(frame.held()));
    }
}
