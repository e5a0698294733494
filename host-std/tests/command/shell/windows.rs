//! `litemin.exe` at a console of Wine. `.ci/windows` runs these.

use super::Terminal;

fn litemin(code: &str) -> Terminal {
    let command = std::env::var("MIN_UNDER_WINE").unwrap();
    Terminal::running(&[&command, "-e", code], &[], &[("LANG", "C.UTF-8")])
}

#[test]
#[ignore = "needs Wine"]
fn bytes_that_are_not_utf8_are_replaced() {
    let mut min = litemin(r#""caf" print! "\u00e9" 0 1 substr print! "!" puts!"#);
    min.expect("caf\u{fffd}!");
    assert!(min.finish().success());
}

#[test]
#[ignore = "needs Wine"]
fn a_password_is_hidden_and_leaves_the_next_line() {
    let mut min = litemin(r#""go" puts! getchr pop password gets swap length string suffix puts!"#);
    min.expect("go");
    min.press("x");
    min.expect("Password");
    min.press("hunter2é\rnext\r");
    assert!(!min.expect("next9").contains("hunter"));
}

#[test]
#[ignore = "needs Wine"]
fn a_command_keeps_its_quotes() {
    let line = r#""\"C:\\windows\\system32\\cmd.exe\" /c \"exit 7\"""#;
    assert_eq!(litemin(&format!("{line} system exit")).finish().code(), Some(7));
}

#[test]
#[ignore = "needs Wine"]
fn output_arrives_while_the_script_computes() {
    let mut min = litemin(r#""busy" print! ("stop" exists? not) () while"#);
    min.expect("busy");
    std::fs::write(min.home.path().join("stop"), "").unwrap();
    assert!(min.finish().success());
}

#[test]
#[ignore = "needs Wine"]
fn memory_has_a_limit() {
    // The text has some terabytes. Only a limit keeps it from being printed.
    litemin("(1) (dup quote cons) 40 times puts!").expect("Out of memory");
}

#[test]
#[ignore = "needs Wine"]
fn cp_and_mv_keep_what_they_would_destroy() {
    let code = r#""milk" "a" fwrite "a" "b" hardlink "d" mkdir
        (("a" "b" cp) ("a" "b" mv) ("d" "a" mv) ("d/" "a/" mv))
        (:attempt ((attempt "done") (clear-stack "refused")) try "log" fappend) foreach"#;
    let mut min = litemin(&code.replace('\n', " "));
    assert!(min.finish().success());
    let read = |name| std::fs::read_to_string(min.home.path().join(name)).unwrap();
    assert_eq!(["log", "a", "b"].map(read), [&"refused".repeat(4), "milk", "milk"]);
}
