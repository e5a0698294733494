//! Bad input, a full heap, and long use.

use crate::Board;
use crate::board::heap::heap;

/// A board that has made its index of built-in names, if another crate has turned `speed` on.
fn indexed_board() -> Board {
    let mut board = Board::at_prompt();
    board.run("1 pop ".repeat(40).trim_end());
    board
}

#[test]
fn a_bad_line_is_refused_whole() {
    let board = &mut Board::at_prompt();
    board.run("5 :kept");
    let long = format!("6 @kept {}", "1 ".repeat(5000));
    let long_in_rows = format!("6 @kept (\r{0}\r{0}", "1 ".repeat(200));
    for (line, reason) in [
        (long.as_bytes(), "too long"),
        (long_in_rows.as_bytes(), "too long"),
        (b"6 @kept \x00", "noise"),
        (b"6 \xff\xfe@kept", "noise"),
        (b"6 @kept \x80", "noise"),
        (b"6 @kept \xe2\x82", "noise"),
    ] {
        board.send(line);
        let screen = board.type_in("\r");
        assert!(screen.contains(reason) && screen.ends_with("was dropped\n$ "), "{screen}");
        assert_eq!(board.run("clear-stack kept"), "{1} -> 5");
    }
    board.send(b"6 @kept");
    board.line.input.borrow_mut().push_back(None);
    assert!(board.type_in("\r").contains("lost bytes"));
    assert_eq!(board.type_in(b"\x00\x15kept\r"), "kept\n{2} -> 5\n$ ");
}

#[test]
fn random_bytes_leave_the_console_working() {
    let board = &mut Board::at_prompt();
    board.run("5 :kept");
    let mut random = fastrand::Rng::with_seed(1);
    let keys = b"\x01\x05\x08\t\r\x0e\x10\x1b[ABCD23~ q(\"\xc3\xa9";
    for round in 0..2000 {
        let byte =
            |_| if round % 2 == 0 { random.u8(..) } else { keys[random.usize(..keys.len())] };
        board.send(&Vec::from_iter((0..round % 700).map(byte)));
        board.send(b"\x03");
        while board.poll() != min_embedded::Activity::Idle {}
        board.line.output.take();
        assert_eq!(board.run("clear-stack kept"), "{1} -> 5");
    }
}

#[test]
fn a_full_heap_can_be_freed_from_the_console() {
    let board = &mut indexed_board();
    board.run("5 :kept");
    for (fill, free) in [
        ("() =big (true) (1 big append #big) while", "~big"),
        ("() =big (true) (big quote #big) while", "~big"),
        ("(((true) (1) while) (pop)) try", "clear-stack"),
        ("(((true) (1 quote) while) (pop)) try", "clear-stack"),
        ("(deep 1) :deep deep", "~deep"),
    ] {
        let before = heap().free();
        let report = board.run(fill);
        assert!(fill.ends_with("try") || report.contains("Out of memory"), "{fill}: {report}");
        assert_eq!(board.type_in("kep\t\x15"), "");
        let freed = board.run(free);
        assert!(!freed.contains("(!)"), "{fill}: {report}, then {freed}");
        assert_eq!(board.run("clear-stack kept"), "{1} -> 5");
        assert!(heap().free() + 1024 > before, "{fill}");
    }
}

#[test]
fn ten_thousand_commands_leave_the_heap_as_it_was() {
    let board = &mut indexed_board();
    let commands = [
        "NUMBER :nNUMBER nNUMBER dup * puts! ~nNUMBER\r",
        "(dup *) :square (1 2 3) (square) map sum ~square\r",
        "0 :i (i 50 <) (i succ @i) while ~i\r",
        "{NUMBER :kNUMBER} \"x\" %y dkeys\r",
        "(scope :self 1 :a self) -> :cycle cycle /a ~cycle\r",
        "\"$1 and NUMBER\" (NUMBER) % \" \" split\r",
        "nopeNUMBER\r",
        "1 \"a\" +\r",
        "(1\r2) ) (\r",
        "((pop) (format-error)) try\r",
        "NUMBER :saved >saved <saved ~saved\r",
        "gets\rNUMBER\r",
        "gets\r\x03",
        "(1) 'up mapkey\r\x1b[A'up unmapkey\r",
        "seq /size dupl\t\x15lin\t\x15\r",
        "\0\r",
        "1 exit\r",
    ];
    let mut round = |number: usize| {
        board.type_in(commands[number % commands.len()].replace("NUMBER", &number.to_string()));
        assert_eq!(board.run("clear-stack"), "");
        heap().free()
    };
    let fresh = heap().free();
    // The first use of a part, such as `mapkey`, leaves an empty table.
    let warm = (0..commands.len()).map(&mut round).last().unwrap();
    let last = (commands.len()..commands.len() * 600).map(round).last().unwrap();
    assert_eq!(last, warm);
    assert!(fresh - last < 1024, "{fresh} at first, {last} at last");
}
