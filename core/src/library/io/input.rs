//! Reading from the console. Every reader is a task, because the answer may be "not yet".

use super::output::{write, write_line};
use crate::host::{Input, Request};
use crate::number::{int_text, parse_int};
use crate::{Args, Error, ErrorKind, Next, Op, Quot, Result, Step, Str, Task, Value, Vm, invalid};

pub(super) static OPS: &[Op] = &[
    Op::new("getchr", "-> int", |_, _| Ok(Next::task(Question::Plain(Request::Key))))
        .doc(
            "Reads one byte and gives its code. At a terminal there is no echo and no wait for \
             Enter.",
        )
        .example("((getchr) (pop 0)) try integer?", "(true)"),
    Op::new("ask", "string -> string", |vm, args| {
        write(vm, args.str(0))?;
        write(vm, b": ")?;
        gets(vm, args)
    })
    .doc("Prints the question and `: `, and gives the line that it then reads.")
    .example(r#"(("Name" ask) (pop "nobody")) try string?"#, "(true)"),
    Op::new("password", "-> string", |vm, _| {
        write(vm, b"Enter Password: ")?;
        Ok(Next::task(Question::Plain(Request::HiddenLine)))
    })
    .doc("Prints `Enter Password: ` and reads a line, which a terminal shows as stars.")
    .example(r#"((password) (pop "")) try string?"#, "(true)"),
    Op::new("confirm", "string -> bool", |vm, args| confirm(vm, args.str(0)))
        .doc(
            "Asks the question until the answer is `yes` or `y`, which give `true`, or `no` or \
             `n`. Letter case does not matter.",
        )
        .example(r#"(("Go on?" confirm) (pop false)) try boolean?"#, "(true)"),
    Op::new("choose", "quot 'sym -> ...", |vm, args| {
        if args.quot(0).is_empty() {
            return Err(invalid!("There is nothing to choose from"));
        }
        write(vm, args.str(1))?;
        write(vm, b"\n")?;
        choose(vm, args.quot(0))
    })
    .doc(
        "Takes a list of entries `(\"text\" (action))` and a title. Prints them as a numbered \
         menu, asks for a number until it gets one, and runs that action.",
    )
    .example(r#"(((("Tea" (1)) ("Milk" (2))) "Drinks" choose) (pop 0)) try integer?"#, "(true)"),
];

pub(crate) fn gets(_: &mut Vm, _: Args<'_>) -> Result<Next> {
    Ok(Next::task(Question::Plain(Request::Line)))
}

fn confirm(vm: &Vm, question: &Str) -> Result<Next> {
    write(vm, question)?;
    write(vm, b" [yes/no]: ")?;
    Ok(Next::task(Question::Confirm(question.clone())))
}

fn choose(vm: &Vm, menu: &Quot) -> Result<Next> {
    let write_count = |count: usize| write(vm, &int_text(count as i64));
    for (index, entry) in menu.iter().enumerate() {
        vm.budget.work(1)?;
        let (text, _) = menu_entry(entry)?;
        write_count(index + 1)?;
        write(vm, b" - ")?;
        write_line(vm, text)?;
    }
    write(vm, b"Enter your choice (1 - ")?;
    write_count(menu.len())?;
    write(vm, b"): ")?;
    Ok(Next::task(Question::Choose(menu.clone())))
}

/// The text and the action of an entry.
fn menu_entry(entry: &Value) -> Result<(&Value, &Quot)> {
    let parts = match entry.as_quot().map(|entry| &entry[..]) {
        Some([text, action, ..]) => text.as_str().and(action.as_quot()).map(|run| (text, run)),
        _ => None,
    };
    parts.ok_or_else(|| invalid!("Each choice must be (string quot)"))
}

/// The entry that an answer picks, counting from 1.
fn chosen<'a>(menu: &'a Quot, answer: &[u8]) -> Option<&'a Value> {
    menu.get(usize::try_from(parse_int(answer)?).ok()?.checked_sub(1)?)
}

/// A prompt has been written, and waits for its answer.
enum Question {
    Plain(Request),
    Confirm(Str),
    Choose(Quot),
}

impl Task for Question {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        let request = if let Question::Plain(request) = self { *request } else { Request::Line };
        let answer = match vm.read(request)? {
            Input::Ready(answer) => answer,
            Input::Pending => return vm.budget.check_stop().map(|()| Step::Wait),
            Input::End => return Err(Error::new(ErrorKind::Host, "The input has ended")),
        };
        let is = |word: &[u8]| answer.eq_ignore_ascii_case(word);
        Ok(Step::Finish(match self {
            Question::Plain(Request::Key) => {
                Next::Feed(answer.first().map_or(0, |&byte| i64::from(byte)).into())
            }
            Question::Plain(_) => Next::Feed(answer.into()),
            Question::Confirm(_) if is(b"y") || is(b"yes") => Next::Feed(true.into()),
            Question::Confirm(_) if is(b"n") || is(b"no") => Next::Feed(false.into()),
            Question::Confirm(question) => {
                write(vm, b"Invalid answer. Please enter 'yes' or 'no': ")?;
                confirm(vm, question)?
            }
            Question::Choose(menu) => match chosen(menu, &answer) {
                Some(entry) => Next::Run(menu_entry(entry)?.1.clone()),
                None => {
                    write(vm, b"Invalid choice.\n")?;
                    choose(vm, menu)?
                }
            },
        }))
    }
}
