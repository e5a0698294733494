//! Straight code on the pending stack.
//!
//! A *segment* is a run of words without effects, ended by one that has: a store, a jump, a call.
//! Until then the real stack is only read. `flush` makes it what the pending stack says.

use alloc::vec::Vec;

use super::{
    Access, Binary, Comparison, Compiler, Instruction, Intrinsic, Local, Native, Operand, Sink,
    Site, Store, truth,
};
use crate::op::Body;
use crate::value::Flags;
use crate::vm::Doubt;
use crate::{Op, Result, Value};

/// The most elements of a quotation that must fit in one segment. Any other segment is cut at four
/// times as many items, pending or consumed.
pub(super) const WIDEST: usize = 24;

#[derive(Clone)]
pub(super) enum Item {
    Literal(Value),
    /// It has yet to be seen to hold data.
    Variable(u32),
    Temporary(u32),
    /// What was at this depth of the real stack when the segment began. The top is at 1.
    Stack(u8),
}

#[derive(Clone, Default)]
pub(super) struct Pending {
    pub items: Vec<Item>,
    /// What `dip` has set aside.
    pub hidden: Vec<Item>,
    /// How many items of the real stack these replace.
    pub consumed: u8,
    /// How deep the real stack is known to be.
    verified: u8,
    /// The temporary with the result of the last update, which no variable holds.
    updated: Option<u32>,
    /// The first instruction of the segment.
    first: usize,
    pub site: Site,
}

/// How many items a shuffle takes, and which of them it gives back.
pub(super) fn shuffle(intrinsic: Intrinsic) -> Option<(usize, &'static [u8])> {
    Some(match intrinsic {
        Intrinsic::Id => (0, &[]),
        Intrinsic::Pop => (1, &[]),
        Intrinsic::Dup => (1, &[0, 0]),
        Intrinsic::Swap => (2, &[1, 0]),
        Intrinsic::Nip => (2, &[1]),
        Intrinsic::Over => (2, &[0, 1, 0]),
        Intrinsic::Pick => (3, &[0, 1, 2, 0]),
        Intrinsic::Rollup => (3, &[2, 1, 0]),
        Intrinsic::Rolldown => (3, &[1, 2, 0]),
        _ => return None,
    })
}

/// Whether [`Compiler::compute`] takes this operator.
pub(super) fn is_computed(op: &Op) -> bool {
    (Intrinsic::Id..=Intrinsic::Or).contains(&op.role()) || matches!(op.body(), Body::Pure(_))
}

impl Pending {
    /// Makes sure that `count` items are pending, and gives the index of the lowest of them.
    pub fn reach(&mut self, count: usize) -> usize {
        while self.items.len() < count {
            self.consumed += 1;
            self.items.insert(0, Item::Stack(self.consumed));
        }
        self.items.len() - count
    }

    pub fn pop(&mut self) -> Item {
        let top = self.reach(1);
        self.items.remove(top)
    }

    fn holds(&self, slot: u32) -> bool {
        let mut all = self.items.iter().chain(&self.hidden);
        all.any(|item| matches!(item, Item::Temporary(held) if *held == slot))
    }

    /// How many of the lowest items are where they were.
    fn unmoved(&self) -> usize {
        let depths = (1..=self.consumed).rev();
        let is_unmoved = |(item, depth): &(&Item, u8)| matches!(item, Item::Stack(d) if d == depth);
        self.items.iter().zip(depths).take_while(is_unmoved).count()
    }

    /// Whether a flush would at most pop.
    fn only_pops(&self) -> bool {
        self.unmoved() == self.items.len()
    }
}

