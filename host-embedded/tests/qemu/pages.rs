//! The examples of `docs/firmware.md` and `docs/boards.md`, taken from the pages themselves.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::Check;
use crate::emulator::{BANNER, Emulator, PROMPT};
use crate::firmware::{self, LITE};

pub const ALL: &[Check<fn()>] = &[
    ("an empty project becomes a console with its own operator", new_project),
    ("boot", boot),
    ("the hardware operators", hardware_operators),
];

const FIRMWARE: &str = include_str!("../../../docs/firmware.md");
const BOARDS: &str = include_str!("../../../docs/boards.md");

fn section<'a>(page: &'a str, title: &str) -> &'a str {
    let (_, rest) = page.split_once(&format!("\n## {title}\n")).expect(title);
    rest.split_once("\n## ").map_or(rest, |(section, _)| section)
}

/// Each fenced block, after the paragraph that leads to it.
fn blocks(section: &str) -> Vec<(&str, &str)> {
    let parts = Vec::from_iter(section.split("```"));
    let pairs = parts.as_chunks().0.iter().map(|[prose, block]| {
        (prose.trim().rsplit("\n\n").next().unwrap(), block.split_once('\n').unwrap().1)
    });
    pairs.collect()
}

fn quoted(text: &str) -> Option<&str> {
    text.split('`').nth(1)
}

/// The lines that a transcript types, each with its answer.
fn exchanges(transcript: &str) -> Vec<(&str, &str)> {
    let turns = transcript.trim_end().trim_start_matches("$ ").split(PROMPT);
    turns.map(|turn| turn.split_once('\n').unwrap_or((turn, ""))).collect()
}

fn new_project() {
    let blocks = blocks(section(FIRMWARE, "From an empty project"));
    let ((instruction, transcript), files) = blocks.split_last().unwrap();
    let project = tempfile::tempdir().unwrap();
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let in_checkout = format!("\"{}/", checkout.display()).replace('\\', "/");
    for (caption, text) in files {
        let path = project.path().join(quoted(caption).expect(caption));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.replace("\"../min/", &in_checkout)).unwrap();
    }
    // With the example firmware's versions, a new release of a dependency cannot fail the test.
    fs::copy(firmware::folder().join("Cargo.lock"), project.path().join("Cargo.lock")).unwrap();

    let cargo = |action| {
        let mut command = Command::new(env!("CARGO"));
        command.args([action, "--release"]).current_dir(&project);
        command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("new-project"));
        command
    };
    let build = cargo("build").output().unwrap();
    let report = String::from_utf8_lossy(&build.stderr);
    assert!(build.status.success() && !report.contains("warning"), "{report}");

    assert_eq!(quoted(instruction), Some("cargo run --release"));
    let mut board = Emulator::start(&mut cargo("run"));
    let (banner, transcript) = transcript.split_once(PROMPT).unwrap();
    assert_eq!(format!("{BANNER}{}", board.await_start()), banner);
    for (line, answer) in exchanges(transcript) {
        assert_eq!(board.enter(line), answer);
    }
}

fn boot() {
    let lines = exchanges(blocks(section(FIRMWARE, "`boot`"))[0].1);
    let (removal, saving) = lines.split_last().unwrap();
    let mut board = Emulator::mps2(&LITE);
    let mut greeting_after = |lines: &[(&str, &str)]| {
        for (line, answer) in lines {
            assert_eq!(board.enter(line), *answer);
        }
        board.send("reset\r");
        board.await_start()
    };
    let greeting = greeting_after(saving);
    // An error in `boot` would come after this line.
    assert!(greeting.ends_with("Running boot; Ctrl-C skips it"), "{greeting}");
    let greeting = greeting_after(&[*removal]);
    assert!(!greeting.contains("boot"), "{greeting}");
}

fn hardware_operators() {
    let mut board = Emulator::with_thermometer(&LITE);
    let rows = section(BOARDS, "Hardware operators").lines().filter(|row| row.starts_with("| `"));
    let mut examples = 0;
    for row in rows {
        let cells = Vec::from_iter(row.split('|'));
        for name in cells[1].split('`').skip(1).step_by(2) {
            assert_eq!(board.enter(&format!("'{name} defined? puts!")), "true", "{name}");
        }
        if let Some(example) = quoted(cells[2]) {
            assert_eq!(board.enter(&format!("{example} clear-stack")), "", "{example}");
            examples += 1;
        }
    }
    assert!(examples > 0, "the table has no examples");
}
