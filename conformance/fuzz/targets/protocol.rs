//! The serial line, both ways: a console must answer after any input, and a client must end
//! whatever its board sends.
//!
//! The input is text to type. Some bytes that UTF-8 never holds start a part of another kind.

#![no_main]
#![allow(dead_code, reason = "the tests use more of their doubles")]

#[path = "../../../host-embedded/tests/store/flash.rs"]
mod flash;
#[path = "../../../host-embedded/tests/board/heap.rs"]
mod heap;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::fmt::Write as _;
use std::io::Read as _;
use std::rc::Rc;
use std::time::Duration;

use embedded_io::ErrorKind;
use min_core::{Result, Vm};
use min_embedded::protocol::{Client, Ending, Transport};
use min_embedded::{Activity, Buffers, Console, FlashStore};

use heap::{heap, on_board};

/// To the console: keys; an overrun, and then keys.
const KEYS: u8 = 0xF5;
const OVERRUN: u8 = 0xF6;
/// To the console: any fields with a good checksum; a request of the right shape.
const SEALED_REQUEST: u8 = 0xF7;
const REQUEST: u8 = 0xF8;
/// To the console: an upload, and the request that uses it.
const PROGRAM: u8 = 0xF9;
const ANSWER: u8 = 0xFA;
/// To the client: any bytes; any fields with a good checksum; a frame of the right shape.
const NOISE: u8 = 0xFB;
const SEALED_MESSAGE: u8 = 0xFC;
const MESSAGE: u8 = 0xFD;

const CONTROL_C: u8 = 3;
const TICK: Duration = Duration::from_millis(20);
const TIMEOUT: Duration = Duration::from_millis(640);

fn parts(input: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let is_kind = |byte: &u8| (KEYS..=MESSAGE).contains(byte);
    input.chunk_by(move |_, next| !is_kind(next)).map(move |part| match part {
        [kind, rest @ ..] if is_kind(kind) => (*kind, rest),
        _ => (KEYS, part),
    })
}

fn sealed(body: &[u8], separator: &str, closer: char) -> Vec<u8> {
    [b"\x1e", body, format!("{separator}{}{closer}\n", crc32fast::hash(body)).as_bytes()].concat()
}

fn encoded(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        write!(text, "%{byte:02X}").unwrap();
        text
    })
}

