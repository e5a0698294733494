//! When a signal ends the command, its output is sent and its terminal put back first.

pub use platform::*;

#[cfg(unix)]
#[allow(unsafe_code)]
mod platform {
    use std::sync::atomic::Ordering::{Relaxed, SeqCst};
    use std::sync::atomic::{AtomicBool, AtomicI32};
    use std::{mem, ptr};

    use libc::{SIG_DFL, c_int, sighandler_t};

    use crate::os::{output, terminal};

    /// How long the end waits for a reader that takes no output.
    const PATIENCE_SECONDS: u32 = 1;

    /// The signal that is ending the process, or 0.
    static SIGNAL: AtomicI32 = AtomicI32::new(0);
    static IS_SENDING_LAST: AtomicBool = AtomicBool::new(false);

    /// Takes over the signals that still have their usual effect. Does nothing in an embedder.
    pub fn watch() {
        static IS_WATCHING: AtomicBool = AtomicBool::new(false);
        if !output::is_owner() || IS_WATCHING.swap(true, Relaxed) {
            return;
        }
        for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGABRT] {
            // SAFETY: all zeros are a valid `sigaction`, and the pointer is to a live one.
            let is_usual = unsafe {
                let mut old: libc::sigaction = mem::zeroed();
                libc::sigaction(signal, ptr::null(), &mut old) == 0 && old.sa_sigaction == SIG_DFL
            };
            if is_usual {
                handle(signal, begin);
            }
        }
    }

    /// Has `handler` called for `signal`. The system call that it interrupts goes on afterwards.
    pub fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
        set_action(signal, handler as sighandler_t);
    }

    fn set_action(signal: c_int, handler: sighandler_t) {
        // SAFETY: all zeros are a valid `sigaction`, the pointers are to live values, and our
        // handlers do only what is safe in a signal, as these calls are.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_RESTART);
            libc::sigaction(signal, &action, ptr::null_mut());
            libc::sigaddset(&mut action.sa_mask, signal);
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &action.sa_mask, ptr::null_mut());
        }
    }

    extern "C" fn begin(signal: c_int) {
        // `timeout` sends its signal twice.
        if SIGNAL.compare_exchange(0, signal, SeqCst, SeqCst).is_ok() {
            handle(libc::SIGALRM, end);
            // SAFETY: `alarm` takes no pointer, and is safe in a signal.
            unsafe { libc::alarm(PATIENCE_SECONDS) };
            go_on();
        }
    }

    /// Ends the process if a signal has asked for that. If output is being sent, how much of it is
    /// unknown here, so the sender calls this again when it is done.
    pub fn go_on() {
        if SIGNAL.load(SeqCst) == 0 || IS_SENDING_LAST.swap(true, SeqCst) {
            return;
        }
        if output::send_unless_busy() {
            end(0);
        }
        IS_SENDING_LAST.store(false, SeqCst);
    }

    extern "C" fn end(_: c_int) {
        let signal = SIGNAL.load(SeqCst);
        terminal::restore_at_end();
        set_action(signal, SIG_DFL);
        // SAFETY: neither call takes a pointer, and both are safe in a signal.
        unsafe {
            libc::raise(signal);
            // The first process of a container outlives that.
            libc::_exit(128 + signal);
        }
    }
}

/// Windows ends a process without telling it.
#[cfg(not(unix))]
mod platform {
    pub fn watch() {}

    pub fn go_on() {}
}
