//! A console that gives a case's input and keeps the output.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Instant;

use min_core::host::{Console, Input, Request, Stream};
use min_core::{Budget, Builder, Result, Str, Vm};

use super::PATIENCE;
use crate::{Case, Ending, Outcome, text_of};

impl Outcome {
    /// For a host that runs programs elsewhere: `run` gets an interpreter whose console gives the
    /// case's input and keeps the output, and whose interrupt flag is set once the case has hung.
    pub fn capture(case: &Case, run: impl FnOnce(&Vm) -> Ending) -> Outcome {
        capture(Vm::builder(), case, false, |vm| run(vm))
    }
}

pub(super) fn capture(
    builder: Builder,
    case: &Case,
    is_slow: bool,
    run: impl FnOnce(&mut Vm) -> Ending,
) -> Outcome {
    let written = Rc::new(RefCell::new(Written::default()));
    let input = case.stdin.bytes().collect();
    let started = Instant::now();
    let mut vm = builder
        .console(Captured { written: written.clone(), input, is_slow, has_waited: false })
        .interrupt(move || started.elapsed() > PATIENCE)
        .build();
    let ending = run(&mut vm);
    let Written { stdout, stderr } = written.take();
    Outcome { ending, stdout: text_of(&stdout), stderr: text_of(&stderr) }
}

#[derive(Default)]
struct Written {
    stdout: Vec<u8>,
    stderr: Vec<u8>,
}

struct Captured {
    written: Rc<RefCell<Written>>,
    input: VecDeque<u8>,
    /// Whether every other read is told to wait.
    is_slow: bool,
    has_waited: bool,
}

impl Console for Captured {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        let mut written = self.written.borrow_mut();
        match stream {
            Stream::Stdout => written.stdout.extend(bytes),
            Stream::Stderr => written.stderr.extend(bytes),
        }
        Ok(())
    }

    fn read(&mut self, request: Request, _: &Budget) -> Result<Input> {
        self.has_waited = self.is_slow && !self.has_waited;
        if self.has_waited {
            return Ok(Input::Pending);
        }
        if self.input.is_empty() {
            return Ok(Input::End);
        }
        if request == Request::Key {
            return Ok(Input::Ready(self.input.drain(..1).collect::<Vec<_>>().into()));
        }
        let end = self.input.iter().position(|&byte| byte == b'\n');
        let line: Vec<u8> =
            self.input.drain(..end.map_or(self.input.len(), |end| end + 1)).collect();
        let text = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(&line);
        Ok(Input::Ready(Str::from(text)))
    }
}
