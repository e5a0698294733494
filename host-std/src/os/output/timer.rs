//! Calls [`on_timer`](super::on_timer) a moment after it is set. `set` gives `false` if the system
//! refuses.

use std::time::Duration;

pub use platform::{cancel, set};

const DELAY: Duration = Duration::from_millis(50);

/// A signal to the interpreter's thread. A second thread would slow the start, and every `malloc`.
#[cfg(target_os = "linux")]
mod platform {
    use std::cell::Cell;
    use std::time::Duration;
    use std::{mem, ptr};

    use libc::{c_int, timer_t};

    use crate::os::ending;

    thread_local! {
        static TIMER: Cell<Option<timer_t>> = const { Cell::new(None) };
    }

    pub fn set() -> bool {
        TIMER.set(TIMER.get().or_else(create));
        wind(super::DELAY)
    }

    pub fn cancel() {
        wind(Duration::ZERO);
    }

    fn wind(delay: Duration) -> bool {
        // SAFETY: all zeros are a valid `itimerspec`, and the timer is never deleted.
        TIMER.get().is_some_and(|timer| unsafe {
            let mut time: libc::itimerspec = mem::zeroed();
            time.it_value.tv_nsec = delay.subsec_nanos() as _;
            libc::timer_settime(timer, 0, &time, ptr::null_mut()) == 0
        })
    }

    fn create() -> Option<timer_t> {
        // SIGALRM may belong to whoever started the process, as a time limit.
        let signal = libc::SIGRTMIN();
        ending::handle(signal, go_off);
        // SAFETY: all zeros are valid for both types, and the pointers are to live values.
        unsafe {
            let (mut event, mut timer): (libc::sigevent, timer_t) = mem::zeroed();
            event.sigev_notify = libc::SIGEV_THREAD_ID;
            event.sigev_signo = signal;
            event.sigev_notify_thread_id = libc::syscall(libc::SYS_gettid) as c_int;
            (libc::timer_create(libc::CLOCK_MONOTONIC, &mut event, &mut timer) == 0)
                .then_some(timer)
        }
    }

    extern "C" fn go_off(_: c_int) {
        // SAFETY: the pointer is to this thread's `errno`, which the interrupted code may yet read.
        unsafe {
            let errno = *libc::__errno_location();
            super::super::on_timer();
            *libc::__errno_location() = errno;
        }
    }
}

/// A thread that ticks for good, so that the interpreter need not synchronise with it.
#[cfg(not(target_os = "linux"))]
mod platform {
    use std::sync::OnceLock;
    use std::thread;

    pub fn set() -> bool {
        static IS_TICKING: OnceLock<bool> = OnceLock::new();
        *IS_TICKING.get_or_init(|| thread::Builder::new().stack_size(128 << 10).spawn(tick).is_ok())
    }

    pub fn cancel() {}

    fn tick() {
        loop {
            thread::sleep(super::DELAY);
            super::super::on_timer();
        }
    }
}
