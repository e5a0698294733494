//! Natives whose signature comes from the types of a closure.

use alloc::string::String;
use alloc::vec::Vec;

use super::convert::{bytes_of, utf8};
use super::stack::{for_each_tuple, pop_array};
use crate::{Error, FromValue, IntoStack, Native, Next, Result, Value, Vm};

/// What can be registered as an operator: a [`Native`], or a function or closure that
///
/// - takes up to six inputs, the top of the stack last, each a [`FromValue`], `&str` or `&[u8]`,
///   and before them, if it wants, the `&mut Vm`;
/// - gives an [`IntoStack`] or a [`Next`], or a [`Result`] of one.
///
/// `Shape` is inferred. This trait is not for other crates to implement.
pub trait IntoNative<Shape> {
    #[doc(hidden)]
    fn into_native(self) -> Native;
}

impl IntoNative<()> for Native {
    fn into_native(self) -> Native {
        self
    }
}

/// A parameter of a closure, which may borrow from the value that was popped.
pub trait Input {
    type Borrowed<'a>;

    fn min_type() -> String;

    fn read<'a>(value: &'a Value, vm: &Vm) -> Result<Self::Borrowed<'a>>;
}

impl<T: FromValue> Input for T {
    type Borrowed<'a> = T;

    fn min_type() -> String {
        T::min_type()
    }

    fn read(value: &Value, vm: &Vm) -> Result<T> {
        T::from_value(value, vm)
    }
}

impl Input for &str {
    type Borrowed<'a> = &'a str;

    fn min_type() -> String {
        "string".into()
    }

    fn read<'a>(value: &'a Value, vm: &Vm) -> Result<&'a str> {
        utf8(bytes_of(value)?, vm)
    }
}

impl Input for &[u8] {
    type Borrowed<'a> = &'a [u8];

    fn min_type() -> String {
        "string".into()
    }

    fn read<'a>(value: &'a Value, _: &Vm) -> Result<&'a [u8]> {
        Ok(bytes_of(value)?)
    }
}

/// What a closure gives: values to push or a [`Next`], or a [`Result`] of either.
pub trait Outcome {
    fn min_types() -> Vec<String>;

    fn deliver(self, vm: &mut Vm) -> Result<Next>;
}

impl<T: IntoStack> Outcome for T {
    fn min_types() -> Vec<String> {
        T::min_types()
    }

    fn deliver(self, vm: &mut Vm) -> Result<Next> {
        self.push_to(vm).map(|()| Next::Done)
    }
}

impl Outcome for Next {
    fn min_types() -> Vec<String> {
        alloc::vec!["...".into()]
    }

    fn deliver(self, _: &mut Vm) -> Result<Next> {
        Ok(self)
    }
}

impl<T: Outcome> Outcome for Result<T> {
    fn min_types() -> Vec<String> {
        T::min_types()
    }

    fn deliver(self, vm: &mut Vm) -> Result<Next> {
        self?.deliver(vm)
    }
}

type TypeNames = &'static [fn() -> String];

fn signature(inputs: TypeNames, outputs: Vec<String>) -> String {
    let words = inputs.iter().map(|name| name()).chain(["->".into()]).chain(outputs);
    Vec::from_iter(words).join(" ")
}

/// Whether `value` is of the type. A word that is not known here fits everything.
fn fits(wanted: &str, value: &Value) -> bool {
    wanted.as_bytes().split(|&byte| byte == b'|').any(|word| match word {
        b"num" => value.as_num().is_some(),
        b"'sym" => value.as_name().is_some(),
        [b'd', b'i', b'c', b't', b':', name @ ..] => value.dict_type() == Some(name),
        b"null" | b"bool" | b"int" | b"float" | b"string" | b"quot" | b"dict" => {
            word == value.base_type().as_bytes()
        }
        _ => true,
    })
}

/// The error that a built-in would raise if an input has the wrong type, and otherwise the
/// conversion's own.
#[cold]
fn explain(error: Error, inputs: &[Value], types: TypeNames) -> Error {
    let culprit = inputs.iter().zip(types).rposition(|(input, name)| !fits(&name(), input));
    match culprit {
        Some(index) if error.kind().is_catchable() => {
            Error::mismatch(&inputs[index], index, inputs.len(), &|index, text| {
                text.push_str(&types[index]())
            })
        }
        _ => error,
    }
}

/// The shape of a closure that takes the interpreter first.
pub struct WithVm;

macro_rules! closures {
    ($($type:ident $item:ident),*) => {
        closures!(@ (), vm, [], [], $($type $item),*);
        closures!(@ WithVm, vm, [&mut Vm,], [vm,], $($type $item),*);
    };
    (@ $mark:ty, $vm:ident, [$($first:tt)*], [$($pass:tt)*], $($type:ident $item:ident),*) => {
        impl<Run, Output, $($type),*> IntoNative<($mark, Output, $($type),*)> for Run
        where
            // The first bound infers the types, and the second lets them borrow.
            Run: Fn($($first)* $($type),*) -> Output
                + Fn($($first)* $($type::Borrowed<'_>),*) -> Output
                + 'static,
            Output: Outcome,
            $($type: Input,)*
        {
            fn into_native(self) -> Native {
                // Has only the second bound, so that the call is not ambiguous.
                fn call<Output, $($type),*>(
                    run: impl Fn($($first)* $($type),*) -> Output,
                    #[allow(unused_variables, reason = "not every closure takes it")] $vm: &mut Vm,
                    ($($item,)*): ($($type,)*),
                ) -> Output {
                    run($($pass)* $($item),*)
                }
                let types: TypeNames = &[$($type::min_type),*];
                let native = Native::raw(move |vm| {
                    let inputs = pop_array(vm)?;
                    let [$($item),*] = &inputs;
                    $(let $item = $type::read($item, vm)
                        .map_err(|error| explain(error, &inputs, types))?;)*
                    call(&self, vm, ($($item,)*)).deliver(vm)
                });
                native.signature(&signature(types, Output::min_types()))
            }
        }
    };
}

for_each_tuple!(closures);
