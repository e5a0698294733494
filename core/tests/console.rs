//! The console, the log and a shell's lines, as a host sees them.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use min_core::host::{Console, Input, Level, Request, Stream, WriteOnly};
use min_core::{Budget, Error, ErrorKind, Parser, Quot, Result, Status, Vm};

#[derive(Default)]
struct Transcript {
    stdout: String,
    stderr: String,
    input: VecDeque<Input>,
    requests: Vec<Request>,
    is_terminal: bool,
    is_broken: bool,
}

#[derive(Clone, Default)]
struct Recorder(Rc<RefCell<Transcript>>);

impl Console for Recorder {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        let transcript = &mut *self.0.borrow_mut();
        if transcript.is_broken {
            return Err(Error::new(ErrorKind::Host, "The line is down"));
        }
        let text = match stream {
            Stream::Stdout => &mut transcript.stdout,
            Stream::Stderr => &mut transcript.stderr,
        };
        text.push_str(&String::from_utf8_lossy(bytes));
        Ok(())
    }

    fn is_terminal(&self, _: Stream) -> bool {
        self.0.borrow().is_terminal
    }

    fn read(&mut self, request: Request, _: &Budget) -> Result<Input> {
        let mut transcript = self.0.borrow_mut();
        transcript.requests.push(request);
        Ok(transcript.input.pop_front().unwrap_or(Input::Pending))
    }
}

fn recorded() -> (Vm, Rc<RefCell<Transcript>>) {
    let recorder = Recorder::default();
    (Vm::builder().console(recorder.clone()).build(), recorder.0)
}

fn parser(code: &str) -> Parser {
    Parser::new(code.into(), "test".into())
}

fn stack(vm: &Vm) -> String {
    let text = vm.text(&Quot::from(vm.stack().to_vec()).into()).unwrap();
    String::from_utf8(text.to_vec()).unwrap()
}

fn run_line(vm: &mut Vm, code: &str) -> Result<Status> {
    vm.start_line(parser(code))?;
    vm.run(u64::MAX)
}

