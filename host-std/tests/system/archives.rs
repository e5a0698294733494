//! These need `zip`, `unzip` and `python3`.

use std::fs;
use std::os::unix::fs::MetadataExt;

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
        "python3 -m zipfile -c /dev/stdout tree | cat > in.zip",
        "zip -qr in.zip tree; echo a comment | zip -qz in.zip",
        "zip -qr in.zip tree; head -c 500 /dev/zero >> in.zip",
        "(echo '#!/bin/sh'; zip -qr - tree) | cat > in.zip",
        "(echo '#!/bin/sh'; zip -qr - tree) | cat > in.zip; zip -qA in.zip",
        "zip -qr -fz 64.zip tree; (echo '#!/bin/sh'; cat 64.zip) > in.zip",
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

#[test]
fn zip_replaces_none_of_its_files_but_an_earlier_archive() {
    let scratch = Scratch::new();
    scratch.write("a", "milk");
    scratch.write("b", "tea");
    scratch.shell("ln -s a link; ln a twin; zip -q old.zip a; ln -s old.zip new.zip");
    for operands in [
        r#"("a" "b") "a""#,
        r#"("a") "link""#,
        r#"("link") "a""#,
        r#"("a") "twin""#,
        r#"("old.zip") "old.zip""#,
        r#"("old.zip" "b") "new.zip""#,
        r#"("new.zip" "b") "old.zip""#,
    ] {
        assert_has(&scratch.error(&format!("{operands} zip")), &["MinInvalidError", "itself"]);
        assert_eq!(scratch.shell("cat a link twin; unzip -p old.zip"), "milk".repeat(4));
    }
    scratch.min(r#"("b" "old.zip") "old.zip" zip"#);
    assert_eq!(scratch.shell("unzip -Z1 old.zip"), "b");
    scratch.min(r#"("a" "new.zip" "old.zip") "new.zip" zip"#);
    assert_eq!(scratch.shell("unzip -Z1 old.zip"), "a");
}

#[test]
fn unzip_says_why_it_takes_no_pipe() {
    let scratch = Scratch::new();
    scratch.shell("mkfifo pipe");
    let _writer = fs::File::options().read(true).write(true).open(scratch.path("pipe")).unwrap();
    assert_has(&scratch.error(r#""pipe" "out" unzip"#), &["IOError", "read from its end"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn unzip_does_not_replace_its_archive() {
    let scratch = Scratch::new();
    python_archive(&scratch, "z.writestr('first', ''); z.writestr('in.zip', 'new')");
    let before = fs::read(scratch.path("in.zip")).unwrap();
    scratch.shell("ln -s in.zip link; ln -s . here");
    for operands in [r#""in.zip""#, r#""link""#, r#""in.zip" "here""#, r#""in.zip" "new/..""#] {
        assert_has(&scratch.error(&format!("{operands} unzip")), &["MinInvalidError", "itself"]);
        assert_eq!(fs::read(scratch.path("in.zip")).unwrap(), before);
        assert!(!scratch.path("first").exists());
    }
}

#[test]
fn exact_times_survive_another_zone() {
    let scratch = Scratch::new();
    let code = r#"("d/odd" "d/early" "d/late") (:name "out/$1" (name) => % mtime) map"#;
    scratch.shell("mkdir d; touch -t 201905060708.11 d/odd; touch -t 196912312359 d/early");
    scratch.shell("touch -t 204001010000.01 d/late; touch -t 200102030405.07 d");
    scratch.min(r#""Asia/Tokyo" 'TZ put-env "d" ls "ours.zip" zip"#);
    scratch.shell("TZ=Asia/Tokyo zip -qr theirs.zip d");
    for archive in ["ours.zip", "theirs.zip"] {
        let times = scratch.min(&format!(r#""{archive}" "out" unzip {code}"#));
        assert_eq!(times, "((1557126491 -60 2208988801))", "{archive}");
    }
    assert_eq!(scratch.min(r#""out/d" mtime"#), "(981173107)");
}

#[test]
fn dos_times_are_local_unless_a_field_knows_better() {
    let scratch = Scratch::new();
    python_archive(
        &scratch,
        "import struct
    for name, time, extra in [
        ('winter', (2024, 3, 31, 1, 30, 0), b''),
        ('summer/', (2024, 3, 31, 3, 30, 0), b''),
        ('summer/ntfs', (1980, 1, 1, 0, 0, 0), struct.pack('<HHIHHQQQ', 10, 32, 0, 1, 24, 116444736070000000, 0, 0)),
        ('mac', (1980, 1, 1, 0, 0, 0), struct.pack('<HHII', 0x5855, 8, 1, 9)),
        ('undated', (1980, 0, 0, 0, 0, 0), b''),
    ]:
        entry = zipfile.ZipInfo(name, time); entry.extra = extra; z.writestr(entry, '')",
    );
    let code = r#""Europe/Rome" 'TZ put-env "in.zip" unzip
        ("winter" "summer" "summer/ntfs" "mac") (mtime) map "undated" file?"#;
    assert_eq!(scratch.min(code), "((1711845000 1711848600 7 9) true)");
}

#[test]
fn modes_lose_the_umask_and_the_special_bits() {
    let scratch = Scratch::new();
    python_archive(
        &scratch,
        "for name, system, attributes in [
        ('./', 3, 0o40700 << 16), ('key', 3, 0o100600 << 16), ('tool', 3, 0o106777 << 16),
        ('link', 3, 0o120777 << 16), ('none', 3, 0x20), ('dos', 0, 0x20), ('locked', 0, 0x21),
        ('shut/a', 3, 0o100444 << 16), ('shut/', 3, 0o43555 << 16), ('private/', 3, 0o40700 << 16),
        ('bare/', 3, 0o600 << 16), ('kept/', 3, 0o40777 << 16), ('marked', 0, 0x10),
    ]:
        entry = zipfile.ZipInfo(name); entry.create_system = system
        entry.external_attr = attributes; z.writestr(entry, '')",
    );
    scratch.shell("mkdir -m 755 out; mkdir -m 700 out/kept; echo old > out/key; chmod 666 out/key");
    scratch.shell(&format!(r#"umask 027; {MIN} -e '"in.zip" "out" unzip'"#));
    let mode = |name| fs::metadata(scratch.path("out").join(name)).unwrap().mode() & 0o7777;
    let files = ["key", "tool", "link", "none", "dos", "locked", "shut/a"].map(mode);
    assert_eq!(files, [0o600, 0o750, 0o640, 0o640, 0o640, 0o440, 0o440]);
    let folders = [".", "shut", "private", "bare", "kept", "marked"].map(mode);
    assert_eq!(folders, [0o755, 0o550, 0o700, 0o750, 0o700, 0o750]);
    scratch.shell("chmod u+w out/shut");
    scratch.min(r#""in.zip" "out" unzip"#);
    scratch.assert_no_temporary_files();
}

#[test]
fn names_are_decoded() {
    let scratch = Scratch::new();
    python_archive(
        &scratch,
        r"import struct, zlib
    class Raw(zipfile.ZipInfo):
        def _encodeFilenameFlags(self) -> tuple[bytes, int]: return self.filename.encode('latin-1'), 0
    def field(name: bytes) -> bytes:
        return struct.pack('<HHBI', 0x7075, 8, 1, zlib.crc32(name)) + '€'.encode()
    for name, system, extra in [
        ('1caf\x82', 0, b''), ('2Ma\xe1', 0, b''), ('3caf\x82', 3, b''), ('4caf\xc3\xa9', 3, b''),
        ('5?', 0, field(b'5?')), ('6renamed', 0, field(b'old')),
    ]:
        entry = Raw(name); entry.create_system = system; entry.extra = extra; z.writestr(entry, '')
    z.writestr('7è', '')",
    );
    let names = scratch.min(r#""in.zip" "out" unzip "out" ls (filename) map " " join"#);
    assert_eq!(names, r#"("1café 2Maß 3café 4café 6renamed 7è €")"#);
}

/// macOS refuses such names.
#[cfg(target_os = "linux")]
#[test]
fn the_bytes_of_a_unix_name_stay() {
    let scratch = Scratch::new();
    scratch.shell(r"mkdir d; touch d/$(printf 'caf\351') d/$(printf '\202\240'); zip -qr in.zip d");
    scratch.min(r#""in.zip" "one" unzip "d" ls "in.zip" zip "in.zip" "two" unzip"#);
    scratch.shell("diff -r d one/d && diff -r d two/d");
}

#[test]
fn entries_for_the_folder_itself_and_backslashes_are_taken() {
    let scratch = Scratch::new();
    python_archive(
        &scratch,
        r"[z.writestr(name, '') for name in ['/', './', '\\', './a', 'd\\', 'd\\e\\b', 'd//c']]",
    );
    let listing = scratch.min(r#""in.zip" "out" unzip "out" ls-r " " join"#);
    assert_eq!(listing, r#"("out/a out/d out/d/c out/d/e out/d/e/b")"#);
}
