//! The other end of the line: it runs programs on a board. A firmware links none of this.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::cell::{Cell, RefCell};
use core::time::Duration;

use min_core::host::{Input, Request, Stream};
use min_core::{Error, ErrorKind, Excerpt, Result, Vm};

use crate::frame::{self, CONTROL_C, MARKER, Output, VERSION, Writer};
use crate::message::Message;

/// How many times a request is sent before the client gives up.
const ATTEMPTS: u32 = 8;
/// A longer line is noise: it would take a serial port hours.
const LONGEST_LINE: usize = 64 << 20;

macro_rules! failure {
    ($($message:tt)*) => { Error::formatted(ErrorKind::Host, format_args!($($message)*)) };
}

/// A client's port, and its clock.
pub trait Transport {
    /// Sends all of `bytes`.
    fn send(&mut self, bytes: &[u8]) -> Result<()>;

    /// Fills the start of `buffer` and gives the count. If nothing has come, it waits for a few
    /// hundredths of a second and gives 0.
    fn receive(&mut self, buffer: &mut [u8]) -> Result<usize>;

    /// The time since any fixed moment.
    fn now(&self) -> Duration;
}

/// What a board says of itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hello {
    /// The version of `min-embedded` in the firmware.
    pub version: String,
    /// The optional parts of the library that it has, such as `json`.
    pub features: Vec<String>,
    /// The most characters of data that a request may have.
    pub piece: usize,
    /// Whether an earlier client's program was still running.
    pub is_busy: bool,
}

/// A value of the final stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// Its type, such as `int` or `quot`.
    pub type_name: String,
    /// Its text, as it shows inside a quotation.
    pub text: Vec<u8>,
}

/// A program's uncaught error.
#[derive(Clone, Debug)]
pub struct Failure {
    /// `error`, `syntax`, `memory` or `interrupt`.
    pub kind: String,
    /// The name that a catch block would have found.
    pub name: String,
    /// The message, without the position.
    pub message: String,
    /// The word that failed, or nothing.
    pub symbol: Vec<u8>,
    /// The file in which that word was written, or nothing.
    pub file: Vec<u8>,
    /// Its line, from 1; 0 if it is not known.
    pub line: u32,
    /// The column at which it ends.
    pub column: u32,
}

/// How a program ended on the board.
#[derive(Clone, Debug)]
pub enum Ending {
    /// At the end of its text. After [`Client::evaluate`] this holds the stack, bottom first.
    Finished(Vec<Item>),
    /// By `exit` or `fatal`, with this code.
    Exited(u8),
    /// In an error, which the board has also reported on stderr.
    Failed(Failure),
}

impl Output for RefCell<Vec<u8>> {
    fn put(&self, bytes: &[u8]) {
        self.borrow_mut().extend_from_slice(bytes);
    }
}

fn decoded(text: &str) -> Result<Vec<u8>> {
    let mut buffer = vec![0; text.len()];
    frame::decode(text, &mut buffer)
        .map(Vec::from)
        .ok_or_else(|| failure!("The board sent a malformed string"))
}

fn decoded_text(text: &str) -> Result<String> {
    Ok(String::from_utf8_lossy(&decoded(text)?).into_owned())
}

impl Message {
    fn is_reply(&self) -> bool {
        matches!(&*self.op, "ack" | "nak" | "hello")
    }

    fn ending(self, stack: Vec<Item>) -> Result<Ending> {
        Ok(match &*self.kind {
            "finished" => Ending::Finished(stack),
            "exit" => Ending::Exited(self.code as u8),
            _ => Ending::Failed(Failure {
                name: decoded_text(&self.name)?,
                message: decoded_text(&self.data)?,
                symbol: decoded(&self.symbol)?,
                file: decoded(&self.file)?,
                line: self.line,
                column: self.column,
                kind: self.kind,
            }),
        })
    }
}

/// A connection to a board.
///
/// An `Err` from it is a failure of the line or a refusal by the board; a program's own error is
/// an [`Ending`].
pub struct Client<T> {
    port: T,
    timeout: Duration,
    hello: Hello,
    last_id: u32,
    /// Bytes that have come but are not yet a whole line.
    partial: Vec<u8>,
    /// Frames that have come but are not yet handled.
    inbox: VecDeque<Message>,
    last_heard: Duration,
}

impl<T: Transport> Client<T> {
    /// Greets the board. Now and later, one that does not answer for `timeout` is an error.
    pub fn connect(port: T, timeout: Duration) -> Result<Client<T>> {
        let (hello, last_id, partial, inbox, last_heard) = Default::default();
        let mut client = Client { port, timeout, hello, last_id, partial, inbox, last_heard };
        let reply = client.request("hello", [0, 0], b"")?;
        let features = decoded_text(&reply.data)?;
        client.hello = Hello {
            version: decoded_text(&reply.name)?,
            features: features.split_whitespace().map(String::from).collect(),
            piece: reply.size as usize,
            is_busy: reply.kind == "busy",
        };
        Ok(client)
    }

