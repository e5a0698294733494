//! Snapshots of the stack. In the model one is only a second list of the same operands.

use core::ops::Range;

use super::flow::MOST_PRELOADS;
use super::{Abort, Compiler};
use crate::code::{Opcode, Operand, Role};

impl Compiler<'_> {
    /// Compiles something after a snapshot that belongs to the innermost task, which is then in
    /// `phase`. The snapshot is real only if the model cannot follow what happens to the stack.
    #[inline(never)]
    pub(super) fn with_snapshot(&mut self, phase: u16, compile: &dyn Fn(&mut Self)) {
        let mut preloads_left = if self.caution == 0 { MOST_PRELOADS } else { 0 };
        while self.abort.is_none() {
            let checkpoint = self.checkpoint();
            self.save_items(Role::Snapshot);
            self.set_phase(phase);
            compile(self);
            let Some(abort) = self.abort else { return };
            self.roll_back(checkpoint);
            if abort != Abort::Underflow || preloads_left == 0 {
                break;
            }
            preloads_left -= 1;
            self.need(self.state.item_count() + 1);
        }
        if self.state.has_virtual_stack() {
            self.give_up(Abort::Opaque);
        }
        self.need_frame();
        self.spill(0);
        self.state.preloads = false;
        self.emit_bare(Opcode::Remember);
        self.insert(self.state.last_control(), Role::Mark, Operand::NONE);
        self.set_phase(phase);
        compile(self);
    }

    #[inline(never)]
    pub(super) fn save_items(&mut self, marker: Role) {
        for depth in (0..self.state.item_count()).rev() {
            self.insert(self.state.last_control(), Role::Saved, self.state.item(depth));
        }
        self.insert(self.state.last_control(), marker, Operand::NONE);
    }

    /// Where the items of the innermost task's snapshot are, unless that is real.
    #[inline(never)]
    pub(super) fn saved_items(&self) -> Option<Range<usize>> {
        let marker = self.state.base.wrapping_sub(2);
        let mut start = marker;
        while let Role::Saved = self.state.role(start.wrapping_sub(1)) {
            start -= 1;
        }
        (!matches!(self.state.role(marker), Role::Mark)).then_some(start..marker)
    }

    /// Ends the innermost task's snapshot. The stack is put back, unless it `is_kept`.
    #[inline(never)]
    pub(super) fn end_snapshot(&mut self, is_kept: bool) {
        let saved = self.saved_items();
        self.state.take(self.state.base.wrapping_sub(2));
        if !is_kept {
            self.drop_items(self.state.item_count());
        }
        let Some(saved) = saved else {
            self.emit_bare(if is_kept { Opcode::Release } else { Opcode::Restore });
            return;
        };
        for _ in saved.clone() {
            let item = self.state.take(saved.start);
            if is_kept { self.release(item) } else { self.push(item) }
        }
    }
}
