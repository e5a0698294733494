//! Compiling, installing, using and uninstalling dynamic libraries, with `min` and `litemin`.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::scratch_shell::shell;

/// `library FILE` compiles the C on its input, and `module NAME OPERATOR` makes `libNAME.so`, whose
/// one operator pushes 7.
const TOOLS: &str = r#"
set -e
library() {
    cc -shared -fPIC -I "$EXAMPLES/../../host-embedded/c/include" -o "$@" -x c -
}
checksum() {
    library libchecksum.so -std=c99 -Wall -Wextra -pedantic -Werror < "$EXAMPLES/libraries/checksum.c"
}
plugin() {
    printf '#define MIN_PLUGIN\n#include "min.h"\n%s\n' "$2" | library "$1"
}
module() {
    plugin "lib$1.so" "static int run(min_State *m, void *data) { return min_push_int(m, ${3:-7}); }
        static const min_Operator all[] = {{\"$2\", run}, {0}};
        MIN_EXPORT(\"$1\", all)"
}
place() {
    mkdir -p .minlibs && mv "$@" .minlibs
}
"#;

/// Runs `script` with each command as `$min`, and gives all that it printed.
fn outputs(script: &str) -> [String; 2] {
    ["min", "litemin"].map(|command| {
        let run = shell(&format!("{TOOLS}min={command}\nexec 2>&1\n{script}"));
        assert_eq!(run.code, Some(0), "{command}: {}{}", run.stdout, run.stderr);
        run.stdout
    })
}

#[track_caller]
fn assert_prints(script: &str, expected: &str) {
    assert_eq!(outputs(script), [expected; 2]);
}

/// The `file` that `make` makes cannot be installed, and leaves nothing in the folder.
#[track_caller]
fn assert_refused(make: &str, file: &str, cause: &str) {
    let script = format!("{make}\n$min --install '{file}' || echo $?; find . -path './.minlibs/*'");
    for output in outputs(&script) {
        assert!(output.contains(&format!("Cannot install '{file}': ")), "{output}");
        assert!(output.contains(cause) && output.ends_with("\n1\n"), "{output}");
    }
}

/// `libdemo.so` is refused, and if it is put in the folder all the same, only its use fails.
#[track_caller]
fn assert_broken(make: &str, cause: &str) {
    assert_refused(make, "libdemo.so", cause);
    let code = "1 puts! (('demo import) (/message puts!)) try ((demo) (/error puts!)) try";
    for output in outputs(&format!("{make}\nplace libdemo.so; $min -e \"{code}\"")) {
        let lines = Vec::from_iter(output.lines());
        let ["1", message, "IOError"] = lines[..] else { panic!("{output}") };
        assert!(message.contains("/.minlibs/libdemo.so': ") && message.contains(cause), "{output}");
    }
}

#[test]
fn the_c_example_is_installed_used_and_uninstalled() {
    let script = r#"checksum; $min --install:libchecksum.so; rm libchecksum.so; ls -A .minlibs
        $min -e "'adler32 defined? puts! 'checksum import"' "Wikipedia" adler32 puts!
            ("79927398713" "79927398710") (luhn?) map puts!
            (("4x" luhn?) (/message puts!)) try ((1 luhn?) (/error puts!)) try'
        $min -e '0 ("a" checksum ^adler32 +) 1000 times puts!'
        $min --uninstall:libchecksum.so; ls -A .minlibs
        $min -e "'checksum defined? puts!""#;
    let expected = "libchecksum.so\nfalse\n300286872\n(true false)\nluhn? takes only digits\n\
        MinInvalidError\n6422626000\nfalse\n";
    assert_prints(script, expected);
}

#[test]
fn the_rust_example_is_installed_used_and_uninstalled() {
    let built = tempfile::tempdir().unwrap();
    let status = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["--edition", "2024", "--crate-type", "cdylib", "-D", "warnings", "--out-dir"])
        .arg(built.path())
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/libraries/unicode.rs"))
        .status();
    assert!(status.unwrap().success());
    let script = r#"$min --install:"$library"; ls -A .minlibs
        $min -e "'unicode import"' "straße" to-upper puts! "né" characters puts!
            (("é" 0 1 substr to-upper) (/message puts!)) try'
        $min --uninstall:"$library"; ls -A .minlibs; test -f "$library"
        $min -e "'unicode defined? puts!""#;
    assert_prints(
        &format!("library='{}/libunicode.so'\n{script}", built.path().display()),
        "libunicode.so\nSTRASSE\n(\"n\" \"é\")\nThe text is not UTF-8\nfalse\n",
    );
}

#[test]
fn a_library_is_loaded_once_at_its_first_use() {
    let script = r#"plugin libdemo.so '#include <unistd.h>
            const min_Plugin *min_plugin(void) {
                static const min_Plugin plugin = {MIN_ABI_VERSION, sizeof(min_Api), "demo"};
                return write(2, "loaded\n", 7) == 7 ? &plugin : 0;
            }'
        place libdemo.so
        $min -e "'demo defined? puts!"
        $min -e "('ROOT import demo demo) -> demo 'demo import""#;
    assert_prints(script, "true\nloaded\n");
}

#[test]
fn help_describes_a_loaded_library() {
    let script = r#"checksum; place libchecksum.so; $min -e "checksum 'adler32 help""#;
    let page = "adler32  (operator of checksum)\n  The Adler-32 checksum of a string.\n";
    assert_prints(script, page);
}

#[test]
fn a_library_serves_the_prelude_the_minrc_and_executables() {
    let script = r#"module demo seven; $min --install:libdemo.so
        echo "'demo import 'io import" > prelude; $min -p prelude -e 'seven puts!'
        echo "demo ^seven puts!" > app.min; $min -l warn -c app.min; ./app
        HOME=. $min -e '"/" cd demo ^seven puts!'
        echo "'demo import" > .minrc; $min -e 'seven puts!'"#;
    assert_prints(script, "7\n7\n7\n7\n");
}

#[test]
fn a_program_may_use_the_name_for_itself() {
    let script = r#"module demo seven; $min --install:libdemo.so
        $min -e '1 :demo demo puts!'
        $min -e 'demo pop 2 :demo demo puts!'
        $min -e "('ROOT import) +copy 3 :demo copy ^demo ^seven puts! demo puts!""#;
    assert_prints(script, "1\n2\n7\n3\n");
}

#[test]
fn only_a_good_library_replaces_an_installed_one() {
    let script = r#"module demo number 1; $min --install:libdemo.so
        module demo number 2; $min --install:libdemo.so; $min --install:.minlibs/libdemo.so
        cp libdemo.so demo.so; $min --install:demo.so 2>&1 | grep -c "'libdemo.so' gives the module"
        echo text > libdemo.so; $min --install:libdemo.so 2>/dev/null || echo $?
        ls -A .minlibs; $min -e 'demo ^number puts!'"#;
    assert_prints(script, "1\n1\nlibdemo.so\n2\n");
}

#[test]
fn nothing_outside_the_folder_is_changed() {
    let script = r#"module demo seven; echo kept > other; mkdir .minlibs
        ln -s ../other .minlibs/libdemo.so; $min --install:libdemo.so
        ln -s ../other .minlibs/liblink.so; $min --uninstall:liblink.so
        for name in ../other "$PWD/other" .. . / ''; do
            $min --uninstall "$name" 2>/dev/null || printf $?
        done
        cat other; ls -A .minlibs"#;
    assert_prints(script, "111111kept\nlibdemo.so\n");
}

#[test]
fn a_library_cannot_take_the_name_of_a_built_in() {
    for name in ["dup", "seq", "lang", "prompt"] {
        assert_refused(&format!("module {name} seven"), &format!("lib{name}.so"), "a built-in");
    }
    let script = r#"module dup seven; module seq seven; module demo swap; place lib*.so
        $min -e "1 dup + puts! (1 2) seq ^size puts!"
        $min -e "'demo import" 2>&1 | grep -o "The symbol 'swap' is sealed"
        touch prelude; $min -p prelude -e "'dup defined? puts""#;
    assert_prints(script, "2\n2\nThe symbol 'swap' is sealed\nfalse\n");
}

#[test]
fn a_file_must_be_there_and_be_named_for_a_module() {
    assert_refused("", "libdemo.so", "No such file");
    assert_refused("", "", "No such file");
    assert_refused("module demo seven; mv libdemo.so demo.bin", "demo.bin", "as in libdemo.so");
    assert_broken("module other seven; mv libother.so libdemo.so", "its module is 'other'");
}

#[test]
fn without_a_home_nothing_is_installed() {
    let script =
        "module demo seven; HOME= $min --install:libdemo.so 2>&1 | grep -c 'no home'; ls -A";
    assert_prints(script, "1\nlibdemo.so\n");
}

#[test]
fn what_is_no_library_is_refused() {
    assert_broken("echo text > libdemo.so", "not a library");
    assert_broken("touch libdemo.so", "not a library");
    assert_broken("mkdir libdemo.so", "not a file");
    assert_broken("mkfifo libdemo.so", "not a file");
    assert_broken("module demo seven; truncate -s 2000 libdemo.so", "cut short");
}

#[test]
fn a_library_that_lacks_a_function_is_refused() {
    assert_broken("echo 'int other;' | library libdemo.so", "lacks the entry point 'min_plugin'");
    assert_broken("module demo seven '({ int absent(void); absent(); })'", "absent");
}

#[test]
fn a_library_for_another_min_is_refused() {
    let giving = |fields: &str| {
        format!(
            "plugin libdemo.so 'static const min_Plugin plugin = {{{fields}, \"demo\"}};
                const min_Plugin *min_plugin(void) {{ return &plugin; }}'"
        )
    };
    assert_broken(&giving("99, sizeof(min_Api)"), "ABI version 99");
    assert_broken(&giving("MIN_ABI_VERSION, sizeof(min_Api) + 8"), "a newer min");
    let failing = "plugin libdemo.so 'const min_Plugin *min_plugin(void) { return 0; }'";
    assert_broken(failing, "failed to start");
}
