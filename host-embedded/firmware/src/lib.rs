//! What the boards share: memory, time, the serial port, and the main loop around the console.
//!
//! A board implements [`Board`] and names itself to [`start!`].

#![no_std]
#![warn(missing_docs)]

mod fault;
mod i2c;
mod memcpy;
mod memory;
mod operators;
mod pin;
mod register;
mod serial;
mod timer;

use core::ops::Range;

use cortex_m::peripheral::SCB;
use embedded_storage::nor_flash::NorFlash;
use min_core::Vm;
use min_embedded::{Activity, Buffers, Console, FlashStore, Hardware};

pub use i2c::{Line, Lines, SoftwareI2c};
use memory::HEAP;
pub use pin::Pin;
pub use register::Register;
#[doc(hidden)]
pub use {fault::halt, serial::on_receive};

/// The speed of the console, which is 8N1 without flow control.
pub const BAUD_RATE: u32 = 115_200;

/// Stands for input that an overrun has lost. It is never part of UTF-8, so the console refuses
/// the line.
pub const LOST: u8 = 0xFF;

/// The steps that a script takes in one turn of the main loop.
const FUEL: u32 = 1000;

/// What differs from board to board.
pub trait Board: 'static {
    /// The core's clock after [`Board::set_up`].
    const CORE_HERTZ: u32;
    /// The number of the UART's receive interrupt.
    const UART_INTERRUPT: usize;
    /// The flash for saved symbols.
    const FLASH: Self::Flash;
    /// The part of that flash which they may use.
    const STORE: Range<u32>;
    /// The driver of that flash.
    type Flash: NorFlash;

    /// Sets up the clocks, the pins and the UART.
    fn set_up();

    /// Takes the UART's byte, if it has one, and clears its interrupt. After an overrun it gives
    /// [`LOST`] instead.
    fn receive() -> Option<u8>;

    /// Sends a byte as soon as the UART has room.
    fn send(byte: u8);

    /// Adds the pins and the bus that scripts may use.
    fn connect(hardware: Hardware) -> Hardware;
}

/// Makes the entry point, the interrupt vectors and the panic handler of a [`Board`].
#[macro_export]
macro_rules! start {
    ($board:ty) => {
        #[cortex_m_rt::entry]
        fn main() -> ! {
            // SAFETY: this is the only call.
            unsafe { $crate::run::<$board>() }
        }

        // SAFETY: cortex-m-rt wants the table under this name. Only the UART's entry is enabled.
        #[unsafe(no_mangle)]
        #[unsafe(link_section = ".vector_table.interrupts")]
        static __INTERRUPTS: [Option<extern "C" fn()>; <$board>::UART_INTERRUPT + 1] = {
            let mut vectors: [Option<extern "C" fn()>; _] = [None; _];
            vectors[<$board>::UART_INTERRUPT] = Some($crate::on_receive::<$board>);
            vectors
        };

        // The message is left out, so that the linker can drop every panic's text and formatting.
        #[panic_handler]
        fn on_panic(_: &core::panic::PanicInfo) -> ! {
            $crate::halt::<$board>("a panic")
        }

        // SAFETY: the name is that which the fault vector jumps to, and nothing else has it.
        #[unsafe(no_mangle)]
        extern "C" fn on_fault() -> ! {
            $crate::halt::<$board>("a stack overflow or other fault")
        }
    };
}

/// Runs the firmware.
///
/// # Safety
///
/// It may be called once.
#[doc(hidden)]
pub unsafe fn run<B: Board>() -> ! {
    static mut BUFFERS: Buffers = Buffers::new();
    // SAFETY: this is the only call, so nothing else has the heap's memory or the buffers.
    let buffers = unsafe {
        memory::set_up();
        (&raw mut BUFFERS).as_mut_unchecked()
    };
    B::set_up();
    timer::start(B::CORE_HERTZ);
    serve::<B>(buffers)
}

/// Not inlined, so that the UART is set up before the stack can overflow.
#[inline(never)]
fn serve<B: Board>(buffers: &'static mut Buffers) -> ! {
    let mut console = console::<B>(buffers);
    loop {
        // A firmware's own work goes here.
        match console.poll(FUEL) {
            Activity::Busy => {}
            // Until the next byte or millisecond.
            Activity::Waiting => cortex_m::asm::wfi(),
            Activity::Idle => {
                operators::note_prompt();
                serial::wait_for_interrupt();
            }
        }
    }
}

/// Not inlined, so that the builder's copies leave the stack before scripts run.
#[inline(never)]
fn console<B: Board>(buffers: &'static mut Buffers) -> Console {
    let builder = Vm::builder()
        .limits(HEAP.limits())
        .meter(&HEAP)
        // The moment of a command is random enough for `randomize`, though not for a secret.
        .entropy(|| Some(timer::microseconds()))
        .store(FlashStore::new(B::FLASH, B::STORE))
        .library(&operators::LIBRARY);
    let hardware = B::connect(Hardware::new(timer::microseconds, || HEAP.free(), SCB::sys_reset));
    Console::new(serial::Serial::<B>::open(), buffers, hardware.install(builder))
}
