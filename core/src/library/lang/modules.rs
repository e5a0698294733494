//! Scopes as values: making modules, and running code in them.

use alloc::rc::Rc;
use alloc::vec::Vec;

use crate::host::Level;
use crate::op::Intrinsic;
use crate::op::declared;
use crate::scan::has_byte;
use crate::scope::Binding;
use crate::scope::{Owner, Space};
use crate::value::{Flags, Published, Repr};
use crate::{
    Args, Error, ErrorKind, Module, Next, Op, Quot, Result, Step, Str, Symbol, Task, Value, Vm,
};

pub(super) static OPS: &[Op] = &[
    Op::new("scope", "-> dict:module", |vm, _| Ok(Next::Feed(vm.capture_scope()?.into())))
        .doc("The current scope as a module, which outlives the run that it belongs to.")
        .example("(2 :two scope) ->", "({(2) :two ;module})"),
    Op::new("ROOT", "-> dict:module", |vm, _| {
        Ok(Next::Feed(vm.scopes.capture(0, &vm.budget)?.into()))
    })
    .unsealed()
    .doc("The root scope as a module.")
    .example("1 :n (2 :n ROOT ^n) ->", "(1)"),
    Op::new("module", "scope 'sym ->", |vm, args| {
        open(vm, args.value(0), Use::Store(args.str(1).clone()))
    })
    .doc(
        "Makes a module of a dictionary, or of what a quotation defines when it is run, and \
         gives it the name on top in the current scope.",
    )
    .example("{(dup *) :square} 'maths module 4 maths ^square", "(16)"),
    Op::alias("+", "module")
        .sigil()
        .doc("`+m` is `\"m\" module`.")
        .example("(10 :ten) +m m ^ten", "(10)"),
    Op::new("import", "'sym ->", import)
        .doc("Copies the symbols and sigils of the named module into the current scope.")
        .example("{(dup *) :square} +maths 'maths import 4 square", "(16)"),
    Op::new("with", "quot scope -> ...", |vm, args| {
        open(vm, args.value(1), Use::With(args.quot(0).clone()))
    })
    .intrinsic(Intrinsic::With)
    .doc(
        "Evaluates a quotation with the dictionary on top as its scope. In a module, what it \
         defines stays in the module, and it sees the names around the module instead of the \
         caller's.",
    )
    .example("(w h *) {3 :w 7 :h} with", "(21)"),
    Op::new("call", "scope 'sym -> ...", call)
        .intrinsic(Intrinsic::Call)
        .doc(
            "Evaluates the name on top with a dictionary or module in front of the current scope, \
             so the word sees the dictionary's other names too.",
        )
        .example("{2 :r (r r *) :area} 'area call", "(4)"),
    Op::alias("^", "call").doc("Short for `call`.").example("{1 :a} 'a ^", "(1)"),
    Op::alias("^", "call").sigil().doc("`^a` is `\"a\" call`.").example("{1 :a} ^a", "(1)"),
    Op::new("invoke", "'sym -> ...", invoke)
        .intrinsic(Intrinsic::Invoke)
        .doc(
            "Follows a path such as `a/b/c`: evaluates the first name, and calls each further one. \
             A plain dictionary must have the key.",
        )
        .example("{{5 :n} :inner} :outer 'outer/inner/n invoke", "(5)"),
    Op::alias("*", "invoke")
        .sigil()
        .doc("`*a/b` is `\"a/b\" invoke`.")
        .example("{5 :n} :point *point/n", "(5)"),
    Op::new("publish", "'sym dict ->", publish)
        .doc(
            "Takes a name and a module, and adds a word of that name to the module. The word \
             evaluates the name in the current scope, which stays alive for it.",
        )
        .example("(3 :step (step +) :advance 'advance ROOT publish) -> 4 advance", "(7)"),
    Op::new("scope-symbols", "dict -> quot", |vm, args| list(vm, args, Space::Symbol))
        .doc("The sorted names of a dictionary's or module's own symbols.")
        .example("(1 :b 2 :a scope) -> scope-symbols", "((\"a\" \"b\"))"),
    Op::new("scope-sigils", "dict -> quot", |vm, args| list(vm, args, Space::Sigil))
        .doc("The sorted names of a module's own sigils.")
        .example("(() 'up define-sigil scope) -> scope-sigils", "((\"up\"))"),
    Op::new("inspect", "scope -> quot", |vm, args| list(vm, args, Space::Symbol))
        .unsealed()
        .doc("An older name for `scope-symbols`. A quotation has no symbols.")
        .example("{1 :a} inspect", "((\"a\"))"),
    Op::new("module-symbols", "scope -> quot", |vm, args| list(vm, args, Space::Symbol))
        .unsealed()
        .doc("An older name for `scope-symbols`. A quotation has no symbols.")
        .example("{1 :a} module-symbols", "((\"a\"))"),
    Op::new("module-sigils", "scope -> quot", |vm, args| list(vm, args, Space::Sigil))
        .unsealed()
        .doc("An older name for `scope-sigils`. A quotation has no sigils.")
        .example("{1 :a} module-sigils", "(())"),
];

/// What to do with a scope.
#[derive(Clone)]
enum Use {
    Store(Str),
    With(Quot),
    Call(Str),
}

fn call(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    open(vm, args.value(0), Use::Call(args.str(1).clone()))
}

