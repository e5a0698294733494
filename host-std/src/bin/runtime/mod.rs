//! What both commands put in place of parts of the standard runtime.

use min_lang::CountingAllocator;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

/// Stands in for the unwinder's walk of the stack, and finds no frame, as the real one would without
/// the tables that `build.rs` leaves out. Link-time optimisation then drops the 170 KB with which
/// the standard library names frames, which no option of stable Rust does.
#[cfg(all(lean, panic = "abort"))]
// SAFETY: the signature is the C one, and only the standard library's backtraces call it.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_visit: *const (), _state: *mut ()) -> std::ffi::c_int {
    const END_OF_STACK: std::ffi::c_int = 5;
    END_OF_STACK
}
