//! The operators that need no operating system: one file or folder for each module of min.
//!
//! `json` and `yaml` add to `lang`, and `regex` to `str`. `combinator` and `fields` are helpers.

mod combinator;
#[cfg(feature = "crypto")]
mod crypto;
mod dict;
mod fields;
mod io;
#[cfg(feature = "json")]
pub(crate) mod json;
mod lang;
mod logic;
#[cfg(feature = "math")]
mod math;
mod num;
#[cfg(feature = "regex")]
mod regex;
mod seq;
mod stack;
mod str;
mod time;
mod yaml;

use crate::{Builder, Library, Vm};

/// Each module lists its own tables.
static CORE: &[&[Library]] = &[
    lang::TABLES,
    yaml::TABLES,
    #[cfg(feature = "json")]
    json::TABLES,
    stack::TABLES,
    seq::TABLES,
    dict::TABLES,
    logic::TABLES,
    num::TABLES,
    str::TABLES,
    #[cfg(feature = "regex")]
    regex::TABLES,
    time::TABLES,
    io::TABLES,
];

/// What [`Vm::lite_builder`](crate::Vm::lite_builder) leaves out.
static BEYOND_LITE: &[&[Library]] = &[
    #[cfg(feature = "math")]
    math::TABLES,
    #[cfg(feature = "crypto")]
    crypto::TABLES,
];

impl Vm {
    /// An interpreter with the core's library and no host.
    pub fn new() -> Vm {
        let vm = Vm::with_tables([CORE, BEYOND_LITE]);
        #[cfg(all(feature = "regex", feature = "speed"))]
        regex::fast::enable(&vm);
        vm
    }

    /// Starts to set up an interpreter with a host.
    pub fn builder() -> Builder {
        Builder(Vm::new())
    }

    /// As [`Vm::builder`], without `math`, `crypto` and the faster of the two engines for regular
    /// expressions. Unlike [`Builder::without`], it lets the linker drop their code.
    pub fn lite_builder() -> Builder {
        Builder(Vm::with_tables([CORE, &[]]))
    }
}

impl Default for Vm {
    fn default() -> Vm {
        Vm::new()
    }
}
