//! The suite on the desktop, with a board's allocator.

#[path = "../board/mod.rs"]
mod board;
mod console;
mod endings;
mod sweep;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use console::Embedded;
use min_conformance::Need;
use min_core::{Builder, Vm};
use sweep::Sweep;

/// The optional parts of the library that this build has.
const FEATURES: &[Need] = &[
    #[cfg(feature = "crypto")]
    Need::Crypto,
    #[cfg(feature = "json")]
    Need::Json,
    #[cfg(feature = "math")]
    Need::Math,
    #[cfg(feature = "regex")]
    Need::Regex,
];

/// Otherwise few cases run long enough to be compiled.
fn compiling_at_once() -> Builder {
    Vm::builder().compile_after(0)
}

fn main() -> ExitCode {
    let code = min_conformance::main(vec![
        Arc::new(Embedded::usual()),
        Arc::new(Embedded::compiling()),
        Arc::new(Sweep::RISING),
        Arc::new(Sweep::FRAGMENTED),
        Arc::new(Sweep::COMPILING),
    ]);
    eprintln!("the sweeps made {} runs", sweep::RUNS.load(Ordering::Relaxed));
    code
}
