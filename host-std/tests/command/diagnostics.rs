//! Snapshots of error reports and of `help`. `MIN_REGENERATE=1` writes them anew.

use std::path::Path;
use std::{env, fs};

use crate::scratch_shell::shell;

/// Runs each line that starts with `$ ` in the snapshot, and compares all that it prints.
fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command/snapshots").join(name);
    let expected = fs::read_to_string(&path).unwrap();
    let lines = expected.lines().filter_map(|line| line.strip_prefix("$ "));
    let runs: Vec<String> = lines
        .map(|line| format!("$ {line}\n{}", shell(&format!("exec 2>&1; {line}")).stdout))
        .collect();
    assert!(!runs.is_empty());
    if env::var_os("MIN_REGENERATE").is_some() {
        return fs::write(path, runs.join("\n")).unwrap();
    }
    for run in &runs {
        assert!(expected.contains(run), "{name} differs from:\n{run}");
    }
    assert_eq!(runs.join("\n"), expected);
}

#[test]
fn source_lines_are_shown_as_they_were_run() {
    check("sources.txt");
}

#[test]
fn hints_name_the_likely_cause() {
    check("hints.txt");
}

#[test]
fn hints_tell_a_mistake_from_its_neighbours() {
    check("mistakes.txt");
}

#[test]
fn hints_name_a_cause_that_is_not_the_failing_word() {
    check("causes.txt");
}

#[test]
fn help_explains_operators_sigils_and_modules() {
    check("help.txt");
}

#[test]
fn any_bytes_give_a_short_and_printable_report() {
    let pieces = [
        r"\377",
        r"\200\200\200\200",
        r"\303",
        "é",
        "漢",
        r"\t",
        r"\033",
        r"\r",
        r"\n",
        r"\000",
        "(",
        ")",
        "{",
        "}",
        "\"",
        "x",
        " ",
        r"\314\201",
        ":x ",
        "/*",
    ];
    let mut state = 1_usize;
    for _ in 0..150 {
        let mut piece = || {
            state = (state * 75 + 74) % 65537;
            pieces[state % pieces.len()].repeat(if state.is_multiple_of(7) { 70 } else { 1 })
        };
        let text: String = (0..8).map(|_| piece()).collect();
        let run = shell(&format!("printf '{text} nowhere' > a.min; min a"));
        assert_eq!(run.code, Some(1), "{text}: {}", run.stderr);
        let is_drawn = |line: &&str| line.starts_with("    ") && line.contains(" |");
        let drawing: Vec<_> = run.stderr.split('\n').filter(is_drawn).collect();
        // What starts as UTF-16 or UTF-32 does is refused whole, so it has no line to show.
        let is_wide = text.contains(r"\000") && run.stderr.contains("'a.min' looks like UTF-");
        assert!(drawing.len() >= 3 || is_wide, "{text}: {}", run.stderr);
        for line in drawing {
            assert!(line.len() < 1000 && !line.contains(char::is_control), "{text}: {line}");
        }
    }
}
