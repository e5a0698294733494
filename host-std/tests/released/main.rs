//! What the release promised: its Rust API, its dynamic libraries, and the files that it wrote.
//! Users hold such programs and files, so never change `api/` or `fixtures/` to make this pass.

#![cfg(feature = "full")]

/// Only compiled, never run.
#[allow(warnings, clippy::all, reason = "generated")]
#[rustfmt::skip]
mod api {
    mod core;
    mod embedded;
    mod lang;
}
mod by_hand;
mod flash;
#[cfg(target_os = "linux")]
mod library;
#[cfg(target_os = "linux")]
#[path = "../scratch_shell/mod.rs"]
mod scratch_shell;
mod stored;
