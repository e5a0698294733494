//! Choosing the shortcut for an instruction.

use super::{Access, Binary, Compiler, Instruction, Operand, Sink, Store, truth};
use crate::vm::compiled::shortcuts::*;

/// Evaluates `$body` with the constant `$name` set to whichever option equals `$value`.
macro_rules! with {
    ($name:ident = $value:expr, [$($option:ident),*], $body:expr) => {
        match $value {
            $($option => {
                const $name: u8 = $option;
                $body
            })*
            _ => None,
        }
    };
}

fn place(Operand(index): Operand) -> u8 {
    if index < 0 { STACK } else { CELL }
}

fn destination(sink: Sink) -> u8 {
    match sink {
        Sink(0..) => CELL,
        Sink::PUSH => PUSH,
        Sink::TOP => TOP,
        Sink::PAIR => PAIR,
        _ => u8::MAX,
    }
}

/// An operation with its inputs. The second is a place and what goes in the shortcut for it.
struct Operation {
    op: u8,
    a: Operand,
    b: (u8, i32),
    wanted: bool,
}

const NONE: Shortcut =
    Shortcut { run: decline, index: 0, a: 0, b: 0, to: 0, extra: 0, access: Access::Clone };

/// A shortcut with the function `run`, if there is one, for `a`, `b`, `to` and `extra`.
fn made(run: Option<Handler>, [a, b, to, extra]: [i32; 4]) -> Option<Shortcut> {
    Some(Shortcut { run: run?, a, b, to, extra: extra as i16, ..NONE })
}

fn packed(store: Store) -> [i32; 4] {
    [store.from.0, store.quoted.into(), store.slot as i32, store.level.into()]
}

impl Compiler<'_> {
    pub(super) fn shortcut(&self, index: usize) -> Shortcut {
        let found =
            self.further_shortcut(index).or_else(|| self.basic_shortcut(index)).map(|found| {
                let access = match self.code.instructions[index] {
                    Instruction::Define(store) | Instruction::Bind(store) => store.access,
                    Instruction::Move { access, .. } => access,
                    _ => found.access,
                };
                Shortcut { access, ..found }
            });
        Shortcut { index: index as u32, ..found.unwrap_or(NONE) }
    }

    fn basic_shortcut(&self, index: usize) -> Option<Shortcut> {
        let mut instruction = self.code.instructions[index];
        match instruction {
            Instruction::Move { from, to, .. } => {
                let run = with!(A = place(from), [CELL, STACK], {
                    with!(
                        TO = destination(to),
                        [PUSH, CELL, TOP, PAIR],
                        Some(copy::<A, TO> as Handler)
                    )
                });
                made(run, [from.0, 0, to.0, 0])
            }
            Instruction::Define(store) if store.access == Access::Pop => {
                made(Some(define::<STACK>), packed(store))
            }
            _ => match (self.operation(instruction)?, instruction.target_mut().copied()) {
                (operation, Some(target)) => operation.branch::<false>(target),
                (operation, None) => operation.result(*instruction.sink_mut()?),
            },
        }
    }

    fn further_shortcut(&self, index: usize) -> Option<Shortcut> {
        use Instruction::*;
        let (run, fields): (Handler, _) = match self.code.instructions[index] {
            Define(store) if place(store.from) == CELL => (define::<CELL>, packed(store)),
            Bind(store) if place(store.from) == CELL => (flow::bind_scalar, packed(store)),
            Bind(store) => (flow::bind_anything, packed(store)),
            Load { level, slot, to } => (flow::load, [slot as i32, 0, to.0, level.into()]),
            ExpectWord { is_quoted, slot, address } => {
                let run: Handler =
                    if is_quoted { flow::expect_quotation } else { flow::expect_word };
                (run, [address as i32, (address >> 32) as i32, slot as i32, 0])
            }
            ExpectMember { holder, slot, address } => (
                flow::expect_member,
                [address as i32, (address >> 32) as i32, slot as i32, holder.into()],
            ),
            Link { level, holder } => (flow::link, [holder as i32, 0, 0, level.into()]),
            Drop(1) => (flow::drop, [0; 4]),
            Builtin { op, rebinds: false, .. } if op.role() == super::Intrinsic::Cons => {
                (collections::cons_on_stack, [0; 4])
            }
            Swap => (flow::swap, [0; 4]),
            Jump(target) => (flow::jump, [0, 0, target as i32, 0]),
            CountDown(target) => (flow::count_down, [0, 0, target as i32, 0]),
            Leave(level) => (flow::leave, [0, 0, 0, level.into()]),
            Loop(top) => {
                // A test at the top of a loop that leaves the loop is done at the bottom instead.
                let mut test = self.code.instructions[top as usize];
                let leaves = test.target_mut().is_some_and(|target| *target as usize == index + 1);
                match self.operation(test).filter(|_| leaves) {
                    Some(test) => {
                        return Operation { wanted: !test.wanted, ..test }.branch::<true>(top + 1);
                    }
                    None => (flow::jump_back, [0, 0, top as i32, 0]),
                }
            }
            instruction => self.collection(instruction)?,
        };
        made(Some(run), fields)
    }

    fn operation(&self, instruction: Instruction) -> Option<Operation> {
        use Instruction::*;
        let unary =
            |op, a, int: i8, wanted| Some(Operation { op, a, b: (INT, int.into()), wanted });
        let of = |op, wanted, x: Binary| (op, wanted, x.a, x.b);
        let (op, wanted, a, b) = match instruction {
            Add(x) => of(ADD, true, x),
            Subtract(x) => of(SUBTRACT, true, x),
            Multiply(x) => of(MULTIPLY, true, x),
            Divide(x) => of(DIVIDE, true, x),
            Quotient(x) => of(QUOTIENT, true, x),
            Remainder(x) => of(REMAINDER, true, x),
            Less(wanted, x) => of(LESS, wanted, x),
            AtMost(wanted, x) => of(AT_MOST, wanted, x),
            Equal(wanted, x) => of(EQUAL, wanted, x),
            Logic(truth::AND, x) => of(AND, true, x),
            Logic(truth::OR, x) => of(OR, true, x),
            JumpIfLess(wanted, x) => (LESS, wanted, x.a, x.b),
            JumpIfAtMost(wanted, x) => (AT_MOST, wanted, x.a, x.b),
            JumpIfEqual(wanted, x) => (EQUAL, wanted, x.a, x.b),
            JumpIfLogic(table, x) if table == truth::AND || !table == truth::AND => {
                (AND, table == truth::AND, x.a, x.b)
            }
            JumpIfLogic(table, x) if table == truth::OR || !table == truth::OR => {
                (OR, table == truth::OR, x.a, x.b)
            }
            JumpIfOdd { answer, from, .. } => return unary(ODD, from, 0, answer),
            Offset { by, from, .. } => return unary(OFFSET, from, by, true),
            Parity { odd, from, .. } => return unary(ODD, from, 0, odd),
            JumpIf { answer, from, .. } => return unary(TRUE, from, 0, answer),
            _ => return None,
        };
        let constant = self.constants.iter().find(|constant| constant.1 as i32 == b.0);
        let int = constant.and_then(|constant| i32::try_from(constant.0.as_int()?).ok());
        let b = int.filter(|_| op < AND).map_or((place(b), b.0), |int| (INT, int));
        Some(Operation { op, a, b, wanted })
    }

    fn collection(&self, instruction: Instruction) -> Option<(Handler, [i32; 4])> {
        use super::Intrinsic::*;
        let (Instruction::Compute { native, .. } | Instruction::Update { native, .. }) =
            instruction
        else {
            return Option::None;
        };
        let native = &self.code.natives[native as usize];
        let [first, second, third, _] = native.inputs.map(|input| input.0);
        let write = |run: Handler, a, b, to| Some((run, [a, b, to, 0]));
        let (run, to): (Handler, _) = match (native.op.role(), instruction) {
            (Size, Instruction::Compute { to, .. }) => (collections::size, to),
            (First, Instruction::Compute { to, .. }) => (collections::first, to),
            (Last, Instruction::Compute { to, .. }) => (collections::last, to),
            (Rest, Instruction::Compute { to, .. }) => (collections::rest, to),
            (Cons, Instruction::Compute { to, .. }) => {
                return Some((collections::cons, [first, second, to.0, native.spent.into()]));
            }
            (SetField, Instruction::Compute { to, .. }) if i16::try_from(first).is_ok() => {
                let run: Handler = match native.spent {
                    0b00 => collections::with_field::<false, false>,
                    0b01 => collections::with_field::<true, false>,
                    0b10 => collections::with_field::<false, true>,
                    0b11 => collections::with_field::<true, true>,
                    _ => return Option::None,
                };
                return Some((run, [second, third, to.0, first]));
            }
            (Rest, Instruction::Update { quoted: true, .. }) => {
                return write(collections::rest_in_place, 0, 0, first);
            }
            (Cons, Instruction::Update { quoted: true, .. }) => {
                return write(collections::cons_in_place, first, 0, second);
            }
            (Get, Instruction::Compute { to, .. }) => (collections::get, to),
            (GetField, Instruction::Compute { to, .. }) => (collections::get_field, to),
            (HasField, Instruction::Compute { to, .. }) => (collections::has_field, to),
            (Set, Instruction::Update { quoted: true, .. }) => {
                return write(collections::set, second, third, first);
            }
            (Append, Instruction::Update { quoted: true, .. }) => {
                return write(collections::append, first, 0, second);
            }
            (SetField, Instruction::Update { .. }) => {
                return write(collections::set_field, second, third, first);
            }
            _ => return Option::None,
        };
        Some((run, [first, second, to.0, (native.spent & 1).into()]))
    }
}

