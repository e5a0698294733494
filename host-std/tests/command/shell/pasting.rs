//! Input that arrives in one piece.

use super::Terminal;

const MIN: &str = env!("CARGO_BIN_EXE_min");
const READERS: &str = r#"gets "Name" ask password getchr getchr "Sure?" confirm
    (("a" (1)) ("b" (2))) "Pick" choose gets get-stack puts!"#;
const ANSWERS: &str = "red\rgr\teen\rsecret\rx\ryes\r2\rblue\r";
const RESULT: &str = "(\"red\" \"gr\teen\" \"secret\" 120 10 true 2 \"blue\")";

#[test]
fn each_line_reaches_its_reader_in_a_script() {
    let bracketed = format!("\x1b[200~{ANSWERS}\x1b[201~");
    for paste in [ANSWERS, &ANSWERS.replace('\r', "\r\n"), &bracketed] {
        let mut min = Terminal::running(&[MIN, "-e", READERS], &[], &[]);
        min.expect_prompt();
        min.press(paste);
        assert!(!min.expect(RESULT).contains("secret"));
        assert!(min.finish().success());
    }
}

#[test]
fn each_line_reaches_its_reader_without_the_editor() {
    let mut min = Terminal::running(&[MIN, "-e", READERS], &[], &[("TERM", "dumb")]);
    min.press(ANSWERS);
    min.expect(RESULT);
}

#[test]
fn the_shell_and_its_code_take_turns() {
    let mut min = Terminal::start();
    min.press(format!("{}\r{ANSWERS}pop\r6 7 *", READERS.replace('\n', " ")));
    min.expect(RESULT);
    min.expect("{7} -> 2\r");
    min.press("\r");
    min.expect("{8} -> 42\r");
}

#[test]
fn a_key_leaves_the_rest_to_the_editor() {
    let code = r#""go" puts! getchr gets password gets get-stack puts!"#;
    let mut min = Terminal::running(&[MIN, "-e", code], &[], &[]);
    min.expect("go");
    min.press("abc\rde\rf\r");
    min.expect(r#"(97 "bc" "de" "f")"#);
}

#[test]
fn many_answers_arrive_in_order() {
    let code = r#"(gets) 1500 times get-stack "," join "got" fwrite "done" puts!"#;
    let lines: Vec<String> = (0..1500).map(|number| format!("é{number}")).collect();
    let mut min = Terminal::running(&[MIN, "-e", code], &[], &[]);
    min.expect_prompt();
    min.press(lines.join("\r") + "\r");
    min.expect("done");
    assert_eq!(std::fs::read_to_string(min.home.path().join("got")).unwrap(), lines.join(","));
}

#[test]
fn a_pasted_tab_is_white_space() {
    let mut min = Terminal::start();
    min.press("1 :zzz (\r\tsucc\t\tzz\t\r\"a\tb\")\r");
    min.expect("{1} -> (succ zz \"a\tb\")");
    min.expect_prompt();
    min.enter("\t2 \t(\t3) pop", "{2} -> 2\r");
}
