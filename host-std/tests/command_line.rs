//! The flags, start-up files, signals and compiled programs of `min` and `litemin`.

#![cfg(unix)]

mod scratch_shell;

use scratch_shell::{assert_prints, shell};

#[track_caller]
fn assert_fails(line: &str, code: i32, message: &str) {
    let run = shell(line);
    assert_eq!(run.code, Some(code), "{}", run.stderr);
    assert!(run.stderr.contains(message), "{}", run.stderr);
}

#[test]
fn a_value_may_be_spelled_in_every_way() {
    for flag in ["-e:", "-e=", "-e ", "-e: ", "--evaluate:", "--evaluate=", "--evaluate ", "-xe "] {
        assert_prints(&format!("min {flag}'-1 puts'"), "-1\n");
    }
}

#[test]
fn the_help_names_the_flags() {
    let help = shell("min --help").stdout;
    for flag in ["--evaluate", "--interactive-simple", "--prelude", "--compile", "--max-memory"] {
        assert!(help.contains(flag), "{flag} is not in {help}");
    }
}

#[test]
fn litemin_lacks_only_its_modules() {
    let names = r#""md5 sin socket request zip ls dsinit match" " " split"#;
    let code = format!("(lite? mini?) => puts! {names} (defined?) map puts!");
    let lacking = "(true false)\n(false false false false false true true true)\n";
    assert_prints(&format!("litemin -e '{code}'"), lacking);
}

#[test]
fn the_step_limit_ends_a_program_past_any_handler() {
    let line = "min --max-steps 50000 -e '(((true) () while) (1 puts!) (2 puts!)) try'";
    assert_fails(line, 1, "step limit");
    assert_eq!(shell(line).stdout, "");
    assert_prints("min --max-steps 50000 -e '0 (succ) 100 times puts!'", "100\n");
}

#[test]
fn the_memory_limit_is_a_catchable_error() {
    let code = r#"'(("x" 3000000 repeat length) (/message)) try puts!'"#;
    assert_prints(&format!("min --max-memory=2M -e {code}"), "Out of memory\n");
    assert_prints(&format!("min --max-memory:16m -e {code}"), "3000000\n");
}

#[test]
fn a_bad_limit_runs_nothing() {
    for size in ["lots", "-1", "1.5G", "2T", "M", "99999999999999999999"] {
        assert_fails(&format!("min --max-memory {size} -e '0 exit'"), 1, "--max-memory");
    }
    for count in ["-1", "1e6", "5K", "99999999999999999999"] {
        assert_fails(&format!("min --max-steps {count} -e '0 exit'"), 1, "--max-steps");
    }
    assert_fails("min --max-memory 0 -e '1 puts'", 1, "Out of memory");
}

#[test]
fn the_home_is_furnished_but_not_needed() {
    let listing = ".min_history\n.min_symbols\n.minrc\n{}";
    assert_prints("min -e 1; LC_ALL=C ls -A; cat .min_symbols .minrc .min_history", listing);
    assert_prints("HOME=nowhere min -e '1 puts'; unset HOME; min -e '2 puts'; ls -A", "1\n2\n");
}

#[test]
fn the_prelude_comes_before_minrc_and_both_share_the_stack() {
    let files = r#"echo "'stack import 1" > pre; echo 'dup loglevel?' > .minrc"#;
    assert_prints(&format!("{files}; min -l warn -p pre -e 'get-stack puts'"), "(1 1 \"warn\")\n");
}

#[test]
fn a_bad_prelude_is_only_a_warning() {
    assert_fails("min -p absent -e '7 exit'", 7, "absent");
    assert_fails("echo nowhere > pre; min -p pre -e '7 exit'", 7, "pre(1,7)");
}

#[test]
fn the_full_shell_has_a_banner() {
    let line = r#"echo '"> " :prompt' > .minrc; echo '2 3 *' | min -i -e '1 puts'"#;
    assert_prints(line, "min shell v0.29.1\n> {1} -> 6\n> ");
}

