//! A board's console in this process, with the pins of the example boards.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::path::Path;
use std::rc::Rc;
use std::time::SystemTime;

use embedded_hal::digital::{self, InputPin, OutputPin, StatefulOutputPin};
use embedded_io::{Read, ReadReady, Write};
use min_core::{Builder, Vm};
use min_embedded::{Activity, Buffers, Console, Hardware};
use min_lang::services::SymbolsFile;

/// A board's interpreter, which saves its symbols in `folder`. Cargo builds the core once for all
/// of a test, so it has every feature.
pub fn interpreter(folder: &Path) -> Builder {
    let uptime = || SystemTime::UNIX_EPOCH.elapsed().unwrap().as_micros() as u64;
    let hardware = Hardware::new(uptime, || 48 << 10, || panic!("an example resets the board"));
    let hardware = hardware.output("led", Pin(false)).input("button", Pin(false));
    hardware.install(Vm::builder().store(SymbolsFile::new(folder.join("flash"))))
}

/// What a new board shows after its banner, as these lines are typed.
pub fn screen<'a>(folder: &Path, lines: impl Iterator<Item = &'a str>) -> String {
    let port = Port::default();
    let buffers: &mut Buffers = Box::leak(Box::default());
    let mut console = Console::new(port.clone(), buffers, interpreter(folder));
    let mut settle = || while console.poll(1000) != Activity::Idle {};
    settle();
    for line in lines {
        port.input.borrow_mut().extend(line.bytes().chain([b'\r']));
        settle();
    }
    let screen = String::from_utf8(port.output.take()).unwrap().replace('\r', "");
    screen.split_once('\n').unwrap().1.into()
}

#[derive(Clone, Default)]
struct Port {
    input: Rc<RefCell<VecDeque<u8>>>,
    output: Rc<RefCell<Vec<u8>>>,
}

impl embedded_io::ErrorType for Port {
    type Error = Infallible;
}

impl ReadReady for Port {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.input.borrow().is_empty())
    }
}

impl Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        buffer[0] = self.input.borrow_mut().pop_front().expect("the read would block");
        Ok(1)
    }
}

impl Write for Port {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.output.borrow_mut().extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

struct Pin(bool);

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.0)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(!self.0)
    }
}

impl OutputPin for Pin {
    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0 = true;
        Ok(())
    }

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0 = false;
        Ok(())
    }
}

impl StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, Infallible> {
        self.is_high()
    }

    fn is_set_low(&mut self) -> Result<bool, Infallible> {
        self.is_low()
    }
}
