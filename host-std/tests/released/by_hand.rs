//! The released API that rustdoc does not show, or shows with names that users cannot write.

use min_core::{Error, IntoNative, Next, Result, Value, Vm, invalid};

#[test]
fn closures_of_every_released_shape_are_operators() {
    fn fits<Shape>(_: impl IntoNative<Shape>) {}
    macro_rules! fit {
        ($($input:ty),*) => {
            fits(|$(_: $input),*| ());
            fits(|_: &mut Vm, $(_: $input),*| ());
        };
    }
    fit!();
    fit!(&str);
    fit!(&[u8], i64);
    fit!(Value, &str, f64);
    fit!(bool, String, &str, &[u8]);
    fit!(i64, i64, i64, i64, i64);
    fit!(i64, i64, i64, i64, i64, &str);
    fits(|| (1, "two", 3.0, true, 5, 6));
    fits(|| Next::Done);
    fits(|| -> Result<Next> { Ok(Next::Done) });
    let mut vm = Vm::new();
    vm.register("halve", |number: i64| -> Result<i64> { Ok(number / 2) }).unwrap();
    assert_eq!(vm.eval_as::<i64>("14 halve").unwrap(), 7);
}

#[test]
fn invalid_formats_its_message() {
    let name = "b";
    let error: Error = invalid!("a {name} {}", 1);
    assert_eq!(error.message(), "a b 1");
}

#[test]
fn the_features_stay() {
    let manifests = [
        (include_str!("../../../core/Cargo.toml"), "speed docs json math regex crypto serde"),
        (include_str!("../../../host-embedded/Cargo.toml"), "c json math regex crypto"),
        (include_str!("../../Cargo.toml"), "full network"),
    ];
    for (manifest, features) in manifests {
        let table = manifest.split_once("[features]").unwrap().1.split("\n[").next().unwrap();
        for feature in features.split(' ') {
            assert!(table.contains(&format!("\n{feature} = [")), "`{feature}` is gone");
        }
    }
}

#[test]
fn then_takes_what_was_popped_and_gives_what_a_closure_may() {
    let _: Next = Next::Done.then::<(), Next>(|_, ()| Next::Done);
    let mut vm = Vm::new();
    let half = |_: &mut Vm, number: i64| -> Result<i64> { Ok(number / 2) };
    vm.register("half-of-next", move || Next::word("succ").then(half)).unwrap();
    assert_eq!(vm.eval_as::<i64>("13 half-of-next").unwrap(), 7);
}
