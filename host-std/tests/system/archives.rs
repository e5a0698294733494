//! These need `zip`, `unzip` and `python3`.

use std::fs;

use crate::{MIN, Scratch, assert_has};

fn with_tree() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("tree/empty", "");
    scratch.write("tree/città/long name.txt", "milk\r\n".repeat(50_000));
    scratch.write("tree/bytes", (0..=255).collect::<Vec<u8>>());
    scratch
}

/// Has Python write `in.zip`, with `code` adding entries to the archive `z`.
fn python_archive(scratch: &Scratch, code: &str) {
    let program = format!("import zipfile\nwith zipfile.ZipFile('in.zip', 'w') as z:\n    {code}");
    scratch.run("python3", &["-c", &program]);
}

#[test]
fn unzip_and_python_open_our_archives() {
    let scratch = with_tree();
    scratch.shell("chmod 750 tree/bytes; touch -t 200102030405.06 tree/bytes");
    scratch.min(r#""tree" ls-r "out.zip" zip"#);
    scratch.shell("LC_ALL=C.UTF-8 unzip -q out.zip -d one && diff -r tree one/tree");
    scratch.shell("python3 -m zipfile -e out.zip two && diff -r tree two/tree");
    assert_eq!(scratch.min(r#""one/tree/bytes" dup fperms swap mtime"#), "(750 981173106)");
}

#[test]
fn we_open_the_archives_of_zip_and_python() {
    let scratch = with_tree();
    for maker in [
        "zip -qr in.zip tree",
        "zip -qr0 in.zip tree",
        "zip -qr -fz in.zip tree",
        "zip -qr - tree | cat > in.zip",
        "python3 -m zipfile -c in.zip tree",
    ] {
        scratch.shell(&format!("rm -rf in.zip out; {maker}"));
        scratch.min(r#""in.zip" "out" unzip"#);
        scratch.shell("diff -r tree out/tree");
    }
}

#[test]
fn a_name_that_leads_outside_refuses_the_whole_archive() {
    let scratch = Scratch::new();
    scratch.write("side/kept", "old");
    scratch.shell("mkdir out; ln -s ../side out/folder; ln -s ../side/kept out/file");
    scratch.shell("ln -s ../side/new out/dangling");
    let absolute = scratch.path("side/new");
    for (name, cause) in [
        (absolute.to_str().unwrap(), "is absolute"),
        (r"C:\side\new", "is absolute"),
        ("../side/new", "climbs out"),
        ("a/../../side/new", "climbs out"),
        (r"..\side\new", "climbs out"),
        ("folder/new", "through a link"),
        ("missing/../folder/new", "through a link"),
        ("file", "through a link"),
        ("dangling", "through a link"),
    ] {
        python_archive(&scratch, &format!("z.writestr('first', ''); z.writestr({name:?}, 'new')"));
        assert_has(&scratch.error(r#""in.zip" "out" unzip"#), &["MinInvalidError", name, cause]);
        assert_eq!(scratch.shell("ls out side | xargs"), "out: dangling file folder side: kept");
        assert_eq!(scratch.read("side/kept"), "old");
    }
}

#[test]
fn no_link_carries_an_entry_outside() {
    let scratch = Scratch::new();
    scratch.write("side/kept", "old");
    scratch.shell("mkdir out; ln side/kept out/twin; ln -s ../side link; echo new > twin");
    scratch.shell("zip -qy in.zip link twin");
    let code = r#""in.zip" "out" unzip "out/link" dup symlink? swap fread "side/kept" fread"#;
    assert_eq!(scratch.min(code), r#"(false "../side" "old")"#);
    assert_eq!(scratch.read("out/twin"), "new\n");
}

#[test]
fn a_damaged_entry_leaves_the_old_file() {
    let scratch = Scratch::new();
    python_archive(&scratch, "z.writestr('a', 'milk')");
    let mut bytes = fs::read(scratch.path("in.zip")).unwrap();
    let start = bytes.windows(4).position(|window| window == b"milk").unwrap();
    bytes[start] = b's';
    scratch.write("in.zip", bytes);
    scratch.write("out/a", "old");
    assert_has(&scratch.error(r#""in.zip" "out" unzip"#), &["IOError", "in.zip:a", "checksum"]);
    assert_has(&scratch.error(r#""in.zip" "new" unzip"#), &["IOError"]);
    assert_eq!(scratch.min(r#""out/a" fread "new" ls"#), r#"("old" ())"#);
    scratch.assert_no_temporary_files();
}

#[test]
fn entries_that_we_cannot_read_are_named() {
    let scratch = Scratch::new();
    scratch.write("a", "milk".repeat(1000));
    scratch.shell("zip -q -P word secret.zip a; zip -q -Z bzip2 other.zip a");
    assert_has(&scratch.error(r#""secret.zip" "out" unzip"#), &["IOError", "'a' is encrypted"]);
    assert_has(&scratch.error(r#""other.zip" "out" unzip"#), &["IOError", "nor deflated"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn two_files_cannot_share_an_entry() {
    let scratch = Scratch::new();
    scratch.write("a", "outer");
    scratch.write("d/a", "inner");
    let error = scratch.error(r#""d" cd ("a" "./a" "../a") "o.zip" zip"#);
    assert_eq!(error, "MinInvalidError: Both 'a' and '../a' would be packed as 'a'");
}

#[cfg(target_os = "linux")]
#[test]
fn contents_are_streamed_and_names_are_counted() {
    let scratch = Scratch::new();
    let confined = |code: &str| scratch.shell(&format!("ulimit -d 40000; {MIN} -e '{code}'"));
    python_archive(&scratch, "z.writestr('big', bytes(80_000_000), zipfile.ZIP_DEFLATED)");
    assert_eq!(confined(r#""in.zip" "out" unzip "out/big" fsize puts!"#), "80000000");
    python_archive(&scratch, "[z.writestr(f'{n:0>200}', '') for n in range(60_000)]");
    assert_eq!(confined(r#"(("in.zip" "many" unzip) (/message puts!)) try"#), "Out of memory");
}

#[test]
fn an_entry_cannot_outgrow_its_declared_size() {
    let scratch = Scratch::new();
    python_archive(
        &scratch,
        "z.writestr('a', bytes(9_000_000), zipfile.ZIP_DEFLATED); z.filelist[0].file_size = 9",
    );
    let mut bytes = fs::read(scratch.path("in.zip")).unwrap();
    bytes[22..26].copy_from_slice(&9_u32.to_le_bytes());
    scratch.write("in.zip", bytes);
    assert_has(&scratch.error(r#""in.zip" "out" unzip"#), &["IOError", "in.zip:a", "declared"]);
    assert_eq!(scratch.min(r#""out" ls"#), "(())");
}

#[test]
fn entries_cannot_share_their_bytes() {
    let scratch = Scratch::new();
    python_archive(
        &scratch,
        "import copy; z.writestr('a', 'milk'); twin = copy.copy(z.filelist[0]); \
         twin.filename = 'b'; z.filelist.append(twin)",
    );
    assert_has(&scratch.error(r#""in.zip" "out" unzip"#), &["IOError", "in.zip", "overlap"]);
    assert!(!scratch.path("out").exists());
}
