//! The declared inputs of a built-in operator: parsed at compile time, checked at each call.

use alloc::string::String;

use super::Body;
use crate::scan::{cut, word};
use crate::value::Repr;
use crate::value::kinds::{self, Kinds};
use crate::{Budget, Error, Excerpt, Op, Result, Value};

pub(crate) const MOST_INPUTS: usize = 4;

// The types of inputs, four bits each.
const ANY: u8 = 0;
const BOOL: u8 = 1;
const INT: u8 = 2;
const FLOAT: u8 = 3;
const NUM: u8 = 4;
const STRING: u8 = 5;
const QUOT: u8 = 6;
const NAME: u8 = 7;
const DICT: u8 = 8;
const PAIRS: u8 = 9;
const SCOPE: u8 = 10;
const TYPED_DICT: u8 = 11;
const TYPED_PAIRS: u8 = 12;

/// What programs call the types. All from [`DICT`] on are `dict` to them.
const SHOWN: &[u8] = b"a bool int float num string quot 'sym dict";

const fn type_named(word: &[u8]) -> Option<u8> {
    Some(match word {
        b"a" => ANY,
        b"bool" => BOOL,
        b"int" => INT,
        b"float" => FLOAT,
        b"num" => NUM,
        b"string" => STRING,
        b"quot" => QUOT,
        b"'sym" => NAME,
        b"dict" => DICT,
        b"pairs" => PAIRS,
        b"scope" => SCOPE,
        [b'd', b'i', b'c', b't', b':', ..] => TYPED_DICT,
        [b'p', b'a', b'i', b'r', b's', b':', ..] => TYPED_PAIRS,
        _ => return None,
    })
}

/// The inputs that the VM checks.
pub(super) struct Signature {
    /// Four bits for each, the first input lowest.
    pub types: u16,
    pub count: u8,
    /// Their text, if it is needed for the name in a `dict:TYPE`.
    pub text: Option<&'static str>,
}

impl Signature {
    /// A mistake in `text` fails the build, because operators are declared in statics.
    pub const fn parse(text: &'static str) -> Signature {
        let mut signature = Signature { types: 0, count: 0, text: None };
        let (mut checked, mut rest) = (text, text);
        let mut is_valid = true;
        loop {
            let mut length = 0;
            while length < rest.len() && rest.as_bytes()[length] != b' ' {
                length += 1;
            }
            let (word, after) = rest.split_at(length);
            if let b"->" = word.as_bytes() {
                break;
            }
            assert!(!after.is_empty(), "a signature needs `->`");
            rest = after.split_at(1).1;
            match (word.as_bytes(), type_named(word.as_bytes())) {
                (b"...", _) => {
                    signature = Signature { types: 0, count: 0, text: None };
                    (checked, is_valid) = (rest, true);
                }
                (_, Some(found)) if (signature.count as usize) < MOST_INPUTS => {
                    signature.types |= (found as u16) << (4 * signature.count);
                    signature.count += 1;
                    if found >= TYPED_DICT {
                        signature.text = Some(checked);
                    }
                }
                _ => is_valid = false,
            }
        }
        assert!(is_valid, "a signature has an unknown input type, or more than four");
        signature
    }
}

/// Shorter text takes no longer to go through than an operator takes anyway.
pub(crate) const LONG_TEXT: usize = 1024;

impl Value {
    #[inline(always)]
    pub(crate) fn is_long_text(&self) -> bool {
        matches!(&self.0, Repr::Str(text) if !text.is_short() && text.len() >= LONG_TEXT)
    }
}

impl Op {
    /// The kinds that will do as input number `index`, whatever the value.
    #[inline(always)]
    pub(crate) fn plain_kinds(&self, index: usize) -> Kinds {
        use kinds as k;
        // In the order of the types.
        const KINDS: [Kinds; 16] = [
            k::DATA,
            k::BOOL,
            k::INT,
            k::FLOAT,
            k::NUMBER,
            k::STRING,
            k::QUOT,
            k::STRING,
            k::DICT,
            k::DICT,
            k::DICT | k::QUOT,
            0,
            0,
            0,
            0,
            0,
        ];
        KINDS[usize::from(self.input_type(index)) % KINDS.len()]
    }

