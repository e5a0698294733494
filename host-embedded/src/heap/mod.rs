//! The heap of a firmware: an allocator that is also the interpreter's memory meter.
//!
//! The VM's small allocations cannot fail softly, and a fragmented heap can refuse one while it
//! still has many bytes free. So the heap holds a reserve as large as the VM's headroom. A refusal
//! spends a part of it, and until that part is regained the meter shows only the rest of the reserve
//! as free. The script then gets "Out of memory", and its handler has something left to run on.

#![allow(unsafe_code)]

mod holes;

use core::alloc::{GlobalAlloc, Layout};
use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::ptr;

use min_core::Limits;
use min_core::host::Meter;

use holes::{GRAIN, Holes};

/// Small parts can be regained from a heap that has no hole for the whole reserve.
const RESERVE_PARTS: usize = 8;

/// A global allocator under which a script that runs out of memory gets an error, not a panic.
///
/// It never masks interrupts, so a UART loses nothing while it searches.
///
/// ```
/// use std::mem::MaybeUninit;
/// use min_embedded::Heap;
///
/// // A firmware marks this `#[global_allocator]`.
/// // SAFETY: there is one thread, and no interrupt handler allocates.
/// static HEAP: Heap = unsafe { Heap::new() };
///
/// HEAP.fill(vec![MaybeUninit::uninit(); 32 << 10].leak());
/// let vm = min_core::Vm::builder().limits(HEAP.limits()).meter(&HEAP).build();
/// ```
pub struct Heap(UnsafeCell<State>);

// SAFETY: the caller of `Heap::new` rules out concurrent use.
unsafe impl Sync for Heap {}

struct State {
    holes: Holes,
    size: usize,
    /// The first `held` of these are blocks of `part_size` bytes.
    reserve: [*mut u8; RESERVE_PARTS],
    held: usize,
    part_size: usize,
    /// Whether parts were regained from a crowded heap, whose free space they may now cut up.
    is_scattered: bool,
}

impl Heap {
    /// A heap without memory.
    ///
    /// # Safety
    ///
    /// No two uses may overlap: no interrupt handler, second thread or second core may allocate.
    pub const unsafe fn new() -> Heap {
        Heap(UnsafeCell::new(State {
            holes: Holes::NONE,
            size: 0,
            reserve: [ptr::null_mut(); RESERVE_PARTS],
            held: 0,
            part_size: 0,
            is_scattered: false,
        }))
    }

    /// Gives the heap its memory. A heap that has some already ignores it.
    pub fn fill(&self, memory: &'static mut [MaybeUninit<u8>]) {
        let gap = memory.as_ptr().addr().wrapping_neg() % GRAIN;
        let size = memory.len().saturating_sub(gap) / GRAIN * GRAIN;
        self.with(|state| {
            if state.size == 0 && size > 0 {
                state.size = size;
                state.part_size = Limits::with_heap(size).headroom / RESERVE_PARTS / GRAIN * GRAIN;
                // SAFETY: these are whole grains of `memory`, which is ours for good.
                unsafe { state.holes.give(memory.as_mut_ptr().add(gap).cast(), size) };
                state.regain();
            }
        });
    }

    /// The limits for an interpreter that has this heap as its meter.
    pub fn limits(&self) -> Limits {
        Limits::with_heap(self.size())
    }

    /// All the bytes of the heap.
    pub fn size(&self) -> usize {
        self.with(|state| state.size)
    }

    /// The bytes that are not allocated, the reserve among them.
    pub fn free(&self) -> usize {
        self.with(|state| state.holes.free + state.reserved())
    }

    fn with<T>(&self, action: impl FnOnce(&mut State) -> T) -> T {
        // SAFETY: uses do not overlap (see `new`), and no action comes back here.
        action(unsafe { &mut *self.0.get() })
    }
}

impl State {
    fn reserved(&self) -> usize {
        self.held * self.part_size
    }

    fn spend(&mut self) -> bool {
        let Some(&part) = self.reserve.get(self.held.wrapping_sub(1)) else { return false };
        self.held -= 1;
        // SAFETY: the part came from the holes, and only the reserve knew of it.
        unsafe { self.holes.give(part, self.part_size) };
        true
    }

    fn regain(&mut self) {
        if self.is_scattered && self.holes.free > self.size / 2 {
            self.is_scattered = false;
            while self.spend() {}
        }
        while let Some(part) = self.reserve.get_mut(self.held) {
            *part = self.holes.take(self.part_size, 1, None);
            if part.is_null() {
                break;
            }
            self.held += 1;
        }
    }

    fn allocate(&mut self, size: usize, align: usize) -> *mut u8 {
        loop {
            let block = self.holes.take(size, align, None);
            // Whoever asks for more has a size that a script chose, and can take a refusal.
            if !block.is_null() || size > 2 * self.part_size || !self.spend() {
                return block;
            }
            self.is_scattered = true;
        }
    }
}

impl Meter for &Heap {
    fn used(&self) -> usize {
        self.with(|state| {
            state.regain();
            let usable = if state.held == RESERVE_PARTS { state.holes.free } else { 0 };
            state.size - state.reserved() - usable
        })
    }
}

fn in_grains(size: usize) -> usize {
    size.next_multiple_of(GRAIN)
}

// SAFETY: `Holes` hands out each byte once until it is given back, aligned as asked.
unsafe impl GlobalAlloc for Heap {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.with(|state| state.allocate(in_grains(layout.size()), layout.align()))
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller is done with a block of ours, which has this size.
        self.with(|state| unsafe { state.holes.give(block, in_grains(layout.size())) });
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let (old, new) = (in_grains(layout.size()), in_grains(size));
        // SAFETY: the block is ours and has `old` bytes. A block that it moves to has more.
        self.with(|state| unsafe {
            if new < old {
                state.holes.give(block.add(new), old - new);
            } else if new > old
                && state.holes.take(new - old, 1, Some(block.addr() + old)).is_null()
            {
                let moved = state.allocate(new, layout.align());
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, old);
                    state.holes.give(block, old);
                }
                return moved;
            }
            block
        })
    }
}
