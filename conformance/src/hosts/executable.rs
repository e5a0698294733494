//! A `min` command, watched from the outside.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use wait_timeout::ChildExt;

use super::PATIENCE;
use crate::outcome::text_of;
use crate::{Case, Ending, Host, Need, Outcome};

/// Runs each case as `case.min` in an empty folder, with an empty home and `TZ=UTC`.
#[derive(Clone)]
pub struct Executable {
    /// See [`Host::name`].
    pub name: &'static str,
    /// The command.
    pub path: PathBuf,
    /// Environment variables that it gets in every case.
    pub variables: Vec<(&'static str, &'static str)>,
    /// See [`Host::offers`].
    pub offers: &'static [Need],
}

impl Host for Executable {
    fn name(&self) -> &str {
        self.name
    }

    fn offers(&self) -> &[Need] {
        self.offers
    }

    /// A process shows neither its stack nor an error's name, so the program is made to print them.
    fn run(&self, case: &Case) -> io::Result<Outcome> {
        let code = &case.code;
        if case.error.is_none() {
            let program = format!("{code}\nget-stack \"\\n--stack--\" puts! puts!\n");
            let mut outcome = self.launch(case, &program)?;
            if outcome.ending == Ending::Exit(0)
                && let Some((stdout, stack)) = outcome.stdout.rsplit_once("\n--stack--\n")
            {
                outcome.ending = Ending::Stack(stack.strip_suffix('\n').unwrap_or(stack).into());
                outcome.stdout = stdout.into();
            }
            return Ok(outcome);
        }
        let mut outcome = self.launch(case, code)?;
        if outcome.ending == Ending::Exit(1) {
            let program =
                format!("((({code}\n) ROOT with) (\"\\n--error--\" puts! /error puts!)) try\n");
            let caught = self.launch(case, &program)?.stdout;
            let name = caught.rsplit_once("\n--error--\n").map_or("syntax", |(_, name)| name);
            outcome.ending = Ending::Error(name.trim().into());
        }
        Ok(outcome)
    }
}

impl Executable {
    /// The command at `path`, with no needs offered.
    pub fn new(name: &'static str, path: impl Into<PathBuf>) -> Executable {
        Executable { name, path: path.into(), variables: vec![], offers: &[] }
    }

    /// Runs `program` in the case's surroundings. It ends in an exit or a crash.
    fn launch(&self, case: &Case, program: &str) -> io::Result<Outcome> {
        #[cfg(unix)]
        rustix::process::umask(rustix::fs::Mode::from_raw_mode(0o022));
        let scratch = tempfile::tempdir()?;
        let [home, work, stdout, stderr] =
            ["home", "work", "stdout", "stderr"].map(|name| scratch.path().join(name));
        fs::create_dir(&home)?;
        create(&work.join("case.min"), program)?;
        for (name, text) in &case.files {
            create(&work.join(name), text)?;
        }
        let mut child = Command::new(&self.path)
            .arg("case.min")
            .args(&case.args)
            .current_dir(work)
            .env_clear()
            .envs([("PATH", env::var_os("PATH").unwrap_or_default()), ("HOME", home.into())])
            .env("TZ", "UTC")
            .envs(self.variables.iter().copied())
            .envs(&case.env)
            .stdin(Stdio::piped())
            .stdout(fs::File::create(&stdout)?)
            .stderr(fs::File::create(&stderr)?)
            .spawn()?;
        if let Some(mut pipe) = child.stdin.take().filter(|_| !case.stdin.is_empty()) {
            let input = case.stdin.clone();
            // The program need not read it all, so a broken pipe is no failure.
            thread::spawn(move || pipe.write_all(input.as_bytes()));
        }
        let ending = match child.wait_timeout(PATIENCE)? {
            Some(status) => status.code().map_or(Ending::Crash(status.to_string()), Ending::Exit),
            None => {
                child.kill()?;
                child.wait()?;
                Ending::Crash("timed out".into())
            }
        };
        let (stdout, stderr) = (text_of(&fs::read(stdout)?), text_of(&fs::read(stderr)?));
        let has_panicked = stderr.contains("panicked at");
        let ending = if has_panicked { Ending::Crash("panicked".into()) } else { ending };
        Ok(Outcome { ending, stdout, stderr })
    }
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, text)
}
