//! No module of `src` names one of a higher layer.
//!
//! This reads paths, in `use` and in place. It does not see a call of a method that a higher layer
//! adds to a lower layer's type.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// Lowest first. The modules of one layer may name each other.
const LAYERS: &[&[&str]] = &[
    &["value", "op", "budget", "error", "guards", "number", "scan", "tuning"],
    &["syntax"],
    &["scope"],
    &["code"],
    &["compile"],
    &["vm", "host"],
    &["library", "embed"],
];

/// Values hold operators, and the public API fixes the types of those operators' functions.
const EXCEPTIONS: &[(&str, &str)] = &[("op/body.rs", "Vm"), ("op/body.rs", "Next")];

fn layer_of(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

/// A path in a module, made to start at the crate's root.
struct Mention {
    file: String,
    line: usize,
    /// The top module that has it.
    within: String,
    path: Vec<String>,
}

struct Survey<'a> {
    read: &'a dyn Fn(&str) -> Option<String>,
    /// The top module that is behind each name of the root.
    owners: BTreeMap<String, String>,
    mentions: Vec<Mention>,
}

impl Survey<'_> {
    fn file(&mut self, module: &[String]) {
        let stem = if module.is_empty() { "lib".into() } else { module.join("/") };
        let (file, text) = [format!("{stem}.rs"), format!("{stem}/mod.rs")]
            .into_iter()
            .find_map(|file| (self.read)(&file).map(|text| (file, text)))
            .unwrap_or_else(|| panic!("the module {stem} has no file"));
        self.tokens(&file, module, text.parse().expect(&file));
    }

    fn tokens(&mut self, file: &str, module: &[String], stream: TokenStream) {
        let tokens = Vec::from_iter(stream);
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            rest = match (first, after) {
                (hash, [attribute, item @ ..]) if is(hash, "#") && is_for_tests(attribute) => {
                    &item[item.iter().position(ends_item).map_or(item.len(), |end| end + 1)..]
                }
                (word, [TokenTree::Ident(name), body, after @ ..]) if is(word, "mod") => {
                    let inner = [module, &[name.to_string()]].concat();
                    self.owners.insert(inner[0].clone(), inner[0].clone());
                    match body {
                        TokenTree::Group(body) => self.tokens(file, &inner, body.stream()),
                        _ => self.file(&inner),
                    }
                    after
                }
                // An exported macro is a name of the root.
                (word, [_, name, ..]) if is(word, "macro_rules") && !module.is_empty() => {
                    self.owners.entry(name.to_string()).or_insert(module[0].clone());
                    after
                }
                (word, _) if is(word, "use") && module.is_empty() => {
                    paths(after, Vec::new(), &mut |path, name| {
                        self.owners.insert(name, path[0].clone());
                    })
                }
                (word, [next, ..]) if !module.is_empty() && starts_path(word, next) => {
                    paths(rest, module.to_vec(), &mut |path, _| {
                        let (line, within) = (word.span().start().line, module[0].clone());
                        self.mentions.push(Mention { file: file.into(), line, within, path });
                    })
                }
                (TokenTree::Group(group), _) => {
                    self.tokens(file, module, group.stream());
                    after
                }
                _ => after,
            };
        }
    }

    fn fault(&self, Mention { file, line, within, path }: &Mention) -> Option<String> {
        let name = path.first().map_or("*", String::as_str);
        let Some(owner) = self.owners.get(name) else {
            return Some(format!("{file}:{line}: crate::{name} is of no one module"));
        };
        let points_up = layer_of(owner)? > layer_of(within)?;
        (points_up && !EXCEPTIONS.contains(&(file, name)))
            .then(|| format!("{file}:{line}: crate::{} points up to {owner}", path.join("::")))
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn is_for_tests(attribute: &TokenTree) -> bool {
    let text = attribute.to_string().replace(' ', "");
    text == "[cfg(test)]" || text.starts_with("[cfg(all(test,")
}

fn ends_item(token: &TokenTree) -> bool {
    match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        _ => is(token, ";") || is(token, ","),
    }
}

fn starts_path(word: &TokenTree, next: &TokenTree) -> bool {
    // The colon of `self: Type` stands alone.
    let goes_on =
        is(next, ":") && matches!(next, TokenTree::Punct(it) if it.spacing() == Spacing::Joint);
    (is(word, "crate") || is(word, "super")) && (goes_on || is(next, "as"))
        || is(word, "self") && goes_on
}

/// Follows a path or a tree of `use` from `path`, and gives the tokens after it. `found` gets each
/// whole path, and the name under which it would be imported.
fn paths<'a>(
    tokens: &'a [TokenTree],
    mut path: Vec<String>,
    found: &mut dyn FnMut(Vec<String>, String),
) -> &'a [TokenTree] {
    let mut rest = tokens;
    match tokens {
        [TokenTree::Group(group), after @ ..] => {
            let branches = Vec::from_iter(group.stream());
            for branch in branches.split(|token| is(token, ",")).filter(|it| !it.is_empty()) {
                paths(branch, path.clone(), found);
            }
            return after;
        }
        [TokenTree::Ident(segment), after @ ..] => {
            match segment.to_string().as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                name => path.push(name.into()),
            }
            rest = after;
            if let [colon, second, more @ ..] = after
                && is(colon, ":")
                && is(second, ":")
            {
                return paths(more, path, found);
            }
        }
        _ => {}
    }
    let name = match rest {
        [word, name, ..] if is(word, "as") => name.to_string(),
        _ => path.last().cloned().unwrap_or_default(),
    };
    found(path, name);
    rest
}

