//! Where a build stands between speed and size.

/// Whether code size may be spent on speed. A test of this, unlike `cfg`, leaves both sides
/// compiled and checked in every build.
pub(crate) const SPEED: bool = cfg!(feature = "speed");