fn request(op: &str, [id, at, size]: [usize; 3], data: &[u8]) -> Vec<u8> {
    sealed(format!(r#"[1,"{op}",{id},{at},{size},"{}""#, encoded(data)).as_bytes(), ",", ']')
}

fn pick(words: &'static str, number: u8) -> &'static str {
    words.split(' ').cycle().nth(number.into()).unwrap()
}

/// `None` in the input is an overrun.
#[derive(Default)]
struct Wires {
    input: RefCell<VecDeque<Option<u8>>>,
    output: RefCell<VecDeque<u8>>,
    /// How often the console has found no input in this poll.
    looks: Cell<u32>,
}

struct Uart(Rc<Wires>);

impl embedded_io::ErrorType for Uart {
    type Error = ErrorKind;
}

impl embedded_io::ReadReady for Uart {
    /// One operator may run for ever, so whoever waits too long presses Ctrl-C.
    fn read_ready(&mut self) -> std::result::Result<bool, ErrorKind> {
        let is_ready = !self.0.input.borrow().is_empty();
        self.0.looks.update(|looks| looks + u32::from(!is_ready));
        Ok(is_ready || self.0.looks.get() > 16)
    }
}

impl embedded_io::Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> std::result::Result<usize, ErrorKind> {
        let next = self.0.input.borrow_mut().pop_front().unwrap_or_else(|| {
            assert!(self.0.looks.take() > 16, "the read would block");
            Some(CONTROL_C)
        });
        buffer[0] = next.ok_or(ErrorKind::Other)?;
        Ok(1)
    }
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> std::result::Result<usize, ErrorKind> {
        let (mut output, count) = (self.0.output.borrow_mut(), bytes.len().min(3));
        if output.len() < 1 << 20 {
            on_board(false, || output.extend(&bytes[..count]));
        }
        Ok(count)
    }

    fn flush(&mut self) -> std::result::Result<(), ErrorKind> {
        Ok(())
    }
}

struct Board {
    console: Console,
    wires: Rc<Wires>,
    now: Duration,
}

impl Board {
    /// Sends bytes, and tells whether the console then comes to rest.
    fn feed(&mut self, bytes: &[u8]) -> bool {
        self.wires.input.borrow_mut().extend(bytes.iter().copied().map(Some));
        let mut polls = (0..24 + bytes.len() / 8).map(|_| {
            self.wires.looks.set(0);
            on_board(true, || self.console.poll(100))
        });
        polls.any(|activity| activity == Activity::Idle)
    }

    fn take(&mut self, id: usize, kind: u8, bytes: &[u8]) {
        let bytes = match (kind, bytes) {
            (KEYS, _) => bytes.to_vec(),
            (OVERRUN, _) => {
                self.wires.input.borrow_mut().push_back(None);
                bytes.to_vec()
            }
            (SEALED_REQUEST, _) => sealed(&[b"[1,", bytes].concat(), ",", ']'),
            (REQUEST, &[op, id, at, size, ref data @ ..]) => {
                let size = usize::from(size & 15) << (size / 16 * 2);
                let op = pick("hello put run eval input eof", op);
                request(op, [id.into(), at.into(), size], data)
            }
            (PROGRAM | ANSWER, _) => {
                for at in (0..bytes.len().max(1)).step_by(64) {
                    let piece = &bytes[at..bytes.len().min(at + 64)];
                    self.feed(&request("put", [id, at, bytes.len()], piece));
                }
                request(if kind == PROGRAM { "eval" } else { "input" }, [id, 0, 0], b"")
            }
            _ => return,
        };
        self.feed(&bytes);
    }
}

impl Transport for &mut Board {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.feed(bytes);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.now += TICK;
        self.feed(b"");
        Ok(self.wires.output.borrow_mut().read(buffer).unwrap())
    }

    fn now(&self) -> Duration {
        self.now
    }
}

fn try_console(input: &[u8], buffers: &'static mut Buffers<256, 64, 1024>, local: &Vm) {
    let (wires, heap) = (Rc::<Wires>::default(), heap());
    let store = FlashStore::new(flash::Flash::<1, 4, 256>::erased(2), 0..512);
    let console = on_board(true, || {
        let builder = Vm::builder().limits(heap.limits()).meter(heap).store(store);
        Console::new(Uart(wires.clone()), buffers, builder)
    });
    let mut board = Board { console, wires: wires.clone(), now: Duration::ZERO };
    board.feed(b"");
    parts(input).enumerate().for_each(|(index, (kind, bytes))| board.take(index + 1, kind, bytes));

    // Each line that was typed ahead may need its own, and so may the prompt after it.
    wires.input.take();
    let has_stopped = (0..3 * input.len() + 8).any(|_| board.feed(b"") || board.feed(&[CONTROL_C]));
    assert!(has_stopped, "Ctrl-C does not stop the console");
    // This ends a half-sent frame, and the prompt that follows the complaint about it.
    let has_stopped = board.feed(b"\x1e\n") || board.feed(&[CONTROL_C]);
    assert!(has_stopped, "Ctrl-C does not stop the prompt");
    wires.output.take();
    let mut client = Client::connect(&mut board, TIMEOUT).unwrap();
    match client.evaluate(b"last", b"42", local) {
        Ok(Ending::Finished(stack)) => assert!(stack.len() == 1 && stack[0].text == b"42"),
        Ok(Ending::Failed(failure)) if failure.kind == "memory" => {}
        Err(error) if error.message().ends_with("does not fit in memory") => {}
        other => panic!("the console answers {other:?}"),
    }
}

/// A board that says its lines again and again, whatever it is told.
struct Babbler {
    lines: Vec<Vec<u8>>,
    ticks: Rc<Cell<u32>>,
}

impl Transport for Babbler {
    fn send(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let tick = self.ticks.replace(self.ticks.get() + 1);
        assert!(tick < 10_000, "the client hangs");
        Ok((&self.lines[tick as usize % self.lines.len()][..]).read(buffer).unwrap())
    }

    fn now(&self) -> Duration {
        TICK * self.ticks.get()
    }
}

fn message(kind: u8, bytes: &[u8]) -> Option<Vec<u8>> {
    let fields = match (kind, bytes) {
        (NOISE, _) => return Some(bytes.to_vec()),
        (SEALED_MESSAGE, _) => bytes.to_vec(),
        (MESSAGE, &[op, kind, id, at, ref rest @ ..]) => {
            let op = pick("hello ack nak stdout stderr read value done", op);
            let kind = pick("finished exit damaged order repeated busy key hidden", kind);
            let (id, size, at) = (id % 16, at / 8, at % 8);
            let head = format!(r#""op":"{op}","kind":"{kind}","id":{id},"at":{at},"size":{size}"#);
            [head.as_bytes(), b",\"data\":\"", rest, b"\""].concat()
        }
        _ => return None,
    };
    Some(sealed(&[b"{\"v\":1,", &fields[..]].concat(), ",\"crc\":", '}'))
}

fn try_client(lines: Vec<Vec<u8>>) {
    let ticks = Rc::new(Cell::new(0));
    let watched = ticks.clone();
    // A program may run for ever, so in the end the user presses Ctrl-C, once.
    let is_due = Cell::new(true);
    let local = Vm::builder().interrupt(move || watched.get() > 100 && is_due.take()).build();
    if let Ok(mut client) = Client::connect(Babbler { lines, ticks }, TIMEOUT) {
        let _ = client.evaluate("é.min".as_bytes(), b"1 2", &local);
    }
}

thread_local!(static LOCAL: Vm = Vm::builder().build());

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let lines = Vec::from_iter(parts(input).filter_map(|(kind, bytes)| message(kind, bytes)));
    if !lines.is_empty() {
        try_client(lines);
    }
    let (buffers, free) = (Box::into_raw(Box::default()), heap().free());
    // SAFETY: the console, which alone refers to the buffers, is gone before they are freed.
    unsafe {
        LOCAL.with(|local| try_console(input, &mut *buffers, local));
        drop(Box::from_raw(buffers));
    }
    assert_eq!(heap().free(), free, "the console has leaked");
});
