//! The command line, as a script sees it.

use min_core::{Args, Dict, Op, Quot, Result, Str, Value, Vm};

use crate::services::{Word, Words};

pub(super) static OPS: &[Op] = &[
    Op::pure("args", "-> quot", args)
        .doc("The words of the command line that are no options, the script's name among them.")
        .example("args (string?) all?", "(true)"),
    Op::pure("opts", "-> dict", opts)
        .doc("The options of the command line by name; one without a value is `true`.")
        .example("opts 'verbose dhas?", "(false)"),
    Op::pure("raw-args", "-> quot", raw_args)
        .doc("Every word after the command's name, as it was typed.")
        .example("raw-args size args size >=", "(true)"),
];

fn args(vm: &Vm, _: Args) -> Result<Value> {
    let words = vm.state_or_default::<Words>();
    strings(vm, words.parsed().iter().filter_map(Word::argument))
}

fn opts(vm: &Vm, _: Args) -> Result<Value> {
    let mut options = Dict::new();
    for word in vm.state_or_default::<Words>().parsed() {
        if let Word::Option { name, value } = word {
            let value = value.as_deref().filter(|value| !value.is_empty());
            let value = value.map_or(true.into(), |value| Str::from(value).into());
            options.insert(&name[..].into(), value, vm.budget())?;
        }
    }
    Ok(options.into())
}

fn raw_args(vm: &Vm, _: Args) -> Result<Value> {
    strings(vm, vm.state_or_default::<Words>().raw())
}

fn strings<'a>(vm: &Vm, words: impl Iterator<Item = &'a [u8]>) -> Result<Value> {
    let items: Vec<Value> = words.map(|word| Str::from(word).into()).collect();
    Ok(Quot::new(&items, vm.budget())?.into())
}
