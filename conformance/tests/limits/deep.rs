//! Values nested two million deep, and modules that hold themselves.

use min_conformance::CountingHeap;
use min_core::{ErrorKind, Form, Json, Limits, Serde, Vm};

use crate::{both_ways, on_a_small_stack};

const DEPTH: usize = 2_000_000;

/// A way to put the value on top inside another, and how many bytes that adds to its text.
struct Nesting {
    wrap: &'static str,
    bytes: usize,
}

const LIST: Nesting = Nesting { wrap: "quote", bytes: "()".len() };
const VIEW: Nesting = Nesting { wrap: "quote 0 swap cons dup rest nip", bytes: "()".len() };
const DICTIONARY: Nesting = Nesting { wrap: "{} swap %k", bytes: "{ :k}".len() };
const MODULE: Nesting = Nesting { wrap: "(:k scope) ->", bytes: "{() :k ;module}".len() };

fn assert_is_handled(nesting: Nesting) {
    on_a_small_stack(move || {
        let (meter, mut limits) = (CountingHeap::meter(), Limits::DESKTOP);
        limits.memory = 3 << 30;
        let mut vm = Vm::builder().limits(limits).meter(meter).build();
        let wrap = nesting.wrap;
        vm.eval(&format!("1 ({wrap}) {DEPTH} times  1 ({wrap}) {DEPTH} times")).unwrap();
        assert!(vm.eval_as::<bool>("over ==").unwrap());
        assert!(!vm.eval_as::<bool>(&format!("dup dup {wrap} ==")).unwrap());

        let mut length = 0;
        let mut count = |piece: &[u8]| {
            length += piece.len();
            Ok(())
        };
        vm.print(&vm.stack()[0], Form::Source, &mut count).unwrap();
        assert_eq!(length, 1 + DEPTH * nesting.bytes);
        assert_eq!(vm.eval_as::<usize>("dup string length").unwrap(), length);
        // Its indents alone would take terabytes.
        let json = vm.to_json(&vm.stack()[0], Json::Data).unwrap_err();
        assert_eq!(json.kind(), ErrorKind::OutOfMemory);
        let converted = vm.pop_as::<Serde<serde::de::IgnoredAny>>();
        assert!(converted.is_ok() || converted.is_err_and(|error| error.kind().is_catchable()));

        vm.clear_stack().unwrap();
        vm.reclaim();
        assert!(meter.now() < 1 << 20, "{} bytes are left", meter.now());
    });
}

#[test]
fn a_deep_list_is_compared_printed_converted_and_dropped() {
    assert_is_handled(LIST);
}

#[test]
fn so_is_a_deep_list_of_views() {
    assert_is_handled(VIEW);
}

#[test]
fn so_is_a_deep_dictionary() {
    assert_is_handled(DICTIONARY);
}

#[test]
fn so_is_a_deep_module() {
    assert_is_handled(MODULE);
}

#[test]
fn deep_text_is_read_up_to_the_limit() {
    both_ways(|vm| {
        let readers = [("(", ")", "parse", Limits::DESKTOP.nesting), ("[", "]", "from-json", 1001)];
        for (open, close, read, most) in readers {
            let nested =
                |depth| format!(r#""{open}" {depth} repeat "{close}" {depth} repeat suffix"#);
            vm.eval(&format!("{} {read} pop", nested(most))).unwrap();
            let error = vm.eval(&format!("{} {read}", nested(most + 1))).unwrap_err();
            assert!(error.message().contains("nested too deeply"), "{error}");
        }
    });
}

#[test]
fn deep_code_runs_and_is_dropped() {
    both_ways(|vm| {
        for wrap in ["quote (->) concat", "quote (true) quote swap concat (when) concat"] {
            let code = format!("(1) ({wrap}) 200000 times =f f -> f -> f -> + + () #f");
            assert_eq!(vm.eval_as::<i64>(&code).unwrap(), 3, "{wrap}");
        }
    });
}

/// Gives every operator `value` as each of its inputs in turn, among inputs of the right type.
fn give_to_every_operator(value: &str) -> usize {
    let mut limits = Limits::DESKTOP;
    (limits.memory, limits.steps) = (64 << 20, 2_000_000);
    let fresh = || Vm::builder().limits(limits).meter(CountingHeap::meter()).build();
    let mut maker = fresh();
    maker.eval(value).unwrap();
    let value = maker.pop().unwrap();
    let mut runs = 0;
    for op in maker.libraries().flat_map(|library| library.ops()).filter(|op| !op.is_sigil()) {
        let signature = op.signature();
        let inputs = Vec::from_iter(signature.split(' ').take_while(|word| *word != "->"));
        for place in 0..inputs.len() {
            let mut vm = fresh();
            for (index, input) in inputs.iter().enumerate() {
                match *input {
                    "int" | "num" | "float" => vm.push(0),
                    "string" | "'sym" => vm.push(min_core::Str::from("k")),
                    "quot" if index != place => vm.eval("(dup)"),
                    _ => vm.push(value.clone()),
                }
                .unwrap();
            }
            if let Err(error) = vm.eval(op.name()) {
                vm.report(&error);
            }
            assert_eq!(vm.eval_as::<i64>("7").unwrap(), 7, "after {}", op.name());
            runs += 1;
        }
    }
    runs
}

#[test]
fn no_operator_recurses_on_a_deep_value() {
    for Nesting { wrap, .. } in [LIST, DICTIONARY] {
        on_a_small_stack(move || {
            // A frame of 16 bytes for each level would overflow this stack.
            assert!(give_to_every_operator(&format!("1 ({wrap}) 10000 times")) > 300);
        });
    }
}

#[test]
fn no_operator_hangs_on_a_module_that_holds_itself() {
    for value in ["(scope :k scope) ->", "(scope :k scope) -> quote"] {
        on_a_small_stack(|| assert!(give_to_every_operator(value) > 300));
    }
}

#[test]
fn a_million_modules_that_hold_themselves_take_flat_memory() {
    both_ways(|vm| {
        let meter = CountingHeap::meter();
        vm.eval("((scope :self scope) -> pop) 1000000 times").unwrap();
        assert!(meter.peak() < 1 << 20, "the peak was {} bytes", meter.peak());
    });
}
