//! The static library behind `min.h`, which documents its functions.
//!
//! Here are those that only an interpreter's owner has. The others are in `min-c-api`, and are
//! exported from there. A pointer from C is null or valid.

#![cfg_attr(target_os = "none", no_std)]

mod memory;

use core::cell::{Cell, UnsafeCell};
use core::ffi::{c_char, c_int, c_void};
use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use core::{ptr, slice};

use min_core::host::{Console, Stream};
use min_core::{Error, ErrorKind, Next, Parser, Status, Str, Vm, invalid};
use min_embedded::c::{Callback, Failure, Function, Home, Session, State, bytes, status};

use memory::{Allocator, Memory};

/// With less, the heap's reserve would not cover the largest of the VM's small allocations.
const LEAST_MEMORY: usize = size_of::<usize>() * (8 << 10);

/// `min_Writer`.
type Writer = unsafe extern "C" fn(*mut c_void, c_int, *const c_char, usize) -> c_int;

/// Where C wants a new handle.
type Out<'a> = Option<&'a mut MaybeUninit<*const State>>;

/// An interpreter and what belongs to it. It lies at the start of its first block of memory.
#[repr(C)]
struct Instance {
    /// First, so that a handle's home is the address of both.
    memory: Memory,
    is_interrupted: AtomicBool,
    is_paused: Cell<bool>,
    output: Cell<(Option<Writer>, *mut c_void)>,
    vm: UnsafeCell<MaybeUninit<Vm>>,
    state: UnsafeCell<MaybeUninit<State>>,
}

impl Instance {
    fn of(state: &State) -> &Instance {
        // SAFETY: every handle of this library gets its home from `create`.
        unsafe { &*state.home.address.cast() }
    }

    /// # Safety
    ///
    /// `block` must have `size` bytes, well more than an instance, and be ours until `min_free`.
    unsafe fn create(block: *mut u8, size: usize, memory: Memory) -> *const State {
        let gap = block.addr().wrapping_neg() % align_of::<Instance>();
        let header = gap + size_of::<Instance>();
        // SAFETY: the instance and the heap are separate parts of the block.
        let (place, heap) = unsafe {
            let heap = slice::from_raw_parts_mut(block.add(header).cast(), size - header);
            (block.add(gap).cast::<Instance>(), heap)
        };
        memory.fill(heap);
        // SAFETY: the place is aligned, and outlives the interpreter that refers to it.
        let instance: &'static Instance = unsafe {
            place.write(Instance {
                memory,
                is_interrupted: AtomicBool::new(false),
                is_paused: Cell::new(false),
                output: Cell::new((None, ptr::null_mut())),
                vm: UnsafeCell::new(MaybeUninit::uninit()),
                state: UnsafeCell::new(MaybeUninit::uninit()),
            });
            &*place
        };
        let home = Home { address: place.cast(), switch: memory::switch };
        let vm = home.visit(|| {
            Vm::builder()
                .limits(instance.memory.limits())
                .meter(|| instance.memory.used())
                .interrupt(|| instance.take_interrupt())
                .console(instance)
                .build()
        });
        // SAFETY: nothing refers to these two yet, and only the handle will use the interpreter.
        unsafe {
            let vm = (*instance.vm.get()).write(vm);
            (*instance.state.get()).write(State::new(vm, home))
        }
    }

    /// A load and a store, because a Cortex-M0 has no atomic swap.
    fn take_interrupt(&self) -> bool {
        let is_interrupted = self.is_interrupted.load(Relaxed);
        if is_interrupted {
            self.is_interrupted.store(false, Relaxed);
        }
        is_interrupted
    }

    fn run(&self, vm: &mut Vm, fuel: u64) -> Result<c_int, Failure> {
        match vm.run(fuel) {
            Ok(Status::Finished) => Ok(status::OK),
            Ok(Status::Paused | Status::Waiting) => {
                self.is_paused.set(true);
                Ok(status::PAUSED)
            }
            Err(error) => {
                let ErrorKind::Exit(code) = error.kind() else { return Err(error.into()) };
                vm.push(code)?;
                Ok(status::EXITED)
            }
        }
    }
}

impl Console for &Instance {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> min_core::Result<()> {
        let (Some(writer), data) = self.output.get() else { return Ok(()) };
        let stream = if stream == Stream::Stdout { 1 } else { 2 };
        // SAFETY: C gave this function together with this data.
        match unsafe { writer(data, stream, bytes.as_ptr().cast(), bytes.len()) } {
            status::OK => Ok(()),
            _ => Err(Error::new(ErrorKind::Host, "Cannot write to the console")),
        }
    }
}

type Action<'a> = &'a mut dyn FnMut(&Instance, &mut Session) -> Result<c_int, Failure>;

