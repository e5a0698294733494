//! Making plans.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::sprint::{Sprint, UNKNOWN, VARIABLES};
use super::{Action, Block, Input, Inputs, Move, NONE, Operation, Plans, Role, Test};
use crate::op::Intrinsic;
use crate::value::Repr;
use crate::vm::scopes::Scopes;
use crate::vm::words::{sigil, stores, uncontested};
use crate::vm::{Space, is_user_name};
use crate::{Budget, Op, Quot, Value, Vm};

impl Move {
    pub const PLAIN: Move = Move { op: None, action: Action::None, next: 0, block: 0, level: 0 };

    /// Makes it go to `block` if the test holds, or with `is_negated`, if it does not.
    fn branch(&mut self, test: Test, is_negated: bool, mut block: u16) {
        if is_negated {
            (block, self.next) = (self.next, block);
        }
        self.action = Action::Branch(test, block);
    }
}

#[derive(Clone, Copy)]
enum Meaning {
    Unknown,
    Name(u16),
    Builtin(&'static Op),
    Store { slot: u16, defines: bool, quoted: bool },
}

struct Planner<'a> {
    plans: &'a mut Plans,
    scopes: &'a Scopes,
    budget: &'a Budget,
}

impl Vm {
    /// Plans a quotation or a loop, with the blocks inside it, and gives its first move.
    #[inline(never)]
    pub(super) fn plan(&mut self, role: Role, quot: &Quot, body: &Quot) -> Option<u16> {
        let (scopes, budget) = (&self.scopes, &self.budget);
        if budget.room() < 2 * budget.limits.headroom + size_of::<Plans>() {
            return None;
        }
        let plans = self.plans.get_or_insert_with(|| {
            let (moves, blocks, version) = (Vec::new(), Vec::new(), scopes.tenants.version);
            Box::new(Plans {
                moves,
                blocks,
                sprint: Sprint::IDLE,
                slots: [0; _],
                variables: 0,
                copies: [0; _],
                copied: 0,
                version,
                patience: u8::MAX,
            })
        });
        plans.sprint.registers[VARIABLES..][..2].fill(UNKNOWN);
        let (first, outermost) = (plans.moves.len(), plans.blocks.len());
        let mut planner = Planner { plans, scopes, budget };
        if planner.outermost(role, quot, body).is_none() {
            plans.moves.truncate(first);
            plans.blocks.truncate(outermost);
            plans.patience -= 1;
            if plans.patience == 0 {
                self.plans = None;
            }
            return None;
        }
        // The list grows as this goes, so nothing recurses.
        let mut index = outermost + usize::from(role != Role::Quotation);
        while planner.fill(index).is_some() {
            index += 1;
        }
        Some(first as u16)
    }
}

