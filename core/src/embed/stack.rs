//! Conversions between Rust values and the top of the stack.

use alloc::string::String;
use alloc::vec::Vec;

use crate::{FromValue, IntoValue, Result, Vm};

/// What can be popped: one [`FromValue`], `()` for nothing, or a tuple of up to six, whose last
/// is the top of the stack. It is not for other crates to implement.
pub trait FromStack: Sized {
    #[doc(hidden)]
    fn pop_from(vm: &mut Vm) -> Result<Self>;
}

/// What can be pushed: one [`IntoValue`], `()` for nothing, or a tuple of up to six, whose last
/// becomes the top of the stack. It is not for other crates to implement.
pub trait IntoStack {
    #[doc(hidden)]
    fn min_types() -> Vec<String>;

    #[doc(hidden)]
    fn push_to(self, vm: &mut Vm) -> Result<()>;
}

impl<T: FromValue> FromStack for T {
    fn pop_from(vm: &mut Vm) -> Result<T> {
        T::from_value(&vm.pop()?, vm)
    }
}

impl<T: IntoValue> IntoStack for T {
    fn min_types() -> Vec<String> {
        alloc::vec![T::min_type()]
    }

    fn push_to(self, vm: &mut Vm) -> Result<()> {
        vm.push(self.into_value(vm)?)
    }
}

/// The top `COUNT` items, bottom first.
#[inline]
pub(super) fn pop_array<const COUNT: usize>(vm: &mut Vm) -> Result<[crate::Value; COUNT]> {
    let mut items = [crate::Value::NULL; COUNT];
    for item in items.iter_mut().rev() {
        *item = vm.pop()?;
    }
    Ok(items)
}

/// Calls a macro with the type parameters and variables of each length of tuple.
macro_rules! for_each_tuple {
    ($implement:ident) => {
        $implement!();
        $implement!(A a);
        $implement!(A a, B b);
        $implement!(A a, B b, C c);
        $implement!(A a, B b, C c, D d);
        $implement!(A a, B b, C c, D d, E e);
        $implement!(A a, B b, C c, D d, E e, F f);
    };
}
pub(super) use for_each_tuple;

macro_rules! tuple {
    ($($type:ident $item:ident),*) => {
        impl<$($type: FromValue),*> FromStack for ($($type,)*) {
            fn pop_from(vm: &mut Vm) -> Result<Self> {
                let [$($item),*] = pop_array(vm)?;
                Ok(($($type::from_value(&$item, vm)?,)*))
            }
        }

        impl<$($type: IntoValue),*> IntoStack for ($($type,)*) {
            fn min_types() -> Vec<String> {
                alloc::vec![$($type::min_type()),*]
            }

            #[allow(unused_variables, reason = "the empty tuple pushes nothing")]
            fn push_to(self, vm: &mut Vm) -> Result<()> {
                let ($($item,)*) = self;
                $($item.push_to(vm)?;)*
                Ok(())
            }
        }
    };
}

for_each_tuple!(tuple);