#[test]
fn a_question_waits_for_its_answer_and_prompts_once() {
    let (mut vm, transcript) = recorded();
    vm.start(parser(r#""Name" ask password getchr"#)).unwrap();
    for answer in ["Ada", "secret", "A"] {
        assert_eq!(vm.run(1000).unwrap(), Status::Waiting);
        assert_eq!(vm.run(1000).unwrap(), Status::Waiting);
        transcript.borrow_mut().input.push_back(Input::Ready(answer.into()));
    }
    assert_eq!(vm.run(1000).unwrap(), Status::Finished);
    assert_eq!(stack(&vm), r#"("Ada" "secret" 65)"#);
    let mut transcript = transcript.borrow_mut();
    assert_eq!(transcript.stdout, "Name: Enter Password: ");
    transcript.requests.dedup();
    assert_eq!(transcript.requests, [Request::Line, Request::HiddenLine, Request::Key]);
}

#[test]
fn an_interrupt_ends_a_wait_and_a_shell_gets_its_stack_back() {
    let flag = Rc::new(Cell::new(false));
    let interrupt = flag.clone();
    let builder = Vm::builder().console(Recorder::default());
    let mut vm = builder.interrupt(move || interrupt.take()).build();
    let line = "1 2 ((:a :b 9 gets) (7) (8)) try";
    assert_eq!(run_line(&mut vm, line).unwrap(), Status::Waiting);
    flag.set(true);
    assert_eq!(vm.run(1000).unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(stack(&vm), "(1 2 ((:a :b 9 gets) (7) (8)))");
}

#[test]
fn a_failed_line_keeps_its_earlier_values() {
    let mut vm = Vm::new();
    let error = run_line(&mut vm, "1 (2 nowhere) -> 3").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Undefined);
    assert_eq!(stack(&vm), "(1 (2 nowhere))");
    assert_eq!(run_line(&mut vm, "4 )").unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(stack(&vm), "(1 (2 nowhere) 4)");
}

#[test]
fn only_a_shell_exits_on_a_top_that_is_no_int() {
    let mut vm = Vm::new();
    assert_eq!(run_line(&mut vm, r#""a" "exit" eval"#).unwrap_err().kind(), ErrorKind::Exit(0));
    assert_eq!(vm.eval(r#""a" exit"#).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn a_report_has_the_place_and_the_trace_as_far_as_the_level_allows() {
    let (mut vm, transcript) = recorded();
    let error = run_line(&mut vm, "(nowhere) :f f").unwrap_err();
    let headline = "(!) test(1,8) [nowhere]: Undefined symbol 'nowhere'\n";
    let trace = "    test(1,8) in symbol: nowhere\n    test(1,14) in symbol: f\n";
    for (level, expected) in [
        (Level::Notice, format!("{headline}{trace}")),
        (Level::Error, headline.into()),
        (Level::Fatal, String::new()),
    ] {
        vm.set_log_level(level);
        vm.report(&error);
        assert_eq!(std::mem::take(&mut transcript.borrow_mut().stderr), expected);
    }
}

#[test]
fn a_long_trace_is_shortened() {
    let (mut vm, transcript) = recorded();
    let error = vm.eval(&format!("{}nowhere{}", "(".repeat(99), ") -> 1".repeat(99))).unwrap_err();
    vm.report(&error);
    let stderr = &transcript.borrow().stderr;
    assert!(stderr.lines().count() < 30 && stderr.ends_with(" more\n"), "{stderr}");
}

#[test]
fn the_log_is_coloured_at_a_terminal() {
    let (mut vm, transcript) = recorded();
    transcript.borrow_mut().is_terminal = true;
    vm.eval(r#""low" warn!"#).unwrap();
    assert_eq!(transcript.borrow().stderr, "\x1b[33m(!) low\x1b[0m\n");
}

#[test]
fn a_broken_console_can_be_caught_but_does_not_stop_fatal() {
    let (mut vm, transcript) = recorded();
    transcript.borrow_mut().is_broken = true;
    let error = vm.eval("((1 puts!) (:e 2)) try ((3 fatal!) ()) try").unwrap_err();
    assert_eq!((error.kind(), stack(&vm).as_str()), (ErrorKind::Exit(100), "(2)"));
}

#[test]
fn a_plain_writer_takes_both_streams_and_has_no_input() {
    let mut buffer = [0; 8];
    let mut console = WriteOnly(&mut buffer[..]);
    console.write(Stream::Stdout, b"out ").unwrap();
    console.write(Stream::Stderr, b"err ").unwrap();
    assert_eq!(console.write(Stream::Stdout, b"x").unwrap_err().kind(), ErrorKind::Host);
    assert_eq!(console.read(Request::Line, Vm::new().budget()).unwrap(), Input::End);
    assert_eq!(&buffer, b"out err ");
}

#[test]
fn eval_and_call_flush_what_they_printed() {
    struct Buffered(Vec<u8>, Rc<RefCell<Vec<u8>>>);

    impl Console for Buffered {
        fn write(&mut self, _: Stream, bytes: &[u8]) -> Result<()> {
            self.0.extend(bytes);
            Ok(())
        }

        fn flush(&mut self) -> Result<()> {
            self.1.borrow_mut().append(&mut self.0);
            Ok(())
        }
    }

    let sent = Rc::<RefCell<Vec<u8>>>::default();
    let mut vm = Vm::builder().console(Buffered(Vec::new(), sent.clone())).build();
    assert_eq!(vm.eval("1 puts! oops").unwrap_err().kind(), ErrorKind::Undefined);
    assert_eq!(sent.take(), b"1\n");
    vm.call::<()>("puts!", 2).unwrap();
    assert_eq!(sent.take(), b"2\n");
}
