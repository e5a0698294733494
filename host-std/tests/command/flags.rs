//! The flags and start-up files of `min` and `litemin`.

use crate::assert_fails;
use crate::scratch_shell::{assert_prints, shell};

#[test]
fn a_value_may_be_spelled_in_every_way() {
    for flag in ["-e:", "-e=", "-e ", "-e: ", "--evaluate:", "--evaluate=", "--evaluate ", "-xe "] {
        assert_prints(&format!("min {flag}'-1 puts'"), "-1\n");
    }
}

#[test]
fn the_help_names_the_flags() {
    let help = shell("min --help").stdout;
    for flag in ["--evaluate", "--interactive-simple", "--prelude", "--compile", "--max-memory"] {
        assert!(help.contains(flag), "{flag} is not in {help}");
    }
}

#[test]
fn disassembling_runs_the_script_and_lists_code_as_it_is_compiled() {
    let script = "echo '(dup *) :square (1 -) :unused 1 puts! 7 square puts! 5 exit' > a.min";
    for command in ["min", "litemin"] {
        let run = shell(&format!("{script}; {command} --disassemble a.min"));
        let lines = Vec::from_iter(run.stdout.lines());
        let ["1", "Code of (dup *)", instructions @ .., "49"] = &lines[..] else {
            panic!("{}", run.stdout)
        };
        let is_product = |line: &&str| line.contains("Multiply") && line.ends_with("; 1:6 *");
        assert!(instructions.iter().any(is_product), "{}", run.stdout);
        assert!(!run.stdout.contains("(1 -)"), "{}", run.stdout);
        assert_eq!(run.code, Some(5));
    }
    assert_eq!(shell(&format!("{script}; min a.min --disassemble")).stdout, "1\n49\n");
}

#[test]
fn disassembling_leaves_errors_as_they_are() {
    let script = r#"echo '(1 +) :f "a" f' > a.min"#;
    let [usual, listed] =
        ["", "--disassemble"].map(|flag| shell(&format!("{script}; min {flag} a")));
    assert!(listed.stdout.starts_with("Code of (1 +)"), "{}", listed.stdout);
    assert_eq!((listed.code, listed.stderr), (Some(1), usual.stderr));
    assert_fails("min --disassemble absent.min", 3, "absent.min");
}

#[test]
fn litemin_lacks_only_its_modules() {
    let names = r#""md5 sin socket request zip ls dsinit match" " " split"#;
    let code = format!("(lite? mini?) => puts! {names} (defined?) map puts!");
    let lacking = "(true false)\n(false false false false false true true true)\n";
    assert_prints(&format!("litemin -e '{code}'"), lacking);
}

#[test]
fn the_step_limit_ends_a_program_past_any_handler() {
    let line = "min --max-steps 50000 -e '(((true) () while) (1 puts!) (2 puts!)) try'";
    assert_fails(line, 1, "step limit");
    assert_eq!(shell(line).stdout, "");
    assert_prints("min --max-steps 50000 -e '0 (succ) 100 times puts!'", "100\n");
}

#[test]
fn the_memory_limit_is_a_catchable_error() {
    let code = r#"'(("x" 3000000 repeat length) (/message)) try puts!'"#;
    assert_prints(&format!("min --max-memory=2M -e {code}"), "Out of memory\n");
    assert_prints(&format!("min --max-memory:16m -e {code}"), "3000000\n");
}

#[test]
fn a_bad_limit_runs_nothing() {
    for size in ["lots", "-1", "1.5G", "2T", "M", "99999999999999999999"] {
        assert_fails(&format!("min --max-memory {size} -e '0 exit'"), 1, "--max-memory");
    }
    for count in ["-1", "1e6", "5K", "99999999999999999999"] {
        assert_fails(&format!("min --max-steps {count} -e '0 exit'"), 1, "--max-steps");
    }
    assert_fails("min --max-memory 0 -e '1 puts'", 1, "Out of memory");
}

#[test]
fn the_home_is_furnished_but_not_needed() {
    let listing = ".min_history\n.min_symbols\n.minrc\n{}";
    assert_prints("min -e 1; LC_ALL=C ls -A; cat .min_symbols .minrc .min_history", listing);
    assert_prints("HOME=nowhere min -e '1 puts'; unset HOME; min -e '2 puts'; ls -A", "1\n2\n");
}

#[test]
fn the_prelude_comes_before_minrc_and_both_share_the_stack() {
    let files = r#"echo "'stack import 1" > pre; echo 'dup loglevel?' > .minrc"#;
    assert_prints(&format!("{files}; min -l warn -p pre -e 'get-stack puts'"), "(1 1 \"warn\")\n");
}

#[test]
fn a_bad_prelude_is_only_a_warning() {
    assert_fails("min -p absent -e '7 exit'", 7, "absent");
    assert_fails("echo nowhere > pre; min -p pre -e '7 exit'", 7, "pre(1,7)");
}

#[test]
fn the_full_shell_has_a_banner() {
    let line = r#"echo '"> " :prompt' > .minrc; echo '2 3 *' | min -i -e '1 puts'"#;
    assert_prints(line, "min shell v0.29.1\n> {1} -> 6\n> ");
}

#[test]
fn a_bad_prompt_costs_no_value() {
    for prompt in ["5", "()", "(1 nowhere)"] {
        let run = shell(&format!(r#"echo '"a" {prompt} :prompt' > .minrc; echo dup | min -j"#));
        assert_eq!((run.code, &*run.stdout), (Some(0), "$ {2} -> \"a\"\n$ "));
        assert!(run.stderr.contains("prompt"), "{}", run.stderr);
    }
}
