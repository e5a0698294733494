//! Generated values come back unchanged from JSON and from YAML.

use fastrand::Rng;
use min_core::{Dict, Form, Quot, Str, Value, Vm};

const ROUNDS: u64 = 5000;

/// Text that is rich in what either format gives a meaning to.
fn text(dice: &mut Rng) -> Str {
    const PIECES: &str = "a|7| |\t|\n|\r|:|: | #|#|-|---|...|?|'|\"|\\|\\u|[|]|{|}|,|&a|!!|>|/*|//\
                          |;sym:|é|😀|\u{feff}|\u{85}|\0|\x7f|null";
    let pieces: Vec<_> = PIECES.split('|').collect();
    let mut bytes = Vec::new();
    for _ in 0..dice.usize(..5) {
        match dice.u8(..8) {
            0 => bytes.push(dice.u8(..)),
            _ => bytes.extend(pieces[dice.usize(..pieces.len())].bytes()),
        }
    }
    bytes.into()
}

fn dictionary(vm: &Vm, dice: &mut Rng, value: impl Fn(&mut Rng) -> Value) -> Value {
    let mut dict = Dict::new();
    for _ in 0..dice.usize(..12) {
        dict.insert(&text(dice), value(dice), vm.budget()).unwrap();
    }
    dict.into()
}

fn data(vm: &Vm, dice: &mut Rng, depth: u8) -> Value {
    match dice.u8(..if depth == 0 { 5 } else { 7 }) {
        0 => Value::NULL,
        1 => dice.bool().into(),
        2 => (dice.i64(..) >> dice.u32(..64)).into(),
        3 => Some(f64::from_bits(dice.u64(..))).filter(|x| x.is_finite()).unwrap_or(-0.0).into(),
        4 => text(dice).into(),
        5 => {
            let items = (0..dice.usize(..5)).map(|_| data(vm, dice, depth - 1));
            Quot::from(items.collect::<Vec<_>>()).into()
        }
        _ => dictionary(vm, dice, |dice| data(vm, dice, depth - 1)),
    }
}

fn assert_round_trips(code: &str, generate: fn(&Vm, &mut Rng) -> Value) {
    let mut vm = Vm::new();
    for seed in 0..ROUNDS {
        let value = generate(&vm, &mut Rng::with_seed(seed));
        vm.push(value.clone()).unwrap();
        vm.eval(code).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let back = vm.pop().unwrap();
        // `==` forgives small differences between floats; their texts do not.
        let texts = [&value, &back].map(|value| {
            let mut text = Vec::new();
            vm.print_into(value, Form::Source, &mut text).unwrap();
            text.escape_ascii().to_string()
        });
        assert_eq!(texts[0], texts[1], "seed {seed}");
        assert!(vm.equal(&value, &back).unwrap(), "seed {seed}");
    }
}

#[test]
fn json_keeps_any_data() {
    assert_round_trips("to-json from-json", |vm, dice| data(vm, dice, 3));
}

#[test]
fn yaml_keeps_any_dictionary_of_strings() {
    assert_round_trips("to-yaml from-yaml", |vm, dice| {
        dictionary(vm, dice, |dice| text(dice).into())
    });
}
