//! Errors, and the other things that end a run early.

use alloc::borrow::Cow;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, Ref, RefCell};
use core::fmt;

use crate::{Dict, Position, Symbol, Value};

/// The result of anything that can raise a min error.
pub type Result<T> = core::result::Result<T, Error>;

/// An Invalid [`Error`] with a message formatted as by `format!`.
#[macro_export]
macro_rules! invalid {
    ($($message:tt)*) => {
        $crate::Error::formatted($crate::ErrorKind::Invalid, format_args!($($message)*))
    };
}

/// What went wrong, as far as a program can tell errors apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// `MinInvalidError`: any failure that has no other kind.
    Invalid,
    /// `MinUndefinedError`.
    Undefined,
    /// `MinEmptyStackError`.
    EmptyStack,
    /// `MinOutOfBoundsError`.
    OutOfBounds,
    /// `KeyError`: a dictionary lacks a key.
    MissingKey,
    /// `IOError`: a failure that the host's system reported.
    Host,
    /// Text that does not parse. Scripts see `MinInvalidError`.
    Syntax,
    /// Text that ends inside a bracket, string or comment. Scripts see `MinInvalidError`.
    Unfinished,
    /// The memory budget is spent. Scripts see `MinInvalidError`.
    OutOfMemory,
    /// A dictionary that a script raised.
    Raised,
    /// `return` on its way to its operator.
    Return,
    /// A host's operator leaving a [`Task`](crate::Task) of that host, past any `try`.
    Escape,
    /// The host's interrupt flag was set.
    Interrupted,
    /// The step limit was reached.
    OutOfSteps,
    /// `exit` or `fatal`, with the code.
    Exit(i64),
}

impl ErrorKind {
    /// Whether a catch block gets the error.
    pub fn is_catchable(self) -> bool {
        use ErrorKind::*;
        match self {
            Invalid | Undefined | EmptyStack | OutOfBounds | MissingKey | Host | Syntax
            | Unfinished | OutOfMemory | Raised => true,
            Return | Escape | Interrupted | OutOfSteps | Exit(_) => false,
        }
    }

    /// Whether the run ends at once, without even finally blocks.
    pub(crate) fn is_final(self) -> bool {
        !self.is_catchable() && !matches!(self, ErrorKind::Return | ErrorKind::Escape)
    }

    fn name(self) -> &'static str {
        match self {
            ErrorKind::Undefined => "MinUndefinedError",
            ErrorKind::EmptyStack => "MinEmptyStackError",
            ErrorKind::OutOfBounds => "MinOutOfBoundsError",
            ErrorKind::MissingKey => "KeyError",
            ErrorKind::Host => "IOError",
            _ => "MinInvalidError",
        }
    }
}

/// A min error: its kind, its message, and the words that were being evaluated.
///
/// It is one pointer, so that a `Result` costs next to nothing when all is well.
#[derive(Clone)]
pub struct Error(Rc<Fault>);

struct Fault {
    kind: ErrorKind,
    detail: Detail,
    /// The innermost word. It is apart from `callers` so that noting it never allocates.
    token: RefCell<Option<Symbol>>,
    callers: RefCell<Vec<Symbol>>,
    omitted: Cell<usize>,
}

enum Detail {
    Message(Cow<'static, str>),
    /// The message names the token, which is not known yet when the check fails.
    WrongType {
        expected: String,
        got: String,
    },
    Raised {
        dict: Dict,
        name: String,
        message: String,
    },
}

impl Error {
    /// How many callers a trace keeps. The rest are only counted.
    const LONGEST_TRACE: usize = 20;

    fn with_detail(kind: ErrorKind, detail: Detail) -> Error {
        let (token, callers, omitted) = Default::default();
        Error(Rc::new(Fault { kind, detail, token, callers, omitted }))
    }

    /// An error with a fixed message.
    #[cold]
    pub fn new(kind: ErrorKind, message: &'static str) -> Error {
        Error::with_detail(kind, Detail::Message(message.into()))
    }

    /// An error with a message from `format_args!`.
    #[cold]
    #[inline(never)]
    pub fn formatted(kind: ErrorKind, message: fmt::Arguments<'_>) -> Error {
        match message.as_str() {
            Some(message) => Error::new(kind, message),
            None => Error::with_detail(kind, Detail::Message(alloc::fmt::format(message).into())),
        }
    }

    /// Ends the program with an exit code.
    pub fn exit(code: i64) -> Error {
        Error::new(ErrorKind::Exit(code), "The program called exit")
    }

