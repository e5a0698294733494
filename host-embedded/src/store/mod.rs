//! Saved symbols in NOR flash. `docs/stored-formats.md` gives the bytes.
//!
//! The region is two banks, and the one with the newer header holds a log of changes. When a change
//! does not fit, the symbols that are left move to the other bank, whose header is written last.
//! So a change takes effect with one checksum, its record's or that header's, and no sector is
//! erased more often than another. Each operation reads the flash afresh: RAM holds no index.

mod bytes;
mod log;

use alloc::vec::Vec;
use core::ops::Range;

use embedded_storage::nor_flash::NorFlash;
use min_core::host::Store;
use min_core::{Result, Str, Value, Vm};

use log::{LARGEST_BANK, Log};

/// A [`Store`] in NOR flash, with wear levelling. Power lost at any point of a change leaves the
/// old value or the new one, and every other symbol whole.
///
/// ```
/// # use embedded_storage::nor_flash::NorFlash;
/// use min_core::Vm;
/// use min_embedded::FlashStore;
///
/// fn interpreter(flash: impl NorFlash + 'static) -> Vm {
///     Vm::builder().store(FlashStore::new(flash, 0xC_0000..0x10_0000)).build()
/// }
/// ```
pub struct FlashStore<F> {
    flash: F,
    start: u32,
    /// 0 if the region is unfit.
    bank_size: u32,
}

impl<F: NorFlash> FlashStore<F> {
    /// Keeps symbols at the offsets `region` of `flash`, which it does not touch yet.
    ///
    /// The region must be two or more whole sectors, or every operation fails. Half of it can be
    /// filled. Content that is not a store counts as empty, and saving erases it. A driver whose
    /// `READ_SIZE` or `WRITE_SIZE` does not divide 32 is refused at compile time.
    #[inline]
    pub fn new(flash: F, region: Range<u32>) -> FlashStore<F> {
        let (Range { start, end }, sector) = (region, F::ERASE_SIZE as u32);
        let half = (end.saturating_sub(start) / 2).min(LARGEST_BANK);
        let is_fit = start.is_multiple_of(sector) && end as usize <= flash.capacity();
        FlashStore { flash, start, bank_size: if is_fit { half - half % sector } else { 0 } }
    }

    /// Tells whether the name had a value.
    #[inline(never)]
    fn perform(&mut self, vm: &Vm, name: &[u8], request: Request<'_>) -> Result<bool> {
        let mut log = Log::new(&mut self.flash, self.bank_size, vm.budget(), name);
        log.open(self.start);
        match request {
            Request::List(each) => log.names(each),
            Request::Load(packed) => log.load(packed),
            Request::Change(packed) => log.change(packed),
        }
        log.close()
    }
}

/// The operations share one function, which takes less flash than four.
enum Request<'a> {
    List(&'a mut dyn FnMut(&[u8]) -> Result<()>),
    Load(&'a mut Vec<u8>),
    /// No packed value is empty, so that stands for a removal.
    Change(&'a [u8]),
}

impl<F: NorFlash> Store for FlashStore<F> {
    fn names(&mut self, vm: &Vm, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.perform(vm, &[], Request::List(each)).map(drop)
    }

    fn load(&mut self, vm: &Vm, name: &Str) -> Result<Option<Value>> {
        let mut packed = Vec::new();
        let exists = self.perform(vm, name, Request::Load(&mut packed))?;
        if exists { vm.unpack(&packed).map(Some) } else { Ok(None) }
    }

    fn save(&mut self, vm: &Vm, name: &Str, value: &Value) -> Result<()> {
        let mut packed = Vec::new();
        vm.pack(value, &mut |piece| vm.budget().extend(&mut packed, piece))?;
        self.perform(vm, name, Request::Change(&packed)).map(drop)
    }

    fn remove(&mut self, vm: &Vm, name: &Str) -> Result<bool> {
        self.perform(vm, name, Request::Change(&[]))
    }
}
