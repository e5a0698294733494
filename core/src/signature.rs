//! The declared inputs of a built-in operator: parsed at compile time, checked at each call.

use alloc::string::String;

use crate::value::Repr;
use crate::{Error, Quot, Str, Value};

pub(crate) const MOST_INPUTS: usize = 4;

#[derive(Clone, Copy)]
enum Type {
    Any,
    Bool,
    Int,
    Float,
    Num,
    String,
    Quot,
    Name,
    Dict,
    Pairs,
    Scope,
    TypedDict,
    TypedPairs,
}

#[derive(Clone, Copy)]
pub(crate) struct Signature {
    pub text: &'static str,
    types: [Type; MOST_INPUTS],
    pub count: u8,
}

impl Signature {
    pub const fn unchecked(text: &'static str) -> Signature {
        Signature { text, types: [Type::Any; MOST_INPUTS], count: 0 }
    }

    /// A mistake in `text` fails the build, because operators are declared in statics.
    pub const fn parse(text: &'static str) -> Signature {
        let mut signature = Signature::unchecked(text);
        let mut rest = text.as_bytes();
        let mut is_valid = true;
        loop {
            let mut length = 0;
            while length < rest.len() && rest[length] != b' ' {
                length += 1;
            }
            let (word, after) = rest.split_at(length);
            match (word, Type::named(word)) {
                (b"->", _) => break,
                (b"...", _) => (signature.count, is_valid) = (0, true),
                (_, Some(found)) if (signature.count as usize) < MOST_INPUTS => {
                    signature.types[signature.count as usize] = found;
                    signature.count += 1;
                }
                _ => is_valid = false,
            }
            assert!(!after.is_empty(), "a signature needs `->`");
            rest = after.split_at(1).1;
        }
        assert!(is_valid, "a signature has an unknown input type, or more than four");
        signature
    }

    /// Whether `value` will do as input number `index`.
    #[inline]
    pub fn accepts(&self, index: usize, value: &Value) -> bool {
        match (self.types[index % MOST_INPUTS], &value.0) {
            (Type::Any, _)
            | (Type::Bool, Repr::True | Repr::False)
            | (Type::Int | Type::Num, Repr::Int(_))
            | (Type::Float | Type::Num, Repr::Float(_))
            | (Type::String | Type::Name, Repr::Str(_))
            | (Type::Quot | Type::Scope, Repr::Quot(_))
            | (Type::Dict | Type::Pairs | Type::Scope, Repr::Dict(_) | Repr::Module(_)) => true,
            _ => self.accepts_rarely(index, value),
        }
    }

    #[inline(never)]
    fn accepts_rarely(&self, index: usize, value: &Value) -> bool {
        let has_type = || {
            let wanted = self.inputs().nth(index).and_then(|word| word.split_once(':'));
            wanted.is_some_and(|(_, name)| value.dict_type() == Some(name.as_bytes()))
        };
        match self.types[index % MOST_INPUTS] {
            Type::Name => value.as_name().is_some(),
            Type::Pairs => value.is_pair_list(),
            Type::TypedDict => has_type(),
            Type::TypedPairs => has_type() || value.is_pair_list(),
            _ => false,
        }
    }

    /// The words of the checked inputs.
    fn inputs(&self) -> impl Iterator<Item = &'static str> {
        let words = || self.text.split(' ').take_while(|word| *word != "->");
        words().skip(words().count() - usize::from(self.count))
    }

    /// The error for `culprit` as input number `index`.
    #[cold]
    pub fn mismatch(&self, index: usize, culprit: &Value) -> Error {
        let (mut expected, mut got) = (String::new(), culprit.type_name());
        for (position, word) in self.inputs().enumerate() {
            show(word, &mut expected);
            if position > index {
                show(word, &mut got);
            }
        }
        Error::wrong_type(expected, got)
    }

    pub fn shown(&self) -> String {
        let mut text = String::new();
        self.text.split(' ').for_each(|word| show(word, &mut text));
        text
    }
}

/// Adds a type word as programs know it: the older forms go unmentioned.
fn show(word: &str, text: &mut String) {
    if !text.is_empty() {
        text.push(' ');
    }
    let older = word.strip_prefix("pairs").or(word.strip_prefix("scope"));
    if older.is_some() {
        text.push_str("dict");
    }
    text.push_str(older.unwrap_or(word));
}

impl Type {
    const fn named(word: &[u8]) -> Option<Type> {
        Some(match word {
            b"a" => Type::Any,
            b"bool" => Type::Bool,
            b"int" => Type::Int,
            b"float" => Type::Float,
            b"num" => Type::Num,
            b"string" => Type::String,
            b"quot" => Type::Quot,
            b"'sym" => Type::Name,
            b"dict" => Type::Dict,
            b"pairs" => Type::Pairs,
            b"scope" => Type::Scope,
            [b'd', b'i', b'c', b't', b':', ..] => Type::TypedDict,
            [b'p', b'a', b'i', b'r', b's', b':', ..] => Type::TypedPairs,
            _ => return None,
        })
    }
}

/// An operator's inputs, numbered from 0 as in its signature.
///
/// The VM has checked their types, so the accessors cannot fail for any script. They panic if
/// the function asks for something else than its signature declares.
#[derive(Clone, Copy)]
pub struct Args<'a>(pub(crate) &'a [&'a Value; MOST_INPUTS]);

impl<'a> Args<'a> {
    /// An input of any type.
    #[inline]
    pub fn value(self, index: usize) -> &'a Value {
        self.0[index]
    }

    /// An input declared `bool`.
    #[inline]
    pub fn bool(self, index: usize) -> bool {
        declared(self.value(index).as_bool())
    }

    /// An input declared `int`.
    #[inline]
    pub fn int(self, index: usize) -> i64 {
        declared(self.value(index).as_int())
    }

    /// An input declared `num`, `float` or `int`, as a double.
    #[inline]
    pub fn num(self, index: usize) -> f64 {
        declared(self.value(index).as_num())
    }

    /// The text of an input declared `string` or `'sym`.
    #[inline]
    pub fn str(self, index: usize) -> &'a Str {
        declared(self.value(index).as_name())
    }

    /// An input declared `quot`.
    #[inline]
    pub fn quot(self, index: usize) -> &'a Quot {
        declared(self.value(index).as_quot())
    }
}

/// Unwraps what a signature has guaranteed.
#[inline]
pub(crate) fn declared<T>(input: Option<T>) -> T {
    #[cold]
    #[inline(never)]
    fn misdeclared() -> ! {
        panic!("an operator read an input as a type that its signature does not declare")
    }
    input.unwrap_or_else(|| misdeclared())
}
