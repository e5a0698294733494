//! An allocator for tests of memory.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use min_core::host::Meter;

thread_local! {
    static USED: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static BYTES_ASKED: Cell<usize> = const { Cell::new(0) };
    static LARGEST_BLOCK: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// A global allocator that counts for each thread, and so for each test, apart.
pub struct CountingHeap;

/// What this thread has allocated since [`CountingHeap::meter`].
#[derive(Clone, Copy)]
pub struct Usage {
    start: isize,
}

impl CountingHeap {
    /// Starts to count from here, and forgets the peak.
    pub fn meter() -> Usage {
        PEAK.set(USED.get());
        Usage { start: USED.get() }
    }

    /// How many blocks this thread has asked for.
    pub fn allocations() -> usize {
        ALLOCATIONS.get()
    }

    /// How many bytes those have had in all.
    pub fn bytes_asked() -> usize {
        BYTES_ASKED.get()
    }

    /// Refuses larger blocks from now on, as a fragmented heap does.
    pub fn set_largest_block(bytes: usize) {
        LARGEST_BLOCK.set(bytes);
    }
}

impl Usage {
    /// The bytes in use now.
    pub fn now(self) -> usize {
        (USED.get() - self.start).max(0).cast_unsigned()
    }

    /// The most bytes that were in use at once.
    pub fn peak(self) -> usize {
        (PEAK.get() - self.start).max(0).cast_unsigned()
    }
}

impl Meter for Usage {
    fn used(&self) -> usize {
        self.now()
    }
}

/// Books a block that grows from `old` to `new` bytes, unless it is to be refused.
fn resize(old: usize, new: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let is_refused = new > old.max(LARGEST_BLOCK.get());
    let block = if is_refused { std::ptr::null_mut() } else { allocate() };
    if !block.is_null() {
        USED.set(USED.get() + new.cast_signed() - old.cast_signed());
        PEAK.set(PEAK.get().max(USED.get()));
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        BYTES_ASKED.set(BYTES_ASKED.get() + new);
    }
    block
}

// SAFETY: every call that is not refused goes to the system allocator unchanged.
unsafe impl GlobalAlloc for CountingHeap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        resize(0, layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: likewise.
        resize(layout.size(), size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        USED.set(USED.get() - layout.size().cast_signed());
        // SAFETY: likewise.
        unsafe { System.dealloc(block, layout) }
    }
}
