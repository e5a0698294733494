//! Keys, history, completion and continuation.

use crate::Board;

/// The line that the keys make, as the terminal shows it and as the interpreter gets it.
#[track_caller]
fn assert_types(board: &mut Board, keys: &str, line: &str) {
    let screen = board.type_in(format!("{keys}\x01clear-stack \"\x05\"\r"));
    assert_eq!(screen, format!("clear-stack \"{line}\"\n{{1}} -> \"{line}\"\n$ "), "{keys:?}");
}

#[test]
fn each_line_ending_ends_one_line() {
    let screen = Board::at_prompt().type_in("1\r2\n3\r\n\r\n");
    assert_eq!(screen, "1\n{1} -> 1\n$ 2\n{2} -> 2\n$ 3\n{3} -> 3\n$\n$ ");
}

#[test]
fn keys_edit_by_character() {
    let board = &mut Board::at_prompt();
    for (keys, line) in [
        ("abc\x7f\x08x", "ax"),
        ("\x7f\x1b[D\x1b[3~\x1b[Ca", "a"),
        ("aé€😀\x1b[D\x1b[D\x7fß\x1b[3~", "aß😀"),
        ("bc\x1b[Ha\x1b[Fd\x1bOH0\x1bOFe\x1b[1~-\x1b[4~f", "-0abcdef"),
        ("ac\x02\x06b\x1b[1;5Cd", "abcd"),
        ("aéc\x01\x1b[2~xyzw\x1b[2~\x01-", "-xyzw"),
        ("wrong\x15no\x1b[D\x18right", "right"),
        ("a\x1b[15~\x07\x04\x1bb", "ab"),
    ] {
        assert_types(board, keys, line);
    }
}

#[test]
fn history_goes_both_ways_and_forgets_the_oldest() {
    let board = &mut Board::at_prompt();
    board.type_in("1\r2\r2\r\r");
    assert_eq!(board.type_in("\x1b[A\x1b[A\x1b[A\r"), "1\n{4} -> 1\n$ ");
    assert_eq!(board.type_in("\x10\x10\x10\x0e\r"), "2\n{5} -> 2\n$ ");
    assert_eq!(board.type_in("\x10\x1b[B\x1b[B7\r"), "7\n{6} -> 7\n$ ");
    (1000..1100).for_each(|number| _ = board.run(&number.to_string()));
    board.run("1 pop ".repeat(50).trim_end());
    // 256 bytes hold 51 of the numbers, and none of the long line.
    assert_eq!(board.type_in("\x10".repeat(100)), "1049");
}

#[test]
fn tab_goes_round_the_names() {
    let board = &mut Board::at_prompt();
    board.run("1 :qq-b 2 :qq-a 3 :Qq-c 4 :qq-gone >qq-gone ~qq-gone");
    for (keys, line) in [
        ("qq\t", "Qq-c"),
        ("qq\t\t", "qq-a"),
        ("1 QQ\t\t\t", "1 qq-b"),
        ("qq\t\t\t\t", "Qq-c"),
        ("@qq-a\t\t x", "@qq-a x"),
        ("(dupl\t", "(dupl"),
        ("(uptime-\t", "(uptime-us"),
        ("linr 1\x1b[D\x1b[D\t", "linrec 1"),
        ("<q\t", "<qq-gone"),
        ("\ta", " a"),
    ] {
        assert_types(board, keys, line);
    }
}

#[test]
fn open_text_continues() {
    let board = &mut Board::at_prompt();
    let screen = board.type_in("(1 ; )\r\x7f\r\"a\rb\" /*\r*/) size\r");
    assert_eq!(screen, "(1 ; )\n...\n... \"a\n... b\" /*\n... */) size\n{1} -> 2\n$ ");
    assert_eq!(board.type_in("pop (\r3\x034\r"), "pop (\n... 3\n$ 4\n{2} -> 4\n$ ");
    assert!(board.run("5 ) (").starts_with("(!) <repl>(1,3)"));
    assert_eq!(board.run("get-stack"), "{4} -> (2 4 5)");
}

#[test]
fn a_bound_key_runs_in_its_scope_and_keeps_the_line() {
    let board = &mut Board::at_prompt();
    board.run(r#"(7 :n (n puts) "CTRL+k" mapkey) -> ("x" ask puts) 'up mapkey (nope) 'end mapkey"#);
    assert_eq!(board.type_in("13\x1b[D\x0b\x0b\x0b2\r"), "7\n7\n7\n$ 123\n{1} -> 123\n$ ");
    assert_eq!(board.type_in("(4\r5\x1b[Ay\r)\r"), "(4\nx: y\ny\n... 5)\n{2} -> (4 5)\n$ ");
    let screen = board.type_in("6\x1b[F\r");
    assert!(screen.contains("nope") && screen.ends_with("$ 6\n{3} -> 6\n$ "), "{screen}");
    board.run(r#"'up unmapkey (1 puts) 'tab mapkey (1 puts) "ctrl+m" mapkey"#);
    board.run("8");
    assert_eq!(board.type_in("\x1b[A linr\t"), "8 linrec");
}
