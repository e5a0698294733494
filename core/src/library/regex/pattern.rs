//! Reading a pattern. The dialect is sgregex's: it looks like Rust's but differs in many details,
//! so a pattern is always read here and never reaches regex-syntax as written.

use crate::scan::{is_space, leading_number};
use crate::{Budget, Error, Excerpt, Result, invalid};

/// Only the first nine groups capture.
pub(super) const MOST_GROUPS: usize = 9;

/// The modifiers `i`, `m` and `s`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Modifiers {
    pub ignores_case: bool,
    pub is_multiline: bool,
    pub dot_takes_all: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Repeat {
    pub least: u32,
    pub most: Option<u32>,
    pub is_lazy: bool,
}

impl Repeat {
    pub const ONCE: Repeat = Repeat { least: 1, most: Some(1), is_lazy: false };
}

#[derive(Clone, Copy, Default)]
pub(super) struct ByteSet([u32; 8]);

impl ByteSet {
    pub fn add(&mut self, byte: u8) {
        self.0[usize::from(byte / 32)] |= 1 << (byte % 32);
    }

    pub fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 32)] >> (byte % 32) & 1 == 1
    }

    /// Adds the set that a backslash and `letter` stand for, and tells whether there is one.
    fn add_named(&mut self, letter: u8) -> bool {
        let is_member: fn(u8) -> bool = match letter.to_ascii_lowercase() {
            b'd' => |byte| byte.is_ascii_digit(),
            b'w' => |byte| byte.is_ascii_alphanumeric() || byte == b'_',
            b's' => is_space,
            b'h' => |byte| matches!(byte, b' ' | b'\t'),
            b'v' => |byte| matches!(byte, b'\n'..=b'\r'),
            _ => return false,
        };
        let members = (0..=u8::MAX).filter(|byte| is_member(*byte) == letter.is_ascii_lowercase());
        members.for_each(|byte| self.add(byte));
        true
    }

    fn add_other_cases(&mut self) {
        // The capitals are bits 1 to 26 of word 2, and the small letters the same bits of word 3.
        let letters = (self.0[2] | self.0[3]) & 0x07FF_FFFE;
        self.0[2] |= letters;
        self.0[3] |= letters;
    }

    fn negate(&mut self) {
        self.0 = self.0.map(|word| !word);
    }

    /// The first and last byte of each run of members, in order.
    pub fn ranges(&self) -> impl Iterator<Item = (u8, u8)> {
        let mut bytes = 0..=u8::MAX;
        core::iter::from_fn(move || {
            let first = bytes.find(|byte| self.has(*byte))?;
            Some((first, bytes.find(|byte| !self.has(*byte)).map_or(u8::MAX, |after| after - 1)))
        })
    }
}

pub(super) enum Token {
    Bytes(ByteSet, Repeat),
    /// `(`, with the group's number if it captures.
    Open(Option<u32>),
    Close(Repeat),
    Or,
    Start,
    End,
}

/// A place in a pattern. It checks the grammar as it goes, and a copy can go over a part again.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pattern: &'a [u8],
    position: usize,
    pub modifiers: Modifiers,
    /// The capturing groups opened so far.
    pub groups: usize,
    /// The groups that are open.
    pub depth: usize,
    is_branch_empty: bool,
}

impl<'a> Reader<'a> {
    pub fn new(pattern: &'a [u8], modifiers: Modifiers) -> Reader<'a> {
        Reader { pattern, position: 0, modifiers, groups: 0, depth: 0, is_branch_empty: true }
    }

    fn rest(&self) -> &'a [u8] {
        &self.pattern[self.position..]
    }

    fn take(&mut self) -> Option<u8> {
        let byte = *self.rest().first()?;
        self.position += 1;
        Some(byte)
    }

    fn skip(&mut self, byte: u8) -> bool {
        let is_next = self.rest().first() == Some(&byte);
        self.position += usize::from(is_next);
        is_next
    }

    #[cold]
    fn fault(&self, problem: &str) -> Error {
        let (pattern, position) = (Excerpt(self.pattern), self.position);
        invalid!("Invalid regular expression \"{pattern}\" at byte {position}: {problem}")
    }

    #[cold]
    pub fn too_large(&self) -> Error {
        invalid!("The regular expression \"{}\" is too large", Excerpt(self.pattern))
    }

