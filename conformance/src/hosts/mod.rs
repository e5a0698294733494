//! The ways to run a case.

mod capture;
mod executable;
mod in_process;

use std::io;
use std::time::Duration;

pub use executable::Executable;
pub use in_process::InProcess;

use crate::{Case, Need, Outcome};

/// After this long a program counts as hung.
const PATIENCE: Duration = Duration::from_secs(60);

/// Something that runs min programs.
pub trait Host: Send + Sync {
    /// The first part of its tests' names.
    fn name(&self) -> &str;

    /// What it has beyond the bare language. A case applies if all its needs are among these.
    fn offers(&self) -> &[Need];

    /// Runs the case's program on a fresh interpreter. An error is the test's fault, not min's.
    fn run(&self, case: &Case) -> io::Result<Outcome>;
}