/// What is wrong with the crate whose files `read` gives, and how many paths were looked at.
fn faults(read: &dyn Fn(&str) -> Option<String>) -> (Vec<String>, usize) {
    let mut survey = Survey { read, owners: BTreeMap::new(), mentions: Vec::new() };
    survey.file(&[]);
    let modules = survey.owners.iter().filter(|(name, owner)| name == owner);
    let strays = modules.filter(|(name, _)| layer_of(name).is_none());
    let strays = strays.map(|(name, _)| format!("{name} is in no layer"));
    let upward = survey.mentions.iter().filter_map(|mention| survey.fault(mention));
    (strays.chain(upward).collect(), survey.mentions.len())
}

#[test]
fn no_import_points_up() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (faults, mentions) = faults(&|file| fs::read_to_string(source.join(file)).ok());
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
    assert!(mentions > 500, "only {mentions} paths were found");
}

/// The faults of a small crate in which one file has `text`.
fn faults_with(changed: &str, text: &str) -> Vec<String> {
    let root = "mod op; mod scope; mod value; mod vm;
                pub use value::Value; pub use vm::{run::{Next, Status as State}, Vm};";
    let files = BTreeMap::from([
        ("lib.rs", root),
        ("op/mod.rs", "mod body;"),
        ("op/body.rs", ""),
        ("scope/mod.rs", "mod chain;"),
        ("scope/chain.rs", ""),
        ("value.rs", ""),
        ("vm.rs", "#[macro_export] macro_rules! run { () => {} }"),
    ]);
    let added = |file: &str| if file == changed { text } else { "" };
    faults(&|file| files.get(file).map(|base| format!("{base}\n{}", added(file)))).0
}

#[test]
fn each_way_to_point_up_is_refused() {
    for (text, path) in [
        ("use crate::vm::Frame;", "vm::Frame"),
        ("use crate::vm::*;", "vm"),
        ("use crate::Vm;", "Vm"),
        ("use crate::State;", "State"),
        ("use crate::run;", "run"),
        ("use crate::{Value, value::{self, Str}, {vm::{run::Frame as F}}};", "vm::run::Frame"),
        ("use {alloc::vec::Vec, crate::Next};", "Next"),
        ("use super::super::vm;", "vm"),
        ("use self::super::{super::Vm};", "Vm"),
        ("mod inner { use super::super::super::Vm; }", "Vm"),
        ("fn f() { g(|| crate::vm::start::<u8>()) }", "vm::start"),
        ("fn f(_: crate::value::Of<crate::Vm>) {}", "Vm"),
        ("macro_rules! m { () => { $crate::Vm::new() } }", "Vm::new"),
        ("#[cfg(test)] mod tests {} use crate::Vm;", "Vm"),
        ("struct S { #[cfg(test)] a: u8, b: crate::Vm }", "Vm"),
        ("#[cfg(any(test, feature = \"speed\"))] use crate::Vm;", "Vm"),
        ("#[cfg(not(test))] use crate::Vm;", "Vm"),
    ] {
        let expected = format!("scope/chain.rs:2: crate::{path} points up to vm");
        assert_eq!(faults_with("scope/chain.rs", text), [expected], "{text}");
    }
}

#[test]
fn the_root_cannot_be_taken_whole() {
    for text in ["use crate::*;", "use super::*;", "use crate as root;", "use crate::{self as r};"]
    {
        assert_eq!(faults_with("value.rs", text), ["value.rs:2: crate::* is of no one module"]);
    }
}

#[test]
fn lower_layers_comments_and_tests_are_let_be() {
    for text in [
        "use crate::{Value, op::Op, scope::Scopes}; use super::Vm; pub(in crate::scope) fn f() {}",
        "// crate::Vm\n/* crate::Vm */ /// [`crate::Vm`]\nconst S: &str = \"crate::Vm\";",
        "#[cfg(test)] mod tests { use crate::Vm; }",
        "#[cfg(test)] use crate::{Next, Vm};",
        "#[cfg(all(test, feature = \"docs\"))] mod in_a_file;",
    ] {
        assert_eq!(faults_with("scope/chain.rs", text), [""; 0], "{text}");
    }
}

#[test]
fn the_exception_is_for_two_names_in_one_file() {
    assert_eq!(faults_with("op/body.rs", "use crate::{Next, Vm};"), [""; 0]);
    assert_eq!(faults_with("op/body.rs", "use crate::State;").len(), 1);
    assert_eq!(faults_with("op/mod.rs", "use crate::{Next, Vm};").len(), 2);
}

#[test]
fn a_new_module_needs_a_layer() {
    assert_eq!(faults_with("lib.rs", "mod extra {}"), ["extra is in no layer"]);
}
