//! The `dict` module. Its operators take plain dictionaries, modules and pair lists.

mod pairs;

use crate::op::{Intrinsic, Primitive};
use crate::value::fields::set_type;
use crate::value::{Key, Repr};
use crate::{Args, Dict, Error, ErrorKind, Library, Op, Quot, Result, Str, Value, Vm, invalid};

pub(super) static TABLES: &[Library] = &[Library::new("dict", OPS).doc(
    "Reads and changes dictionaries. A list of pairs such as `((a 1) (b 2))` may stand for one, \
     and keeps its own order.",
)];

static OPS: &[Op] = &[
    Op::pure("dget", "pairs 'sym -> a", get)
        .primitive(Primitive::GetField)
        .doc(
            "The value of a dictionary under the key on top, which must exist. A symbol is \
             evaluated.",
        )
        .example("{1 :a 2 :b} 'b dget", "(2)"),
    Op::pure("/", "pairs 'sym -> a", get)
        .sigil()
        .primitive(Primitive::GetField)
        .doc("`/key` is short for `\"key\" dget`.")
        .example("{1 :a 2 :b} /a", "(1)"),
    Op::pure("dhas?", "pairs 'sym -> bool", has)
        .primitive(Primitive::HasField)
        .doc("Whether a dictionary has the key on top.")
        .example("{null :a} 'a dhas?", "(true)"),
    Op::pure("?", "pairs 'sym -> bool", has)
        .sigil()
        .primitive(Primitive::HasField)
        .doc("`?key` is short for `\"key\" dhas?`.")
        .example("{1 :a} ?b", "(false)"),
    Op::update("dset", "pairs a 'sym -> dict", 0, set)
        .primitive(Primitive::SetField)
        .doc(
            "Takes a dictionary, a value and a key, and gives the dictionary with that entry added \
             or replaced. A module changes for all who hold it.",
        )
        .example("{1 :a} 2 'b dset", "({1 :a 2 :b})"),
    Op::update("%", "pairs a 'sym -> dict", 0, set)
        .sigil()
        .primitive(Primitive::SetField)
        .doc("`%key` is short for `\"key\" dset`.")
        .example("{1 :a} 5 %a", "({5 :a})"),
    Op::update("ddel", "pairs 'sym -> dict", 0, delete)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc(
            "The dictionary without the key on top, which need not exist. A module changes for all \
             who hold it.",
        )
        .example("{1 :a 2 :b} 'a ddel", "({2 :b})"),
    Op::pure("dkeys", "pairs -> quot", keys)
        .doc("The keys, as strings in byte order.")
        .example("{1 :b 2 :a} dkeys", "((\"a\" \"b\"))"),
    Op::pure("dvalues", "pairs -> quot", |vm, args| list(vm, args, false, true))
        .doc("The values, in the order of their keys.")
        .example("{1 :b 2 :a} dvalues", "((2 1))"),
    Op::pure("dpairs", "pairs -> quot", |vm, args| list(vm, args, true, true))
        .doc("One flat list in which each key is followed by its value.")
        .example("{1 :b 2 :a} dpairs", "((\"a\" 2 \"b\" 1))"),
    Op::pure("dpick", "pairs quot -> dict", pick)
        .doc("An untyped dictionary of just those entries whose keys are in the list on top.")
        .example("{1 :a 2 :b 3 :c} (a \"c\" z) dpick", "({1 :a 3 :c})"),
    Op::pure("ddup", "pairs -> dict", duplicate)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc("An untyped copy of a dictionary. The copy of a module no longer follows its changes.")
        .example("{1 :a} 'point set-type ddup", "({1 :a})"),
    Op::pure("dtype", "pairs -> string", type_name)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc("The type of a dictionary, or `\"\"` if it has none.")
        .example("ROOT dtype {} dtype", "(\"module\" \"\")"),
    Op::pure("dsort", "pairs -> dict", sort)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .unsealed()
        .doc("Sorts a list of pairs by key. A dictionary is always sorted, and stays as it is.")
        .example("((b 1) (a 2)) dsort", "(((a 2) (b 1)))"),
];

impl Vm {
    /// Reads an input declared `pairs`: as [`Vm::dict`], but a pair list is converted too, to an
    /// untyped dictionary. Of two pairs with one key, the first counts.
    pub fn record(&self, value: &Value) -> Result<Dict> {
        let value = value.settled(self.budget())?;
        match value.as_quot() {
            Some(list) if value.is_pair_list() => pairs::to_dict(list, self.budget()),
            _ => self.dict(value),
        }
    }
}

#[inline]
fn entry(vm: &Vm, args: Args) -> Result<Option<Value>> {
    let (dict, key) = (args.value(0), args.str(1));
    match &dict.0 {
        Repr::Quot(list) => pairs::get(list, key, vm.budget()),
        Repr::Draft(_) => Ok(dict.read(Key::Name(key), vm.budget())),
        _ => vm.entry(dict, key),
    }
}

