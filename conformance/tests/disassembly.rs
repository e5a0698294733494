//! The listings of small programs. They show the disassembler's form, and that the compiler makes
//! little of what is simple.

use min_conformance::Screen;
use min_core::{Builder, Vm};

/// The lines that `code` prints, with single spaces in place of the columns.
fn printed(builder: Builder, code: &str) -> Vec<String> {
    let screen = Screen::default();
    builder.console(screen.clone()).build().eval(code).unwrap();
    let text = screen.take_text();
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}

fn listing(code: &str) -> Vec<String> {
    printed(Vm::builder().compile_after(0).disassemble(), code)
}

#[track_caller]
fn assert_lists(code: &str, expected: &str) {
    assert_eq!(listing(code), Vec::from_iter(expected.lines().map(str::trim)));
}

#[test]
fn a_word_is_listed_once_and_before_it_runs() {
    assert_lists(
        "(dup *) :square 7 square puts! 8 square puts!",
        "Code of (dup *)
         1 Pop %0 ; 1:4 dup
         2 Multiply %1 = %0 %0 ; 1:6 *
         3 Push %1
         4 Return
         49
         64",
    );
}

#[test]
fn a_loop_works_on_its_variables() {
    assert_lists(
        "0 :total 0 :i (total i 7 mod + @total i succ @i) 100 times total puts!",
        "Times loop over (total i 7 mod + @total i succ @i)
         1 Copy %0 = 100
         2 Countdown %0 -> 7
         3 Remainder %1 = i 7 ; 1:28 mod
         4 Add total = total %1 ; 1:30 +
         5 Increment i = i 1 ; 1:44 succ
         6 Loop -> 2
         7 Return
         295",
    );
}

#[test]
fn an_operator_checks_only_its_input() {
    assert_lists(
        "(symbol twice (int :n ==> int :r) (n 2 * @r)) :: 4 twice puts!",
        "Code of (int :n ==> int :r)
         1 Pop %0 : int
         2 Multiply %1 = %0 2 ; 1:40 *
         3 Push %1
         4 Return
         8",
    );
}

#[test]
fn a_built_in_is_called_on_its_operands() {
    assert_lists(
        r#"("ab" uppercase) :f f"#,
        r#"Code of ("ab" uppercase)
           1 Builtin %0 = uppercase("ab") ; 1:15 uppercase
           2 Push %0
           3 Return"#,
    );
}

#[test]
fn a_list_is_updated_in_its_variable() {
    let lines = listing("(1 2 3) =xs (xs 0 1 set #xs) 3 times");
    assert!(lines.contains(&"3 Set xs 0 1 ; 1:23 set".into()), "{lines:#?}");
}

#[test]
fn a_long_constant_is_cut() {
    let lines = listing(&format!("(\"{}\" uppercase) :f f", "x".repeat(1000)));
    assert_eq!(lines[0], format!("Code of (\"{}...", "x".repeat(46)));
    assert!(lines.iter().all(|line| line.len() < 120), "{lines:#?}");
}

#[test]
fn only_what_is_compiled_is_listed_and_only_on_request() {
    let code = "(dup *) :square 7 square puts!";
    assert_eq!(printed(Vm::builder().compile_after(0), code), ["49"]);
    assert_eq!(printed(Vm::builder().disassemble(), code), ["49"]);
    assert_eq!(
        printed(Vm::builder().compile_after(0).optimiser(false).disassemble(), code),
        ["49"]
    );
}
