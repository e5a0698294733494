//! The full shell, driven through a pseudo-terminal.

mod pasting;
mod terminal;
mod windows;

use std::fs;
use std::net::TcpListener;
use std::os::unix::process::ExitStatusExt;

use terminal::Terminal;

const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const INSERT: &str = "\x1b[2~";
const DELETE: &str = "\x1b[3~";

fn history(min: &Terminal) -> String {
    fs::read_to_string(min.home.path().join(".min_history")).unwrap()
}

#[test]
fn keys_edit_the_line() {
    let mut min = Terminal::start();
    min.enter("2\x021\x053", "{1} -> 123\r");
    min.enter("wrong\x01\x184", "{2} -> 4\r");
    min.enter(&format!("wrong{LEFT}\x155"), "{3} -> 5\r");
    min.enter(&format!("123\x01\x06{INSERT}789"), "{4} -> 1789\r");
    min.enter(&format!("\"é日本\x7f🙂ü\"{LEFT}{LEFT}{LEFT}{DELETE}"), "{5} -> \"é日ü\"\r");
    min.enter("\"new> \" :prompt", "");
    min.expect("new> ");
    min.press(b"\xff");
    min.expect("not UTF-8");
    min.expect_prompt();
    min.enter("6", "{6} -> 6\r");
}

#[test]
fn a_question_is_answered_in_the_editor() {
    const EDITOR_STARTS: &str = "\x1b[?2004h";
    let mut min = Terminal::with(&[], &[("NO_COLOR", "1")]);
    for (keys, result) in
        [(&format!("ac{LEFT}b\r")[..], "{1} -> \"abc\""), ("a\x03", "Interrupted")]
    {
        min.press("6 7 * puts! \"name\" ask\r");
        min.expect("42\r\n");
        min.expect(EDITOR_STARTS);
        min.expect("name: ");
        min.press(keys);
        min.expect(result);
        min.expect_prompt();
    }
}

