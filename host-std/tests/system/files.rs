use crate::{MIN, Scratch, assert_has};

#[test]
fn failures_name_the_path_and_the_cause() {
    let scratch = Scratch::new();
    scratch.write("file", "");
    for code in [
        r#""no/x" fread"#,
        r#""no/x" fstats"#,
        r#""no/x" 600 chmod"#,
        r#""no/x" "file" cp"#,
        r#""file" "no/x" cp"#,
        r#""file" "no/x" mv"#,
        r#""file" "no/x" symlink"#,
        r#""no/x" "link" hardlink"#,
        r#""no/x" dsinit"#,
        r#""no/x" dsread"#,
        r#"("no/x") "a.zip" zip"#,
        r#"("file") "no/x" zip"#,
        r#""no/x" "out" unzip"#,
    ] {
        assert_has(&scratch.error(code), &["IOError", "'no/x'", "No such file or directory"]);
    }
}

/// macOS refuses such names.
#[cfg(target_os = "linux")]
#[test]
fn names_and_variables_need_not_be_utf8() {
    let scratch = Scratch::new();
    let code = r#"$ODD :odd odd mkdir odd cd "milk" odd fwrite odd "copy" cp ".." cd
        odd ls-r "a.zip" zip "a.zip" "out" unzip odd rmdir"#;
    scratch.shell(&format!(
        r#"export ODD=$(printf 'caf\351'); {MIN} -e '{code}' && cmp out/$ODD/$ODD out/$ODD/copy"#
    ));
}

#[test]
fn a_final_slash_does_not_lead_rmdir_through_a_link() {
    let scratch = Scratch::new();
    scratch.write("real/kept", "milk");
    scratch.min(r#""real" "link" symlink"#);
    for name in ["link/", "link/."] {
        assert_has(&scratch.error(&format!("{name:?} rmdir")), &["IOError", "a link"]);
    }
    assert_eq!(scratch.read("real/kept"), "milk");
}

#[test]
fn no_way_of_naming_copies_a_thing_onto_itself() {
    let scratch = Scratch::new();
    scratch.write("d/a", "milk");
    scratch.shell("ln -s d link; ln d/a twin; mkdir links; ln -s ../d/a links/a");
    for operands in [
        r#""d/a" "twin""#,
        r#""d" "link/new/deeper""#,
        r#""d" "missing/../d/new""#,
        r#""links" "d""#,
        r#""d" "links""#,
    ] {
        assert_has(&scratch.error(&format!("{operands} cp")), &["MinInvalidError", "itself"]);
        assert_eq!(scratch.min(r#""d" ls "d/a" fread"#), r#"(("d/a") "milk")"#);
    }
}

#[test]
fn rmdir_removes_what_no_path_can_name_and_follows_no_link() {
    let scratch = Scratch::new();
    scratch.write("side/kept", "milk");
    scratch.shell("mkdir tree; ln -s ../side tree/link; mkfifo tree/pipe");
    let code = r#". :top "tree" cd "n" 200 repeat :long (long mkdir long cd) 50 times
        top cd "tree" rmdir "tree" exists? "side/kept" fread"#;
    assert_eq!(scratch.min(code), r#"(false "milk")"#);
}

#[test]
fn a_file_of_many_strides_is_copied_and_read_whole() {
    let scratch = Scratch::new();
    for size in [8 << 20, (8 << 20) + 1] {
        scratch.shell(&format!("seq 2000000 | head -c {size} > a; chmod 640 a"));
        assert_eq!(scratch.min(r#""a" "b" cp "b" fread "c" fwrite "b" fperms"#), "(640)");
        scratch.shell("cmp a b && cmp a c");
    }
}

#[test]
fn no_link_is_moved_onto_what_it_leads_to() {
    let scratch = Scratch::new();
    scratch.write("d/a", "milk");
    scratch.shell("ln d/a twin; ln -s d/a a; ln -s a far; ln -s d other; ln -s other/a round");
    for operands in [
        r#""a" "d/a""#,
        r#""a" "d""#,
        r#""a" "other/a""#,
        r#""far" "d/a""#,
        r#""far" "a""#,
        r#""round" "d/a""#,
        r#""twin" "d/a""#,
    ] {
        assert_has(&scratch.error(&format!("{operands} mv")), &["MinInvalidError", "itself"]);
        assert_eq!(scratch.shell("cat d/a twin a far round"), "milk".repeat(5));
    }
    let harmless =
        r#""d/a" "d" mv "round" "a" mv "far" fread "d/a" "a" mv "a" dup symlink? swap fread"#;
    assert_eq!(scratch.min(harmless), r#"("milk" false "milk")"#);
}

#[test]
fn a_copy_of_a_folder_overwrites_none_of_its_files() {
    for (setup, to) in [
        ("mkdir d/d; echo inner > d/d/a", "."),
        ("mkdir e; ln -s ../d/a e/b", "e"),
        ("mkdir e; ln d/a e/b", "e"),
        ("mkdir e d/s; ln -s ../d e/s; echo inner > d/s/a", "e"),
        ("mkdir e d/s; ln -s ../d e/s; ln -s nowhere d/s/a", "e"),
        ("mkdir -p e/s d/s; ln -s ../d/a d/link; ln -s ../link e/s/c; echo c > d/s/c", "e"),
    ] {
        let scratch = Scratch::new();
        scratch.write("d/a", "milk");
        scratch.write("d/b", "tea");
        scratch.shell(setup);
        assert_has(&scratch.error(&format!(r#""d" "{to}" cp"#)), &["MinInvalidError", "itself"]);
        assert_eq!(scratch.shell("cat d/a d/b"), "milktea", "{setup}");
    }
    let scratch = Scratch::new();
    scratch.write("d/d/a", "milk");
    scratch.shell("ln -s d/a d/link");
    assert_eq!(scratch.min(r#""d" "e" cp "d" "e" cp "d" "." cp "d/a" fread"#), r#"("milk")"#);
}
