//! This firmware's own operators. To add one, add a row.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use min_core::{Library, Next, Op, Result};

use crate::memory::{self, HEAP};

pub static LIBRARY: Library = Library::new("hardware", OPS);

static OPS: &[Op] = &[
    Op::new("stack-peak", "-> int", |_, _| give(memory::stack_peak()))
        .unsealed()
        .doc("The most bytes of the native stack that were ever in use."),
    Op::new("heap-at-start", "-> int", |_, _| give(HEAP_AT_START.load(Relaxed)))
        .unsealed()
        .doc("The bytes of the heap that were in use at the first prompt."),
];

static HEAP_AT_START: AtomicUsize = AtomicUsize::new(0);

pub fn note_prompt() {
    if HEAP_AT_START.load(Relaxed) == 0 {
        HEAP_AT_START.store(HEAP.size() - HEAP.free(), Relaxed);
    }
}

fn give(bytes: usize) -> Result<Next> {
    Ok(Next::Feed((bytes as i64).into()))
}