#[test]
fn a_bad_prompt_costs_no_value() {
    for prompt in ["5", "()", "(1 nowhere)"] {
        let run = shell(&format!(r#"echo '"a" {prompt} :prompt' > .minrc; echo dup | min -j"#));
        assert_eq!((run.code, &*run.stdout), (Some(0), "$ {2} -> \"a\"\n$ "));
        assert!(run.stderr.contains("prompt"), "{}", run.stderr);
    }
}

mod interrupts {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Child, ChildStdout, Command, Stdio};
    use std::time::Duration;

    use tempfile::TempDir;

    struct Running {
        child: Child,
        stdout: BufReader<ChildStdout>,
        _home: TempDir,
    }

    impl Running {
        fn start(arguments: &[&str]) -> Running {
            let home = tempfile::tempdir().unwrap();
            std::fs::write(home.path().join(".minrc"), r#""> " :prompt"#).unwrap();
            let mut command = Command::new(env!("CARGO_BIN_EXE_min"));
            command.args(arguments).env("HOME", home.path());
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
            // SAFETY: `signal` is safe after a fork. Tests that run in the background ignore
            // SIGINT, and min would inherit that.
            unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGINT, libc::SIG_DFL))) };
            let mut child = command.spawn().unwrap();
            Running { stdout: BufReader::new(child.stdout.take().unwrap()), child, _home: home }
        }

        fn interrupt_after(&mut self, mark: u8) {
            self.stdout.read_until(mark, &mut Vec::new()).unwrap();
            // It is on its way from the write to the read.
            std::thread::sleep(Duration::from_millis(300));
            // SAFETY: the child has not been waited for, so the id is still its own.
            unsafe { libc::kill(self.child.id().cast_signed(), libc::SIGINT) };
        }

        fn rest(&mut self) -> String {
            let mut rest = String::new();
            self.stdout.read_to_string(&mut rest).unwrap();
            rest
        }
    }

    #[test]
    fn a_script_ends_by_the_signal_with_its_output_flushed() {
        let pipe = r#"$HOME cd "mkfifo pipe" system! "pipe""#;
        let unread = r#"$HOME cd "x" 9000000 repeat "mkfifo pipe" system!
            "sleep 3 <>pipe >/dev/null &" system! "pipe" fwrite"#;
        let (read, write) = (format!("{pipe} fread"), format!("{pipe} dup fwrite"));
        for wait in ["(true) () while", "gets", r#""/dev/stdin" fread"#, &read, &write, unread] {
            let code =
                format!(r#""!" print! "" system! "a" print! (({wait}) (1 puts) (2 puts)) try"#);
            let mut min = Running::start(&["-e", &code]);
            min.interrupt_after(b'!');
            assert_eq!(min.rest(), "a");
            assert_eq!(min.child.wait().unwrap().signal(), Some(libc::SIGINT));
        }
    }

    #[test]
    fn the_shell_drops_unfinished_text_and_then_ends() {
        let mut min = Running::start(&["-j"]);
        min.child.stdin.as_ref().unwrap().write_all(b"1 puts (\n").unwrap();
        min.interrupt_after(b'.');
        min.interrupt_after(b'>');
        assert_eq!(min.rest(), " ");
        assert_eq!(min.child.wait().unwrap().code(), Some(0));
    }
}

mod compiling {
    use super::*;

    #[test]
    fn only_the_executable_is_written_and_nothing_runs() {
        let line = "mkdir d; echo '1 puts' > d/app.min; echo '2 puts' > .minrc
            min -l warn -c d/app; ls -A d; rm d/app.min; PATH= d/app";
        assert_prints(line, "app\napp.min\n2\n1\n");
    }

    #[test]
    fn the_words_are_all_the_programs() {
        let line =
            "echo '(args opts lite?) => puts' > app.min; litemin -l warn -c app; ./app -e x -h";
        assert_prints(line, "((\"x\") {true :e true :h} true)\n");
    }

    #[test]
    fn modules_are_found_from_their_callers_and_required_once() {
        let line = r#"mkdir -p src/lib; echo '"once" puts! 1 :n' > src/one.min
            echo '"../one" require pop "../../disk" load' > src/lib/two.min
            echo '".." cd "one" require pop "lib/two" load' > src/app.min
            min -l warn -c src/app -m ./src; mv src/app .; rm -r src
            echo '"disk" puts' > disk.min; ./app"#;
        assert_prints(line, "once\ndisk\n");
    }

    #[test]
    fn only_three_operators_see_assets() {
        let line = r#"mkdir a; printf '\377\0' > a/x; echo 1 > a/m.min
            echo '"a//x" fread length "a/x" exists? "a/y" file? "a" dir? "a" ls
                   (("a/m" read) (pop null)) try io module-symbols ("fread" ==) filter
                   get-stack puts' > app.min
            min -l warn -ca a app; rm -r a; ./app"#;
        assert_prints(line, "(2 true false false () null (\"fread\"))\n");
    }

    #[test]
    fn a_build_does_not_hold_the_one_before() {
        let line = r#"echo '"app" fread length "app" fsize == puts' > app.min
            min -l warn -c app -a .; min -l warn -c app -a .; ./app"#;
        assert_prints(line, "true\n");
    }

    #[test]
    fn a_failure_keeps_the_old_executable() {
        let files = "mkdir d lib; echo old > d/app; echo 1 > d/app.min; echo '(' > lib/bad.min";
        for (flags, cause) in [("-m lib", "lib/bad.min(1,1)"), ("-a absent", "absent")] {
            let run = shell(&format!("{files}; min -c d/app {flags}; echo $?; ls -A d; cat d/app"));
            assert_eq!(run.stdout, "1\napp\napp.min\nold\n");
            assert!(run.stderr.contains(cause), "{}", run.stderr);
        }
    }

    #[test]
    fn the_script_must_be_there_and_parse() {
        assert_fails("min -c", 1, "no script");
        assert_fails("min -c absent", 3, "absent.min");
        assert_fails("echo '1 )' > app.min; min -c app", 1, "app.min(1,3)");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_damaged_payload_is_an_error() {
        let line = r"echo 1 > app.min; min -l warn -c app
            printf '\377' | dd of=app bs=1 seek=$(($(wc -c < app) - 17)) conv=notrunc; ./app";
        assert_fails(line, 1, "damaged");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn names_and_words_need_not_be_utf8() {
        let line = r#"e=$(printf '\351'); mkdir $e; echo in > $e/$e
            echo 'args first fread print! $E length puts' > $e/app.min
            min -l warn -c $e/app -a $e; rm $e/$e; E=$e $e/app $e/$e"#;
        assert_prints(line, "in\n1\n");
    }
}
