//! The suite on the commands `min` and `litemin`.
//!
//! To try pausing, and compiling at the first run, on cases that need a whole process, this test also
//! starts itself, and then acts as a `min` that is set up in that way.

use std::env;
use std::process::ExitCode;
use std::sync::Arc;

use min_conformance::{Executable, Need};

const ROLE: &str = "MIN_CONFORMANCE_ROLE";

/// Names a command that runs `litemin.exe` under Wine, which is then the only host.
const WINE_COMMAND: &str = "MIN_UNDER_WINE";

const OFFERS: &[Need] = {
    use Need::*;
    &[Regex, Json, Math, Crypto, Clock, Console, Fs, Process, Env, Store, Args, Full, Net]
};

const LITE_OFFERS: &[Need] = {
    use Need::*;
    &[Regex, Json, Clock, Console, Fs, Process, Env, Store, Args]
};

/// Commands are written for `/bin/sh`, and Wine gives every case the same home for saved symbols.
const PORTABLE: &[Need] = {
    use Need::*;
    &[Regex, Json, Clock, Console, Args, Fs, Env]
};

fn main() -> std::io::Result<ExitCode> {
    match env::var(ROLE).as_deref() {
        Ok("pausing") => min_lang::cli::main(min_lang::desktop(), 3),
        Ok("compiling") => min_lang::cli::main(min_lang::desktop().compile_after(0), u64::MAX),
        _ => {}
    }
    if let Some(command) = env::var_os(WINE_COMMAND) {
        let wine = Executable { offers: PORTABLE, ..Executable::new("litemin-wine", command) };
        return Ok(min_conformance::main(vec![Arc::new(wine)]));
    }
    let min = Executable { offers: OFFERS, ..Executable::new("min", env!("CARGO_BIN_EXE_min")) };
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
        Arc::new(acting("min-compiling", "compiling")),
    ]))
}
