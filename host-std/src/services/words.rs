//! min's grammar of a command line, which serves the command itself, `args` and `opts`.

use std::ffi::OsString;

/// The words after a command's name. An interpreter keeps them as state for `args` and `opts`.
#[derive(Clone, Default)]
pub struct Words {
    raw: Vec<Vec<u8>>,
    parsed: Vec<Word>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Word {
    Argument(Vec<u8>),
    Option { name: Vec<u8>, value: Option<Vec<u8>> },
}

impl Word {
    pub(crate) fn argument(&self) -> Option<&[u8]> {
        match self {
            Word::Argument(text) => Some(text),
            Word::Option { .. } => None,
        }
    }
}

/// The flags of a command itself, which is told of each word from left to right.
pub(crate) trait OwnFlags {
    fn pass_argument(&mut self) {}

    /// Passes an option, and tells whether the next word may be its value.
    fn takes_value(&mut self, _name: &[u8]) -> bool {
        false
    }
}

impl Words {
    /// Parses the words of a program. An option has a value only if that is attached, as in `-n=3`.
    pub fn new(words: impl IntoIterator<Item = OsString>) -> Words {
        struct NoFlags;
        impl OwnFlags for NoFlags {}
        Words::with_flags(words, &mut NoFlags)
    }

    pub(crate) fn with_flags(
        words: impl IntoIterator<Item = OsString>,
        flags: &mut dyn OwnFlags,
    ) -> Words {
        let raw: Vec<Vec<u8>> = words.into_iter().map(OsString::into_encoded_bytes).collect();
        let mut parsed = Vec::new();
        let mut rest = raw.iter();
        while let Some(word) = rest.next() {
            let Some(option) = word.strip_prefix(b"-") else {
                flags.pass_argument();
                parsed.push(Word::Argument(word.clone()));
                continue;
            };
            let long = option.strip_prefix(b"-");
            let (mut name, attached) = split(long.unwrap_or(option));
            while long.is_none() && name.len() > 1 {
                flags.takes_value(&name[..1]);
                parsed.push(Word::Option { name: name[..1].into(), value: None });
                name = &name[1..];
            }
            let takes_value = flags.takes_value(name);
            let value = match attached {
                Some([]) => rest.next().cloned(),
                Some(value) => Some(value.trim_ascii_start().into()),
                None if takes_value => rest.next().cloned(),
                None => None,
            };
            parsed.push(Word::Option { name: name.into(), value });
        }
        Words { raw, parsed }
    }

    pub(crate) fn raw(&self) -> impl Iterator<Item = &[u8]> {
        self.raw.iter().map(Vec::as_slice)
    }

    pub(crate) fn parsed(&self) -> &[Word] {
        &self.parsed
    }
}

/// An option's name, and what follows the mark that ends it.
fn split(option: &[u8]) -> (&[u8], Option<&[u8]>) {
    let Some(end) = option.iter().position(|byte| b":= \t".contains(byte)) else {
        return (option, None);
    };
    match option[end..].trim_ascii_start() {
        [] => (&option[..end], None),
        [b':' | b'=', value @ ..] | value => (&option[..end], Some(value)),
    }
}
