//! A dynamic library that is built with the released `min.h`.

use crate::scratch_shell::assert_prints;

#[test]
fn a_library_of_the_release_loads_and_works() {
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/fixtures");
    let program = "'every import build puts (word) concat inspect get-stack puts! \
        ((refuse) (/message puts!)) try 'build help";
    let expected = "(null true -9223372036854775808 2.5 \"cut\" {\"data\" :key})\n\
        (null true null)\nRefused\nbuild  (operator of every)\n  Lists a value of each type.\n";
    for min in ["min", "litemin"] {
        let line = format!(
            "cc -std=c99 -shared -fPIC -o libevery.so '{fixtures}/every.c' &&
            {min} --install libevery.so && {min} -e \"{program}\""
        );
        assert_prints(&line, expected);
    }
}
