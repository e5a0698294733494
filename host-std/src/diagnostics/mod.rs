//! The report of an uncaught error: the lines of [`Vm::report`], with the source line and a hint
//! between them. It is worked out after the run from the error alone, so a run pays nothing for it.

mod hints;
pub(crate) mod names;
mod place;
mod snippet;
mod visible;
pub(crate) mod wrapping;

use std::fmt::{self, Write};
use std::io::{self, IsTerminal};

use min_core::host::{Level, Stream};
use min_core::{Error, ErrorKind, Excerpt, Vm};

use crate::services::Environment;
use place::Place;
use visible::Visible;

/// Writes `error` to stderr, as far as the log level allows. An `exit` writes nothing.
pub(crate) fn report(vm: &Vm, error: &Error) {
    if !matches!(error.kind(), ErrorKind::Exit(_)) {
        // If the console fails too, there is nowhere left to say so.
        _ = write_report(vm, error);
    }
    _ = vm.flush();
}

fn write_report(vm: &Vm, error: &Error) -> fmt::Result {
    let (mut output, is_coloured) = (Stderr(vm), wants_colour(vm));
    if vm.log_level() <= Level::Error {
        let (red, plain) = if is_coloured { ("\x1b[31m", "\x1b[0m") } else { ("", "") };
        output.write_str(red)?;
        write!(Visible(&mut output), "(!) {error}")?;
        writeln!(output, "{plain}")?;
    }
    if vm.log_level() > Level::Notice {
        return Ok(());
    }
    let (callers, omitted) = error.callers();
    let token = error.token();
    let words = || token.iter().chain(&callers);
    // A word that was made at run time has no place, but one of its callers has.
    if error.kind() != ErrorKind::OutOfMemory
        && let Some(place) = words().find_map(|word| Place::of(word.position()?))
    {
        let hint = hints::hint(vm, error, &place);
        output.write_str(&snippet::render(&place, hint.as_ref(), is_coloured))?;
    }
    let mut output = Visible(&mut output);
    for word in words() {
        output.write_str("    ")?;
        if let Some(position) = word.position() {
            write!(output, "{position} ")?;
        }
        writeln!(output, "in symbol: {}", Excerpt(word.name()))?;
    }
    if omitted > 0 {
        writeln!(output, "    ... and {omitted} more")?;
    }
    Ok(())
}

fn wants_colour(vm: &Vm) -> bool {
    let is_refused = vm.state::<Environment>().is_some_and(|variables| variables.refuses_colour());
    io::stderr().is_terminal() && !is_refused
}

/// Passes text on piece by piece: a raised message may be too large to copy.
struct Stderr<'a>(&'a Vm);

impl Write for Stderr<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.write(Stream::Stderr, text.as_bytes()).map_err(|_| fmt::Error)
    }
}
