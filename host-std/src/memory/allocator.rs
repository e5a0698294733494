//! A global allocator that counts bytes, and recycles small blocks.
//!
//! Every block comes from the system allocator, one at a time. A thread that has called
//! [`CountingAllocator::favour_this_thread`] keeps a bounded number of freed small blocks in one
//! list for each size, and takes from those first: a few instructions, with no atomics and no
//! counting, because a kept block still counts as used.
//!
//! A block belongs to no thread, so any thread may free it. And since the lists are bounded, memory
//! that a script frees goes back to the system, where it can serve any other size.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::reserve;

/// The word that a typical `malloc` keeps before each block. It is also the alignment of small
/// blocks.
const HEADER: usize = 8;
/// The distance between two size classes. With the header, a class fills a `malloc` chunk exactly.
const GRAIN: usize = 16;
const CLASSES: usize = 17;
/// The most blocks that one list keeps; about a megabyte for all lists.
const KEPT_BLOCKS: usize = 512;

/// The allocator of the `min` command. Its count is the interpreter's memory meter.
///
/// ```
/// use min_lang::CountingAllocator;
///
/// #[global_allocator]
/// static ALLOCATOR: CountingAllocator = CountingAllocator;
///
/// CountingAllocator::favour_this_thread();
/// let vm = min_core::Vm::builder().meter(CountingAllocator::used).build();
/// ```
pub struct CountingAllocator;

struct FreeList {
    /// A free block, whose first word points to the next; or null.
    head: Cell<*mut u8>,
    /// How many more blocks the list may take. It stays 0 in a thread that is not favoured.
    room: Cell<usize>,
}

struct Cache {
    lists: [FreeList; CLASSES],
    /// This thread's part of the count, if it is favoured.
    used: Cell<Option<usize>>,
}

thread_local! {
    // Constant and without a destructor, so it is usable at any moment of a thread's life.
    static CACHE: Cache = const {
        Cache {
            lists: [const { FreeList { head: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; CLASSES],
            used: Cell::new(None),
        }
    };
}

/// `CACHE.with`, but inlined: a build for size leaves that a call, with its arguments in memory.
#[inline(always)]
fn with_cache<R>(action: impl FnOnce(&Cache) -> R) -> R {
    // SAFETY: the cache lasts as long as this thread, and the reference cannot outlive the call.
    // It has no destructor, so it is always there.
    action(unsafe { &*CACHE.try_with(ptr::from_ref).unwrap_unchecked() })
}

/// The other threads' part of the count. Either part may wrap when blocks change threads; their
/// sum is right.
static USED_ELSEWHERE: AtomicUsize = AtomicUsize::new(0);

impl CountingAllocator {
    /// Turns on the free lists for the calling thread, which should be the interpreter's. The
    /// blocks that it keeps are not given back when it ends.
    pub fn favour_this_thread() {
        with_cache(|cache| {
            if cache.used.get().is_none() {
                cache.used.set(Some(0));
                cache.lists.iter().for_each(|list| list.room.set(KEPT_BLOCKS));
            }
        });
    }

    /// The bytes taken from the system by this thread and by all that are not favoured. Once the
    /// system has refused a small block, the `min` command adds the holes in the heap to that.
    pub fn used() -> usize {
        let here = with_cache(|cache| cache.used.get()).unwrap_or(0);
        let sum = here.wrapping_add(USED_ELSEWHERE.load(Ordering::Relaxed));
        // Negative only after freeing what another favoured thread allocated.
        reserve::with_holes(sum.cast_signed().max(0).cast_unsigned())
    }
}

#[inline(always)]
fn class_of(layout: Layout) -> Option<usize> {
    let class = (layout.size() + HEADER - 1) / GRAIN;
    (class < CLASSES && layout.align() <= HEADER).then_some(class)
}

/// What the system is asked for: the same for all layouts of a class, and never under a word.
#[inline(always)]
fn system_layout(layout: Layout) -> Layout {
    let rounded = |class| Layout::from_size_align(class * GRAIN + HEADER, HEADER).ok();
    class_of(layout).and_then(rounded).unwrap_or(layout)
}

#[inline(always)]
fn count(wrapping_change: usize) {
    with_cache(|cache| match cache.used.get() {
        Some(used) => cache.used.set(Some(used.wrapping_add(wrapping_change))),
        None => _ = USED_ELSEWHERE.fetch_add(wrapping_change, Ordering::Relaxed),
    });
}

/// # Safety
/// As for [`GlobalAlloc::alloc`].
#[inline(never)]
unsafe fn take_from_system(layout: Layout) -> *mut u8 {
    let layout = system_layout(layout);
    // SAFETY: rounding up keeps the size above zero.
    let block = reserve::drawing_on(layout.size(), || unsafe { System.alloc(layout) });
    if !block.is_null() {
        count(layout.size() + HEADER);
    }
    block
}

/// # Safety
/// As for [`GlobalAlloc::dealloc`].
#[inline(never)]
unsafe fn give_to_system(block: *mut u8, layout: Layout) {
    let layout = system_layout(layout);
    count((layout.size() + HEADER).wrapping_neg());
    // SAFETY: the system allocated the block with this same rounded layout.
    unsafe { System.dealloc(block, layout) }
}

// SAFETY: each block is a system block of `system_layout`, which is at least as large and as aligned
// as the layout asked for. It is either with one caller, or in one list that only its thread sees.
unsafe impl GlobalAlloc for CountingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        with_cache(|cache| match class_of(layout).map(|class| &cache.lists[class]) {
            Some(list) if !list.head.get().is_null() => {
                let block = list.head.get();
                // SAFETY: `dealloc` wrote the link into the first word of this free block.
                list.head.set(unsafe { block.cast::<*mut u8>().read() });
                list.room.set(list.room.get() + 1);
                block
            }
            // SAFETY: the caller's contract is the same.
            _ => unsafe { take_from_system(layout) },
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        with_cache(|cache| match class_of(layout).map(|class| &cache.lists[class]) {
            Some(list) if list.room.get() > 0 => {
                // SAFETY: the block is ours again, and a small one holds an aligned word.
                unsafe { block.cast::<*mut u8>().write(list.head.replace(block)) };
                list.room.set(list.room.get() - 1);
            }
            // SAFETY: the caller's contract is the same.
            _ => unsafe { give_to_system(block, layout) },
        })
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the new size is valid for this alignment.
        let new = unsafe { Layout::from_size_align_unchecked(size, old.align()) };
        match (class_of(old), class_of(new)) {
            (None, None) => {
                // SAFETY: a block without a class has exactly the caller's layout, and a refusal
                // leaves it as it was.
                let moved =
                    reserve::drawing_on(size, || unsafe { System.realloc(block, old, size) });
                if !moved.is_null() {
                    count(size.wrapping_sub(old.size()));
                }
                moved
            }
            (before, after) if before == after => block,
            // SAFETY: the two blocks are distinct, and each holds the bytes that are copied.
            _ => unsafe {
                let moved = self.alloc(new);
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, old.size().min(size));
                    self.dealloc(block, old);
                }
                moved
            },
        }
    }
}
