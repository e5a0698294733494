//! Type expressions such as `int|dict:point|even`, and the operators that check them.
//!
//! A type class is min code, so a full [`Check`] is a state machine that a task drives. A
//! [`QuickCheck`] is worked out once, and lets most values pass without one.

use alloc::rc::Rc;

use alloc::vec::Vec;

use core::mem::take;

use super::operator::{self, Operator};
use crate::library::steps::{await_feed, done, finished};
use crate::scan::has_byte;
use crate::value::{Flags, Repr};
use crate::vm::Space;
use crate::{Args, Error, Excerpt, Next, Op, Quot, Result, Step, Str, Task, Value, Vm};

pub(super) static OPS: &[Op] = &[
    Op::new("expect", "quot -> quot", expect)
        .doc(
            "Pops one item for each type in the quotation, the first type being for the top item, \
             and gives them as a list in stack order. An item of another type is an error. The \
             types are `a` (anything), `bool`, `int`, `float`, `num`, `string`, `quot`, `dict`, \
             `dict:TYPE`, `sym`, `'sym` (a string or quoted symbol) and those of `typeclass`. `|` \
             joins alternatives, of which `null` may be one.",
        )
        .example(r#""id" 7 (int|null string) expect"#, r#"(("id" 7))"#),
    Op::new("expect-empty-stack", "->", |vm, _| match vm.stack().len() {
        0 => Ok(Next::Done),
        depth => {
            Err(Error::invalid("Expected an empty stack, but its depth is {}").cite_count(depth))
        }
    })
    .doc("Fails unless the stack is empty.")
    .example("1 pop expect-empty-stack", "()"),
    Op::alias("=-=", "expect-empty-stack")
        .doc("Short for `expect-empty-stack`.")
        .example("1 pop =-=", "()"),
    Op::new("typeclass", "quot 'sym ->", typeclass)
        .doc(
            "Takes a test and a name, and defines that name as a type for `expect` and `operator`. \
             A value has the type if the test gives `true` for it.",
        )
        .example("(0 >) 'positive typeclass 5 (positive) expect", "((5))"),
];

/// A set of kinds of value, one bit for each.
pub(crate) type Kinds = u16;

pub(crate) const INT: Kinds = 1;
pub(crate) const FLOAT: Kinds = 1 << 1;
pub(crate) const BOOL: Kinds = 1 << 2;
pub(crate) const NULL: Kinds = 1 << 3;
pub(crate) const STRING: Kinds = 1 << 4;
pub(crate) const QUOT: Kinds = 1 << 5;
pub(crate) const DICT: Kinds = 1 << 6;
const SYMBOL: Kinds = 1 << 7;
/// Whatever `'sym` accepts. It takes a closer look, so [`kind`] never gives it.
pub(crate) const NAME: Kinds = 1 << 8;

#[inline]
fn kind(value: &Value) -> Kinds {
    match value.0 {
        Repr::Int(_) => INT,
        Repr::Float(_) => FLOAT,
        Repr::False | Repr::True => BOOL,
        Repr::Null => NULL,
        Repr::Str(_) => STRING,
        Repr::Quot(_) => QUOT,
        Repr::Dict(_) | Repr::Module(_) => DICT,
        _ => SYMBOL,
    }
}

#[inline]
pub(crate) fn is_among(value: &Value, kinds: Kinds) -> bool {
    kinds & kind(value) != 0 || (kinds & NAME != 0 && value.as_name().is_some())
}

/// What one alternative of a type expression means.
enum Word<'a> {
    Plain(Kinds),
    TypedDict(&'a [u8]),
    /// With the entry that decides.
    Class(Value),
    Unknown,
}

impl Word<'_> {
    fn read<'a>(vm: &Vm, word: &'a [u8]) -> Result<Word<'a>> {
        const PLAIN: &[(&str, Kinds)] = &[
            ("a", Kinds::MAX),
            ("int", INT),
            ("string", STRING),
            ("quot", QUOT),
            ("num", INT | FLOAT),
            ("float", FLOAT),
            ("bool", BOOL),
            ("dict", DICT),
            ("null", NULL),
            ("sym", SYMBOL),
            ("'sym", NAME),
        ];
        vm.budget.work(1)?;
        if let Some((_, kinds)) = PLAIN.iter().find(|(name, _)| name.as_bytes() == word) {
            return Ok(Word::Plain(*kinds));
        }
        if let Some(name) = word.strip_prefix(b"dict:") {
            return Ok(Word::TypedDict(name));
        }
        let class = vm.find_entry(Space::Symbol, &class_symbol(vm, word)?);
        Ok(class.map_or(Word::Unknown, Word::Class))
    }
}

