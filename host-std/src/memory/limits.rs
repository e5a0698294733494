//! How much memory a script may take on this machine.

use min_core::Limits;

#[cfg(unix)]
use super::unix;
#[cfg(windows)]
use super::windows;

/// The desktop's limits, with `memory` low enough that a greedy script gets a min error before
/// the system refuses an allocation or kills the process.
///
/// That is the least of three quarters of physical memory, three quarters of the control group's
/// or the job object's limit, and three fifths of what `ulimit -v` and `ulimit -d` leave.
pub fn machine_limits() -> Limits {
    safe_memory().map_or(Limits::DESKTOP, limits_with_memory)
}

/// The desktop's limits for `memory` bytes, with a headroom that suits that size.
pub(crate) fn limits_with_memory(memory: usize) -> Limits {
    let scaled = Limits::with_heap(memory);
    let mut limits =
        if scaled.headroom < Limits::DESKTOP.headroom { scaled } else { Limits::DESKTOP };
    limits.memory = memory;
    limits
}

/// Readies the whole process for its `ulimit`s, so that reaching one is an error and no signal.
#[cfg(unix)]
pub(crate) fn brace_process(limits: &Limits) {
    unix::survive_file_size_limit();
    if unix::resource_limits().next().is_some() {
        unix::share_one_heap();
        super::reserve::set_aside(limits);
    }
}

#[cfg(not(unix))]
pub(crate) fn brace_process(_: &Limits) {}

#[cfg(windows)]
fn safe_memory() -> Option<usize> {
    let least = [windows::physical_memory(), windows::job_limit()].into_iter().flatten().min()?;
    Some((least / 4 * 3).min(Limits::DESKTOP.memory as u64) as usize)
}

#[cfg(unix)]
fn safe_memory() -> Option<usize> {
    /// Address space taken by code, libraries and the native stack.
    const MAPPED_AT_START: u64 = 16 << 20;
    const LEAST: u64 = 2 << 20;

    let resident = [unix::physical_memory(), unix::control_group_limit()];
    let resident = resident.into_iter().flatten().map(|bytes| bytes / 4 * 3);
    // Holes in the heap count against these limits, and the meter cannot see them.
    let mapped = unix::resource_limits().map(|bytes| bytes.saturating_sub(MAPPED_AT_START) / 5 * 3);
    let least = resident.chain(mapped).min()?;
    Some(least.clamp(LEAST, Limits::DESKTOP.memory as u64) as usize)
}
