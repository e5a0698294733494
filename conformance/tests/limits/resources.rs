//! What an interpreter takes from its host: heap at the start, and frames for deep calls.

use min_conformance::CountingHeap;
use min_core::Vm;

use crate::both_ways;

#[test]
fn a_new_interpreter_holds_at_most_4_kib() {
    let meter = CountingHeap::meter();
    let vm = Box::new(Vm::new());
    let held = meter.now();
    println!("a new interpreter holds {held} bytes");
    assert!((size_of_val(&*vm)..=4096).contains(&held), "{held} bytes");
}

#[test]
fn dropping_an_interpreter_frees_everything() {
    let meter = CountingHeap::meter();
    let mut vm = Vm::new();
    vm.eval("(scope :self (1 2) =list scope) -> :cyclic (dup *) :square 3 square").unwrap();
    drop(vm);
    assert_eq!(meter.now(), 0);
}

#[test]
fn a_million_calls_can_nest() {
    both_ways(|vm| {
        vm.eval("(:n (n 0 ==) (0) (n pred depth succ) if) :depth 1000000 depth").unwrap();
        assert_eq!(vm.pop().unwrap().as_int(), Some(1_000_000));
    });
}

#[test]
fn runaway_recursion_is_caught_and_the_program_goes_on() {
    both_ways(|vm| {
        vm.eval("(forever 1 +) :forever ((forever) (/error)) try 2 3 +").unwrap();
        assert_eq!(vm.pop().unwrap().as_int(), Some(5));
        assert_eq!(vm.pop().unwrap().as_str(), Some(&"MinInvalidError".into()));
    });
}

#[test]
fn a_long_trace_is_shortened() {
    both_ways(|vm| {
        let code = "(:n (n 0 ==) (nowhere) (n pred dive succ) if) :dive 5000 dive";
        let error = vm.eval(code).unwrap_err();
        assert_eq!(error.token().unwrap().name(), &"nowhere".into());
        let (callers, omitted) = error.callers();
        assert!((1..=20).contains(&callers.len()), "{} callers are kept", callers.len());
        assert!(callers.len() + omitted > 5000, "only {omitted} are counted");
    });
}
