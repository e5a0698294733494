//! Natives made of closures, conversions, and calls between Rust and min.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use min_core::{
    ErrorKind, Handle, HostType, Limits, Native, NativeModule, Next, Parser, Quot, Result, Status,
    Value, Vm, invalid,
};

/// The stack that `code` leaves, or the message of its error.
fn outcome(vm: &mut Vm, code: &str) -> String {
    vm.clear_stack().unwrap();
    match vm.eval_as::<String>(&format!("{code} get-stack string")) {
        Ok(stack) => stack,
        Err(error) => error.message().into(),
    }
}

fn start(vm: &mut Vm, code: &str) {
    vm.start(Parser::new(code.into(), "test".into())).unwrap();
}

#[test]
fn inputs_and_outputs_are_in_stack_order() {
    let mut vm = Vm::new();
    vm.register("divide", |a: i64, b: i64| (a / b, a % b)).unwrap();
    vm.register("six", |a: u8, b: bool, c: f64, d: &str, e: &[u8], f: Option<i32>| {
        format!("{a} {b} {c} {d} {} {f:?}", e.len())
    })
    .unwrap();
    vm.register("depth", |vm: &mut Vm, more: usize| vm.stack().len() + more).unwrap();
    vm.register("nothing", || ()).unwrap();
    assert_eq!(outcome(&mut vm, "17 5 divide nothing 10 depth"), "(3 2 12)");
    assert_eq!(outcome(&mut vm, r#"1 true 2 "d" "é" null six"#), r#"("1 true 2 d 2 None")"#);
}

#[test]
fn wrong_inputs_get_the_errors_of_a_built_in() {
    let mut vm = Vm::new();
    let inputs = ["() true", "1 2", "1.5 null", "1", ""];
    let built_in = inputs.map(|inputs| outcome(&mut vm, &format!("{inputs} take")));
    vm.register("take", |_: Quot, _: i64| ()).unwrap();
    for (inputs, expected) in inputs.iter().zip(built_in) {
        assert_eq!(outcome(&mut vm, &format!("{inputs} take")), expected);
    }
}

#[test]
fn values_that_do_not_convert_are_errors_that_scripts_catch() {
    let mut vm = Vm::new();
    vm.register("bytes", |bytes: Vec<u8>| bytes.len()).unwrap();
    vm.register("text", |text: &str| text.len()).unwrap();
    vm.register("huge", || u64::MAX).unwrap();
    vm.register("fail", || -> Result<()> { Err(invalid!("No luck")) }).unwrap();
    vm.set("binary", &b"a\xff"[..]).unwrap();
    assert_eq!(outcome(&mut vm, "(1 256) bytes"), "The integer 256 does not fit in u8");
    assert_eq!(outcome(&mut vm, "(1 true) bytes"), "Expected int, but got bool");
    assert_eq!(outcome(&mut vm, "binary text"), "The string 'a?' is not UTF-8");
    assert_eq!(outcome(&mut vm, "huge"), "The integer is too large for min");
    assert_eq!(outcome(&mut vm, "((fail) ('message dget)) try"), r#"("No luck")"#);
    assert_eq!(vm.eval("1 fail").unwrap_err().to_string(), "<eval>(1,6) [fail]: No luck");
    assert!(vm.eval_as::<BTreeMap<String, Value>>("stack").is_err());
}

#[test]
fn collections_go_both_ways_and_stay_data() {
    let mut vm = Vm::new();
    let table = BTreeMap::from([("a".to_string(), vec![Some(1), None]), ("b".into(), vec![])]);
    vm.set("table", table.clone()).unwrap();
    vm.set("words", vec!["exit", "1 +"]).unwrap();
    assert_eq!(outcome(&mut vm, "table words"), r#"({(1 null) :a () :b} ("exit" "1 +"))"#);
    assert_eq!(vm.eval_as::<BTreeMap<String, Vec<Option<i32>>>>("table").unwrap(), table);
    vm.push_as((1, "two")).unwrap();
    assert_eq!(vm.eval_as::<(String, f32)>("swap").unwrap(), ("two".into(), 1.0));
}

#[test]
fn a_native_replaces_a_built_in_even_in_compiled_code() {
    let mut vm = Vm::new();
    vm.eval("(0 (succ) 100 times) :count").unwrap();
    assert_eq!(outcome(&mut vm, "count count count"), "(100 100 100)");
    for step in [2, 3] {
        vm.register("succ", move |n: i64| n + step).unwrap();
        assert_eq!(outcome(&mut vm, "count count +"), format!("({})", step * 200));
    }
    assert_eq!(outcome(&mut vm, "1 :succ"), "The symbol 'succ' is sealed");
}

#[test]
fn a_native_may_register_in_the_root_while_it_runs() {
    let mut vm = Vm::new();
    vm.register("once", |vm: &mut Vm| vm.register("once", || 2).map(|()| 1)).unwrap();
    vm.register("remember", |vm: &mut Vm, n: i64| vm.set("last", n)).unwrap();
    assert_eq!(outcome(&mut vm, "((once) ->) -> once"), "(1 2)");
    assert_eq!(outcome(&mut vm, "(7 :last 5 remember last) -> last"), "(7 5)");
    assert_eq!(outcome(&mut vm, "0 (succ dup remember last pop) 99 times last"), "(99 99)");
}

#[test]
fn modules_have_symbols_sigils_and_help() {
    let mut vm = Vm::new();
    let area = Native::new(|width: f64, height: f64| width * height).doc("Of a rectangle.");
    let module = NativeModule::new("geo").doc("Shapes.").symbol("area", area);
    vm.register_module(module.sigil("hex", |text: &str| i64::from_str_radix(text, 16).ok()))
        .unwrap();
    assert_eq!(outcome(&mut vm, "2 3 geo ^area 1 2 *geo/area 'area defined?"), "(6.0 2.0 false)");
    assert_eq!(outcome(&mut vm, r#"'geo import 'geo import 2 2 area hex"ff""#), "(4.0 255)");
    assert_eq!(outcome(&mut vm, "geo 'area dget"), "The key 'area' holds an operator, not a value");
    assert_eq!(vm.native_help(b"geo").unwrap(), "geo  (module)\n  Shapes.\n  area\n");
    assert_eq!(
        vm.native_help(b"area").unwrap(),
        "area  (operator of geo)\n  num num -> float\n  Of a rectangle.\n"
    );
    assert_eq!(vm.native_help(b"hex").unwrap(), "hex  (sigil of geo)\n  string -> int|null\n");
}

struct Door(#[expect(dead_code, reason = "it counts the doors alive")] Rc<()>);

impl HostType for Door {
    const NAME: &'static str = "door";
}

#[test]
fn handles_are_typed_distinct_and_cannot_be_forged() {
    let (mut vm, alive) = (Vm::new(), Rc::new(()));
    let token = alive.clone();
    vm.register("door", move || Handle::new(Door(token.clone()))).unwrap();
    vm.register("knock", |door: Handle<Door>| door).unwrap();
    assert_eq!(outcome(&mut vm, "door dup knock == door door =="), "(true false)");
    let forgery = "{1 :id} 'door set-type knock";
    assert_eq!(outcome(&mut vm, forgery), "This dict:door was not made by the host");
    assert!(outcome(&mut vm, "{} knock").contains("- expected: dict:door knock"));
    vm.eval("door :front").unwrap();
    assert_eq!(Rc::strong_count(&alive), 3);
    vm.eval("null @front").unwrap();
    assert_eq!(Rc::strong_count(&alive), 2);
    drop(vm);
    assert_eq!(Rc::strong_count(&alive), 1);
}

#[test]
fn a_call_has_a_stack_of_its_own() {
    let mut vm = Vm::new();
    let code: Quot = vm.eval_as("7 (clear-stack 1 2 3)").unwrap();
    assert_eq!(vm.call::<i64>("-", (5, 3)).unwrap(), 2);
    assert_eq!(vm.call_quot::<(i64, i64)>(&code, ()).unwrap(), (2, 3));
    assert_eq!(vm.call::<i64>("+", 1).unwrap_err().kind(), ErrorKind::EmptyStack);
    assert_eq!(vm.call::<i64>("pop", 1).unwrap_err().message(), "pop left too few results");
    assert_eq!(vm.call::<()>("absent", 1).unwrap_err().kind(), ErrorKind::Undefined);
    assert_eq!(vm.eval_as::<Vec<i64>>("get-stack").unwrap(), [7]);
}

#[test]
fn a_native_cannot_start_a_second_program() {
    let mut vm = Vm::new();
    vm.register("nested", |vm: &mut Vm| vm.call::<i64>("succ", 1)).unwrap();
    assert!(outcome(&mut vm, "nested").contains("a program is in progress"));
    assert!(vm.call::<i64>("nested", ()).is_err());
}

#[test]
fn natives_and_scripts_call_each_other_without_native_recursion() {
    let mut vm = Vm::new();
    vm.register("one-more", |code: Quot| Next::Run(code).then(|_, n: i64| n + 1)).unwrap();
    vm.eval("(:n (n 0 ==) (0) ((n pred down) one-more) if) :down").unwrap();
    assert_eq!(vm.call::<i64>("down", 200_000).unwrap(), 200_000);
    assert_eq!(outcome(&mut vm, "(((absent) one-more) (pop 1)) try"), "(1)");
    assert_eq!(outcome(&mut vm, "(true) one-more"), "Expected int, but got bool");
}

#[test]
fn a_native_waits_for_its_answer_and_can_be_interrupted() {
    let (answer, stop) = (Rc::new(Cell::new(None)), Rc::new(Cell::new(false)));
    let (slot, flag) = (answer.clone(), stop.clone());
    let mut vm = Vm::builder().interrupt(move || flag.take()).build();
    vm.register("ask", move || {
        let slot = slot.clone();
        Next::wait(move |_| Ok(slot.take()))
    })
    .unwrap();
    start(&mut vm, "0 (ask +) 40 times");
    for round in 1..=40 {
        assert_eq!(vm.run(u64::MAX).unwrap(), Status::Waiting);
        answer.set(Some(round));
    }
    assert_eq!(vm.run(u64::MAX).unwrap(), Status::Finished);
    assert_eq!(vm.pop_as::<i64>().unwrap(), 820);
    start(&mut vm, "ask");
    assert_eq!(vm.run(u64::MAX).unwrap(), Status::Waiting);
    stop.set(true);
    assert_eq!(vm.run(u64::MAX).unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn conversions_count_as_steps_of_their_program_only() {
    let mut limits = Limits::DESKTOP;
    limits.steps = 100_000;
    let mut vm = Vm::builder().limits(limits).build();
    vm.register("flatten-all", |_: Vec<Vec<Vec<u8>>>| ()).unwrap();
    let wide = "(=x () (x swap append) 1000 times) :widen 0 widen widen widen flatten-all";
    assert_eq!(vm.eval(wide).unwrap_err().kind(), ErrorKind::OutOfSteps);
    vm.set("big", vec![0; 200_000]).unwrap();
    assert_eq!(vm.eval_as::<i64>("big size").unwrap(), 200_000);
}

#[test]
fn debug_shows_a_value_without_going_into_it() {
    let mut vm = Vm::new();
    vm.eval(r#"(dup) set-stack 1.5 "a" (1 (2)) {1 :a} ROOT"#).unwrap();
    let shown =
        r#"[Symbol(dup), Float(1.5), Str("a"), Quot(<size 2>), Dict(<size 1>), Module(<module>)]"#;
    assert_eq!(format!("{:?}", vm.stack()), shown);
}
