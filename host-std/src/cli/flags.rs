//! The flags of the `min` command.

use std::ffi::OsString;

use clap::builder::OsStringValueParser;
use clap::{Arg, ArgAction, Command};
use min_core::host::Level;
use min_core::{Result, invalid};

use super::LANGUAGE_VERSION;
use crate::os;
use crate::services::{OwnFlags, Word, Words};

/// Made from [`command`] ahead of time, since clap's code for that is 30 KB.
const HELP: &str = include_str!("../../share/help.txt");

const USAGE: &str = "min [OPTIONS] [SCRIPT] [WORDS]...
       min -c [-m DIR] [-a DIR] SCRIPT
       min --device PORT [--baud RATE] [-e CODE | SCRIPT]";

const NOTES: &str = "\
SCRIPT gets `.min` added; if there is no such file, SCRIPT may be a pipe or start with `#!`.
The WORDS after it are its own: see `args` and `opts`.
Without SCRIPT, min runs its standard input, or starts the shell if that is a terminal.
A value may also be attached to its option, as in -e:CODE or --log=debug.

Examples:
  min -e '(1 2 3) (dup *) map puts'    Run a line of code
  min -e \"'map help\"                   Explain an operator or a module
  min -c app.min -m lib                Make the executable `app`

Exit codes:
  0 the program ended, 1 an error, 3 an unreadable script, 100 `fatal`, or the code of `exit`";

pub(super) fn command() -> Command {
    let valued = |name: &'static str, value: &'static str, help: &'static str| {
        let flag = Arg::new(name).long(name).value_name(value).help(help);
        flag.value_parser(OsStringValueParser::new())
    };
    let switch = |name: &'static str, letter, help: &'static str| {
        Arg::new(name).long(name).short(letter).help(help).action(ArgAction::SetTrue)
    };
    Command::new("min")
        .about("Runs a program in min, a small concatenative language.")
        .override_usage(USAGE)
        .after_help(NOTES)
        .no_binary_name(true)
        .disable_help_flag(true)
        .args_override_self(true)
        .args([
            valued("evaluate", "CODE", "Run CODE in place of a script").short('e'),
            switch("interactive", 'i', "Start the shell"),
            switch("interactive-simple", 'j', "Start the plain shell"),
            valued("log", "LEVEL", "debug, info, notice (default), warn, error, fatal or none")
                .short('l'),
            valued("prelude", "FILE", "Run FILE first, in place of importing every module")
                .short('p'),
            Arg::new("no-rc")
                .long("no-rc")
                .help("Do not run ~/.minrc; with -c, nor does the executable")
                .action(ArgAction::SetTrue),
            Arg::new("disassemble")
                .long("disassemble")
                .help("Run the script, and list its code as that is compiled")
                .action(ArgAction::SetTrue),
            switch("version", 'v', "Print the version of the language"),
            switch("help", 'h', "Print this help"),
        ])
        .next_help_heading("Dynamic libraries")
        .args([
            valued("install", "LIB", "Check the file LIB and copy it into ~/.minlibs"),
            valued("uninstall", "LIB", "Remove the file LIB from ~/.minlibs"),
        ])
        .next_help_heading("Limits")
        .args([
            valued("max-memory", "SIZE", "Raise an error beyond SIZE bytes, as in 500K, 64M or 2G")
                .value_parser(size),
            valued("max-steps", "COUNT", "End the program after about COUNT steps")
                .value_parser(clap::value_parser!(u64)),
        ])
        .next_help_heading("Boards")
        .args([
            valued("device", "PORT", "Run the program or the shell on the board at a serial PORT"),
            valued("baud", "RATE", "The speed of PORT; the default is 115200")
                .value_parser(clap::value_parser!(u32).range(1..)),
        ])
        .next_help_heading("Compiling")
        .args([
            switch("compile", 'c', "Make SCRIPT an executable that needs no min"),
            valued("module-path", "DIR", "Include every .min file below DIR").short('m'),
            valued("asset-path", "DIR", "Include every file below DIR, for `fread`").short('a'),
            valued("passN", "TEXT", "Ignored; min 0.29.1 passes it to Nim").short('n'),
        ])
}

fn size(text: &str) -> std::result::Result<usize, &'static str> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit: usize = match &*text[digits.len()..].to_ascii_uppercase() {
        "" | "B" => 1,
        "K" | "KB" | "KIB" => 1 << 10,
        "M" | "MB" | "MIB" => 1 << 20,
        "G" | "GB" | "GIB" => 1 << 30,
        _ => return Err("the units are K, M and G"),
    };
    let count: usize = digits.parse().map_err(|_| "expected a whole number, as in 64M")?;
    Ok(count.saturating_mul(unit).min(isize::MAX as usize))
}