    /// What the board has said of itself.
    pub fn hello(&self) -> &Hello {
        &self.hello
    }

    /// The port.
    pub fn port(&mut self) -> &mut T {
        &mut self.port
    }

    /// Runs the program `text` on the board, where errors call it `name`. It writes to and reads
    /// from the console of `local`, and the interrupt flag of `local` stops it.
    pub fn run(&mut self, name: &[u8], text: &[u8], local: &Vm) -> Result<Ending> {
        self.perform("run", name, text, local)
    }

    /// As [`Client::run`], and the final stack comes back too.
    pub fn evaluate(&mut self, name: &[u8], text: &[u8], local: &Vm) -> Result<Ending> {
        self.perform("eval", name, text, local)
    }

    fn perform(&mut self, op: &str, name: &[u8], text: &[u8], local: &Vm) -> Result<Ending> {
        // The end of a path says more than its start.
        let name = &name[name.len() - self.fitting(name.iter().rev())..];
        self.deliver(text, op, name, local)?;
        // A program that nobody follows must not keep the board busy.
        self.follow(local).inspect_err(|_| _ = self.port.send(&[CONTROL_C]))
    }

    /// How many of `bytes` make one piece.
    fn fitting<'a>(&self, bytes: impl Iterator<Item = &'a u8>) -> usize {
        let mut length = 0;
        let fits = |byte: &&u8| {
            length += if frame::is_plain(**byte) { 1 } else { 3 };
            length <= self.hello.piece.max(3)
        };
        bytes.take_while(fits).count()
    }

    /// Uploads `bytes`, and then sends the request `op` that uses them.
    fn deliver(&mut self, bytes: &[u8], op: &str, data: &[u8], local: &Vm) -> Result<()> {
        // Noise that looks like typing makes the board drop an upload.
        for _ in 0..ATTEMPTS {
            if self.upload(bytes, op, local)? && self.request(op, [0, 0], data)?.kind != "order" {
                return Ok(());
            }
        }
        Err(failure!("The board keeps losing the upload"))
    }

    /// Whether the board has kept every piece.
    fn upload(&mut self, bytes: &[u8], op: &str, local: &Vm) -> Result<bool> {
        let mut at = 0;
        loop {
            // Ctrl-C makes the board free what it has got.
            local.budget().check_stop().inspect_err(|_| _ = self.port.send(&[CONTROL_C]))?;
            let piece = &bytes[at..at + self.fitting(bytes[at..].iter())];
            let reply = self.request("put", [at, bytes.len()], piece)?;
            if op != "input" {
                // No program runs yet, so any events are left from an earlier one.
                self.inbox.clear();
            }
            at += piece.len();
            if reply.kind == "order" || at == bytes.len() {
                return Ok(reply.kind != "order");
            }
        }
    }

    /// Handles a program's events up to its last.
    fn follow(&mut self, local: &Vm) -> Result<Ending> {
        let mut stack = Vec::new();
        // Starting the program counts as its first event.
        let mut events = 1_u32;
        let mut question = None;
        let mut interrupts = 0;
        let mut last_probe = self.port.now();
        loop {
            let Some(message) = self.inbox.pop_front() else {
                local.flush()?;
                if interrupts == 0 {
                    let outcome = local.budget().check_stop();
                    match outcome.and_then(|()| self.answer(&mut question, local)) {
                        Err(error) if error.kind() == ErrorKind::Interrupted => {
                            interrupts = 1;
                            (self.last_heard, last_probe) = (self.port.now(), self.port.now());
                            self.port.send(&[CONTROL_C])?;
                        }
                        // The program has ended meanwhile, and no longer wants its input.
                        Err(_) if self.inbox.iter().any(|event| event.op == "done") => {}
                        outcome => outcome?,
                    }
                }
                self.listen()?;
                self.probe(&mut last_probe, &mut interrupts)?;
                continue;
            };
            let is_in_step = match &*message.op {
                "ack" | "nak" => true,
                "hello" if message.at == 0 => return Err(failure!("The board has restarted")),
                "hello" => message.at == events,
                _ => {
                    events = events.wrapping_add(1);
                    message.id == events
                }
            };
            if !is_in_step {
                return Err(failure!("Some of the board's output was lost on the line"));
            }
            match (&*message.op, &*message.kind) {
                ("stdout", _) => local.write(Stream::Stdout, &decoded(&message.data)?)?,
                ("stderr", _) => local.write(Stream::Stderr, &decoded(&message.data)?)?,
                ("read", "key") => question = Some(Request::Key),
                ("read", "hidden") => question = Some(Request::HiddenLine),
                ("read", _) => question = Some(Request::Line),
                ("value", _) => {
                    stack.push(Item { text: decoded(&message.data)?, type_name: message.kind })
                }
                ("done", _) => return message.ending(stack),
                _ => {}
            }
        }
    }

    /// Tells a quiet program from a dead board, by a `hello` now and then. Once `interrupts` have
    /// been sent, it adds to them, however much the board has to say.
    fn probe(&mut self, last_probe: &mut Duration, interrupts: &mut u32) -> Result<()> {
        let now = self.port.now();
        if now.saturating_sub(self.last_heard) > self.timeout {
            return Err(failure!("The board has stopped answering"));
        }
        let is_stopping = *interrupts > 0;
        let since = if is_stopping { *last_probe } else { self.last_heard.max(*last_probe) };
        if now.saturating_sub(since) > self.timeout / ATTEMPTS {
            *last_probe = now;
            if *interrupts > 2 * ATTEMPTS {
                return Err(failure!("The board ignores Ctrl-C"));
            } else if is_stopping {
                *interrupts += 1;
                self.port.send(&[CONTROL_C])?;
            }
            let line = self.compose("hello", [0, 0], b"");
            self.port.send(&line)?;
        }
        Ok(())
    }

    fn answer(&mut self, question: &mut Option<Request>, local: &Vm) -> Result<()> {
        let Some(request) = *question else { return Ok(()) };
        match local.read(request)? {
            Input::Pending => return Ok(()),
            Input::End => _ = self.request("eof", [0, 0], b"")?,
            Input::Ready(bytes) => self.deliver(&bytes, "input", b"", local)?,
        }
        *question = None;
        Ok(())
    }

    fn compose(&mut self, op: &str, [at, size]: [usize; 2], data: &[u8]) -> Vec<u8> {
        self.last_id = self.last_id.checked_add(1).unwrap_or(1);
        let (line, sum) = (RefCell::new(vec![MARKER]), Cell::new(0));
        let frame = Writer { output: &line, sum: &sum };
        frame.raw(format!("[{VERSION},\"{op}\",{},{at},{size},\"", self.last_id).as_bytes());
        frame.encoded(data);
        frame.close_string();
        frame.raw(format!(",{}]\n", sum.get()).as_bytes());
        line.into_inner()
    }

    /// Sends a request until the board has read it, and gives the reply.
    fn request(&mut self, op: &str, place: [usize; 2], data: &[u8]) -> Result<Message> {
        let line = self.compose(op, place, data);
        let mut is_damaged = false;
        for _ in 0..ATTEMPTS {
            self.port.send(&line)?;
            let Some(reply) = self.reply()? else { continue };
            match (&*reply.op, &*reply.kind) {
                _ if reply.v != VERSION => {
                    let version = reply.v;
                    return Err(failure!("The board speaks protocol {version}, not {VERSION}"));
                }
                ("nak", "damaged") => is_damaged = true,
                ("nak", kind) if kind != "repeated" && kind != "order" => {
                    let reason = decoded(&reply.data)?;
                    return Err(failure!("The board refuses: {}", Excerpt(&reason)));
                }
                _ => return Ok(reply),
            }
        }
        Err(match is_damaged {
            true => failure!("Frames keep reaching the board damaged"),
            false => failure!("The board does not answer"),
        })
    }

    /// Waits for the reply to the last request. Events stay in the inbox.
    fn reply(&mut self) -> Result<Option<Message>> {
        let deadline = self.port.now() + self.timeout / ATTEMPTS;
        let mut damage = None;
        while self.port.now() < deadline {
            let is_quiet = self.listen()? == 0;
            while let Some(index) = self.inbox.iter().position(Message::is_reply) {
                match self.inbox.remove(index) {
                    Some(reply) if reply.id == self.last_id => return Ok(Some(reply)),
                    // The board could not read the id.
                    Some(reply) if reply.id == 0 => damage = Some(reply),
                    _ => {}
                }
            }
            // One fault can split a frame in two, and both complaints must count as one.
            if is_quiet && damage.is_some() {
                break;
            }
        }
        Ok(damage)
    }

    /// Reads from the port once, and gives the number of bytes. What is no intact frame, such as
    /// the banner or a prompt, is dropped.
    fn listen(&mut self) -> Result<usize> {
        let mut buffer = [0; 1024];
        let count = self.port.receive(&mut buffer)?;
        for &byte in buffer.iter().take(count) {
            if byte == MARKER || self.partial.len() > LONGEST_LINE {
                self.partial.clear();
            }
            if byte != MARKER && self.partial.is_empty() {
                continue;
            }
            self.last_heard = self.port.now();
            self.partial.push(byte);
            if byte == b'\n' {
                let line = self.partial[1..].trim_ascii_end();
                if frame::is_intact(line, b",\"crc\":")
                    && let Ok((message, _)) = serde_json_core::from_slice(line)
                {
                    self.inbox.push_back(message);
                }
                self.partial.clear();
            }
        }
        Ok(count)
    }
}
