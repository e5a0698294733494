//! The source of randomness.

use alloc::boxed::Box;

use crate::{Builder, Vm};

/// Gives `randomize` its seed. Without one, `randomize` reads the clock.
pub trait Entropy {
    /// Bits that differ from call to call and from run to run, or `None` if the source has failed.
    fn seed(&self) -> Option<u64>;
}

impl<F: Fn() -> Option<u64>> Entropy for F {
    fn seed(&self) -> Option<u64> {
        self()
    }
}

impl Builder {
    /// Gives the source that `randomize` takes its seed from.
    pub fn entropy(self, entropy: impl Entropy + 'static) -> Builder {
        self.state(Box::new(entropy) as Box<dyn Entropy>)
    }
}

impl Vm {
    /// A seed from the host's entropy, or else from its clock.
    pub(crate) fn fresh_seed(&self) -> Option<u64> {
        let seed = self.state::<Box<dyn Entropy>>().and_then(|entropy| entropy.seed());
        seed.or_else(|| Some(self.now().ok()?.as_nanos() as u64))
    }
}
