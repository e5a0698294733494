//! A board on the desktop: the console with a capped heap, a narrow port, a timer and some flash.

pub mod heap;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::SystemTime;

use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};
use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};
use heap::{heap, on_board};
use min_core::Builder;
use min_embedded::{Activity, Buffers, Console, FlashStore, Hardware};

const FLASH_SIZE: usize = 16 << 10;

thread_local! {
    /// In microseconds. Each poll takes a millisecond.
    static UPTIME: Cell<u64> = const { Cell::new(0) };
}

/// Both directions of a serial line. It holds input back until that is read, as flow control does.
#[derive(Clone, Default)]
pub struct Line {
    /// `None` is an overrun, which the port reports as an error.
    pub input: Rc<RefCell<VecDeque<Option<u8>>>>,
    pub output: Rc<RefCell<VecDeque<u8>>>,
    /// Ctrl-C comes when `output` reaches this length, which may be within one poll.
    pub interrupt_at: Rc<Cell<Option<usize>>>,
}

impl ErrorType for Line {
    type Error = ErrorKind;
}

impl ReadReady for Line {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(!self.input.borrow().is_empty())
    }
}

impl Read for Line {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        let next = self.input.borrow_mut().pop_front().expect("the read would block");
        buffer[0] = next.ok_or(ErrorKind::Other)?;
        Ok(1)
    }
}

impl Write for Line {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        on_board(false, || {
            self.output.borrow_mut().extend(bytes.first());
            if self.interrupt_at.get() == Some(self.output.borrow().len()) {
                self.interrupt_at.set(None);
                self.input.borrow_mut().push_back(Some(b'\x03'));
            }
        });
        Ok(bytes.len().min(1))
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

#[derive(Clone)]
pub struct Flash(Rc<RefCell<Vec<u8>>>);

impl Default for Flash {
    fn default() -> Flash {
        Flash(Rc::new(vec![0xff; FLASH_SIZE].into()))
    }
}

impl nor_flash::ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), NorFlashErrorKind> {
        bytes.copy_from_slice(&self.0.borrow()[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        FLASH_SIZE
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), NorFlashErrorKind> {
        self.0.borrow_mut()[from as usize..to as usize].fill(0xff);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), NorFlashErrorKind> {
        self.0.borrow_mut()[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }
}

pub struct Board {
    pub console: Console,
    pub line: Line,
}

impl Board {
    /// `builder` is called on the board's heap.
    pub fn new(flash: &Flash, builder: fn() -> Builder) -> Board {
        let (line, heap) = (Line::default(), heap());
        let buffers: &mut Buffers = Box::leak(Box::default());
        let console = on_board(true, || {
            let builder = builder()
                .limits(heap.limits())
                .meter(heap)
                .clock(|| SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
                .store(FlashStore::new(flash.clone(), 0..FLASH_SIZE as u32));
            let free = || self::heap().free();
            let hardware = Hardware::new(|| UPTIME.get(), free, || panic!("the board was reset"));
            Console::new(line.clone(), buffers, hardware.install(builder))
        });
        Board { console, line }
    }

    pub fn send(&mut self, bytes: &[u8]) {
        self.line.input.borrow_mut().extend(bytes.iter().copied().map(Some));
    }

    pub fn poll(&mut self) -> Activity {
        UPTIME.set(UPTIME.get() + 1000);
        on_board(true, || self.console.poll(1000))
    }
}
