use std::os::unix::fs::FileTypeExt;
use std::{fs, thread};

use min_core::{ErrorKind, Limits, Vm};
use min_lang::modules::dstore::DATASTORES;
use min_lang::services::SymbolsFile;

use crate::{MIN, Scratch, assert_has};

/// In the layout of min 0.29.1, which keeps keys in the order of their making.
const SYMBOLS: &str = "{\n  \"town\": [\n    \"Città\"\n  ],\n  \"square\": [\n    \";sym:dup\",\n    \";sym:*\"\n  ]\n}";
const DATASTORE: &str = "{\n  \"towns\": {\n    \"a\": {\n      \"size\": 1.5,\n      \"name\": \"Città\"\n    }\n  }\n}";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The text as it is, and as editors save it.
fn as_saved(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{FEFF}{}\r\n", text.replace('\n', "\r\n"));
    [text.into(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into()]
}

#[test]
fn files_open_however_an_editor_saved_them() {
    let scratch = Scratch::new();
    for (symbols, datastore) in as_saved(SYMBOLS).into_iter().zip(as_saved(DATASTORE)) {
        scratch.write(".min_symbols", symbols);
        scratch.write("db.json", datastore);
        assert_eq!(scratch.min("<town <square town 3 square >town"), r#"("Città" 9)"#);
        assert_eq!(scratch.read(".min_symbols"), SYMBOLS);
        let item = scratch.min(r#""db.json" dsread "towns/a" dsget"#);
        assert_eq!(item, r#"({"Città" :name 1.5 :size})"#);
    }
}

#[test]
fn an_unreadable_file_is_explained_and_kept() {
    let scratch = Scratch::new();
    for (contents, cause) in [
        (utf16(SYMBOLS, u16::to_le_bytes), "UTF-16"),
        (b"{\n  \"a\": oops".into(), "line 2"),
        (Vec::new(), "empty"),
        (br#"{"a": NaN}"#.into(), "no NaN"),
        (br#"{"a": -Infinity}"#.into(), "or Infinity"),
        (b"```json\n{}\n```".into(), "Markdown"),
    ] {
        scratch.write(".min_symbols", &contents);
        for code in ["1 :n >n", "saved-symbols", r#"".min_symbols" dsread"#] {
            assert_has(&scratch.error(code), &["IOError", ".min_symbols", cause]);
        }
        assert_eq!(fs::read(scratch.path(".min_symbols")).unwrap(), contents);
    }
}

#[test]
fn processes_that_save_at_once_lose_nothing() {
    let scratch = Scratch::new();
    let savers = (0..8).map(|saver| {
        let code: String = (0..20).map(|n| format!("{n} :s{saver}-{n} >s{saver}-{n} ")).collect();
        scratch.command(MIN, &["-e", &code]).spawn().unwrap()
    });
    for mut saver in savers.collect::<Vec<_>>() {
        assert!(saver.wait().unwrap().success());
    }
    assert_eq!(scratch.min("saved-symbols size <s7-19 s7-19"), "(160 19)");
    scratch.assert_no_temporary_files();
}

#[test]
fn what_could_not_be_read_back_is_not_written() {
    let scratch = Scratch::new();
    scratch.min(r#"1 :n >n "db.json" dsinit!"#);
    for depth in [1000, 1001] {
        let error = scratch.error(&format!("() (quote) {depth} times :deep >deep"));
        assert_has(&error, &["MinInvalidError"]);
    }
    let code = r#""db.json" dsread "a/b" {} () (quote) 1000 times %deep dsput dswrite"#;
    assert_has(&scratch.error(code), &["MinInvalidError"]);
    assert_eq!(scratch.min(r#"saved-symbols "db.json" fread"#), r#"(("n") "{}")"#);
}

#[test]
fn values_keep_their_types_from_one_run_to_the_next() {
    let scratch = Scratch::new();
    scratch.write("bytes", b"\xFF\0\xC3");
    let item = r#"{} (inf -inf nan -0.0 2.0 null "nan" "inf") => %floats "bytes" fread %bytes
        "[17000000000000000001, \"17000000000000000001\"]" from-json %large
        {"own" :";type"} 'point set-type %typed {} 'empty set-type %bare"#;
    let show = "dup to-json swap";
    let expected = scratch.min(&format!("{item} {show}"));
    scratch.min(&format!(r#"{item} :item >item "db.json" dsinit "a/b" item dsput dswrite!"#));
    // Both files are written again by runs that do not look at the item.
    scratch.min(r#"1 :n >n "db.json" dsread "db.json" dsread "c/d" {} dsput dswrite! dswrite!"#);
    assert_eq!(scratch.min(&format!("<item item {show}")), expected);
    assert_eq!(scratch.min(&format!(r#""db.json" dsread "a/b" dsget {show}"#)), expected);
}

#[test]
fn what_would_change_its_type_is_refused() {
    let scratch = Scratch::new();
    for (code, cause) in [
        (r#"'"" :w >w"#, "without a name"),
        (r#""[\";sym:exit\"]" from-json :w >w"#, "read back as a symbol"),
        ("{} seq %inner :w >w", "operator"),
        (r#""db.json" dsinit "a/b" seq dsput dswrite"#, "operator"),
    ] {
        assert_has(&scratch.error(code), &["MinInvalidError", cause]);
    }
    assert_eq!(scratch.min(r#"saved-symbols "db.json" fread"#), r#"(() "{}")"#);
}

#[test]
fn a_value_whose_text_cannot_fit_is_refused_in_few_steps() {
    let put = r#":huge db "a/b" {} huge quote %huge dsput dswrite"#;
    // The smaller one would fit but for its indents.
    for (rounds, code) in [
        (60, "to-json"),
        (60, ":huge >huge"),
        (60, put),
        (26, "to-json"),
        (26, ":huge >huge"),
        (26, put),
    ] {
        let scratch = Scratch::new();
        let mut limits = Limits::DESKTOP;
        (limits.steps, limits.memory) = (100_000, 2 << 30);
        let symbols = SymbolsFile::new(scratch.path("symbols"));
        let mut vm = Vm::builder().limits(limits).store(symbols).library(&DATASTORES).build();
        vm.push(scratch.path("db.json").to_str().unwrap()).unwrap();
        let error =
            vm.eval(&format!("dsinit :db (1) (dup quote cons) {rounds} times quote {code}"));
        assert_eq!(error.unwrap_err().kind(), ErrorKind::OutOfMemory, "{code}");
        assert_eq!(scratch.shell("ls -A; cat db.json"), "db.json\n{}");
    }
}

#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let scratch = Scratch::new();
    scratch.min(r#"1 :n >n "db.json" dsinit! (1 9000) range string "big" fwrite () "a.zip" zip"#);
    scratch.shell("head -c 900000 /dev/urandom > noise");
    let sums = || scratch.shell("cksum .min_symbols db.json a.zip");
    let before = sums();
    for code in [
        r#""big" fread :big >big"#,
        r#""db.json" dsread "a/b" {} "big" fread %big dsput dswrite"#,
        r#"("big") "a.zip" zip"#,
        r#"("noise") "a.zip" zip"#,
        r#""big" fread "copy" fwrite"#,
    ] {
        let line = format!("ulimit -f 1; {MIN} -e '(({code}) (/message puts!)) try' 2>&1");
        let message = scratch.shell(&line);
        assert!(message.starts_with("Cannot write") && message.contains("too large"), "{message}");
    }
    assert_eq!(sums(), before);
    scratch.assert_no_temporary_files();
}

#[test]
fn links_and_pipes_are_written_through_and_stay() {
    let scratch = Scratch::new();
    scratch.shell("mkdir d; ln -s real d/link; ln -s d/link db.json; mkfifo pipe");
    assert_eq!(
        scratch.min(r#""db.json" dsinit! "db.json" symlink? "d/real" fperms 0 >"#),
        "(true true)"
    );
    let pipe = scratch.path("pipe");
    let reader = thread::spawn(|| fs::read(pipe).unwrap());
    scratch.min(r#""pipe" dsinit!"#);
    assert!(scratch.path("pipe").metadata().unwrap().file_type().is_fifo());
    assert_eq!(reader.join().unwrap(), b"{}");
}

#[test]
fn packed_values_come_back_exactly() {
    let mut vm = Vm::new();
    vm.eval(r#"(null true -1 300 2.5 "a\\n\"" dup {() :"a b" {} :c}) (quote) 100000 times"#)
        .unwrap();
    let (value, mut bytes) = (vm.pop().unwrap(), Vec::new());
    vm.pack(&value, &mut |piece| vm.budget().extend(&mut bytes, piece)).unwrap();
    assert!(vm.equal(&vm.unpack(&bytes).unwrap(), &value).unwrap());
    for damaged in
        [&b""[..], b"i", b"s\x05ab", b"q\x01", b"n\0n\0", b"n\0d\x01", b"n\0t\x01a", &[0xFF; 40]]
    {
        assert!(vm.unpack(damaged).is_err(), "{damaged:?}");
    }
}

#[test]
fn datastores_may_hold_each_other_to_any_depth() {
    let scratch = Scratch::new();
    let wrap = r#"(:inner {{} :data "x" :path} "datastore" set-type "a/b" {} inner %inner dsput)"#;
    assert_eq!(scratch.min(&format!("null {wrap} 100000 times pop")), "()");
    let own = r#""db.json" dsinit :db db "a/b" {} db %own dsput dswrite"#;
    assert_has(&scratch.error(own), &["MinInvalidError", "holds itself"]);
}

#[test]
fn compiled_code_takes_snapshots_of_the_data_too() {
    let round = r#"(db /data :before db "a" {} dspost! (before db /data ==) (succ) when)"#;
    let code = format!(r#""db.json" dsinit :db 0 {round} 300 times"#);
    assert_eq!(Scratch::new().min(&code), "(0)");
}
