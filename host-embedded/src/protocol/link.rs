//! The board's end of the protocol. It takes no heap but for an upload.

use alloc::vec::Vec;
use core::cell::Cell;

use min_core::host::{Input, Request, Stream};
use min_core::{Budget, ErrorKind, Form, Parser, Quot, Result, Vm};
use min_protocol::frame::{self, Output, VERSION, Writer};
use serde_json_core::str::EscapedStr;

use crate::port::Port;

/// The longest `data` of a request. With the other fields it makes a frame of under 256 bytes.
const PIECE: u32 = 128;

const FEATURES: &[&str] = &[
    #[cfg(feature = "crypto")]
    "crypto ",
    #[cfg(feature = "json")]
    "json ",
    #[cfg(feature = "math")]
    "math ",
    #[cfg(feature = "regex")]
    "regex ",
];

/// Why a frame has not arrived whole.
#[derive(Clone, Copy)]
pub(crate) enum Damage {
    /// It does not fit the line buffer.
    TooLong,
    /// Another marker came before its end.
    CutShort,
}

/// What the console does after a frame.
pub(crate) enum Sequel {
    /// It goes on as before, and writes nothing.
    Nothing,
    /// It shows its prompt, unless a program of the link is running.
    Prompt,
    /// It runs the program that the link has started on the interpreter. Until
    /// [`Link::finish`], that program's console is the link, and frames keep arriving.
    Run,
}

/// Any request.
#[derive(Default)]
struct Command<'a> {
    v: u32,
    op: &'a str,
    id: u32,
    at: u32,
    size: u32,
    data: &'a str,
    crc: u32,
}

/// The `kind` and the message of a `nak`.
type Refusal = &'static (&'static str, &'static str);
type Verdict<T> = core::result::Result<T, Refusal>;

const CORRUPTED: Refusal = &("damaged", "The frame is corrupted");
const CUT_SHORT: Refusal = &("damaged", "The frame is cut short");
const TOO_LONG: Refusal = &("damaged", "The frame is too long");
const REPEATED: Refusal = &("repeated", "Done already");
const OUT_OF_ORDER: Refusal = &("order", "A piece is missing");
const TOO_BIG: Refusal = &("memory", "The upload does not fit in memory");
const BUSY: Refusal = &("busy", "A program is running");
const UNKNOWN: Refusal = &("invalid", "Unknown version or request");
const BAD_DATA: Refusal = &("invalid", "Malformed or too much data");
const UNASKED: Refusal = &("invalid", "Nothing waits for input");

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Idle,
    Running,
    /// A `read` event has been sent, and not yet answered.
    Asking,
}

/// The protocol's state. The interpreter's console shares it, so what changes is in cells.
#[derive(Default)]
pub(crate) struct Link {
    phase: Cell<Phase>,
    /// Its capacity is the announced size.
    upload: Cell<Option<Vec<u8>>>,
    /// The checksum of the last request that had an effect.
    last_done: Cell<Option<u32>>,
    answer: Cell<Option<Input>>,
    /// The console's stack, while a program has a fresh one.
    set_aside: Cell<Option<Quot>>,
    wants_stack: Cell<bool>,
    last_event: Cell<u32>,
    /// The stream whose frame is left open, so that small writes share one.
    open_stream: Cell<Option<Stream>>,
    sum: Cell<u32>,
}

impl Output for Port {
    fn put(&self, bytes: &[u8]) {
        let _ = self.send(bytes);
    }
}

impl Link {
    /// Handles a frame, given without its marker and line ending.
    // Apart from the main loop it is smaller, and its buffer is off the stack while scripts run.
    #[inline(never)]
    pub fn receive(
        &self,
        vm: &mut Vm,
        port: &Port,
        frame: core::result::Result<&[u8], Damage>,
    ) -> Sequel {
        let mut command = Command::default();
        let outcome = match frame {
            Err(Damage::CutShort) => Err(CUT_SHORT),
            Err(Damage::TooLong) => Err(TOO_LONG),
            Ok(line) => parse(line).and_then(|parsed| {
                command = parsed;
                self.obey(vm, &command)
            }),
        };
        let is_hello = outcome.is_ok() && command.op == "hello";
        let op = match outcome {
            Ok(_) if is_hello => "hello",
            Ok(_) => "ack",
            Err(_) => "nak",
        };
        let frame = self.begin(port, op, command.id);
        if is_hello {
            self.introduce(&frame);
        } else {
            let upload = self.upload.take();
            frame.number("at", upload.as_ref().map_or(0, Vec::len) as u32);
            self.upload.set(upload);
        }
        let sequel = outcome.unwrap_or_else(|(kind, message)| {
            frame.string("kind", kind.as_bytes());
            frame.string("data", message.as_bytes());
            // It may have been noise, with a person at the other end.
            if command.id == 0 { Sequel::Prompt } else { Sequel::Nothing }
        });
        frame.end();
        sequel
    }

