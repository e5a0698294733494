//! Each kind of file in each form that editors save: the result is that of the clean file, or a
//! message that names the cause.

use crate::{MIN, Scratch, assert_has};

const CODE: &str = "#!/usr/bin/env min\n; a town\n\"Città\nAlta\" :town\ntown puts!\n";
const JSON: &str = "{\n  // a town\n  \"town\": [\"Città\\nAlta\"]\n}\n";
const DATASTORE: &str = "{\n  \"towns\": {\"a\": {\"name\": \"Città\\nAlta\"}}\n}\n";
const YAML: &str = "# a town\ntown: \"Città\\nAlta\"\nsize: 3\n";
const OUTPUT: &str = "Città\nAlta\n";

#[derive(Clone, Copy, PartialEq)]
enum Reader {
    /// min opens the file itself, and can decode it.
    File,
    /// The script hands over the bytes.
    Json,
    Yaml,
}

/// The file's name, its clean text, the arguments of `min` that print [`OUTPUT`], and who reads it.
const USES: [(&str, &str, &str, Reader); 11] = [
    ("la città/è qui.min", CODE, "'la città/è qui'", Reader::File),
    ("input", CODE, "< input", Reader::File),
    (".minrc", CODE, "-e 1", Reader::File),
    ("la città/è.min", CODE, r#"-e '"la città/è" load'"#, Reader::File),
    ("la città/è.min", CODE, r#"-e '"la città/è" require'"#, Reader::File),
    ("la città/è.min", CODE, r#"-e '"la città/è" read dequote'"#, Reader::File),
    ("è lì.min", CODE, "-c 'è lì' > /dev/null && './è lì'", Reader::File),
    (".min_symbols", JSON, "-e '<town town puts'", Reader::File),
    ("è lì", DATASTORE, r#"-e '"è lì" dsread "towns/a" dsget /name puts'"#, Reader::File),
    ("è lì", JSON, r#"-e '"è lì" fread from-json /town first puts'"#, Reader::Json),
    ("è lì", YAML, r#"-e '"è lì" fread from-yaml /town puts'"#, Reader::Yaml),
];

/// Saves each file in `form`. `cause` gives what the message must say if that reader refuses it.
#[track_caller]
fn check(
    form: impl Fn(&str) -> Vec<u8>,
    output: &[u8],
    cause: impl Fn(Reader) -> Option<&'static str>,
) {
    for (name, text, arguments, reader) in USES {
        let scratch = Scratch::new();
        scratch.write(name, form(text));
        let run =
            scratch.command("/bin/sh", &["-c", &format!("{MIN} {arguments}")]).output().unwrap();
        let (code, report) = (run.status.code(), String::from_utf8_lossy(&run.stderr));
        match cause(reader) {
            None => assert_eq!((code, &*run.stdout), (Some(0), output), "{arguments}: {report}"),
            Some(cause) => {
                assert!(code == Some(1) && report.contains(cause), "{arguments}: {report}")
            }
        }
    }
}

fn marked(text: &str) -> String {
    format!("\u{FEFF}{}", text.replace('\n', "\r\n"))
}

#[test]
fn marks_and_line_ends_make_no_difference() {
    let forms: [fn(&str) -> String; 5] = [
        str::to_owned,
        |text| format!("\u{FEFF}{text}"),
        |text| text.replace('\n', "\r\n"),
        |text| text.trim_end().into(),
        marked,
    ];
    for form in forms {
        check(|text| form(text).into(), OUTPUT.as_bytes(), |_| None);
    }
    let cause = |reader| (reader == Reader::Yaml).then_some("lines end in CR alone");
    check(|text| text.replace('\n', "\r").into(), OUTPUT.as_bytes(), cause);
}

#[test]
fn utf16_is_decoded_or_named() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide = |text: &str| text.encode_utf16().flat_map(unit).collect();
        let cause = |reader| (reader != Reader::File).then_some("is UTF-16");
        check(|text| wide(&marked(text)), OUTPUT.as_bytes(), cause);
        check(wide, b"", |_| Some("UTF-16"));
    }
}

#[test]
fn utf32_is_named() {
    for unit in [u32::to_le_bytes, u32::to_be_bytes] {
        let wide = |text: &str| text.chars().map(u32::from).flat_map(unit).collect();
        check(|text| wide(&marked(text)), b"", |_| Some("UTF-32"));
        check(wide, b"", |_| Some("UTF-32"));
    }
}

#[test]
fn latin1_passes_through_as_bytes() {
    let narrow = |text: &str| text.chars().map(|letter| letter as u8).collect::<Vec<_>>();
    check(narrow, &narrow(OUTPUT), |_| None);
}

#[test]
fn a_final_ctrl_z_is_named() {
    check(|text| format!("{text}\x1a").into(), b"", |_| Some("Ctrl-Z"));
    check(|text| format!("{}\x1a", text.trim_end()).into(), b"", |_| Some("Ctrl-Z"));
}

#[test]
fn what_only_looks_like_another_encoding_is_read() {
    let scratch = Scratch::new();
    scratch.write("nul.min", "\"\0a\0\" length");
    scratch.write("key", b"\xFF\xFEkey");
    let code = r#"'nul load {} "value" "key" fread dset dup to-yaml from-yaml =="#;
    assert_eq!(scratch.min(code), "(3 true)");
}

#[test]
fn a_file_with_another_ending_is_pointed_out() {
    let scratch = Scratch::new();
    // With a `#!` line it would run under any name.
    scratch.write("a.MIN", "1 puts!");
    let words = ["'a.MIN.min'", "'a.MIN' is there", "must end in `.min`"];
    assert_has(&scratch.shell(&format!("{MIN} a.MIN 2>&1; test $? = 3")), &words);
    assert_has(&scratch.error(r#""a.MIN" load"#), &words);
}
