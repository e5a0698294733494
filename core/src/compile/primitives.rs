//! Pure operators and updates: as instructions of their own, or called on their operands' slots.

use super::Compiler;
use super::emit::Producer;
use crate::Op;
use crate::code::{BuiltinCall, Instruction, Opcode, Operand, mode};
use crate::op::{Body, Intrinsic, MOST_INPUTS, Primitive};
use crate::tuning::SPEED;
use crate::value::kinds::{BOOL, DATA, DICT, FLOAT, INT, Kinds, NUMBER, QUOT, STRING};

/// The opcode of a primitive, the kinds that its top input must be among, and those of its result.
fn instruction_for(primitive: Primitive) -> (Opcode, Kinds, Kinds) {
    const ORDERED: Kinds = NUMBER | STRING;
    match primitive {
        Primitive::Add => (Opcode::Add, NUMBER, NUMBER),
        Primitive::Subtract => (Opcode::Subtract, NUMBER, NUMBER),
        Primitive::Multiply => (Opcode::Multiply, NUMBER, NUMBER),
        Primitive::Divide => (Opcode::Divide, NUMBER, FLOAT),
        Primitive::Quotient => (Opcode::Quotient, INT, INT),
        Primitive::Remainder => (Opcode::Remainder, INT, INT),
        Primitive::BitAnd | Primitive::Even | Primitive::Odd => (Opcode::BitAnd, INT, INT),
        Primitive::BitOr => (Opcode::BitOr, INT, INT),
        Primitive::BitXor => (Opcode::BitXor, INT, INT),
        Primitive::ShiftLeft => (Opcode::ShiftLeft, INT, INT),
        Primitive::ShiftRight => (Opcode::ShiftRight, INT, INT),
        Primitive::Succ | Primitive::Pred => (Opcode::Increment, INT, INT),
        Primitive::Less | Primitive::Greater => (Opcode::Less, ORDERED, BOOL),
        Primitive::AtMost | Primitive::AtLeast => (Opcode::AtMost, ORDERED, BOOL),
        Primitive::Equal | Primitive::Unequal => (Opcode::Equal, DATA, BOOL),
        Primitive::Not => (Opcode::Not, BOOL, BOOL),
        Primitive::And => (Opcode::And, BOOL, BOOL),
        Primitive::Or => (Opcode::Or, BOOL, BOOL),
        Primitive::Size => (Opcode::Size, QUOT, INT),
        Primitive::First | Primitive::Get => (Opcode::Get, INT, DATA),
        Primitive::GetField => (Opcode::GetField, DATA, DATA),
        Primitive::HasField => (Opcode::HasField, DATA, BOOL),
        Primitive::Set => (Opcode::Set, INT, QUOT),
        Primitive::Append => (Opcode::Append, QUOT, QUOT),
        Primitive::Prepend => (Opcode::Prepend, QUOT, QUOT),
        Primitive::Rest => (Opcode::Rest, QUOT, QUOT),
        Primitive::SetField => (Opcode::SetField, DATA, DICT),
    }
}

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn primitive(&mut self, op: &'static Op) {
        use Primitive::*;
        let mut count = op.input_count();
        self.need(count);
        if SPEED && let Intrinsic::Among(kinds) = op.role() {
            return self.among(kinds);
        }
        let (Intrinsic::Primitive(primitive), 0) = (op.role(), self.caution) else {
            return self.call_on_slots(op);
        };
        if !SPEED && matches!(primitive, HasField | Prepend | Rest) {
            return self.call_on_slots(op);
        }
        if let First | Even | Odd = primitive {
            self.scratch_constant(i64::from(primitive != First).into());
            count += 1;
        }
        let (opcode, mut inputs, mut result) = instruction_for(primitive);
        let (a, b) = (self.state.item(count - 1), self.state.item(0));
        if matches!(opcode, Opcode::Less | Opcode::AtMost) && a.kinds & b.kinds & STRING == 0 {
            inputs = NUMBER;
        }
        if result == NUMBER && a.kinds | b.kinds == INT {
            result = INT;
        }
        self.state.refine(b, inputs);
        if !matches!(primitive, First | Get | Set | Append | Prepend) {
            self.state.refine(a, inputs);
        }
        let key = self.literal_name(0).filter(|_| matches!(primitive, GetField | SetField));
        let key = key.map(|key| self.constant(&key.into())).map(|key| self.slot(key));
        let new = match op.body() {
            Body::Update(target, _) => {
                let is_last_use = if count > 1 { self.hand_over(self.state.item(1)) } else { 0 };
                let update = self.update(opcode, count, target, result);
                update.mode = is_last_use;
                update
            }
            _ => self.produce(opcode, count, result),
        };
        match (primitive, key) {
            (Greater | AtLeast, _) => (new.a, new.b) = (new.b, new.a),
            (Unequal, _) => new.mode = mode::NEGATED,
            (Succ, _) => new.index.set(1),
            (Pred, _) => new.index.set(u16::MAX),
            (_, Some(key)) => (new.b, new.mode) = (key, new.mode | mode::CONSTANT_KEY),
            (Even | Odd, _) => {
                self.scratch_constant(i64::from(primitive == Odd).into());
                self.produce(Opcode::Equal, 2, BOOL);
            }
            _ => {}
        }
    }

    /// Replaces the top item with whether it is among these kinds, which may be known already.
    fn among(&mut self, kinds: Kinds) {
        let known = self.state.item(0).kinds;
        if known & kinds == 0 || known & !kinds == 0 {
            self.drop_items(1);
            return self.push_constant(&(known & kinds != 0).into());
        }
        self.scratch_constant(i64::from(kinds).into());
        self.produce(Opcode::Among, 2, BOOL);
    }

    /// Adds an instruction that changes the one of the top `count` items that is its input number
    /// `target`, which takes their place. It reads the top two.
    #[inline(never)]
    fn update(
        &mut self,
        opcode: Opcode,
        count: usize,
        target: u8,
        kinds: Kinds,
    ) -> &mut Instruction {
        let original = self.state.item(count - 1 - usize::from(target));
        let is_copied = !self.state.is_private(original);
        let result =
            if is_copied { self.free_register(0, kinds) } else { Operand { kinds, ..original } };
        self.transfer(result, original);
        self.emit(opcode, result, self.state.item(count.min(2) - 1), self.state.item(0));
        let (at, original, takes_guards) =
            (self.latest(), Some(original), opcode == Opcode::Update);
        self.producer = is_copied.then_some(Producer {
            at,
            result,
            original,
            drops_input: false,
            takes_guards,
        });
        self.replace_items(count, result);
        self.instruction(at)
    }

    /// Calls any pure operator or update on the slots of its inputs.
    #[inline(never)]
    pub(super) fn call_on_slots(&mut self, op: &'static Op) {
        let (count, mut inputs) = (op.input_count(), [0; MOST_INPUTS]);
        for depth in 0..count {
            inputs[(count - 1 - depth) % MOST_INPUTS] = self.slot(self.state.item(depth));
        }
        let plain_kinds = core::array::from_fn(|number| op.plain_kinds(number));
        let index =
            self.append(|this| &mut this.code.builtins, BuiltinCall { op, inputs, plain_kinds });
        let call = match op.body() {
            Body::Update(target, _) => {
                self.update(Opcode::Update, count, target, op.kinds_of_update())
            }
            _ => self.produce(Opcode::Builtin, count, DATA),
        };
        (call.mode, *call.index.get_mut()) = (DATA, index);
    }
}
