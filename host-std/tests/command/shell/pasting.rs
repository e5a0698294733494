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
fn cr_lf_is_one_line_end_at_every_first_reader() {
    for (term, first) in [("xterm", "password"), ("dumb", "password"), ("dumb", "gets")] {
        for end in ["\r\n", "\r", "\n"] {
            let code = format!("{first} gets gets password gets get-stack puts!");
            let mut min = Terminal::running(&[MIN, "-e", &code], &[], &[("TERM", term)]);
            min.expect_untranslated_returns();
            min.press("a|b||c|d|".replace('|', end));
            min.expect(r#"("a" "b" "" "c" "d")"#);
            assert!(min.finish().success());
        }
    }
}

#[test]
fn a_dumb_terminal_still_edits_lines_and_ends_the_input() {
    let code = "gets puts! ((gets) (/message puts!)) try";
    let mut min = Terminal::running(&[MIN, "-e", code], &[], &[("TERM", "dumb")]);
    min.expect_untranslated_returns();
    min.press("x\x15ab\x7fc\r\x04");
    min.expect("\nac\r\nThe input has ended");
}

#[test]
fn ctrl_u_clears_a_password() {
    let mut min = Terminal::running(&[MIN, "-e", "password get-stack puts!"], &[], &[]);
    min.expect_untranslated_returns();
    min.press("aé\x15\x15c\r");
    min.expect("**\x08 \x08\x08 \x08*\r\n(\"c\")");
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
