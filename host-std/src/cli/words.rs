//! min's grammar of a command line, which serves the command itself, `args` and `opts`.

use std::ffi::OsString;

use super::flags::FlagFinder;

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

impl Words {
    /// Parses the words of the `min` command, whose own flags stand before the first argument.
    pub fn new(words: impl IntoIterator<Item = OsString>) -> Words {
        Words::parse(words, FlagFinder::default())
    }

    /// Parses the words of a program that is a command itself, so that none is a flag of `min`.
    pub fn of_program(words: impl IntoIterator<Item = OsString>) -> Words {
        let mut flags = FlagFinder::default();
        flags.pass_argument();
        Words::parse(words, flags)
    }

    fn parse(words: impl IntoIterator<Item = OsString>, mut flags: FlagFinder) -> Words {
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
                flags.pass_option(&name[..1]);
                parsed.push(Word::Option { name: name[..1].into(), value: None });
                name = &name[1..];
            }
            let flag = flags.pass_option(name);
            let takes_value = flag.is_some_and(|flag| flag.get_action().takes_values());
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
