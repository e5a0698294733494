//! Lays out the release commands on Linux for a small file and a light start. A build with debug
//! information is left alone, for profilers.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs, io};

/// The functions of `libgcc_s` that only unwinding calls.
const UNWINDER: &str = "GetDataRelBase GetIPInfo GetLanguageSpecificData GetRegionStart \
    GetTextRelBase Resume SetGR SetIP";

/// Parts of the names of the functions that most runs never need.
const SELDOM_USED: &str = "aho_corasick annotate_snippets anstyle backtrace bytes chrono \
    compile[0-9.] crypto dec2flt device diagnostics dstore embed flate2 flt2dec http hyper json \
    libloading libm library memchr min_c_api min_protocol mio modules nix object process regex \
    ring rustls rustyline serde serial2 sha1 sha2 shell strsim tempfile tokio \
    tz unicode ureq walkdir webpki zip zlib";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(lean)");
    let is = |name, value| env::var(name).is_ok_and(|actual| actual == value);
    // The script is for LLD, which is Rust's default linker on this target alone.
    if is("TARGET", "x86_64-unknown-linux-gnu")
        && is("PROFILE", "release")
        && is("DEBUG", "false")
        && env::var_os("RUSTC_LINKER").is_none()
        && !env::var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("link"))
    {
        let script = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("lean.ld");
        fs::write(&script, linker_script())?;
        println!("cargo::rustc-cfg=lean");
        println!("cargo::rustc-link-arg-bins=-T{}", script.display());
        println!("cargo::rustc-link-arg-bins=-Wl,--icf=all");
        if is("HOST", "x86_64-unknown-linux-gnu") && reads_packed_relocations() {
            println!("cargo::rustc-link-arg-bins=-Wl,-z,pack-relative-relocs");
        }
    }
    Ok(())
}

/// A panic aborts, so nothing unwinds. The tables for that, a tenth of the file, are left out, which
/// `-C force-unwind-tables=no` does not do, and the unwinder's functions need no shared library.
///
/// Code that is seldom used is kept together. The kernel maps 64 KiB around each page that is
/// touched, so mixed with the rest it would count as resident.
fn linker_script() -> String {
    // A part of a mangled name follows a digit, `$` or `.`, which tells `ring` from `string`. One
    // of those after it tells `compile` from `compiled`.
    let pattern = |part| format!(".text.*[0-9$.]{part}* ");
    let seldom_used: String = SELDOM_USED.split(' ').map(pattern).collect();
    let stand_in = |name| format!("HIDDEN(_Unwind_{name} = .); ");
    let unwinder: String = UNWINDER.split(' ').map(stand_in).collect();
    // 0xCC is the instruction that traps.
    format!(
        "SECTIONS {{
            /DISCARD/ : {{ *(.eh_frame .gcc_except_table*) }}
            .text.seldom : {{ {unwinder} BYTE(0xCC) *({seldom_used}) }}
        }} INSERT AFTER .text;\n"
    )
}

/// Whether this machine has glibc 2.36 or later.
fn reads_packed_relocations() -> bool {
    let answer = Command::new("getconf").arg("GNU_LIBC_VERSION").output();
    let text = answer.map(|answer| answer.stdout).unwrap_or_default();
    let text = String::from_utf8_lossy(&text);
    let minor = text.trim().strip_prefix("glibc 2.").and_then(|rest| rest.split('.').next());
    minor.and_then(|minor| minor.parse::<u32>().ok()).is_some_and(|minor| minor >= 36)
}
