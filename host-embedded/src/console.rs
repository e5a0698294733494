//! The shell, as a state machine that the firmware polls.

use alloc::boxed::Box;
use alloc::rc::Rc;

use embedded_io::{Read, ReadReady, Write};
use heapless::{Deque, Vec};
use min_core::host::Stream;
use min_core::{Builder, Error, ErrorKind, Form, Next, Parser, Result, Status, Str, Vm};
use min_protocol::frame::ends_as_frame;

use crate::editor::{Editor, Event, Mode};
use crate::port::Port;
use crate::protocol::{Link, Sequel};
use crate::terminal::{Streams, Terminal};

const BANNER: &[u8] = b"min shell v0.29.1\n";
const FALLBACK_PROMPT: &[u8] = b"$ ";
const CONTINUATION_PROMPT: &[u8] = b"... ";
/// The pause lets Ctrl-C come before a `boot` that would reset the board or shut its port.
const BOOT_AFTER_PAUSE: &[u8] = b"500 sleep <boot boot";
const BOOT: &[u8] = b"<boot boot";

/// The console's own memory, in bytes. It lies outside the heap, so typing works when that is full.
///
/// - `LINE` holds a command with its continuation lines, an answer to `gets`, or a frame of the
///   machine protocol.
/// - `HISTORY` holds earlier lines; the oldest make room for the newest.
/// - `TYPE_AHEAD` holds what arrives while a script runs.
#[derive(Default)]
pub struct Buffers<
    const LINE: usize = 512,
    const HISTORY: usize = 256,
    const TYPE_AHEAD: usize = 128,
> {
    line: Vec<u8, LINE>,
    history: Vec<u8, HISTORY>,
    typed_ahead: Deque<u8, TYPE_AHEAD>,
}

impl<const LINE: usize, const HISTORY: usize, const TYPE_AHEAD: usize>
    Buffers<LINE, HISTORY, TYPE_AHEAD>
{
    /// Empty buffers, for a `static`.
    pub const fn new() -> Self {
        Buffers { line: Vec::new(), history: Vec::new(), typed_ahead: Deque::new() }
    }
}

/// What a [`Console`] is doing, which tells the firmware whether it may sleep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    /// There is more to do at once.
    Busy,
    /// A script waits, for input or for time to pass. Poll again at the next byte or timer tick.
    Waiting,
    /// No script runs. Nothing happens until the next byte arrives.
    Idle,
}

/// A min shell on a serial port.
pub struct Console {
    vm: Vm,
    terminal: Rc<Terminal>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Starting,
    /// No program runs.
    Reading,
    /// The symbol `prompt` runs, on a stack of this height.
    Prompt(usize),
    /// A command runs, whose result will be shown.
    Line,
    /// `boot` or a bound key's code runs.
    Aside,
    /// A program of the machine protocol runs.
    Remote,
}

impl Console {
    /// A console on `port` for the interpreter that `builder` describes, whose console and
    /// interrupt flag it sets. Nothing is read or written before the first [`Console::poll`].
    pub fn new<const LINE: usize, const HISTORY: usize, const TYPE_AHEAD: usize>(
        port: impl Read + ReadReady + Write + 'static,
        buffers: &'static mut Buffers<LINE, HISTORY, TYPE_AHEAD>,
        builder: Builder,
    ) -> Console {
        let terminal = Rc::new(Terminal {
            port: Port::new(Box::new(port), &mut buffers.typed_ahead),
            editor: Editor::new(&mut buffers.line, &mut buffers.history).into(),
            link: Link::default(),
            is_remote: false.into(),
        });
        let watched = terminal.clone();
        let builder = builder.console(Streams(terminal.clone()));
        let vm = builder.interrupt(move || watched.port.take_interrupt()).build();
        Console { vm, terminal, state: State::Starting }
    }

    /// The interpreter, to define names or read results between polls. Starting a program on it
    /// drops the one in progress, so do that only when the console is [`Activity::Idle`].
    pub fn vm(&mut self) -> &mut Vm {
        &mut self.vm
    }

