//! Lays out the release commands on Linux for a small file and a light start.
//!
//! The unwind tables, a tenth of the file, are left out: a panic aborts and the symbols are
//! stripped, so nothing reads them, and `-C force-unwind-tables=no` does not remove them. A build
//! with debug information keeps them, for profilers.
//!
//! Code that most runs never need is kept together. The kernel maps 64 KiB around each page that is
//! touched, so mixed with the rest it would count as resident.

use std::path::PathBuf;
use std::{env, fs, io};

/// Parts of the names of the functions that most runs never need.
const SELDOM_USED: &str = "addr2line aho_corasick annotate_snippets anstyle backtrace bytes chrono \
    compile crypto dec2flt device diagnostics dstore embed flate2 flt2dec gimli http hyper json \
    libloading libm library memchr min_embedded miniz mio modules nix object process regex ring \
    rustc_demangle rustls rustyline serde serial2 sha1 sha2 shell shortcuts strsim tempfile tokio \
    tz unicode ureq walkdir webpki zip zlib";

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
        // A part of a mangled name follows a digit, `$` or `.`, which tells `ring` from `string`.
        let pattern = |part| format!(".text.*[0-9$.]{part}* ");
        let seldom_used: String = SELDOM_USED.split(' ').map(pattern).collect();
        let sections =
            format!("/DISCARD/ : {{ *(.eh_frame) }} .text.seldom : {{ *({seldom_used}) }}");
        fs::write(&script, format!("SECTIONS {{ {sections} }} INSERT AFTER .text;\n"))?;
        println!("cargo::rustc-link-arg-bins=-T{}", script.display());
    }
    Ok(())
}
