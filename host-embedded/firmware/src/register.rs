//! Memory-mapped registers.

/// One 32-bit register.
#[derive(Clone, Copy)]
pub struct Register(usize);

impl Register {
    /// The register at `address`.
    ///
    /// # Safety
    ///
    /// The board must have a word there that no Rust value lives in.
    pub const unsafe fn at(address: usize) -> Register {
        Register(address)
    }

    /// Its value.
    #[inline(always)]
    pub fn read(self) -> u32 {
        // SAFETY: promised to `at`.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    /// Sets its value.
    #[inline(always)]
    pub fn write(self, value: u32) {
        // SAFETY: promised to `at`.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }

    /// Whether any of `bits` is set.
    #[inline(always)]
    pub fn has(self, bits: u32) -> bool {
        self.read() & bits != 0
    }

    /// Replaces the bits of `mask` with those of `value`.
    #[inline(always)]
    pub fn update(self, mask: u32, value: u32) {
        self.write(self.read() & !mask | value);
    }
}

/// Declares registers by the addresses in the board's manual.
#[macro_export]
macro_rules! registers {
    ($($name:ident = $address:literal;)*) => {
        $(const $name: $crate::Register = {
            let address = $address;
            // SAFETY: it is the address of a peripheral, where no Rust value lives.
            unsafe { $crate::Register::at(address) }
        };)*
    };
}
