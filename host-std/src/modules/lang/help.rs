//! `help`: documentation from the operator tables.

use std::collections::BTreeSet;

use min_core::host::{Level, Stream};
use min_core::{Args, Excerpt, Library, Next, Op, Result, Value, Vm};

pub(super) static OPS: &[Op] = &[Op::new("help", "'sym ... ->", help)
    .unsealed()
    .doc("Prints the documentation of the operator, sigil or module of that name.")
    .example("'swap help", "()")];

fn help(vm: &mut Vm, _: Args) -> Result<Next> {
    let Some(name) = vm.stack().last().and_then(Value::as_name).cloned() else {
        return warn(vm, "help needs a name on the stack, as in: 'swap help");
    };
    vm.pop()?;
    let pages =
        [module_page(vm, &name), operator_page(vm, &name, false), operator_page(vm, &name, true)];
    let pages: Vec<String> = pages.into_iter().flatten().collect();
    if pages.is_empty() {
        return warn(vm, &format!("There is no documentation for '{}'", Excerpt(&name)));
    }
    vm.write(Stream::Stdout, pages.join("\n").as_bytes())?;
    Ok(Next::Done)
}

fn warn(vm: &Vm, message: &str) -> Result<Next> {
    vm.log(Level::Warn, format_args!("{message}"))?;
    Ok(Next::Done)
}

fn operator_page(vm: &Vm, name: &[u8], is_sigil: bool) -> Option<String> {
    let all = vm.libraries().flat_map(|library| library.ops().iter().map(move |op| (library, op)));
    // Of two operators with one name, the later is in force.
    let (library, op) =
        all.filter(|(_, op)| op.name().as_bytes() == name && op.is_sigil() == is_sigil).last()?;
    let kind = if is_sigil { "sigil" } else { "operator" };
    let effect = op.alias_of().map_or_else(|| op.signature(), |name| format!("evaluates {name}"));
    let heading = format!("{}  ({kind} of {})", op.name(), library.name());
    let examples =
        op.examples().iter().map(|one| format!("    {}  ; leaves {}\n", one.code, one.stack));
    Some(format!("{heading}\n  {effect}\n  {}\n{}", op.description(), examples.collect::<String>()))
}

fn module_page(vm: &Vm, name: &[u8]) -> Option<String> {
    let tables: Vec<&Library> =
        vm.libraries().filter(|table| table.name().as_bytes() == name).collect();
    let module = tables.first()?.name();
    let description = tables.iter().map(|table| table.description()).find(|text| !text.is_empty());
    let ops = tables.iter().flat_map(|table| table.ops());
    let names: BTreeSet<&str> = ops.filter(|op| !op.is_sigil()).map(Op::name).collect();
    let names = Vec::from_iter(names).join(" ");
    Some(format!("{module}  (module)\n  {}\n  {names}\n", description.unwrap_or_default()))
}
