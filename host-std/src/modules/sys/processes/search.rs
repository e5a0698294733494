//! Finding the file of a command along `PATH`.

use std::ffi::OsString;
use std::path::PathBuf;

use min_core::{Args, Budget, Next, Result, Vm};

use crate::modules::push;
use crate::os::replace::link_target;
use crate::os::{self, paths, platform};
use crate::services::Environment;

/// Whether all that the system's shell would do for `line` is to start one program on `PATH`.
pub fn is_one_program(vm: &Vm, line: &[u8]) -> bool {
    const BUILT_IN: &str = "[ alias bg cd command echo false fc fg getopts hash jobs kill printf \
                            pwd read test time true type ulimit umask unalias wait";
    let name = line.split(|&byte| byte == b' ').next().unwrap_or_default();
    !line.iter().any(|byte| b";&|()`\n".contains(byte))
        && !BUILT_IN.split(' ').any(|built_in| built_in.as_bytes() == name)
        && os::path(name).is_ok_and(|name| {
            let folders = vm.state_or_default::<Environment>().command_folders();
            folders.into_iter().any(|folder| executable(folder.join(name)).is_some())
        })
}

pub fn which(vm: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    let path = os::path(name)?;
    let found = if name.iter().copied().any(platform::is_separator) {
        executable(path.to_owned())
    } else {
        let folders = vm.state_or_default::<Environment>().command_folders();
        let mut folders = folders.into_iter().filter(|folder| !folder.as_os_str().is_empty());
        let found = folders.find_map(|folder| executable(folder.join(path)));
        found.map(|found| behind_links(found, vm.budget())).transpose()?
    };
    push(vm, os::path_text(&found.unwrap_or_default()))
}

fn executable(path: PathBuf) -> Option<PathBuf> {
    let mut candidates = platform::EXECUTABLE_ENDINGS
        .iter()
        .map(|ending| PathBuf::from(OsString::from_iter([path.as_os_str(), ending.as_ref()])));
    candidates.find(|path| path.metadata().is_ok_and(|facts| platform::is_executable(&facts)))
}

fn behind_links(path: PathBuf, budget: &Budget) -> Result<PathBuf> {
    let Some(target) = link_target(&path).ok().filter(|target| *target != path) else {
        return Ok(path);
    };
    let tidy = paths::normalised(&os::path_text(&target), budget)?;
    let tidy = os::path(&tidy)?;
    // Cancelling `name/..` leads elsewhere when that name is a link.
    Ok(if platform::is_same_file(tidy, &target) { tidy.to_owned() } else { target })
}
