//! The `min` command.

mod device;
mod flags;
mod home;
mod interrupt;
mod script;
#[cfg(all(test, feature = "full"))]
mod share;
mod shell;
mod standalone;

use std::io::{self, IsTerminal};
use std::{env, process};

use flags::{FlagFinder, Flags};
use home::Home;
use min_core::host::{Level, Profile, Sources, Stream};
use min_core::{Builder, Error, ErrorKind, Parser, Result, Status, Str, Vm, invalid};
use standalone::Bundle;

use crate::memory::{brace_process, limits_with_memory, machine_limits};
use crate::modules::sys::define_prompt;
use crate::os::encoding::source_text;
use crate::services::{SourceFiles, StandardStreams, Word, Words, read_source};
use crate::{diagnostics, os};

/// What `version` gives.
const LANGUAGE_VERSION: &str = "0.29.1";

const FAILURE: u8 = 1;
const UNREADABLE_SCRIPT: i64 = 3;

/// Does what the process's command line asks on the interpreter of `builder`, which runs `fuel`
/// steps at a time, and exits. In an executable made by `min -c`, it runs the program within.
///
/// It takes over the handling of Ctrl-C and of `ulimit`s for the whole process.
pub fn main(builder: Builder, fuel: u64) -> ! {
    let builder = builder.interrupt(interrupt::take);
    let (builder, request) = match Request::of_this_process() {
        Ok(request) => (request.prepare(builder), Ok(request)),
        Err(error) => (builder, Err(error)),
    };
    let mut session = Session { vm: builder.build(), fuel };
    brace_process(session.vm.budget().limits());
    let outcome = request.and_then(|request| request.serve(&mut session));
    let outcome = match outcome {
        // The program may have ended before it looked at the flag.
        Ok(()) if interrupt::take() => Err(Error::interrupted()),
        outcome => outcome,
    };
    let code = session.exit_code(outcome);
    // Output that was lost must not pass for success.
    let code = match session.exit_code(session.vm.flush()) {
        failure if code == 0 => failure,
        _ => code,
    };
    // The interpreter is not dropped: the system frees its memory faster.
    process::exit(code.into())
}

/// What the process was started for.
struct Request {
    words: Words,
    flags: Flags,
    bundle: Option<Bundle>,
}

impl Request {
    fn of_this_process() -> Result<Request> {
        let words = env::args_os().skip(1);
        if let Some(bundle) = Bundle::of_this_process()? {
            let flags = Flags { skips_minrc: bundle.skips_minrc(), ..Flags::default() };
            return Ok(Request { words: Words::new(words), flags, bundle: Some(bundle) });
        }
        let words = Words::with_flags(words, &mut FlagFinder::default());
        Ok(Request { flags: Flags::new(&words)?, words, bundle: None })
    }

    fn prepare(&self, mut builder: Builder) -> Builder {
        let Flags { prelude, max_memory, max_steps, .. } = &self.flags;
        if !self.flags.wants_plain_shell && self.flags.device.is_none() {
            builder = builder.console(StandardStreams::with_editor(shell::read_answer));
        }
        if prelude.is_some() {
            builder = builder.unimported();
        }
        if self.flags.wants_listing {
            builder = builder.compile_after(0).disassemble();
        }
        if max_memory.is_some() || max_steps.is_some() {
            let mut limits = max_memory.map_or_else(machine_limits, limits_with_memory);
            limits.steps = max_steps.unwrap_or(limits.steps);
            builder = builder.limits(limits);
        }
        if let Some(bundle) = &self.bundle {
            builder = bundle.lend_to(builder);
        }
        builder.state(self.words.clone())
    }

    fn serve(self, session: &mut Session) -> Result<()> {
        let Request { words, flags, bundle } = self;
        if let Some(answer) = flags.answer {
            return session.vm.write(Stream::Stdout, answer.as_bytes());
        }
        let home = || Home::find().ok_or_else(|| invalid!("There is no home folder for libraries"));
        if let Some(library) = flags.install {
            define_prompt(&mut session.vm)?;
            return home()?.libraries().install(&session.vm, &library);
        }
        if let Some(library) = flags.uninstall {
            return home()?.libraries().uninstall(&library);
        }
        interrupt::watch_for_program();
        let script = words.parsed().iter().find_map(Word::argument).map(script::name);
        if let Some(port) = &flags.device {
            return device::serve(session, port, &flags, script);
        }
        if flags.wants_executable && !flags.wants_full_shell && flags.code.is_none() {
            let script = script.ok_or_else(|| invalid!("There is no script to compile"))?;
            session.set_log_level(flags.log_level);
            let text = session.read_script(&script)?;
            return standalone::compile(&session.vm, &script, text, &flags);
        }
        if bundle.is_some() {
            let profile = session.vm.state().map_or(Profile::DESKTOP, |profile| *profile);
            session.vm.set_state(Profile { compiled: true, ..profile });
        }
        session.start_up(&flags, bundle.is_some())?;
        match (bundle, flags.code, script) {
            (Some(bundle), ..) => {
                let (name, text) = bundle.script(session.vm.budget())?;
                session.run_file(&name, text)
            }
            _ if flags.wants_full_shell => shell::full(session),
            (_, Some(code), _) => session.run(Parser::new(code.into(), "input".into())),
            (_, _, Some(script)) => session.run_file(&script, session.read_script(&script)?),
            _ if flags.wants_plain_shell => shell::plain(session),
            _ if io::stdin().is_terminal() => shell::full(session),
            _ => session.run_stdin(),
        }
    }
}

