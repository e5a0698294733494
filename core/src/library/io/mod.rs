//! The `io` module, as far as it needs only a console: printing, asking and logging.

mod input;
mod keys;
mod logging;
mod output;

pub(super) use input::gets;
pub(super) use output::write_line;

use crate::Library;

pub(super) static TABLES: &[Library] = &[
    Library::new("io", output::OPS).doc("Printing, reading from the console, and logging."),
    Library::new("io", input::OPS),
    Library::new("io", logging::OPS),
    Library::new("io", keys::OPS),
];
