//! The operator tables of the core and of the desktop: documented, with examples that are true.

use min_conformance::{Case, Ending, Executable, Host};
use min_core::{Library, Op, Str};

fn libraries() -> Vec<&'static Library> {
    min_lang::desktop().build().libraries().collect()
}

fn operators() -> Vec<&'static Op> {
    let operators: Vec<_> = libraries().iter().flat_map(|library| library.ops()).collect();
    assert!(operators.iter().any(|op| op.name() == "dup"), "the core's tables are missing");
    assert!(operators.iter().any(|op| op.name() == "fread"), "the desktop's tables are missing");
    operators
}

#[test]
fn every_operator_has_a_description_and_an_example() {
    let is_bare = |op: &&Op| op.description().is_empty() || op.examples().is_empty();
    let bare: Vec<_> = operators().into_iter().filter(is_bare).map(Op::name).collect();
    assert!(bare.is_empty(), "undocumented: {bare:?}");
}

#[test]
fn every_module_has_a_description() {
    let libraries = libraries();
    for module in libraries.iter().map(|library| library.name()).filter(|name| *name != "lang") {
        let mut tables = libraries.iter().filter(|library| library.name() == module);
        assert!(tables.any(|table| !table.description().is_empty()), "{module} has none");
    }
}

#[test]
fn every_example_leaves_its_stack() {
    let min = Executable::new("min", env!("CARGO_BIN_EXE_min"));
    let mut failures = String::new();
    for op in operators() {
        for example in op.examples() {
            let (name, code, stack) = (op.name(), example.code, example.stack);
            let actual = min.run(&Case { code: code.into(), ..Case::default() }).unwrap();
            if actual.ending != Ending::Stack(stack.into()) {
                failures +=
                    &format!("\n{name}: {code}\nexpected: stack {stack}\nactual:   {actual}\n");
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn every_listed_name_is_in_its_module_and_in_the_root() {
    let mut vm = min_lang::desktop().build();
    let mut has = |scope: &str, kind: &str, name: &str| {
        vm.push(Str::from(name)).unwrap();
        vm.eval(&format!("{scope} scope-{kind}s swap in?")).unwrap();
        vm.pop().unwrap().as_bool() == Some(true)
    };
    let lines = include_str!("../../conformance/names.txt").lines();
    let missing = lines.filter(|line| {
        let [module, kind, name] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
        !(has("ROOT", kind, name) && (module == "lang" || has(module, kind, name)))
    });
    assert_eq!(Vec::from_iter(missing), [""; 0]);
    assert!(!has("ROOT", "symbol", "no-such-name"));
}
