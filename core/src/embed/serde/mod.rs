//! Conversions through serde.

mod read;
mod write;

use core::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, FromValue, IntoValue, Result, Value, Vm, invalid};

/// Converts whatever has `Serialize` or `Deserialize`.
///
/// Structs and maps are dictionaries, whose keys must be strings. Sequences and tuples are lists,
/// and `None` and `()` are `null`. A variant is its name, or with contents `{contents :name}`.
///
/// Serde recurses, so a value that nests more than 128 deep is an error; 16 on a 32-bit target,
/// whose stack may be small.
///
/// ```
/// use min_core::{Serde, Vm};
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Point {
///     x: i64,
///     y: i64,
/// }
///
/// let mut vm = Vm::new();
/// vm.register("flip", |Serde(Point { x, y })| Serde(Point { x: y, y: x }))?;
/// let Serde(point): Serde<Point> = vm.eval_as("{1 :x 2 :y} flip")?;
/// assert_eq!((point.x, point.y), (2, 1));
/// # Ok::<(), min_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T: DeserializeOwned> FromValue for Serde<T> {
    fn from_value(value: &Value, vm: &Vm) -> Result<Self> {
        T::deserialize(read::Reader { value, level: Level::top(vm) }).map(Serde)
    }
}

impl<T: Serialize> IntoValue for Serde<T> {
    fn into_value(self, vm: &Vm) -> Result<Value> {
        self.0.serialize(Level::top(vm))
    }
}

/// How deep a conversion has gone.
#[derive(Clone, Copy)]
struct Level<'a> {
    vm: &'a Vm,
    depth: usize,
}

impl<'a> Level<'a> {
    const DEEPEST: usize = if usize::BITS < 64 { 16 } else { 128 };
    /// A guess at what an element takes on the other side. Asking for it makes the budget look at
    /// the meter, which matters as a small value that shares its parts can convert to a huge one.
    const ELEMENT_SIZE: usize = 64;

    fn top(vm: &'a Vm) -> Level<'a> {
        Level { vm, depth: 0 }
    }

    /// The level of an element.
    fn inner(self) -> Result<Level<'a>> {
        if self.depth >= Level::DEEPEST {
            return Err(invalid!("The value is nested too deeply to convert"));
        }
        self.vm.budget.work(1)?;
        self.vm.budget.allocate(Level::ELEMENT_SIZE)?;
        Ok(Level { depth: self.depth + 1, ..self })
    }
}

/// Serde quotes the data in its messages, so they are cut to a safe length.
fn failure(message: impl Display) -> Error {
    Error::invalid("Cannot convert the value: {}").cite(alloc::format!("{message}").as_bytes())
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Error {
        failure(message)
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Error {
        failure(message)
    }
}
