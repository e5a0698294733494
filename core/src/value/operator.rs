//! What `operator` defines: a body with a checked signature.

use alloc::vec::Vec;
use core::cell::Cell;

use super::kinds::Kinds;
use super::{Heat, Quot, Str, Value};

pub(crate) struct Operator {
    pub body: Quot,
    pub visits: Cell<u32>,
    pub heat: Heat,
    /// As it was written.
    pub signature: Quot,
    /// The inputs in stack order, then the outputs.
    pub parameters: Vec<Parameter>,
    pub input_count: usize,
}

impl Operator {
    #[inline]
    pub fn inputs(&self) -> &[Parameter] {
        &self.parameters[..self.input_count]
    }

    #[inline]
    pub fn outputs(&self) -> &[Parameter] {
        &self.parameters[self.input_count..]
    }

    /// Whether any parameter has a generic or a type class.
    pub fn has_open_types(&self) -> bool {
        self.parameters.iter().any(Parameter::has_open_type)
    }

    /// Whether each parameter has a check that compiled code may be able to make.
    pub fn has_quick_checks(&self) -> bool {
        self.parameters.iter().all(|it @ Parameter { quick_check: check, .. }| {
            check.kinds != 0
                || check.takes_names
                || !check.dict_types.is_empty()
                || it.has_open_type()
        })
    }
}

impl Parameter {
    fn has_open_type(&self) -> bool {
        self.quick_check.class.is_some() || self.wanted.generic.is_some()
    }
}

pub(crate) struct Parameter {
    /// The very string of the name's cell, which keeps the cell.
    pub name: Str,
    pub slot: u32,
    pub quick_check: QuickCheck,
    pub wanted: Type,
}

/// A type that an item must have.
#[derive(Clone)]
pub(crate) struct Type {
    pub expression: Str,
    /// The name of the generic that it stands for.
    pub generic: Option<Str>,
}

/// The values that fit a type expression for certain. The default lets none pass.
#[derive(Default)]
pub(crate) struct QuickCheck {
    pub kinds: Kinds,
    /// Whether it has `'sym`.
    pub takes_names: bool,
    /// Their names, as strings.
    pub dict_types: Vec<Value>,
    /// If the expression is just a type class, the name of the word that decides.
    pub class: Option<Str>,
}

impl QuickCheck {
    #[inline]
    pub fn passes(&self, value: &Value) -> bool {
        value.is_among(self.kinds) || self.passes_on_a_closer_look(value)
    }

    #[inline(never)]
    fn passes_on_a_closer_look(&self, value: &Value) -> bool {
        (self.takes_names && value.is_name())
            || self
                .dict_types
                .iter()
                .any(|name| name.as_str().is_some_and(|name| value.dict_type() == Some(name)))
    }
}
