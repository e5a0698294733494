//! `try` and the error report in a heap that is full.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use min_core::host::{Console, Stream};
use min_core::{Limits, Result, Vm};

thread_local! {
    static USED: Cell<isize> = const { Cell::new(0) };
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static LARGEST_BLOCK: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Counts for each test apart, and refuses large blocks as a fragmented heap does.
struct Heap;

// SAFETY: every block comes from `System` and goes back to it with the same layout.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LARGEST_BLOCK.get() {
            return std::ptr::null_mut();
        }
        USED.set(USED.get() + layout.size() as isize);
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's guarantees for `layout` are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        USED.set(USED.get() - layout.size() as isize);
        // SAFETY: `alloc` got this block from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static HEAP: Heap = Heap;

struct Sink;

impl Console for Sink {
    fn write(&mut self, _: Stream, _: &[u8]) -> Result<()> {
        Ok(())
    }
}

fn small_vm(heap: usize) -> Vm {
    let start = USED.get();
    let meter = move || (USED.get() - start).max(0) as usize;
    Vm::builder().limits(Limits::with_heap(heap)).meter(meter).console(Sink).build()
}

fn assert_caught(vm: &mut Vm, hog: &str) {
    let outcome = vm.eval(&format!("0 :m (({hog}) (/message @m clear-stack) (m)) try"));
    LARGEST_BLOCK.set(usize::MAX);
    assert!(outcome.is_ok(), "{hog}: {outcome:?}");
    assert_eq!(vm.stack()[0].as_str(), Some(&"Out of memory".into()), "{hog}");
}

#[test]
fn try_catches_a_spent_budget() {
    for hog in [
        "(true) (1) while",
        "(true) (1 quote) while",
        "() (true) (quote) while",
        "(f 1) :f f",
        "(symbol f (int :n ==>) (n f)) :: 1 f",
        r#"("f" eval) :f f"#,
        "(pop 1 (loop) expect) 'loop typeclass 1 (loop) expect",
    ] {
        for heap in (32_000..64_000).step_by(1009) {
            assert_caught(&mut small_vm(heap), hog);
        }
    }
}

#[test]
fn try_catches_a_stack_that_the_allocator_will_not_grow() {
    let mut vm = small_vm(1 << 20);
    LARGEST_BLOCK.set(8192);
    assert_caught(&mut vm, "(true) (1) while");
}

#[test]
fn a_report_allocates_nothing() {
    for code in ["(f 1) :f f", r#"("a" 1 +) ->"#, r#"{"E" :error "why" :message} raise"#] {
        let mut vm = small_vm(48_000);
        let error = vm.eval(code).unwrap_err();
        let before = ALLOCATIONS.get();
        vm.report(&error);
        assert_eq!(ALLOCATIONS.get(), before, "{code}");
    }
}
