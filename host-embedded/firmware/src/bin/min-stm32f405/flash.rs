//! Sectors 10 and 11 of the chip's flash. The core stalls while one is erased, for 1 to 2 seconds.

use embedded_storage::nor_flash::{
    self, ErrorType, NorFlash, NorFlashErrorKind as Fault, ReadNorFlash,
};
use min_firmware::{Register, registers};

registers! {
    FLASH_KEYR = 0x4002_3C04;
    FLASH_SR = 0x4002_3C0C;
    FLASH_CR = 0x4002_3C10;
}

const START: u32 = 0x080C_0000;
const FIRST_SECTOR: u32 = 10;
const SECTOR_SIZE: u32 = 128 << 10;
pub const SIZE: u32 = 2 * SECTOR_SIZE;

/// The bits of the control register.
const PROGRAM: u32 = 1 << 0;
const ERASE_SECTOR: u32 = 1 << 1;
const BY_WORDS: u32 = 0b10 << 8;
const BEGIN: u32 = 1 << 16;
const LOCK: u32 = 1 << 31;
/// The bits of the status register.
const ERRORS: u32 = 0b1111_0010;
const BUSY: u32 = 1 << 16;

/// There is one, which the store owns.
pub struct LastSectors;

/// The word at `offset`, which is below `SIZE`.
fn word(offset: u32) -> Register {
    // SAFETY: `link/stm32f405.x` keeps the program out of these sectors.
    unsafe { Register::at((START + offset) as usize & !3) }
}

/// Does one operation, which `trigger` starts, with the flash unlocked.
fn operate(command: u32, trigger: impl FnOnce()) -> Result<(), Fault> {
    if FLASH_CR.has(LOCK) {
        FLASH_KEYR.write(0x4567_0123);
        FLASH_KEYR.write(0xCDEF_89AB);
    }
    FLASH_SR.write(ERRORS);
    FLASH_CR.write(command | BY_WORDS);
    trigger();
    cortex_m::asm::dsb();
    while FLASH_SR.has(BUSY) {}
    FLASH_CR.write(LOCK);
    if FLASH_SR.has(ERRORS) { Err(Fault::Other) } else { Ok(()) }
}

/// Worn flash can fail without a word, and so does QEMU's, which cannot be written.
fn verify(offset: u32, expected: u32) -> Result<(), Fault> {
    if word(offset).read() == expected { Ok(()) } else { Err(Fault::Other) }
}

impl ErrorType for LastSectors {
    type Error = Fault;
}

impl ReadNorFlash for LastSectors {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Fault> {
        nor_flash::check_read(self, offset, bytes.len())?;
        for (byte, offset) in bytes.iter_mut().zip(offset..) {
            *byte = (word(offset).read() >> (offset % 4 * 8)) as u8;
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        SIZE as usize
    }
}

impl NorFlash for LastSectors {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = SECTOR_SIZE as usize;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Fault> {
        nor_flash::check_erase(self, from, to)?;
        for sector in from / SECTOR_SIZE..to / SECTOR_SIZE {
            operate(ERASE_SECTOR | (FIRST_SECTOR + sector) << 3, || FLASH_CR.update(0, BEGIN))?;
        }
        (from..to).step_by(4).try_for_each(|offset| verify(offset, u32::MAX))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Fault> {
        nor_flash::check_write(self, offset, bytes.len())?;
        for (&bytes, offset) in bytes.as_chunks().0.iter().zip((offset..).step_by(4)) {
            let value = u32::from_le_bytes(bytes);
            operate(PROGRAM, || word(offset).write(value))?;
            verify(offset, value)?;
        }
        Ok(())
    }
}
