//! `help`: documentation from the operator tables.

use std::collections::BTreeSet;

use min_core::host::{Level, Stream};
use min_core::{Args, Excerpt, Library, Next, Op, Result, Value, View, Vm};

use crate::diagnostics::names::{built_in, declared_signature, nearest, target};
use crate::diagnostics::wrapping::wrapped;

pub(super) static OPS: &[Op] = &[Op::new("help", "'sym ... ->", help)
    .unsealed()
    .doc("Prints the documentation of the operator, sigil or module of that name. For a word made with `operator`, that is its signature.")
    .example("'swap help", "()")];

fn help(vm: &mut Vm, _: Args) -> Result<Next> {
    let Some(name) = vm.stack().last().and_then(Value::as_name).cloned() else {
        let modules: BTreeSet<&str> = vm.libraries().map(Library::name).collect();
        let modules = Vec::from_iter(modules).join(" ");
        let usage = "help needs a name on the stack, as in: 'swap help";
        return warn(vm, &format!("{usage}\n    It also knows these modules: {modules}"));
    };
    vm.pop()?;
    let pages = [
        vm.native_help(&name).or(user_module_page(vm, &name)?).or_else(|| module_page(vm, &name)),
        user_page(vm, &name, false).or_else(|| operator_page(vm, &name, false)),
        user_page(vm, &name, true).or_else(|| operator_page(vm, &name, true)),
    ];
    let pages: Vec<String> = pages.into_iter().flatten().collect();
    if pages.is_empty() {
        let advice = match vm.lookup(&name) {
            Some(_) => Some(format!("; `'{} source` gives its definition", Excerpt(&name))),
            None => {
                nearest(vm, &name, [].into_iter()).map(|near| format!("; did you mean `{near}`?"))
            }
        };
        let (name, advice) = (Excerpt(&name), advice.unwrap_or_default());
        return warn(vm, &format!("There is no documentation for '{name}'{advice}"));
    }
    vm.write(Stream::Stdout, pages.join("\n").as_bytes())?;
    Ok(Next::Done)
}

fn warn(vm: &Vm, message: &str) -> Result<Next> {
    vm.log(Level::Warn, format_args!("{message}"))?;
    Ok(Next::Done)
}

fn paragraph(text: &str) -> String {
    wrapped(text, 78, "  ")
}

fn kind(is_sigil: bool) -> &'static str {
    if is_sigil { "sigil" } else { "operator" }
}

fn user_page(vm: &Vm, name: &[u8], is_sigil: bool) -> Option<String> {
    let signature = declared_signature(vm, name, is_sigil)?;
    Some(format!("{}  ({} of this program)\n  {signature}\n", Excerpt(name), kind(is_sigil)))
}

fn operator_page(vm: &Vm, name: &[u8], is_sigil: bool) -> Option<String> {
    let (library, op) = built_in(vm, name, is_sigil)?;
    let worker = target(vm, op);
    let mut page = format!("{}  ({} of {})\n", op.name(), kind(is_sigil), library.name());
    page += &paragraph(&worker.signature());
    page += &paragraph(op.description());
    if op.alias_of().is_some() {
        page += &paragraph(&format!("`{}`: {}", worker.name(), worker.description()));
    }
    let examples = op.examples().iter();
    page.extend(examples.map(|one| format!("    {}  ; leaves {}\n", one.code, one.stack)));
    Some(page)
}

fn module_page(vm: &Vm, name: &[u8]) -> Option<String> {
    let tables: Vec<&Library> =
        vm.libraries().filter(|table| table.name().as_bytes() == name).collect();
    let mut page = format!("{}  (module)\n", tables.first()?.name());
    let mut descriptions = tables.iter().map(|table| table.description());
    page.extend(descriptions.find(|text| !text.is_empty()).map(paragraph));
    for (label, is_sigil) in [("Operators:", false), ("Sigils:", true)] {
        let ops = tables.iter().flat_map(|table| table.ops());
        let names: BTreeSet<_> = ops.filter(|op| op.is_sigil() == is_sigil).map(Op::name).collect();
        if !names.is_empty() {
            page += &paragraph(&format!("{label} {}", Vec::from_iter(names).join(" ")));
        }
    }
    Some(page)
}

/// The symbols of a module that the program has stored under `name`.
fn user_module_page(vm: &Vm, name: &[u8]) -> Result<Option<String>> {
    const MOST_NAMES: usize = 500;
    let Some(stored) = vm.lookup(name) else { return Ok(None) };
    let value =
        if let Some([only]) = stored.as_quot().map(|items| &items[..]) { only } else { &stored };
    let View::Module(module) = value.view() else { return Ok(None) };
    let symbols = vm.contents(module)?;
    let names = symbols.iter().take(MOST_NAMES).map(|(name, _)| format!(" {}", Excerpt(name)));
    let rest = if symbols.len() > MOST_NAMES { " ..." } else { "" };
    let list = paragraph(&format!("Symbols:{}{rest}", names.collect::<String>()));
    Ok(Some(format!("{}  (module of this program)\n{list}", Excerpt(name))))
}
