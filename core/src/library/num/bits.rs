//! Ints as 64 bits of two's complement.

use crate::op::Primitive;
use crate::{Args, Error, Op, Result, Str, Value, Vm, invalid};

pub(super) static OPS: &[Op] = &[
    Op::pure("bitand", "int int -> int", |_, args| Ok((args.int(0) & args.int(1)).into()))
        .primitive(Primitive::BitAnd)
        .unsealed()
        .doc("The bits that are set in both ints.")
        .example("0b1100 0b1010 bitand", "(8)"),
    Op::pure("bitor", "int int -> int", |_, args| Ok((args.int(0) | args.int(1)).into()))
        .primitive(Primitive::BitOr)
        .unsealed()
        .doc("The bits that are set in either int.")
        .example("0b1100 0b1010 bitor", "(14)"),
    Op::pure("bitxor", "int int -> int", |_, args| Ok((args.int(0) ^ args.int(1)).into()))
        .primitive(Primitive::BitXor)
        .unsealed()
        .doc("The bits in which two ints differ.")
        .example("0b1100 0b1010 bitxor", "(6)"),
    Op::pure("bitnot", "int -> int", |_, args| Ok((!args.int(0)).into()))
        .unsealed()
        .doc("Inverts all 64 bits.")
        .example("0 bitnot", "(-1)"),
    Op::pure("shl", "int int -> int", |_, args| Ok((args.int(0) << places(args)?).into()))
        .primitive(Primitive::ShiftLeft)
        .unsealed()
        .doc(
            "Shifts the lower int left by as many places as the top says, from 0 to 63. Losing \
             bits is no error.",
        )
        .example("3 4 shl", "(48)"),
    Op::pure("shr", "int int -> int", |_, args| Ok((args.int(0) >> places(args)?).into()))
        .primitive(Primitive::ShiftRight)
        .unsealed()
        .doc(
            "Shifts the lower int right by as many places as the top says, from 0 to 63. A \
             negative int stays negative.",
        )
        .example("48 4 shr -5 1 shr", "(3 -3)"),
    Op::pure("to-hex", "int -> string", |vm, args| HEX.write(vm, args.int(0)))
        .unsealed()
        .doc("Writes an int as `0x` and at least eight hexadecimal digits.")
        .example("3054 to-hex", "(\"0x00000BEE\")"),
    Op::pure("to-bin", "int -> string", |vm, args| BINARY.write(vm, args.int(0)))
        .unsealed()
        .doc("Writes an int as `0b` and at least eight binary digits.")
        .example("6 to-bin", "(\"0b00000110\")"),
    Op::pure("from-hex", "'sym -> int", |vm, args| HEX.read(vm, args.str(0)))
        .unsealed()
        .doc("Reads up to 64 bits of hexadecimal, with or without `0x` or `#`. It skips any `_`.")
        .example("\"#1_00\" from-hex", "(256)"),
    Op::pure("from-bin", "'sym -> int", |vm, args| BINARY.read(vm, args.str(0)))
        .unsealed()
        .doc("Reads up to 64 binary digits, with or without `0b`. It skips any `_`.")
        .example("\"0b1_0000\" from-bin", "(16)"),
];

fn places(args: Args) -> Result<u32> {
    match args.int(1) {
        places @ 0..64 => Ok(places as u32),
        _ => Err(invalid!("A shift must be by 0 to 63 places")),
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Notation {
    /// What follows the `0` of the prefix.
    letter: u8,
    digit_bits: u8,
}

const HEX: Notation = Notation { letter: b'x', digit_bits: 4 };
const BINARY: Notation = Notation { letter: b'b', digit_bits: 1 };

impl Notation {
    const FEWEST_DIGITS: usize = 8;

    fn radix(self) -> u32 {
        1 << self.digit_bits
    }

    fn write(self, vm: &Vm, int: i64) -> Result<Value> {
        let mut bits = int.cast_unsigned();
        let mut text = [b'0'; 66];
        let mut start = text.len();
        while bits != 0 {
            start -= 1;
            text[start] = b"0123456789ABCDEF"[(bits as u32 % self.radix()) as usize];
            bits >>= self.digit_bits;
        }
        let digits = &text[start.min(text.len() - Notation::FEWEST_DIGITS)..];
        Ok(Str::concat(&[b'0', self.letter], digits, vm.budget())?.into())
    }

    fn read(self, vm: &Vm, text: &[u8]) -> Result<Value> {
        vm.budget().work(text.len() / 8)?;
        self.parse(text).map(|bits| bits.cast_signed().into()).ok_or_else(|| {
            Error::invalid("Not a 64-bit integer in base {}: {}")
                .cite_int(self.radix().into())
                .cite(text)
        })
    }

    fn parse(self, text: &[u8]) -> Option<u64> {
        let digits = match text {
            [b'0', letter, digits @ ..] if letter.to_ascii_lowercase() == self.letter => digits,
            [b'#', digits @ ..] if self == HEX => digits,
            _ => text,
        };
        let mut total = None;
        for &byte in digits.iter().filter(|byte| **byte != b'_') {
            let digit = char::from(byte).to_digit(16).filter(|digit| *digit < self.radix())?;
            let bits = total.unwrap_or(0_u64);
            if bits.leading_zeros() < self.digit_bits.into() {
                return None;
            }
            total = Some((bits * u64::from(self.radix())) | u64::from(digit));
        }
        total
    }
}
