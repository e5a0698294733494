//! The flags of the `min` command.

use std::ffi::OsString;

use clap::builder::OsStringValueParser;
use clap::{Arg, ArgAction, Command};
use min_core::{Result, invalid};

use super::{Word, Words};
use crate::os;

/// The version of the language, which is what `version` gives.
const VERSION: &str = "0.29.1";

fn command() -> Command {
    let valued = |name: &'static str, letter, value: &'static str| {
        let flag = Arg::new(name).long(name).short(letter).value_name(value);
        flag.value_parser(OsStringValueParser::new())
    };
    let switch = |name: &'static str, letter| {
        Arg::new(name).long(name).short(letter).action(ArgAction::SetTrue)
    };
    Command::new("min")
        .about("Runs a program in min, a small concatenative language.")
        .override_usage("min [OPTIONS] [SCRIPT] [WORDS]...")
        .after_help(
            "SCRIPT gets `.min` added unless it ends so, and the WORDS after it are its own.\n\
             Without SCRIPT or -e, the program is read from standard input.\n\
             A value may also be attached to its option, as in -e:CODE or --log=debug.",
        )
        .no_binary_name(true)
        .disable_help_flag(true)
        .args_override_self(true)
        .arg(valued("evaluate", 'e', "CODE").help("Run CODE in place of a script"))
        .arg(
            valued("log", 'l', "LEVEL")
                .help("Log from LEVEL up: debug, info, notice (default), warn, error, fatal, none"),
        )
        .arg(switch("version", 'v').help("Print the version of the language"))
        .arg(switch("help", 'h').help("Print this help"))
}

fn find<'a>(command: &'a Command, name: &[u8]) -> Option<&'a Arg> {
    command.get_arguments().find(|flag| match name {
        [letter] => flag.get_short() == Some(char::from(*letter)),
        _ => flag.get_long().map(str::as_bytes) == Some(name),
    })
}

/// Whether `name` is a flag of the command that has a value.
pub(super) fn takes_value(name: &[u8]) -> bool {
    find(&command(), name).is_some_and(|flag| flag.get_action().takes_values())
}

/// What the words before the script ask for.
#[derive(Default)]
pub(super) struct Flags {
    /// A text to print in place of running anything.
    pub answer: Option<String>,
    pub code: Option<Vec<u8>>,
    pub log_level: Option<Vec<u8>>,
}

impl Flags {
    pub fn new(words: &Words) -> Result<Flags> {
        // The usual start, `min script`, does not pay for clap.
        if !matches!(words.parsed().first(), Some(Word::Option { .. })) {
            return Ok(Flags::default());
        }
        let mut command = command();
        let spelled = spelled_for_clap(&command, words)?;
        let found = command.try_get_matches_from_mut(spelled);
        let mut found = found.map_err(|error| invalid!("{error}"))?;
        let answer = if found.get_flag("help") {
            Some(command.render_help().to_string())
        } else {
            found.get_flag("version").then(|| format!("{VERSION}\n"))
        };
        let mut value = |name| {
            let value = found.remove_one::<OsString>(name).filter(|value| !value.is_empty());
            value.map(OsString::into_encoded_bytes)
        };
        Ok(Flags { answer, code: value("evaluate"), log_level: value("log") })
    }
}

/// The flags before the script, as `--name` or `--name=value`. Unknown ones are left for the
/// script, and one that lacks its value is ignored.
fn spelled_for_clap(command: &Command, words: &Words) -> Result<Vec<OsString>> {
    let mut spelled = Vec::new();
    for word in words.parsed() {
        let Word::Option { name, value } = word else { break };
        let Some(flag) = find(command, name) else { continue };
        let mut text = OsString::from(format!("--{}", flag.get_id()));
        if flag.get_action().takes_values() {
            let Some(value) = value else { continue };
            text.extend(["=".as_ref(), os::os_str(value)?]);
        }
        spelled.push(text);
    }
    Ok(spelled)
}
