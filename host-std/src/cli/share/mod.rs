//! Makes the files of `share/` from the operator tables and the flags, and tests that they are
//! current. `MIN_REGENERATE=1 cargo test -p min-lang --lib share` writes them anew.

mod editors;

use std::path::Path;
use std::{env, fs};

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, ValueHint};
use clap_complete::Shell;

use super::{LANGUAGE_VERSION, flags};

/// The command, with what `min` parses by hand and what only a completion needs.
fn described_command() -> Command {
    let levels = ["debug", "info", "notice", "warn", "error", "fatal", "none"];
    let hinted =
        |flag: Arg| match flag.get_value_names().map(|names| names[0].to_string()).as_deref() {
            Some("FILE" | "PORT") => flag.value_hint(ValueHint::FilePath),
            Some("DIR") => flag.value_hint(ValueHint::DirPath),
            Some("LEVEL") => {
                flag.value_parser(PossibleValuesParser::new(levels)).hide_possible_values(true)
            }
            Some(_) => flag.value_hint(ValueHint::Other),
            None => flag,
        };
    let operands = [
        Arg::new("SCRIPT").help("The program to run").value_hint(ValueHint::FilePath),
        Arg::new("WORDS")
            .help("The words of the script")
            .num_args(1..)
            .value_hint(ValueHint::AnyPath),
    ];
    flags::command().no_binary_name(false).mut_args(hinted).next_help_heading(None).args(operands)
}

fn completion(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut described_command(), "min", &mut script);
    String::from_utf8(script).unwrap()
}

fn manual() -> String {
    let mut page = Vec::new();
    let manual = clap_mangen::Man::new(described_command());
    manual.source(format!("min {LANGUAGE_VERSION}")).render(&mut page).unwrap();
    String::from_utf8(page).unwrap().replace(".SH EXTRA", ".SH NOTES")
}

#[test]
fn the_generated_files_are_current() {
    let names = editors::Names::of(&crate::desktop().build());
    let files = [
        ("help.txt", flags::command().render_help().to_string()),
        ("bash-completion/completions/min", completion(Shell::Bash)),
        ("zsh/site-functions/_min", completion(Shell::Zsh)),
        ("man/man1/min.1", manual()),
        ("vim/ftdetect/min.vim", editors::VIM_DETECTION.into()),
        ("vim/syntax/min.vim", editors::vim(&names)),
        ("vscode/package.json", editors::extension()),
        ("vscode/language-configuration.json", editors::language_configuration()),
        ("vscode/min.tmLanguage.json", editors::text_mate(&names)),
    ];
    for (name, contents) in files {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("share").join(name);
        if env::var_os("MIN_REGENERATE").is_some() {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, &contents).unwrap();
        }
        assert!(
            fs::read_to_string(&path).is_ok_and(|found| found.replace("\r\n", "\n") == contents),
            "share/{name} is stale: run `MIN_REGENERATE=1 cargo test -p min-lang --lib share`"
        );
    }
}
