//! Each interpreter's own memory, under Rust's one global allocator.
//!
//! Every call from C names the interpreter that it works for, and the global allocator passes
//! requests to that one. No value goes from one interpreter to another, so a block is always freed
//! under the interpreter that made it.

use core::alloc::{GlobalAlloc, Layout};
use core::cell::Cell;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr;

use min_core::Limits;
use min_core::host::Meter;
use min_embedded::Heap;

/// `min_Allocator`.
pub type Allocator = unsafe extern "C" fn(*mut c_void, *mut u8, usize, usize) -> *mut u8;

/// The alignment that `malloc` is sure to give.
const C_ALIGNMENT: usize = 2 * size_of::<usize>();
const LEAST_RESERVE: usize = 4 << 10;
const MOST_RESERVE: usize = 256 << 10;
/// No allocation that cannot fail softly is larger.
const LARGEST_SMALL: usize = 2 << 10;

/// A block, or else an allocator with a block in reserve.
///
/// The VM's small allocations cannot fail softly. When the allocator refuses one, the reserve
/// serves it, and the meter shows memory as full until the allocator has some again.
pub struct Memory {
    heap: Heap,
    source: Option<Source>,
}

struct Source {
    allocator: Allocator,
    data: *mut c_void,
    /// Holds the instance and the reserve.
    first_block: *mut u8,
    first_size: usize,
    limits: Limits,
    used: Cell<usize>,
    has_refused: Cell<bool>,
}

impl Memory {
    pub fn without_allocator() -> Memory {
        // SAFETY: a handle admits one call at a time.
        Memory { heap: unsafe { Heap::new() }, source: None }
    }

    /// Also gives a new block and its size: `header` bytes and a reserve.
    ///
    /// # Safety
    ///
    /// `allocator` must keep the rules of `min.h` when it is given `data`.
    pub unsafe fn from_allocator(
        allocator: Allocator,
        data: *mut c_void,
        limit: usize,
        header: usize,
    ) -> Option<(Memory, *mut u8, usize)> {
        let limit = if limit == 0 { isize::MAX as usize } else { limit };
        // A large limit keeps the headroom of a modest one, so that the reserve can cover it.
        let mut limits = Limits::with_heap(limit.min(12 * MOST_RESERVE));
        limits.memory = limit;
        limits.regex_size = Limits::DESKTOP.regex_size.min(limit / 4);
        let size = header + limits.headroom.max(LEAST_RESERVE);
        let mut source = Source {
            allocator,
            data,
            first_block: ptr::null_mut(),
            first_size: size,
            limits,
            used: Cell::new(0),
            has_refused: Cell::new(false),
        };
        // SAFETY: this asks for a new block.
        let block = unsafe { source.resize(ptr::null_mut(), 0, size) };
        source.first_block = block;
        let memory = Memory { source: Some(source), ..Memory::without_allocator() };
        (!block.is_null()).then_some((memory, block, size))
    }

    pub fn fill(&self, block: &'static mut [MaybeUninit<u8>]) {
        self.heap.fill(block);
    }

    /// Gives the first block back.
    ///
    /// # Safety
    ///
    /// Nothing may use that block any more.
    pub unsafe fn release(self) {
        if let Some(source) = self.source {
            // SAFETY: the block came from this allocator, with this size.
            unsafe { source.resize(source.first_block, source.first_size, 0) };
        }
    }

    pub fn limits(&self) -> Limits {
        self.source.as_ref().map_or_else(|| self.heap.limits(), |source| source.limits)
    }

    pub fn used(&self) -> usize {
        let Some(source) = &self.source else { return (&self.heap).used() };
        if source.has_refused.get() {
            // SAFETY: this asks for a new block, and frees it.
            unsafe {
                let probe = source.resize(ptr::null_mut(), 0, source.first_size);
                if probe.is_null() {
                    return source.limits.memory - self.heap.free().min(source.limits.headroom);
                }
                source.resize(probe, source.first_size, 0);
            }
            source.has_refused.set(false);
        }
        source.used.get()
    }

    /// The allocator, if `block` came from it.
    fn source_of(&self, block: *mut u8) -> Option<&Source> {
        let source = self.source.as_ref()?;
        (block.addr().wrapping_sub(source.first_block.addr()) >= source.first_size)
            .then_some(source)
    }
}

