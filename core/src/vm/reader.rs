//! Running source text: a program, a line of a shell, or the text of `eval` or `load`.
//!
//! Reading and running alternate. A [`Reader`] parses one top-level value, has it evaluated, and
//! only then looks at the next, so a long program never is in memory as a whole list.

use alloc::rc::Rc;

use crate::host::Location;
use crate::tuning::SPEED;
use crate::{Error, Next, Parser, Result, Status, Step, Str, Task, Vm};

/// What an error in the text does to the stack.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// Nothing.
    Program,
    /// It goes back to what it was before the failing top-level value.
    Line,
    /// It goes back to the snapshot that the operator took before it started the reader.
    Nested,
}

/// A file that is being read.
pub(crate) struct OpenFile {
    pub location: Location,
    /// How many files are being read around it.
    pub depth: usize,
}

pub(crate) struct Reader {
    parser: Parser,
    role: Role,
    has_snapshot: bool,
    pub file: Option<Rc<OpenFile>>,
}

impl Reader {
    pub fn start(parser: Parser, role: Role, file: Option<Rc<OpenFile>>) -> Next {
        Next::task(Reader { parser, role, has_snapshot: role == Role::Nested, file })
    }
}

impl Task for Reader {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        if self.role == Role::Line && core::mem::take(&mut self.has_snapshot) {
            vm.release_stack();
        }
        match self.parser.next_value(&vm.budget) {
            // An update sees the binding after it only in one quotation, and then need not copy.
            Ok(Some(word))
                if SPEED && self.role != Role::Line && self.parser.is_before_binding() =>
            {
                match self.parser.next_value(&vm.budget) {
                    Ok(binding) => Ok(Step::Await(Next::Inline(
                        alloc::vec![word, binding.unwrap_or_default()].into(),
                    ))),
                    Err(error) => self.recover(vm, error),
                }
            }
            Ok(Some(value)) => {
                if self.role == Role::Line {
                    vm.remember_stack()?;
                    self.has_snapshot = true;
                }
                Ok(Step::Await(Next::Feed(value)))
            }
            Ok(None) => {
                if self.has_snapshot {
                    vm.release_stack();
                }
                Ok(Step::DONE)
            }
            Err(error) => self.recover(vm, error),
        }
    }

    fn recover(&mut self, vm: &mut Vm, error: Error) -> Result<Step> {
        // `return` is no failure: it keeps the stack as it is.
        if self.has_snapshot && (error.kind().is_catchable() || self.role == Role::Line) {
            vm.restore_stack();
        }
        Err(error)
    }
}

impl Vm {
    /// Whether the program in progress is a line of a shell.
    pub(crate) fn is_in_shell(&self) -> bool {
        self.tasks::<Reader>().any(|reader| reader.role == Role::Line)
    }

    /// Starts a program, in place of any that is in progress. [`Vm::run`] then runs it.
    pub fn start(&mut self, parser: Parser) -> Result<()> {
        self.begin(Reader::start(parser, Role::Program, None))
    }

    /// Starts the program whose `text` came from a file, so that `load` looks beside that file.
    pub fn start_file(&mut self, location: Location, text: Str) -> Result<()> {
        // The steps of an earlier program must not count against reading the text.
        self.budget.restart();
        let parser = Parser::for_file(text, location.name.clone(), &self.budget)?;
        let file = Rc::new(OpenFile { location, depth: 0 });
        self.begin(Reader::start(parser, Role::Program, Some(file)))
    }

    /// Starts a line of a shell. An error puts the stack back to what it was before the failing
    /// top-level value, and `exit` needs no code.
    pub fn start_line(&mut self, parser: Parser) -> Result<()> {
        self.begin(Reader::start(parser, Role::Line, None))
    }

    /// Runs `code` to its end, in place of any program in progress, and flushes the console.
    ///
    /// If the code waits for the host, this polls without rest. A host with other things to do
    /// calls [`Vm::start`] and [`Vm::run`] itself.
    ///
    /// ```
    /// let mut vm = min_core::Vm::new();
    /// vm.eval("(6 7) =>")?;
    /// assert_eq!(&vm.text(&vm.stack()[0])?[..], b"(6 7)");
    /// # Ok::<(), min_core::Error>(())
    /// ```
    pub fn eval(&mut self, code: &str) -> Result<()> {
        self.eval_named("<eval>", code)
    }

    /// As [`Vm::eval`], with `name` as the file in the positions of errors.
    pub fn eval_named(&mut self, name: &str, code: &str) -> Result<()> {
        // The steps of an earlier program must not count against the copy.
        self.budget.restart();
        self.start(Parser::new(Str::new(code.as_bytes(), &self.budget)?, name.into()))?;
        self.finish()
    }

    /// Runs the program in progress to its end. What it printed comes before what the host prints
    /// next, also after an error.
    pub(crate) fn finish(&mut self) -> Result<()> {
        loop {
            match self.run(u64::MAX) {
                Ok(Status::Paused | Status::Waiting) => {}
                outcome => return outcome.and(self.flush()),
            }
        }
    }
}