    /// The next token, or none at the end of a valid pattern.
    pub fn next_token(&mut self, budget: &Budget) -> Result<Option<Token>> {
        budget.work(8)?;
        let byte = self.take();
        if self.is_branch_empty && matches!(byte, None | Some(b'|' | b')')) {
            return Err(self.fault("a pattern, group or alternative must not be empty"));
        }
        self.is_branch_empty = matches!(byte, Some(b'|' | b'('));
        Ok(Some(match byte {
            None if self.depth > 0 => return Err(self.fault("a ( is not closed")),
            None => return Ok(None),
            Some(b'|') => Token::Or,
            Some(b'^') => Token::Start,
            Some(b'$') => Token::End,
            Some(b'(') => {
                self.depth += 1;
                let captures = self.groups < MOST_GROUPS;
                self.groups += usize::from(captures);
                Token::Open(captures.then_some(self.groups as u32))
            }
            Some(b')') if self.depth > 0 => {
                self.depth -= 1;
                Token::Close(self.repeat()?)
            }
            Some(b')' | b']' | b'}') => return Err(self.fault("this bracket closes nothing")),
            Some(b'?') if self.pattern[..self.position].ends_with(b"(?") => {
                return Err(self.fault("groups that start with (? are not supported"));
            }
            Some(b'*' | b'+' | b'?' | b'{') => return Err(self.fault("there is nothing to repeat")),
            Some(byte) => Token::Bytes(self.set(byte)?, self.repeat()?),
        }))
    }

    /// The bytes matched by the atom that starts with `first`.
    fn set(&mut self, first: u8) -> Result<ByteSet> {
        let mut set = ByteSet::default();
        let is_negated = first == b'.' || (first == b'[' && self.skip(b'^'));
        match first {
            b'.' if self.modifiers.dot_takes_all => {}
            b'.' => b"\n\r".iter().for_each(|byte| set.add(*byte)),
            b'[' => self.class(&mut set)?,
            b'\\' => match self.take() {
                None => return Err(self.fault("a backslash needs a byte after it")),
                Some(b'0'..=b'9') => return Err(self.fault("back-references are not supported")),
                Some(letter) if set.add_named(letter) => {}
                Some(byte) => set.add(byte),
            },
            _ => set.add(first),
        }
        if self.modifiers.ignores_case {
            set.add_other_cases();
        }
        if is_negated {
            set.negate();
        }
        Ok(set)
    }

    fn class(&mut self, set: &mut ByteSet) -> Result<()> {
        // The first byte is a member whatever it is, and no backslash hides the closing bracket.
        let others = self.rest().iter().skip(1).position(|byte| *byte == b']');
        let mut body = &self.rest()[..1 + others.ok_or_else(|| self.fault("a [ is not closed"))?];
        self.position += body.len() + 1;
        while !body.is_empty() {
            let Some(first) = class_member(&mut body, set) else { continue };
            let mut last = first;
            if let [b'-', after @ ..] = body
                && let mut after = after
                && let Some(end) = class_member(&mut after, &mut ByteSet::default())
            {
                (last, body) = (end, after);
            }
            (first..=last).for_each(|byte| set.add(byte));
        }
        Ok(())
    }

    fn repeat(&mut self) -> Result<Repeat> {
        let mut ahead = *self;
        let (least, most) = match ahead.take() {
            Some(b'*') => (0, None),
            Some(b'+') => (1, None),
            Some(b'?') => (0, Some(1)),
            Some(b'{') => ahead.counts().ok_or_else(|| {
                ahead.fault("a count is {n}, {n,} or {n,m}, with n <= m and at most eight digits")
            })?,
            _ => return Ok(Repeat::ONCE),
        };
        *self = ahead;
        let is_lazy = self.skip(b'?');
        while self.skip(b'?') {}
        Ok(Repeat { least, most, is_lazy })
    }

    fn counts(&mut self) -> Option<(u32, Option<u32>)> {
        let least = self.count()?;
        let has_comma = self.skip(b',');
        if self.skip(b'}') {
            return Some((least, (!has_comma).then_some(least)));
        }
        let most = self.count()?;
        (least <= most && self.skip(b'}')).then_some((least, Some(most)))
    }

    fn count(&mut self) -> Option<u32> {
        let (count, after) = leading_number(self.rest());
        let digits = self.rest().len() - after.len();
        self.position += digits;
        count.filter(|_| digits <= 8).map(|count| count as u32)
    }
}

/// Takes one member off the `body` of a class. A single byte, which may be part of a range, is
/// returned; several bytes are added to `set`.
fn class_member(body: &mut &[u8], set: &mut ByteSet) -> Option<u8> {
    let member;
    (member, *body) = match *body {
        [] => return None,
        [b'\\', b'\\', rest @ ..] => (Some(b'\\'), rest),
        [b'\\', b'-', rest @ ..] => {
            set.add(b'\\');
            set.add(b'-');
            (None, rest)
        }
        [b'\\', letter, rest @ ..] if set.add_named(*letter) => (None, rest),
        [byte, rest @ ..] => (Some(*byte), rest),
    };
    member
}