impl Source {
    /// # Safety
    ///
    /// `block` must be null, or be from this allocator and have `old_size` bytes.
    unsafe fn resize(&self, block: *mut u8, old_size: usize, size: usize) -> *mut u8 {
        // SAFETY: promised by the caller, and to `Memory::from_allocator`.
        let resized = unsafe { (self.allocator)(self.data, block, old_size, size) };
        if size == 0 || !resized.is_null() {
            self.used.update(|used| used - old_size + size);
        }
        resized
    }

    /// The extra bytes of a block that needs more alignment than C gives. The word before the
    /// aligned address then holds the block's own.
    fn padding(layout: Layout) -> usize {
        if layout.align() > C_ALIGNMENT { layout.align() } else { 0 }
    }

    fn allocate(&self, layout: Layout) -> *mut u8 {
        let padding = Source::padding(layout);
        // SAFETY: this asks for a new block. The gap is whole words, and at most the padding.
        unsafe {
            let block = self.resize(ptr::null_mut(), 0, layout.size() + padding);
            if padding == 0 || block.is_null() {
                return block;
            }
            let aligned = block.add(padding - block.addr() % padding);
            aligned.cast::<*mut u8>().sub(1).write(block);
            aligned
        }
    }

    /// # Safety
    ///
    /// `block` must be from `allocate`, with this layout.
    unsafe fn free(&self, block: *mut u8, layout: Layout) {
        let padding = Source::padding(layout);
        // SAFETY: this undoes what `allocate` did.
        unsafe {
            let block = if padding == 0 { block } else { block.cast::<*mut u8>().sub(1).read() };
            self.resize(block, layout.size() + padding, 0);
        }
    }
}

// SAFETY: each block comes from the heap or the allocator, and its address tells which.
unsafe impl GlobalAlloc for Memory {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if let Some(source) = &self.source {
            let block = source.allocate(layout);
            // Whoever asks for more has a size that a script chose, and can take a refusal.
            if !block.is_null() || layout.size() > LARGEST_SMALL.max(self.heap.size() / 4) {
                return block;
            }
            source.has_refused.set(true);
        }
        // SAFETY: the caller's promises are passed on.
        unsafe { self.heap.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block goes back to where it came from.
        unsafe {
            match self.source_of(block) {
                Some(source) => source.free(block, layout),
                None => self.heap.dealloc(block, layout),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block is resized where it came from, or else copied to a new one.
        unsafe {
            let resized = match self.source_of(block) {
                Some(source) if Source::padding(layout) == 0 => {
                    source.resize(block, layout.size(), size)
                }
                None if self.source.is_none() || size <= layout.size() => {
                    return self.heap.realloc(block, layout, size);
                }
                _ => ptr::null_mut(),
            };
            if !resized.is_null() {
                return resized;
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

/// Makes `address`, that of a [`Memory`] or null, serve this thread. Gives the one before.
#[cfg(not(target_os = "none"))]
pub fn switch(address: *const ()) -> *const () {
    thread_local!(static CURRENT: Cell<*const ()> = const { Cell::new(ptr::null()) });
    CURRENT.replace(address)
}

/// Without a system there are no thread-locals, so only one thread may be in the library at a time.
#[cfg(target_os = "none")]
pub fn switch(address: *const ()) -> *const () {
    use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};
    static CURRENT: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());
    let outer = CURRENT.load(Relaxed);
    CURRENT.store(address.cast_mut(), Relaxed);
    outer
}

struct Dispatch;

#[global_allocator]
static DISPATCH: Dispatch = Dispatch;

impl Dispatch {
    fn current(&self) -> Option<&Memory> {
        let address = switch(ptr::null());
        switch(address);
        // SAFETY: an address is current only during a call on its interpreter.
        unsafe { address.cast::<Memory>().as_ref() }
    }
}

// SAFETY: see the top of the file. Outside a call, nothing is allocated.
unsafe impl GlobalAlloc for Dispatch {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        self.current().map_or(ptr::null_mut(), |memory| unsafe { memory.alloc(layout) })
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if let Some(memory) = self.current() {
            // SAFETY: the caller's promises are passed on.
            unsafe { memory.dealloc(block, layout) }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        self.current()
            .map_or(ptr::null_mut(), |memory| unsafe { memory.realloc(block, layout, size) })
    }
}
