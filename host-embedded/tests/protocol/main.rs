//! The machine protocol, between the real client and the real console.

mod bench;
mod faults;
mod frames;

use std::rc::Rc;

use bench::{Board, Desk, HEAP, evaluate, evaluate_at, stack};
use min_core::Result;
use min_core::host::Request;
use min_embedded::protocol::{Ending, Failure};

fn failure(outcome: Result<Ending>) -> Failure {
    let Ok(Ending::Failed(failure)) = outcome else { panic!("it ended in {outcome:?}") };
    failure
}

#[test]
fn hello_describes_the_board() {
    let client = Board::new().connect().unwrap();
    let hello = client.hello();
    assert_eq!((&*hello.version, hello.piece), (env!("CARGO_PKG_VERSION"), 128));
    assert_eq!(hello.features.contains(&"json".into()), cfg!(feature = "json"));
    assert!(!hello.is_busy);
}

#[test]
fn output_and_the_stack_come_back_typed() {
    let (desk, client) = (Rc::default(), &mut Board::new().connect().unwrap());
    let ending = evaluate_at(&desk, client, br#""a" puts 1.5 warn (1 {2 :b}) null"#);
    let Ok(Ending::Finished(items)) = &ending else { panic!("it ended in {ending:?}") };
    let types: Vec<_> = items.iter().map(|item| &item.type_name).collect();
    assert_eq!(types, ["string", "float", "quot", "null"]);
    assert_eq!(stack(ending), r#""a" 1.5 (1 {2 :b}) null"#);
    assert_eq!(desk.stdout.take(), b"a\n");
    assert_eq!(desk.stderr.take(), b"(!) 1.5\n");
    assert_eq!(stack(evaluate(client, "")), "");
}

#[test]
fn output_may_be_longer_than_the_heap() {
    let (desk, client) = (Rc::default(), &mut Board::new().connect().unwrap());
    let text = stack(evaluate_at(&desk, client, b"(1) (dup append) 16 times puts"));
    assert!(text.len() > 2 * HEAP);
    assert_eq!(desk.stdout.take(), format!("{text}\n").as_bytes());
}

#[test]
fn errors_and_exits_come_back_typed() {
    let (desk, client) = (Rc::default(), &mut Board::new().connect().unwrap());
    let error = failure(evaluate_at(&desk, client, b"\n  pop"));
    assert_eq!((&*error.kind, &*error.name), ("error", "MinEmptyStackError"));
    assert_eq!((&*error.message, &*error.symbol), ("Insufficient items on the stack", &b"pop"[..]));
    assert_eq!((&*error.file, error.line, error.column), (&b"test.min"[..], 2, 5));
    assert!(desk.stderr.take().starts_with(b"(!) test.min(2,5) [pop]: Insufficient"));

    let raised = failure(evaluate(client, r#"{"Mine" :error "é\"" :message} raise"#));
    assert_eq!((&*raised.name, &*raised.message), ("Mine", "é\""));
    assert_eq!(failure(evaluate(client, "(1")).kind, "syntax");
    assert_eq!(failure(evaluate(client, "(true) (1) while")).kind, "memory");
    assert!(matches!(evaluate(client, "-1 exit"), Ok(Ending::Exited(255))));
    assert_eq!(stack(evaluate(client, "1")), "1");
}

#[test]
fn input_carries_any_bytes_and_ends() {
    let (desk, client) = (Rc::<Desk>::default(), &mut Board::new().connect().unwrap());
    let line: Vec<u8> = (0..=255).cycle().take(2000).collect();
    desk.answers.replace([line.clone(), vec![3], vec![]].into());
    let program = b"gets print! getchr password ((gets) (/error)) try";
    assert_eq!(stack(evaluate_at(&desk, client, program)), r#"3 "" "IOError""#);
    assert_eq!(desk.stdout.take(), [&line[..], b"Enter Password: "].concat());
    let asked = [Request::Line, Request::Key, Request::HiddenLine, Request::Line];
    assert_eq!(desk.questions.take(), asked);
}

#[test]
fn a_program_shares_the_console_s_names_but_not_its_stack() {
    let mut board = Board::new();
    board.exchange(b"20 :typed 2\r");
    let client = &mut board.connect().unwrap();
    assert_eq!(stack(evaluate(client, "typed 2 * :sent get-stack")), "()");
    failure(evaluate(client, "1 2 3 nothing"));
    assert!(client.port().exchange(b"sent +\r").contains("{1} -> 42"));
}

#[test]
fn an_upload_may_fill_most_of_the_heap_but_no_more() {
    let client = &mut Board::new().connect().unwrap();
    assert_eq!(stack(evaluate(client, &format!("0{}", " 1 +".repeat(10_000)))), "10000");
    let error = evaluate(client, &" ".repeat(HEAP + 1)).unwrap_err();
    assert_eq!(error.message(), "The board refuses: The upload does not fit in memory");
    assert_eq!(stack(evaluate(client, "1")), "1");
}

#[test]
fn ctrl_c_stops_a_loop_and_a_wait() {
    let client = &mut Board::new().connect().unwrap();
    for program in ["(true) () while", "(true) (1 puts!) while", "gets"] {
        let desk = Rc::new(Desk { is_impatient: true.into(), ..Desk::default() });
        let ending = evaluate_at(&desk, client, format!("1 puts! {program}").as_bytes());
        assert_eq!(failure(ending).kind, "interrupt", "{program}");
    }
    assert_eq!(stack(evaluate(client, "1")), "1");
}
