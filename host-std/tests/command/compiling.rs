//! The executables that `min -c` makes.

use crate::assert_fails;
use crate::scratch_shell::{assert_prints, shell};

#[test]
fn only_the_executable_is_written_and_nothing_runs() {
    let line = "mkdir d; echo '1 puts' > d/app.min; echo '2 puts' > .minrc
        min -l warn -c d/app; ls -A d; rm d/app.min; PATH= d/app";
    assert_prints(line, "app\napp.min\n2\n1\n");
}

#[test]
fn the_words_are_all_the_programs() {
    let line = "echo '(args opts lite?) => puts' > app.min; litemin -l warn -c app; ./app -e x -h";
    assert_prints(line, "((\"x\") {true :e true :h} true)\n");
}

#[test]
fn modules_are_found_from_their_callers_and_required_once() {
    let line = r#"mkdir -p src/lib; echo '"once" puts! 1 :n' > src/one.min
        echo '"../one" require pop "../../disk" load' > src/lib/two.min
        echo '".." cd "one" require pop "lib/two" load' > src/app.min
        min -l warn -c src/app -m ./src; mv src/app .; rm -r src
        echo '"disk" puts' > disk.min; ./app"#;
    assert_prints(line, "once\ndisk\n");
}

#[test]
fn files_are_found_however_their_folders_are_spelt() {
    let files = r#"mkdir -p p/lib p/data common out; echo '"two" load' > p/lib/one.min
        echo '"data/x" fread print!' > p/lib/two.min; echo found > p/data/x
        echo '"lib/one" load' > p/app.min"#;
    for build in [
        "cd p; min -l warn -c app -m $PWD/lib -a $PWD/data",
        "cd p; min -l warn -c app -m ./lib/ -a ./data/",
        "cd p; min -l warn -c app -m ../p/lib -a ../p/data",
        "cd p; min -l warn -c app -m .. -a ..",
        "cd p; min -l warn -c $PWD/app -m lib -a data",
        "cd p; min -l warn -c ../p/app -m $PWD -a $PWD",
        "ln -s p link; cd link; min -l warn -c app -m $PWD/lib -a $PWD/data",
        "mv p/lib common; cd p; ln -s ../common/lib .; min -l warn -c app -m $PWD/lib -a data",
        "mv p/data .; min -l warn -c p/app -m $PWD/p/lib -a $PWD/data; rm -r data",
        "mv p/data p/lib; cd p/lib; min -l warn -c ../app -m . -a data",
    ] {
        let line = format!("{files}; ({build}); mv p/app out; rm -r p common; cd out; ./app");
        assert_prints(&line, "found\n");
    }
}

#[test]
fn a_file_keeps_its_absolute_name_too_and_is_required_once() {
    let line = r#"mkdir -p p lib out; echo '"once" puts!' > lib/m.min; echo x > lib/x
        echo "\"../lib/m\" require \"$PWD/lib/m\" require \"$PWD/lib/x\" fread print" > p/app.min
        (cd p; min -l warn -c app -m $HOME/lib -a $HOME/lib); rm -r lib
        mkdir out/deep; cd out/deep; ../../p/app"#;
    assert_prints(line, "once\nx\n");
}

#[test]
fn only_three_operators_see_assets() {
    let line = r#"mkdir a; printf '\377\0' > a/x; echo 1 > a/m.min
        echo '"a//x" fread length "a/x" exists? "a/y" file? "a" dir? "a" ls
               (("a/m" read) (pop null)) try io module-symbols ("fread" ==) filter
               get-stack puts' > app.min
        min -l warn -ca a app; rm -r a; ./app"#;
    assert_prints(line, "(2 true false false () null (\"fread\"))\n");
}

#[test]
fn a_build_does_not_hold_the_one_before() {
    let line = r#"echo '"app" fread length "app" fsize == puts' > app.min
        min -l warn -c app -a .; min -l warn -c app -a .; ./app"#;
    assert_prints(line, "true\n");
}

#[test]
fn a_failure_keeps_the_old_executable() {
    let files = "mkdir d lib; echo old > d/app; echo 1 > d/app.min; echo '(' > lib/bad.min";
    for (flags, cause) in [("-m lib", "lib/bad.min(1,1)"), ("-a absent", "absent")] {
        let run = shell(&format!("{files}; min -c d/app {flags}; echo $?; ls -A d; cat d/app"));
        assert_eq!(run.stdout, "1\napp\napp.min\nold\n");
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn the_script_must_be_there_and_parse() {
    assert_fails("min -c", 1, "no script");
    assert_fails("min -c absent", 3, "absent.min");
    assert_fails("echo '1 )' > app.min; min -c app", 1, "app.min(1,3)");
}

#[test]
#[cfg(target_os = "linux")]
fn a_damaged_payload_is_an_error() {
    let line = r"echo 1 > app.min; min -l warn -c app
        printf '\377' | dd of=app bs=1 seek=$(($(wc -c < app) - 17)) conv=notrunc; ./app";
    assert_fails(line, 1, "damaged");
}

#[test]
#[cfg(target_os = "linux")]
fn names_and_words_need_not_be_utf8() {
    let line = r#"e=$(printf '\351'); mkdir $e; echo in > $e/$e
        echo 'args first fread print! $E length puts' > $e/app.min
        min -l warn -c $e/app -a $e; rm $e/$e; E=$e $e/app $e/$e"#;
    assert_prints(line, "in\n1\n");
}