/// The interpreter, which runs one program after another on the same stack and root scope.
struct Session {
    vm: Vm,
    fuel: u64,
}

impl Session {
    /// What comes before any program or shell: the libraries, the prelude, then `.minrc`.
    fn start_up(&mut self, flags: &Flags, is_compiled: bool) -> Result<()> {
        define_prompt(&mut self.vm)?;
        let home = Home::find();
        if let Some(home) = &home {
            home.libraries().offer(&mut self.vm)?;
        }
        if let Some(prelude) = &flags.prelude {
            // It is the standard prelude that unseals it.
            self.vm.eval("'prompt seal")?;
            let outcome = self.read(prelude).and_then(|text| self.run_file(prelude, text));
            self.warn_of(outcome, "The prelude failed")?;
        }
        self.set_log_level(flags.log_level);
        let Some(home) = home.filter(|_| !flags.skips_minrc) else { return Ok(()) };
        // Whoever runs an executable need not be a user of min.
        if !is_compiled {
            home.furnish();
        }
        let Some(minrc) = home.minrc() else { return Ok(()) };
        let name = os::path_text(&minrc);
        match self.read(&name) {
            Ok(text) => self.run_file(&name, text),
            Err(error) if error.kind() == ErrorKind::Host => {
                self.warn_of(Err(error), "Starting without .minrc")
            }
            Err(error) => Err(error),
        }
    }

    /// Turns an error that a program could catch into a warning.
    fn warn_of(&self, outcome: Result<()>, consequence: &str) -> Result<()> {
        match outcome {
            Err(error) if error.kind().is_catchable() => {
                self.vm.log(Level::Warn, format_args!("{consequence}: {error}"))
            }
            outcome => outcome,
        }
    }

    fn set_log_level(&mut self, level: Option<Level>) {
        if let Some(level) = level {
            self.vm.set_log_level(level);
        }
    }

    fn read(&self, name: &[u8]) -> Result<Str> {
        read_source(name, name, self.vm.budget())
    }

    fn read_script(&self, name: &[u8]) -> Result<Str> {
        // Its name cannot be opened if it is a socket, or another user's pipe.
        let text = if name == script::STANDARD_INPUT { self.read_stdin() } else { self.read(name) };
        text.map_err(|error| match error.kind() {
            ErrorKind::Host => {
                self.vm.report(&error);
                Error::exit(UNREADABLE_SCRIPT)
            }
            _ => error,
        })
    }

    fn run_file(&mut self, name: &[u8], text: Str) -> Result<()> {
        if script::is_descriptor(name) {
            return self.run(Parser::for_file(text, name.into(), self.vm.budget())?);
        }
        let mut location = SourceFiles.locate(name, None)?;
        location.name = name.into();
        self.vm.start_file(location, text)?;
        self.finish()
    }

    fn read_stdin(&self) -> Result<Str> {
        let (mut bytes, budget) = (Vec::new(), self.vm.budget());
        os::read_to_end(io::stdin().lock(), b"stdin", &mut bytes, budget)?;
        source_text(bytes, b"stdin", budget)
    }

    fn run_stdin(&mut self) -> Result<()> {
        self.run(Parser::for_file(self.read_stdin()?, "stdin".into(), self.vm.budget())?)
    }

    fn run(&mut self, parser: Parser) -> Result<()> {
        self.vm.start(parser)?;
        self.finish()
    }

    /// Runs the program in progress to its end.
    fn finish(&mut self) -> Result<()> {
        while self.vm.run(self.fuel)? != Status::Finished {}
        Ok(())
    }

    /// Reports the error, if any, and gives the low eight bits of the code that goes with it.
    fn exit_code(&self, outcome: Result<()>) -> u8 {
        let Err(error) = outcome else { return 0 };
        if let ErrorKind::Exit(code) = error.kind() {
            return code as u8;
        }
        diagnostics::report(&self.vm, &error);
        if error.kind() == ErrorKind::Interrupted {
            interrupt::end_process();
        }
        FAILURE
    }
}
