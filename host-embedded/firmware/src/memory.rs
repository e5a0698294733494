//! The heap and the native stack, as `link/memory.x` lays them out.

use core::mem::MaybeUninit;
use core::slice;

use cortex_m_rt::STACK_PAINT_VALUE;
use min_embedded::Heap;

#[global_allocator]
// SAFETY: there is one core, and neither interrupt handler allocates.
pub static HEAP: Heap = unsafe { Heap::new() };

unsafe extern "C" {
    static mut _heap_end: MaybeUninit<u8>;
    /// The lowest word of the stack.
    static _stack_end: u32;
    static _stack_start: u32;
}

crate::registers! {
    PROTECTION_CONTROL = 0xE000_ED94;
    REGION_BASE = 0xE000_ED9C;
    REGION_ATTRIBUTES = 0xE000_EDA0;
}

/// Gives the heap its memory, and forbids the 64 KiB below the stack.
///
/// # Safety
///
/// It may be called once.
pub unsafe fn set_up() {
    const AS_REGION_0: u32 = 1 << 4;
    const NO_ACCESS_TO_64_KIB: u32 = 1 << 28 | 15 << 1 | 1;
    const ENABLE_OVER_DEFAULT_MAP: u32 = 0b101;
    REGION_BASE.write(((&raw const _stack_end).addr() as u32 - (64 << 10)) | AS_REGION_0);
    REGION_ATTRIBUTES.write(NO_ACCESS_TO_64_KIB);
    PROTECTION_CONTROL.write(ENABLE_OVER_DEFAULT_MAP);

    let start = cortex_m_rt::heap_start().cast::<MaybeUninit<u8>>();
    let size = (&raw const _heap_end).addr() - start.addr();
    // SAFETY: the linker puts nothing between these two addresses.
    HEAP.fill(unsafe { slice::from_raw_parts_mut(start, size) });
}

/// The most bytes of native stack that were in use at once. The start-up code has painted them all.
pub fn stack_peak() -> usize {
    let (mut word, top) = (&raw const _stack_end, &raw const _stack_start);
    // SAFETY: the words up to `top` are RAM, and those that are still paint belong to no frame.
    while word < top && unsafe { word.read_volatile() } == STACK_PAINT_VALUE {
        word = word.wrapping_add(1);
    }
    top.addr() - word.addr()
}
