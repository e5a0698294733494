//! The manual: its examples run, its links lead somewhere, and its reference is current.
//! `docs/contributing.md` tells how a page marks its examples.

#![cfg(all(unix, feature = "full"))]

mod board;
mod examples;
mod links;
mod page;
mod reference;
#[expect(dead_code, reason = "shared with other tests")]
#[path = "../scratch_shell/mod.rs"]
mod scratch_shell;

use std::path::Path;

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

#[track_caller]
fn assert_none(faults: impl IntoIterator<Item = String>) {
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}
