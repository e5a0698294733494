//! Bad input gives a clear error and the prompt again, with definitions intact and no reset.

use std::ops::Range;
use std::thread;
use std::time::Duration;

use crate::Check;
use crate::emulator::{BANNER, Emulator, PROMPT};

type Abuse = fn(&mut Emulator);

pub const ALL: &[Check<Abuse>] = &[
    ("filling the heap", filling_the_heap),
    ("a fragmented heap", a_fragmented_heap),
    ("endless recursion", endless_recursion),
    ("deep nesting", deep_nesting),
    ("an endless loop", an_endless_loop),
    ("an over-long line", an_over_long_line),
    ("noise", noise),
    ("a frame cut short", a_frame_cut_short),
];

/// Checks that `board` outlives `abuse`, and gives the most native stack that it took.
pub fn survive(mut board: Emulator, abuse: Abuse) -> usize {
    assert_eq!(board.enter("(dup *) :square"), "");
    abuse(&mut board);
    assert_eq!(board.enter("clear-stack 12 square puts!"), "144");
    board.number("stack-peak")
}

const NO_MEMORY: &str = "Out of memory";

#[track_caller]
fn expect(board: &mut Emulator, line: &str, part: &str) {
    let answer = board.enter(line);
    assert!(answer.contains(part), "{line}\nexpected: {part}\nactual:   {answer}");
    // The shell puts back the inputs of a word that has failed.
    assert_eq!(board.enter("clear-stack"), "");
}

fn filling_the_heap(board: &mut Emulator) {
    for line in [
        "(true) (1) while",
        "\"x\" (true) (dup suffix) while",
        "() (true) (\"x\" \"y\" suffix swap cons) while",
        "0 :n {} (true) (n dup string dset n succ @n) while",
        "\"x\" 1000000 repeat",
    ] {
        expect(board, line, NO_MEMORY);
    }
    expect(board, "(((true) (1) while) (clear-stack \"caught\" puts!)) try", "caught");

    // A variable keeps the heap full after the error, until it is emptied.
    expect(board, "() =all (true) (\"x\" \"y\" suffix all cons #all) while", NO_MEMORY);
    expect(board, "(true) (\"x\" \"y\" suffix all cons #all) while", NO_MEMORY);
    assert_eq!(board.enter("() #all"), "");
    assert_eq!(board.number("\"x\" 2000 repeat length"), 2000);
}

fn a_fragmented_heap(board: &mut Emulator) {
    // Two chains of small blocks take turns to fill the heap, and then one of them goes.
    board.enter("null :left null :right");
    expect(board, "(true) (left quote #left right quote #right) while", NO_MEMORY);
    // On a full heap, `null @left` may itself run out of memory.
    assert_eq!(board.enter("~left"), "");
    // These blocks are too large for the holes.
    expect(board, "(true) ((1 2 3 4 5 6 7 8 9) reverse) while", NO_MEMORY);
    expect(board, "(true) (scope {} 1 'a dset 2 'b dset) while", NO_MEMORY);
    assert_eq!(board.enter("null @right"), "");

    // Larger holes let the regex engine start, which then wants one that is larger still.
    let grow = |list| format!("\"x\" 900 repeat {list} append #{list}");
    let fill = format!("() =left () #right (true) ({} {}) while", grow("left"), grow("right"));
    expect(board, &fill, NO_MEMORY);
    board.enter("() #left");
    for count in [1, 5, 10, 20, 40] {
        board.enter(&format!("clear-stack \"a\" \"(a|b){{{count}}}\" match"));
    }
    assert_eq!(board.enter("clear-stack () #right"), "");
}

fn endless_recursion(board: &mut Emulator) {
    for line in [
        "(again 1) :again again",
        "((1) (pop nested) map) :nested nested",
        "(\"spoken 1\" eval) :spoken spoken",
        "(((tried) (raise)) try) :tried tried",
        "(false) () (1) () linrec",
    ] {
        expect(board, line, NO_MEMORY);
    }
}

