//! Frames written out by hand, as a client in another language sends them.

use std::process::Command;
use std::rc::Rc;

use crate::bench::{Board, HEAP, evaluate_at, stack};

fn sealed(fields: &str) -> String {
    let body = format!("[{fields}");
    format!("\x1e{body},{}]\n", crc32fast::hash(body.as_bytes()))
}

fn ask(board: &mut Board, fields: &str) -> String {
    board.exchange(sealed(&format!("1,{fields}")).as_bytes())
}

#[track_caller]
fn assert_has(text: String, part: &str) {
    assert!(text.contains(part), "{text:?} lacks {part:?}");
}

#[test]
fn the_documented_example_is_what_happens() {
    let page = include_str!("../../../docs/serial-protocol.md");
    let example = page.split("protocol/frames.rs\n").nth(1).unwrap().split("```").next().unwrap();
    let mut board = Board::new();
    let mut transcript = String::new();
    for request in example.lines().filter_map(|line| line.strip_prefix("> ")) {
        let replies = board.exchange(format!("\x1e{request}\n").as_bytes());
        for reply in replies.split_inclusive('\n') {
            let (body, end) = reply[1..].rsplit_once(',').unwrap();
            assert_eq!(end, format!("\"crc\":{}}}\n", crc32fast::hash(body.as_bytes())));
        }
        transcript += &format!("> {request}\n{}", replies.replace('\x1e', "  "));
    }
    assert!(transcript.contains(r#""op":"done""#));
    assert_eq!(transcript, example, "it is now:\n{transcript}");
}

#[test]
fn a_lost_or_repeated_piece_is_named_and_the_upload_goes_on() {
    let board = &mut Board::new();
    let first = r#""put",1,0,6,"1 ""#;
    let second = r#""put",2,2,6,"2 ""#;
    let third = r#""put",3,4,6,"+ ""#;
    assert_has(ask(board, second), r#""nak","id":2,"at":0,"kind":"order""#);
    assert_has(ask(board, first), r#""ack","id":1,"at":2"#);
    assert_has(ask(board, third), r#""nak","id":3,"at":2,"kind":"order""#);
    assert_has(ask(board, r#""eval",4,0,0,"""#), r#""at":2,"kind":"order""#);
    assert_has(ask(board, second), r#""ack","id":2,"at":4"#);
    assert_has(ask(board, second), r#""nak","id":2,"at":4,"kind":"repeated""#);
    assert_has(ask(board, third), r#""ack","id":3,"at":6"#);
    assert_has(ask(board, r#""eval",4,0,0,"""#), r#""kind":"int","data":"3""#);
    assert_has(ask(board, r#""eval",4,0,0,"""#), r#""kind":"repeated""#);
}

#[test]
fn bad_requests_are_refused_and_leave_the_console_as_it_was() {
    let board = &mut Board::new();
    board.exchange(b"40 :kept 2\r");
    let too_big = format!(r#""put",1,0,{},"""#, HEAP + 1);
    let too_long = format!(r#""put",1,0,999,"{}""#, "x".repeat(129));
    let nested = format!(r#""hello",1,0,0,"",{}"#, "[".repeat(200));
    for (fields, kind) in [
        (&*too_big, "memory"),
        (r#""put",1,0,4294967295,"""#, "memory"),
        (r#""put",1,0,4294967296,"""#, "invalid"),
        (r#""put",1,4294967295,1,"x""#, "invalid"),
        (r#""put",1,0,1,"xy""#, "invalid"),
        (r#""put",1,0,9,"%G0""#, "invalid"),
        (r#""put",1,0,9,"%4""#, "invalid"),
        (r#""put",1,0,9,"\n""#, "invalid"),
        (&too_long, "invalid"),
        (&nested, "invalid"),
        (r#""dance",1,0,0,"""#, "invalid"),
        (r#""eof",1,0,0,"""#, "invalid"),
        (r#""run",1,0,0,"""#, "order"),
    ] {
        assert_has(ask(board, fields), &format!(r#""kind":"{kind}""#));
    }
    let later = sealed(r#"2,"hello",1,0,0,"""#);
    assert_has(board.exchange(later.as_bytes()), "Unknown version");
    assert_has(board.exchange(b"kept +\r"), "{1} -> 42");
}

#[test]
fn a_damaged_frame_gives_an_error_and_the_prompt() {
    let board = &mut Board::new();
    board.exchange(b"42 :kept\r");
    let frame = sealed(r#"1,"put",1,0,1,"x""#);
    for damaged in [
        frame.replace('x', "y"),
        format!("{}\n", &frame[..20]),
        r#"0 @kept",123]"#.to_owned() + "\n",
        format!("\x1e{}\n", "x".repeat(2000)),
    ] {
        let reply = board.exchange(damaged.as_bytes());
        assert!(reply.contains(r#""kind":"damaged""#) && reply.ends_with("$ "), "{reply:?}");
    }
    let replies = board.exchange(format!("{}{frame}", &frame[..20]).as_bytes());
    assert!(replies.contains("cut short") && replies.contains(r#""ack""#), "{replies:?}");
    assert_has(board.exchange(b"kept\r"), "{1} -> 42");
}

#[test]
fn ctrl_c_or_a_typed_line_drops_an_upload() {
    for keys in ["\x03", "1\r"] {
        let board = &mut Board::new();
        assert_has(ask(board, r#""put",1,0,1,"7""#), "ack");
        board.exchange(keys.as_bytes());
        assert_has(ask(board, r#""run",2,0,0,"""#), r#""at":0,"kind":"order""#);
    }
}

#[test]
fn a_running_program_is_not_replaced() {
    let board = &mut Board::new();
    ask(board, r#""put",1,0,15,"(true) () while""#);
    ask(board, r#""run",2,0,0,"""#);
    assert_has(ask(board, r#""hello",3,0,0,"""#), r#""kind":"busy""#);
    assert_has(ask(board, r#""put",4,0,0,"""#), r#""nak","id":4,"at":0,"kind":"busy""#);
    assert_has(board.exchange(b"\x03"), r#""kind":"interrupt","code":130"#);
}

fn documented_between(start: &str, end: &str) -> &'static str {
    let page = include_str!("../../../docs/serial-protocol.md");
    page.split_once(start).and_then(|(_, rest)| rest.split_once(end)).expect(start).0
}

#[test]
fn the_documented_program_for_a_device_runs() {
    let (desk, client) = (Rc::default(), &mut Board::new().connect().unwrap());
    assert_eq!(stack(evaluate_at(&desk, client, documented_between(" -e '", "'").as_bytes())), "");
    assert_eq!(desk.stdout.take(), b"42\n");
}

#[test]
fn the_documented_python_makes_requests_that_a_board_accepts() {
    const CALLS: &str = r#"
code = '"50% \u00e9" length'.encode()
sys.stdout.buffer.write(request("put", 1, 0, len(code), code) + request("eval", 2))"#;
    let script = format!(
        "import sys, urllib.parse, zlib\n{}{CALLS}",
        documented_between("```python\n", "```")
    );
    let python = Command::new("python3").args(["-c", &script]).output().unwrap();
    assert!(python.status.success(), "{}", String::from_utf8_lossy(&python.stderr));
    let replies = Board::new().exchange(&python.stdout);
    assert!(replies.contains(r#""kind":"int","data":"6""#), "{replies}");
}