    /// `value` as input number `index`, if it will do. A long one costs steps, and a draft may have
    /// to be settled.
    #[inline]
    pub(crate) fn admit<'a>(
        &self,
        index: usize,
        value: &'a Value,
        budget: &Budget,
    ) -> Result<Option<&'a Value>> {
        if value.settled_kind() & self.plain_kinds(index) != 0 && !value.is_long_text() {
            Ok(Some(value))
        } else {
            self.admit_rarely(index, value, budget)
        }
    }

    #[inline(never)]
    fn admit_rarely<'a>(
        &self,
        index: usize,
        value: &'a Value,
        budget: &Budget,
    ) -> Result<Option<&'a Value>> {
        if value.is_draft_among(self.role().drafts(index) & self.plain_kinds(index)) {
            return Ok(Some(value));
        }
        let value = value.settled(budget)?;
        let is_plain = value.is_among(self.plain_kinds(index)) && !value.is_long_text();
        Ok((is_plain || self.accepts_rarely(index, value, budget)?).then_some(value))
    }

    fn accepts_rarely(&self, index: usize, value: &Value, budget: &Budget) -> Result<bool> {
        let wanted = self.input_type(index);
        if wanted == ANY {
            return Ok(true);
        }
        if let Some(text) = value.as_name().filter(|_| self.reads_whole_strings()) {
            budget.work(text.len() / 16)?;
        } else if let (PAIRS | TYPED_PAIRS, Some(pairs)) = (wanted, value.as_quot()) {
            budget.work(pairs.len())?;
        }
        Ok(match wanted {
            STRING => value.as_str().is_some(),
            NAME => value.as_name().is_some(),
            PAIRS | TYPED_PAIRS if value.is_pair_list() => true,
            TYPED_DICT | TYPED_PAIRS => value.dict_type() == Some(self.dict_type(index)),
            _ => false,
        })
    }

    /// What an update gives: a string for any name, and otherwise the kind that it was given.
    pub(crate) fn kinds_of_update(&self) -> Kinds {
        let Body::Update(target, _) = self.body() else { return kinds::DATA };
        match self.input_type(target.into()) {
            STRING | NAME => kinds::STRING,
            QUOT => kinds::QUOT,
            _ => kinds::DATA,
        }
    }

    /// The `TYPE` of an input declared `dict:TYPE` or `pairs:TYPE`.
    fn dict_type(&self, index: usize) -> &'static [u8] {
        cut(word(self.text().as_bytes(), index), b':').1
    }

    /// Adds the type of an input as programs know it.
    fn add_input(&self, index: usize, text: &mut String) {
        let wanted = self.input_type(index);
        Excerpt(word(SHOWN, wanted.min(DICT).into())).push_to(text);
        if wanted >= TYPED_DICT {
            Excerpt(b":").push_to(text);
            Excerpt(self.dict_type(index)).push_to(text);
        }
    }

    /// The error for `culprit` as input number `index`.
    #[cold]
    #[inline(never)]
    pub(crate) fn mismatch(&self, index: usize, culprit: &Value) -> Error {
        Error::mismatch(culprit, index, self.input_count(), &|index, text| {
            self.add_input(index, text)
        })
    }

    /// The signature, in the type names that programs know. Empty for an alias. Without the `docs`
    /// feature only the checked inputs are kept, as in `quot int -> ...`.
    pub fn signature(&self) -> String {
        match self.alias_of() {
            Some(_) => String::new(),
            #[cfg(feature = "docs")]
            None => shown(self.help.signature),
            #[cfg(not(feature = "docs"))]
            None => {
                let mut text = String::new();
                for index in 0..self.input_count() {
                    self.add_input(index, &mut text);
                    Excerpt(b" ").push_to(&mut text);
                }
                text + "-> ..."
            }
        }
    }
}

/// A signature as programs know it. The older forms of a dictionary go unmentioned, and so does a
/// `...` that only tells the VM which inputs to leave to the function.
#[cfg(feature = "docs")]
fn shown(signature: &str) -> String {
    let (mut text, mut is_input) = (String::new(), true);
    for word in signature.split(' ') {
        is_input &= word != "->";
        if is_input && word == "..." && !text.is_empty() {
            continue;
        }
        let older = word.strip_prefix("pairs").or(word.strip_prefix("scope"));
        let space = if text.is_empty() { "" } else { " " };
        text.extend([space, older.map_or("", |_| "dict"), older.unwrap_or(word)]);
    }
    text
}

#[cfg(all(test, feature = "docs"))]
#[test]
fn dots_are_shown_only_where_they_stand_for_items() {
    assert_eq!(shown("a ... quot -> ... a"), "a quot -> ... a");
    assert_eq!(shown("... pairs:error -> a ..."), "... dict:error -> a ...");
}
