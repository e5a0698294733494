//! min on an STM32F405 at 3.3 V. It needs no crystal.
//!
//! | pins | use |
//! | --- | --- |
//! | PA9, PA10 | the console: TX and RX of USART1 |
//! | PB6, PB7 | I2C: SCL and SDA |
//! | PC1 | `led` |
//! | PA0 | `button`, pulled down |

#![no_std]
#![no_main]

mod flash;

use core::ops::Range;

use min_embedded::Hardware;
use min_firmware::{Board, LOST, Line, Lines, Pin, SoftwareI2c, registers};

registers! {
    RCC_CR = 0x4002_3800;
    RCC_PLLCFGR = 0x4002_3804;
    RCC_CFGR = 0x4002_3808;
    RCC_AHB1ENR = 0x4002_3830;
    RCC_APB2ENR = 0x4002_3844;
    FLASH_ACR = 0x4002_3C00;
    GPIOA_MODER = 0x4002_0000;
    GPIOA_PUPDR = 0x4002_000C;
    GPIOA_IDR = 0x4002_0010;
    GPIOA_AFRH = 0x4002_0024;
    GPIOB_MODER = 0x4002_0400;
    GPIOB_OTYPER = 0x4002_0404;
    GPIOB_PUPDR = 0x4002_040C;
    GPIOB_IDR = 0x4002_0410;
    GPIOB_BSRR = 0x4002_0418;
    GPIOC_MODER = 0x4002_0800;
    GPIOC_ODR = 0x4002_0814;
    USART1_SR = 0x4001_1000;
    USART1_DR = 0x4001_1004;
    USART1_BRR = 0x4001_1008;
    USART1_CR1 = 0x4001_100C;
}

/// The bits of the USART's status.
const OVERRUN: u32 = 1 << 3;
const RECEIVED: u32 = 1 << 5;
const READY_TO_SEND: u32 = 1 << 7;

struct Stm32f405;

min_firmware::start!(Stm32f405);

impl Board for Stm32f405 {
    const CORE_HERTZ: u32 = 168_000_000;
    const UART_INTERRUPT: usize = 37;
    const FLASH: Self::Flash = flash::LastSectors;
    const STORE: Range<u32> = 0..flash::SIZE;
    type Flash = flash::LastSectors;

    fn set_up() {
        const ON_WITH_RECEIVE_INTERRUPT: u32 = 1 << 13 | 1 << 5 | 1 << 3 | 1 << 2;
        set_up_clocks();
        set_up_pins();
        USART1_BRR.write(Self::CORE_HERTZ / 2 / min_firmware::BAUD_RATE);
        USART1_CR1.write(ON_WITH_RECEIVE_INTERRUPT);
    }

    fn receive() -> Option<u8> {
        // An overrun raises the interrupt too, until the data register is read.
        let status = USART1_SR.read();
        let byte = (status & (RECEIVED | OVERRUN) != 0).then(|| USART1_DR.read() as u8);
        byte.map(|byte| if status & OVERRUN == 0 { byte } else { LOST })
    }

    fn send(byte: u8) {
        while !USART1_SR.has(READY_TO_SEND) {}
        USART1_DR.write(byte.into());
    }

    fn connect(hardware: Hardware) -> Hardware {
        hardware
            .output("led", Pin(GPIOC_ODR, 1))
            .input("button", Pin(GPIOA_IDR, 0))
            .i2c(SoftwareI2c(PortB))
    }
}

/// Runs the core at 168 MHz from the internal 16 MHz, APB1 at 42 MHz and APB2 at 84 MHz.
///
/// Each wait compares a status with its request as read back. So it also ends in QEMU, where these
/// registers read as zero and the core runs at 168 MHz from the start.
fn set_up_clocks() {
    const PLL_FIELDS: u32 = 0x0F43_7FFF;
    // 16 MHz / M 8 × N 168 / P 2, and Q 7 for the 48 MHz clock.
    const PLL_TO_168_MHZ: u32 = 8 | 168 << 6 | 7 << 24;
    const PLL_ON: u32 = 1 << 24;
    const PLL_READY: u32 = 1 << 25;
    // The data cache stays off: it would go on showing a sector that has been erased.
    const FIVE_WAIT_STATES_PREFETCH_AND_CODE_CACHE: u32 = 5 | 1 << 8 | 1 << 9;
    const APB1_BY_4_AND_APB2_BY_2: u32 = 0b101 << 10 | 0b100 << 13;
    const FROM_PLL: u32 = 0b10;
    const PORTS_A_TO_C: u32 = 0b111;
    const USART1: u32 = 1 << 4;

    RCC_PLLCFGR.update(PLL_FIELDS, PLL_TO_168_MHZ);
    RCC_CR.update(0, PLL_ON);
    while RCC_CR.read() & (PLL_ON | PLL_READY) == PLL_ON {}
    FLASH_ACR.write(FIVE_WAIT_STATES_PREFETCH_AND_CODE_CACHE);
    // Reading a register back makes sure that the write has taken effect.
    FLASH_ACR.read();
    RCC_CFGR.write(APB1_BY_4_AND_APB2_BY_2);
    RCC_CFGR.update(0, FROM_PLL);
    while RCC_CFGR.read() >> 2 & 0b11 != RCC_CFGR.read() & 0b11 {}
    RCC_AHB1ENR.update(0, PORTS_A_TO_C);
    RCC_APB2ENR.update(0, USART1);
    RCC_APB2ENR.read();
}

/// The fields that this sets are all zero after a reset. Others belong to the debug port.
fn set_up_pins() {
    const OUTPUT: u32 = 0b01;
    const ALTERNATE: u32 = 0b10;
    const PULL_UP: u32 = 0b01;
    const PULL_DOWN: u32 = 0b10;
    const USART1_ON_9_AND_10: u32 = 7 << 4 | 7 << 8;
    let field = |pin: u32, value: u32| value << (2 * pin);

    GPIOA_AFRH.update(0, USART1_ON_9_AND_10);
    GPIOA_PUPDR.update(0, field(10, PULL_UP) | field(0, PULL_DOWN));
    GPIOA_MODER.update(0, field(9, ALTERNATE) | field(10, ALTERNATE));
    // The I2C lines are open-drain and released before they become outputs.
    GPIOB_BSRR.write(0b11 << PortB::CLOCK);
    GPIOB_OTYPER.update(0, 0b11 << PortB::CLOCK);
    GPIOB_PUPDR.update(0, field(6, PULL_UP) | field(7, PULL_UP));
    GPIOB_MODER.update(0, field(6, OUTPUT) | field(7, OUTPUT));
    GPIOC_MODER.update(0, field(1, OUTPUT));
}

/// The I2C lines.
struct PortB;

impl PortB {
    /// The clock's pin. The data line is the next.
    const CLOCK: u32 = 6;
}

impl Lines for PortB {
    fn set(&mut self, line: Line, is_high: bool) {
        GPIOB_BSRR.write(if is_high { 1 } else { 1 << 16 } << (PortB::CLOCK + line as u32));
    }

    fn is_high(&mut self, line: Line) -> bool {
        GPIOB_IDR.has(1 << (PortB::CLOCK + line as u32))
    }
}
