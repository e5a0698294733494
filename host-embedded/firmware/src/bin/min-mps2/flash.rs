//! A part of the board's code memory as NOR flash. It is RAM: it outlasts a reset, but not the power.

use core::slice;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};

const START: usize = 0x10_0000;
pub const SIZE: u32 = 64 << 10;

/// There is one, which the store owns.
pub struct CodeMemory;

impl CodeMemory {
    fn part(&mut self, offset: u32, length: usize) -> Result<&mut [u8], NorFlashErrorKind> {
        // SAFETY: `link/mps2.x` keeps the program below `START`, and `self` is the only way here.
        let all = unsafe { slice::from_raw_parts_mut(START as *mut u8, SIZE as usize) };
        let part = all.get_mut(offset as usize..).and_then(|rest| rest.get_mut(..length));
        part.ok_or(NorFlashErrorKind::OutOfBounds)
    }
}

impl ErrorType for CodeMemory {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for CodeMemory {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        bytes.copy_from_slice(self.part(offset, bytes.len())?);
        Ok(())
    }

    fn capacity(&self) -> usize {
        SIZE as usize
    }
}

impl NorFlash for CodeMemory {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = 4 << 10;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        self.part(from, to.wrapping_sub(from) as usize)?.fill(0xFF);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        // As in real flash, writing only clears bits.
        self.part(offset, bytes.len())?.iter_mut().zip(bytes).for_each(|(old, new)| *old &= new);
        Ok(())
    }
}