    /// Frees an upload that its client has given up.
    pub fn drop_upload(&self) {
        self.upload.set(None);
    }

    fn introduce(&self, frame: &Writer<'_>) {
        frame.number("at", self.last_event.get());
        frame.number("size", PIECE);
        frame.string("kind", if self.phase.get() == Phase::Idle { b"idle" } else { b"busy" });
        frame.string("name", env!("CARGO_PKG_VERSION").as_bytes());
        frame.open_string("data");
        FEATURES.iter().for_each(|feature| frame.encoded(feature.as_bytes()));
        frame.close_string();
    }

    fn obey(&self, vm: &mut Vm, command: &Command<'_>) -> Verdict<Sequel> {
        let mut buffer = [0; PIECE as usize];
        let data = frame::decode(command.data, &mut buffer).ok_or(BAD_DATA)?;
        let mut sequel = Sequel::Nothing;
        match (command.op, self.phase.get()) {
            _ if command.v != VERSION => return Err(UNKNOWN),
            ("hello", _) => {
                // A new client may begin just as the last one ended.
                self.last_done.set(None);
                return Ok(sequel);
            }
            _ if self.last_done.get() == Some(command.crc) => return Err(REPEATED),
            ("put", Phase::Running) | ("run" | "eval", Phase::Running | Phase::Asking) => {
                return Err(BUSY);
            }
            ("put", _) => self.put(vm.budget(), command, data)?,
            ("run" | "eval", Phase::Idle) => {
                self.start(vm, self.take_upload()?, data).map_err(|_| TOO_BIG)?;
                self.wants_stack.set(command.op == "eval");
                sequel = Sequel::Run;
            }
            ("input" | "eof", Phase::Asking) => {
                self.answer.set(Some(match command.op {
                    "eof" => Input::End,
                    _ => Input::Ready(self.take_upload()?.into()),
                }));
                self.phase.set(Phase::Running);
            }
            ("input" | "eof", _) => return Err(UNASKED),
            _ => return Err(UNKNOWN),
        }
        self.last_done.set(Some(command.crc));
        Ok(sequel)
    }

    fn put(&self, budget: &Budget, command: &Command<'_>, piece: &[u8]) -> Verdict<()> {
        let (at, size) = (command.at as usize, command.size as usize);
        if piece.len() > size.saturating_sub(at) {
            return Err(BAD_DATA);
        }
        if at == 0 {
            self.drop_upload();
            // The first refusal opens a part of the heap's headroom, for a program that frees memory.
            let upload = budget.vec(size).or_else(|_| budget.vec(size));
            self.upload.set(Some(upload.map_err(|_| TOO_BIG)?));
        }
        let mut upload = self.upload.take().ok_or(OUT_OF_ORDER)?;
        let follows = upload.len() == at && upload.capacity() == size;
        if follows {
            upload.extend_from_slice(piece);
        }
        self.upload.set(Some(upload));
        if follows { Ok(()) } else { Err(OUT_OF_ORDER) }
    }

    fn take_upload(&self) -> Verdict<Vec<u8>> {
        match self.upload.take() {
            Some(upload) if upload.len() == upload.capacity() => Ok(upload),
            partial => {
                self.upload.set(partial);
                Err(OUT_OF_ORDER)
            }
        }
    }

    fn start(&self, vm: &mut Vm, text: Vec<u8>, name: &[u8]) -> Result<()> {
        let stack = Quot::new(vm.stack(), vm.budget())?;
        vm.start(Parser::for_file(text.into(), name.into(), vm.budget())?)?;
        // Clearing fails only under a snapshot, and a new program has none.
        let _ = vm.clear_stack();
        self.set_aside.set(Some(stack));
        self.phase.set(Phase::Running);
        self.last_event.set(1);
        Ok(())
    }

