//! What kind of build a program is told that it runs on.

use crate::Builder;

/// The answers of `lite?`, `mini?` and `compiled?`. They change nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile {
    /// The build lacks the network modules, and perhaps more.
    pub lite: bool,
    /// The build has no operating system.
    pub mini: bool,
    /// The program is part of the executable.
    pub compiled: bool,
}

impl Profile {
    /// The full desktop interpreter.
    pub const DESKTOP: Profile = Profile { lite: false, mini: false, compiled: false };
    /// The core alone, as in firmware. This is the default.
    pub const BOARD: Profile = Profile { lite: true, mini: true, compiled: false };
}

impl Builder {
    /// Sets the profile; the default is [`Profile::BOARD`].
    pub fn profile(self, profile: Profile) -> Builder {
        self.state(profile)
    }
}
