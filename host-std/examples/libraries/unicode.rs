//! The module `unicode`, as a dynamic library for min. It needs no crate: the declarations below
//! are the part of `min.h` that it uses. From the repository's root:
//!
//! ```sh
//! rustc --edition 2024 --crate-type cdylib -O host-std/examples/libraries/unicode.rs
//! min --install:libunicode.so
//! min -e "'unicode import \"straße\" to-upper puts!"
//! ```

use std::ffi::{CStr, c_char, c_int, c_void};
use std::{ptr, slice};

const ABI_VERSION: u32 = 1;

/// A handle starts with a pointer to the host's table.
#[repr(C)]
struct State {
    api: &'static Api,
}

type Unused = unsafe extern "C" fn();

/// `min_Api`, as far as `raise`.
#[repr(C)]
struct Api {
    abi_version: u32,
    size: u32,
    depth_to_push_float: [Unused; 8],
    push_string: unsafe extern "C" fn(*mut State, *const c_char, usize) -> c_int,
    push_dict_to_pop_float: [Unused; 4],
    pop_string: unsafe extern "C" fn(*mut State, *mut *const c_char, *mut usize) -> c_int,
    to_string: Unused,
    pack: unsafe extern "C" fn(*mut State, c_int) -> c_int,
    unpack_to_keys: [Unused; 4],
    raise: unsafe extern "C" fn(*mut State, *const c_char) -> c_int,
}

#[repr(C)]
struct Operator {
    name: *const c_char,
    function: Option<extern "C" fn(Min, *mut c_void) -> c_int>,
    data: *mut c_void,
    doc: *const c_char,
}

#[repr(C)]
struct Plugin {
    abi_version: u32,
    api_size: u32,
    name: *const c_char,
    operators: *const Operator,
}

/// The handle that min gives to an operator, and that is valid until the operator returns.
#[repr(transparent)]
struct Min(*mut State);

/// The error is the status for the operator to return.
type Outcome<T = ()> = Result<T, c_int>;

fn checked(status: c_int) -> Outcome {
    if status < 0 { Err(status) } else { Ok(()) }
}

impl Min {
    fn api(&self) -> &'static Api {
        // SAFETY: the handle is valid.
        unsafe { (*self.0).api }
    }

    fn pop_text(&self) -> Outcome<&str> {
        let (mut text, mut length) = (ptr::null(), 0);
        // SAFETY: the handle is valid, and the bytes last as long as it does.
        let bytes = unsafe {
            checked((self.api().pop_string)(self.0, &mut text, &mut length))?;
            slice::from_raw_parts(text.cast(), length)
        };
        str::from_utf8(bytes).map_err(|_| self.raise(c"The text is not UTF-8"))
    }

    fn push_text(&self, text: &str) -> Outcome {
        // SAFETY: the handle is valid, and min copies the bytes.
        checked(unsafe { (self.api().push_string)(self.0, text.as_ptr().cast(), text.len()) })
    }

    fn pack(&self, count: usize) -> Outcome {
        let count = count.try_into().map_err(|_| self.raise(c"There are too many values"))?;
        // SAFETY: the handle is valid.
        checked(unsafe { (self.api().pack)(self.0, count) })
    }

    fn raise(&self, message: &CStr) -> c_int {
        // SAFETY: the handle is valid, and min copies the message.
        unsafe { (self.api().raise)(self.0, message.as_ptr()) }
    }
}

extern "C" fn to_upper(min: Min, _: *mut c_void) -> c_int {
    min.pop_text().and_then(|text| min.push_text(&text.to_uppercase())).err().unwrap_or(0)
}

extern "C" fn characters(min: Min, _: *mut c_void) -> c_int {
    let outcome = min.pop_text().and_then(|text| {
        text.chars().try_for_each(|one| min.push_text(one.encode_utf8(&mut [0; 4])))?;
        min.pack(text.chars().count())
    });
    outcome.err().unwrap_or(0)
}

const OPERATORS: &[Operator] = &[
    Operator {
        name: c"to-upper".as_ptr(),
        function: Some(to_upper),
        data: ptr::null_mut(),
        doc: c"A string in upper case, by the rules of Unicode.".as_ptr(),
    },
    Operator {
        name: c"characters".as_ptr(),
        function: Some(characters),
        data: ptr::null_mut(),
        doc: c"The characters of a string, as a quotation of strings.".as_ptr(),
    },
    Operator { name: ptr::null(), function: None, data: ptr::null_mut(), doc: ptr::null() },
];

#[unsafe(no_mangle)]
extern "C" fn min_plugin() -> &'static Plugin {
    const PLUGIN: &Plugin = &Plugin {
        abi_version: ABI_VERSION,
        api_size: size_of::<Api>() as u32,
        name: c"unicode".as_ptr(),
        operators: OPERATORS.as_ptr(),
    };
    PLUGIN
}
