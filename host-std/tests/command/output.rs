//! When output leaves the process, and in what order.

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::scratch_shell::{assert_prints, shell};

/// The script runs out of steps rather than hang the test.
fn start(code: &str) -> (Child, TempDir) {
    let home = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_min"));
    command.args(["--max-steps", "3000000000", "-e", code]);
    command.current_dir(&home).env("HOME", home.path()).stdout(Stdio::piped());
    // SAFETY: `signal` is safe after a fork. Under `nohup`, `min` would go on ignoring the signal.
    unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGHUP, libc::SIG_DFL))) };
    (command.spawn().unwrap(), home)
}

fn signal(child: &Child, signal: i32) {
    // SAFETY: the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id().cast_signed(), signal) }, 0);
}

#[test]
fn output_arrives_while_the_script_computes() {
    let wait = |name| format!(r#"("{name}" exists? not) () while"#);
    let (mut min, home) = start(&format!(r#""a" puts! {} "b" print! {}"#, wait("a"), wait("b")));
    let mut stdout = min.stdout.take().unwrap();
    for text in ["a\n", "b"] {
        let mut piece = vec![0; text.len()];
        stdout.read_exact(&mut piece).unwrap();
        assert_eq!(piece, text.as_bytes());
        std::fs::write(home.path().join(text.trim()), "").unwrap();
    }
    assert!(min.wait().unwrap().success());
}

#[test]
fn a_signal_sends_what_is_held() {
    for number in [libc::SIGTERM, libc::SIGHUP] {
        let (min, home) = start(r#""held" print! "printed" mkdir (true) () while"#);
        while !home.path().join("printed").exists() {
            std::thread::yield_now();
        }
        signal(&min, number);
        let output = min.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &*output.stdout), (Some(number), &b"held"[..]));
    }
}

#[test]
fn a_signal_during_a_write_neither_repeats_nor_skips() {
    let (mut min, _home) = start("0 (true) (succ puts) while");
    let mut lines = BufReader::new(min.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "1");
    signal(&min, libc::SIGTERM);
    let mut lines: Vec<String> = lines.map(Result::unwrap).collect();
    // The last line may be cut.
    lines.pop();
    assert!(lines.iter().zip(2..).all(|(line, number)| *line == number.to_string()));
    assert_eq!(min.wait().unwrap().signal(), Some(libc::SIGTERM));
}

#[test]
fn a_reader_that_takes_nothing_cannot_keep_the_process_alive() {
    let (mut min, _home) = start(r#"(true) ("line" puts!) while"#);
    let mut stdout = min.stdout.take().unwrap();
    stdout.read_exact(&mut [0]).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(200));
    signal(&min, libc::SIGTERM);
    assert_eq!(min.wait().unwrap().signal(), Some(libc::SIGTERM));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    assert_prints(r#"trap '' HUP; min -e '1 puts! "kill -HUP $PPID" system! 2 puts!'"#, "1\n2\n");
}

#[test]
fn writing_to_a_stream_by_name_keeps_the_order() {
    for name in ["/dev/stdout", "/dev/stderr", "/dev/fd/1"] {
        let code =
            format!(r#"1 print! "2" "{name}" fwrite 3 print! "4" "{name}" fappend 5 print!"#);
        assert_prints(&format!("min -e '{code}' 2>&1"), "12345");
        assert_prints(&format!("min -e '{code}' >log 2>&1; cat log"), "12345");
        assert_prints(&format!("printf 0 >log; min -e '{code}' >>log 2>&1; cat log"), "012345");
    }
    assert_prints(r#"printf 2 >two; min -e '1 print! "two" "/dev/stdout" cp 3 print!'"#, "123");
}

#[test]
fn a_datastore_on_a_stream_is_added_to_it() {
    for name in ["/dev/stdout", "link"] {
        let code =
            format!(r#"1 print! "{name}" dsinit 2 print! "a/b" {{}} dsput dswrite! 3 print!"#);
        for run in ["| cat >>log", ">>log"] {
            let line = format!("ln -s /dev/stdout link; printf 0 >log; min -e '{code}' {run}");
            assert_prints(&format!("{line}; tr -d ' \\n' <log"), r#"01{}2{"a":{"b":{}}}3"#);
        }
    }
}

#[test]
fn an_archive_on_a_stream_is_added_to_it() {
    let code = r#"("a") "plain.zip" zip 1 print! ("a") "/dev/stdout" zip 2 print!"#;
    for run in ["| cat >log", ">log", ">>log"] {
        let check = "(printf 1; cat plain.zip; printf 2) | cmp - log && printf same";
        assert_prints(&format!("echo milk >a; min -e '{code}' {run}; {check}"), "same");
    }
}

#[test]
fn the_redirected_file_keeps_the_order() {
    for (code, expected) in [
        (r#"1 print! "2" "log" fappend 3 print!"#, "123"),
        (r#"111 print! "2" "log" fwrite 3 print!"#, "23"),
        (r#"1 print! "log" fread print!"#, "11"),
    ] {
        assert_eq!(shell(&format!("min -e '{code}' >log; cat log")).stdout, expected, "{code}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_library_prints_in_its_turn_and_waits_undisturbed() {
    let line = r#"mkdir .minlibs
cc -shared -fPIC -I "$EXAMPLES/../../host-embedded/c/include" -o .minlibs/libdemo.so -x c - <<'C'
#define MIN_PLUGIN
#include <stdio.h>
#include <unistd.h>
#include "min.h"
static int run(min_State *m, void *data) { printf("<%d>", usleep(150000)); return MIN_OK; }
static const min_Operator all[] = {{"speak", run}, {0}};
MIN_EXPORT("demo", all)
C
min -e "'demo import 1 print! speak 2 print! speak 3 print!""#;
    assert_prints(line, "1<0>2<0>3");
}
