//! Results, errors, input, interrupts and `boot`.

use min_embedded::Activity;

use crate::{Board, ENDLESS, Flash};

#[test]
fn an_error_keeps_what_came_before_it() {
    let board = &mut Board::at_prompt();
    assert_eq!(board.run(r#""a" puts"#), "a\n{1} -> \"a\"");
    assert!(board.run("2 (pop pop nope) -> 3").starts_with("(!) <repl>(1,15) [nope]: "));
    assert_eq!(board.run("get-stack"), r#"{4} -> ("a" 2 (pop pop nope))"#);
    board.run("pop (clear-stack nope) :fail fail");
    assert_eq!(board.run("get-stack"), r#"{4} -> ("a" 2 (pop pop nope))"#);
    assert_eq!(board.run("clear-stack"), "");
}

#[test]
fn exit_gives_the_prompt_back() {
    let board = &mut Board::at_prompt();
    assert_eq!(board.run("1 :a exit 2 @a"), "");
    assert_eq!(board.type_in("\x04"), "\n$ ");
    assert_eq!(board.run("a"), "{1} -> 1");
}

#[test]
fn the_prompt_is_a_symbol() {
    let board = &mut Board::at_prompt();
    assert!(board.type_in("\"> \" :prompt\r").ends_with("\n> "));
    assert!(board.type_in("1 () :prompt\r").ends_with("(!) The prompt must be a string\n$ "));
    board.send(b"((true) () while) :prompt\r");
    board.stays(Activity::Busy, 100);
    assert!(board.type_in("\x03").ends_with("\n$ "));
    assert_eq!(board.run("(\"$ \") :prompt"), "{1} -> 1");
}

#[test]
fn programs_read_lines_passwords_and_keys() {
    let board = &mut Board::at_prompt();
    board.type_in("gets password getchr get-stack\r\n");
    board.stays(Activity::Waiting, 100);
    let screen = board.type_in("ax\x7f\x10\tb\r\nsé\r\n\x1b");
    assert_eq!(screen, "a b\nEnter Password: **\n{4} -> (\"a\tb\" \"sé\" 27)\n$ ");
    assert!(board.type_in("\x10\x10\x03").starts_with("gets password getchr get-stack\n"));
    assert!(board.type_in("gets\r\x04").contains("The input has ended"));
}

#[test]
fn control_c_stops_whatever_runs() {
    let board = &mut Board::at_prompt();
    board.run("5 :kept");
    for (code, activity) in [
        ("(((true) () while) (1 puts) (2 puts)) try", Activity::Busy),
        ("100000 sleep", Activity::Waiting),
        ("gets", Activity::Waiting),
        ("getchr", Activity::Waiting),
    ] {
        board.send(format!("{code}\r").as_bytes());
        board.poll();
        board.stays(activity, 200);
        board.screen();
        let screen = board.type_in("\x03");
        assert!(screen.starts_with("^C\n(!) ") && screen.contains("Interrupted"), "{screen}");
        assert_eq!(board.run("clear-stack kept"), "{1} -> 5");
    }
}

#[test]
fn control_c_stops_one_long_operator() {
    let board = &mut Board::at_prompt();
    // The list is small, but its text doubles in each round. With `speed`, far more is refused.
    board.run("(1) (dup append) 24 times =long");
    for ending in ["puts!", "; the result"] {
        board.line.interrupt_at.set(Some(1000));
        let screen = board.type_in(format!("long {ending}\r"));
        assert!(screen.contains("(1 (1) (1 (1))"), "{screen}");
        assert!(screen.contains("Interrupted"), "{screen}");
    }
}

#[test]
fn type_ahead_outlasts_a_script() {
    let board = &mut Board::at_prompt();
    board.send(ENDLESS.as_bytes());
    board.send(b"clear-stack 1 2 +\r4");
    board.stays(Activity::Busy, 200);
    assert!(board.type_in("\x03").ends_with("$ clear-stack 1 2 +\n{1} -> 3\n$ 4"));
}

#[test]
fn a_paste_longer_than_every_buffer_loses_nothing() {
    let board = &mut Board::at_prompt();
    board.send(b"0 1000 sleep\r");
    board.send("(succ) 500 times\r\n".repeat(500).as_bytes());
    while board.poll() != Activity::Idle {}
    assert!(board.screen().ends_with("{1} -> 250000\n$ "));
}

#[test]
fn control_c_gets_past_more_type_ahead_than_fits() {
    let board = &mut Board::at_prompt();
    board.send(ENDLESS.as_bytes());
    let screen = board.type_in(format!("clear-stack 1\r{}\x03", "2 ".repeat(200)));
    assert!(screen.contains("Interrupted") && screen.contains("{1} -> 1\n"), "{screen}");
    assert_eq!(
        board.type_in("\r"),
        "\n(!) The line holds noise or has lost bytes, and was dropped\n$ "
    );
    assert_eq!(board.run("get-stack"), "{2} -> (1)");
}

#[test]
fn boot_runs_at_the_start_unless_it_is_skipped() {
    let flash = Flash::default();
    Board::new(&flash, min_core::Vm::builder).type_in("(\"up\" puts! 9) :boot >boot\r");
    let start = |early: &[u8], late: &[u8]| {
        let mut board = Board::new(&flash, min_core::Vm::builder);
        board.send(early);
        (0..400).for_each(|_| _ = board.poll());
        board.send(late);
        while board.poll() != Activity::Idle {}
        board.screen()
    };
    let banner = "min shell v0.29.1\nRunning boot; Ctrl-C skips it\n";
    assert_eq!(start(b"succ\r", b""), format!("{banner}up\n$ succ\n{{1}} -> 10\n$ "));
    for screen in [start(b"\x03", b""), start(b"", b"\x03")] {
        assert!(screen.contains("Interrupted") && screen.ends_with("\n$ "), "{screen}");
        assert!(!screen.contains("up\n"), "{screen}");
    }
}

#[test]
fn the_firmware_reaches_the_interpreter_between_polls() {
    let board = &mut Board::at_prompt();
    board.console.vm().register("double", |number: i64| number * 2).unwrap();
    assert_eq!(board.run("21 double"), "{1} -> 42");
    assert_eq!(board.console.vm().pop_as::<i64>().unwrap(), 42);
}
