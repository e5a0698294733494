//! The handle, and what every call through it shares: checks, memory and errors.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ffi::{CStr, c_char, c_int, c_void};
use core::fmt::{self, Write};
use core::{ptr, slice};

use min_core::{Error, ErrorKind, Vm, invalid};

use crate::values::{API, Api};

/// `min_Status`.
pub mod status {
    use core::ffi::c_int;

    pub const OK: c_int = 0;
    pub const PAUSED: c_int = 1;
    pub const EXITED: c_int = 2;
    pub const ERROR: c_int = -1;
    pub const BAD_ARGUMENT: c_int = -2;
    pub const BAD_TYPE: c_int = -3;
    pub const BAD_INDEX: c_int = -4;
    pub const BUSY: c_int = -5;
    pub const NO_MEMORY: c_int = -6;
    pub const BAD_SYNTAX: c_int = -7;
    pub const INTERRUPTED: c_int = -8;
}

/// A negative status, and the error behind it.
pub struct Failure(pub c_int, pub Error);

impl Failure {
    pub fn null() -> Failure {
        Failure(status::BAD_ARGUMENT, invalid!("An argument is a null pointer"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let status = match error.kind() {
            ErrorKind::OutOfMemory => status::NO_MEMORY,
            ErrorKind::Syntax | ErrorKind::Unfinished => status::BAD_SYNTAX,
            ErrorKind::Interrupted => status::INTERRUPTED,
            _ => status::ERROR,
        };
        Failure(status, error)
    }
}

/// Where an interpreter's memory comes from. Rust has one global allocator, so each call tells it.
#[derive(Clone, Copy)]
pub struct Home {
    pub address: *const (),
    /// Makes the allocator use an address, and gives the one that it used before.
    pub switch: fn(*const ()) -> *const (),
}

impl Home {
    /// For a Rust host, whose interpreters all share its allocator.
    pub(crate) const SHARED: Home = Home { address: ptr::null(), switch: |address| address };

    pub fn visit<T>(self, action: impl FnOnce() -> T) -> T {
        let outer = (self.switch)(self.address);
        let result = action();
        (self.switch)(outer);
        result
    }
}

/// `min_State`. An operator gets one of its own, while its caller's stays borrowed.
#[repr(C)]
pub struct State {
    api: &'static Api,
    pub home: Home,
    pub session: RefCell<Session>,
}

/// What a handle gives to one call at a time.
pub struct Session {
    vm: *mut Vm,
    pub is_in_operator: bool,
    pub error: Option<Error>,
    /// The text of `error`, once C has asked for it.
    message: Vec<u8>,
    /// The popped strings that C may still be reading.
    pub lent: Vec<Vec<u8>>,
}

impl State {
    /// # Safety
    ///
    /// `vm` must outlive the handle, and be used only through it until then.
    pub unsafe fn new(vm: *mut Vm, home: Home) -> State {
        let session = Session {
            vm,
            is_in_operator: false,
            error: None,
            message: Vec::new(),
            lent: Vec::new(),
        };
        State { api: &API, home, session: RefCell::new(session) }
    }

    /// Does the work of a call, and turns its outcome into a status.
    pub fn enter(
        state: Option<&State>,
        action: &mut dyn FnMut(&mut Session) -> Result<c_int, Failure>,
    ) -> c_int {
        let Some(state) = state else { return status::BAD_ARGUMENT };
        let Ok(mut session) = state.session.try_borrow_mut() else { return status::BUSY };
        state.home.visit(|| {
            action(&mut session).unwrap_or_else(|Failure(status, error)| {
                session.error = Some(error);
                status
            })
        })
    }
}

impl Session {
    pub fn vm(&mut self) -> &mut Vm {
        // SAFETY: promised to `State::new`.
        unsafe { &mut *self.vm }
    }

    /// The text of the last error, ended by a NUL.
    pub(crate) fn message(&mut self) -> *const c_char {
        self.message = Vec::new();
        let Some(error) = &self.error else { return c"".as_ptr() };
        match write!(Fallible(&mut self.message), "{error}\0") {
            Ok(()) => self.message.as_ptr().cast(),
            Err(_) => c"Out of memory".as_ptr(),
        }
    }
}

/// Writes past the budget, which may be spent, but not past the allocator.
struct Fallible<'a>(&'a mut Vec<u8>);

impl Write for Fallible<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve_exact(text.len()).map_err(|_| fmt::Error)?;
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }
}

/// `min_Function`.
pub type Function = unsafe extern "C" fn(&State, *mut c_void) -> c_int;

/// An operator written in C.
#[derive(Clone, Copy)]
pub struct Callback {
    function: Function,
    data: *mut c_void,
    home: Home,
}

impl Callback {
    /// # Safety
    ///
    /// While the callback lasts, `function` must keep the rules of `min.h` when it is given `data`.
    pub unsafe fn new(function: Function, data: *mut c_void, home: Home) -> Callback {
        Callback { function, data, home }
    }

    pub fn call(&self, vm: &mut Vm) -> min_core::Result<()> {
        // SAFETY: `vm` is borrowed for longer than the handle lives.
        let mut state = unsafe { State::new(vm, self.home) };
        state.session.get_mut().is_in_operator = true;
        // SAFETY: promised to `new`.
        match unsafe { (self.function)(&state, self.data) } {
            status::OK => Ok(()),
            status => Err(state.session.into_inner().error.unwrap_or_else(|| match status {
                status::BUSY => invalid!("An operator cannot enter its interpreter again"),
                _ => invalid!("The operator failed with status {status}"),
            })),
        }
    }
}

/// The bytes of a text from C. The length `usize::MAX` is `MIN_STRLEN`.
///
/// # Safety
///
/// `text` must be null, or readable for that length while the result is in use.
pub unsafe fn bytes<'a>(text: *const c_char, length: usize) -> Result<&'a [u8], Failure> {
    if text.is_null() {
        Err(Failure::null())
    } else if length == usize::MAX {
        // SAFETY: promised by the caller.
        Ok(unsafe { CStr::from_ptr(text) }.to_bytes())
    } else if length > isize::MAX as usize {
        Err(Failure(status::BAD_ARGUMENT, invalid!("The length is too large")))
    } else {
        // SAFETY: promised by the caller.
        Ok(unsafe { slice::from_raw_parts(text.cast(), length) })
    }
}
