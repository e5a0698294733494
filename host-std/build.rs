//! Leaves the unwind tables, a tenth of the file, out of the release commands on Linux.
//!
//! A panic aborts and the symbols are stripped, so nothing reads them. `-C force-unwind-tables=no`
//! does not remove them. A build with debug information keeps them, for profilers.

use std::path::PathBuf;
use std::{env, fs, io};

const SCRIPT: &str = "SECTIONS { /DISCARD/ : { *(.eh_frame) } } INSERT AFTER .text;\n";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let is = |name, value| env::var(name).is_ok_and(|actual| actual == value);
    // The script is for LLD, which is Rust's default linker on this target alone.
    if is("TARGET", "x86_64-unknown-linux-gnu")
        && is("PROFILE", "release")
        && is("DEBUG", "false")
        && env::var_os("RUSTC_LINKER").is_none()
        && !env::var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("link"))
    {
        let script = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("lean.ld");
        fs::write(&script, SCRIPT)?;
        println!("cargo::rustc-link-arg-bins=-T{}", script.display());
    }
    Ok(())
}
