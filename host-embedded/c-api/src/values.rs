//! `MIN_FUNCTIONS` of `min.h`, which documents them: the stack and errors.
//!
//! A pointer from C is null or valid. Each function checks and reserves before it changes the stack.

use core::ffi::{c_char, c_int};
use core::mem::MaybeUninit;

use min_core::{Dict, Error, ErrorKind, Excerpt, Quot, Str, Value, View, Vm, invalid};

use crate::state::{Failure, State, bytes, status};

const ABI_VERSION: u32 = 1;
/// What is asked for a value that the core makes without asking. Such small allocations are
/// checked only while a script runs, and C can loop without one.
const SMALL_VALUE: usize = 16 * size_of::<usize>();

/// Where C wants a result.
type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// Defines the functions and their table together, so that the two cannot differ.
macro_rules! functions {
    ($(fn $name:ident($session:ident $(, $parameter:ident: $type:ty)*) $body:block)*) => {
        /// `min_Api`.
        #[repr(C)]
        pub struct Api {
            pub abi_version: u32,
            pub size: u32,
            $($name: unsafe extern "C" fn(Option<&State> $(, $type)*) -> c_int,)*
        }

        pub static API: Api =
            Api { abi_version: ABI_VERSION, size: size_of::<Api>() as u32, $($name,)* };

        $(
            #[unsafe(no_mangle)]
            #[allow(unused_mut, reason = "only the places for results are changed")]
            unsafe extern "C" fn $name(state: Option<&State> $(, mut $parameter: $type)*) -> c_int {
                State::enter(state, &mut |$session| $body)
            }
        )*
    };
}

// The order is the ABI: add only at the end.
functions! {
    fn min_depth(session) {
        as_count(session.vm().stack().len())
    }

    fn min_type(session, index: c_int) {
        Ok(match peek(session.vm(), index)?.view() {
            View::Bool(_) => 1,
            View::Int(_) => 2,
            View::Float(_) => 3,
            View::Str(_) => 4,
            View::Symbol(_) => 5,
            View::Quot(_) => 6,
            View::Dict(_) | View::Module(_) => 7,
            _ => 0,
        })
    }

    fn min_pick(session, index: c_int) {
        let value = peek(session.vm(), index)?.clone();
        replace(session.vm(), 0, &[value])
    }

    fn min_drop(session, count: c_int) {
        let count = top(session.vm(), count)?.len();
        session.vm().replace_top(count, &[])?;
        // The stack's own room may be what has filled the memory.
        let is_short = session.error.as_ref().map(Error::kind) == Some(ErrorKind::OutOfMemory);
        if is_short && !session.is_in_operator && session.vm().stack().is_empty() {
            session.vm().reclaim();
        }
        Ok(status::OK)
    }

    fn min_push_null(session) {
        replace(session.vm(), 0, &[Value::NULL])
    }

    fn min_push_bool(session, value: bool) {
        replace(session.vm(), 0, &[value.into()])
    }

    fn min_push_int(session, value: i64) {
        replace(session.vm(), 0, &[value.into()])
    }

    fn min_push_float(session, value: f64) {
        replace(session.vm(), 0, &[value.into()])
    }

    fn min_push_string(session, text: *const c_char, length: usize) {
        // SAFETY: C gives the text's true length.
        let text = Str::new(unsafe { bytes(text, length) }?, session.vm().budget())?;
        replace(session.vm(), 0, &[text.into()])
    }

    fn min_push_dict(session) {
        session.vm().budget().allocate(SMALL_VALUE)?;
        replace(session.vm(), 0, &[Dict::new().into()])
    }

    fn min_pop_bool(session, value: Out<bool>) {
        pop(session.vm(), &mut value, "a bool", Value::as_bool)
    }

    fn min_pop_int(session, value: Out<i64>) {
        pop(session.vm(), &mut value, "an int", Value::as_int)
    }

    fn min_pop_float(session, value: Out<f64>) {
        pop(session.vm(), &mut value, "a number", Value::as_num)
    }

    fn min_pop_string(session, text: Out<*const c_char>, length: Out<usize>) {
        let text = text.as_mut().ok_or_else(Failure::null)?;
        let string = expect(session.vm(), 0, "a string", Value::as_name)?.clone();
        let mut copy = session.vm().budget().vec(string.len() + 1)?;
        copy.extend_from_slice(&string);
        copy.push(0);
        let mut lent = core::mem::take(&mut session.lent);
        let reserved = session.vm().budget().reserve(&mut lent, 1);
        session.lent = lent;
        reserved?;
        session.vm().pop()?;
        text.write(copy.as_ptr().cast());
        session.lent.push(copy);
        if let Some(length) = &mut length {
            length.write(string.len());
        }
        Ok(status::OK)
    }

    fn min_to_string(session) {
        let vm = session.vm();
        let value = peek(vm, 0)?;
        vm.budget().allocate(SMALL_VALUE)?;
        let text = vm.text(value)?;
        replace(vm, 1, &[text.into()])
    }

    fn min_pack(session, count: c_int) {
        let vm = session.vm();
        let quot = Quot::new(top(vm, count)?, vm.budget())?;
        replace(vm, quot.len(), &[quot.into()])
    }

    fn min_unpack(session) {
        let quot = expect(session.vm(), 0, "a quotation", Value::as_quot)?.clone();
        let count = as_count(quot.len())?;
        replace(session.vm(), 1, &quot).map(|_| count)
    }

    fn min_get_field(session, key: *const c_char) {
        // SAFETY: C ends the key with a NUL.
        let (vm, key) = (session.vm(), unsafe { bytes(key, usize::MAX) }?);
        let dict = dict(vm, 0)?;
        // A module's entry may come in a new quotation.
        vm.budget().allocate(SMALL_VALUE)?;
        let Some(value) = vm.entry(dict, key)? else {
            let key = Excerpt(key);
            let error = Error::formatted(ErrorKind::MissingKey, format_args!("No key '{key}'"));
            return Err(Failure(status::BAD_INDEX, error));
        };
        if let View::Native = value.view() {
            return Err(Failure(status::BAD_TYPE, invalid!("An operator cannot be pushed")));
        }
        replace(vm, 0, &[value])
    }

    fn min_set_field(session, key: *const c_char) {
        // SAFETY: C ends the key with a NUL.
        let (vm, key) = (session.vm(), unsafe { bytes(key, usize::MAX) }?);
        dict(vm, 1)?;
        let key = Str::new(key, vm.budget())?;
        // Off the stack, the dictionary has one holder and changes in place. Pushing into the room
        // that a pop has left cannot fail.
        let value = vm.pop()?;
        let outcome = vm.pop().and_then(|mut dict| {
            let outcome = vm.set_entry(&mut dict, &key, value.clone());
            vm.push(dict).and(outcome)
        });
        outcome.or_else(|error| vm.push(value).and(Err(error)))?;
        Ok(status::OK)
    }

    fn min_keys(session) {
        let vm = session.vm();
        let dict = vm.dict(dict(vm, 0)?)?;
        let mut keys = vm.budget().vec(dict.len())?;
        keys.extend(dict.iter().map(|(key, _)| Value::from(key.clone())));
        let keys = Quot::new(&keys, vm.budget())?;
        replace(vm, 0, &[keys.into()])
    }

    fn min_raise(_session, message: *const c_char) {
        // SAFETY: C ends the message with a NUL.
        Err(invalid!("{}", Excerpt(unsafe { bytes(message, usize::MAX) }?)).into())
    }

    fn min_error(session, message: Out<*const c_char>) {
        // A mistake here must not replace the error that C is asking for.
        let Some(message) = &mut message else { return Ok(status::BAD_ARGUMENT) };
        message.write(session.message());
        Ok(status::OK)
    }
}