    #[cold]
    pub(crate) fn empty_stack() -> Error {
        Error::new(ErrorKind::EmptyStack, "Insufficient items on the stack")
    }

    /// The three-line error. Both texts list type names, top last.
    #[cold]
    pub(crate) fn wrong_type(expected: String, got: String) -> Error {
        Error::with_detail(ErrorKind::Invalid, Detail::WrongType { expected, got })
    }

    /// What `raise` raises, with the texts of the dictionary's `error` and `message`.
    pub(crate) fn raised(dict: Dict, name: String, message: String) -> Error {
        Error::with_detail(ErrorKind::Raised, Detail::Raised { dict, name, message })
    }

    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The name that a catch block finds under `error`.
    pub fn name(&self) -> &str {
        match &self.0.detail {
            Detail::Raised { name, .. } => name,
            _ => self.0.kind.name(),
        }
    }

    /// The message, without the position.
    pub fn message(&self) -> Cow<'_, str> {
        match &self.0.detail {
            Detail::Message(message) => Cow::Borrowed(message),
            Detail::Raised { message, .. } => Cow::Borrowed(message),
            Detail::WrongType { .. } => Cow::Owned(alloc::format!("{}", Message(self))),
        }
    }

    /// The innermost word that was being evaluated; for a syntax error, the text at fault.
    pub fn token(&self) -> Option<Symbol> {
        self.0.token.borrow().clone()
    }

    /// Where [`Error::token`] was written.
    pub fn position(&self) -> Option<Position> {
        self.token()?.position().cloned()
    }

    /// The words that led to the token, innermost first, and how many more were left out.
    pub fn callers(&self) -> (Vec<Symbol>, usize) {
        (self.0.callers.borrow().clone(), self.0.omitted.get())
    }

    /// [`Error::callers`], without allocating.
    pub(crate) fn trace(&self) -> (Ref<'_, Vec<Symbol>>, usize) {
        (self.0.callers.borrow(), self.0.omitted.get())
    }

    /// The dictionary of a [`ErrorKind::Raised`] error.
    pub(crate) fn raised_dict(&self) -> Option<Value> {
        match &self.0.detail {
            Detail::Raised { dict, .. } => Some(dict.clone().into()),
            _ => None,
        }
    }

    /// Adds a word to the trace, as the error travels outwards.
    pub(crate) fn passed(&self, word: &Symbol) {
        let mut token = self.0.token.borrow_mut();
        let mut callers = self.0.callers.borrow_mut();
        if token.is_none() {
            *token = Some(word.clone());
        } else if callers.len() < Error::LONGEST_TRACE && callers.try_reserve(1).is_ok() {
            callers.push(word.clone());
        } else {
            self.0.omitted.update(|count| count + 1);
        }
    }

    /// This error again with an empty trace, for those that are made once and raised often.
    pub(crate) fn reissued(&self) -> Error {
        self.0.token.take();
        self.0.callers.take();
        self.0.omitted.take();
        self.clone()
    }
}

/// `FILE(LINE,COLUMN) [SYMBOL]: MESSAGE`, the first line of an error report.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(token) = self.token() {
            if let Some(position) = token.position() {
                write!(f, "{position} ")?;
            }
            write!(f, "[{}]: ", Excerpt(token.name()))?;
        }
        Message(self).fmt(f)
    }
}

/// Shows an error's message without allocating.
struct Message<'a>(&'a Error);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Detail::WrongType { expected, got } = &self.0.0.detail else {
            return f.write_str(&self.0.message());
        };
        let token = self.0.token();
        let token = Excerpt(token.as_ref().map_or(&[], |token| token.name()));
        write!(
            f,
            "Incorrect values found on the stack:\n- expected: {expected} {token}\n- got:      {got} {token}"
        )
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {self}", self.name())
    }
}

impl core::error::Error for Error {}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({},{})", Excerpt(&self.file), self.line, self.column)
    }
}

/// Shows a script's bytes in a message: cut to a safe length, with `?` for what is not UTF-8.
pub struct Excerpt<'a>(pub &'a [u8]);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Messages are allocated without asking, so a small host needs them small.
        const LONGEST: usize = if usize::BITS < 64 { 120 } else { 1024 };
        let shown = self.0.get(..LONGEST).unwrap_or(self.0);
        for chunk in shown.utf8_chunks() {
            f.write_str(chunk.valid())?;
            if !chunk.invalid().is_empty() {
                f.write_str("?")?;
            }
        }
        if shown.len() < self.0.len() { f.write_str("...") } else { Ok(()) }
    }
}

const _: () = assert!(size_of::<Result<()>>() == size_of::<usize>());
