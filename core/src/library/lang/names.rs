//! Defining, changing, sealing and listing names.

use crate::op::Intrinsic;
use crate::scope::Binding;
use crate::scope::Space::{self, Sigil, Symbol};
use crate::syntax::names::is_user_name;
use crate::value::Flags;
use crate::vm::steps::done;
use crate::vm::{sealed, undefined};
use crate::{Args, Error, ErrorKind, Next, Op, Quot, Result, Value, View, Vm};

pub(super) static OPS: &[Op] = &[
    Op::new("define", "a 'sym ->", define)
        .intrinsic(Intrinsic::Store { defines: true, quoted: false })
        .doc(
            "Gives a value the name on top, in the current scope. Using the name runs a quotation \
             and pushes any other value. A name is a letter or `_`, followed by letters, digits \
             and any of `/!?+*._-`.",
        )
        .example("(dup *) 'square define 7 square", "(49)"),
    Op::alias(":", "define").doc("Short for `define`.").example("5 'n : n", "(5)"),
    Op::alias(":", "define").sigil().doc("`:n` is `\"n\" define`.").example("5 :n n n", "(5 5)"),
    Op::new("bind", "a 'sym ->", bind)
        .intrinsic(Intrinsic::Store { defines: false, quoted: false })
        .doc(
            "Gives a value to the nearest existing symbol of the name on top, in whatever scope \
             that is. As with `define`, using the name runs a quotation.",
        )
        .example("1 :n (2 'n bind) -> n", "(2)"),
    Op::alias("@", "bind").doc("Short for `bind`.").example("1 :n 2 'n @ n", "(2)"),
    Op::alias("@", "bind").sigil().doc("`@n` is `\"n\" bind`.").example("1 :n n succ @n n", "(2)"),
    Op::new("quote-define", "a 'sym ->", |vm, args| quote_then(vm, args, "define"))
        .intrinsic(Intrinsic::Store { defines: true, quoted: true })
        .doc(
            "As `define`, but the name pushes the value even if it is a quotation. Use it for \
             lists.",
        )
        .example("(1 2) 'list quote-define list", "((1 2))"),
    Op::alias("=", "quote-define")
        .doc("Short for `quote-define`.")
        .example("(1 2) 'list = list", "((1 2))"),
    Op::alias("=", "quote-define")
        .sigil()
        .doc("`=list` is `\"list\" quote-define`.")
        .example("(1 2) =list list", "((1 2))"),
    Op::new("quote-bind", "a 'sym ->", |vm, args| quote_then(vm, args, "bind"))
        .intrinsic(Intrinsic::Store { defines: false, quoted: true })
        .doc("As `bind`, but the name pushes the value even if it is a quotation.")
        .example("() =list (1) 'list quote-bind list", "((1))"),
    Op::alias("#", "quote-bind")
        .doc("Short for `quote-bind`.")
        .example("() =list (1) 'list # list", "((1))"),
    Op::new("#", "a ... string ->", quote_bind_or_define)
        .sigil()
        .intrinsic(Intrinsic::Store { defines: false, quoted: true })
        .doc("`#list` is `\"list\" quote-bind`, or `quote-define` if there is no such symbol yet.")
        .example("() =list 1 list append #list list", "((1))"),
    Op::new("delete", "'sym ->", |vm, args| delete(vm, args, Symbol))
        .doc("Removes a symbol from the current scope, which uncovers any outer one.")
        .example("1 :n (2 :n 'n delete n) ->", "(1)"),
    Op::alias("~", "delete")
        .sigil()
        .doc("`~n` is `\"n\" delete`.")
        .example("1 :n ~n 'n defined?", "(false)"),
    Op::new("defined?", "'sym -> bool", |vm, args| is_defined(vm, args, Symbol))
        .doc("Whether a symbol of that name can be seen from here.")
        .example("'dup defined? 'nowhere defined?", "(true false)"),
    Op::new("seal", "'sym ->", |vm, args| set_seal(vm, args, Symbol, true))
        .doc("Protects the nearest symbol of that name from being changed or deleted.")
        .example("1 :n 'n seal 'n sealed?", "(true)"),
    Op::new("unseal", "'sym ->", |vm, args| set_seal(vm, args, Symbol, false))
        .doc("Lets the nearest symbol of that name be changed, a built-in too.")
        .example("'dup unseal 'dup sealed?", "(false)"),
    Op::new("sealed?", "'sym -> bool", |vm, args| is_sealed(vm, args, Symbol))
        .doc("Whether the nearest symbol of that name is sealed.")
        .example("'dup sealed?", "(true)"),
    Op::new("source", "'sym -> a", source)
        .doc(
            "What is stored under a name: a quotation as it was defined, and any other defined \
             value inside a quotation. A built-in has no source.",
        )
        .example("(dup *) :square 'square source", "((dup *))"),
    Op::new("symbols", "-> quot", |vm, _| list(vm, Symbol))
        .doc("The names of all symbols in sight: innermost scope first, each scope sorted.")
        .example("(1 :mine symbols first) ->", "(\"mine\")"),
    Op::new("sigils", "-> quot", |vm, _| list(vm, Sigil))
        .doc("The names of all sigils in sight: innermost scope first, each scope sorted.")
        .example("sigils \":\" in?", "(true)"),
    Op::new("define-sigil", "a 'sym ->", define_sigil)
        .doc(
            "Makes a quotation a sealed sigil of the name on top, in the current scope. The word \
             `name\"text\"` then pushes the text and runs the quotation.",
        )
        .example("(uppercase) 'up define-sigil up\"hi\"", "(\"HI\")"),
    Op::new("delete-sigil", "'sym ->", |vm, args| delete(vm, args, Sigil))
        .doc("Removes an unsealed sigil from the current scope.")
        .example(
            "() 'up define-sigil 'up unseal-sigil 'up delete-sigil 'up defined-sigil?",
            "(false)",
        ),
    Op::new("defined-sigil?", "'sym -> bool", |vm, args| is_defined(vm, args, Sigil))
        .doc("Whether a sigil of that name can be seen from here.")
        .example("\":\" defined-sigil?", "(true)"),
    Op::new("seal-sigil", "'sym ->", |vm, args| set_seal(vm, args, Sigil, true))
        .doc("Protects the nearest sigil of that name from being changed or deleted.")
        .example("() 'up define-sigil 'up unseal-sigil 'up seal-sigil 'up sealed-sigil?", "(true)"),
    Op::new("unseal-sigil", "'sym ->", |vm, args| set_seal(vm, args, Sigil, false))
        .doc("Lets the nearest sigil of that name be changed. Built-in sigils stay sealed.")
        .example("() 'up define-sigil 'up unseal-sigil 'up sealed-sigil?", "(false)"),
    Op::new("sealed-sigil?", "'sym -> bool", |vm, args| is_sealed(vm, args, Sigil))
        .doc("Whether the nearest sigil of that name is sealed.")
        .example("\":\" sealed-sigil?", "(true)"),
];

