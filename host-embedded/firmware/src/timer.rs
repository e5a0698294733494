//! The time since the start, from SysTick. Its interrupt also wakes the main loop each millisecond.

use core::cell::Cell;

use cortex_m::interrupt::{self, Mutex};
use cortex_m_rt::exception;

crate::registers! {
    CONTROL = 0xE000_E010;
    RELOAD = 0xE000_E014;
    CURRENT = 0xE000_E018;
    INTERRUPT_STATE = 0xE000_ED04;
}

const RUN_ON_CORE_CLOCK_WITH_INTERRUPT: u32 = 0b111;
const TICK_IS_PENDING: u32 = 1 << 26;

static MILLISECONDS: Mutex<Cell<u64>> = Mutex::new(Cell::new(0));

pub fn start(core_hertz: u32) {
    RELOAD.write(core_hertz / 1000 - 1);
    CURRENT.write(0);
    CONTROL.write(RUN_ON_CORE_CLOCK_WITH_INTERRUPT);
}

pub fn microseconds() -> u64 {
    interrupt::free(|section| {
        let (mut milliseconds, mut left) = (MILLISECONDS.borrow(section).get(), CURRENT.read());
        // The counter has wrapped, before or after that reading, and the handler has yet to run.
        if INTERRUPT_STATE.has(TICK_IS_PENDING) {
            (milliseconds, left) = (milliseconds + 1, CURRENT.read());
        }
        // A millisecond starts when the counter reaches 0, one cycle before it reloads.
        let period = RELOAD.read() + 1;
        milliseconds * 1000 + u64::from((period - left) % period * 1000 / period)
    })
}

#[exception]
fn SysTick() {
    interrupt::free(|section| MILLISECONDS.borrow(section).update(|count| count + 1));
}
