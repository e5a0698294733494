//! What only the whole `min` process shows: its streams, exit codes and limits.

use crate::scratch_shell::{assert_prints, shell};

#[test]
fn the_version_flag_agrees_with_the_operator() {
    assert_prints("min -v", &shell("min -e 'version puts!'").stdout);
}

#[test]
fn an_uncaught_error_names_its_place_and_callers() {
    let run = shell(r"printf '(1 nowhere) :lost\n7 puts! lost\n' > a.min; min a");
    assert_eq!((run.code, &*run.stdout), (Some(1), "7\n"));
    let lines: Vec<_> = run.stderr.lines().collect();
    assert!(lines[0].starts_with("(!) a.min(1,10) [nowhere]: "), "{lines:?}");
    assert_eq!(lines.last(), Some(&"    a.min(2,12) in symbol: lost"));
}

#[test]
fn a_syntax_error_names_its_place() {
    let run = shell(r"printf '1\n  )' > a.min; min a");
    assert_eq!(run.code, Some(1));
    assert!(run.stderr.starts_with("(!) a.min(2,3) "), "{}", run.stderr);
}

#[test]
fn runaway_recursion_prints_a_short_trace() {
    let run = shell("min -e '(forever 1 +) :forever forever'");
    assert_eq!(run.code, Some(1));
    assert!((3..30).contains(&run.stderr.lines().count()), "{}", run.stderr);
    assert!(run.stderr.trim_end().ends_with(" more"), "{}", run.stderr);
}

#[test]
fn output_stays_in_order_with_stderr_and_commands() {
    let line = r#"min -e '"a" print! "b" warn! "c" print! "echo d" system! "e" print!' 2>&1"#;
    assert_prints(line, "a(!) b\ncd\ne");
}

#[test]
fn a_prompt_is_written_before_input_is_awaited() {
    let line =
        r#"mkfifo back; min -e '"?" puts! gets "got" fwrite' < back | head -1 > back; cat got"#;
    assert_prints(line, "?");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    assert_prints(r#"min -e '(true) ((("y" puts!)) try) while' | head -1"#, "y\n");
}

#[test]
fn reading_all_of_stdin_goes_on_after_the_last_line() {
    let line = r#"printf 'a\nb\nc' | min -e 'gets pop getchr pop "/dev/stdin" fread print!'"#;
    assert_prints(line, "\nc");
}

#[test]
fn a_prompt_that_keeps_failing_is_reported_once() {
    let run = shell(r"mkdir gone; cd gone; printf '. rmdir\n1\n2\n' | min -j");
    assert_eq!(run.stderr.matches("(!)").count(), 1, "{}", run.stderr);
    assert!(run.stdout.ends_with("$ {2} -> 2\n$ "), "{}", run.stdout);
}

#[test]
fn a_new_zone_counts_at_once() {
    let line = r#"TZ=UTC min -e '(0 "HH" tformat puts!) :hour hour "AAA-3" "TZ" put-env hour'"#;
    assert_prints(line, "00\n03\n");
}

#[test]
fn commands_see_the_variables_that_were_put() {
    assert_prints(r#"min -e '"red" "TINT" put-env "echo $TINT" run /output print!'"#, "red\n");
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;

    #[test]
    fn lost_output_is_a_failure() {
        let run = shell("min -e '1 puts' > /dev/full");
        assert_eq!(run.code, Some(1));
        assert!(run.stderr.contains("stdout"), "{}", run.stderr);
    }

    #[test]
    fn names_need_not_be_utf8() {
        assert_prints(
            r"name=$(printf 'caf\351'); echo args first length puts > $name.min; min $name",
            "4\n",
        );
    }

    #[test]
    fn the_limit_on_data_counts_as_one_on_memory() {
        let code = "((() (true) (quote) while) (/message puts!)) try";
        assert_prints(&format!("ulimit -d 60000; min -e '{code}'"), "Out of memory\n");
    }
}
