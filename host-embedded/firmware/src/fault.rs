//! The last resort, after a bug: say so, and restart.

use core::arch::naked_asm;

use cortex_m::peripheral::SCB;

use crate::Board;

/// The stack may have overflowed, so the report starts on a fresh one.
// SAFETY: this replaces cortex-m-rt's handler of that name. It never returns to the old frames.
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "C" fn HardFault() -> ! {
    naked_asm!("ldr r0, =_stack_start", "mov sp, r0", "b on_fault")
}

/// Reports `cause` on the console, and resets the board.
#[inline(never)]
pub fn halt<B: Board>(cause: &str) -> ! {
    // The spaces push the message out of the UART before the reset.
    for text in ["\r\nThe firmware restarts after ", cause, "\r\n  "] {
        text.bytes().for_each(B::send);
    }
    SCB::sys_reset()
}