    /// Handles the input that has come, or runs the script in progress for about `fuel` steps.
    /// It never waits for input; it waits for output only as long as the port's `write` does.
    pub fn poll(&mut self, fuel: u32) -> Activity {
        match self.state {
            State::Starting => self.greet(),
            State::Reading | State::Remote => self.read(),
            _ => {}
        }
        let activity = if self.state == State::Reading { Activity::Idle } else { self.run(fuel) };
        self.terminal.port.flush();
        if self.terminal.port.take_has_received() { Activity::Busy } else { activity }
    }

    fn show(&self, text: &[u8]) {
        self.terminal.port.show(text);
    }

    fn greet(&mut self) {
        self.show(BANNER);
        let is_boot = |name: &min_core::Value| name.as_str().is_some_and(|name| **name == *b"boot");
        if !self.vm.saved_symbols().is_ok_and(|names| names.iter().any(is_boot)) {
            return self.prompt();
        }
        self.show(b"Running boot; Ctrl-C skips it\n");
        self.terminal.port.note_wait();
        let code = if self.vm.lookup(b"sleep").is_some() { BOOT_AFTER_PAUSE } else { BOOT };
        let started = self.vm.budget().check_stop().and_then(|()| self.start(code, "<boot>"));
        self.enter_if(started, State::Aside);
    }

    fn read(&mut self) {
        let terminal = self.terminal.clone();
        let Terminal { port, editor, link, .. } = &*terminal;
        let is_remote = self.state == State::Remote;
        let mut editor = editor.borrow_mut();
        let mode = if is_remote { Mode::Frames } else { Mode::Command };
        let event = match editor.read(port, mode, Some(&self.vm)) {
            Event::Line if ends_as_frame(editor.text()) => Event::Frame(None),
            event => event,
        };
        let started = match event {
            Event::Pending => return,
            Event::Frame(damage) => {
                let sequel =
                    link.receive(&mut self.vm, port, damage.map_or(Ok(editor.text()), Err));
                editor.clear();
                drop(editor);
                return match sequel {
                    Sequel::Run => self.enter(State::Remote),
                    Sequel::Prompt if !is_remote => self.prompt(),
                    _ => {}
                };
            }
            Event::Bound(code) => {
                editor.hold();
                drop(editor);
                return self.run_key(code);
            }
            Event::Interrupt if is_remote => Err(Error::interrupted()),
            Event::Interrupt | Event::End => {
                port.show(b"\n");
                Err(Error::exit(0))
            }
            Event::Refused(reason) => Err(Error::new(ErrorKind::Host, reason)),
            Event::Line if editor.text().is_empty() => Err(Error::exit(0)),
            Event::Line => match self.check_closed(editor.text()) {
                Err(error) if error.kind() == ErrorKind::Unfinished => {
                    editor.continue_text();
                    return port.show(CONTINUATION_PROMPT);
                }
                closed => closed.and_then(|()| self.start(editor.text(), "<repl>")),
            },
        };
        editor.clear();
        drop(editor);
        link.drop_upload();
        self.enter_if(started, State::Line);
    }

    fn run_key(&mut self, code: Next) {
        // The row is wiped here, and drawn again after the code's output.
        self.show(b"\r\x1b[K");
        let started = self.vm.begin(code);
        self.enter_if(started, State::Aside);
    }

    fn parser(&self, text: &[u8], name: &str) -> Result<Parser> {
        // A refusal opens a part of the heap's headroom, for a command that frees memory.
        let budget = self.vm.budget();
        let copy = || Str::new(text, budget).inspect_err(|_| budget.grant_grace());
        Ok(Parser::new(copy().or_else(|_| copy())?, name.into()))
    }

