//! The suite on the commands `min` and `litemin`.
//!
//! To try pausing and the optimiser's absence on cases that need a whole process, this test also
//! starts itself, and then acts as a `min` that is set up in that way.

use std::env;
use std::process::ExitCode;
use std::sync::Arc;

use min_conformance::{Case, Executable, Need};

const ROLE: &str = "MIN_CONFORMANCE_ROLE";

const OFFERS: &[Need] = {
    use Need::*;
    &[Regex, Json, Math, Crypto, Clock, Console, Fs, Process, Env, Args, Full, Net]
};

const LITE_OFFERS: &[Need] = {
    use Need::*;
    &[Regex, Json, Clock, Console, Fs, Process, Env, Args]
};

/// The parts that are not built yet although their needs are offered, each with the words that give
/// away a case of it.
const UNBUILT: &[(&str, &str)] = &[
    ("the rest of fs", "atime ctime fperms fstats hidden? mtime"),
    (
        "the rest of sys",
        "chmod cp dir? dirname exists? file? filename hardlink ls ls-r mkdir mv rm rmdir sleep \
         symlink symlink? unzip which zip",
    ),
    ("dstore", "dstore dsinit dsinit! dsread dswrite"),
    ("the sigils of saved symbols", "sigils"),
];

fn waits_for(case: &Case) -> Option<&'static str> {
    // What needs nothing runs on any host, whatever names it gives its own words.
    case.needs.first()?;
    let is_used = |word| case.mentions(word);
    UNBUILT.iter().find(|(_, words)| words.split(' ').any(is_used)).map(|(part, _)| *part)
}

fn main() -> std::io::Result<ExitCode> {
    match env::var(ROLE).as_deref() {
        Ok("pausing") => min_lang::cli::main(min_lang::desktop(), 3),
        Ok("unoptimised") => min_lang::cli::main(min_lang::desktop().optimiser(false), u64::MAX),
        _ => {}
    }
    let min = Executable {
        offers: OFFERS,
        waits_for,
        ..Executable::new("min", env!("CARGO_BIN_EXE_min"))
    };
    let litemin = Executable {
        name: "litemin",
        path: env!("CARGO_BIN_EXE_litemin").into(),
        offers: LITE_OFFERS,
        ..min.clone()
    };
    let path = env::current_exe()?;
    let acting = |name, role| Executable {
        name,
        path: path.clone(),
        variables: vec![(ROLE, role)],
        ..min.clone()
    };
    Ok(min_conformance::main(vec![
        Arc::new(min.clone()),
        Arc::new(litemin),
        Arc::new(acting("min-pausing", "pausing")),
        Arc::new(acting("min-unoptimised", "unoptimised")),
    ]))
}
