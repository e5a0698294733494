//! The limits that a Unix system sets for this process.

#![allow(unsafe_code)]

use std::fs;
use std::path::Path;

pub fn physical_memory() -> Option<u64> {
    // SAFETY: `sysconf` takes no pointer, and gives -1 for what it does not know.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

#[allow(clippy::unnecessary_cast, reason = "`rlim_t` differs between systems")]
pub fn resource_limits() -> impl Iterator<Item = u64> {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`.
        let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as u64)
    })
}

/// A write beyond `ulimit -f` then fails as on a full disk. Unlike ignoring the signal, a
/// handler is not passed on to commands.
pub fn survive_file_size_limit() {
    extern "C" fn do_nothing(_: libc::c_int) {}
    // SAFETY: the handler does nothing.
    unsafe { libc::signal(libc::SIGXFSZ, do_nothing as extern "C" fn(_) as libc::sighandler_t) };
}

/// glibc would map 64 MB of address space for each further thread.
pub fn share_one_heap() {
    // SAFETY: `mallopt` takes no pointer.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
}

pub fn control_group_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    tightest_limit(&groups, Path::new("/sys/fs/cgroup"))
}

/// The lowest limit of the process's memory group and of the groups above it.
fn tightest_limit(groups: &str, mount: &Path) -> Option<u64> {
    let group_of = |controller| {
        groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == controller).then_some(group)
        })
    };
    let (group, mount, file) = match group_of("memory") {
        Some(group) => (group, mount.join("memory"), "memory.limit_in_bytes"),
        // Version 2 has one hierarchy, listed without a controller.
        None => (group_of("")?, mount.to_owned(), "memory.max"),
    };
    let limit_of = |group: &Path| {
        fs::read_to_string(mount.join(group).join(file)).ok()?.trim().parse::<u64>().ok()
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::tightest_limit;

    #[test]
    fn a_parent_group_can_set_the_limit() {
        let mount = tempfile::tempdir().unwrap();
        fs::create_dir_all(mount.path().join("jobs/one")).unwrap();
        fs::write(mount.path().join("jobs/memory.max"), "4096\n").unwrap();
        fs::write(mount.path().join("jobs/one/memory.max"), "max\n").unwrap();
        assert_eq!(tightest_limit("0::/jobs/one\n", mount.path()), Some(4096));
        assert_eq!(tightest_limit("0::/\n", mount.path()), None);
    }

    #[test]
    fn the_memory_controller_of_version_1_comes_first() {
        let mount = tempfile::tempdir().unwrap();
        fs::create_dir(mount.path().join("memory")).unwrap();
        fs::write(mount.path().join("memory/memory.limit_in_bytes"), "8192\n").unwrap();
        assert_eq!(tightest_limit("4:cpu,memory:/unmounted\n0::/\n", mount.path()), Some(8192));
    }
}