    /// Fails with `Unfinished` if a bracket, string or comment is open.
    fn check_closed(&self, text: &[u8]) -> Result<()> {
        let mut parser = self.parser(text, "")?;
        loop {
            match parser.next_value(self.vm.budget()) {
                Ok(Some(_)) => {}
                // The values before a syntax error still run, as in a script.
                Err(error) if error.kind() != ErrorKind::Syntax => return Err(error),
                _ => return Ok(()),
            }
        }
    }

    fn start(&mut self, text: &[u8], name: &str) -> Result<()> {
        self.vm.start_line(self.parser(text, name)?)
    }

    fn enter(&mut self, state: State) {
        self.state = state;
        self.terminal.is_remote.set(state == State::Remote);
        self.terminal.port.reset_age();
    }

    fn enter_if(&mut self, started: Result<()>, state: State) {
        match started {
            Ok(()) => self.enter(state),
            error => self.finish(error),
        }
    }

    fn run(&mut self, fuel: u32) -> Activity {
        let status = self.vm.run(fuel.into()).and_then(|status| {
            if status == Status::Waiting {
                self.terminal.port.note_wait();
                self.vm.budget().check_stop()?;
            }
            self.vm.flush().map(|()| status)
        });
        match status {
            Ok(Status::Waiting) => return Activity::Waiting,
            Ok(Status::Paused) => {}
            ended => self.finish(ended.map(drop)),
        }
        Activity::Busy
    }

    fn finish(&mut self, outcome: Result<()>) {
        self.vm.cancel();
        match self.state {
            State::Prompt(height) => return self.finish_prompt(height, outcome),
            State::Remote => {
                self.terminal.link.finish(&mut self.vm, &self.terminal.port, outcome);
                self.vm.reclaim();
                return self.enter(State::Reading);
            }
            State::Line => self.report(outcome.and_then(|()| self.show_result())),
            _ => self.report(outcome),
        }
        self.vm.reclaim();
        self.prompt();
    }

    /// An `exit` is not reported: it only brings the prompt back.
    fn report(&self, outcome: Result<()>) {
        if let Err(error) = outcome {
            if error.kind() == ErrorKind::Interrupted {
                self.show(b"^C\n");
            }
            self.vm.report(&error);
        }
    }

    fn prompt(&mut self) {
        let height = self.vm.stack().len();
        self.enter(State::Prompt(height));
        if let Err(error) = self.start(b"prompt", "<prompt>") {
            self.finish_prompt(height, Err(error));
        }
    }

    fn finish_prompt(&mut self, height: usize, outcome: Result<()>) {
        // A prompt that gives nothing must not cost the user a value at every turn.
        let is_given = outcome.is_ok() && self.vm.stack().len() > height;
        let value = if is_given { self.vm.pop().ok() } else { None };
        let text = value.as_ref().and_then(|value| value.as_str());
        match outcome {
            // A full heap has been reported by the line that filled it.
            Err(error) if error.kind() == ErrorKind::OutOfMemory => {}
            Ok(()) if text.is_none() => {
                self.report(Err(Error::new(ErrorKind::Invalid, "The prompt must be a string")));
            }
            outcome => self.report(outcome),
        }
        let Terminal { port, editor, .. } = &*self.terminal;
        let mut editor = editor.borrow_mut();
        editor.release();
        let text = text.map_or(FALLBACK_PROMPT, |text| text);
        port.show(if editor.is_continuing() { CONTINUATION_PROMPT } else { text });
        editor.redraw(port);
        drop((editor, value));
        self.vm.reclaim();
        self.enter(State::Reading);
    }

    fn show_result(&self) -> Result<()> {
        let (vm, port) = (&self.vm, &self.terminal.port);
        let Some(top) = vm.stack().last() else { return Ok(()) };
        port.show(b"{");
        vm.write_value(Stream::Stdout, &(vm.stack().len() as i64).into(), Form::Source)?;
        port.show(b"} -> ");
        let outcome = vm.write_value(Stream::Stdout, top, Form::Source);
        port.show(b"\n");
        outcome.map(drop)
    }
}