fn open(vm: &mut Vm, scope: &Value, purpose: Use) -> Result<Next> {
    let (module, is_private) = match (&scope.0, &purpose) {
        (Repr::Module(module), _) => (module.clone(), false),
        (Repr::Dict(dict), Use::Store(_)) => {
            let home = vm.capture_scope()?;
            (vm.module_of(dict.clone(), home)?, false)
        }
        (Repr::Dict(dict), _) => (vm.private_module(dict.clone())?, true),
        _ => {
            let code = declared(scope.as_quot()).clone();
            return Ok(Next::task(Opening { code, module: None, purpose }));
        }
    };
    match purpose {
        Use::Store(name) => {
            if vm.log_level() <= Level::Info {
                vm.log_action("module", &name, None)?;
            }
            let binding = Binding::of_entry(module.into(), Flags::NONE);
            vm.scopes.insert(&vm.scopes.current(), Space::Symbol, &name, binding, &vm.budget)?;
            Ok(Next::Done)
        }
        Use::With(code) => {
            vm.scopes.link(module, !is_private, &vm.budget)?;
            Ok(Next::Inline(code))
        }
        Use::Call(name) => {
            vm.scopes.link(module, false, &vm.budget)?;
            vm.symbol_entry(&name).map(Next::Feed)
        }
    }
}

/// Runs a quotation, to use its scope afterwards.
struct Opening {
    code: Quot,
    module: Option<Module>,
    purpose: Use,
}

impl Task for Opening {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        if let Some(module) = self.module.take() {
            return open(vm, &module.into(), self.purpose.clone()).map(Step::Finish);
        }
        vm.enter_scope();
        self.module = Some(vm.capture_scope()?);
        Ok(Step::Await(Next::Inline(self.code.clone())))
    }
}

fn import(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let name = args.str(0).clone();
    Ok(Next::task(Import { entry: Some(vm.symbol_entry(&name)?), name }))
}

struct Import {
    name: Str,
    entry: Option<Value>,
}

impl Task for Import {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        if let Some(entry) = self.entry.take() {
            return Ok(Step::Await(Next::Feed(entry)));
        }
        let module = match vm.pop()? {
            Value(Repr::Module(module)) => module,
            other => return Err(Error::wrong_type("dict:module", &other)),
        };
        if vm.log_level() <= Level::Info {
            vm.log_action("import", &self.name, None)?;
        }
        let (source, target) = (vm.scopes.owner(&module), vm.scopes.current());
        for &space in &Space::BOTH {
            let entries = vm.scopes.entries(&source, space, &vm.budget)?;
            vm.budget.work(entries.len())?;
            for rank in 0..entries.len() {
                let (name, value, flags) = entries.at(entries.sorted_position(rank));
                let is_there = |old: Binding| {
                    matches!(value.0, Repr::Builtin(_))
                        && old.value.is_identical(value)
                        && (old.is_sealed() || old.flags == flags)
                };
                if !vm.binding_in(&target, space, name).is_some_and(is_there) {
                    vm.define_in(&target, space, name, Binding::of_entry(value.clone(), flags))?;
                }
            }
        }
        Ok(Step::DONE)
    }
}

fn invoke(_: &mut Vm, args: Args<'_>) -> Result<Next> {
    let path = args.str(0).clone();
    if !has_byte(&path, b'/') {
        return Err(Error::invalid("Expected a path such as a/b, but got '{}'").cite(&path));
    }
    Ok(Next::task(Invoke { path, start: 0 }))
}

struct Invoke {
    path: Str,
    start: usize,
}

impl Task for Invoke {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        let rest = &self.path[self.start..];
        let slash = rest.iter().position(|&byte| byte == b'/');
        let part = Str::new(&rest[..slash.unwrap_or(rest.len())], &vm.budget)?;
        let next = if self.start == 0 {
            Next::Feed(Symbol::new(part).into())
        } else {
            let scope = vm.pop()?;
            let data = match &scope.0 {
                Repr::Dict(dict) => Some(dict.clone()),
                Repr::Module(module) => module.shared_dict(),
                _ => return Err(Error::wrong_type("dict", &scope)),
            };
            // `call` would go on to the chain, and take a built-in for the missing data.
            if data.is_some_and(|dict| dict.get(&part).is_none()) {
                let error = Error::new(ErrorKind::Undefined, "The dictionary has no key '{}'");
                return Err(error.cite(&part));
            }
            vm.push(scope)?;
            vm.push(part)?;
            Next::Name("call")
        };
        let Some(slash) = slash else { return Ok(Step::Finish(next)) };
        self.start += slash + 1;
        Ok(Step::Await(next))
    }
}

fn publish(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let name = args.str(0);
    let Repr::Module(module) = &args.value(1).0 else { return Ok(Next::Done) };
    let chain = vm.capture_scope()?;
    if !vm.same_table(module, &chain) {
        let published = Published { chain, name: Symbol::new(name.clone()), visits: 0.into() };
        let binding = Binding::of_entry(Value(Repr::Published(Rc::new(published))), Flags::NONE);
        vm.define_in(&vm.scopes.owner(module), Space::Symbol, name, binding)?;
    }
    Ok(Next::Done)
}

fn list(vm: &mut Vm, args: Args<'_>, space: Space) -> Result<Next> {
    let owner = match &args.value(0).0 {
        Repr::Module(module) => Some(vm.scopes.owner(module)),
        Repr::Dict(dict) => Some(Owner::Table(vm.new_module([Some(dict.clone()), None], None)?)),
        _ => None,
    };
    let mut names = Vec::new();
    if let Some(owner) = owner {
        vm.list(&owner, space, &mut names)?;
    }
    Ok(Next::Feed(Quot::from(names).into()))
}
