//! Ctrl-C. The signal only sets a flag, which the interpreter looks at between steps and whenever a
//! blocked operator wakes.

#![allow(unsafe_code)]

use std::process;
use std::sync::atomic::{AtomicBool, Ordering};

use libc::{SIG_DFL, SIG_IGN, SIGINT, c_int, sighandler_t};

/// What a shell reports for a program that Ctrl-C has ended.
const INTERRUPTED_CODE: i32 = 130;

static IS_PENDING: AtomicBool = AtomicBool::new(false);

/// Whether Ctrl-C has come since the last call.
pub(super) fn take() -> bool {
    IS_PENDING.swap(false, Ordering::Relaxed)
}

/// The first Ctrl-C asks the program to stop. The second ends the process, whatever it waits for.
/// From here on, output is sent by a timer too, and when another signal ends the process.
pub(super) fn watch_for_program() {
    crate::os::output::claim();
    // A job that was started in the background is meant to outlive Ctrl-C.
    if handle_with(note_once as Handler as sighandler_t) == SIG_IGN {
        handle_with(SIG_IGN);
    }
}

/// No Ctrl-C ends the process: the keys may be meant for a command that the shell has started.
pub(super) fn watch_for_shell() {
    handle_with(note_always as Handler as sighandler_t);
}

/// Ends by the signal itself, which tells a calling shell to stop its own script or loop too.
pub(super) fn end_process() -> ! {
    if cfg!(unix) {
        handle_with(SIG_DFL);
        // SAFETY: `raise` takes no pointer, and no handler of ours runs.
        unsafe { libc::raise(SIGINT) };
    }
    process::exit(INTERRUPTED_CODE)
}

type Handler = extern "C" fn(c_int);

extern "C" fn note_once(_: c_int) {
    IS_PENDING.store(true, Ordering::Relaxed);
    handle_with(SIG_DFL);
}

extern "C" fn note_always(_: c_int) {
    IS_PENDING.store(true, Ordering::Relaxed);
    // Windows forgets a handler each time it calls it.
    if cfg!(windows) {
        watch_for_shell();
    }
}

/// Sets the handler, and gives the one before. `SA_RESTART` is left out, so that the signal wakes
/// a blocked read.
#[cfg(unix)]
fn handle_with(handler: sighandler_t) -> sighandler_t {
    // SAFETY: all zeros are a valid `sigaction`, both pointers are to live ones, and our handlers
    // do only what is safe in a signal: an atomic store, and this call.
    unsafe {
        let [mut new, mut old]: [libc::sigaction; 2] = std::mem::zeroed();
        new.sa_sigaction = handler;
        libc::sigaction(SIGINT, &new, &mut old);
        old.sa_sigaction
    }
}

/// Sets the handler, and gives the one before.
#[cfg(not(unix))]
fn handle_with(handler: sighandler_t) -> sighandler_t {
    // SAFETY: our handlers do only what is safe in a signal: an atomic store, and this call.
    unsafe { libc::signal(SIGINT, handler) }
}
