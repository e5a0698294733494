//! Syntax files for Vim and for TextMate grammars. Their patterns follow the core's lexer.

use std::collections::BTreeSet;

use min_core::Vm;
use serde_json::{Value, json};

use crate::diagnostics::wrapping::wrapped;

const NOTICE: &str = "Generated from the operator tables of min. Do not edit.";

pub const VIM_DETECTION: &str = "autocmd BufNewFile,BufRead *.min,.minrc setfiletype min\n";

/// The built-in names, sorted.
#[derive(Default)]
pub struct Names {
    language: BTreeSet<&'static str>,
    library: BTreeSet<&'static str>,
    sigils: BTreeSet<&'static str>,
}

impl Names {
    pub fn of(vm: &Vm) -> Names {
        let mut names = Names::default();
        for library in vm.libraries() {
            let is_language = library.name() == "lang";
            names.library.extend((!is_language).then_some(library.name()));
            for op in library.ops() {
                match (op.is_sigil(), is_language) {
                    (true, _) => names.sigils.insert(op.name()),
                    (_, true) => names.language.insert(op.name()),
                    _ => names.library.insert(op.name()),
                };
            }
        }
        names
    }

    /// The sigils, as the inside of a class of characters.
    fn sigil_class(&self) -> String {
        assert!(self.sigils.iter().all(|sigil| sigil.len() == 1));
        let escape = |sigil: &str| if "^-]\\".contains(sigil) { "\\" } else { "" };
        self.sigils.iter().flat_map(|sigil| [escape(sigil), sigil]).collect()
    }
}

pub fn vim(names: &Names) -> String {
    let keywords = |group: &str, names: &BTreeSet<&str>| {
        // A bar would end the command, and the others are options of `syntax keyword`.
        let is_special = |name: &&str| {
            name.contains('|')
                || ["contains", "oneline", "fold", "display", "extend"].contains(name)
        };
        let (special, plain): (Vec<&str>, Vec<&str>) = names.iter().copied().partition(is_special);
        let matches =
            special.iter().map(|name| format!("syntax match {group} \"\\V\\<{name}\\>\"\n"));
        wrapped(&plain.join(" "), 72, &format!("syntax keyword {group} "))
            + &matches.collect::<String>()
    };
    let (language, library) =
        (keywords("minKeyword", &names.language), keywords("minOperator", &names.library));
    let sigils = names.sigil_class();
    format!(
        r#"" {NOTICE}
if exists("b:current_syntax")
  finish
endif

syntax iskeyword 33,35-39,42-122,124,126,128-255
syntax sync fromstart

syntax match minWord "\k\+"
syntax match minSigil "[{sigils}]\%(\k\+\|\ze\"\)"
syntax match minNumber "-\=\%(0x\x\+\|0o\o\+\|0b[01]\+\|\d\+\%(\.\d*\)\=\%([eE][-+]\=\d\+\)\=\)"
syntax match minNumber "\.\d\+\%([eE][-+]\=\d\+\)\="
syntax match minBracket "[(){{}}]"
syntax match minEscape "\\\%(u\x\{{4}}\|.\)" contained
syntax region minString start=+"+ skip=+\\.+ end=+"+ contains=minEscape
syntax match minComment "\%(;\|//\|\%^#!\).*" contains=@Spell
syntax region minComment start="/\*" end="\*/" contains=@Spell
syntax keyword minConstant true false null
{language}{library}
highlight default link minSigil Identifier
highlight default link minNumber Number
highlight default link minBracket Delimiter
highlight default link minEscape SpecialChar
highlight default link minString String
highlight default link minComment Comment
highlight default link minConstant Constant
highlight default link minKeyword Keyword
highlight default link minOperator Function

let b:current_syntax = "min"
"#
    )
}

pub fn text_mate(names: &Names) -> String {
    const LETTER: &str = r#"[^\s(){}"]"#;
    let any_of = |names: &BTreeSet<&str>| {
        let escaped = |name: &&str| {
            let escape = |letter| r"\^$.|?*+[]".contains(letter).then_some('\\');
            name.chars().flat_map(|letter| escape(letter).into_iter().chain([letter])).collect()
        };
        let names: Vec<String> = names.iter().map(escaped).collect();
        format!(r"(?:{})(?![^\s(){{}}])", names.join("|"))
    };
    let number =
        r"-?(?:0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+)|(?:-?\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?";
    let sigil = format!(r#"[{}](?:{LETTER}+|(?="))"#, names.sigil_class());
    let escape =
        json!({ "name": "constant.character.escape.min", "match": r"\\(?:u[0-9a-fA-F]{4}|.)" });
    pretty(json!({
        "comment": NOTICE,
        "name": "min",
        "scopeName": "source.min",
        "fileTypes": ["min"],
        "patterns": [
            { "name": "comment.line.min", "match": r"(?:;|//|\A#!).*" },
            { "name": "comment.block.min", "begin": r"/\*", "end": r"\*/" },
            { "name": "string.quoted.double.min", "begin": "\"", "end": "\"", "patterns": [escape] },
            { "name": "constant.numeric.min", "match": number },
            { "name": "constant.language.min", "match": any_of(&["true", "false", "null"].into()) },
            { "name": "keyword.control.min", "match": any_of(&names.language) },
            { "name": "support.function.min", "match": any_of(&names.library) },
            { "name": "variable.other.min", "match": sigil },
            { "name": "punctuation.section.min", "match": "[(){}]" },
            // Takes any other word whole, so that nothing matches inside it.
            { "name": "meta.word.min", "match": format!("{LETTER}+") },
        ],
    }))
}

pub fn extension() -> String {
    pretty(json!({
        "name": "min",
        "publisher": "min-lang",
        "description": "Syntax colours for the min language",
        "version": env!("CARGO_PKG_VERSION"),
        "license": env!("CARGO_PKG_LICENSE"),
        "engines": { "vscode": "^1.60.0" },
        "contributes": {
            "languages": [{
                "id": "min",
                "extensions": [".min"],
                "filenames": [".minrc"],
                "configuration": "./language-configuration.json",
            }],
            "grammars": [
                { "language": "min", "scopeName": "source.min", "path": "./min.tmLanguage.json" },
            ],
        },
    }))
}

pub fn language_configuration() -> String {
    pretty(json!({
        "comments": { "lineComment": ";", "blockComment": ["/*", "*/"] },
        "brackets": [["(", ")"], ["{", "}"]],
        "autoClosingPairs": [["(", ")"], ["{", "}"], ["\"", "\""]],
        "wordPattern": r#"[^\s(){}"]+"#,
    }))
}

fn pretty(value: Value) -> String {
    format!("{value:#}\n")
}
