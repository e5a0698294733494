//! A console and a client, joined by a line in memory that can be made to misbehave.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::convert::Infallible;
use std::rc::Rc;
use std::time::Duration;

use min_core::host::{self, Input, Request, Stream};
use min_core::{Budget, Limits, Result, Vm};
use min_embedded::protocol::{Client, Ending, Transport};
use min_embedded::{Buffers, Console};

pub const HEAP: usize = 48 << 10;
/// The board's receive queue. As on a UART without flow control, what does not fit is lost.
const QUEUE: usize = 256;
const TICK: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Wires {
    to_board: VecDeque<u8>,
    from_board: VecDeque<u8>,
}

struct Uart(Rc<RefCell<Wires>>);

impl embedded_io::ErrorType for Uart {
    type Error = Infallible;
}

impl embedded_io::ReadReady for Uart {
    fn read_ready(&mut self) -> std::result::Result<bool, Infallible> {
        Ok(!self.0.borrow().to_board.is_empty())
    }
}

impl embedded_io::Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> std::result::Result<usize, Infallible> {
        Ok(take(&mut self.0.borrow_mut().to_board, buffer))
    }
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> std::result::Result<usize, Infallible> {
        self.0.borrow_mut().from_board.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::result::Result<(), Infallible> {
        Ok(())
    }
}

fn take(queue: &mut VecDeque<u8>, buffer: &mut [u8]) -> usize {
    std::io::Read::read(queue, buffer).unwrap()
}

/// Changes a frame on its way.
pub type Fault = Box<dyn FnMut(&mut Vec<u8>)>;

pub struct Board {
    console: Console,
    wires: Rc<RefCell<Wires>>,
    arrived: VecDeque<u8>,
    now: Duration,
    pub outward: Fault,
    pub inward: Fault,
    /// When the board restarts by itself.
    pub restart_at: Option<Duration>,
}

fn console(wires: &Rc<RefCell<Wires>>) -> Console {
    let buffers: &mut Buffers = Box::leak(Box::default());
    Console::new(Uart(wires.clone()), buffers, Vm::lite_builder().limits(Limits::with_heap(HEAP)))
}

impl Board {
    /// A board whose banner is long gone.
    pub fn new() -> Board {
        let wires = Rc::default();
        let mut board = Board {
            console: console(&wires),
            wires,
            arrived: VecDeque::new(),
            now: Duration::ZERO,
            outward: Box::new(|_| {}),
            inward: Box::new(|_| {}),
            restart_at: None,
        };
        board.exchange(b"");
        board
    }

    pub fn connect(self) -> Result<Client<Board>> {
        Client::connect(self, Duration::from_secs(5))
    }

    /// Sends bytes past any fault, and gives all that comes back.
    pub fn exchange(&mut self, bytes: &[u8]) -> String {
        self.wires.borrow_mut().to_board.extend(bytes);
        for _ in 0..100 {
            self.console.poll(100);
        }
        String::from_utf8_lossy(self.wires.take().from_board.make_contiguous()).into_owned()
    }
}

impl Transport for Board {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let mut bytes = bytes.to_vec();
        (self.outward)(&mut bytes);
        let queue = &mut self.wires.borrow_mut().to_board;
        queue.extend(bytes);
        queue.truncate(QUEUE);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.now += TICK;
        assert!(self.now < Duration::from_secs(3600), "the client hangs");
        if self.restart_at.take_if(|time| *time <= self.now).is_some() {
            self.console = console(&self.wires);
        }
        for _ in 0..8 {
            self.console.poll(100);
        }
        let sent = Vec::from(std::mem::take(&mut self.wires.borrow_mut().from_board));
        for mut line in sent.split_inclusive(|&byte| byte == b'\n').map(Vec::from) {
            (self.inward)(&mut line);
            self.arrived.extend(line);
        }
        Ok(take(&mut self.arrived, buffer))
    }

    fn now(&self) -> Duration {
        self.now
    }
}

/// The client's own streams and Ctrl-C.
#[derive(Default)]
pub struct Desk {
    pub stdout: RefCell<Vec<u8>>,
    pub stderr: RefCell<Vec<u8>>,
    pub answers: RefCell<VecDeque<Vec<u8>>>,
    pub questions: RefCell<Vec<Request>>,
    /// Whether Ctrl-C is pressed once something has been printed.
    pub is_impatient: Cell<bool>,
}

struct Streams(Rc<Desk>);

impl host::Console for Streams {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        let sink = if stream == Stream::Stdout { &self.0.stdout } else { &self.0.stderr };
        sink.borrow_mut().extend(bytes);
        Ok(())
    }

    fn read(&mut self, request: Request, _: &Budget) -> Result<Input> {
        self.0.questions.borrow_mut().push(request);
        let answer = self.0.answers.borrow_mut().pop_front();
        Ok(answer.map_or(Input::End, |bytes| Input::Ready(bytes.into())))
    }
}

pub fn evaluate_at(desk: &Rc<Desk>, client: &mut Client<Board>, text: &[u8]) -> Result<Ending> {
    let watched = desk.clone();
    let local = Vm::builder()
        .console(Streams(desk.clone()))
        .interrupt(move || !watched.stdout.borrow().is_empty() && watched.is_impatient.take());
    client.evaluate(b"test.min", text, &local.build())
}

pub fn evaluate(client: &mut Client<Board>, text: &str) -> Result<Ending> {
    evaluate_at(&Rc::default(), client, text.as_bytes())
}

/// The final stack of a program that must have finished.
pub fn stack(outcome: Result<Ending>) -> String {
    let Ok(Ending::Finished(items)) = outcome else { panic!("it ended in {outcome:?}") };
    items.iter().map(|item| String::from_utf8_lossy(&item.text)).collect::<Vec<_>>().join(" ")
}