impl Planner<'_> {
    fn outermost(&mut self, role: Role, quot: &Quot, body: &Quot) -> Option<()> {
        let test = if role == Role::While { Some(self.test(quot)?) } else { None };
        let head = self.add(role, quot, 0, NONE)?;
        if role != Role::Quotation {
            let body = self.add(Role::Quotation, body, 1, head)?;
            let planned = &mut self.plans.moves[usize::from(head)];
            match test {
                Some((test, is_negated)) => planned.branch(test, is_negated, body),
                None => planned.action = Action::CountDown(body),
            }
        }
        Some(())
    }

    /// Adds a block whose moves have no meaning yet, and gives the first.
    fn add(&mut self, role: Role, quot: &Quot, level: u8, after: u16) -> Option<u16> {
        let Plans { moves, blocks, .. } = self.plans;
        let (first, block) = (moves.len(), u8::try_from(blocks.len()).ok()?);
        let end = first + if role == Role::Quotation { quot.len() } else { 1 };
        // Plans take an eighth of the heap at most.
        if end >= (self.budget.limits.memory / 8 / size_of::<Move>()).min(NONE.into()) {
            return None;
        }
        let room = self.budget.reserve(moves, end + 1 - first);
        let room = room.and_then(|()| self.budget.reserve(blocks, 1));
        room.map_err(|error| self.budget.defer(error)).ok()?;
        let has_sequel =
            moves.get(usize::from(after)).is_some_and(|m| !matches!(m.action, Action::Return));
        for index in first..=end {
            let (action, next) = match index == end {
                false => (Action::None, index as u16 + 1),
                true => (if has_sequel { Action::Leave } else { Action::Return }, after),
            };
            moves.push(Move { action, next, block, level, ..Move::PLAIN });
        }
        blocks.push(Block { quot: quot.clone(), role, level, first: first as u16, after });
        quot.plan().set(block);
        Some(first as u16)
    }

    /// Gives the moves of a block their meanings and actions.
    fn fill(&mut self, index: usize) -> Option<()> {
        let Block { ref quot, first, .. } = *self.plans.blocks.get(index)?;
        let quot = quot.clone();
        for start in 0..quot.len() {
            let (rest, at) = (&quot[start..], usize::from(first) + start);
            let (meaning, mut planned) = (self.meaning(&rest[0]), self.plans.moves[at]);
            if let Meaning::Builtin(op) = meaning {
                planned.op = Some(op);
            }
            self.act(rest, meaning, &mut planned);
            self.plans.moves[at] = planned;
        }
        Some(())
    }

    fn meaning(&self, element: &Value) -> Meaning {
        let slot = |name| {
            u16::try_from(self.scopes.slot(Space::Symbol, name)?).ok().filter(|&slot| slot != NONE)
        };
        let found = || {
            let word = element.as_symbol().filter(|word| !word.is_inert())?.name();
            if word[..] == *b"return" {
                None
            } else if let Some(op) = uncontested(self.scopes, Space::Symbol, word) {
                Some(Meaning::Builtin(op))
            } else if let Some((op, name)) = sigil(self.scopes, word) {
                let (defines, quoted) = stores(op).filter(|_| is_user_name(name))?;
                Some(Meaning::Store { slot: slot(name)?, defines, quoted })
            } else {
                slot(word).map(Meaning::Name)
            }
        };
        found().unwrap_or(Meaning::Unknown)
    }

    /// Finds the action that `elements` start with.
    fn act(&mut self, elements: &[Value], meaning: Meaning, planned: &mut Move) -> Option<()> {
        if elements[0].as_quot().is_some() {
            return self.branch(elements, planned);
        }
        let (op, inputs, length) = self.expression(elements)?;
        let operation = match op {
            Intrinsic::Add => Operation::Add,
            Intrinsic::Subtract => Operation::Subtract,
            Intrinsic::Multiply => Operation::Multiply,
            Intrinsic::Quotient => Operation::Quotient,
            Intrinsic::Remainder => Operation::Remainder,
            _ => {
                return self.alone(&elements[0], meaning).map(|action| planned.action = action);
            }
        };
        planned.action = Action::Compute(operation, inputs);
        planned.next += u16::from(length) - 1;
        Some(())
    }

    /// The action for an element that starts no arithmetic. A push is done as adding 0.
    fn alone(&mut self, element: &Value, meaning: Meaning) -> Option<Action> {
        Some(match meaning {
            Meaning::Name(slot) => Action::Name(self.variable(slot, UNKNOWN)?),
            Meaning::Store { slot, defines, quoted } => {
                let number = self.variable(slot, UNKNOWN)?;
                if defines { Action::Define(number, quoted) } else { Action::Bind(number, quoted) }
            }
            _ => {
                let (a, b) = (self.input(element, true)?, self.variable(NONE, 0)?);
                Action::Compute(Operation::Add, Inputs { a, b, pops: 0 })
            }
        })
    }

    /// Plans `if`, `when` or `unless` with its quotations.
    fn branch(&mut self, elements: &[Value], planned: &mut Move) -> Option<()> {
        let [Value(Repr::Quot(test)), Value(Repr::Quot(body)), third, rest @ ..] = elements else {
            return None;
        };
        let (mut test, mut is_negated) = self.test(test)?;
        let (level, mut after) = (planned.level.checked_add(1)?, planned.next + 2);
        let otherwise = match (
            third.as_quot(),
            self.role(if third.as_quot().is_some() { rest.first()? } else { third }),
        ) {
            (Some(other), Intrinsic::If) => {
                after += 1;
                self.add(Role::Quotation, other, level, after)?
            }
            (None, Intrinsic::When) => after,
            (None, Intrinsic::Unless) => {
                is_negated = !is_negated;
                after
            }
            _ => return None,
        };
        let block = self.add(Role::Quotation, body, level, after)?;
        // The stack is put back after the test.
        (test.inputs.pops, planned.next) = (0, otherwise);
        planned.branch(test, is_negated, block);
        Some(())
    }

    /// A test that is one comparison or just `true`, and whether its answer must be negated.
    fn test(&mut self, elements: &[Value]) -> Option<(Test, bool)> {
        use Intrinsic::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        let (op, mut inputs, _) = match elements {
            [Value(Repr::True)] => {
                let zero = self.variable(NONE, 0)?;
                (Equal, Inputs { a: zero, b: zero, pops: 0 }, 1)
            }
            _ => {
                self.expression(elements).filter(|found| usize::from(found.2) == elements.len())?
            }
        };
        match op {
            Less | AtLeast | Equal | Unequal => {}
            Greater | AtMost => (inputs.a, inputs.b) = (inputs.b, inputs.a),
            _ => return None,
        }
        let test = Test { inputs, is_equality: matches!(op, Equal | Unequal) };
        Some((test, matches!(op, AtLeast | AtMost | Unequal)))
    }

    /// The operator after up to two inputs at the start of `elements`, and how many that makes.
    fn expression(&mut self, elements: &[Value]) -> Option<(Intrinsic, Inputs, u8)> {
        let (mut inputs, mut op) = (Inputs { a: -2, b: -1, pops: 2 }, Intrinsic::None);
        let mut length = 0;
        for element in elements {
            (op, length) = (self.role(element), length + 1);
            let input = match op {
                _ if inputs.pops == 0 => break,
                Intrinsic::Succ | Intrinsic::Pred => {
                    let one = self.variable(NONE, 1)?;
                    let op =
                        if op == Intrinsic::Succ { Intrinsic::Add } else { Intrinsic::Subtract };
                    return Some((
                        op,
                        Inputs { a: inputs.b, b: one, pops: inputs.pops - 1 },
                        length,
                    ));
                }
                _ => self.input(element, length == 1),
            };
            let Some(b) = input else { break };
            inputs = Inputs { a: inputs.b, b, pops: inputs.pops - 1 };
        }
        Some((op, inputs, length))
    }

    fn role(&self, element: &Value) -> Intrinsic {
        if let Meaning::Builtin(op) = self.meaning(element) { op.role() } else { Intrinsic::None }
    }

    /// What an element pushes. Only the first input can be a copy of a stack item.
    fn input(&mut self, element: &Value, is_first: bool) -> Option<Input> {
        match self.meaning(element) {
            Meaning::Name(slot) if !self.is_word(slot) => self.variable(slot, UNKNOWN),
            Meaning::Builtin(op) if is_first && op.role() == Intrinsic::Dup => Some(-1),
            Meaning::Builtin(op) if is_first && op.role() == Intrinsic::Over => Some(-2),
            _ => self.variable(NONE, super::small_int(element)?),
        }
    }

    fn is_word(&self, slot: u16) -> bool {
        matches!(self.scopes.cells[usize::from(slot)].value.0, Repr::Word(_))
    }

    /// The sprint's variable for a cell or a constant.
    fn variable(&mut self, slot: u16, int: i32) -> Option<Input> {
        let Plans { sprint, slots, variables: taken, .. } = self.plans;
        for (number, known) in slots.iter_mut().enumerate() {
            let register = sprint.register(number as Input);
            if number == *taken {
                (*known, *register, *taken) = (slot, int, number + 1);
            }
            if (*known, *register) == (slot, int) {
                return Some(number as Input);
            }
        }
        None
    }
}
