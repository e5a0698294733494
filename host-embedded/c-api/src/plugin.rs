//! What a dynamic library says about itself.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_void};

use min_core::{Result, Vm, invalid};

use crate::state::{Callback, Function, Home};
use crate::values::API;

/// The type of the function that a library exports as [`Plugin::ENTRY_POINT`].
pub type EntryPoint = unsafe extern "C" fn() -> *const c_void;

/// `min_Plugin`.
#[repr(C)]
struct RawPlugin {
    abi_version: u32,
    api_size: u32,
    name: *const c_char,
    operators: *const RawOperator,
}

/// `min_Operator`.
#[repr(C)]
struct RawOperator {
    name: *const c_char,
    function: Option<Function>,
    data: *mut c_void,
    doc: *const c_char,
}

/// The module of a dynamic library.
#[non_exhaustive]
pub struct Plugin {
    /// The module's name: UTF-8 and not empty, but otherwise unchecked.
    pub name: &'static str,
    /// The module's operators.
    pub operators: Vec<Operator>,
}

/// An operator of a [`Plugin`].
#[derive(Clone, Copy)]
pub struct Operator {
    /// The operator's name: UTF-8 and not empty, but otherwise unchecked.
    pub name: &'static str,
    /// Its description, or `""`.
    pub doc: &'static str,
    callback: Callback,
}

impl Plugin {
    /// The name of the one function that a library exports.
    pub const ENTRY_POINT: &CStr = c"min_plugin";

    /// Calls a library's entry point. A library for another ABI, or with gaps in its description,
    /// is an error.
    ///
    /// # Safety
    ///
    /// The library must keep the rules of `min.h`, and stay loaded while anything of the result is
    /// in use.
    pub unsafe fn new(entry_point: EntryPoint) -> Result<Plugin> {
        // SAFETY: promised by the caller.
        let plugin = unsafe { entry_point() };
        // SAFETY: whatever else another ABI changes, it starts with its version.
        match unsafe { plugin.cast::<u32>().as_ref() } {
            None => return Err(invalid!("The library failed to start")),
            Some(&version) if version != API.abi_version => {
                let ours = API.abi_version;
                return Err(invalid!("The library has ABI version {version}, and min has {ours}"));
            }
            Some(_) => {}
        }
        // SAFETY: the version is ours, and so is the layout.
        let plugin = unsafe { &*plugin.cast::<RawPlugin>() };
        if plugin.api_size > API.size {
            return Err(invalid!("The library was built for a newer min"));
        }
        // SAFETY: here and below, the texts end with a NUL and the array with a null name.
        let name = unsafe { text(plugin.name) }
            .ok_or_else(|| invalid!("The library's module has no name in UTF-8"))?;
        let (mut operators, mut next) = (Vec::new(), plugin.operators);
        // SAFETY: as above.
        while let Some(raw) = unsafe { next.as_ref() }.filter(|raw| !raw.name.is_null()) {
            // SAFETY: as above.
            let (name, doc) = unsafe { (text(raw.name), text(raw.doc).unwrap_or_default()) };
            let name = name.ok_or_else(|| invalid!("An operator has no name in UTF-8"))?;
            let function =
                raw.function.ok_or_else(|| invalid!("The operator '{name}' has no function"))?;
            // SAFETY: promised by the caller.
            let callback = unsafe { Callback::new(function, raw.data, Home::SHARED) };
            operators.push(Operator { name, doc, callback });
            next = next.wrapping_add(1);
        }
        Ok(Plugin { name, operators })
    }
}

impl Operator {
    /// Runs the operator, which pops its inputs and pushes its results.
    pub fn call(&self, vm: &mut Vm) -> Result<()> {
        self.callback.call(vm)
    }
}

/// # Safety
///
/// `text` must be null, or end with a NUL and outlive the result.
unsafe fn text(text: *const c_char) -> Option<&'static str> {
    // SAFETY: promised by the caller.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?;
    text.to_str().ok().filter(|text| !text.is_empty())
}
