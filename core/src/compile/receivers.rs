//! Calls of a member whose dictionary or module varies.
//!
//! Such a call misses at first, and the receiver is noted as a *sample* (`failures`). The next code
//! has a branch for each sample, with that one's member compiled in place.

use super::members::{entry_of, is_module};
use super::{Abort, Compiler};
use crate::code::{Opcode, Operand, Role};
use crate::{Str, Value};

impl Compiler<'_> {
    /// As [`Compiler::member`], unless the current word has met no receiver that has this name.
    pub(super) fn sampled_member(&mut self, name: &Str, may_run: bool) -> Option<bool> {
        let frame = self.state.innermost(|role| matches!(role, Role::Frame { .. }))?;
        let word = self.code.elements(self.state.entries[frame]).first()?.clone();
        let failures = self.failures;
        let members = || failures.samples(&word).filter_map(|it| Some((it, entry_of(it, name)?)));
        if members().all(|(_, entry)| entry.is_data()) {
            self.load_member(is_module(members().last()?.0));
            return Some(true);
        }
        Some(
            may_run
                && self.attempt(&|this| {
                    let first = this.edges.len();
                    for (sample, entry) in members().filter(|(_, entry)| !entry.is_data()) {
                        let own = this.edges.len();
                        let pattern = this.pattern(sample, name);
                        this.emit(
                            Opcode::JumpUnlessLike,
                            Operand::NONE,
                            this.state.item(1),
                            pattern,
                        );
                        this.push_edge();
                        if !this.is_worth_inlining(&entry) {
                            this.give_up(Abort::Opaque);
                        }
                        this.contest(sample);
                        let keys = this.constant(sample);
                        this.run_linked(keys, &entry);
                        this.leave();
                        this.land(own);
                    }
                    this.always_miss(this.state.item(1));
                    this.join(first);
                }),
        )
    }

    /// What a receiver must be like for `name` to mean what it means in the sample.
    pub(super) fn pattern(&mut self, sample: &Value, name: &Str) -> Operand {
        let pattern = sample.pattern(&|key, _| key == name).unwrap_or_default();
        self.constant(&pattern)
    }
}
