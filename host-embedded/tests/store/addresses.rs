//! A region at the very top of the addresses that a driver can have.

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use min_embedded::FlashStore;

use crate::flash::Flash;
use crate::model::FULL;

const SECTOR: usize = 32;
const SECTORS: usize = 16;
/// No range can end at 2^32, so the last sector is out of reach.
const END: u32 = 0_u32.wrapping_sub(SECTOR as u32);
const START: u32 = END - (SECTORS * SECTOR) as u32;

struct High<const WORD: usize>(Flash<WORD, WORD, SECTOR>);

impl<const WORD: usize> ErrorType for High<WORD> {
    type Error = NorFlashErrorKind;
}

impl<const WORD: usize> ReadNorFlash for High<WORD> {
    const READ_SIZE: usize = WORD;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        self.0.read(offset - START, bytes)
    }

    fn capacity(&self) -> usize {
        u32::MAX as usize
    }
}

impl<const WORD: usize> NorFlash for High<WORD> {
    const WRITE_SIZE: usize = WORD;
    const ERASE_SIZE: usize = SECTOR;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        self.0.erase(from - START, to - START)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        self.0.write(offset - START, bytes)
    }
}

/// Saves ever longer values, so that records end at each place up to the bank's last byte.
fn fill<const WORD: usize>(longest: usize) {
    let flash = High::<WORD>(Flash::erased(SECTORS));
    let store = FlashStore::new(flash, START..u32::MAX);
    let program = format!(
        r#""" :s (s "x" suffix @s >s) {longest} times
        ((s "x" suffix @s >s) (/message)) try <s s length get-stack"#
    );
    assert_eq!(crate::run(store, &program).unwrap(), format!("({FULL:?} {longest})"));
}

#[test]
fn a_region_may_end_at_the_last_address() {
    fill::<1>(222);
    fill::<32>(206);
}
