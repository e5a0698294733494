//! min on Arm's MPS2 board with the AN386 image, a Cortex-M4. The console is UART 0.

#![no_std]
#![no_main]

mod flash;

use core::ops::Range;

use min_embedded::Hardware;
use min_firmware::{Board, LOST, Line, Lines, Pin, SoftwareI2c, registers};

registers! {
    UART_DATA = 0x4000_4000;
    UART_STATE = 0x4000_4004;
    UART_CONTROL = 0x4000_4008;
    UART_CLEAR_INTERRUPT = 0x4000_400C;
    UART_DIVIDER = 0x4000_4010;
    LEDS = 0x4002_8000;
    BUTTONS = 0x4002_8008;
    I2C_LINES = 0x4002_A000;
    I2C_PULL_LOW = 0x4002_A004;
}

/// The bits of the UART's state and interrupts.
const SENDING: u32 = 1 << 0;
const RECEIVED: u32 = 1 << 1;
const OVERRUN: u32 = 1 << 3;

struct Mps2;

min_firmware::start!(Mps2);

impl Board for Mps2 {
    const CORE_HERTZ: u32 = 25_000_000;
    const UART_INTERRUPT: usize = 0;
    const FLASH: Self::Flash = flash::CodeMemory;
    const STORE: Range<u32> = 0..flash::SIZE;
    type Flash = flash::CodeMemory;

    fn set_up() {
        const SEND_AND_RECEIVE_WITH_INTERRUPT: u32 = 0b1011;
        UART_DIVIDER.write(Self::CORE_HERTZ / min_firmware::BAUD_RATE);
        UART_CONTROL.write(SEND_AND_RECEIVE_WITH_INTERRUPT);
        // Until this register is read, QEMU can hold the first input back for most of a second.
        UART_DATA.read();
    }

    fn receive() -> Option<u8> {
        UART_CLEAR_INTERRUPT.write(RECEIVED);
        let byte = UART_STATE.has(RECEIVED).then(|| UART_DATA.read() as u8)?;
        // Writing a 1 clears the bit.
        let overrun = UART_STATE.read() & OVERRUN;
        UART_STATE.write(overrun);
        Some(if overrun == 0 { byte } else { LOST })
    }

    fn send(byte: u8) {
        while UART_STATE.has(SENDING) {}
        UART_DATA.write(byte.into());
    }

    fn connect(hardware: Hardware) -> Hardware {
        hardware
            .output("led", Pin(LEDS, 0))
            .input("button", Pin(BUTTONS, 0))
            .i2c(SoftwareI2c(Shield))
    }
}

/// The I2C lines of the second shield connector.
struct Shield;

impl Lines for Shield {
    fn set(&mut self, line: Line, is_high: bool) {
        if is_high { I2C_LINES } else { I2C_PULL_LOW }.write(1 << line as u32);
    }

    fn is_high(&mut self, line: Line) -> bool {
        I2C_LINES.has(1 << line as u32)
    }
}
