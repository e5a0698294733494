//! The drivers of each board, as far as QEMU has the devices.

use std::time::{Duration, Instant};

use crate::Check;
use crate::emulator::Emulator;
use crate::firmware::{Firmware, LITE, SHORT_OF_STACK};

pub const ALL: &[Check<fn()>] = &[
    ("pins", pins),
    ("an I2C thermometer", thermometer),
    ("sleep takes real time", sleeping),
    ("saved symbols and boot outlast a reset", saving),
    ("flash that cannot be written is an error", unwritable_flash),
    ("a burst of input loses nothing", burst),
    ("a stack overflow is reported", stack_overflow),
];

fn both() -> [Emulator; 2] {
    [Emulator::mps2(&LITE), Emulator::stm32f405(&LITE)]
}

fn pins() {
    let mut board = Emulator::mps2(&LITE);
    for level in ["true", "false"] {
        assert_eq!(board.enter(&format!("{level} 'led pin-write 'led pin-read puts!")), level);
    }
    assert_eq!(board.enter("'button pin-read puts!"), "false");
}

fn thermometer() {
    let mut board = Emulator::with_thermometer(&LITE);
    // Its lower limit starts at 75 degrees.
    assert_eq!(board.enter("(2) 2 72 i2c-read puts!"), "(75 0)");
    assert_eq!(board.enter("(2 21 128) 72 i2c-write () 2 72 i2c-read puts!"), "(21 128)");
    assert!(board.enter("() 73 i2c-write").contains("The I2C device 73 does not answer"));
}

fn sleeping() {
    for mut board in both() {
        let started = Instant::now();
        assert!(board.number("uptime 300 sleep uptime swap -") >= 300);
        assert!(started.elapsed() >= Duration::from_millis(300));
    }
}

fn saving() {
    let mut board = Emulator::mps2(&LITE);
    assert_eq!(board.enter("(dup *) :square >square (\"up\" puts!) :boot >boot 1 :unsaved"), "");
    // This fills each bank more than once.
    assert_eq!(board.enter("0 :n (n succ @n \"x\" 500 repeat :text >text >n) 300 times"), "");
    board.send("reset\r");
    assert!(board.await_start().ends_with("\nup"));
    assert_eq!(board.number("<square <n n square"), 90_000);
    assert_eq!(board.enter("'unsaved defined? puts!"), "false");
}

/// QEMU has no flash controller for this chip.
fn unwritable_flash() {
    let mut board = Emulator::stm32f405(&LITE);
    let answer = board.enter("7 :week >week");
    assert!(answer.contains("flash"), "{answer}");
    assert_eq!(board.enter("clear-stack saved-symbols puts! week puts!"), "()\n7");
}

fn burst() {
    for mut board in both() {
        board.send(format!("0 :n 100 sleep\r{}n 2 * puts!\r", "n succ @n\r".repeat(1111)));
        board.read_until("\n2222");
    }
}

fn stack_overflow() {
    let Firmware { mps2, stm32f405 } = &*SHORT_OF_STACK;
    for (machine, file) in [("mps2-an386", mps2), ("netduinoplus2", stm32f405)] {
        let mut board = Emulator::switch_on(machine, file, &[]);
        assert_eq!(board.read_until("a stack overflow"), "\nThe firmware restarts after ");
    }
}
