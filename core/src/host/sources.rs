//! Source files, for `load`, `require` and `read`.

use crate::{Budget, Result, Str};

/// Where a source file is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// What error messages and `line-info` call the file.
    pub name: Str,
    /// The host's one name for the file, such as its absolute, normalised path. `require`
    /// evaluates a file once for each of these.
    pub path: Str,
}

/// The files that programs may load. Without them `load`, `require` and `read` do not exist.
///
/// Programs see an error of the kind [`Host`](crate::ErrorKind::Host) from here as an Invalid
/// one that names the file.
pub trait Sources {
    /// Works out where `path` points; the file need not exist. The path ends in `.min`. If it is
    /// relative, it starts at the folder of the file `from`, or else at the working folder.
    fn locate(&self, path: &[u8], from: Option<&Location>) -> Result<Location>;

    /// The text of a file that is to be evaluated. Its memory should be asked of `budget`.
    fn load(&self, file: &Location, budget: &Budget) -> Result<Str>;

    /// The text of a file for `read`, which takes it as data. This differs from
    /// [`Sources::load`] only in a host that has modules built in.
    fn read(&self, file: &Location, budget: &Budget) -> Result<Str> {
        self.load(file, budget)
    }
}