/// [`State::enter`], for what an operator may not do.
fn enter_as_owner(state: Option<&State>, action: Action) -> c_int {
    let Some(state) = state else { return status::BAD_ARGUMENT };
    State::enter(Some(state), &mut |session| {
        if session.is_in_operator {
            return Err(Failure(status::BUSY, invalid!("An operator cannot make this call")));
        }
        action(Instance::of(state), session)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn min_new(
    out: Out,
    allocator: Option<Allocator>,
    data: *mut c_void,
    limit: usize,
) -> c_int {
    let Some(out) = out else { return status::BAD_ARGUMENT };
    let out = out.write(ptr::null());
    let Some(allocator) = allocator.filter(|_| limit == 0 || limit >= LEAST_MEMORY) else {
        return status::BAD_ARGUMENT;
    };
    // SAFETY: C gave this function together with this data.
    let memory = unsafe { Memory::from_allocator(allocator, data, limit, size_of::<Instance>()) };
    let Some((memory, block, size)) = memory else { return status::NO_MEMORY };
    // SAFETY: the block is new, and has room for the instance and a reserve.
    *out = unsafe { Instance::create(block, size, memory) };
    status::OK
}

#[unsafe(no_mangle)]
unsafe extern "C" fn min_new_in(out: Out, block: *mut u8, size: usize) -> c_int {
    let Some(out) = out else { return status::BAD_ARGUMENT };
    let out = out.write(ptr::null());
    if block.is_null() || !(LEAST_MEMORY..=isize::MAX as usize).contains(&size) {
        return status::BAD_ARGUMENT;
    }
    // SAFETY: C lends the block until `min_free`.
    *out = unsafe { Instance::create(block, size, Memory::without_allocator()) };
    status::OK
}

/// Takes a pointer, because a reference would have to outlive the call.
#[unsafe(no_mangle)]
unsafe extern "C" fn min_free(state: *mut State) -> c_int {
    // SAFETY: the handle is null or valid.
    let status = enter_as_owner(unsafe { state.as_ref() }, &mut |_, _| Ok(status::OK));
    if status == status::OK {
        // SAFETY: this is the owner's handle, no call is in progress, and C makes no more.
        unsafe {
            let home = (*state).home;
            let instance = home.address.cast::<Instance>();
            home.visit(|| {
                state.drop_in_place();
                (*(*instance).vm.get()).assume_init_drop();
            });
            (&raw const (*instance).memory).read().release();
        }
    }
    status
}

#[unsafe(no_mangle)]
unsafe extern "C" fn min_set_output(
    state: Option<&State>,
    writer: Option<Writer>,
    data: *mut c_void,
) -> c_int {
    enter_as_owner(state, &mut |instance, _| {
        instance.output.set((writer, data));
        Ok(status::OK)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn min_register(
    state: Option<&State>,
    name: *const c_char,
    function: Option<Function>,
    data: *mut c_void,
) -> c_int {
    let Some(&State { home, .. }) = state else { return status::BAD_ARGUMENT };
    enter_as_owner(state, &mut |_, session| {
        // SAFETY: C ends the name with a NUL, and gave this function together with this data.
        let (name, callback) = unsafe {
            let function = function.ok_or_else(Failure::null)?;
            (bytes(name, usize::MAX)?, Callback::new(function, data, home))
        };
        let name = str::from_utf8(name).ok().filter(|name| !name.is_empty()).ok_or_else(|| {
            Failure(status::BAD_ARGUMENT, invalid!("The name is empty or not UTF-8"))
        })?;
        // Small allocations are checked only while a script runs, and C can loop without one.
        session.vm().budget().allocate(name.len().saturating_mul(4).saturating_add(256))?;
        session.vm().register_raw(name, move |vm| callback.call(vm).map(|()| Next::Done))?;
        Ok(status::OK)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn min_define(state: Option<&State>, name: *const c_char) -> c_int {
    enter_as_owner(state, &mut |_, session| {
        let vm = session.vm();
        // SAFETY: C ends the name with a NUL.
        let name = Str::new(unsafe { bytes(name, usize::MAX) }?, vm.budget())?;
        let value = vm.pop().map_err(|error| match error.kind() {
            ErrorKind::EmptyStack => Failure(status::BAD_INDEX, error),
            _ => error.into(),
        })?;
        vm.define(&name, value.clone()).or_else(|error| vm.push(value).and(Err(error)))?;
        Ok(status::OK)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn min_eval(
    state: Option<&State>,
    name: *const c_char,
    code: *const c_char,
    length: usize,
    fuel: u64,
) -> c_int {
    enter_as_owner(state, &mut |instance, session| {
        let name = if name.is_null() { c"<eval>".as_ptr() } else { name };
        // SAFETY: C ends the name with a NUL, and gives the code's true length.
        let (name, code) = unsafe { (bytes(name, usize::MAX)?, bytes(code, length)?) };
        let last_error = session.error.take().map(|error| error.kind());
        // Popped strings may be what has filled the memory, but the code may be one of them.
        session.lent.retain(|text| {
            [name, code].iter().any(|part| text.as_ptr_range().contains(&part.as_ptr()))
        });
        let vm = session.vm();
        instance.take_interrupt();
        instance.is_paused.set(false);
        // Frees the paused script before the new one needs memory.
        vm.begin(Next::Done)?;
        if last_error == Some(ErrorKind::OutOfMemory) {
            vm.reclaim();
            // The new script may be one that frees memory.
            vm.budget().grant_grace();
        }
        let (name, code) = (Str::new(name, vm.budget())?, Str::new(code, vm.budget())?);
        session.lent = Default::default();
        let vm = session.vm();
        vm.start(Parser::for_file(code, name, vm.budget())?)?;
        instance.run(vm, fuel)
    })
}

#[unsafe(no_mangle)]
extern "C" fn min_resume(state: Option<&State>, fuel: u64) -> c_int {
    enter_as_owner(state, &mut |instance, session| {
        session.lent = Default::default();
        if !instance.is_paused.take() {
            return Ok(status::OK);
        }
        let vm = session.vm();
        vm.budget().check_stop().inspect_err(|_| vm.cancel())?;
        instance.run(vm, fuel)
    })
}

#[unsafe(no_mangle)]
extern "C" fn min_interrupt(state: Option<&State>) -> c_int {
    let Some(state) = state else { return status::BAD_ARGUMENT };
    Instance::of(state).is_interrupted.store(true, Relaxed);
    status::OK
}

#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn abort() -> !;
    }
    abort()
}
