//! What the conformance cases cannot see of reading, printing and comparing: error kinds and
//! places, tokens, and values too deep or too tangled for recursion.

use min_core::{Error, ErrorKind, Form, Lexer, Next, Parser, Status, TokenKind, Value, Vm};

fn parse(vm: &Vm, text: &str) -> Result<Vec<Value>, Error> {
    let mut parser = Parser::new(text.into(), "test".into());
    std::iter::from_fn(|| parser.next_value(vm.budget()).transpose()).collect()
}

fn run(text: &str) -> Vm {
    let mut vm = Vm::new();
    let program = parse(&vm, text).unwrap();
    vm.begin(Next::Inline(program.into())).unwrap();
    assert!(matches!(vm.run(u64::MAX).unwrap(), Status::Finished));
    vm
}

fn source(vm: &Vm, value: &Value) -> String {
    let mut text = Vec::new();
    vm.print_into(value, Form::Source, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn errors_have_a_kind_and_a_place() {
    use ErrorKind::{Syntax, Unfinished};
    let vm = Vm::new();
    for (text, kind, start) in [
        ("1\n (a (b)\n c", Unfinished, "test(2,2) [(]: The quotation at line 2, column 2 "),
        ("({1 :a 2", Unfinished, "test(1,2) [{]: The dictionary at line 1, column 2 "),
        ("(1 \"a\nb\\\"", Unfinished, "test(1,4) [\"]: The string at line 1, column 4 "),
        ("{1 :\"a", Unfinished, "test(1,5) [:\"]: The string at line 1, column 4 "),
        ("1 /* a *", Unfinished, "test(1,4) [/*]: The comment at line 1, column 3 "),
        ("(a\nb}", Syntax, "test(2,2) [}]: The quotation at line 1, column 1 "),
        ("\u{feff}1 )", Syntax, "test(1,3) [)]: "),
        ("{1 key}", Syntax, "test(1,6) [key]: "),
        ("(0b102", Syntax, "test(1,6) [0b102]: "),
        ("0x10000000000000000", Syntax, "test(1,19) [0x10000000000000000]: "),
        ("a /* \0", Syntax, "test(1,6) [NUL]: "),
    ] {
        let error = parse(&vm, text).expect_err(text);
        assert_eq!(error.kind(), kind, "{text}");
        assert!(error.to_string().starts_with(start), "{text}: {error}");
    }
}

#[test]
fn tokens_cover_all_but_white_space() {
    use TokenKind::*;
    let text = "{-1.5e3 :k}0xff/*c*/null \"s\"tag\"a b\" 4e ;end\n\"open";
    let tokens: Vec<_> = Lexer::new(text.as_bytes()).map(|it| (it.kind, &text[it.range])).collect();
    let expected = [
        (Open, "{"),
        (Float, "-1.5e3"),
        (Symbol, ":k"),
        (Close, "}"),
        (Int, "0xff"),
        (Comment, "/*c*/"),
        (Constant, "null"),
        (String, "\"s\""),
        (Symbol, "tag\"a b\""),
        (BadNumber, "4e"),
        (Comment, ";end"),
        (UnclosedString, "\"open"),
    ];
    assert_eq!(tokens, expected);
}

#[test]
fn deep_values_are_read_printed_and_compared() {
    let vm = Vm::new();
    let nested = |core: &str| "({".repeat(200_000) + core + &" :k} 1)".repeat(200_000);
    let values = parse(&vm, &[nested("7"), nested("7.0"), nested("8")].join(" ")).unwrap();
    assert!(source(&vm, &values[0]) == nested("7"));
    assert!(vm.equal(&values[0], &values[1]).unwrap());
    assert!(!vm.equal(&values[0], &values[2]).unwrap());
}

#[test]
fn nesting_stops_at_its_limit() {
    let vm = Vm::new();
    let kind_at = |depth| parse(&vm, &"(".repeat(depth)).err().map(|error| error.kind());
    let limit = vm.budget().limits().nesting;
    assert_eq!(kind_at(limit), Some(ErrorKind::Unfinished));
    assert_eq!(kind_at(limit + 1), Some(ErrorKind::Syntax));
}

#[test]
fn modules_that_hold_themselves_are_compared() {
    let vm = run("(:n scope :me scope) :ring 1 ring 1 ring 2 ring");
    let [one, other_one, two] = vm.stack() else { panic!("three modules") };
    assert!(vm.equal(one, other_one).unwrap());
    assert!(!vm.equal(one, two).unwrap());
}

#[test]
fn a_module_met_twice_outside_itself_is_printed_twice() {
    let vm = run("{1 :a} +m m m");
    let both = min_core::Quot::from(vm.stack().to_vec()).into();
    assert_eq!(source(&vm, &both), "({1 :a ;module} {1 :a ;module})");
}

#[cfg(feature = "json")]
mod json {
    use min_core::Json;

    use super::*;

    #[test]
    fn objects_that_share_a_shape_keep_their_own_values() {
        let vm = Vm::new();
        let object = |n| format!(r#"{{"b": 0, "\u0061": {n}, "b": {{"k{}": -{n}}}}},"#, n % 700);
        let text = format!("[{}]", (1..3000).map(object).collect::<String>());
        let expected: Vec<_> =
            (1..3000).map(|n| format!("{{{n} :a {{-{n} :k{}}} :b}}", n % 700)).collect();
        let value = vm.from_json(text.as_bytes(), Json::Data).unwrap();
        assert_eq!(source(&vm, &value), format!("({})", expected.join(" ")));
    }

    #[test]
    fn code_keeps_its_symbols_and_refuses_lookalikes() {
        let vm = Vm::new();
        let values = parse(&vm, r#"(dup {* :";sym:k"} "s") ((";sym:dup"))"#).unwrap();
        let text = vm.to_json(&values[0], Json::Code).unwrap();
        assert!(vm.equal(&vm.from_json(&text, Json::Code).unwrap(), &values[0]).unwrap());
        assert!(vm.to_json(&values[1], Json::Code).is_err());
        assert_eq!(source(&vm, &vm.from_json(br#"";sym:""#, Json::Code).unwrap()), r#"";sym:""#);
    }

    #[test]
    fn members_keep_their_first_place_and_last_value() {
        let vm = Vm::new();
        let members = vm.json_members(br#"{"z": 1, "a": [[], {}, 2,], "z": "\/"} // end"#).unwrap();
        let expected = "{\n  \"z\": \"/\",\n  \"a\": [\n    [],\n    {},\n    2\n  ]\n}";
        assert_eq!(vm.json_object(&members).unwrap(), expected.into());
        assert_eq!(vm.json_object(&[]).unwrap(), "{}".into());
        for text in ["[]", "{} 1", r#"{"a": }"#, ""] {
            assert!(vm.json_members(text.as_bytes()).is_err(), "{text}");
        }
    }

    #[test]
    fn errors_give_line_and_column() {
        let error = Vm::new().from_json(b"[1,\n  2 3]", Json::Data).unwrap_err();
        assert_eq!(error.message(), "Invalid JSON at line 2, column 5: expected , or ]");
    }
}
