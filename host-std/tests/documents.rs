//! The min examples of the README and of the pages on the shell and on errors.

#![cfg(all(unix, feature = "full"))]

mod scratch_shell;

use scratch_shell::assert_prints;

/// The first indented block of a page, without its indent.
fn first_block(page: &str) -> Vec<&str> {
    let lines = page.lines().skip_while(|line| !line.starts_with("    "));
    lines.map_while(|line| line.strip_prefix("    ")).collect()
}

#[test]
fn the_readme_program_prints_what_it_says() {
    let line = include_str!("../../README.md").lines().find(|line| line.contains("; prints "));
    let (code, printed) = line.unwrap().split_once("; prints ").unwrap();
    assert_prints(&format!("min -e '{code}'"), &format!("{printed}\n"));
}

#[test]
fn the_error_report_is_as_shown() {
    let report = first_block(include_str!("../../docs/errors.md"));
    let (_, code) = report[2].split_once("| ").unwrap();
    let line = format!("echo '{code}' > app.min; min app.min 2>&1; true");
    assert_prints(&line, &(report.join("\n") + "\n"));
}

#[test]
fn the_shell_answers_as_shown() {
    let transcript = first_block(include_str!("../../docs/shell.md"));
    let typed = transcript
        .iter()
        .filter_map(|line| line.strip_prefix("[/tmp]$ ").or(line.strip_prefix("... ")));
    let results = transcript.iter().filter(|line| line.starts_with('{'));
    let typed: String = typed.flat_map(|line| [line, "\n"]).collect();
    let results: String = results.flat_map(|line| [line, "\n"]).collect();
    assert_prints(&format!("printf '%s' '{typed}' | min -j | grep -o '{{.*'"), &results);
}
