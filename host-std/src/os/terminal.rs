//! Reading single keys from a terminal.

pub(crate) use platform::KeyMode;

#[cfg(unix)]
#[allow(unsafe_code)]
mod platform {
    use std::mem::MaybeUninit;

    /// While this lives, the terminal on stdin passes on each key at once and shows none. Ctrl-C is
    /// a key like any other, so that it cannot end the process before the mode is put back.
    pub struct KeyMode(libc::termios);

    impl KeyMode {
        /// Gives `None` if stdin is no terminal.
        pub fn enter() -> Option<KeyMode> {
            let mut usual = MaybeUninit::zeroed();
            // SAFETY: the pointer is to a live `termios`, for which all zeros are a valid value.
            let usual = unsafe {
                (libc::tcgetattr(libc::STDIN_FILENO, usual.as_mut_ptr()) == 0)
                    .then(|| usual.assume_init())?
            };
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

    fn apply(mode: &libc::termios) -> bool {
        // SAFETY: the pointer is to a live `termios`, which is only read.
        unsafe { libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, mode) == 0 }
    }
}

#[cfg(not(unix))]
mod platform {
    /// Other systems read whole lines, with echo.
    pub enum KeyMode {}

    impl KeyMode {
        pub fn enter() -> Option<KeyMode> {
            None
        }
    }
}
