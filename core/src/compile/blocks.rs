//! Quotations, and the control operators whose literal quotations become jumps.
//!
//! This recurses over nested quotations, but only to a small fixed depth. Deeper ones are called.

use alloc::vec::Vec;

use super::segment::{Item, WIDEST, is_computed};
use super::words::Word;
use super::{Block, Compiler, Instruction, Intrinsic, LONGEST, Operand, Sink, Use};
use crate::op::Body;
use crate::vm::control::{Control, case_parts};
use crate::vm::words::bound_name;
use crate::{Op, Quot, Result, Value};

const DEEPEST: u8 = 12;
const MOST_BLOCKS: usize = 4000;

/// What to go back to at the end of a block.
struct Outer {
    block: u16,
    word: u16,
    locals: usize,
    scope: Use,
}

impl Compiler<'_> {
    pub(super) fn whole(&mut self, quot: &Quot, running: Option<&Control>) -> Result<()> {
        let block = Block { quot: quot.clone(), parent: 0, word: 0, level: 0, control: None };
        self.budget.push(&mut self.code.blocks, block)?;
        match running {
            Some(Control::While { test, body, .. }) => self.while_loop(test, body)?,
            Some(Control::Times { body, .. }) => self.times_loop(body)?,
            _ => {
                self.elements(quot)?;
                self.flush()?;
            }
        }
        self.emit(Instruction::Return)?;
        self.shorten_exits();
        Ok(())
    }

    /// Returning closes every scope, so what only leads to a return can be one.
    fn shorten_exits(&mut self) {
        let instructions = &mut self.code.instructions;
        for index in (0..instructions.len()).rev() {
            let next = match instructions[index] {
                Instruction::Jump(target) => target as usize,
                Instruction::Leave(_) => index + 1,
                _ => continue,
            };
            if matches!(instructions[next], Instruction::Return) {
                instructions[index] = Instruction::Return;
            }
        }
    }

    fn elements(&mut self, quot: &Quot) -> Result<()> {
        let mut index = 0;
        while index < quot.len() {
            self.word = index as u16;
            if self.pending.items.len().max(self.pending.consumed.into()) > 4 * WIDEST
                && !self.is_in_pure
            {
                self.flush()?;
                self.begin(index);
            }
            index += self.element(&quot[index], quot.get(index + 1))?;
        }
        self.word = quot.len().saturating_sub(1) as u16;
        Ok(())
    }

    /// Compiles an element, and perhaps the next one with it. Gives how many it took.
    pub(super) fn element(&mut self, element: &Value, next: Option<&Value>) -> Result<usize> {
        let (word, level) = (usize::from(self.word), self.level());
        let instruction = match self.decode(element)? {
            Word::Literal(value) => return self.push(Item::Literal(value)).map(|()| 1),
            Word::Variable(slot) => return self.push(Item::Variable(slot)).map(|()| 1),
            Word::Linked(slot) => {
                return self.produce(Instruction::Load { level, slot, to: Sink::PUSH }).map(|()| 1);
            }
            Word::Member { variable, slot } if self.inline_member(variable, slot)? => return Ok(1),
            Word::Member { variable, slot } => Instruction::Member {
                level,
                slot,
                from: Operand(variable.map_or(-1, |slot| slot as i32)),
            },
            Word::Store { slot, defines, quoted } => {
                self.store(slot, defines, quoted)?;
                self.begin(word + 1);
                return Ok(1);
            }
            Word::Builtin { mut op, text, guard } => {
                if let Some(slot) = guard {
                    self.guard(slot, op)?;
                }
                if let Some(text) = text {
                    self.push(Item::Literal(text.into()))?;
                }
                if op.role() == Intrinsic::Swons {
                    let lower = self.pending.reach(2);
                    self.pending.items.swap(lower, lower + 1);
                    op = crate::library::stack::cons();
                }
                if self.compute(op)? || self.control(op)? {
                    return Ok(1);
                }
                if op.role() == Intrinsic::Dequote {
                    if !self.inline_argument()? {
                        self.dequote(word)?;
                    }
                    return Ok(1);
                }
                if let Body::Update(target, _) = op.body() {
                    let store = match next.map(|next| self.decode(next)).transpose()? {
                        Some(Word::Store { slot, defines: false, quoted }) => Some((slot, quoted)),
                        _ => None,
                    };
                    match self.update(op, target, store)? {
                        0 => {}
                        1 => return Ok(1),
                        taken => {
                            self.begin(word + taken);
                            return Ok(taken);
                        }
                    }
                }
                let is_update = matches!(op.body(), Body::Update(..));
                let rebinds =
                    is_update && next.is_some_and(|next| bound_name(self.scopes, next).is_some());
                Instruction::Builtin { rebinds, level, op }
            }
            Word::Call(slot) if self.inline(slot)? => return Ok(1),
            Word::Call(slot) => Instruction::Call { level, slot },
            Word::Return => {
                let is_free = |block: &Block| {
                    matches!(
                        block.control,
                        None | Some(Control::While { .. } | Control::Tests { .. })
                    )
                };
                Instruction::Escape { is_direct: self.code.nesting(self.block).all(is_free), level }
            }
            Word::Opaque => Instruction::Evaluate(level),
        };
        self.flush()?;
        self.begin(word);
        self.emit(instruction)?;
        self.scope = Use::Exposed;
        self.begin(word + 1);
        Ok(1)
    }

    /// Compiles the `dequote` at `word` of something that is no literal.
    fn dequote(&mut self, word: usize) -> Result<()> {
        let quot = &self.code.blocks[usize::from(self.block)].quot;
        let before = word.checked_sub(1).and_then(|index| quot[index].as_symbol());
        let named = before.and_then(|name| self.scopes.slot(crate::vm::Space::Symbol, name.name()));
        // A variable right before it need not go through the stack.
        let is_named =
            |item: &mut Item| matches!(item, Item::Variable(slot) if Some(*slot) == named);
        let variable = self.pending.items.pop_if(is_named).and(named);
        self.flush()?;
        self.begin(word - usize::from(variable.is_some()));
        let from = Operand(variable.map_or(-1, |slot| slot as i32));
        self.emit(Instruction::Dequote { level: self.level(), from })?;
        self.scope = Use::Exposed;
        self.begin(word + 1);
        Ok(())
    }

    /// Whether all of a quotation fits in one segment.
    fn is_pure(&mut self, quot: &Quot) -> Result<bool> {
        self.is_pure_within(quot, &mut { WIDEST })
    }

    fn is_pure_within(&mut self, quot: &Quot, room: &mut usize) -> Result<bool> {
        let Some(left) = room.checked_sub(quot.len()) else { return Ok(false) };
        *room = left;
        for element in quot.iter() {
            match self.decode(element)? {
                Word::Literal(_) | Word::Variable(_) | Word::Linked(_) => {}
                Word::Builtin { op, .. } if is_computed(op) => {}
                Word::Call(slot)
                    if let Some(word) = self.small_word(slot)
                        && self.is_pure_within(&word.body, room)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// The literal quotation `below` items under the top of the pending stack.
    fn literal(&self, below: usize) -> Option<Quot> {
        match self.pending.items.iter().nth_back(below)? {
            Item::Literal(value) => value.as_quot().filter(|quot| quot.len() <= LONGEST).cloned(),
            _ => None,
        }
    }

    pub(super) fn has_room_for_blocks(&self) -> bool {
        self.level() < DEEPEST && self.code.blocks.len() < MOST_BLOCKS
    }

    /// Compiles a control operator in line. Gives `false` if it must be called.
    fn control(&mut self, op: &'static Op) -> Result<bool> {
        use Intrinsic::{
            All, Any, Case, Dequote, Dip, If, Keep, Linrec, Times, Unless, When, While,
        };
        if !self.has_room_for_blocks() {
            return Ok(false);
        }
        let is_short = |quot: &Quot| quot.len() <= LONGEST;
        let is_case =
            |case| case_parts(case).is_some_and(|parts| is_short(parts.0) && is_short(parts.1));
        let is_test = |test: &Value| test.as_quot().is_some_and(is_short);
        match (op.role(), &self.literal(2), &self.literal(1), &self.literal(0)) {
            (Dequote, _, _, Some(body)) => {
                self.pending.pop();
                return self.merged_block(body, 1).map(|()| true);
            }
            (If, Some(test), Some(yes), Some(no)) => self.branch(test, [Some(no), Some(yes)])?,
            (When, _, Some(test), Some(body)) => self.branch(test, [None, Some(body)])?,
            (Unless, _, Some(test), Some(body)) => self.branch(test, [Some(body), None])?,
            (While, _, Some(test), Some(body)) => {
                self.consume(2)?;
                self.while_loop(test, body)?;
            }
            (Times, _, Some(body), _) => {
                self.pending.items.remove(self.pending.items.len() - 2);
                self.hold(true)?;
                self.times_loop(body)?;
            }
            (Linrec, Some(base), Some(before), Some(after)) if let Some(test) = self.literal(3) => {
                self.pending.items.truncate(self.pending.items.len() - 4);
                self.push(Item::Literal(0.into()))?;
                self.hold(true)?;
                self.linrec([test, base.clone(), before.clone(), after.clone()])?;
            }
            (Case, _, _, Some(cases)) if !cases.is_empty() && cases.iter().all(is_case) => {
                self.consume(1)?;
                self.cases(cases)?;
            }
            (All | Any, _, _, Some(tests)) if tests.iter().all(is_test) => {
                self.consume(1)?;
                self.tests(tests, op.role() == Any)?;
            }
            (Dip | Keep, _, _, Some(body)) => {
                return self.dip(body, op.role() == Keep).map(|()| true);
            }
            (Intrinsic::Apply | Intrinsic::ApplyInterpolate, _, _, Some(body)) => {
                return self.gather(body, op);
            }
            _ => return Ok(false),
        }
        self.begin(usize::from(self.word) + 1);
        Ok(true)
    }

    /// Drops the literals that a control operator takes, and ends the segment.
    fn consume(&mut self, count: usize) -> Result<()> {
        self.pending.items.truncate(self.pending.items.len() - count);
        self.flush()
    }

    /// Compiles a quotation that simply runs, in a scope `levels` deeper. Segments may reach across
    /// both its ends, unless a module has been linked for it in between.
    pub(super) fn merged_block(&mut self, quot: &Quot, levels: u8) -> Result<()> {
        let (level, outer) = (self.level(), self.enter(quot, None)?);
        if levels > 1 {
            self.code.blocks[usize::from(self.block)].level = level + levels;
            self.begin(0);
        }
        self.elements(quot)?;
        let needs_leave = self.scope != Use::None || levels > 1;
        if needs_leave {
            self.flush()?;
            self.emit(Instruction::Leave(level))?;
        }
        self.close(outer);
        if needs_leave {
            self.begin(usize::from(self.word) + 1);
        }
        Ok(())
    }

    /// Starts a block with a segment of its own.
    fn open(&mut self, quot: &Quot, control: Option<Control>) -> Result<Outer> {
        self.enter(quot, control).inspect(|_| self.begin(0))
    }

    fn enter(&mut self, quot: &Quot, control: Option<Control>) -> Result<Outer> {
        let Compiler { block, word, scope, .. } = *self;
        let new =
            Block { quot: quot.clone(), parent: block, word, level: self.level() + 1, control };
        self.block = u16::try_from(self.code.blocks.len()).map_err(|_| self.budget.exhausted())?;
        self.budget.push(&mut self.code.blocks, new)?;
        self.scope = Use::None;
        Ok(Outer { block, word, locals: self.locals.len(), scope })
    }

    fn close(&mut self, outer: Outer) {
        self.locals.truncate(outer.locals);
        (self.block, self.word) = (outer.block, outer.word);
        if self.scope != Use::Exposed {
            self.scope = outer.scope;
        }
    }

    /// Ends the segment and the scope of the current block, whose elements are all compiled.
    fn finish(&mut self, quot: &Quot) -> Result<()> {
        self.flush()?;
        self.begin(quot.len());
        if self.scope != Use::None {
            self.emit(Instruction::Leave(self.level() - 1))?;
        }
        Ok(())
    }

    /// Compiles a whole block, and then `last` while still inside it.
    fn block_with(
        &mut self,
        quot: &Quot,
        control: Option<Control>,
        last: Option<Instruction>,
    ) -> Result<usize> {
        let outer = self.open(quot, control)?;
        self.elements(quot)?;
        self.finish(quot)?;
        let end = self.code.instructions.len();
        last.map(|last| self.emit(last)).transpose()?;
        self.close(outer);
        Ok(end)
    }

    fn block(&mut self, quot: &Quot, control: Option<Control>) -> Result<()> {
        self.block_with(quot, control, None).map(drop)
    }

    /// Makes a jump lead to the next instruction.
    fn land(&mut self, jump: usize) {
        let here = self.code.instructions.len() as u32;
        self.code.instructions[jump].target_mut().into_iter().for_each(|target| *target = here);
    }

    /// Compiles a test, and gives the jump that is taken on `answer`. `keeps` says for each
    /// answer whether the stack stays as the test left it.
    fn test(
        &mut self,
        test: &Quot,
        control: Control,
        answer: bool,
        keeps: [bool; 2],
    ) -> Result<usize> {
        let remembers = matches!(control, Control::Choose(_) | Control::Case { .. });
        let is_pure = self.is_pure(test)?;
        let outer = self.open(test, Some(control))?;
        if remembers && !is_pure {
            self.emit(Instruction::Remember)?;
            self.elements(test)?;
            self.finish(test)?;
            let jump = self.emit(Instruction::Choose { answer, keeps, target: 0 })?;
            self.close(outer);
            return Ok(jump);
        }
        (self.pending.site.needs_snapshot, self.is_in_pure) = (remembers, is_pure);
        self.elements(test)?;
        self.is_in_pure = false;
        if self.scope != Use::None {
            self.finish(test)?;
        }
        let mut jump = self.jump_if(answer)?;
        if !self.is_flushed() {
            let pending = self.pending.clone();
            if keeps[usize::from(!answer)] {
                self.flush()?;
            }
            if keeps[usize::from(answer)] {
                let onwards = self.emit(Instruction::Jump(0))?;
                self.land(jump);
                self.pending = pending;
                self.flush()?;
                jump = self.emit(Instruction::Jump(0))?;
                self.land(onwards);
            }
        }
        self.close(outer);
        Ok(jump)
    }

    fn branch(&mut self, test: &Quot, branches: [Option<&Quot>; 2]) -> Result<()> {
        self.consume(if let [Some(_), Some(_)] = branches { 3 } else { 2 })?;
        let control = Control::Choose(branches.map(Option::<&Quot>::cloned));
        let mut jump = self.test(test, control, branches[1].is_none(), [false; 2])?;
        if let [Some(_), Some(yes)] = branches {
            self.block(yes, None)?;
            let past = self.emit(Instruction::Jump(0))?;
            self.land(core::mem::replace(&mut jump, past));
        }
        if let Some(body) = branches[0].or(branches[1]) {
            self.block(body, None)?;
        }
        self.land(jump);
        Ok(())
    }

    fn while_loop(&mut self, test: &Quot, body: &Quot) -> Result<()> {
        let top = self.code.instructions.len() as u32;
        let state = |is_testing| Control::While {
            test: test.clone(),
            body: body.clone(),
            is_testing,
            rounds: 0,
        };
        let exit = self.test(test, state(true), false, [true; 2])?;
        self.block_with(body, Some(state(false)), Some(Instruction::Loop(top)))?;
        self.land(exit);
        Ok(())
    }

    fn times_loop(&mut self, body: &Quot) -> Result<()> {
        let entry = self.emit(Instruction::Jump(0))?;
        let control = Control::Times { body: body.clone(), left: 0, rounds: 0 };
        let end =
            self.block_with(body, Some(control), Some(Instruction::CountDown(entry as u32 + 1)))?;
        self.code.instructions[entry] = Instruction::Jump(end as u32);
        Ok(())
    }

    fn linrec(&mut self, parts: [Quot; 4]) -> Result<()> {
        let (top, parts) = (self.code.instructions.len() as u32, alloc::rc::Rc::new(parts));
        let [test, base, before, after] = &*parts;
        let state = |is_testing| Control::Linrec { parts: parts.clone(), is_testing, levels: 0 };
        let exit = self.test(test, state(true), true, [true; 2])?;
        self.emit(Instruction::CountUp)?;
        self.block_with(before, Some(state(false)), Some(Instruction::Loop(top)))?;
        self.land(exit);
        self.block(base, Some(Control::Times { body: after.clone(), left: 0, rounds: 0 }))?;
        self.times_loop(after)
    }

    fn cases(&mut self, cases: &Quot) -> Result<()> {
        let mut exits = Vec::new();
        for (index, (test, body)) in cases.iter().filter_map(case_parts).enumerate() {
            let control = Control::Case { cases: cases.clone(), next: index + 1 };
            let next = self.test(test, control, false, [index + 1 == cases.len(), true])?;
            self.block(body, None)?;
            let exit = self.emit(Instruction::Jump(0))?;
            self.budget.push(&mut exits, exit)?;
            self.land(next);
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        Ok(())
    }

    fn tests(&mut self, tests: &Quot, decisive: bool) -> Result<()> {
        let mut exits = Vec::new();
        for (index, test) in tests.iter().filter_map(Value::as_quot).enumerate() {
            let control = Control::Tests { tests: tests.clone(), next: index + 1, decisive };
            let exit = self.test(test, control, decisive, [true; 2])?;
            self.budget.push(&mut exits, exit)?;
        }
        self.answer(!decisive)?;
        let past = self.emit(Instruction::Jump(0))?;
        exits.into_iter().for_each(|exit| self.land(exit));
        self.answer(decisive)?;
        self.land(past);
        Ok(())
    }

    fn answer(&mut self, answer: bool) -> Result<()> {
        self.begin(0);
        self.pending.site.pushed = super::Site::COMMITTED;
        self.push(Item::Literal(answer.into()))?;
        self.flush()
    }

    fn dip(&mut self, body: &Quot, keeps: bool) -> Result<()> {
        self.pending.pop();
        let held = self.pending.pop();
        if keeps {
            self.push(held.clone())?;
        }
        if self.is_pure(body)? {
            self.budget.push(&mut self.pending.hidden, held)?;
            self.is_in_pure = true;
            body.iter().try_for_each(|element| self.element(element, None).map(drop))?;
            self.is_in_pure = false;
            let held = self.pending.hidden.pop();
            return held.into_iter().try_for_each(|held| self.push(held));
        }
        self.push(held)?;
        self.hold(false)?;
        self.block_with(body, Some(Control::PutBack(Value::NULL)), Some(Instruction::PutBack))?;
        self.begin(usize::from(self.word) + 1);
        Ok(())
    }
}
