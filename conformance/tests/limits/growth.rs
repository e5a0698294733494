//! No everyday idiom is quadratic, and a short piece does not keep a long value alive.

use min_conformance::{CountingHeap, growth};
use min_core::Vm;

#[test]
fn idioms_grow_in_proportion() {
    growth::assert_linear(true);
}

#[test]
fn copies_are_noticed() {
    let two_updates = "numbers =l (l 1 i set 2 0 set #l) rounds";
    assert!(growth::excess(|| Vm::builder().optimiser(false), two_updates).is_some());
}

#[test]
fn short_pieces_do_not_keep_the_whole() {
    let (list, text) = ("(1 10000) range", "\"0123456789\" 16000 repeat");
    let pieces = [
        (list, "3 take"),
        (list, "9997 drop"),
        (list, "5000 5002 slice"),
        (list, "=whole whole 9997 drop"),
        (list, "=whole 0 whole append 9998 drop"),
        (list, "(rest) 9997 times"),
        (list, "(dup size pred remove) 9997 times"),
        (list, "(dup size 2 div drop) 12 times"),
        (text, "70000 300 substr"),
        (text, ":whole whole \"!\" suffix 159700 300 substr"),
        (text, "(dup length 2 div 999999 substr) 9 times"),
    ];
    for (whole, cut) in pieces {
        let (usage, mut vm) = (CountingHeap::meter(), Vm::builder().build());
        vm.eval(&format!("({whole} {cut}) 100 times")).unwrap();
        // The wholes would take 16 MB.
        assert!(usage.now() < 500_000, "`{cut}` keeps {} bytes", usage.now());
    }
}
