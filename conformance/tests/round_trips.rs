//! Generated values come back unchanged from JSON, from YAML and from the stored forms.

use fastrand::Rng;
use min_core::{Dict, Form, Json, Quot, Str, Symbol, Value, Vm};

const ROUNDS: u64 = 5000;

/// Text that is rich in what either format gives a meaning to.
fn text(dice: &mut Rng) -> Str {
    const PIECES: &str = "a|7| |\t|\n|\r|:|: | #|#|-|---|...|?|'|\"|\\|\\u|[|]|{|}|,|&a|!!|>|/*|//\
                          |;sym:|é|😀|\u{feff}|\u{85}|\0|\x7f|null|nan|inf|;type|\\u006ean";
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

/// Data with all that plain JSON has no form for, and strings that look like those forms.
fn storable(vm: &Vm, dice: &mut Rng, depth: u8, has_symbols: bool) -> Value {
    match dice.u8(..if depth == 0 { 6 } else { 9 }) {
        0 => dice.choice([f64::NAN, f64::INFINITY, -f64::INFINITY, -0.0, 3.0]).unwrap().into(),
        1 => vm.from_json(b"-17000000000000000001", Json::Data).unwrap(),
        2 => dice.choice(["-17000000000000000001", "nan", "1e999"]).unwrap().into(),
        3 if has_symbols => {
            Symbol::new(dice.choice(["nan", "inf", ";type"]).unwrap().into()).into()
        }
        3..6 => match data(vm, dice, 0) {
            marked if has_symbols && marked.as_str().is_some_and(|it| it.starts_with(b";sym:")) => {
                Value::NULL
            }
            other => other,
        },
        6 => {
            let items = (0..dice.usize(..5)).map(|_| storable(vm, dice, depth - 1, has_symbols));
            Quot::from(items.collect::<Vec<_>>()).into()
        }
        _ => {
            let mut dict = dictionary(vm, dice, |dice| storable(vm, dice, depth - 1, has_symbols));
            dict.as_dict_mut().unwrap().set_type(&text(dice), vm.budget()).unwrap();
            dict
        }
    }
}

/// `==` forgives small differences between floats; their texts do not.
fn source(vm: &Vm, value: &Value) -> String {
    let mut text = Vec::new();
    vm.print_into(value, Form::Source, &mut text).unwrap();
    text.escape_ascii().to_string()
}

fn assert_stored_exactly(has_symbols: bool, through: impl Fn(&Vm, &Value) -> Value) {
    let vm = Vm::new();
    for seed in 0..ROUNDS {
        let value = storable(&vm, &mut Rng::with_seed(seed), 2, has_symbols);
        // Only JSON tells a large integer from a string.
        let [before, after] = [&value, &through(&vm, &value)]
            .map(|value| (source(&vm, value), vm.to_json(value, Json::Data).unwrap()));
        assert_eq!(before, after, "seed {seed}");
    }
}

fn assert_round_trips(code: &str, generate: fn(&Vm, &mut Rng) -> Value) {
    let mut vm = Vm::new();
    for seed in 0..ROUNDS {
        let value = generate(&vm, &mut Rng::with_seed(seed));
        vm.push(value.clone()).unwrap();
        vm.eval(code).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let back = vm.pop().unwrap();
        assert_eq!(source(&vm, &value), source(&vm, &back), "seed {seed}");
        assert!(vm.equal(&value, &back).unwrap(), "seed {seed}");
    }
}

#[test]
fn stored_json_keeps_every_type() {
    for purpose in [Json::Stored, Json::Code] {
        assert_stored_exactly(purpose == Json::Code, |vm, value| {
            // A file of saved symbols is laid out anew whenever one of them changes.
            let file = vm.json_object(&[("k".into(), vm.to_json(value, purpose).unwrap())]);
            vm.from_json(&vm.json_members(&file.unwrap()).unwrap()[0].1, purpose).unwrap()
        });
    }
}

#[test]
fn the_packed_form_keeps_every_type() {
    assert_stored_exactly(true, |vm, value| {
        let mut bytes = Vec::new();
        vm.pack(value, &mut |piece| vm.budget().extend(&mut bytes, piece)).unwrap();
        vm.unpack(&bytes).unwrap()
    });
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
