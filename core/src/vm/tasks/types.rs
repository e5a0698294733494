//! Type expressions such as `int|dict:point|even`.
//!
//! A type class is min code, so a full [`Check`] is a state machine that a task drives. A
//! [`QuickCheck`] is worked out once, and lets most values pass without one.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::mem::take;

use super::operator;
use crate::scan::has_byte;
use crate::scope::Space;
use crate::tuning::SPEED;
use crate::value::kinds::{self, Kinds, alternatives};
use crate::value::{Operator, QuickCheck, Type};
use crate::vm::steps::{await_feed, finished};
use crate::{Error, Excerpt, Next, Quot, Result, Step, Str, Task, Value, Vm};

/// What one alternative of a type expression means.
enum Word<'a> {
    Plain(Kinds),
    /// `'sym`.
    Name,
    TypedDict(&'a [u8]),
    /// With the entry that decides.
    Class(Value),
    Unknown,
}

impl Word<'_> {
    fn read<'a>(vm: &Vm, word: &'a [u8]) -> Result<Word<'a>> {
        vm.budget.work(1)?;
        if let Some(kinds) = kinds::named(word) {
            return Ok(Word::Plain(kinds));
        }
        if word == b"'sym" {
            return Ok(Word::Name);
        }
        if let Some(name) = word.strip_prefix(b"dict:") {
            return Ok(Word::TypedDict(name));
        }
        let class = vm.find_entry(Space::Symbol, &class_symbol(vm, word)?);
        Ok(class.map_or(Word::Unknown, Word::Class))
    }
}

pub(crate) fn class_symbol(vm: &Vm, name: &[u8]) -> Result<Str> {
    Str::concat(b"type:", name, &vm.budget)
}

fn unknown_type(word: &[u8]) -> Error {
    Error::invalid("Unknown type '{}'").cite(word)
}

/// Fails unless every word of `expression` is known now.
pub(crate) fn quick_check(vm: &Vm, expression: &[u8]) -> Result<QuickCheck> {
    let mut check = QuickCheck::default();
    // A type class may do anything when it is tried, so nothing after it is certain.
    let mut is_certain = true;
    for word in alternatives(expression) {
        match Word::read(vm, word)? {
            Word::Unknown => return Err(unknown_type(word)),
            Word::Plain(kinds) if is_certain => check.kinds |= kinds,
            Word::Name if is_certain => check.takes_names = true,
            Word::TypedDict(name) if is_certain => {
                vm.budget.push(&mut check.dict_types, Str::new(name, &vm.budget)?.into())?;
            }
            Word::Class(_) if SPEED && word == expression => {
                check.class = Some(class_symbol(vm, word)?)
            }
            _ => is_certain = false,
        }
    }
    Ok(check)
}

/// Pops one item after another, and checks each against one of a list of types.
#[derive(Default)]
pub(super) struct Check {
    pub item: Value,
    /// The entry of the type class that is running, on a snapshot of the stack.
    pub class: Value,
    /// Where the alternative that is being tried starts in the expression.
    offset: usize,
    is_waiting: bool,
}

pub(super) enum Verdict {
    Fits,
    Fails,
    /// The task must await [`Check::class`], and then go on with the check.
    Pending,
}

impl Check {
    /// Checks the next item, or goes on checking this one, against `types[index]`. A fit fixes its
    /// generic throughout `types`.
    pub fn resume(&mut self, vm: &mut Vm, types: &mut [Type], index: usize) -> Result<Verdict> {
        if !self.is_waiting {
            (self.item, self.offset) = (vm.pop_draft()?, 0);
        }
        let Type { expression, generic } = types[index].clone();
        for word in alternatives(&expression[self.offset..]) {
            let fits = if take(&mut self.is_waiting) {
                let answer = vm.stack().last().and_then(Value::as_bool);
                vm.restore_stack();
                answer
                    .ok_or_else(|| Error::invalid("The type class '{}' gave no bool").cite(word))?
            } else {
                match Word::read(vm, word)? {
                    Word::Plain(kinds) => self.item.is_among(kinds),
                    Word::Name => self.item.is_name(),
                    Word::TypedDict(name) => self.item.dict_type() == Some(name),
                    Word::Unknown if has_byte(word, b':') => false,
                    Word::Unknown => return Err(unknown_type(word)),
                    Word::Class(class) => {
                        vm.remember_stack()?;
                        vm.push_copy(&self.item)?;
                        (self.class, self.is_waiting) = (class, true);
                        return Ok(Verdict::Pending);
                    }
                }
            };
            if fits {
                if generic.is_some() && word.len() < expression.len() {
                    let fixed = Str::new(word, &vm.budget)?;
                    vm.budget.work(types.len())?;
                    for other in types.iter_mut().filter(|other| other.generic == generic) {
                        other.expression = fixed.clone();
                    }
                }
                return Ok(Verdict::Fits);
            }
            self.offset += word.len() + 1;
        }
        Ok(Verdict::Fails)
    }

    /// Throws away the stack of a type class that has failed.
    pub fn abandon(&self, vm: &mut Vm, error: Error) -> Result<Step> {
        if self.is_waiting {
            vm.restore_stack();
        }
        Err(error)
    }
}

/// Pops and checks items from the top down, for `expect` or as the inputs of an operator.
pub(crate) struct Expect {
    /// In stack order. An operator's outputs follow, because they share its generics.
    types: Vec<Type>,
    count: usize,
    /// The items that have passed, top first.
    items: Vec<Value>,
    check: Check,
    operator: Option<Rc<Operator>>,
}

impl Expect {
    pub fn start(types: Vec<Type>, count: usize, operator: Option<Rc<Operator>>) -> Next {
        Next::task(Expect { types, count, items: Vec::new(), check: Check::default(), operator })
    }

    #[inline(never)]
    fn mismatch(&self, vm: &Vm, index: usize) -> Error {
        let types = &self.types[..self.count];
        let length: usize = types.iter().map(|wanted| wanted.expression.len() + 1).sum();
        // Both lines grow by doubling, and are copied once more into the message.
        if let Err(error) = vm.budget.allocate(length.saturating_mul(8)) {
            return error;
        }
        Error::mismatch(&self.check.item, index, self.count, &|position, message| {
            Excerpt(&types[position].expression).push_to(message);
        })
    }
}

impl Task for Expect {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        while let Some(index) = self.count.checked_sub(self.items.len() + 1) {
            match self.check.resume(vm, &mut self.types, index)? {
                Verdict::Fits => vm.budget.push(&mut self.items, take(&mut self.check.item))?,
                Verdict::Fails => return Err(self.mismatch(vm, index)),
                Verdict::Pending => return await_feed(&self.check.class),
            }
        }
        let Some(operator) = self.operator.take() else {
            self.items.reverse();
            let items = Value::from(Quot::from(take(&mut self.items)));
            return finished(vm.push(items.gathered(&vm.budget)?));
        };
        for item in self.items.iter_mut().rev() {
            vm.push_taken(item)?;
        }
        operator::enter(vm, operator, take(&mut self.types)).map(Step::Finish)
    }

    fn recover(&mut self, vm: &mut Vm, error: Error) -> Result<Step> {
        self.check.abandon(vm, error)
    }
}

pub(crate) fn not_a_type(value: &Value) -> Error {
    Error::invalid("A type must be a symbol, not {}").cite_type(value)
}