fn as_count(count: usize) -> Result<c_int, Failure> {
    c_int::try_from(count).map_err(|_| invalid!("There are too many values for an int").into())
}

fn too_few() -> Failure {
    Failure(status::BAD_INDEX, Error::new(ErrorKind::EmptyStack, "Insufficient items on the stack"))
}

/// The top `count` values.
fn top(vm: &Vm, count: c_int) -> Result<&[Value], Failure> {
    let start = usize::try_from(count).ok().and_then(|count| vm.stack().len().checked_sub(count));
    start.map(|start| &vm.stack()[start..]).ok_or_else(too_few)
}

fn peek(vm: &Vm, index: c_int) -> Result<&Value, Failure> {
    let value = usize::try_from(index).ok().and_then(|index| vm.stack().iter().rev().nth(index));
    value.ok_or_else(too_few)
}

fn expect<'a, T>(
    vm: &'a Vm,
    index: c_int,
    expected: &str,
    convert: fn(&'a Value) -> Option<T>,
) -> Result<T, Failure> {
    let value = peek(vm, index)?;
    convert(value).ok_or_else(|| wrong_type(expected, value))
}

fn wrong_type(expected: &str, value: &Value) -> Failure {
    Failure(status::BAD_TYPE, invalid!("Expected {expected}, but got {}", value.base_type()))
}

fn dict(vm: &Vm, index: c_int) -> Result<&Value, Failure> {
    expect(vm, index, "a dictionary", |value| {
        matches!(value.view(), View::Dict(_) | View::Module(_)).then_some(value)
    })
}

fn pop<T>(
    vm: &mut Vm,
    out: &mut Out<T>,
    expected: &str,
    convert: fn(&Value) -> Option<T>,
) -> Result<c_int, Failure> {
    let out = out.as_mut().ok_or_else(Failure::null)?;
    let value = expect(vm, 0, expected, convert)?;
    vm.pop()?;
    out.write(value);
    Ok(status::OK)
}

/// Puts `values` in place of the top `count` values, or changes nothing.
fn replace(vm: &mut Vm, count: usize, values: &[Value]) -> Result<c_int, Failure> {
    vm.replace_top(count, values)?;
    Ok(status::OK)
}
