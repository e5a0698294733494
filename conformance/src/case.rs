//! The cases, as read from their YAML files.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fs;
use std::path::Path;

use serde::Deserialize;

use crate::Ending;

/// What a case takes beyond the bare language.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Need {
    /// The regular expression operators.
    Regex,
    /// `from-json` and `to-json`.
    Json,
    /// The `math` module.
    Math,
    /// The `crypto` module.
    Crypto,
    /// The time of day.
    Clock,
    /// Reading input, or logging.
    Console,
    /// Files and folders.
    Fs,
    /// Child processes.
    Process,
    /// Environment variables.
    Env,
    /// Sockets and HTTP.
    Net,
    /// A command line.
    Args,
    /// Saved symbols.
    Store,
    /// What is true only of the full desktop build.
    Full,
}

/// A program and its right result. Exactly one of `stack`, `error` and `exit` is set.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Case {
    /// The name of the case's file, without `.yaml`.
    #[serde(skip)]
    pub file: String,
    /// The behaviour, in a few words; unique in its file.
    pub name: String,
    /// The program.
    pub code: String,
    /// What a host must offer for the case to apply.
    pub needs: Vec<Need>,
    /// The files to create first, by path.
    pub files: BTreeMap<String, String>,
    /// Environment variables.
    pub env: BTreeMap<String, String>,
    /// The words after the program's name.
    pub args: Vec<String>,
    /// The standard input.
    pub stdin: String,
    /// All that the program prints.
    pub stdout: String,
    /// A part of what it prints to standard error.
    pub stderr: String,
    /// The final stack, as `get-stack puts!` prints it.
    pub stack: Option<String>,
    /// The name of the uncaught error, or `any`, or `syntax`.
    pub error: Option<String>,
    /// The code with which the program exits by itself.
    pub exit: Option<i32>,
    /// The name of a deliberate departure from min 0.29.1 that the result follows.
    pub ruling: Option<String>,
    /// What min 0.29.1 does instead.
    pub original: Option<String>,
}

impl Case {
    /// How the program must end, unless the case names no way or several.
    pub fn ending(&self) -> Option<Ending> {
        match (&self.stack, &self.error, self.exit) {
            (Some(stack), None, None) => Some(Ending::Stack(stack.clone())),
            (None, Some(name), None) => Some(Ending::Error(name.clone())),
            (None, None, Some(code)) => Some(Ending::Exit(code)),
            _ => None,
        }
    }
}

/// Every case of the suite, file by file.
pub fn cases() -> Result<Vec<Case>, Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut cases = Vec::new();
    for path in paths.collect::<std::io::Result<BTreeSet<_>>>()? {
        cases.extend(load(&path).map_err(|error| format!("{}: {error}", path.display()))?);
    }
    Ok(cases)
}

fn load(path: &Path) -> Result<Vec<Case>, Box<dyn Error>> {
    let mut cases: Vec<Case> = serde_saphyr::from_str(&fs::read_to_string(path)?)?;
    let mut names = BTreeSet::new();
    for case in &mut cases {
        case.file = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if !names.insert(case.name.clone()) {
            return Err(format!("two cases are named {:?}", case.name).into());
        }
        if case.ending().is_none() {
            return Err(format!("{:?} needs one of `stack`, `error`, `exit`", case.name).into());
        }
    }
    Ok(cases)
}
