//! A NOR flash in memory, whose clones share their bytes.

use std::cell::RefCell;
use std::rc::Rc;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use min_embedded::FlashStore;

#[derive(Clone)]
pub struct Flash<const WORD: usize>(Rc<RefCell<Vec<u8>>>);

type Outcome = Result<(), NorFlashErrorKind>;

impl<const WORD: usize> Flash<WORD> {
    pub fn holding(image: &[u8]) -> Self {
        Flash(Rc::new(RefCell::new(image.to_vec())))
    }

    pub fn store(&self) -> FlashStore<Self> {
        FlashStore::new(self.clone(), 0..self.capacity() as u32)
    }
}

impl<const WORD: usize> ErrorType for Flash<WORD> {
    type Error = NorFlashErrorKind;
}

impl<const WORD: usize> ReadNorFlash for Flash<WORD> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Outcome {
        bytes.copy_from_slice(&self.0.borrow()[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.borrow().len()
    }
}

impl<const WORD: usize> NorFlash for Flash<WORD> {
    const WRITE_SIZE: usize = WORD;
    const ERASE_SIZE: usize = 2048;

    fn erase(&mut self, from: u32, to: u32) -> Outcome {
        self.0.borrow_mut()[from as usize..to as usize].fill(0xFF);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Outcome {
        for (cell, byte) in self.0.borrow_mut()[offset as usize..].iter_mut().zip(bytes) {
            *cell &= byte;
        }
        Ok(())
    }
}
