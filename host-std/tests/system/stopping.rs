//! Long work in the system can be stopped, and `try` cannot prevent that.

use std::cell::Cell;
use std::fs::File;

use min_core::host::Interrupt;
use min_core::{Builder, ErrorKind, Limits};
use min_lang::services::SymbolsFile;

use crate::Scratch;

/// Interrupts once, when it has been asked this often.
struct Countdown(Cell<i32>);

impl Interrupt for Countdown {
    fn take(&self) -> bool {
        self.0.replace(self.0.get() - 1) == 0
    }
}

/// Each program is one long operator, which `limit` must end midway with an error of `kind`.
fn assert_stopped(limit: fn(Builder) -> Builder, kind: ErrorKind) {
    let scratch = Scratch::new();
    File::create(scratch.path("large")).unwrap().set_len(1 << 30).unwrap();
    scratch.shell("mkdir tree; cd tree; seq 3000 | xargs touch");
    scratch.shell("head -c 9000000 /dev/zero | zip -q bomb.zip -");
    for code in [
        r#""@/large" "@/copy" cp"#,
        r#""@/tree" "@/twin" cp"#,
        r#""@/tree" ls-r"#,
        r#"("@/large") "@/large.zip" zip"#,
        r#""@/bomb.zip" "@/out" unzip"#,
        r#""/dev/zero" fread"#,
        r#""/dev/zero" dsread"#,
        r#""yes" run"#,
        r#""@/tree" rmdir"#,
    ] {
        let code = code.replace('@', scratch.0.path().to_str().unwrap());
        let builder = min_lang::desktop().store(SymbolsFile::new(scratch.path("symbols")));
        let mut vm = limit(builder).build();
        let error = vm.eval(&format!("(({code}) (pop)) try")).expect_err(&code);
        assert_eq!(error.kind(), kind, "{code}");
    }
    assert!(scratch.path("copy").metadata().unwrap().len() < 1 << 30);
    assert_eq!(scratch.shell("ls out; ls | xargs"), "bomb.zip copy large out tree");
    scratch.assert_no_temporary_files();
}

#[test]
fn by_an_interrupt() {
    assert_stopped(|builder| builder.interrupt(Countdown(20.into())), ErrorKind::Interrupted);
}

#[test]
fn by_the_step_limit() {
    let limit = |builder: Builder| {
        let mut limits = Limits::DESKTOP;
        limits.steps = 20_000;
        builder.limits(limits)
    };
    assert_stopped(limit, ErrorKind::OutOfSteps);
}
