//! Strings: any bytes, shared until written.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::Deref;

use crate::tuning::SPEED;
use crate::{Budget, Result};

/// The longest text that is kept in the same allocation as its reference count.
const SHORT: usize = 4 * size_of::<usize>() - 2;

/// A min string. It holds bytes, which need not be UTF-8.
///
/// `From` makes one without asking; use [`Str::new`] for a size that a script controls.
#[derive(Clone)]
pub struct Str(Rc<Bytes>);

enum Bytes {
    Short {
        length: u8,
        bytes: [u8; SHORT],
    },
    Long(Vec<u8>),
    /// See [`Str::large_integer`].
    #[cfg(feature = "json")]
    LargeInteger(Vec<u8>),
}

impl Str {
    const OVERHEAD: usize = size_of::<Bytes>() + 2 * size_of::<usize>();

    /// A copy of `bytes`, if the budget allows.
    pub fn new(bytes: &[u8], budget: &Budget) -> Result<Str> {
        Str::concat(bytes, &[], budget)
    }

    /// `head` followed by `tail`, if the budget allows.
    pub fn concat(head: &[u8], tail: &[u8], budget: &Budget) -> Result<Str> {
        budget.allocate(Str::OVERHEAD)?;
        let length = head.len() + tail.len();
        if length <= SHORT {
            return Ok(Str::short(head, tail));
        }
        let mut bytes = budget.vec(length)?;
        bytes.extend_from_slice(head);
        bytes.extend_from_slice(tail);
        Ok(Str(Rc::new(Bytes::Long(bytes))))
    }

    #[cfg_attr(feature = "speed", inline(always))]
    fn short(head: &[u8], tail: &[u8]) -> Str {
        let length = head.len() + tail.len();
        let mut bytes = [0; SHORT];
        bytes[..head.len()].copy_from_slice(head);
        if !tail.is_empty() {
            bytes[head.len()..length].copy_from_slice(tail);
        }
        Str(Rc::new(Bytes::Short { length: length as u8, bytes }))
    }

    /// The digits of a JSON integer beyond 64 bits. It is a string in every way, except that JSON
    /// has it as a number again.
    #[cfg(feature = "json")]
    pub(crate) fn large_integer(digits: &[u8], budget: &Budget) -> Result<Str> {
        budget.allocate(Str::OVERHEAD)?;
        let mut bytes = budget.vec(digits.len())?;
        bytes.extend_from_slice(digits);
        Ok(Str(Rc::new(Bytes::LargeInteger(bytes))))
    }

    #[cfg(feature = "json")]
    pub(crate) fn is_large_integer(&self) -> bool {
        matches!(*self.0, Bytes::LargeInteger(_))
    }

    /// A clone for an operator that makes a text, which is no [large integer](Str::large_integer)
    /// even where nothing had to change.
    #[inline]
    pub(crate) fn as_text(&self) -> Str {
        #[cfg(feature = "json")]
        if self.is_large_integer() {
            return self[..].into();
        }
        self.clone()
    }

    /// Adds `more` at the end, in place when nobody else holds the string.
    pub fn append(&mut self, more: &[u8], budget: &Budget) -> Result<()> {
        match Rc::get_mut(&mut self.0) {
            Some(Bytes::Long(bytes)) => budget.extend(bytes, more)?,
            _ => *self = Str::concat(self, more, budget)?,
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn is_short(&self) -> bool {
        matches!(*self.0, Bytes::Short { .. })
    }

    #[inline(always)]
    pub(crate) fn is(&self, other: &Str) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Whether both are short and the same, which takes no call to find out.
    #[inline(always)]
    pub(crate) fn is_same_short(&self, other: &Str) -> bool {
        // Unused bytes are zero, so whole buffers compare.
        matches!(
            (&*self.0, &*other.0),
            (Bytes::Short { length: a, bytes: x }, Bytes::Short { length: b, bytes: y })
                if x[0] == y[0] && a == b && x == y
        )
    }

    pub(crate) fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }
}

impl Deref for Str {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match &*self.0 {
            Bytes::Short { length, bytes } => &bytes[..usize::from(*length).min(SHORT)],
            Bytes::Long(bytes) => bytes,
            #[cfg(feature = "json")]
            Bytes::LargeInteger(bytes) => bytes,
        }
    }
}

impl AsRef<[u8]> for Str {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Str) -> bool {
        match (&*self.0, &*other.0) {
            _ if self.is(other) => true,
            (Bytes::Short { .. }, Bytes::Short { .. }) if SPEED => self.is_same_short(other),
            _ => self[..] == other[..],
        }
    }
}

impl Eq for Str {}

impl From<Vec<u8>> for Str {
    fn from(bytes: Vec<u8>) -> Str {
        match bytes.len() {
            0..=SHORT => Str::short(&bytes, &[]),
            _ => Str(Rc::new(Bytes::Long(bytes))),
        }
    }
}

impl From<&[u8]> for Str {
    fn from(bytes: &[u8]) -> Str {
        match bytes.len() {
            0..=SHORT => Str::short(bytes, &[]),
            _ => Str(Rc::new(Bytes::Long(bytes.to_vec()))),
        }
    }
}

impl From<&str> for Str {
    fn from(text: &str) -> Str {
        text.as_bytes().into()
    }
}

impl core::fmt::Debug for Str {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "\"{}\"", self.escape_ascii())
    }
}
