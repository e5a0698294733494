//! A second try for an instruction that has met a draft, which none of the quick arms knows.

use super::cells::{Cells, done, get, get_mut, int, loaded, put};
use super::loads::key;
use crate::code::{Instruction, Opcode};
use crate::tuning::SPEED;
use crate::value::kinds::{DICT, QUOT};
use crate::value::{Key, Repr};
use crate::{Budget, Value};

pub(super) enum Retry {
    Done,
    /// An operand has been settled, and the instruction is to run again.
    Again,
}

/// Gives `None` if it is a miss after all.
#[cold]
#[inline(never)]
pub(super) fn retry(cells: &mut Cells, it: &Instruction, budget: &Budget) -> Option<Retry> {
    use Opcode::*;
    let first = get_mut(cells, it.a)?;
    if let (Get | Size | GetField | HasField, true) = (it.opcode, first.is_draft()) {
        first.settle_if_due(budget);
        if !first.is_draft() {
            return Some(Retry::Again);
        }
        // A small build leaves it to the operator.
        SPEED.then_some(())?;
        let result = look_through(cells, it, budget)?;
        return put(cells, it.to, result).map(|()| Retry::Done);
    }
    let slot =
        [it.a, it.b].into_iter().find(|&slot| get(cells, slot).is_some_and(Value::is_draft))?;
    done(get_mut(cells, slot)?.settle(budget), budget).map(|()| Retry::Again)
}

fn look_through(cells: &Cells, it: &Instruction, budget: &Budget) -> Option<Value> {
    let draft = get(cells, it.a)?;
    let found = match it.opcode {
        Opcode::Size => return draft.is_among(QUOT).then(|| (draft.size() as i64).into()),
        Opcode::Get => {
            let index = int(cells, it.b).filter(|&index| (index as u64) < draft.size() as u64)?;
            draft.is_among(QUOT).then(|| draft.read(Key::Index(index as isize), budget))?
        }
        _ => {
            let name = key(cells, it.b)?;
            draft.is_among(DICT).then(|| draft.read(Key::Name(name), budget))?
        }
    };
    match (it.opcode, found) {
        (Opcode::HasField, found) => Some(found.is_some().into()),
        // As in `loads::field`.
        (Opcode::GetField, Some(Value(Repr::Module(_)))) => None,
        (_, found) => loaded(&found?, it),
    }
}
