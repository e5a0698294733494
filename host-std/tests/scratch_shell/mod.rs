//! Running the commands under test from `/bin/sh`.

use std::path::Path;
use std::process::{Command, Stdio};

const MIN: &str = env!("CARGO_BIN_EXE_min");

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a shell line in a scratch folder, with `min` on the path.
pub fn shell(line: &str) -> Run {
    shell_in(tempfile::tempdir().unwrap().path(), line)
}

/// The same in a given folder, which is also the home.
pub fn shell_in(folder: &Path, line: &str) -> Run {
    let path = format!("{}:/usr/bin:/bin", Path::new(MIN).parent().unwrap().display());
    let output = Command::new("/bin/sh")
        .args(["-c", line])
        .current_dir(folder)
        .env_clear()
        .env("PATH", path)
        .env("HOME", folder)
        .env("EXAMPLES", Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

#[track_caller]
pub fn assert_prints(line: &str, expected: &str) {
    let run = shell(line);
    assert_eq!((run.code, &*run.stdout, &*run.stderr), (Some(0), expected, ""));
}
