//! A flash chip that panics when a rule of NOR is broken, and whose power can be cut.

use std::cell::RefCell;
use std::rc::Rc;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};

/// A seeded xorshift generator.
#[derive(Clone)]
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % bound
    }

    pub fn byte(&mut self) -> u8 {
        self.below(256) as u8
    }
}

/// What a write or an erase leaves when the power goes.
#[derive(Clone, Copy, Debug)]
pub enum Tear {
    /// The first bytes are done, and some bits of the next.
    Forwards,
    /// The last bytes are done, and some bits of the one before.
    Backwards,
    /// A few bits anywhere have changed.
    Sparse,
    /// Anything at all.
    Noise,
}

#[derive(Clone)]
pub struct Chip {
    pub bytes: Vec<u8>,
    /// The bytes that must be erased before they are written.
    spent: Vec<bool>,
    /// For each sector.
    pub erases: Vec<usize>,
    /// The bytes written or erased so far.
    pub work: usize,
    pub reads: usize,
    /// The one read that fails.
    pub bad_read: Option<usize>,
    /// The power goes when `work` gets here.
    pub cut: Option<(usize, Tear)>,
    pub is_off: bool,
    /// A byte that stays erased, with no error.
    pub worn: Option<usize>,
    random: Random,
}

impl Chip {
    fn change(&mut self, start: usize, target: &[u8]) -> Result<(), NorFlashErrorKind> {
        if self.is_off {
            return Err(NorFlashErrorKind::Other);
        }
        let range = start..start + target.len();
        let Some((cut, tear)) = self.cut.filter(|(cut, _)| *cut < self.work + target.len()) else {
            self.work += target.len();
            self.bytes[range.clone()].copy_from_slice(target);
            self.spent[range].fill(true);
            return Ok(());
        };
        let (done, before) = (cut - self.work, self.bytes[range.clone()].to_vec());
        self.random = Random(0x9E37_79B9_7F4A_7C15 ^ cut as u64);
        for (index, (byte, &goal)) in self.bytes[range.clone()].iter_mut().zip(target).enumerate() {
            let noise = self.random.byte();
            let turn = if let Tear::Backwards = tear { target.len() - 1 - index } else { index };
            let changed_bits = match tear {
                Tear::Noise => {
                    *byte = noise;
                    continue;
                }
                Tear::Sparse if self.random.below(16) == 0 => noise,
                Tear::Sparse => 0,
                _ if turn < done => 0xFF,
                _ if turn == done => noise,
                _ => 0,
            };
            *byte ^= (*byte ^ goal) & changed_bits;
        }
        // What changed no bit has not happened, as far as anyone can tell.
        if self.bytes[range.clone()] != before {
            self.spent[range].fill(true);
        }
        self.is_off = true;
        Err(NorFlashErrorKind::Other)
    }
}

/// A driver. Its clones share the chip.
#[derive(Clone)]
pub struct Flash<const READ: usize, const WRITE: usize, const ERASE: usize>(pub Rc<RefCell<Chip>>);

impl<const READ: usize, const WRITE: usize, const ERASE: usize> Flash<READ, WRITE, ERASE> {
    pub fn erased(sectors: usize) -> Self {
        Self::holding(vec![0xFF; sectors * ERASE])
    }

    pub fn holding(bytes: Vec<u8>) -> Self {
        Flash(Rc::new(RefCell::new(Chip {
            spent: bytes.iter().map(|&byte| byte != 0xFF).collect(),
            erases: vec![0; bytes.len() / ERASE],
            bytes,
            work: 0,
            reads: 0,
            bad_read: None,
            cut: None,
            is_off: false,
            worn: None,
            random: Random(1),
        })))
    }

    /// Another chip in the same state, with the power on.
    pub fn duplicate(&self) -> Self {
        Flash(Rc::new(RefCell::new(Chip { cut: None, is_off: false, ..self.0.borrow().clone() })))
    }

    pub fn image(&self) -> Vec<u8> {
        self.0.borrow().bytes.clone()
    }

    pub fn work(&self) -> usize {
        self.0.borrow().work
    }

    pub fn erases(&self) -> Vec<usize> {
        self.0.borrow().erases.clone()
    }

    pub fn cut_after(&self, bytes: usize, tear: Tear) {
        let at = self.work() + bytes;
        self.0.borrow_mut().cut = Some((at, tear));
    }
}

impl<const R: usize, const W: usize, const E: usize> ErrorType for Flash<R, W, E> {
    type Error = NorFlashErrorKind;
}

impl<const R: usize, const W: usize, const E: usize> ReadNorFlash for Flash<R, W, E> {
    const READ_SIZE: usize = R;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len()).expect("a lawful read");
        let mut chip = self.0.borrow_mut();
        let fails = chip.is_off || chip.bad_read == Some(chip.reads);
        chip.reads += 1;
        bytes.copy_from_slice(&chip.bytes[offset as usize..][..bytes.len()]);
        if fails {
            bytes.fill(0xFF);
            return Err(NorFlashErrorKind::Other);
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.borrow().bytes.len()
    }
}

impl<const R: usize, const W: usize, const E: usize> NorFlash for Flash<R, W, E> {
    const WRITE_SIZE: usize = W;
    const ERASE_SIZE: usize = E;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to).expect("a lawful erase");
        let mut chip = self.0.borrow_mut();
        for start in (from as usize..to as usize).step_by(E) {
            chip.change(start, &vec![0xFF; E])?;
            chip.spent[start..start + E].fill(false);
            chip.erases[start / E] += 1;
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len()).expect("a lawful write");
        let (mut chip, start) = (self.0.borrow_mut(), offset as usize);
        let is_spent = chip.spent[start..][..bytes.len()].contains(&true);
        assert!(chip.is_off || !is_spent, "the word at {offset} is written twice");
        chip.change(start, bytes)?;
        if let Some(worn) = chip.worn {
            chip.bytes[worn] = 0xFF;
        }
        Ok(())
    }
}
