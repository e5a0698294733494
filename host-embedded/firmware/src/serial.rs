//! A UART as an `embedded-io` port, with a queue that its receive interrupt fills.

use core::cell::RefCell;
use core::convert::Infallible;
use core::marker::PhantomData;

use cortex_m::interrupt::{self, Mutex};
use embedded_io::{ErrorType, Read, ReadReady, Write};
use heapless::Deque;

use crate::{Board, Register};

/// 22 ms of input at 115,200 baud.
static RECEIVED: Mutex<RefCell<Deque<u8, 256>>> = Mutex::new(RefCell::new(Deque::new()));

const ENABLE_INTERRUPTS: usize = 0xE000_E100;
const DISABLE_INTERRUPTS: usize = 0xE000_E180;
const RAISE_INTERRUPTS: usize = 0xE000_E200;

/// Sets the UART's bit in one of the interrupt controller's arrays.
fn control<B: Board>(array: usize) {
    // SAFETY: every Cortex-M has these registers.
    unsafe { Register::at(array + B::UART_INTERRUPT / 32 * 4) }
        .write(1 << (B::UART_INTERRUPT % 32));
}

/// The handler of the UART's receive interrupt.
pub extern "C" fn on_receive<B: Board>() {
    interrupt::free(|section| {
        let mut queue = RECEIVED.borrow(section).borrow_mut();
        while !queue.is_full() {
            let Some(byte) = B::receive() else { return };
            let _ = queue.push_back(byte);
        }
        // The next byte stays in the UART, so a sender with flow control is held back.
        control::<B>(DISABLE_INTERRUPTS);
    });
}

/// Sleeps until the next interrupt, unless there is input.
pub fn wait_for_interrupt() {
    // Masked, so that a byte cannot slip in between the look and the sleep. It still wakes the core.
    interrupt::free(|section| {
        if RECEIVED.borrow(section).borrow().is_empty() {
            cortex_m::asm::wfi();
        }
    });
}

pub struct Serial<B>(PhantomData<B>);

impl<B: Board> Serial<B> {
    pub fn open() -> Serial<B> {
        Self::listen();
        Serial(PhantomData)
    }

    fn listen() {
        control::<B>(ENABLE_INTERRUPTS);
        control::<B>(RAISE_INTERRUPTS);
    }
}

impl<B> ErrorType for Serial<B> {
    type Error = Infallible;
}

impl<B> ReadReady for Serial<B> {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(interrupt::free(|section| !RECEIVED.borrow(section).borrow().is_empty()))
    }
}

impl<B: Board> Read for Serial<B> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let Some(first) = buffer.first_mut() else { return Ok(0) };
        loop {
            let byte = interrupt::free(|section| {
                let mut queue = RECEIVED.borrow(section).borrow_mut();
                if queue.is_full() {
                    Self::listen();
                }
                queue.pop_front()
            });
            if let Some(byte) = byte {
                *first = byte;
                return Ok(1);
            }
        }
    }
}

impl<B: Board> Write for Serial<B> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        bytes.iter().copied().for_each(B::send);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
