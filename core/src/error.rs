//! Errors, and the other things that end a run early.

use alloc::borrow::Cow;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, Ref, RefCell};
use core::fmt;
use core::mem::take;

use crate::number::int_text;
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
    message: Cow<'static, str>,
    detail: Detail,
    /// The innermost word. It is apart from `callers` so that noting it never allocates.
    token: RefCell<Option<Symbol>>,
    callers: RefCell<Vec<Symbol>>,
    omitted: Cell<usize>,
}

enum Detail {
    /// With the offset in the message from which [`Error::cite`] looks for a hole.
    Plain(usize),
    /// The message names the token, which is not known yet when the check fails. It goes at this
    /// offset and at the end.
    WrongType(usize),
    /// With the text of the dictionary's `error`.
    Raised(Dict, String),
}

/// Takes text piece by piece. The core words its messages without `core::fmt`, which would cost a
/// board 3 KB.
pub(crate) type Output<'a> = &'a mut dyn FnMut(&str);

impl Error {
    /// How many callers a trace keeps. The rest are only counted.
    const LONGEST_TRACE: usize = 20;

    fn with_detail(kind: ErrorKind, message: Cow<'static, str>, detail: Detail) -> Error {
        let (token, callers, omitted) = Default::default();
        Error(Rc::new(Fault { kind, message, detail, token, callers, omitted }))
    }

    /// An error with a fixed message.
    #[cold]
    pub fn new(kind: ErrorKind, message: &'static str) -> Error {
        Error::with_detail(kind, message.into(), Detail::Plain(0))
    }

    /// An Invalid error with a fixed message, or with holes for [`Error::cite`].
    #[cold]
    #[inline(never)]
    pub(crate) fn invalid(message: &'static str) -> Error {
        Error::new(ErrorKind::Invalid, message)
    }

    /// An error with a message from `format_args!`.
    // Inlined, so that a fixed message links no formatting code.
    #[inline(always)]
    pub fn formatted(kind: ErrorKind, message: fmt::Arguments<'_>) -> Error {
        #[cold]
        #[inline(never)]
        fn format(kind: ErrorKind, message: fmt::Arguments<'_>) -> Error {
            Error::with_detail(kind, alloc::fmt::format(message).into(), Detail::Plain(0))
        }
        match (message.as_str(), kind) {
            (Some(message), ErrorKind::Invalid) => Error::invalid(message),
            (Some(message), _) => Error::new(kind, message),
            (None, _) => format(kind, message),
        }
    }

    /// Puts an [`Excerpt`] of `text` in place of the next `{}` in the message of a new error.
    #[cold]
    #[inline(never)]
    pub(crate) fn cite(mut self, text: &[u8]) -> Error {
        if let Some(Fault { message, detail: Detail::Plain(cited), .. }) = Rc::get_mut(&mut self.0)
            && let Some(hole) = message.bytes().skip(*cited).position(|byte| byte == b'{')
        {
            let template = take(message);
            let mut filled = String::from(template.get(..*cited + hole).unwrap_or_default());
            let rest = template.get(filled.len() + 2..).unwrap_or_default();
            Excerpt(text).push_to(&mut filled);
            *cited = filled.len();
            filled.push_str(rest);
            *message = filled.into();
        }
        self
    }

    /// [`Error::cite`] for a number.
    #[cold]
    #[inline(never)]
    pub(crate) fn cite_int(self, int: i64) -> Error {
        self.cite(&int_text(int))
    }

    /// [`Error::cite`] for a size or count.
    #[cold]
    #[inline(never)]
    pub(crate) fn cite_count(self, count: usize) -> Error {
        self.cite_int(count as i64)
    }

    /// [`Error::cite`] for the type of a value.
    #[cold]
    #[inline(never)]
    pub(crate) fn cite_type(self, value: &Value) -> Error {
        self.cite(value.type_name().as_bytes())
    }

    /// What stops a program when its user interrupts it, as with Ctrl-C.
    pub fn interrupted() -> Error {
        Error::new(ErrorKind::Interrupted, "Interrupted")
    }

    /// Ends the program with an exit code.
    pub fn exit(code: i64) -> Error {
        Error::new(ErrorKind::Exit(code), "The program called exit")
    }

    #[cold]
    pub(crate) fn empty_stack() -> Error {
        Error::new(ErrorKind::EmptyStack, "Insufficient items on the stack")
    }