impl Operation {
    fn with(&self, run: Option<Handler>, to: i32) -> Option<Shortcut> {
        made(run, [self.a.0, self.b.1, to, self.wanted.into()])
    }

    fn result(&self, sink: Sink) -> Option<Shortcut> {
        let places = (place(self.a), self.b.0, destination(sink));
        let run = with!(A = places.0, [CELL, STACK], {
            with!(B = places.1, [CELL, STACK, INT], {
                with!(TO = places.2, [CELL, PUSH, TOP, PAIR], self.function::<A, B, TO>())
            })
        });
        self.with(run, sink.0)
    }

    fn function<const A: u8, const B: u8, const TO: u8>(&self) -> Option<Handler> {
        let number =
            with!(OP = self.op, [ADD, SUBTRACT, MULTIPLY, DIVIDE, QUOTIENT, REMAINDER, OFFSET], {
                Some(arithmetic::<OP, A, B, TO> as Handler)
            });
        number.or(with!(
            OP = self.op,
            [LESS, AT_MOST, EQUAL, ODD, AND, OR],
            Some(test::<OP, A, B, TO> as Handler)
        ))
    }

    fn branch<const LOOPS: bool>(&self, target: u32) -> Option<Shortcut> {
        let run = with!(A = place(self.a), [CELL, STACK], {
            with!(B = self.b.0, [INT, CELL, STACK], {
                with!(OP = self.op, [LESS, AT_MOST, EQUAL, TRUE, ODD, AND, OR], {
                    Some(match self.wanted {
                        true => branch::<OP, A, B, true, LOOPS> as Handler,
                        false => branch::<OP, A, B, false, LOOPS>,
                    })
                })
            })
        });
        self.with(run, target as i32)
    }
}
