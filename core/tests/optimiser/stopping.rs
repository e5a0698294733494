//! Compiled code can be paused and stopped, and belongs to one interpreter.

use std::cell::Cell;

use min_core::{ErrorKind, Limits, Next, Parser, Status, Vm};

/// Programs that never end, one for each way in which compiled code goes round.
const ENDLESS: &[&str] = &[
    "(true) () while",
    "0 :i (i 1 <) (i @i) while",
    "0 :i (true) ((i 0 ==) (1 @i) (0 @i) if) while",
    "() 9223372036854775807 times",
    "((false) () () () linrec) :spin (false) (spin) () if spin",
    "(:n (n 0 >) (n pred tree n pred tree) when) :tree 90 tree",
    "(=f :n (n 0 >) (n pred f f -> n pred f f ->) when) =g 90 g g ->",
    "(symbol tree (int :n ==>) ((n 0 >) (n pred tree n pred tree) when)) :: 90 tree",
    "{(1 pop) :f} +m (true) (m ^f) while",
    "(1 1000) range =l (true) (l (l (pop) foreach) map pop) while",
    "(true) (((true) () while) quote try) while",
];

fn started(mut vm: Vm, code: &str) -> Vm {
    vm.start(Parser::new(code.into(), "test".into())).unwrap();
    vm
}

#[test]
fn fuel_pauses_every_loop() {
    for code in ENDLESS {
        let mut vm = started(Vm::new(), code);
        for _ in 0..50 {
            assert_eq!(vm.run(1000).unwrap(), Status::Paused, "{code}");
        }
    }
}

#[test]
fn an_interrupt_stops_every_loop() {
    for code in ENDLESS {
        let looks = Cell::new(0);
        let vm = Vm::builder().interrupt(move || looks.replace(looks.get() + 1) == 20).build();
        let error = started(vm, code).run(u64::MAX).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted, "{code}");
    }
}

#[test]
fn the_step_limit_stops_every_loop() {
    for code in ENDLESS {
        let mut limits = Limits::DESKTOP;
        limits.steps = 100_000;
        let error = started(Vm::builder().limits(limits).build(), code).run(u64::MAX).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OutOfSteps, "{code}");
    }
}

#[test]
fn a_quotation_compiled_in_one_interpreter_runs_in_another() {
    let (mut first, mut second) = (Vm::new(), Vm::new());
    first.eval("1 :a 2 :b (a b -) =f f -> f -> f -> f").unwrap();
    second.eval("10 :b 30 :a").unwrap();
    let quot = first.pop().unwrap().as_quot().unwrap().clone();
    second.begin(Next::Run(quot)).unwrap();
    assert_eq!(second.run(u64::MAX).unwrap(), Status::Finished);
    assert_eq!(second.pop().unwrap().as_int(), Some(20));
}