/// Tells which options of a command line are flags of `min`, as they are met from left to right.
#[derive(Default)]
pub(super) struct FlagFinder {
    /// Made at the first option, so that the usual start, `min script`, does not pay for clap.
    command: Option<Command>,
    is_after_script: bool,
    is_compiling: bool,
}

impl OwnFlags for FlagFinder {
    fn pass_argument(&mut self) {
        self.is_after_script = true;
    }

    fn takes_value(&mut self, name: &[u8]) -> bool {
        self.pass_option(name).is_some_and(|flag| flag.get_action().takes_values())
    }
}

impl FlagFinder {
    /// The flag of this name, if it counts here.
    fn pass_option(&mut self, name: &[u8]) -> Option<&Arg> {
        if self.is_after_script && !self.is_compiling {
            return None;
        }
        let flag =
            self.command.get_or_insert_with(command).get_arguments().find(|flag| match name {
                [letter] => flag.get_short() == Some(char::from(*letter)),
                _ => flag.get_long().map(str::as_bytes) == Some(name),
            })?;
        self.is_compiling |= flag.get_short() == Some('c') && !self.is_after_script;
        let counts_anywhere =
            matches!(flag.get_short(), Some('m' | 'a' | 'n')) || flag.get_id() == "no-rc";
        (counts_anywhere || !self.is_after_script).then_some(flag)
    }
}

/// What the flags ask for.
#[derive(Default)]
pub(super) struct Flags {
    /// A text to print in place of running anything.
    pub answer: Option<String>,
    pub code: Option<Vec<u8>>,
    pub wants_full_shell: bool,
    pub wants_plain_shell: bool,
    pub log_level: Option<Level>,
    pub prelude: Option<Vec<u8>>,
    pub skips_minrc: bool,
    pub wants_listing: bool,
    pub max_memory: Option<usize>,
    pub max_steps: Option<u64>,
    pub device: Option<Vec<u8>>,
    pub baud: Option<u32>,
    pub wants_executable: bool,
    pub module_folder: Option<Vec<u8>>,
    pub asset_folder: Option<Vec<u8>>,
    pub install: Option<Vec<u8>>,
    pub uninstall: Option<Vec<u8>>,
}

impl Flags {
    pub fn new(words: &Words) -> Result<Flags> {
        let spelled = spelled_for_clap(words)?;
        if spelled.is_empty() {
            return Ok(Flags::default());
        }
        let found = command().try_get_matches_from(spelled).map_err(|error| {
            let text = error.to_string();
            let first_line = text.lines().next().unwrap_or_default();
            invalid!("{}", first_line.trim_start_matches("error: "))
        })?;
        let answer = if found.get_flag("help") {
            Some(HELP.into())
        } else {
            found.get_flag("version").then(|| format!("{LANGUAGE_VERSION}\n"))
        };
        let value = |name| {
            let value = found.get_one::<OsString>(name).filter(|value| !value.is_empty());
            value.map(|value| value.as_encoded_bytes().to_vec())
        };
        // An empty name must fail to open, not run a program as if the flag were absent.
        let name = |flag| found.contains_id(flag).then(|| value(flag).unwrap_or_default());
        Ok(Flags {
            answer,
            code: value("evaluate"),
            wants_full_shell: found.get_flag("interactive"),
            wants_plain_shell: found.get_flag("interactive-simple"),
            log_level: value("log").map(|name| Level::named(&name)),
            prelude: value("prelude"),
            skips_minrc: found.get_flag("no-rc"),
            wants_listing: found.get_flag("disassemble"),
            max_memory: found.get_one("max-memory").copied(),
            max_steps: found.get_one("max-steps").copied(),
            device: name("device"),
            baud: found.get_one("baud").copied(),
            wants_executable: found.get_flag("compile"),
            module_folder: value("module-path"),
            asset_folder: value("asset-path"),
            install: name("install"),
            uninstall: name("uninstall"),
        })
    }
}

/// The flags that count, as `--name` or `--name=value`. Other options are left for the script,
/// and a flag that lacks its value is ignored.
fn spelled_for_clap(words: &Words) -> Result<Vec<OsString>> {
    let mut finder = FlagFinder::default();
    let mut spelled = Vec::new();
    for word in words.parsed() {
        let Word::Option { name, value } = word else {
            finder.pass_argument();
            continue;
        };
        let Some(flag) = finder.pass_option(name) else { continue };
        let mut text = OsString::from(format!("--{}", flag.get_id()));
        if flag.get_action().takes_values() {
            if value.is_none() && flag.get_id() == "device" {
                return Err(invalid!("--device needs the name of a serial port"));
            }
            let Some(value) = value else { continue };
            text.extend(["=".as_ref(), os::os_str(value)?]);
        }
        spelled.push(text);
    }
    Ok(spelled)
}