fn class_symbol(vm: &Vm, name: &[u8]) -> Result<Str> {
    Str::concat(b"type:", name, &vm.budget)
}

fn alternatives(expression: &[u8]) -> impl Iterator<Item = &[u8]> {
    expression.split(|&byte| byte == b'|')
}

fn unknown_type(word: &[u8]) -> Error {
    Error::invalid("Unknown type '{}'").cite(word)
}

/// The values that fit a type expression for certain. The default lets none pass.
#[derive(Default)]
pub(crate) struct QuickCheck {
    kinds: Kinds,
    /// Their names, as strings.
    dict_types: Vec<Value>,
}

impl QuickCheck {
    /// Fails unless every word of `expression` is known now.
    pub(super) fn new(vm: &Vm, expression: &[u8]) -> Result<QuickCheck> {
        let mut quick_check = QuickCheck::default();
        // A type class may do anything when it is tried, so nothing after it is certain.
        let mut is_certain = true;
        for word in alternatives(expression) {
            match Word::read(vm, word)? {
                Word::Unknown => return Err(unknown_type(word)),
                Word::Plain(kinds) if is_certain => quick_check.kinds |= kinds,
                Word::TypedDict(name) if is_certain => {
                    vm.budget
                        .push(&mut quick_check.dict_types, Str::new(name, &vm.budget)?.into())?;
                }
                _ => is_certain = false,
            }
        }
        Ok(quick_check)
    }

    #[inline]
    pub fn passes(&self, value: &Value) -> bool {
        self.kinds & kind(value) != 0 || self.passes_on_a_closer_look(value)
    }

    #[inline(never)]
    fn passes_on_a_closer_look(&self, value: &Value) -> bool {
        is_among(value, self.kinds)
            || self
                .dict_types
                .iter()
                .any(|name| name.as_str().is_some_and(|name| value.dict_type() == Some(name)))
    }
}

/// A type that an item must have.
#[derive(Clone)]
pub(super) struct Type {
    pub expression: Str,
    /// The name of the generic that it stands for.
    pub generic: Option<Str>,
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
            (self.item, self.offset) = (vm.pop()?, 0);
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
                    Word::Plain(kinds) => is_among(&self.item, kinds),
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
pub(super) struct Expect {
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

    #[cfg_attr(not(feature = "speed"), inline(never))]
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
            return finished(vm.push(Quot::from(take(&mut self.items))));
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

fn expect(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let words = args.quot(0);
    let mut types = vm.budget.vec(words.len())?;
    for word in words.iter().rev() {
        let word = word.as_symbol().ok_or_else(|| not_a_type(word))?;
        types.push(Type { expression: word.name().clone(), generic: None });
    }
    Ok(Expect::start(types, words.len(), None))
}

pub(super) fn not_a_type(value: &Value) -> Error {
    Error::invalid("A type must be a symbol, not {}").cite_type(value)
}

fn typeclass(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let symbol = class_symbol(vm, args.str(1))?;
    vm.define_entry(Space::Symbol, &symbol, args.value(0).clone(), Flags::NONE)?;
    done(vm.log_action("typeclass", &symbol, Some(args.value(0))))
}