    /// The three-line error for `culprit` as input number `index` of `count`. `add_type` adds the
    /// name of the type that is expected of an input.
    #[cold]
    pub(crate) fn mismatch(
        culprit: &Value,
        index: usize,
        count: usize,
        add_type: &dyn Fn(usize, &mut String),
    ) -> Error {
        let add_types = |first: usize, message: &mut String| {
            for position in first..count {
                Excerpt(b" ").push_to(message);
                add_type(position, message);
            }
            Excerpt(b" ").push_to(message);
        };
        let mut message = String::from("Incorrect values found on the stack:\n- expected:");
        add_types(0, &mut message);
        let detail = Detail::WrongType(message.len());
        message.push_str("\n- got:      ");
        message.push_str(&culprit.type_name());
        add_types(index + 1, &mut message);
        Error::with_detail(ErrorKind::Invalid, message.into(), detail)
    }

    /// The three-line error for a single input.
    #[cold]
    pub(crate) fn wrong_type(expected: &str, culprit: &Value) -> Error {
        Error::mismatch(culprit, 0, 1, &|_, message| message.push_str(expected))
    }

    /// What `raise` raises, with the texts of the dictionary's `error` and `message`.
    pub(crate) fn raised(dict: Dict, name: String, message: String) -> Error {
        Error::with_detail(ErrorKind::Raised, message.into(), Detail::Raised(dict, name))
    }

    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The name that a catch block finds under `error`.
    pub fn name(&self) -> &str {
        match &self.0.detail {
            Detail::Raised(_, name) => name,
            _ => self.0.kind.name(),
        }
    }

    /// The message, without the position.
    pub fn message(&self) -> Cow<'_, str> {
        let Detail::WrongType(_) = self.0.detail else { return Cow::Borrowed(&self.0.message) };
        let mut message = String::new();
        self.write_message(&mut |piece| message.push_str(piece));
        Cow::Owned(message)
    }

    fn write_message(&self, output: Output<'_>) {
        let Detail::WrongType(offset) = self.0.detail else { return output(&self.0.message) };
        let token = self.token();
        let lines = self.0.message.split_at_checked(offset).unwrap_or_default();
        for line in &[lines.0, lines.1] {
            output(line);
            Excerpt(token.as_ref().map_or(&[], |token| token.name())).write(output);
        }
    }

    /// Writes what `Display` shows, without allocating.
    pub(crate) fn write(&self, output: Output<'_>) {
        if let Some(token) = self.token() {
            write_word(&token, "[", output);
            output("]: ");
        }
        self.write_message(output);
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

    /// The token or, if that was made at run time, the nearest caller that has a position.
    pub(crate) fn written_word(&self) -> Option<Symbol> {
        let token = self.token();
        if token.as_ref()?.position().is_some() {
            return token;
        }
        self.0.callers.borrow().iter().find(|word| word.position().is_some()).cloned().or(token)
    }

    /// The dictionary of a [`ErrorKind::Raised`] error.
    pub(crate) fn raised_dict(&self) -> Option<Value> {
        match &self.0.detail {
            Detail::Raised(dict, _) => Some(dict.clone().into()),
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
        display(f, &|output| self.write(output))
    }
}

fn display(f: &mut fmt::Formatter<'_>, write: &dyn Fn(Output<'_>)) -> fmt::Result {
    let mut outcome = Ok(());
    write(&mut |piece| outcome = outcome.and_then(|()| f.write_str(piece)));
    outcome
}

/// Writes the position of `word` if it has one, then `label`, then its name.
pub(crate) fn write_word(word: &Symbol, label: &str, output: Output<'_>) {
    if let Some(position) = word.position() {
        write_position(position, output);
        output(" ");
    }
    output(label);
    Excerpt(word.name()).write(output);
}

fn write_position(position: &Position, output: Output<'_>) {
    Excerpt(&position.file).write(output);
    for &(mark, number) in &[("(", position.line), (",", position.column)] {
        output(mark);
        Excerpt(&int_text(number.into())).write(output);
    }
    output(")");
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {self}", self.name())
    }
}

impl core::error::Error for Error {}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, &|output| write_position(self, output))
    }
}

/// Shows a script's bytes in a message: cut to a safe length, with `?` for what is not UTF-8.
pub struct Excerpt<'a>(pub &'a [u8]);

impl Excerpt<'_> {
    pub(crate) fn write(self, output: Output<'_>) {
        // Messages are allocated without asking, so a small host needs them small.
        const LONGEST: usize = if usize::BITS < 64 { 120 } else { 1024 };
        let shown = self.0.get(..LONGEST).unwrap_or(self.0);
        for chunk in shown.utf8_chunks() {
            output(chunk.valid());
            if !chunk.invalid().is_empty() {
                output("?");
            }
        }
        if shown.len() < self.0.len() {
            output("...");
        }
    }

    #[inline(never)]
    pub(crate) fn push_to(self, text: &mut String) {
        self.write(&mut |piece| text.push_str(piece));
    }
}

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, &|output| Excerpt(self.0).write(output))
    }
}

const _: () = assert!(size_of::<Result<()>>() == size_of::<usize>());
