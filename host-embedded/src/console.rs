//! The shell, as a state machine that the firmware polls.

use alloc::boxed::Box;
use alloc::rc::Rc;

use embedded_io::{Read, ReadReady, Write};
use heapless::{Deque, Vec};
use min_core::host::Stream;
use min_core::{Builder, Error, ErrorKind, Form, Parser, Result, Status, Str, Vm};

use crate::editor::{Editor, Event, Mode};
use crate::port::Port;
use crate::protocol::{Link, Sequel};
use crate::terminal::{Streams, Terminal, interrupted};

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
    Reading,
    Line,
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
        let terminal = self.terminal.clone();
        let mut activity = Activity::Busy;
        if self.state == State::Starting {
            terminal.port.show(b"min shell v0.29.1\n");
            self.prompt();
        }
        if matches!(self.state, State::Reading | State::Remote) {
            let mode = if self.state == State::Remote { Mode::Frames } else { Mode::Command };
            let mut editor = terminal.editor.borrow_mut();
            match editor.read(&terminal.port, mode, Some(&self.vm)) {
                Event::Idle => activity = Activity::Idle,
                Event::Busy => {}
                Event::Frame(damage) => {
                    let frame = damage.map_or(Ok(editor.text()), Err);
                    match terminal.link.receive(&mut self.vm, &terminal.port, frame) {
                        Sequel::Run => self.enter(State::Remote),
                        Sequel::Prompt if self.state != State::Remote => self.prompt(),
                        _ => {}
                    }
                    editor.clear();
                }
                event => {
                    let text = match event {
                        Event::Line => Str::new(editor.text(), self.vm.budget()),
                        Event::Refused(reason) => Err(Error::new(ErrorKind::Host, reason)),
                        _ => Err(interrupted()),
                    };
                    editor.clear();
                    let parser = text.map(|text| Parser::new(text, "<repl>".into()));
                    match parser.and_then(|parser| self.vm.start_line(parser)) {
                        Ok(()) => self.enter(State::Line),
                        Err(error) => self.finish(Err(error)),
                    }
                }
            }
        }
        if self.state != State::Reading {
            activity = Activity::Busy;
            let status = self.vm.run(fuel.into()).and_then(|status| {
                if status == Status::Waiting {
                    terminal.port.note_wait();
                    self.vm.budget().check_stop()?;
                }
                self.vm.flush().map(|()| status)
            });
            match status {
                Ok(Status::Paused) => {}
                Ok(Status::Waiting) => activity = Activity::Waiting,
                ended => self.finish(ended.map(drop)),
            }
        }
        terminal.port.flush();
        activity
    }

    fn enter(&mut self, state: State) {
        self.state = state;
        self.terminal.is_remote.set(state == State::Remote);
        self.terminal.port.reset_age();
    }

    fn prompt(&mut self) {
        self.terminal.port.show(b"$ ");
        self.enter(State::Reading);
    }

    fn finish(&mut self, outcome: Result<()>) {
        self.vm.cancel();
        if self.state == State::Remote {
            self.terminal.link.finish(&mut self.vm, &self.terminal.port, outcome);
            self.enter(State::Reading);
        } else {
            if let Err(error) = outcome.and_then(|()| self.show_result()) {
                self.vm.report(&error);
            }
            self.prompt();
        }
        self.vm.reclaim();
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
