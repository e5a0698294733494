//! `try` and the error report in a heap that is full.

use min_conformance::CountingHeap;
use min_core::host::{Console, Stream};
use min_core::{Limits, Result, Vm};

struct Sink;

impl Console for Sink {
    fn write(&mut self, _: Stream, _: &[u8]) -> Result<()> {
        Ok(())
    }
}

fn small_vm(heap: usize) -> Vm {
    let meter = CountingHeap::meter();
    Vm::builder().limits(Limits::with_heap(heap)).meter(meter).console(Sink).build()
}

fn assert_caught(vm: &mut Vm, hog: &str) {
    let outcome = vm.eval(&format!("0 :m (({hog}) (/message @m clear-stack) (m)) try"));
    CountingHeap::set_largest_block(usize::MAX);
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
    CountingHeap::set_largest_block(8192);
    assert_caught(&mut vm, "(true) (1) while");
}

#[test]
fn a_report_allocates_nothing() {
    for code in ["(f 1) :f f", r#"("a" 1 +) ->"#, r#"{"E" :error "why" :message} raise"#] {
        let mut vm = small_vm(48_000);
        let error = vm.eval(code).unwrap_err();
        let before = CountingHeap::allocations();
        vm.report(&error);
        assert_eq!(CountingHeap::allocations(), before, "{code}");
    }
}
