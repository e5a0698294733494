//! The client and the board on a line that loses, repeats and corrupts.

use std::rc::Rc;
use std::time::Duration;

use crate::bench::{Board, Desk, Fault, evaluate, evaluate_at, stack};

/// Applies `fault` to the first frame that holds `part`.
fn once(part: &'static str, fault: impl Fn(&mut Vec<u8>) + 'static) -> Fault {
    let mut is_due = true;
    Box::new(move |frame| {
        if String::from_utf8_lossy(frame).contains(part) && std::mem::take(&mut is_due) {
            fault(frame);
        }
    })
}

/// Whatever `fault` does to any one request, the program runs exactly once, and nothing else does.
fn survives(fault: impl Fn(&mut Vec<u8>) + Clone + 'static) {
    for part in ["hello", r#""put",2,0,"#, r#""put",3,128,"#, "eval", "input"] {
        let mut board = Board::new();
        board.exchange(b"0 :runs\r");
        board.outward = once(part, fault.clone());
        let client = &mut board.connect().unwrap();
        let desk = Rc::new(Desk::default());
        desk.answers.borrow_mut().push_back(b"hi".into());
        let program = format!("{} gets runs", "runs succ @runs ".repeat(10));
        assert_eq!(stack(evaluate_at(&desk, client, program.as_bytes())), r#""hi" 10"#, "{part}");
        assert!(client.port().exchange(b"runs\r").contains("{1} -> 10"), "{part}");
    }
}

#[test]
fn a_request_may_be_lost_or_repeated() {
    survives(Vec::clear);
    survives(|frame| frame.extend(frame.clone()));
}

#[test]
fn a_request_may_be_cut_or_corrupted_at_any_byte() {
    for place in 0..200 {
        survives(move |frame| frame.truncate(place));
        survives(move |frame| _ = frame.remove(place % frame.len()));
        for noise in [b'7', b'\n', 0x1e, 0xff] {
            survives(move |frame| frame.get_mut(place).into_iter().for_each(|byte| *byte = noise));
        }
    }
}

#[test]
fn noise_that_reads_as_ctrl_c_restarts_an_upload_and_stops_a_program() {
    let client = &mut Board::new().connect().unwrap();
    client.port().outward = once(r#""put",3,128,"#, |frame| frame[40] = 3);
    assert_eq!(stack(evaluate(client, &format!("0{}", " 1 +".repeat(99)))), "99");
    client.port().outward = once("eof", |frame| frame[9] = 3);
    assert_eq!(crate::failure(evaluate(client, "gets")).kind, "interrupt");
}

#[test]
fn a_lost_reply_does_nothing_twice() {
    for part in [r#""hello""#, r#""ack","id":2"#, r#""ack","id":3"#] {
        let mut board = Board::new();
        board.exchange(b"0 :runs\r");
        board.inward = once(part, Vec::clear);
        assert_eq!(stack(evaluate(&mut board.connect().unwrap(), "runs succ @runs runs")), "1");
    }
}

#[test]
fn a_lost_event_is_an_error_and_frees_the_board() {
    for part in ["stdout", "read", "value", "done"] {
        let mut board = Board::new();
        board.inward = once(part, |frame| frame[9] ^= 1);
        let client = &mut board.connect().unwrap();
        let error = evaluate(client, "1 puts ((gets) (pop)) try").unwrap_err();
        assert_eq!(error.message(), "Some of the board's output was lost on the line");
        assert_eq!(stack(evaluate(client, "2")), "2");
    }
}

#[test]
fn a_hopeless_line_is_an_error() {
    let failure = |fault: Fault| {
        let mut board = Board::new();
        board.outward = fault;
        board.connect().err().unwrap().message().into_owned()
    };
    assert_eq!(failure(Box::new(Vec::clear)), "The board does not answer");
    assert_eq!(failure(Box::new(|frame| frame[5] = 0)), "Frames keep reaching the board damaged");
}

#[test]
fn a_board_that_dies_or_restarts_in_a_program_is_noticed() {
    let mut board = Board::new();
    board.restart_at = Some(Duration::from_secs(20));
    let client = &mut board.connect().unwrap();
    let error = evaluate(client, "(true) () while").unwrap_err();
    assert_eq!(error.message(), "The board has restarted");

    client.port().outward = Box::new(|frame| {
        if String::from_utf8_lossy(frame).contains("hello") {
            frame.clear();
        }
    });
    let error = evaluate(client, "(true) () while").unwrap_err();
    assert_eq!(error.message(), "The board has stopped answering");
}

#[test]
fn a_lost_interrupt_is_sent_again() {
    let mut board = Board::new();
    board.outward = once("\x03", Vec::clear);
    let desk = Rc::new(Desk { is_impatient: true.into(), ..Desk::default() });
    let ending = evaluate_at(&desk, &mut board.connect().unwrap(), b"1 puts (true) () while");
    assert_eq!(crate::failure(ending).kind, "interrupt");
}

#[test]
fn an_interrupt_is_sent_again_to_a_program_that_keeps_printing() {
    let interrupt = |outward: Fault| {
        let mut board = Board::new();
        board.outward = outward;
        let desk = Rc::new(Desk { is_impatient: true.into(), ..Desk::default() });
        evaluate_at(&desk, &mut board.connect().unwrap(), b"(true) (1 puts! () 200 times) while")
    };
    assert_eq!(crate::failure(interrupt(once("\x03", Vec::clear))).kind, "interrupt");
    let error = interrupt(Box::new(|frame| frame.retain(|&byte| byte != 3))).unwrap_err();
    assert_eq!(error.message(), "The board ignores Ctrl-C");
}

/// Adds `fields` to the first `done` event.
fn with_fields(fields: String) -> Fault {
    once("done", move |frame| {
        let text = String::from_utf8_lossy(&frame[1..]);
        let body = format!("{},{fields}", text.rsplit_once(',').unwrap().0);
        *frame = format!("\x1e{body},\"crc\":{}}}\n", crc32fast::hash(body.as_bytes())).into();
    })
}

#[test]
fn an_unknown_field_is_skipped_if_it_is_flat() {
    let client = &mut Board::new().connect().unwrap();
    client.port().inward = with_fields(r#""a":":[{","b":-1.5,"c":null,"d":true"#.into());
    assert_eq!(stack(evaluate(client, "1")), "1");
    for opener in ["[", r#"{"a":"#] {
        client.port().inward = with_fields(format!(r#""a":{}"#, opener.repeat(50_000)));
        let error = evaluate(client, "1").unwrap_err();
        assert_eq!(error.message(), "Some of the board's output was lost on the line");
    }
}
