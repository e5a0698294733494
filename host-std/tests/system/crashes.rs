//! Stored data, when the process that saves it is killed.

use std::io::Read;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use serde_json::Value;

use crate::{MIN, Scratch};

/// Saves for ever. Each version holds its number, and a text whose length follows from that.
const SAVER: &str = r#""db.json" dsread :db "db.json" dsread "log/last" dsget /n :n
    "!" print! 0 sleep
    (true) (
        n succ @n {} n %n "x" n 7 mod 30000 * repeat %text :item
        >item db "log/last" item dsput dswrite!
    ) while"#;

fn with_first_version() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(".min_symbols", r#"{"other": [1], "item": [{"n": 0, "text": ""}]}"#);
    scratch.write("db.json", r#"{"log": {"last": {"n": 0, "text": ""}}}"#);
    scratch
}

fn start_saver(scratch: &Scratch) -> Child {
    let mut saver = scratch.command(MIN, &["-e", SAVER]).stdout(Stdio::piped()).spawn().unwrap();
    saver.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    saver
}

fn kill(mut saver: Child) {
    saver.kill().unwrap();
    assert_eq!(saver.wait().unwrap().code(), None, "it has ended by itself");
}

/// The numbers of the saved symbol and of the datastore, both of which must be whole.
fn versions(scratch: &Scratch) -> [u64; 2] {
    let read = |name| serde_json::from_str::<Value>(&scratch.read(name)).expect(name);
    let (symbols, datastore) = (read(".min_symbols"), read("db.json"));
    assert_eq!(symbols["other"][0], 1);
    [&symbols["item"][0], &datastore["log"]["last"]].map(|item| {
        let number = item["n"].as_u64().unwrap();
        assert_eq!(item["text"].as_str().unwrap().len() as u64, number % 7 * 30_000);
        number
    })
}

#[test]
fn a_kill_at_any_moment_leaves_the_old_or_the_new() {
    let scratch = with_first_version();
    let (mut random, mut last, mut kills, mut kills_in_a_write) = (8_u64, 0, 0, 0);
    while kills < 60 || kills_in_a_write < 5 || last == 0 {
        assert!(kills < 2000, "the kills miss the writes");
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let saver = start_saver(&scratch);
        sleep(Duration::from_micros((random >> 33) % (20_000 + 500 * kills)));
        kill(saver);
        let [symbol, datastore] = versions(&scratch);
        assert!(datastore >= last && (datastore..=datastore + 1).contains(&symbol));
        let leftovers = scratch.shell("find . -name '*.tmp'").lines().count();
        assert!(leftovers <= 2, "{leftovers} temporary files for two files");
        (last, kills, kills_in_a_write) = (datastore, kills + 1, kills_in_a_write + leftovers);
    }
    scratch.min(r#"1 :other >other "db.json" dsread dswrite!"#);
    scratch.assert_no_temporary_files();
}

#[test]
fn savers_never_take_each_others_files_for_leftovers() {
    let scratch = with_first_version();
    let savers = [(); 4].map(|()| start_saver(&scratch));
    // The savers must end even if a version is torn.
    let outcome = std::panic::catch_unwind(|| {
        (0..20_000).any(|_| {
            sleep(Duration::from_millis(2));
            versions(&scratch)[1] >= 40
        })
    });
    savers.into_iter().for_each(kill);
    assert!(outcome.unwrap(), "the savers make no progress");
}
