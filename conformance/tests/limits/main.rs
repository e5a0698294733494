//! Whatever a script does, the core gives a value or a min error.

mod deep;
mod exhaustion;
mod fuel;
mod growth;
mod resources;

use min_conformance::CountingHeap;
use min_core::{Limits, Vm};

#[global_allocator]
static HEAP: CountingHeap = CountingHeap;

/// Runs `test` with the optimiser on and off, on a native stack far too small to recurse on.
fn both_ways(test: fn(&mut Vm)) {
    for has_optimiser in [true, false] {
        on_a_small_stack(move || {
            let mut limits = Limits::DESKTOP;
            limits.memory = 3 << 30;
            let builder = Vm::builder().limits(limits).meter(CountingHeap::meter());
            test(&mut builder.optimiser(has_optimiser).build());
        });
    }
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}
