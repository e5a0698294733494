//! Strings: any bytes, shared until written.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::{Deref, Range};

use super::frame::Frame;
use crate::{Budget, Result};

/// The longest text that is kept in the same allocation as its reference count.
const SHORT: usize = 4 * size_of::<usize>() - 2;

/// A shorter part of a string is always a copy.
const LEAST_PART: usize = 256;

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
    /// Some of the bytes of a `Long` one. If it is that one's only holder, the rest are spare room.
    Part(Str, Range<usize>),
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
            Some(Bytes::Part(..)) => {
                let length = self.len();
                let fill = |bytes: &mut [u8]| bytes[length..].copy_from_slice(more);
                self.reframe(0..(length + more.len()) as isize, budget, &fill)?;
            }
            _ => *self = Str::concat(self, more, budget)?,
        }
        Ok(())
    }

    /// Adds `more` in front, likewise.
    pub(super) fn prepend(&mut self, more: &[u8], budget: &Budget) -> Result<()> {
        if self.len() < LEAST_PART {
            return Str::concat(more, self, budget).map(|joined| *self = joined);
        }
        let fill = |bytes: &mut [u8]| bytes[..more.len()].copy_from_slice(more);
        self.reframe(-(more.len() as isize)..self.len() as isize, budget, &fill)
    }

    /// A range of it. Only a long part shares the bytes, and so keeps them all alive.
    #[inline]
    pub(crate) fn part(&self, range: Range<usize>, budget: &Budget) -> Result<Str> {
        let (whole, start) = match &*self.0 {
            Bytes::Part(whole, within) => (whole, within.start),
            _ => (self, 0),
        };
        match &*whole.0 {
            Bytes::Long(bytes) if range.len() >= LEAST_PART.max(bytes.capacity() / 8) => {
                budget.allocate(Str::OVERHEAD)?;
                Ok(whole.clone().within(start + range.start..start + range.end))
            }
            _ => Str::new(&self[range], budget),
        }
    }

    fn within(self, range: Range<usize>) -> Str {
        if range.len() == self.len() { self } else { Str(Rc::new(Bytes::Part(self, range))) }
    }

    /// Whether nobody else can see any of its bytes.
    pub(super) fn is_exclusive(&self) -> bool {
        self.holders() == 1 && !matches!(&*self.0, Bytes::Part(whole, _) if whole.holders() > 1)
    }

    /// Its vector and where it starts in that, if those can be changed.
    fn room(&mut self) -> Option<(&mut Vec<u8>, usize)> {
        match Rc::get_mut(&mut self.0)? {
            Bytes::Long(bytes) => Some((bytes, 0)),
            Bytes::Part(whole, within) => Some((whole.room()?.0, within.start)),
            _ => None,
        }
    }

    /// Moves both ends to other indices, and lets `fill` write what is new.
    pub(super) fn reframe(
        &mut self,
        span: Range<isize>,
        budget: &Budget,
        fill: &dyn Fn(&mut [u8]),
    ) -> Result<()> {
        let (length, Frame { before, kept, after }) = (span.len(), Frame::of(span, self.len()));
        budget.allocate(2 * Str::OVERHEAD)?;
        if let Some((bytes, start)) = self.room()
            && start >= before
            && length >= LEAST_PART.max(bytes.capacity() / 4)
        {
            let within = start + kept.start - before..start + kept.end + after;
            budget.reserve(bytes, within.end.saturating_sub(bytes.len()))?;
            bytes.resize(within.end, 0);
            fill(&mut bytes[within.clone()]);
            let whole = if let Bytes::Part(whole, _) = &*self.0 { whole } else { &*self };
            *self = whole.clone().within(within);
            return Ok(());
        }
        let will_grow = before > 0 && length >= LEAST_PART && self.is_exclusive();
        let spare = if will_grow { length / 2 } else { 0 };
        let mut bytes = budget.vec(spare + length)?;
        bytes.resize(spare + length, 0);
        bytes[spare + before..][..kept.len()].copy_from_slice(&self[kept]);
        fill(&mut bytes[spare..]);
        *self = Str::from(bytes).within(spare..spare + length);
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

    /// Whether both are the same, if that takes no call to find out.
    #[inline(always)]
    pub(crate) fn equals_quickly(&self, other: &Str) -> Option<bool> {
        if self.is_short() && other.is_short() { Some(self.is_same_short(other)) } else { None }
    }

    pub(super) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub(crate) fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }
}

impl Deref for Str {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        #[inline(never)]
        fn other(bytes: &Bytes) -> &[u8] {
            match bytes {
                Bytes::Part(whole, within) => whole.get(within.clone()).unwrap_or_default(),
                #[cfg(feature = "json")]
                Bytes::LargeInteger(bytes) => bytes,
                _ => &[],
            }
        }
        match &*self.0 {
            Bytes::Short { length, bytes } => &bytes[..usize::from(*length).min(SHORT)],
            Bytes::Long(bytes) => bytes,
            rare => other(rare),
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
            (Bytes::Short { .. }, Bytes::Short { .. }) => self.is_same_short(other),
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
