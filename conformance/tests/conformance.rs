//! The suite on the core alone, run in four ways that must give the same results.

use std::process::ExitCode;
use std::sync::Arc;

use min_conformance::InProcess;

fn main() -> ExitCode {
    min_conformance::main(vec![
        Arc::new(InProcess::PLAIN),
        Arc::new(InProcess::COMPILING),
        Arc::new(InProcess::PAUSING),
        Arc::new(InProcess::UNOPTIMISED),
    ])
}
