//! Long built-ins pay steps for their work, and nothing catches the end of the steps.

use std::cell::Cell;

use min_core::{ErrorKind, Limits, Value, Vm};

/// Large values, made ahead so that making them costs the program nothing.
const VALUES: &[(&str, &str)] = &[
    ("text", r#""a" 1000000 repeat"#),
    ("twin", r#""a" 1000000 repeat"#),
    ("blanks", r#"" " 1000000 repeat"#),
    ("digits", r#""1" 1000000 repeat"#),
    ("list", "(1 100000) range"),
    ("pairs", "(1 20000) range (string 1 quote cons) map"),
    ("table", "{} (1 20000) range (dup string dset) foreach"),
    ("shared", "() (dup quote cons) 60 times"),
    // Small enough not to be refused at once.
    ("printable", "() (dup quote cons) 24 times"),
    ("long-pairs", r#"("a" 1000000 repeat 1) => quote dup concat"#),
    ("long-key", r#"{} 1 "a" 1000000 repeat dset"#),
    ("long-word", r#""a" 1000000 repeat parse"#),
];

/// Each does much in one word.
const LONG_WORK: &[&str] = &[
    "1 text define",
    "text defined?",
    "table text dhas?",
    "table 1 text dset",
    "pairs dtype",
    "long-pairs 'k ddel",
    "long-pairs dsort",
    "long-pairs 'record set-type",
    "table long-word quote dpick",
    "long-key long-key ==",
    "long-word long-word ==",
    "table dkeys reverse",
    "table 1 %new dvalues",
    "blanks eval",
    "blanks strip",
    "digits int",
    "digits semver?",
    "text twin ==",
    "text twin <",
    r#"text "b" indexof"#,
    r#""a" text indexof"#,
    r#"text "b" split"#,
    "text uppercase",
    "text sha256",
    "text encode",
    "text from-yaml",
    "blanks from-json",
    "text to-json",
    r#""x" 1000000 repeat"#,
    "0 text tformat",
    r#"text "b" match"#,
    r#""a" "(a{99}){99}" match"#,
    r#"text 0 1000 substr "a*b|a" "" replace"#,
    "(1 1000000) range",
    "list reverse",
    "list sum",
    "list 0 in?",
    "list list union",
    "list string",
    "printable string",
    "shared shared ==",
    "printable puts",
];

fn values() -> Vec<(&'static str, Value)> {
    let mut vm = Vm::new();
    let made = |&(name, code)| (name, vm.eval(code).and_then(|()| vm.pop()).unwrap());
    VALUES.iter().map(made).collect()
}

fn holding(values: &[(&str, Value)], steps: u64, has_optimiser: bool) -> Vm {
    let mut limits = Limits::DESKTOP;
    limits.steps = steps;
    let mut vm = Vm::builder().limits(limits).optimiser(has_optimiser).build();
    for (name, value) in values {
        vm.push(value.clone()).unwrap();
        let sigil = if value.as_quot().is_some() { '=' } else { ':' };
        vm.eval(&format!("{sigil}{name}")).unwrap();
    }
    vm
}

/// How many of 100 rounds of `code` begin within 200,000 steps.
fn rounds(values: &[(&str, Value)], code: &str, has_optimiser: bool) -> i64 {
    let mut vm = holding(values, 200_000, has_optimiser);
    let program =
        format!("0 :count (count succ @count (({code}) (pop)) try clear-stack) 100 times");
    let kind = vm.eval(&program).err().map(|error| error.kind());
    assert!(matches!(kind, None | Some(ErrorKind::OutOfSteps)), "{code}: {kind:?}");
    vm.eval_as("count").unwrap()
}

#[test]
fn long_work_costs_thousands_of_steps() {
    let values = values();
    for has_optimiser in [true, false] {
        let is_cheap = |code: &&&str| rounds(&values, code, has_optimiser) > 50;
        assert_eq!(Vec::from_iter(LONG_WORK.iter().filter(is_cheap)), [&""; 0]);
    }
}

#[test]
fn a_glance_at_a_large_value_costs_little() {
    let values = values();
    for code in [
        "text length",
        "text 5 1 substr",
        r#"text "a" indexof"#,
        "list rest",
        "table /7",
        "table 1 %new",
    ] {
        assert_eq!(rounds(&values, code, true), 100, "{code}");
    }
}

#[test]
fn a_long_key_costs_steps_for_each_pair_that_it_is_compared_with() {
    let mut vm = holding(&values(), 200_000, true);
    let search = r#"long-pairs (dup concat) 6 times "a" 999999 repeat "b" suffix dhas?"#;
    assert_eq!(vm.eval(search).unwrap_err().kind(), ErrorKind::OutOfSteps);
}

/// Each runs `work` below 2,000 links or frames, which it has to search.
const DEEP_SEARCHES: &[(&str, &str)] =
    &[("m ^deeper", r#""nosuch" defined? pop"#), ("deeper", "((return)) try")];

#[test]
fn a_search_through_deep_calls_costs_steps() {
    for has_optimiser in [true, false] {
        for (call, work) in DEEP_SEARCHES {
            let mut vm = holding(&[], 2_000_000, has_optimiser);
            let program = format!(
                "{{}} +m 0 :depth 0 :count
                 ((depth 4000 <) (depth succ @depth {call}) ((true) (count succ @count {work}) while) if 1)
                 :deeper deeper"
            );
            assert_eq!(vm.eval(&program).unwrap_err().kind(), ErrorKind::OutOfSteps, "{work}");
            let count: i64 = vm.eval_as("count").unwrap();
            assert!((1..10_000).contains(&count), "{work} ran {count} times");
        }
    }
}

#[test]
fn an_interrupt_ends_a_search_that_would_take_hours() {
    let looks = Cell::new(0);
    let mut vm = Vm::builder().interrupt(move || looks.replace(looks.get() + 1) == 5000).build();
    let search = r#""ab" 2000000 repeat "a[ab]{9000}c" search"#;
    let error = vm.eval(search).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
    assert_eq!(error.token().unwrap().name(), &"search".into());
}

/// Each would swallow any other error of the endless loop `spin`.
const CATCHERS: &[&str] = &[
    "((spin) (pop)) try",
    "((spin)) try",
    "((spin) (pop) (spin)) try",
    "((nosuch) (spin) ()) try",
    "(true) ((((spin) (pop)) try) (pop)) quote (try) concat while",
    r#"(("spin" eval) (pop)) try"#,
];

#[test]
fn try_swallows_neither_an_interrupt_nor_the_end_of_the_steps() {
    for catcher in CATCHERS {
        let code = format!("((true) () while) :spin {catcher}");
        let looks = Cell::new(0);
        let mut vm = Vm::builder().interrupt(move || looks.replace(looks.get() + 1) == 9).build();
        assert_eq!(vm.eval(&code).unwrap_err().kind(), ErrorKind::Interrupted, "{catcher}");
        let error = holding(&[], 50_000, true).eval(&code).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OutOfSteps, "{catcher}");
    }
}
