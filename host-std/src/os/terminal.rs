//! The mode of the terminal on stdin: reading single keys, and keeping the terminal usable whatever
//! a command has done to it and however the shell ends.

pub use platform::*;

#[cfg(unix)]
#[allow(unsafe_code)]
mod platform {
    use std::sync::OnceLock;

    use libc::{STDIN_FILENO, STDOUT_FILENO, termios};

    use crate::os::{ending, keyboard};

    #[derive(Clone, Copy)]
    pub struct Mode(termios);

    impl Mode {
        /// Gives `None` if stdin is no terminal.
        pub fn current() -> Option<Mode> {
            // SAFETY: all zeros are a valid `termios`, and the pointer is to a live one.
            unsafe {
                let mut mode = std::mem::zeroed();
                (libc::tcgetattr(STDIN_FILENO, &mut mode) == 0).then_some(Mode(mode))
            }
        }

        fn apply(&self) -> bool {
            // SAFETY: the pointer is to a live `termios`, which is only read.
            unsafe { libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, &self.0) == 0 }
        }

        /// Goes back to this mode from the line editor's. It is safe in a signal's handler.
        pub fn leave_editor(&self) {
            const END_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l";
            self.apply();
            // SAFETY: the pointer and the length are of one slice.
            unsafe {
                if libc::isatty(STDOUT_FILENO) == 1 {
                    let text = END_BRACKETED_PASTE;
                    libc::write(STDOUT_FILENO, text.as_ptr().cast(), text.len());
                }
            }
        }
    }

    /// While this lives, the terminal passes on each key at once and shows none. Ctrl-C is a key
    /// like any other, so that it cannot end the process before the mode is put back. A CR
    /// stays one, so that CR LF can be told from two Enters.
    pub struct KeyMode(Mode);

    impl KeyMode {
        /// Gives `None` if stdin is no terminal.
        pub fn enter() -> Option<KeyMode> {
            remember_mode();
            let usual = Mode::current()?;
            let Mode(mut keys) = usual;
            keys.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ISIG);
            keys.c_iflag &= !libc::ICRNL;
            (keys.c_cc[libc::VMIN], keys.c_cc[libc::VTIME]) = (1, 0);
            Mode(keys).apply().then(|| KeyMode(usual))
        }
    }

    impl Drop for KeyMode {
        fn drop(&mut self) {
            self.0.apply();
        }
    }

    /// While this lives, the terminal still edits lines, but a CR ends one and stays a CR. Control
    /// characters are echoed as they are, which suits only a terminal that obeys no escapes.
    pub struct ReturnMode(Mode);

    impl ReturnMode {
        /// Gives `None` if stdin is no terminal.
        pub fn enter() -> Option<ReturnMode> {
            remember_mode();
            let usual = Mode::current()?;
            let Mode(mut lines) = usual;
            lines.c_iflag &= !libc::ICRNL;
            lines.c_lflag &= !libc::ECHOCTL;
            lines.c_cc[libc::VEOL] = b'\r';
            Mode(lines).apply().then(|| ReturnMode(usual))
        }

        pub fn echoes(&self) -> bool {
            self.0.0.c_lflag & libc::ECHO != 0
        }
    }

    impl Drop for ReturnMode {
        fn drop(&mut self) {
            self.0.apply();
        }
    }

    /// While this lives, Ctrl-C leaves a half-typed line with the terminal, where it can be found.
    pub struct KeptLine(Mode);

    impl KeptLine {
        /// Gives `None` if stdin is no terminal.
        pub fn enter() -> Option<KeptLine> {
            remember_mode();
            let usual = Mode::current()?;
            let Mode(mut keeping) = usual;
            keeping.c_lflag |= libc::NOFLSH;
            Mode(keeping).apply().then(|| KeptLine(usual))
        }

        /// Drops what has been typed, and tells whether there was anything.
        pub fn clear(&self) -> bool {
            let (_keys, mut count) = (KeyMode::enter(), 0 as libc::c_int);
            // SAFETY: `FIONREAD` fills the one live integer, and `tcflush` takes no pointer.
            unsafe {
                libc::ioctl(STDIN_FILENO, libc::FIONREAD, &mut count);
                libc::tcflush(STDIN_FILENO, libc::TCIFLUSH);
            }
            count > 0
        }
    }

    impl Drop for KeptLine {
        fn drop(&mut self) {
            self.0.apply();
        }
    }

    static USUAL_MODE: OnceLock<Mode> = OnceLock::new();

    /// Notes the terminal's mode, and has it put back when a signal ends the command.
    pub fn remember_mode() {
        if USUAL_MODE.get().is_none()
            && let Some(mode) = Mode::current()
        {
            _ = USUAL_MODE.set(mode);
            ending::watch();
        }
    }

    pub fn restore_mode() {
        USUAL_MODE.get().map(Mode::apply);
    }

    /// For a signal's handler.
    pub fn restore_at_end() {
        let Some(mode) = USUAL_MODE.get() else { return };
        keyboard::detach();
        // In the background the terminal is another program's.
        // SAFETY: neither call takes a pointer, and both are safe in a signal.
        if unsafe { libc::tcgetpgrp(STDIN_FILENO) == libc::getpgrp() } {
            mode.leave_editor();
        }
    }
}

/// The editor undoes its own changes after each line, and nothing is done as the process ends.
#[cfg(windows)]
#[allow(unsafe_code)]
mod platform {
    use std::io;
    use std::os::windows::io::AsRawHandle;

    use windows_sys::Win32::System::Console::{
        CONSOLE_MODE, ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT, ENABLE_PROCESSED_INPUT,
        ENABLE_VIRTUAL_TERMINAL_INPUT, GetConsoleMode, SetConsoleMode,
    };

    fn apply(mode: CONSOLE_MODE) -> bool {
        // SAFETY: the call takes no pointer, and refuses a handle that is no console.
        unsafe { SetConsoleMode(io::stdin().as_raw_handle(), mode) != 0 }
    }

    /// While this lives, the console passes on each key at once, Ctrl-C too, and shows none.
    pub struct KeyMode(CONSOLE_MODE);

    impl KeyMode {
        /// Gives `None` if stdin is no console.
        pub fn enter() -> Option<KeyMode> {
            let mut usual = 0;
            // SAFETY: the pointer is to a live mode.
            if unsafe { GetConsoleMode(io::stdin().as_raw_handle(), &mut usual) } == 0 {
                return None;
            }
            let keys = usual & !(ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT | ENABLE_PROCESSED_INPUT);
            // An older console cannot send the arrows as a terminal does.
            (apply(keys | ENABLE_VIRTUAL_TERMINAL_INPUT) || apply(keys)).then(|| KeyMode(usual))
        }
    }

    impl Drop for KeyMode {
        fn drop(&mut self) {
            apply(self.0);
        }
    }

    /// A console's lines are read through stdin, which knows CR LF.
    pub enum ReturnMode {}

    impl ReturnMode {
        pub fn enter() -> Option<ReturnMode> {
            None
        }

        pub fn echoes(&self) -> bool {
            match *self {}
        }
    }

    /// A console does not tell what Ctrl-C has dropped.
    pub enum KeptLine {}

    impl KeptLine {
        pub fn enter() -> Option<KeptLine> {
            None
        }

        pub fn clear(&self) -> bool {
            match *self {}
        }
    }

    pub fn remember_mode() {}

    pub fn restore_mode() {}
}