#[test]
fn history_is_recalled_searched_and_saved() {
    let mut min = Terminal::with(&[(".min_history", "\"a\\\\b\"\n\n40 2 +\n7")], &[]);
    min.enter(&UP.repeat(3), r#"{1} -> "a\b""#);
    min.enter("\x1240", "{2} -> 42\r");
    min.enter("\x10", "{3} -> 42\r");
    min.enter("", "");
    min.enter("\"/\" cd", "");
    assert_eq!(history(&min), "\"a\\\\b\"\n40 2 +\n7\n\"a\\\\b\"\n40 2 +\n40 2 +\n\"/\" cd");
}

#[test]
fn history_keeps_256_lines_and_those_of_other_shells() {
    let mut min = Terminal::start();
    fs::write(min.home.path().join(".min_history"), "1\n".repeat(300)).unwrap();
    min.enter("2", "{1} -> 2");
    assert_eq!(history(&min), "1\n".repeat(255) + "2");
}

#[test]
fn tab_goes_round_the_candidates() {
    let files = [("tree/Leaf", ""), ("tree/log", ""), ("zz-tool", "echo ran")];
    let mut min = Terminal::with(&files, &[("ZZ_NAME", "value")]);
    min.enter("1 :zza 2 :zzb 'zzb save-symbol", "");
    min.enter("ZZ\t", "-> 1\r");
    min.enter("zz\t\t", "-> 2\r");
    min.enter("zz\t\t\t", "-> 1\r");
    min.enter("(zz\t 'zz\t\t)", "-> (zza 'zzb)\r");
    min.enter("(<z\t !zz-\t &\"zz-\t\")", "-> (<zzb !zz-tool &");
    min.enter("$zz_\t", "-> \"value\"\r");
    min.enter("\"tr\t\t\"", "-> \"tree/Leaf\"\r");
    min.enter("\"tree/l\t\t\"", "-> \"tree/log\"\r");
    min.enter("\"none\t\t\"", "-> \"none\"\r");
}

#[test]
fn open_text_continues() {
    let mut min = Terminal::start();
    for line in ["(1 ; (", "\"a", ")\" /* )", "*/"] {
        min.enter(line, "");
        min.expect("... ");
    }
    min.enter("2) size", "{1} -> 3\r");
    assert_eq!(history(&min), r#"(1 "a\n)" 2) size"#);
    min.enter(UP, "{2} -> 3\r");
    min.enter("(dropped", "");
    min.press("\x03");
    min.expect_prompt();
    min.enter("((1", "");
    min.enter("1e", "(!)");
    min.enter("4", "{3} -> 4\r");
}

#[test]
fn long_pastes_arrive_whole() {
    let mut min = Terminal::start();
    let lines = "1 2 3 4 5 6 7 8 9 0\r".repeat(10_000);
    min.enter(&format!("\x1b[200~(\t{lines})\rsize\x1b[201~"), "{1} -> 100000\r");
    min.press(format!("({}) size\r", "1 2\r".repeat(5000)));
    min.expect("{2} -> 10000\r");
}

#[test]
fn colours_brackets_and_hints_show() {
    let mut min = Terminal::with(&[], &[]);
    min.press("(1 \"a\")");
    min.expect("\x1b[1;4m(\x1b[0m\x1b[33m1\x1b[0m \x1b[32m\"a\"\x1b[0m\x1b[1;4m)");
    min.press(" sleep");
    min.expect("\x1b[2m  ; int ->");

    let mut min = Terminal::start();
    min.press("(1) sleep");
    assert!(!min.expect("(1) sleep  ; int ->").contains("\x1b[0m"));
    min.enter("\x1b[C\x01(\x05)", "{1} -> ((1) sleep)\r");
}

#[test]
fn a_bound_key_runs_and_keeps_the_line() {
    let mut min = Terminal::start();
    min.enter("(6 7 * puts) \"ctrl+b\" mapkey (nonsense) 'up mapkey", "");
    min.press(format!("13{LEFT}\x02"));
    min.expect("42\r\n");
    min.expect_prompt();
    min.press(UP);
    min.expect("nonsense");
    min.expect_prompt();
    min.enter("2", "{1} -> 123\r");
    min.enter("\"ctrl+b\" unmapkey", "");
    min.enter("2\x021", "{2} -> 12\r");
}

#[test]
fn ctrl_c_stops_code_and_keeps_the_stack() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = silent.local_addr().unwrap().port();
    let receive = format!("{{}} socket \"127.0.0.1\" {port} connect 6 7 * puts! 1 recv");
    let mut min = Terminal::with(&[("answer", "42\n")], &[("NO_COLOR", "1")]);
    min.enter("1 2", "{2} -> 2");
    for code in [
        "6 7 * puts! (true) () while",
        "6 7 * puts! 1000000 sleep",
        "!\"tail -f answer\"",
        &receive,
    ] {
        min.enter(&format!("(pop 9 {code}) :work"), "");
        min.press("work\r");
        min.expect("42\r\n");
        min.press("\x03");
        min.expect("Interrupted");
        min.expect_prompt();
        min.enter("get-stack puts!", "(1 2)\r");
    }
}

#[test]
fn ctrl_c_clears_a_half_typed_line_and_leaves_on_an_empty_one() {
    for flag in ["-i", "-j"] {
        let minrc = [(".minrc", r#""ready> " :prompt"#)];
        let mut min =
            Terminal::running(&[env!("CARGO_BIN_EXE_min"), flag], &minrc, &[("NO_COLOR", "1")]);
        min.expect("ready> ");
        min.press("123");
        min.expect("123");
        min.press("\x03");
        min.expect("\n");
        min.expect("ready> ");
        min.press("4\r");
        min.expect("{1} -> 4\r");
        min.expect("ready> ");
        min.press("\x03");
        assert_eq!(min.finish().code(), Some(0), "{flag}");
    }
}

#[test]
fn a_signal_at_a_question_leaves_the_terminal_sound() {
    for (code, shown) in [("password", "*"), ("gets", "x")] {
        let code = format!(r#""go" puts! getchr pop {code}"#);
        let mut min = Terminal::running(&[env!("CARGO_BIN_EXE_min"), "-e", &code], &[], &[]);
        min.expect("go");
        min.press("1x");
        min.expect(shown);
        min.signal(libc::SIGTERM);
        assert_eq!(min.finish().signal(), Some(libc::SIGTERM));
    }
}

#[test]
fn a_command_may_outlive_ctrl_c() {
    let script = "trap 'echo caught' INT; echo ready; read line; sleep 1; exit 7";
    let mut min = Terminal::with(&[("child", script)], &[]);
    min.press("!\"sh child\"\r");
    min.expect("ready");
    min.press("\x03");
    min.expect("^C");
    min.press("\r");
    min.expect("caught");
    min.expect("{1} -> 7\r");
}

#[test]
fn every_way_out_leaves_the_terminal_sound() {
    let ways = [
        ("\x03", 0),
        ("1\x04", 0),
        ("exit\r", 0),
        ("1 fatal\r", 100),
        ("!\"stty raw\" 3 exit\r", 3),
    ];
    for (keys, code) in ways {
        let mut min = Terminal::start();
        min.press(keys);
        assert_eq!(min.finish().code(), Some(code), "{keys:?}");
    }
    let mut min = Terminal::start();
    min.signal(libc::SIGTERM);
    assert_eq!(min.finish().signal(), Some(libc::SIGTERM));
}