fn define(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    done(vm.define_for_user(Symbol, args.str(1), Binding::defined(args.value(0).clone())))
}

fn define_sigil(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let mut binding = Binding::defined(args.value(0).clone());
    binding.flags = binding.flags.with(Flags::SEALED, true);
    done(vm.define_for_user(Sigil, args.str(1), binding))
}

fn bind(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    done(vm.bind(args.str(1), Binding::defined(args.value(0).clone())))
}

fn quote_then(vm: &mut Vm, args: Args<'_>, name: &'static str) -> Result<Next> {
    // The built-ins unwrap it at once. A word that has taken their name must not find a draft.
    let is_unwrapped = vm.scopes.slot(Symbol, name.as_bytes()).is_none();
    let value = if is_unwrapped { args.value(0) } else { args.value(0).settled(&vm.budget)? };
    vm.push(Quot::of(value.clone()))?;
    vm.push_copy(args.value(1))?;
    Ok(Next::Name(name))
}

fn quote_bind_or_define(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    vm.push_copy(args.value(0))?;
    let exists = vm.scopes.find(Symbol, args.str(0)).is_some();
    Ok(Next::Name(if exists { "quote-bind" } else { "quote-define" }))
}

fn delete(vm: &mut Vm, args: Args<'_>, space: Space) -> Result<Next> {
    let (scope, name) = (vm.scopes.current(), args.str(0));
    if vm.binding_in(&scope, space, name).ok_or_else(|| undefined(space, name))?.is_sealed() {
        return Err(sealed(ErrorKind::Invalid, space, name));
    }
    done(vm.scopes.remove(&scope, space, name, &vm.budget))
}

fn is_defined(vm: &mut Vm, args: Args<'_>, space: Space) -> Result<Next> {
    Ok(Next::Feed(vm.scopes.find(space, args.str(0)).is_some().into()))
}

fn nearest(vm: &Vm, args: Args<'_>, space: Space) -> Result<Binding> {
    Ok(vm.scopes.read(space, &vm.place(space, args.str(0))?))
}

fn set_seal(vm: &mut Vm, args: Args<'_>, space: Space, on: bool) -> Result<Next> {
    let name = args.str(0);
    let place = vm.place(space, name)?;
    if space == Sigil && !on && !is_user_name(name) {
        return Err(Error::invalid("The built-in sigil '{}' cannot be unsealed").cite(name));
    }
    let mut binding = vm.scopes.read(space, &place);
    if binding.is_sealed() != on {
        binding.flags = binding.flags.with(Flags::SEALED, on);
        vm.scopes.write(space, place, binding, &vm.budget)?;
    }
    Ok(Next::Done)
}

fn is_sealed(vm: &mut Vm, args: Args<'_>, space: Space) -> Result<Next> {
    Ok(Next::Feed(nearest(vm, args, space)?.is_sealed().into()))
}

fn source(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let stored: Value = nearest(vm, args, Symbol)?.into_stored(&vm.budget)?;
    match stored.view() {
        View::Native => Err(Error::invalid("The operator '{}' has no source").cite(args.str(0))),
        _ => Ok(Next::Feed(stored)),
    }
}

fn list(vm: &mut Vm, space: Space) -> Result<Next> {
    Ok(Next::Feed(Quot::from(vm.list_chain(space)?).into()))
}
