//! Conversions through serde.

use std::collections::BTreeMap;

use min_core::{ErrorKind, Limits, Serde, Vm};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Dot,
    Circle(f64),
    Line(i8, i8),
    Box { wide: bool },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Drawing {
    mark: char,
    owner: Option<String>,
    shapes: Vec<Shape>,
    tags: BTreeMap<String, (u8, ())>,
}

#[derive(Serialize, Deserialize)]
struct Tree(Vec<Tree>);

fn failure<T: DeserializeOwned>(code: &str) -> String {
    Vm::new().eval_as::<Serde<T>>(code).err().unwrap().message().into()
}

#[test]
fn every_kind_of_data_goes_both_ways() {
    let shapes =
        vec![Shape::Dot, Shape::Circle(1.5), Shape::Line(1, -1), Shape::Box { wide: true }];
    let drawing = Drawing { mark: 'é', owner: None, shapes, tags: [("a".into(), (1, ()))].into() };
    let mut vm = Vm::new();
    vm.set("drawing", Serde(&drawing)).unwrap();
    let written = r#"{"é" :mark null :owner {(1 null) :a} :tags
        ("Dot" {1.5 :Circle} {(1 -1) :Line} {{true :wide} :Box}) :shapes}"#;
    assert!(vm.eval_as::<bool>(&format!("drawing {written} ==")).unwrap());
    assert_eq!(vm.eval_as::<Serde<Drawing>>(written).unwrap().0, drawing);
}

#[test]
fn data_of_another_shape_is_an_error() {
    assert_eq!(failure::<Drawing>("{}"), "Cannot convert the value: missing field `mark`");
    assert!(failure::<Shape>("{{1 :wide} :Box}").ends_with(r#"key "wide", under the key "Box""#));
    assert!(failure::<Shape>("'Star").contains("unknown variant `Star`"));
    assert!(failure::<Shape>("{1 :Circle 2 :Dot}").contains("one key"));
    assert!(failure::<(u8, u8)>("(1 2 3)").contains("invalid length 3"));
    let error = Vm::new().set("numbered", Serde(BTreeMap::from([(1, 2)]))).unwrap_err();
    assert_eq!(error.message(), "Expected a string as key, but got int");
}

#[test]
fn deep_values_are_errors_not_overflows() {
    #[derive(Deserialize)]
    struct Endless(#[expect(dead_code)] Option<Box<Endless>>);

    let too_deep = "The value is nested too deeply to convert";
    assert_eq!(failure::<Tree>("() (quote) 1000000 times"), too_deep);
    assert_eq!(failure::<Endless>("1"), too_deep);
    let tree = (0..1000).fold(Tree(Vec::new()), |tree, _| Tree(vec![tree]));
    assert_eq!(Vm::new().set("tree", Serde(tree)).unwrap_err().message(), too_deep);
}

#[test]
fn a_value_that_shares_its_parts_stays_within_the_limits() {
    let mut limits = Limits::DESKTOP;
    limits.steps = 100_000;
    let mut vm = Vm::builder().limits(limits).build();
    let error = vm.eval_as::<Serde<Tree>>("() (quote dup concat) 60 times").err().unwrap();
    assert_eq!(error.kind(), ErrorKind::OutOfSteps);
}
