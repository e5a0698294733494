//! Calls from compiled code to what `operator` defines.
//!
//! While the values are plain and the body leaves the stack alone, such a call is only a frame.
//! Otherwise it is left to, or becomes, the task that does it in full.

use alloc::rc::Rc;

use super::{Activation, Point};
use crate::compile::Code;
use crate::library::lang::operator;
use crate::value::Repr;
use crate::vm::run::Frame;
use crate::{Value, Vm};

impl Vm {
    /// Starts a call of the operator in a cell, and gives the code of its body, to be run two
    /// scopes deeper than the caller's block.
    #[inline(never)]
    pub(super) fn enter_operator(
        &mut self,
        slot: u32,
        code: &Rc<Code>,
        next: u32,
        base: u32,
        level: u8,
    ) -> Option<Rc<Code>> {
        let Repr::Operator(operator) = &self.scopes.cells.get(slot as usize)?.value.0 else {
            return None;
        };
        let (inputs, outputs, trail) = (operator.inputs(), operator.outputs(), &self.scopes.trail);
        let has_room = self.fuel > 0
            && self.stack.free() >= inputs.len()
            && self.frames.capacity() - self.frames.len() >= 2
            && trail.capacity() - trail.len() >= inputs.len() + outputs.len()
            && self.stack.has_room_for_a_mark();
        let items = has_room.then(|| &self.stack.items[self.stack.items.len() - inputs.len()..])?;
        if !inputs
            .iter()
            .zip(items)
            .all(|(input, item)| item.is_data() && input.quick_check.passes(item))
        {
            return None;
        }
        let (body, operator) = (self.valid_code(&operator.body)?, operator.clone());
        let depth = base + u32::from(level) + 1;
        for input in operator.inputs().iter().rev() {
            self.scopes.define_at(input.slot, depth, self.stack.items.pop().unwrap_or_default());
        }
        for output in operator.outputs() {
            self.scopes.define_at(output.slot, depth, Value::NULL);
        }
        self.frames.push(Frame::Compiled(Activation {
            code: code.clone(),
            next,
            base,
            level,
            point: Point::Inside,
        }));
        self.stack.remember(self.frames.len(), &self.budget).ok();
        self.frames.push(Frame::Operator { operator, depth });
        Some(body)
    }

    /// Ends the call on top, whose body has ended, if there is nothing to look into.
    #[inline(never)]
    pub(in crate::vm) fn leave_operator(&mut self) -> Option<()> {
        let Some(Frame::Operator { operator, depth }) = self.frames.last() else { return None };
        self.scopes.close_to(*depth, &self.budget);
        let (outputs, cells, items) = (operator.outputs(), &self.scopes.cells, &self.stack.items);
        let value = |output: &operator::Parameter| &cells[output.slot as usize].value;
        let is_simple = self.stack.is_as_remembered()
            && items.capacity() - items.len() >= outputs.len()
            && outputs
                .iter()
                .all(|output| value(output).is_data() && output.quick_check.passes(value(output)));
        is_simple.then(|| {
            self.stack.release();
            outputs.iter().for_each(|output| self.stack.items.push(value(output).share()));
        })?;
        self.frames.pop().map(drop)
    }

    /// Turns the call on top into its task.
    #[cold]
    pub(in crate::vm) fn make_operator_task(&mut self) {
        if let Some(top) = self.frames.last_mut()
            && let Frame::Operator { operator, depth } = top
        {
            *top = Frame::Task { task: operator::Call::of(operator.clone()), depth: *depth };
        }
    }
}