/// An entry as a script gets it. Operators are kept off the stack and out of lists.
#[inline]
fn taken_out(key: &[u8], value: Value) -> Result<Value> {
    match &value.0 {
        Repr::Module(module) => Ok(module.shared_dict().map_or(value, Value::from)),
        Repr::Builtin(_) | Repr::Operator(_) | Repr::Published(_) | Repr::Opaque(_) => {
            Err(Error::invalid("The key '{}' holds an operator, not a value").cite(key))
        }
        _ => Ok(value),
    }
}

fn get(vm: &Vm, args: Args) -> Result<Value> {
    let key = args.str(1);
    let Some(value) = entry(vm, args)? else {
        return Err(Error::new(ErrorKind::MissingKey, "The dictionary has no key '{}'").cite(key));
    };
    taken_out(key, value)
}

fn has(vm: &Vm, args: Args) -> Result<Value> {
    Ok(entry(vm, args)?.is_some().into())
}

fn set(vm: &mut Vm, dict: &mut Value, args: Args) -> Result<()> {
    let (value, key) = (args.value(1).share(), args.str(2));
    match &mut dict.0 {
        Repr::Quot(list) => pairs::set(list, key, value.settled(vm.budget())?.share(), vm.budget()),
        Repr::Module(module) => vm.set_member(module, key, value),
        _ => dict.write(Key::Name(key), value, vm.budget()),
    }
}

fn delete(vm: &mut Vm, dict: &mut Value, args: Args) -> Result<()> {
    let key = args.str(1);
    match &mut dict.0 {
        Repr::Quot(list) => *list = pairs::filter(list, &|other| other != key, vm.budget())?,
        Repr::Module(module) => vm.remove_member(module, key)?,
        _ => dict.write(Key::Name(key), Value::ABSENT, vm.budget())?,
    }
    Ok(())
}

fn keys(vm: &Vm, args: Args) -> Result<Value> {
    args.value(0).listed_keys(vm.budget()).map_or_else(|| list(vm, args, true, false), Ok)
}

fn list(vm: &Vm, args: Args, with_keys: bool, with_values: bool) -> Result<Value> {
    let pairs = args.value(0).as_quot().map_or(&[][..], |pairs| pairs);
    let dict =
        if args.value(0).as_quot().is_some() { Dict::new() } else { vm.dict(args.value(0))? };
    let size = pairs.len() + dict.len();
    vm.budget().work(size)?;
    let mut items = vm.budget().vec(size << u8::from(with_keys && with_values))?;
    let mut rank = 0;
    while let Some((key, value)) = dict.entry(rank).or_else(|| pairs.get(rank).map(pairs::split)) {
        rank += 1;
        if with_keys {
            items.push(key.clone().into());
        }
        if with_values {
            items.push(taken_out(key, value.share())?);
        }
    }
    Ok(Quot::from(items).into())
}

fn pick(vm: &Vm, args: Args) -> Result<Value> {
    let (source, budget) = (args.value(0), vm.budget());
    let unnamed = Str::from("");
    let mut picked = Dict::new();
    for item in args.quot(1).iter() {
        let key = match item.as_name() {
            Some(key) => key,
            None if item.as_quot().is_none() => &unnamed,
            None => return Err(invalid!("A key cannot be a list")),
        };
        budget.work_on(key)?;
        if source.as_quot().is_some() {
            // A pair list keeps its own order, so only the set of keys is gathered here.
            picked.insert(key, Value::NULL, budget)?;
        } else if let Some(value) = vm.entry(source, key)? {
            picked.insert(key, taken_out(key, value)?, budget)?;
        }
    }
    Ok(match source.as_quot() {
        Some(list) => pairs::filter(list, &|key| picked.get(key).is_some(), budget)?.into(),
        None => picked.into(),
    })
}

fn duplicate(vm: &Vm, args: Args) -> Result<Value> {
    if args.value(0).dict_type().is_none() {
        return Ok(args.value(0).clone());
    }
    let mut copy = vm.dict(args.value(0))?;
    set_type(&mut copy, b"", vm.budget())?;
    copy.set_handle(None, vm.budget())?;
    Ok(copy.into())
}

fn type_name(vm: &Vm, args: Args) -> Result<Value> {
    Ok(Str::new(args.value(0).dict_type().unwrap_or_default(), vm.budget())?.into())
}

fn sort(vm: &Vm, args: Args) -> Result<Value> {
    match &args.value(0).0 {
        Repr::Quot(list) => Ok(pairs::sort(list, vm.budget())?.into()),
        _ => Ok(args.value(0).clone()),
    }
}
