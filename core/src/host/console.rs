//! The console: where a program's output goes and its input comes from.

use alloc::boxed::Box;
use core::cell::RefCell;

use crate::{Budget, Builder, Error, ErrorKind, Form, Result, Str, Value, Vm};

/// One of the two output streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// What a program prints, and the log up to the level `notice`.
    Stdout,
    /// Warnings, errors and traces.
    Stderr,
}

/// What a program wants to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// A line, without its line ending.
    Line,
    /// A line that a terminal shows as a `*` for each character.
    HiddenLine,
    /// One byte, without echo and without waiting for Enter.
    Key,
}

/// A console's answer to a [`Request`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// The line, or the one byte.
    Ready(Str),
    /// Not yet. [`Vm::run`] returns [`Status::Waiting`](crate::Status::Waiting), and the next run
    /// asks again, so the host's main loop goes on while a program waits.
    Pending,
    /// The input has ended.
    End,
}

/// A program's standard streams. Without one, output is discarded and there is no input.
///
/// A failure should be an error of the kind [`ErrorKind::Host`].
pub trait Console {
    /// Writes all of `bytes`. They come in small pieces, so a console may want a buffer; it then
    /// keeps the two streams in order itself.
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()>;

    /// Sends on whatever is buffered. It is called before every [`Console::read`].
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    /// Whether a person sees the stream, in which case the log is coloured.
    fn is_terminal(&self, stream: Stream) -> bool {
        let _ = stream;
        false
    }

    /// Reads a line or a byte. Any prompt has been written already. The length of a line is up
    /// to the sender, so its memory should be asked of `budget`.
    fn read(&mut self, request: Request, budget: &Budget) -> Result<Input> {
        let _ = (request, budget);
        Ok(Input::End)
    }
}

/// A closure is a console that has no input.
impl<F: FnMut(Stream, &[u8]) -> Result<()>> Console for F {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        self(stream, bytes)
    }
}

/// A [`Console`] that sends both streams to one writer, such as a UART, and has no input.
pub struct WriteOnly<W>(pub W);

impl<W: embedded_io::Write> Console for WriteOnly<W> {
    fn write(&mut self, _: Stream, mut bytes: &[u8]) -> Result<()> {
        // `write_all` panics if a writer takes nothing, and gives up when one is interrupted.
        while !bytes.is_empty() {
            match retried(|| self.0.write(bytes))? {
                0 => return Err(unwritable()),
                count => bytes = bytes.get(count..).unwrap_or_default(),
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        retried(|| self.0.flush())
    }
}

fn retried<T, E: embedded_io::Error>(
    mut action: impl FnMut() -> core::result::Result<T, E>,
) -> Result<T> {
    loop {
        match action() {
            Err(error) if error.kind() == embedded_io::ErrorKind::Interrupted => {}
            outcome => return outcome.map_err(|_| unwritable()),
        }
    }
}

fn unwritable() -> Error {
    Error::new(ErrorKind::Host, "Cannot write to the console")
}

/// The console, as it is kept among the interpreter's states.
struct Attached(RefCell<Box<dyn Console>>);

impl Builder {
    /// Gives programs a console.
    pub fn console(self, console: impl Console + 'static) -> Builder {
        self.state(Attached(RefCell::new(Box::new(console))))
    }
}

impl Vm {
    /// Writes to the console.
    pub fn write(&self, stream: Stream, bytes: &[u8]) -> Result<()> {
        match self.state::<Attached>() {
            Some(console) => console.0.borrow_mut().write(stream, bytes),
            None => Ok(()),
        }
    }

    /// Writes a value to the console piece by piece, so that its text need not fit in memory.
    /// Gives the number of bytes.
    pub fn write_value(&self, stream: Stream, value: &Value, form: Form) -> Result<usize> {
        let console = self.state::<Attached>();
        let mut length = 0_usize;
        self.print(value, form, &mut |bytes| {
            length = length.saturating_add(bytes.len());
            console.as_ref().map_or(Ok(()), |console| console.0.borrow_mut().write(stream, bytes))
        })?;
        Ok(length)
    }

    /// Flushes the console.
    pub fn flush(&self) -> Result<()> {
        self.state::<Attached>().map_or(Ok(()), |console| console.0.borrow_mut().flush())
    }

    /// Flushes the console, and reads from it.
    pub fn read(&self, request: Request) -> Result<Input> {
        let Some(console) = self.state::<Attached>() else { return Ok(Input::End) };
        let mut console = console.0.borrow_mut();
        console.flush()?;
        console.read(request, &self.budget)
    }

    pub(super) fn is_terminal(&self, stream: Stream) -> bool {
        self.state::<Attached>().is_some_and(|console| console.0.borrow().is_terminal(stream))
    }
}
