//! Scripts as commands: under any name, through links and pipes, and without `.minrc`.

use crate::assert_fails;
use crate::scratch_shell::assert_prints;

const TOOL: &str = r#"printf '#!/usr/bin/env min\nargs puts!\n' > tool; chmod +x tool"#;

#[test]
fn a_script_with_an_interpreter_line_runs_under_any_name() {
    let line = format!("{TOOL}; ./tool a; cp tool t.sh; min t.sh; ln -s tool link; ./link");
    assert_prints(&line, "(\"./tool\" \"a\")\n(\"t.sh\")\n(\"./link\")\n");
    assert_prints(&format!("{TOOL}; mkdir tool.min; litemin tool"), "(\"tool\")\n");
}

#[test]
fn the_name_with_the_extension_wins() {
    assert_prints(&format!("{TOOL}; echo '2 puts' > tool.min; min tool"), "2\n");
}

#[test]
fn another_file_is_no_script() {
    assert_fails("echo '0 exit' > notes; min notes", 3, "starts with `#!`");
    assert_fails("mkdir folder; min folder", 3, "folder.min");
}

#[test]
fn a_stream_is_a_script_whose_modules_are_in_the_working_folder() {
    let files = r#"mkdir d; echo '7 :n' > u.min; echo "'u require ^n puts" > d/code"#;
    for run in [
        "cat d/code | min /dev/stdin",
        "min /dev/stdin < d/code",
        "cat d/code | min /dev/fd/3 3<&0 < /dev/null",
        "mkfifo pipe; cat d/code > pipe & min pipe",
    ] {
        assert_prints(&format!("{files}; {run}"), "7\n");
    }
}

const LINKED: &str = r#"mkdir app bin; echo '7 :n' > app/u.min; echo '0 :n' > bin/u.min
    echo '8 :n' > bin/own.min; echo "'u require ^n puts 'own require ^n puts" > app/a.min
    ln -s ../app/a.min bin/a.min"#;

#[test]
fn a_linked_file_finds_the_neighbours_of_the_real_one_and_then_its_own() {
    for run in [
        "min bin/a",
        "ln -s a.min bin/again.min; min bin/again",
        r#"min -e '"bin/a" load'"#,
        "min -l warn -c bin/a -m .; mv bin/a .; rm -r app bin; ./a",
        "min -l warn -c bin/a -m .; echo '1 :n' > app/u.min; bin/a",
    ] {
        assert_prints(&format!("{LINKED}; {run}"), "7\n8\n");
    }
}

#[test]
fn compiling_never_replaces_the_script() {
    let line =
        format!("{TOOL}; min -c tool 2>&1; ln -s tool tool.min; min -c tool 2>&1; wc -l <tool");
    let expected = "(!) To be compiled, 'tool' needs a name that ends in `.min`\n\
        (!) The executable 'tool' would replace its own script\n2\n";
    assert_prints(&format!("{line} | tr -d ' '"), expected);
}

#[test]
fn no_rc_leaves_the_home_alone() {
    assert_prints("min --no-rc -e '1 puts'; ls -A", "1\n");
    let files = "echo '\"rc\" puts!' > .minrc; echo '1 puts' > app.min";
    assert_prints(&format!("{files}; min --no-rc app; min app --no-rc"), "1\nrc\n1\n");
    assert_prints(&format!("{files}; min -l warn --no-rc -c app; ./app"), "1\n");
    assert_prints(&format!("{files}; min -l warn -c app --no-rc; ./app"), "1\n");
}

#[test]
fn an_executable_creates_no_files_in_the_home() {
    let line =
        "mkdir home; echo '1 puts' > app.min; min -l warn -c app; HOME=home ./app; ls -A home";
    assert_prints(line, "1\n");
}
