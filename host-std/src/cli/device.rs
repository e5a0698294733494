//! `min --device`: a board at the other end of a serial port.

use std::io::{self, IsTerminal, Read};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use min_core::host::Stream;
use min_core::{Error, ErrorKind, Excerpt, Result, Str, Vm};
use min_protocol::{Client, Ending, Transport};
use serial2::SerialPort;

use super::{FAILURE, Flags, Session, interrupt};
use crate::os::encoding::source_text;
use crate::os::terminal::KeyMode;
use crate::os::{self, OrFail};

const USUAL_BAUD: u32 = 115_200;
/// Long enough for a board that is erasing a sector of its flash.
const PATIENCE: Duration = Duration::from_secs(5);
/// The bits on the line of a request and its reply, sent eight times.
const BITS_OF_ALL_ATTEMPTS: u64 = 32_000;
const READ_TIMEOUT: Duration = Duration::from_millis(20);
/// How long the shell waits for more output once its input has ended.
const LAST_WORDS: Duration = Duration::from_secs(1);
const CTRL_C: u8 = 3;
/// Ctrl-], as in telnet. Every usual key means something to the board.
const LEAVE: u8 = 0x1d;

struct Port {
    serial: Arc<SerialPort>,
    name: Vec<u8>,
    baud: u32,
    opened: Instant,
}

impl Port {
    fn open(name: &[u8], baud: u32) -> Result<Port> {
        let open = |path| {
            let mut serial = SerialPort::open(path, baud)?;
            serial.set_read_timeout(READ_TIMEOUT)?;
            serial.set_write_timeout(PATIENCE)?;
            // A USB board sends nothing until DTR says that someone listens. A pseudo-terminal has
            // no such line, and refuses.
            _ = serial.set_dtr(true);
            // What an earlier client has left unread could pass for our replies.
            serial.discard_input_buffer()?;
            io::Result::Ok(Arc::new(serial))
        };
        let serial = open(os::path(name)?).or_fail("open the serial port", name)?;
        Ok(Port { serial, name: name.into(), baud, opened: Instant::now() })
    }

    fn connect(&mut self) -> Result<Client<&mut Port>> {
        let place = format!("'{}' at {} baud", Excerpt(&self.name), self.baud);
        let timeout = PATIENCE + Duration::from_secs(BITS_OF_ALL_ATTEMPTS) / self.baud;
        Client::connect(self, timeout).map_err(|error| {
            Error::formatted(ErrorKind::Host, format_args!("{} ({place})", error.message()))
        })
    }
}

impl Transport for &mut Port {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.serial.write_all(bytes).or_fail("write to", &self.name)
    }

    fn receive(&mut self, buffer: &mut [u8]) -> Result<usize> {
        use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
        let outcome = match self.serial.read(buffer) {
            Ok(0) => Err(io::Error::other("the port has closed")),
            Err(cause) if matches!(cause.kind(), Interrupted | TimedOut | WouldBlock) => Ok(0),
            outcome => outcome,
        };
        outcome.or_fail("read", &self.name)
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}

/// Does on the board at `port` what the command line would do on this machine.
pub(super) fn serve(
    session: &Session,
    port: &[u8],
    flags: &Flags,
    script: Option<Vec<u8>>,
) -> Result<()> {
    let vm = &session.vm;
    let program: Option<(&[u8], Str)> = match (&flags.code, &script) {
        _ if flags.wants_full_shell => None,
        (Some(code), _) => Some((b"input", code[..].into())),
        (_, Some(script)) => Some((script, session.read_script(script)?)),
        _ if flags.wants_plain_shell || io::stdin().is_terminal() => None,
        _ => {
            let mut bytes = Vec::new();
            os::read_to_end(io::stdin().lock(), b"stdin", &mut bytes, vm.budget())?;
            Some((b"stdin", source_text(bytes, b"stdin", vm.budget())?))
        }
    };
    let mut port = Port::open(port, flags.baud.unwrap_or(USUAL_BAUD))?;
    let Some((name, text)) = program else { return shell(vm, &mut port) };
    match port.connect()?.run(name, &text, vm)? {
        Ending::Finished(_) => Ok(()),
        Ending::Exited(code) => Err(Error::exit(code.into())),
        Ending::Failed(failure) if failure.kind == "interrupt" => {
            _ = vm.flush();
            interrupt::end_process()
        }
        // The board has reported it.
        Ending::Failed(_) => Err(Error::exit(FAILURE.into())),
    }
}

/// Joins the standard streams to the board's console, which does the echoing and editing.
fn shell(vm: &Vm, mut port: &mut Port) -> Result<()> {
    let hello = port.connect().map(|client| client.hello().clone());
    let greeting = match &hello {
        Ok(hello) if hello.is_busy => "A program is running, and Ctrl-C stops it".into(),
        Ok(hello) => format!("min-embedded {}", hello.version),
        // A program that was started from the console leaves frames unread, but a person can stop it.
        Err(error) if io::stdin().is_terminal() => {
            format!("{}. If it runs a program, Ctrl-C stops that", error.message())
        }
        Err(error) => return Err(error.clone()),
    };
    vm.budget().check_stop()?;
    // The terminal must be put back before the process ends.
    interrupt::watch_for_shell();
    let key_mode = KeyMode::enter();
    vm.write(Stream::Stderr, format!("{greeting}. Ctrl-] leaves.\n").as_bytes())?;
    if hello.is_ok_and(|hello| !hello.is_busy) {
        // This gives a prompt, without running what someone has left half typed.
        port.send(&[CTRL_C])?;
    }
    let serial = port.serial.clone();
    let typist = thread::spawn(move || pass_keys(&serial));
    let mut last_busy = Instant::now();
    let mut buffer = [0; 1024];
    loop {
        vm.budget().check_stop()?;
        let count = port.receive(&mut buffer)?;
        vm.write(Stream::Stdout, &buffer[..count])?;
        vm.flush()?;
        if !typist.is_finished() || (count > 0 && key_mode.is_none()) {
            last_busy = Instant::now();
        } else if key_mode.is_some() || last_busy.elapsed() > LAST_WORDS {
            break;
        }
    }
    vm.write(Stream::Stdout, b"\n")?;
    typist.join().unwrap_or(Ok(())).or_fail("pass the input to", &port.name)
}

/// Sends standard input to the board, up to its end or [`LEAVE`].
fn pass_keys(serial: &SerialPort) -> io::Result<()> {
    let (is_typed, mut previous) = (cfg!(unix) && io::stdin().is_terminal(), 0);
    for key in io::stdin().lock().bytes() {
        let key = key?;
        match (std::mem::replace(&mut previous, key), key) {
            (_, LEAVE) => break,
            // Enter is a line feed to `getchr`, and a pasted CR LF is one Enter.
            (b'\r', b'\n') if is_typed => {}
            (_, b'\r') if is_typed => serial.write_all(b"\n")?,
            _ => serial.write_all(&[key])?,
        }
    }
    Ok(())
}
