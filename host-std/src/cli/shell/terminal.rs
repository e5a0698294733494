//! Keeping the terminal usable, whatever a command has done to it and however the shell ends.

pub(super) use platform::{remember_mode, restore_mode};

#[cfg(unix)]
#[allow(unsafe_code)]
mod platform {
    use std::sync::OnceLock;

    use libc::{SIG_DFL, SIG_IGN, STDIN_FILENO, STDOUT_FILENO, c_int, sighandler_t};

    static USUAL_MODE: OnceLock<libc::termios> = OnceLock::new();

    /// Notes the terminal's mode, and has it put back when a signal ends the process.
    pub fn remember_mode() {
        // SAFETY: all zeros are a valid `termios`, the pointer is to a live one, and the handler
        // does only what is safe in a signal.
        unsafe {
            let mut mode = std::mem::zeroed();
            if libc::tcgetattr(STDIN_FILENO, &mut mode) != 0 || USUAL_MODE.set(mode).is_err() {
                return;
            }
            let handler = restore_and_end as extern "C" fn(c_int) as sighandler_t;
            for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGABRT] {
                if libc::signal(signal, handler) == SIG_IGN {
                    libc::signal(signal, SIG_IGN);
                }
            }
        }
    }

    pub fn restore_mode() {
        if let Some(mode) = USUAL_MODE.get() {
            // SAFETY: the pointer is to a live `termios`, which is only read.
            unsafe { libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, mode) };
        }
    }

    extern "C" fn restore_and_end(signal: c_int) {
        const END_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l";
        // SAFETY: these calls are safe in a signal, and the pointer and length are of one slice.
        unsafe {
            // In the background the terminal is another program's.
            if libc::tcgetpgrp(STDIN_FILENO) == libc::getpgrp() {
                restore_mode();
                let text = END_BRACKETED_PASTE;
                libc::write(STDOUT_FILENO, text.as_ptr().cast(), text.len());
            }
            libc::signal(signal, SIG_DFL);
            libc::raise(signal);
        }
    }
}

/// Other systems rely on the editor, which undoes its own changes after each line.
#[cfg(not(unix))]
mod platform {
    pub fn remember_mode() {}

    pub fn restore_mode() {}
}
