//! The operators of the root scope, which belong to no module.

mod combinators;
mod console;
mod control;
mod convert;
mod errors;
mod facts;
mod modules;
mod names;
mod operator;
mod saved;
mod source;
mod types;

use crate::Library;

pub(super) static TABLES: &[Library] = &[
    Library::new("lang", names::OPS),
    Library::new("lang", modules::OPS),
    Library::new("lang", control::OPS),
    Library::new("lang", combinators::OPS),
    Library::new("lang", errors::OPS),
    Library::new("lang", source::OPS),
    Library::new("lang", convert::OPS),
    Library::new("lang", types::OPS),
    Library::new("lang", operator::OPS),
    Library::new("lang", console::OPS),
    Library::new("lang", facts::OPS),
];
