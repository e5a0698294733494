//! Sets of types, as signatures, guards and the compiler's inference use them.

use super::{Repr, Value};

/// A set of kinds of value, one bit for each.
pub(crate) type Kinds = u8;

pub(crate) const INT: Kinds = 1;
pub(crate) const FLOAT: Kinds = 1 << 1;
pub(crate) const BOOL: Kinds = 1 << 2;
pub(crate) const NULL: Kinds = 1 << 3;
pub(crate) const STRING: Kinds = 1 << 4;
pub(crate) const QUOT: Kinds = 1 << 5;
/// Modules too.
pub(crate) const DICT: Kinds = 1 << 6;
/// A symbol, or anything else that runs when it is evaluated.
pub(crate) const CODE: Kinds = 1 << 7;

pub(crate) const NUMBER: Kinds = INT | FLOAT;
/// What owns no memory.
pub(crate) const SCALAR: Kinds = NUMBER | BOOL | NULL;
/// What evaluation simply pushes.
pub(crate) const DATA: Kinds = !CODE;
/// What stays data when `define` stores it.
pub(crate) const INERT: Kinds = DATA & !QUOT;

/// The words of a type expression.
pub(crate) fn alternatives(expression: &[u8]) -> impl Iterator<Item = &[u8]> {
    expression.split(|&byte| byte == b'|')
}

/// The kinds of a word in a type expression, if they alone decide.
pub(crate) fn named(word: &[u8]) -> Option<Kinds> {
    const PLAIN: &[(&str, Kinds)] = &[
        ("a", Kinds::MAX),
        ("int", INT),
        ("string", STRING),
        ("quot", QUOT),
        ("num", INT | FLOAT),
        ("float", FLOAT),
        ("bool", BOOL),
        ("dict", DICT),
        ("null", NULL),
        ("sym", CODE),
    ];
    PLAIN.iter().find(|(name, _)| name.as_bytes() == word).map(|(_, kinds)| *kinds)
}

impl Value {
    /// Its kind, or none for a draft.
    #[inline(always)]
    pub(crate) fn settled_kind(&self) -> Kinds {
        // Where a `match` on the kinds is inlined, it becomes a jump table. This is one load.
        const KINDS: [Kinds; 17] = [
            INT, FLOAT, BOOL, BOOL, NULL, STRING, QUOT, DICT, DICT, 0, CODE, CODE, CODE, CODE,
            CODE, CODE, CODE,
        ];
        KINDS[match self.0 {
            Repr::Int(_) => 0,
            Repr::Float(_) => 1,
            Repr::False => 2,
            Repr::True => 3,
            Repr::Null => 4,
            Repr::Str(_) => 5,
            Repr::Quot(_) => 6,
            Repr::Dict(_) => 7,
            Repr::Module(_) => 8,
            Repr::Draft(_) => 9,
            Repr::Symbol(_) => 10,
            Repr::Word(_) => 11,
            Repr::Operator(_) => 12,
            Repr::Published(_) => 13,
            Repr::Opaque(_) => 14,
            Repr::Builtin(_) => 15,
            Repr::Absent => 16,
        }]
    }

    #[inline]
    pub(crate) fn kind(&self) -> Kinds {
        if let Repr::Draft(draft) = &self.0 { draft.kind } else { self.settled_kind() }
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn is_among(&self, kinds: Kinds) -> bool {
        self.settled_kind() & kinds != 0 || self.is_draft_among(kinds)
    }

    #[inline(always)]
    pub(crate) fn is_draft_among(&self, kinds: Kinds) -> bool {
        matches!(&self.0, Repr::Draft(draft) if draft.kind & kinds != 0)
    }
}