impl Compiler<'_> {
    /// Begins a segment at an element of the current block.
    pub(super) fn begin(&mut self, start: usize) {
        let site = Site { block: self.block, start: start as u16, ..Site::default() };
        self.pending = Pending { site, first: self.code.instructions.len(), ..Pending::default() };
    }

    pub(super) fn push(&mut self, item: Item) -> Result<()> {
        self.budget.push(&mut self.pending.items, item)
    }

    pub(super) fn operand(&mut self, item: &Item) -> Result<Operand> {
        let slot = match item {
            Item::Variable(slot) | Item::Temporary(slot) => *slot,
            Item::Stack(depth) => {
                self.pending.verified = self.pending.verified.max(*depth);
                return Ok(Operand(-i32::from(*depth)));
            }
            Item::Literal(value) => {
                match self.constants.iter().find(|constant| constant.0.is_identical(value)) {
                    Some(constant) => constant.1,
                    None => {
                        let slot = self.scopes.constant(value, &self.code.lease, self.budget)?;
                        self.budget.push(&mut self.constants, (value.clone(), slot))?;
                        slot
                    }
                }
            }
        };
        Ok(Operand(slot as i32))
    }

    /// How to get an item that is no longer pending.
    pub(super) fn access(&self, item: &Item) -> Access {
        match item {
            Item::Variable(_) => Access::Variable,
            Item::Temporary(slot) if !self.pending.holds(*slot) => Access::Take,
            _ => Access::Clone,
        }
    }

    fn pop_operand(&mut self) -> Result<Operand> {
        let item = self.pending.pop();
        self.operand(&item)
    }

    fn free_temporary(&mut self) -> Result<u32> {
        let mut number = 0;
        loop {
            let slot = self.scopes.temporary(number, self.budget)?;
            if !self.pending.holds(slot) {
                return Ok(slot);
            }
            number += 1;
        }
    }

    /// Emits an instruction whose result becomes the top pending item.
    pub(super) fn produce(&mut self, mut instruction: Instruction) -> Result<()> {
        let slot = self.free_temporary()?;
        self.pending.updated.take_if(|updated| *updated == slot);
        instruction.sink_mut().into_iter().for_each(|sink| *sink = Sink(slot as i32));
        self.emit(instruction)?;
        self.push(Item::Temporary(slot))
    }

    /// The last instruction, if all it does is to compute `item`, which is no longer pending.
    fn producer(&mut self, item: &Item) -> Option<&mut Instruction> {
        let Item::Temporary(slot) = *item else { return None };
        let last = self.code.instructions.get_mut(self.pending.first..)?.last_mut()?;
        (*last.sink_mut()? == Sink(slot as i32) && !self.pending.holds(slot)).then_some(last)
    }

    fn check(&mut self, item: &Item) -> Result<()> {
        let operand = self.operand(item)?;
        self.emit(Instruction::Check(operand)).map(drop)
    }

    fn verify_depth(&mut self) -> Result<()> {
        if self.pending.consumed > self.pending.verified {
            self.check(&Item::Stack(self.pending.consumed))?;
        }
        Ok(())
    }

    /// Loads a pending item into a temporary.
    fn load(&mut self, index: usize) -> Result<()> {
        let item = self.pending.items[index].clone();
        let (access, from, slot) =
            (self.access(&item), self.operand(&item)?, self.free_temporary()?);
        self.pending.items[index] = Item::Temporary(slot);
        self.emit(Instruction::Move { access, from, to: Sink(slot as i32) }).map(drop)
    }

    /// Emits all the checks that the pending items still need.
    pub(super) fn verify(&mut self) -> Result<()> {
        for index in 0..self.pending.items.len() {
            if let item @ Item::Variable(_) = self.pending.items[index].clone() {
                self.check(&item)?;
            }
        }
        self.verify_depth()
    }

    pub(super) fn guard(&mut self, slot: u32, op: &'static Op) -> Result<()> {
        let native = self.native(Native::new(op))?;
        self.emit(Instruction::Expect { slot, native }).map(drop)
    }

    fn native(&mut self, native: Native) -> Result<u32> {
        self.budget.push(&mut self.code.natives, native)?;
        Ok(self.code.natives.len() as u32 - 1)
    }

    /// Takes a built-in's inputs off the pending stack.
    fn native_call(&mut self, op: &'static Op) -> Result<u32> {
        let mut native = Native::new(op);
        let mut seen = [None; crate::op::MOST_INPUTS];
        for index in (0..op.input_count()).rev() {
            let item = self.pending.pop();
            let operand = self.operand(&item)?;
            let is_spent = self.access(&item) == Access::Take && !seen.contains(&Some(operand));
            native.spent |= u8::from(is_spent) << index;
            (native.inputs[index], seen[index]) = (operand, Some(operand));
        }
        self.native(native)
    }

    /// Compiles a shuffle or a pure operator. Gives `false` for any other.
    pub(super) fn compute(&mut self, op: &'static Op) -> Result<bool> {
        use Intrinsic::*;
        if let Some((takes, gives)) = shuffle(op.role()) {
            let lowest = self.pending.reach(takes);
            let taken = self.pending.items.split_off(lowest);
            for (index, item) in taken.iter().enumerate() {
                if matches!(item, Item::Variable(_)) && !gives.contains(&(index as u8)) {
                    self.check(item)?;
                }
            }
            gives.iter().try_for_each(|&index| self.push(taken[usize::from(index)].clone()))?;
            return Ok(true);
        }
        let to = Sink::PUSH;
        let instruction = match op.role() {
            Succ => Instruction::Offset { by: 1, from: self.pop_operand()?, to },
            Pred => Instruction::Offset { by: -1, from: self.pop_operand()?, to },
            Even | Odd => {
                Instruction::Parity { odd: op.role() == Odd, from: self.pop_operand()?, to }
            }
            Not => {
                let item = self.pending.pop();
                if let Some(
                    Instruction::Less(answer, _)
                    | Instruction::AtMost(answer, _)
                    | Instruction::Equal(answer, _)
                    | Instruction::Parity { odd: answer, .. },
                ) = self.producer(&item)
                {
                    *answer = !*answer;
                    return self.push(item).map(|()| true);
                }
                let a = self.operand(&item)?;
                Instruction::Logic(truth::NOT, Binary { a, b: a, to })
            }
            Add | Subtract | Multiply | Divide | Quotient | Remainder | Less | Greater | AtMost
            | AtLeast | Equal | Unequal | And | Or => {
                let (b, a) = (self.pop_operand()?, self.pop_operand()?);
                binary(op.role(), Binary { a, b, to })
            }
            _ if is_computed(op) => Instruction::Compute { native: self.native_call(op)?, to },
            _ => return Ok(false),
        };
        self.produce(instruction).map(|()| true)
    }

    /// Compiles an update without the real stack, if that makes no more copies. `store` is the
    /// variable that the next word binds. Gives how many words it has compiled.
    pub(super) fn update(
        &mut self,
        op: &'static Op,
        target: u8,
        store: Option<(u32, bool)>,
    ) -> Result<usize> {
        let lowest = self.pending.reach(op.input_count());
        let item = &self.pending.items[lowest + usize::from(target)];
        let is_fresh = matches!(item, Item::Temporary(slot) if self.pending.updated == Some(*slot));
        match (item, store) {
            (Item::Variable(read), Some((slot, quoted)))
                if *read == slot && self.scopes.doubt_about(slot) == Doubt::None =>
            {
                if self.pending.unmoved().min(lowest) < lowest {
                    return Ok(0);
                }
                let native = self.native_call(op)?;
                self.verify_depth()?;
                self.emit(Instruction::Update { quoted, native })?;
                self.commit().map(|()| 2)
            }
            // On the real stack, the variable is let go of if it is the only other holder.
            (Item::Stack(_), _) | (Item::Variable(_) | Item::Temporary(_), Some(_))
                if !is_fresh =>
            {
                Ok(0)
            }
            _ if self.scopes.updates_modules => Ok(0),
            _ => {
                let native = self.native_call(op)?;
                self.produce(Instruction::Compute { native, to: Sink::PUSH })?;
                if let Some(Item::Temporary(slot)) = self.pending.items.last() {
                    self.pending.updated = Some(*slot);
                }
                Ok(1)
            }
        }
    }

    /// Ends a segment whose effect has been emitted, after all its checks.
    fn commit(&mut self) -> Result<()> {
        self.pending.site.pushed = Site::COMMITTED;
        self.pending.first = self.code.instructions.len();
        self.flush()
    }

    /// Takes the top item for an instruction that is about to end the segment.
    fn take_last(&mut self) -> Result<(Access, Operand)> {
        let item = self.pending.pop();
        let (mut access, from) = (self.access(&item), self.operand(&item)?);
        self.verify_depth()?;
        let is_only_pop = usize::from(self.pending.consumed) == self.pending.items.len() + 1;
        if matches!(item, Item::Stack(1)) && is_only_pop && self.pending.only_pops() {
            access = Access::Pop;
            (self.pending.consumed, self.pending.items) = (0, Vec::new());
        }
        Ok((access, from))
    }

    /// Compiles `:x`, `=x`, `@x` or `#x`.
    pub(super) fn store(&mut self, slot: u32, defines: bool, quoted: bool) -> Result<()> {
        let top = self.pending.reach(1);
        let is_local = self.local(slot).is_some();
        if defines {
            let literal = match &self.pending.items[top] {
                Item::Literal(value) => value.as_quot().cloned(),
                _ => None,
            };
            let runs = !quoted && literal.is_some();
            self.budget.push(&mut self.locals, Local { slot, runs, literal })?;
            self.scope = self.scope.max(super::Use::Defines);
        }
        if self.pending.unmoved().min(top) < top {
            self.flush()?;
            self.begin(self.word.into());
        }
        let is_plain = !defines
            && self.scopes.doubt_about(slot) == Doubt::None
            && (is_local || self.scopes.cells[slot as usize].flags == Flags::WRAPPED);
        let item = self.pending.pop();
        let is_verified = self.pending.consumed <= self.pending.verified;
        match self.producer(&item) {
            Some(last) if last.gives_scalar() && is_plain && is_verified => {
                last.sink_mut().into_iter().for_each(|sink| *sink = Sink(slot as i32));
            }
            _ => {
                self.push(item)?;
                let (access, from) = self.take_last()?;
                let store = Store { slot, from, access, quoted, level: self.level() };
                self.emit(if defines {
                    Instruction::Define(store)
                } else {
                    Instruction::Bind(store)
                })?;
            }
        }
        self.commit()
    }

    /// Sets the top item aside at run time, and ends the segment.
    pub(super) fn hold(&mut self, is_count: bool) -> Result<()> {
        let top = self.pending.reach(1);
        for index in 0..top {
            if matches!(self.pending.items[index], Item::Variable(_)) {
                self.load(index)?;
            }
        }
        let (access, from) = self.take_last()?;
        self.emit(Instruction::Hold { is_count, access, from })?;
        self.commit()
    }

    /// Pops an answer, and emits a jump that is taken if it is `answer`. The segment goes on, on
    /// both paths.
    pub(super) fn jump_if(&mut self, answer: bool) -> Result<usize> {
        let item = self.pending.pop();
        let from = self.operand(&item)?;
        self.verify()?;
        let compared = |x: &Binary| Comparison { a: x.a, b: x.b, target: 0 };
        let fused = match self.producer(&item) {
            Some(Instruction::Less(on, x)) => {
                Some(Instruction::JumpIfLess(*on == answer, compared(x)))
            }
            Some(Instruction::AtMost(on, x)) => {
                Some(Instruction::JumpIfAtMost(*on == answer, compared(x)))
            }
            Some(Instruction::Equal(on, x)) => {
                Some(Instruction::JumpIfEqual(*on == answer, compared(x)))
            }
            Some(Instruction::Parity { odd, from, .. }) => {
                Some(Instruction::JumpIfOdd { answer: *odd == answer, from: *from, target: 0 })
            }
            Some(Instruction::Logic(table, x)) => {
                Some(Instruction::JumpIfLogic(if answer { *table } else { !*table }, compared(x)))
            }
            _ => None,
        };
        if fused.is_some() {
            self.code.instructions.pop();
            self.code.sites.pop();
        }
        let jump = self.emit(fused.unwrap_or(Instruction::JumpIf { answer, from, target: 0 }))?;
        self.pending.first = jump + 1;
        Ok(jump)
    }

    /// Whether a flush would emit nothing.
    pub(super) fn is_flushed(&self) -> bool {
        let Pending { items, consumed, verified, .. } = &self.pending;
        self.pending.only_pops() && items.len() == usize::from(*consumed) && consumed <= verified
    }

    /// Makes the real stack what the pending stack says. A new segment must follow.
    pub(super) fn flush(&mut self) -> Result<()> {
        let (consumed, length) = (usize::from(self.pending.consumed), self.pending.items.len());
        let depth_of = |index: usize| (consumed - index) as u8;
        let is_moved = |pending: &Pending, index: usize| {
            let item = &pending.items[index];
            !matches!(*item, Item::Stack(depth) if depth == depth_of(index))
        };
        let moved = (0..consumed.min(length)).filter(|&index| is_moved(&self.pending, index));
        let moved: Vec<usize> = moved.collect();
        let mut pops = consumed.saturating_sub(length) as u8;

        // Each instruction up to the first that destroys an item can miss, and so checks its depth.
        let sources = self.pending.items.iter().skip(consumed).map(|item| match item {
            Item::Stack(depth) => *depth,
            _ => 0,
        });
        let first_destroyed = moved.first().map_or(pops, |&index| depth_of(index));
        self.pending.verified = sources.fold(first_destroyed.max(self.pending.verified), u8::max);
        self.verify_depth()?;
        if moved.len() == 2
            && length == consumed
            && matches!(self.pending.items[..], [.., Item::Stack(1), Item::Stack(2)])
        {
            return self.emit(Instruction::Swap).map(drop);
        }
        for (order, &index) in moved.iter().enumerate().skip(1) {
            let is_lost = |depth| moved[..order].iter().any(|&earlier| depth_of(earlier) == depth);
            match self.pending.items[index] {
                Item::Variable(_) => self.load(index)?,
                Item::Stack(depth) if is_lost(depth) => self.load(index)?,
                _ => {}
            }
        }

        let pushes = length.saturating_sub(consumed) as u8;
        for pushed in 0..pushes {
            self.write(consumed + usize::from(pushed), pushed, Sink::PUSH)?;
            self.pending.site.pushed = self.pending.site.pushed.saturating_add(1);
        }
        for (order, &index) in moved.iter().enumerate() {
            let own_pops = if order + 1 == moved.len() { core::mem::take(&mut pops) } else { 0 };
            self.write(index, pushes, Sink::replacing(depth_of(index) + pushes, own_pops))?;
            self.pending.site.pushed = Site::COMMITTED;
        }
        if pops > 0 {
            self.emit(Instruction::Drop(pops))?;
        }
        Ok(())
    }

    /// Sends a pending item to `to`, when the real stack has grown by `pushed` items.
    fn write(&mut self, index: usize, pushed: u8, to: Sink) -> Result<()> {
        let item = core::mem::replace(&mut self.pending.items[index], Item::Stack(0));
        if let Some(sink) = self.producer(&item).and_then(Instruction::sink_mut) {
            *sink = to;
            return Ok(());
        }
        let mut from = self.operand(&item)?;
        if from.0 < 0 {
            from.0 -= i32::from(pushed);
        }
        self.emit(Instruction::Move { access: self.access(&item), from, to }).map(drop)
    }
}

fn binary(intrinsic: Intrinsic, inputs: Binary) -> Instruction {
    let swapped = Binary { a: inputs.b, b: inputs.a, ..inputs };
    match intrinsic {
        Intrinsic::Add => Instruction::Add(inputs),
        Intrinsic::Subtract => Instruction::Subtract(inputs),
        Intrinsic::Multiply => Instruction::Multiply(inputs),
        Intrinsic::Divide => Instruction::Divide(inputs),
        Intrinsic::Quotient => Instruction::Quotient(inputs),
        Intrinsic::Remainder => Instruction::Remainder(inputs),
        Intrinsic::Less => Instruction::Less(true, inputs),
        Intrinsic::Greater => Instruction::Less(true, swapped),
        Intrinsic::AtMost => Instruction::AtMost(true, inputs),
        Intrinsic::AtLeast => Instruction::AtMost(true, swapped),
        Intrinsic::And => Instruction::Logic(truth::AND, inputs),
        Intrinsic::Or => Instruction::Logic(truth::OR, inputs),
        _ => Instruction::Equal(intrinsic == Intrinsic::Equal, inputs),
    }
}