fn deep_nesting(board: &mut Emulator) {
    expect(board, "() (quote) 1000000 times", NO_MEMORY);
    expect(board, "{} ({} swap 'a dset) 1000000 times", NO_MEMORY);
    expect(board, "\"(\" 2000 repeat \")\" 2000 repeat suffix parse", NO_MEMORY);
    // As deep as the heap allows while a value is compared, printed, parsed and run.
    let depth = board.number("free-memory") / 400;
    board.enter(&format!("(() (quote) {depth} times) :deep"));
    expect(board, "deep deep == puts!", "true");
    assert_eq!(board.number("deep string length"), 2 * depth + 2);
    expect(board, "deep string parse first deep == puts!", "true");
    let depth = depth.min(60) / 2;
    let code = format!("({}7{}) 3 times + +", "(".repeat(depth), ") ->".repeat(depth));
    assert_eq!(board.number(&code), 21);
}

fn an_endless_loop(board: &mut Emulator) {
    for code in [
        "(true) () while",
        "(true) ((((true) () while) (pop)) try) while",
        "1000000000 sleep",
        "gets",
    ] {
        board.send(format!("\"go\" \"ne\" suffix puts! {code}\r"));
        board.read_until("gone");
        thread::sleep(Duration::from_millis(50));
        board.send("\x03");
        let answer = board.read_until(PROMPT);
        assert!(answer.contains("Interrupted"), "{code}: {answer}");
    }
}

fn an_over_long_line(board: &mut Emulator) {
    expect(board, &format!("~square {}", "1 pop ".repeat(1000)), "too long");
}

fn noise(board: &mut Emulator) {
    board.send(b"~square \xff\x00\xc3\x80\x80\x1b[\x01\r");
    let answer = board.read_until(PROMPT);
    assert!(answer.contains("noise"), "{answer}");

    let mut random = fastrand::Rng::with_seed(1);
    board.send(Vec::from_iter((0..20_000).map(|_| random.u8(..))));
    board.send("\x03\x03\"qui\" \"et\" suffix puts!\r");
    assert!(!board.read_until("quiet").contains(BANNER), "the board has restarted");
    board.read_until(PROMPT);
}

fn a_frame_cut_short(board: &mut Emulator) {
    // A line ending ends the first, and the start of another frame ends the second.
    for (frames, count) in [("\x1e{\"v\":1,\"op\":\"pu\n", 1), ("\x1e{\"v\":1,\x1e{\"v\"\n", 2)] {
        board.send(frames);
        for _ in 0..count {
            assert!(!board.read_until("damaged").contains(BANNER), "the board has restarted");
        }
        board.read_until(PROMPT);
    }
    // Nothing ends the third, until Ctrl-C.
    board.send("\x1e{\"v\":1,\"op\":\"put\",\"data\":\"~square\x03");
    board.read_until(PROMPT);
}

pub fn mixed_commands(board: &mut Emulator) {
    // `N` stands for a number that no other command has, and so makes new names.
    const COMMANDS: [&str; 10] = [
        "clear-stack N square pop",
        "(1 2 N) (dup *) map (odd?) filter pop",
        "\"a\" N string suffix :vN ~vN",
        "missingN",
        "{N :kN} 2 'b dset dkeys pop",
        "(N :x scope :me) ->",
        "1 \"a\" +",
        "((pop) (format-error pop)) try",
        "(3 N 1) '> sort string pop",
        "N )",
    ];
    let mut free_after = |numbers: Range<usize>| {
        for number in numbers {
            board.enter(&COMMANDS[number % COMMANDS.len()].replace('N', &number.to_string()));
        }
        board.number("clear-stack free-memory")
    };
    // The first rounds compile `square`, whose code stays with it.
    let before = free_after(0..20);
    assert_eq!(free_after(20..10_020), before);
}
