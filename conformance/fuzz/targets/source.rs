//! Source text: the tokens are in order, and what parses prints as text that parses to the same.

#![no_main]

use min_core::{Lexer, Parser, Vm};
use min_fuzz::{apply, string};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut end = 0;
    for range in Lexer::new(text).map(|token| token.range) {
        assert!(end <= range.start && range.start < range.end && range.end <= text.len());
        end = range.end;
    }

    let mut vm = Vm::new();
    if let Ok(mut file) = Parser::for_file(text.into(), "fuzz.min".into(), vm.budget()) {
        while let Ok(Some(_)) = file.next_value(vm.budget()).inspect_err(|error| vm.report(error)) {
        }
    }

    let Ok(values) = apply(&mut vm, &[string(text)], "parse") else { return };
    let printed = vm.text(&values).unwrap();
    // Printing escapes only the quotes of a string, and nothing in a key or a symbol.
    if !text.iter().any(|byte| b"\\:;".contains(byte)) {
        let again = apply(&mut vm, &[string(&printed)], "parse first").unwrap();
        assert_eq!(vm.text(&again).unwrap(), printed);
    }
});
