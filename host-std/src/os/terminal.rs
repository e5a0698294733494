//! The mode of the terminal on stdin: reading single keys, and keeping the terminal usable whatever
//! a command has done to it and however the shell ends.

pub use platform::{KeyMode, remember_mode, restore_mode};

#[cfg(unix)]
#[allow(unsafe_code)]
mod platform {
    use std::sync::OnceLock;

    use libc::{SIG_DFL, SIG_IGN, STDIN_FILENO, STDOUT_FILENO, c_int, sighandler_t, termios};

    /// Gives `None` if stdin is no terminal.
    fn current_mode() -> Option<termios> {
        // SAFETY: all zeros are a valid `termios`, and the pointer is to a live one.
        unsafe {
            let mut mode = std::mem::zeroed();
            (libc::tcgetattr(STDIN_FILENO, &mut mode) == 0).then_some(mode)
        }
    }

    fn apply(mode: &termios) -> bool {
        // SAFETY: the pointer is to a live `termios`, which is only read.
        unsafe { libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, mode) == 0 }
    }

    /// While this lives, the terminal passes on each key at once and shows none. Ctrl-C is a key
    /// like any other, so that it cannot end the process before the mode is put back.
    pub struct KeyMode(termios);

    impl KeyMode {
        /// Gives `None` if stdin is no terminal.
        pub fn enter() -> Option<KeyMode> {
            let usual = current_mode()?;
            let mut keys = usual;
            keys.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ISIG);
            (keys.c_cc[libc::VMIN], keys.c_cc[libc::VTIME]) = (1, 0);
            apply(&keys).then(|| KeyMode(usual))
        }
    }

    impl Drop for KeyMode {
        fn drop(&mut self) {
            apply(&self.0);
        }
    }

    static USUAL_MODE: OnceLock<termios> = OnceLock::new();

    /// Notes the terminal's mode, and has it put back when a signal ends the process.
    pub fn remember_mode() {
        if current_mode().is_none_or(|mode| USUAL_MODE.set(mode).is_err()) {
            return;
        }
        let handler = restore_and_end as extern "C" fn(c_int) as sighandler_t;
        for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGABRT] {
            // SAFETY: the handler does only what is safe in a signal.
            unsafe {
                if libc::signal(signal, handler) == SIG_IGN {
                    libc::signal(signal, SIG_IGN);
                }
            }
        }
    }

    pub fn restore_mode() {
        if let Some(mode) = USUAL_MODE.get() {
            apply(mode);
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

/// Other systems read whole lines, with echo, and the editor undoes its own changes after each.
#[cfg(not(unix))]
mod platform {
    pub enum KeyMode {}

    impl KeyMode {
        pub fn enter() -> Option<KeyMode> {
            None
        }
    }

    pub fn remember_mode() {}

    pub fn restore_mode() {}
}
