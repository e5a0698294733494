//! What `docs/reference/` says that a board has, against the core as this test was built with it.
//! That is without features in `cargo test -p min-embedded`, and with all in a plain `cargo test`.

use std::collections::BTreeSet;
use std::fs;

use min_core::host::Store;
use min_core::{Result, Str, Value, Vm};
use min_embedded::Hardware;

/// With any store, an interpreter has the operators for saved symbols.
struct Forgetful;

impl Store for Forgetful {
    fn names(&mut self, _: &Vm, _: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        Ok(())
    }

    fn load(&mut self, _: &Vm, _: &Str) -> Result<Option<Value>> {
        Ok(None)
    }

    fn save(&mut self, _: &Vm, _: &Str, _: &Value) -> Result<()> {
        Ok(())
    }

    fn remove(&mut self, _: &Vm, _: &Str) -> Result<bool> {
        Ok(false)
    }
}

/// The names in the rows that have one of these profiles.
fn documented(profiles: &[&str]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/reference")).unwrap() {
        let page = fs::read_to_string(entry.unwrap().path()).unwrap();
        for row in page.lines().filter_map(|line| line.strip_prefix("| `")?.strip_suffix(" |")) {
            let (name, last_cell) = (row.split('`').next(), row.rsplit(" | ").next());
            if last_cell.unwrap().split(", ").any(|profile| profiles.contains(&profile)) {
                names.insert(name.unwrap().replace("\\|", "|"));
            }
        }
    }
    names
}

#[test]
fn a_board_has_the_operators_that_are_marked_for_it() {
    let hardware = Hardware::new(|| 0, || 0, || panic!("the board resets"));
    let vm = hardware.install(Vm::builder().store(Forgetful)).build();
    let operators = vm.libraries().flat_map(|table| table.ops());
    let actual = BTreeSet::from_iter(
        operators.map(|op| format!("{}{}", op.name(), if op.is_sigil() { "…" } else { "" })),
    );

    let mut expected = documented(&["all", "board"]);
    for feature in ["board+crypto", "board+json", "board+math", "board+regex"] {
        // A feature gives all of its names, or none.
        let names = documented(&[feature]);
        assert!(!names.is_empty(), "no operator is marked {feature}");
        if !names.is_disjoint(&actual) {
            expected.extend(names);
        }
    }
    assert_eq!(Vec::from_iter(expected.symmetric_difference(&actual)), [""; 0]);
}
