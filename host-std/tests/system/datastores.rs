//! Where a datastore saves, and what it does to the work of other writers.

use std::io::Read;
use std::process::Stdio;

use crate::{MIN, Scratch, assert_has};

const PETS: &str = r#"{"pets": {"bo": {"n": 1}, "rex": {"n": 1}}}"#;

fn data(scratch: &Scratch, file: &str) -> String {
    scratch.min(&format!(r#""{file}" dsread /data"#))
}

/// The data in the file after `code`, which has it open twice, as `a` and `b`.
fn after_two_writers(code: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("db.json", PETS);
    scratch.min(&format!(r#""db.json" dsread :a "db.json" dsread :b {code}"#));
    data(&scratch, "db.json")
}

#[test]
fn it_saves_to_the_file_that_it_opened() {
    for open in ["dsinit", "dsread"] {
        for (name, meanwhile) in [
            ("db.json", r#""other" cd"#),
            ("link", r#""ln -sf other/db.json link" system!"#),
            ("here/db.json", r#""rm here; ln -s other here" system!"#),
            ("link", r#""./db.json" %path"#),
        ] {
            let scratch = Scratch::new();
            scratch.write("db.json", "{}");
            scratch.write("other/db.json", PETS);
            scratch.shell("ln -s db.json link; ln -s . here");
            scratch.min(&format!(r#""{name}" {open} "a/b" {{}} dsput {meanwhile} dswrite!"#));
            assert_eq!(data(&scratch, "db.json"), "({{{} :b} :a})", "{open} {meanwhile}");
            assert_eq!(scratch.read("other/db.json"), PETS, "{open} {meanwhile}");
        }
    }
}

#[test]
fn another_path_gets_all_the_data_and_leaves_the_changes_unsaved() {
    let scratch = Scratch::new();
    scratch.write("db.json", r#"{"a": {"old": {}}}"#);
    scratch.write("other/copy.json", PETS);
    scratch.min(
        r#""db.json" dsread "a/new" {} dsput :db "db.json" dsread "b/c" {} dsput dswrite!
        "other" cd db "copy.json" %path dswrite! db dswrite!"#,
    );
    assert_eq!(data(&scratch, "other/copy.json"), "({{{} :new {} :old} :a})");
    assert_eq!(data(&scratch, "db.json"), "({{{} :new {} :old} :a {{} :c} :b})");
}

#[test]
fn ids_with_slashes_stay_apart() {
    let code = r#""db.json" dsinit "p/d" {0 :n} dsput "p/d/" {1 :n} dsput "p/d/a" {2 :n} dsput
        "p/d/b" {3 :n} dsput "p/d/b" dsdelete dswrite! "db.json" dsread :db
        ("p/d" "p/d/" "p/d/a") (db swap dsget /n) map db "p/d/b" dshas?"#;
    assert_eq!(Scratch::new().min(code), "((0 1 2) false)");
}

#[test]
fn a_writer_applies_only_its_own_changes() {
    for (code, pets) in [
        // A put and a deletion, in either order.
        (r#"a "pets/ada" {} dsput dswrite! b "pets/bo" dsdelete dswrite!"#, "{} :ada {1 :n} :rex"),
        (r#"b "pets/bo" dsdelete dswrite! a "pets/ada" {} dsput dswrite!"#, "{} :ada {1 :n} :rex"),
        // A change is applied once.
        (
            r#"a "pets/bo" {2 :n} dsput dswrite! b "pets/bo" {3 :n} dsput dswrite! a dswrite!"#,
            "{3 :n} :bo {1 :n} :rex",
        ),
        // The later put wins, even with the value that the writer had read.
        (
            r#"a "pets/bo" {2 :m} dsput dswrite! b "pets/bo" {1 :n} dsput dswrite!"#,
            "{1 :n} :bo {1 :n} :rex",
        ),
        // Data that is set by hand counts by how it differs.
        (r#"a "pets/ada" {} dsput dswrite! b {} %data dswrite!"#, "{} :ada"),
        (
            r#"a "pets/bo" dsdelete dswrite! b {{{1 :n} :bo {1.0 :n} :rex} :pets} %data dswrite!"#,
            "{1.0 :n} :rex",
        ),
    ] {
        assert_eq!(after_two_writers(code), format!("({{{{{pets}}} :pets}})"), "{code}");
    }
    let dropped = r#"a "cars/x" {} dsput dswrite! b {} %data dswrite!"#;
    assert_eq!(after_two_writers(dropped), "({{{} :x} :cars})");
}

#[test]
fn a_file_that_is_gone_is_written_whole() {
    for meanwhile in [r#""db.json" rm"#, r#""" "db.json" fwrite"#] {
        let data = after_two_writers(&format!("{meanwhile} a dswrite!"));
        assert_eq!(data, "({{{1 :n} :bo {1 :n} :rex} :pets})");
    }
}

#[test]
fn a_file_that_has_become_something_else_is_kept() {
    for (text, cause) in [("{oops", "line 1"), ("[1]", "another program")] {
        let scratch = Scratch::new();
        let code =
            format!(r#""db.json" dsinit "a/b" {{}} dsput "{text}" "db.json" fwrite dswrite"#);
        assert_has(&scratch.error(&code), &["IOError", "db.json", cause]);
        assert_eq!(scratch.read("db.json"), text);
    }
}

#[test]
fn processes_that_put_at_once_lose_nothing() {
    let scratch = Scratch::new();
    let old: Vec<_> = (0..8).map(|writer| format!(r#""{writer}": {{}}"#)).collect();
    scratch.write("db.json", format!(r#"{{"old": {{{}}}}}"#, old.join(",")));
    scratch.shell("mkdir d; ln -s ../db.json d/link");
    let start = |writer: usize| {
        let name = ["db.json", "d/link"][writer % 2];
        let puts: String =
            (0..25).map(|n| format!(r#""new/{writer}-{n}" {{}} dsput dswrite "#)).collect();
        let code =
            format!(r#""{name}" dsread "!" print! gets pop "old/{writer}" dsdelete {puts} pop"#);
        let mut command = scratch.command(MIN, &["-e", &code]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        child
    };
    // All have read the file before any of them writes.
    let mut writers: Vec<_> = (0..8).map(start).collect();
    for writer in &mut writers {
        std::io::Write::write_all(writer.stdin.as_mut().unwrap(), b"\n").unwrap();
    }
    for mut writer in writers {
        assert!(writer.wait().unwrap().success());
    }
    assert_eq!(scratch.min(r#""db.json" dsread /data dup /new dkeys size swap /old"#), "(200 {})");
    scratch.assert_no_temporary_files();
}

#[test]
fn a_change_to_a_hand_built_datastore_is_kept_or_refused() {
    let scratch = Scratch::new();
    let built = r#"{{{} :a} :data "db.json" :path} "datastore" set-type"#;
    for store in [built, r#""db.json" dsinit {{} :a} %data"#] {
        for change in [r#""a/b" {} dsput!"#, r#""a" {} dspost!"#, r#""a/b" dsdelete!"#] {
            assert_has(&scratch.error(&format!("{store} {change}")), &["Invalid", "by hand"]);
        }
    }
    scratch
        .min(&format!(r#"{built} dswrite :db db "a/b" {{}} dsput! "d" mkdir "d" cd db dswrite!"#));
    assert_eq!(data(&scratch, "db.json"), "({{{} :b} :a})");
}

#[test]
fn no_item_is_posted_where_no_key_reaches() {
    let scratch = Scratch::new();
    for post in ["dspost", "dspost!"] {
        let (open, post) = (r#""db.json" dsinit :db"#, format!(r#"db "a/b" {{}} {post}"#));
        assert_has(&scratch.error(&format!("{open} {post}")), &["Invalid", "'a/b' has a slash"]);
        assert_eq!(scratch.min(&format!("{open} (({post}) (clear-stack)) try db /data")), "({})");
    }
}

#[test]
fn nothing_in_a_file_becomes_a_symbol() {
    let scratch = Scratch::new();
    let item = r#"{";sym:exit": [";sym:exit"], "w": ";sym:exit", "\u003btype": "module"}"#;
    scratch.write("db.json", format!(r#"{{"a": {{"exit": {item}}}}}"#));
    let code = r#""db.json" dsread :db db "a/exit" dsget :item
        item /w item ^w item dvalues first dequote db "a" (/w string?) dsquery size"#;
    assert_eq!(scratch.min(code), r#"(";sym:exit" ";sym:exit" ";sym:exit" 1)"#);
}
