//! `(a b) =>` and `(a b) =%` without a stack of their own, when the quotation only computes.

use super::segment::{WIDEST, is_computed, shuffle};
use super::words::Word;
use super::{Compiler, Instruction, Intrinsic, Sink};
use crate::library::str::interpolate;
use crate::{Op, Quot, Result};

impl Compiler<'_> {
    /// How many items `body` leaves on an empty stack, if it is pure and never reaches below that.
    fn results(&mut self, body: &Quot) -> Result<Option<usize>> {
        let mut height = Some(0_usize).filter(|_| body.len() <= WIDEST);
        for element in body.iter().take(WIDEST) {
            let (takes, gives) = match self.decode(element)? {
                // `apply` runs a quotation that is written out.
                _ if element.as_quot().is_some() => return Ok(None),
                Word::Literal(_) | Word::Variable(_) | Word::Linked(_) => (0, 1),
                Word::Builtin { op, .. } if let Some((takes, gives)) = shuffle(op.role()) => {
                    (takes, gives.len())
                }
                Word::Builtin { op, text, .. } if is_computed(op) => {
                    (op.input_count().saturating_sub(text.is_some().into()), 1)
                }
                _ => return Ok(None),
            };
            height = height.and_then(|height| Some(height.checked_sub(takes)? + gives));
        }
        Ok(height)
    }

    /// Compiles `op` on the literal `body`. Gives `false` if it must be called.
    pub(super) fn gather(&mut self, body: &Quot, op: &'static Op) -> Result<bool> {
        let Some(count) = self.results(body)? else { return Ok(false) };
        self.pending.pop();
        body.iter().try_for_each(|element| self.element(element, None).map(drop))?;
        let lowest = self.pending.items.len() - count;
        let mut elements = self.budget.vec(count)?;
        while self.pending.items.len() > lowest {
            let item = self.pending.items.remove(lowest);
            elements.push((self.access(&item), self.operand(&item)?));
        }
        self.budget.push(&mut self.code.lists, elements)?;
        self.produce(Instruction::Gather {
            list: self.code.lists.len() as u32 - 1,
            to: Sink::PUSH,
        })?;
        if op.role() == Intrinsic::ApplyInterpolate {
            self.compute(interpolate::operator())?;
        }
        Ok(true)
    }
}
