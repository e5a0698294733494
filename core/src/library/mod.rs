//! The operators that need no operating system: one file or folder for each module of min.
//!
//! `json` and `yaml` add to `lang`, and `regex` to `str`. `fields` and `steps` are helpers.

#[cfg(feature = "crypto")]
mod crypto;
mod dict;
mod fields;
mod io;
#[cfg(feature = "json")]
pub(crate) mod json;
pub(crate) mod lang;
pub(crate) mod logic;
#[cfg(feature = "math")]
mod math;
mod num;
#[cfg(feature = "regex")]
pub(crate) mod regex;
mod seq;
pub(crate) mod stack;
mod steps;
pub(crate) mod str;
mod time;
mod yaml;

use crate::Library;

/// Each module lists its own tables.
pub(crate) static CORE: &[&[Library]] = &[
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
pub(crate) static BEYOND_LITE: &[&[Library]] = &[
    #[cfg(feature = "math")]
    math::TABLES,
    #[cfg(feature = "crypto")]
    crypto::TABLES,
];
