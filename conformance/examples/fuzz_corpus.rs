//! Fills a folder with first inputs for a fuzz target, taken from the cases.
//!
//! `fuzz_corpus TARGET FOLDER`

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use min_core::{Lexer, Parser, TokenKind, Vm};

/// The string literals of a program, decoded.
fn strings(code: &str) -> Vec<Vec<u8>> {
    let vm = Vm::new();
    let literals = Lexer::new(code.as_bytes()).filter(|token| token.kind == TokenKind::String);
    let decoded = literals.filter_map(|token| {
        let mut parser = Parser::new(code.as_bytes()[token.range].into(), "case".into());
        Some(parser.next_value(vm.budget()).ok()??.as_str()?.to_vec())
    });
    decoded.collect()
}

fn inputs(target: &str, code: &str) -> Vec<Vec<u8>> {
    let strings = |words: &[&str]| match words.iter().any(|word| code.contains(word)) {
        true => strings(code),
        false => Vec::new(),
    };
    let after = |prefix: &[u8], texts: Vec<Vec<u8>>| {
        texts.iter().map(|text| [prefix, text].concat()).collect()
    };
    match target {
        "json" => strings(&["-json"]),
        "yaml" => strings(&["-yaml"]),
        "time" => after(&1_000_000_000_i64.to_le_bytes(), strings(&["tformat"])),
        "interpolation" => after(b"\"name\" 1.5 (a)\n", strings(&["%", "interpolate"])),
        "regex" => match &strings(&["match", "search", "replace", "regex", "=~"])[..] {
            [subject, pattern, ..] => vec![[pattern, &b"\n<$1>\n"[..], subject].concat()],
            _ => Vec::new(),
        },
        "vm" => after(b"1", vec![code.into()]),
        _ => vec![code.into()],
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, target, folder] = &Vec::from_iter(env::args())[..] else {
        return Err("usage: fuzz_corpus TARGET FOLDER".into());
    };
    fs::create_dir_all(folder)?;
    let cases = min_conformance::cases()?;
    for (number, input) in cases.iter().flat_map(|case| inputs(target, &case.code)).enumerate() {
        fs::write(Path::new(folder).join(format!("case-{number}")), input)?;
    }
    Ok(())
}