    /// Takes the output of the link's program.
    pub fn write(&self, port: &Port, stream: Stream, bytes: &[u8]) {
        if self.open_stream.get() != Some(stream) {
            let op = if stream == Stream::Stdout { "stdout" } else { "stderr" };
            self.begin_event(port, op).open_string("data");
            self.open_stream.set(Some(stream));
        }
        self.writer(port).encoded(bytes);
    }

    /// Called after each slice of the link's program, and when the program flushes.
    pub fn flush(&self, port: &Port) {
        if self.open_stream.take().is_some() {
            self.writer(port).close_string();
            self.writer(port).end();
        }
    }

    /// Gives the link's program its input.
    pub fn read(&self, port: &Port, request: Request) -> Input {
        let answer = self.answer.take();
        if answer.is_none() && self.phase.replace(Phase::Asking) != Phase::Asking {
            let frame = self.begin_event(port, "read");
            let kind = match request {
                Request::Line => "line",
                Request::HiddenLine => "hidden",
                Request::Key => "key",
            };
            frame.string("kind", kind.as_bytes());
            frame.end();
        }
        answer.unwrap_or(Input::Pending)
    }

    /// Reports how the link's program has ended. The console then reclaims memory, and waits
    /// without a prompt.
    pub fn finish(&self, vm: &mut Vm, port: &Port, outcome: Result<()>) {
        self.phase.set(Phase::Idle);
        self.answer.set(None);
        self.drop_upload();
        let outcome = outcome.and_then(|()| self.send_stack(vm, port));
        // The program's values go first, as they may be what has filled the heap.
        let _ = vm.clear_stack();
        let restored = self
            .set_aside
            .take()
            .map_or(Ok(()), |stack| stack.iter().try_for_each(|value| vm.push(value.clone())));
        let error = outcome.and(restored).err().inspect(|error| vm.report(error));
        let (kind, code) = match error.as_ref().map(|error| error.kind()) {
            None => ("finished", 0),
            Some(ErrorKind::Exit(code)) => ("exit", code as u8),
            Some(ErrorKind::Syntax | ErrorKind::Unfinished) => ("syntax", 1),
            Some(ErrorKind::OutOfMemory) => ("memory", 1),
            Some(ErrorKind::Interrupted) => ("interrupt", 130),
            Some(_) => ("error", 1),
        };
        let frame = self.begin_event(port, "done");
        frame.string("kind", kind.as_bytes());
        frame.number("code", code.into());
        if let Some(error) = error.filter(|error| !matches!(error.kind(), ErrorKind::Exit(_))) {
            frame.string("name", error.name().as_bytes());
            frame.string("data", error.message().as_bytes());
            if let Some(token) = error.token() {
                frame.string("symbol", token.name());
                if let Some(position) = token.position() {
                    frame.string("file", &position.file);
                    frame.number("line", position.line);
                    frame.number("column", position.column);
                }
            }
        }
        frame.end();
    }

    fn send_stack(&self, vm: &Vm, port: &Port) -> Result<()> {
        for value in if self.wants_stack.get() { vm.stack() } else { &[] } {
            vm.budget().work(1)?;
            let frame = self.begin_event(port, "value");
            frame.string("kind", value.base_type().as_bytes());
            frame.open_string("data");
            let outcome = vm.print(value, Form::Source, &mut |bytes| {
                frame.encoded(bytes);
                Ok(())
            });
            frame.close_string();
            frame.end();
            outcome?;
        }
        Ok(())
    }

    fn begin_event<'a>(&'a self, port: &'a Port, op: &str) -> Writer<'a> {
        self.last_event.update(|number| number.wrapping_add(1));
        self.begin(port, op, self.last_event.get())
    }

    fn begin<'a>(&'a self, port: &'a Port, op: &str, id: u32) -> Writer<'a> {
        self.flush(port);
        let frame = self.writer(port);
        frame.begin(op, id);
        frame
    }

    fn writer<'a>(&'a self, port: &'a Port) -> Writer<'a> {
        Writer { output: port, sum: &self.sum }
    }
}

/// A request is an array, because reading keys would bring in 2 KB of code for JSON's escapes.
fn parse(line: &[u8]) -> Verdict<Command<'_>> {
    if !frame::is_intact(line, b",") {
        return Err(CORRUPTED);
    }
    let ((v, EscapedStr(op), id, at, size, EscapedStr(data), crc), _) =
        serde_json_core::from_slice(line).map_err(|_| UNKNOWN)?;
    Ok(Command { v, op, id, at, size, data, crc })
}
