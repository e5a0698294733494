//! Pseudo-terminals.

use std::ffi::CStr;
use std::fs::File;
use std::os::fd::FromRawFd;
use std::ptr;
use std::sync::Mutex;

pub struct Pty {
    pub master: File,
    /// Held open, so that the terminal outlives each command.
    pub slave: File,
    /// The name of `slave`.
    pub path: String,
}

impl Pty {
    pub fn open() -> Pty {
        static NAMING: Mutex<()> = Mutex::new(());
        let _alone = NAMING.lock().unwrap();
        let (mut master, mut slave) = (0, 0);
        // SAFETY: `openpty` fills the two live integers with descriptors that we then own, its other
        // pointers may be null, and the lock guards the buffer of `ttyname`.
        unsafe {
            let (name, mode, size) = (ptr::null_mut(), ptr::null_mut(), ptr::null_mut());
            assert_eq!(libc::openpty(&mut master, &mut slave, name, mode, size), 0);
            let path = CStr::from_ptr(libc::ttyname(slave)).to_str().unwrap().into();
            // Clones are not inherited by the children of other tests.
            let [master, slave] =
                [master, slave].map(|end| File::from_raw_fd(end).try_clone().unwrap());
            Pty { master, slave, path }
        }
    }
}
