// Written by `.ci/api/record` at a release. Never edit it: what breaks here breaks users.

mod min_embedded_Activity {
    use ::min_embedded::Activity as _;
    const _: () = assert!(min_embedded::Activity::Busy as isize == 0);
    const _: () = assert!(min_embedded::Activity::Waiting as isize == 1);
    const _: () = assert!(min_embedded::Activity::Idle as isize == 2);
    fn shape(value: min_embedded::Activity) {
        match value {
            min_embedded::Activity::Busy => {  }
            min_embedded::Activity::Waiting => {  }
            min_embedded::Activity::Idle => {  }
        }
    }
}
mod min_embedded_Buffers {
    use ::min_embedded::Buffers as _;
    fn defaults(it: *mut min_embedded::Buffers) -> *mut min_embedded::Buffers<512, 256, 128> { it }
    fn shape<const LINE: usize, const HISTORY: usize, const TYPE_AHEAD: usize>(value: min_embedded::Buffers<LINE, HISTORY, TYPE_AHEAD>) {
        match value {
            min_embedded::Buffers { .. } => {  }
        }
    }
    fn new<const LINE: usize, const HISTORY: usize, const TYPE_AHEAD: usize>() -> fn() -> min_embedded::Buffers<LINE, HISTORY, TYPE_AHEAD> { <min_embedded::Buffers<LINE, HISTORY, TYPE_AHEAD>>::new }
    const fn call_new<const LINE: usize, const HISTORY: usize, const TYPE_AHEAD: usize>() -> min_embedded::Buffers<LINE, HISTORY, TYPE_AHEAD> { <min_embedded::Buffers<LINE, HISTORY, TYPE_AHEAD>>::new() }
}
mod min_embedded_Console {
    use ::min_embedded::Console as _;
    fn shape(value: min_embedded::Console) {
        match value {
            min_embedded::Console { .. } => {  }
        }
    }
    fn new<const LINE: usize, const HISTORY: usize, const TYPE_AHEAD: usize, Impl0>() -> fn(Impl0, &'static mut min_embedded::Buffers<LINE, HISTORY, TYPE_AHEAD>, min_core::Builder) -> min_embedded::Console where Impl0: embedded_io::Read + embedded_io::ReadReady + embedded_io::Write + 'static { <min_embedded::Console>::new::<LINE, HISTORY, TYPE_AHEAD> }
    fn vm<'this>() -> fn(&'this mut min_embedded::Console) -> &'this mut min_core::Vm { <min_embedded::Console>::vm }
    fn poll() -> fn(&mut min_embedded::Console, u32) -> min_embedded::Activity { <min_embedded::Console>::poll }
}
mod min_embedded_FlashStore {
    use ::min_embedded::FlashStore as _;
    fn shape<F>(value: min_embedded::FlashStore<F>) {
        match value {
            min_embedded::FlashStore { .. } => {  }
        }
    }
    fn new<F>() -> fn(F, std::ops::Range<u32>) -> min_embedded::FlashStore<F> where F: embedded_storage::nor_flash::NorFlash { <min_embedded::FlashStore<F>>::new }
}
mod min_embedded_Hardware {
    use ::min_embedded::Hardware as _;
    fn shape(value: min_embedded::Hardware) {
        match value {
            min_embedded::Hardware { .. } => {  }
        }
    }
    fn new() -> fn(fn() -> u64, fn() -> usize, fn() -> !) -> min_embedded::Hardware { <min_embedded::Hardware>::new }
    fn input<Impl0>() -> fn(min_embedded::Hardware, &'static str, Impl0) -> min_embedded::Hardware where Impl0: embedded_hal::digital::InputPin + 'static { <min_embedded::Hardware>::input }
    fn output<Impl0>() -> fn(min_embedded::Hardware, &'static str, Impl0) -> min_embedded::Hardware where Impl0: embedded_hal::digital::StatefulOutputPin + 'static { <min_embedded::Hardware>::output }
    fn i2c<Impl0>() -> fn(min_embedded::Hardware, Impl0) -> min_embedded::Hardware where Impl0: embedded_hal::i2c::I2c + 'static { <min_embedded::Hardware>::i2c }
    fn install() -> fn(min_embedded::Hardware, min_core::Builder) -> min_core::Builder { <min_embedded::Hardware>::install }
}
mod min_embedded_Heap {
    use ::min_embedded::Heap as _;
    fn shape(value: min_embedded::Heap) {
        match value {
            min_embedded::Heap { .. } => {  }
        }
    }
    fn new() -> unsafe fn() -> min_embedded::Heap { <min_embedded::Heap>::new }
    const unsafe fn call_new() -> min_embedded::Heap { <min_embedded::Heap>::new() }
    fn fill() -> fn(&min_embedded::Heap, &'static mut [std::mem::MaybeUninit<u8>]) { <min_embedded::Heap>::fill }
    fn limits() -> fn(&min_embedded::Heap) -> min_core::Limits { <min_embedded::Heap>::limits }
    fn size() -> fn(&min_embedded::Heap) -> usize { <min_embedded::Heap>::size }
    fn free() -> fn(&min_embedded::Heap) -> usize { <min_embedded::Heap>::free }
}
mod min_embedded_c {
    use ::min_embedded::c as _;
}
mod min_embedded_c_EntryPoint {
    use ::min_embedded::c::EntryPoint as _;
    fn same(it: *mut min_embedded::c::EntryPoint) -> *mut unsafe extern "C" fn() -> *const std::ffi::c_void { it }
}
mod min_embedded_c_Operator {
    use ::min_embedded::c::Operator as _;
    fn shape(value: min_embedded::c::Operator) {
        match value {
            min_embedded::c::Operator { name: ref _name, doc: ref _doc, .. } => { let _: *const &'static str = &raw const *_name; let _: *const &'static str = &raw const *_doc; }
        }
    }
    fn call() -> fn(&min_embedded::c::Operator, &mut min_core::Vm) -> min_core::Result<()> { <min_embedded::c::Operator>::call }
}
mod min_embedded_c_Plugin {
    use ::min_embedded::c::Plugin as _;
    fn shape(value: min_embedded::c::Plugin) {
        match value {
            min_embedded::c::Plugin { name: ref _name, operators: ref _operators, .. } => { let _: *const &'static str = &raw const *_name; let _: *const std::vec::Vec<min_embedded::c::Operator> = &raw const *_operators; }
        }
    }
    fn new() -> unsafe fn(min_embedded::c::EntryPoint) -> min_core::Result<min_embedded::c::Plugin> { <min_embedded::c::Plugin>::new }
    fn ENTRY_POINT() { let value = <min_embedded::c::Plugin>::ENTRY_POINT; let _: *const &std::ffi::CStr = &raw const value; }
}
mod min_embedded_min_core {
    use ::min_embedded::min_core as _;
}
mod min_embedded_protocol {
    use ::min_embedded::protocol as _;
}
mod min_embedded_protocol_Client {
    use ::min_embedded::protocol::Client as _;
    fn shape<T>(value: min_embedded::protocol::Client<T>) {
        match value {
            min_embedded::protocol::Client { .. } => {  }
        }
    }
    fn connect<T>() -> fn(T, std::time::Duration) -> min_core::Result<min_embedded::protocol::Client<T>> where T: min_embedded::protocol::Transport { <min_embedded::protocol::Client<T>>::connect }
    fn hello<'this, T>() -> fn(&'this min_embedded::protocol::Client<T>) -> &'this min_embedded::protocol::Hello where T: min_embedded::protocol::Transport { <min_embedded::protocol::Client<T>>::hello }
    fn port<'this, T>() -> fn(&'this mut min_embedded::protocol::Client<T>) -> &'this mut T where T: min_embedded::protocol::Transport { <min_embedded::protocol::Client<T>>::port }
    fn run<T>() -> fn(&mut min_embedded::protocol::Client<T>, &[u8], &[u8], &min_core::Vm) -> min_core::Result<min_embedded::protocol::Ending> where T: min_embedded::protocol::Transport { <min_embedded::protocol::Client<T>>::run }
    fn evaluate<T>() -> fn(&mut min_embedded::protocol::Client<T>, &[u8], &[u8], &min_core::Vm) -> min_core::Result<min_embedded::protocol::Ending> where T: min_embedded::protocol::Transport { <min_embedded::protocol::Client<T>>::evaluate }
}
mod min_embedded_protocol_Ending {
    use ::min_embedded::protocol::Ending as _;
    fn shape(value: min_embedded::protocol::Ending) {
        match value {
            min_embedded::protocol::Ending::Finished(ref _0) => { let _: *const std::vec::Vec<min_embedded::protocol::Item> = &raw const *_0; }
            min_embedded::protocol::Ending::Exited(ref _0) => { let _: *const u8 = &raw const *_0; }
            min_embedded::protocol::Ending::Failed(ref _0) => { let _: *const min_embedded::protocol::Failure = &raw const *_0; }
        }
    }
}
mod min_embedded_protocol_Failure {
    use ::min_embedded::protocol::Failure as _;
    fn shape(value: min_embedded::protocol::Failure) {
        match value {
            min_embedded::protocol::Failure { kind: ref _kind, name: ref _name, message: ref _message, symbol: ref _symbol, file: ref _file, line: ref _line, column: ref _column } => { let _: *const std::string::String = &raw const *_kind; let _: *const std::string::String = &raw const *_name; let _: *const std::string::String = &raw const *_message; let _: *const std::vec::Vec<u8> = &raw const *_symbol; let _: *const std::vec::Vec<u8> = &raw const *_file; let _: *const u32 = &raw const *_line; let _: *const u32 = &raw const *_column; }
        }
    }
}
mod min_embedded_protocol_Hello {
    use ::min_embedded::protocol::Hello as _;
    fn shape(value: min_embedded::protocol::Hello) {
        match value {
            min_embedded::protocol::Hello { version: ref _version, features: ref _features, piece: ref _piece, is_busy: ref _is_busy } => { let _: *const std::string::String = &raw const *_version; let _: *const std::vec::Vec<std::string::String> = &raw const *_features; let _: *const usize = &raw const *_piece; let _: *const bool = &raw const *_is_busy; }
        }
    }
}
mod min_embedded_protocol_Item {
    use ::min_embedded::protocol::Item as _;
    fn shape(value: min_embedded::protocol::Item) {
        match value {
            min_embedded::protocol::Item { type_name: ref _type_name, text: ref _text } => { let _: *const std::string::String = &raw const *_type_name; let _: *const std::vec::Vec<u8> = &raw const *_text; }
        }
    }
}
mod min_embedded_protocol_Transport {
    use ::min_embedded::protocol::Transport as _;
    fn send<This>() -> fn(&mut This, &[u8]) -> min_core::Result<()> where This: min_embedded::protocol::Transport { <This as min_embedded::protocol::Transport>::send }
    fn receive<This>() -> fn(&mut This, &mut [u8]) -> min_core::Result<usize> where This: min_embedded::protocol::Transport { <This as min_embedded::protocol::Transport>::receive }
    fn now<This>() -> fn(&This) -> std::time::Duration where This: min_embedded::protocol::Transport { <This as min_embedded::protocol::Transport>::now }
    fn object(_: &dyn min_embedded::protocol::Transport) {}
    struct Implementer;
    impl min_embedded::protocol::Transport for Implementer {
        fn send(self: &mut Self, bytes: &[u8]) -> min_core::Result<()> { loop {} }
        fn receive(self: &mut Self, buffer: &mut [u8]) -> min_core::Result<usize> { loop {} }
        fn now(self: &Self) -> std::time::Duration { loop {} }
    }
}
const _: () = { trait Holds: std::alloc::GlobalAlloc + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe {} impl Holds for min_embedded::Heap {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_embedded::protocol::Hello {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_embedded::Activity {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_embedded::protocol::Item {} };
const _: () = { trait Holds: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_embedded::protocol::Ending {} };
const _: () = { trait Holds: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_embedded::protocol::Failure {} };
const _: () = { trait Holds: std::clone::Clone + std::marker::Copy + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_embedded::c::Operator {} };
const _: () = { trait Holds: std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_embedded::c::Plugin {} };
const _: () = { trait Holds: std::marker::Unpin {} impl Holds for min_embedded::Console {} };
const _: () = { trait Holds: std::marker::Unpin {} impl Holds for min_embedded::Hardware {} };
const _: () = { trait Holds<'any>: min_core::host::Meter {} impl<'any> Holds<'any> for &'any min_embedded::Heap {} };
const _: () = { trait Holds<F>: min_core::host::Store where F: embedded_storage::nor_flash::NorFlash {} impl<F> Holds<F> for min_embedded::FlashStore<F> where F: embedded_storage::nor_flash::NorFlash {} };
const _: () = { trait Holds<F>: std::marker::Send where F: std::marker::Send {} impl<F> Holds<F> for min_embedded::FlashStore<F> where F: std::marker::Send {} };
const _: () = { trait Holds<F>: std::marker::Sync where F: std::marker::Sync {} impl<F> Holds<F> for min_embedded::FlashStore<F> where F: std::marker::Sync {} };
const _: () = { trait Holds<F>: std::marker::Unpin where F: std::marker::Unpin {} impl<F> Holds<F> for min_embedded::FlashStore<F> where F: std::marker::Unpin {} };
const _: () = { trait Holds<F>: std::panic::RefUnwindSafe where F: std::panic::RefUnwindSafe {} impl<F> Holds<F> for min_embedded::FlashStore<F> where F: std::panic::RefUnwindSafe {} };
const _: () = { trait Holds<F>: std::panic::UnwindSafe where F: std::panic::UnwindSafe {} impl<F> Holds<F> for min_embedded::FlashStore<F> where F: std::panic::UnwindSafe {} };
const _: () = { trait Holds<T>: std::marker::Send where T: std::marker::Send {} impl<T> Holds<T> for min_embedded::protocol::Client<T> where T: std::marker::Send {} };
const _: () = { trait Holds<T>: std::marker::Sync where T: std::marker::Sync {} impl<T> Holds<T> for min_embedded::protocol::Client<T> where T: std::marker::Sync {} };
const _: () = { trait Holds<T>: std::marker::Unpin where T: std::marker::Unpin {} impl<T> Holds<T> for min_embedded::protocol::Client<T> where T: std::marker::Unpin {} };
const _: () = { trait Holds<T>: std::panic::RefUnwindSafe where T: std::panic::RefUnwindSafe {} impl<T> Holds<T> for min_embedded::protocol::Client<T> where T: std::panic::RefUnwindSafe {} };
const _: () = { trait Holds<T>: std::panic::UnwindSafe where T: std::panic::UnwindSafe {} impl<T> Holds<T> for min_embedded::protocol::Client<T> where T: std::panic::UnwindSafe {} };
const _: () = { trait Holds<const LINE: usize, const HISTORY: usize, const TYPE_AHEAD: usize>: std::default::Default + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl<const LINE: usize, const HISTORY: usize, const TYPE_AHEAD: usize> Holds<LINE, HISTORY, TYPE_AHEAD> for min_embedded::Buffers<LINE, HISTORY, TYPE_AHEAD> {} };
