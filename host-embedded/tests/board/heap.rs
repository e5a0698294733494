//! A firmware's heap for each thread. What a test allocates itself comes from the system.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::thread;

use min_embedded::Heap;

/// Twice the 48 KB that a board needs, as pointers are twice as wide here.
const SIZE: usize = 96 << 10;

thread_local! {
    /// The thread's heap, and its lowest address.
    static HEAP: Cell<Option<(&'static Heap, usize)>> = const { Cell::new(None) };
    static IS_ON_BOARD: Cell<bool> = const { Cell::new(false) };
}

/// This thread's heap.
pub fn heap() -> &'static Heap {
    if let Some((heap, _)) = HEAP.get() {
        return heap;
    }
    let memory = vec![MaybeUninit::uninit(); SIZE].leak();
    // SAFETY: only this thread uses it.
    let heap = Box::leak(Box::new(unsafe { Heap::new() }));
    HEAP.set(Some((heap, memory.as_ptr().addr())));
    heap.fill(memory);
    heap
}

/// Runs `action` with its allocations on the board's heap, or else off it.
pub fn on_board<T>(is_on_board: bool, action: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_ON_BOARD.set(self.0);
        }
    }
    let _restore = Restore(IS_ON_BOARD.replace(is_on_board));
    action()
}

struct Router;

#[global_allocator]
static ROUTER: Router = Router;

fn owner(block: *mut u8) -> &'static dyn GlobalAlloc {
    match HEAP.get() {
        Some((heap, start)) if (start..start + SIZE).contains(&block.addr()) => heap,
        _ => &System,
    }
}

// SAFETY: each block goes back to the allocator that it came from, as a board stays in its thread.
unsafe impl GlobalAlloc for Router {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // A panic's message leaves the thread.
        let heap = HEAP.get().filter(|_| IS_ON_BOARD.get() && !thread::panicking());
        // SAFETY: the caller's promises are passed on.
        unsafe { heap.map_or_else(|| System.alloc(layout), |(heap, _)| heap.alloc(layout)) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { owner(block).dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: likewise.
        unsafe { owner(block).realloc(block, layout, size) }
    }
}
