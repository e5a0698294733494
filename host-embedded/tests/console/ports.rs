//! Ports that do all that `embedded-io` allows, and the smallest buffers.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};
use min_core::Vm;
use min_core::host::WriteOnly;
use min_embedded::{Activity, Buffers, Console};

/// What the port does when it is next asked for input.
enum Arrival {
    Byte(u8),
    EndOfFile,
    ReadError(ErrorKind),
    ReadyError(ErrorKind),
}

#[derive(Default)]
struct Wires {
    input: VecDeque<Arrival>,
    output: Vec<u8>,
    calls: usize,
    /// Whether `write` gives `Ok(0)`, which the trait forbids.
    is_stuck: bool,
}

/// It writes a byte at a time, and two of three writes and flushes are interrupted.
#[derive(Clone, Default)]
struct Port(Rc<RefCell<Wires>>);

impl ErrorType for Port {
    type Error = ErrorKind;
}

impl ReadReady for Port {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        let input = &mut self.0.borrow_mut().input;
        let Some(&Arrival::ReadyError(error)) = input.front() else { return Ok(!input.is_empty()) };
        input.pop_front();
        Err(error)
    }
}

impl Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        match self.0.borrow_mut().input.pop_front().expect("the read would block") {
            Arrival::Byte(byte) => buffer[0] = byte,
            Arrival::EndOfFile => return Ok(0),
            Arrival::ReadError(error) | Arrival::ReadyError(error) => return Err(error),
        }
        Ok(1)
    }
}

impl Write for Port {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.flush()?;
        let mut wires = self.0.borrow_mut();
        let taken = if wires.is_stuck { &[] } else { &bytes[..1] };
        wires.output.extend(taken);
        Ok(taken.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        let calls = &mut self.0.borrow_mut().calls;
        *calls += 1;
        if calls.is_multiple_of(3) { Ok(()) } else { Err(ErrorKind::Interrupted) }
    }
}

impl Port {
    fn console<const L: usize, const H: usize, const T: usize>(&self) -> Console {
        let buffers = Box::leak(Box::<Buffers<L, H, T>>::default());
        Console::new(self.clone(), buffers, Vm::builder())
    }

    fn press(&self, keys: &str) {
        self.0.borrow_mut().input.extend(keys.bytes().map(Arrival::Byte));
    }

    /// What the console writes until it has used all input.
    fn screen(&self, console: &mut Console) -> String {
        let mut polls = (0..100_000).map(|_| console.poll(100));
        assert!(polls.any(|now| now == Activity::Idle && self.0.borrow().input.is_empty()));
        String::from_utf8(std::mem::take(&mut self.0.borrow_mut().output)).unwrap()
    }
}

fn screen_after(trouble: Arrival) -> String {
    let port = Port::default();
    port.press("4");
    port.0.borrow_mut().input.push_back(trouble);
    port.press("2 puts\r");
    port.screen(&mut port.console::<64, 64, 8>())
}

#[test]
fn interruptions_and_a_passing_end_of_file_lose_nothing() {
    let interrupted = ErrorKind::Interrupted;
    for trouble in
        [Arrival::EndOfFile, Arrival::ReadError(interrupted), Arrival::ReadyError(interrupted)]
    {
        let expected = "min shell v0.29.1\r\n$ 42 puts\r\n42\r\n{1} -> 42\r\n$ ";
        assert_eq!(screen_after(trouble), expected);
    }
}

#[test]
fn an_overrun_from_either_call_spoils_the_line() {
    for trouble in [Arrival::ReadError(ErrorKind::Other), Arrival::ReadyError(ErrorKind::Other)] {
        let screen = screen_after(trouble);
        assert!(screen.ends_with("has lost bytes, and was dropped\r\n$ "), "{screen:?}");
    }
}

#[test]
fn a_port_that_takes_nothing_is_an_error_to_the_script() {
    let port = Port::default();
    let console = &mut port.console::<64, 64, 8>();
    port.0.borrow_mut().is_stuck = true;
    port.press("((1 puts) (/message)) try :why\r");
    assert_eq!(port.screen(console), "");
    port.0.borrow_mut().is_stuck = false;
    port.press("why\r");
    assert!(port.screen(console).contains("Cannot write to the console"));

    port.0.borrow_mut().is_stuck = true;
    let mut vm = Vm::builder().console(WriteOnly(port)).build();
    assert_eq!(vm.eval("1 puts").unwrap_err().message(), "Cannot write to the console");
}

#[test]
fn a_plain_writer_may_be_slow_and_interrupted() {
    let port = Port::default();
    let mut vm = Vm::builder().console(WriteOnly(port.clone())).build();
    vm.eval(r#""whole" puts"#).and_then(|()| vm.flush()).unwrap();
    assert_eq!(port.0.borrow().output, b"whole\n");
}

#[test]
fn the_smallest_buffers_work() {
    let port = Port::default();
    let console = &mut port.console::<1, 0, 1>();
    port.press("77\r\x1b[A\t\x15(\r)\r7\r");
    let screen = port.screen(console);
    assert!(screen.contains("too long") && screen.ends_with("{1} -> 7\r\n$ "), "{screen:?}");
}
