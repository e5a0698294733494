use std::time::{Duration, Instant};

use min_core::host::Interrupt;
use min_core::{ErrorKind, Limits, Vm};
use min_lang::modules::sys::PROCESSES;

struct Deadline(Instant);

impl Interrupt for Deadline {
    fn take(&self) -> bool {
        Instant::now() > self.0
    }
}

#[test]
fn an_interrupt_ends_every_wait() {
    for code in [
        "9223372036854775807 sleep",
        r#""exec sleep 60" system"#,
        r#""exec sleep 60" run"#,
        r#""exec sleep 60 >&- 2>&-" run"#,
    ] {
        let deadline = Instant::now() + Duration::from_millis(100);
        let mut vm = Vm::builder().library(&PROCESSES).interrupt(Deadline(deadline)).build();
        assert_eq!(vm.eval(code).unwrap_err().kind(), ErrorKind::Interrupted, "{code}");
        assert!(deadline.elapsed() < Duration::from_secs(20), "{code}");
    }
}

#[test]
fn endless_output_runs_out_of_memory() {
    let mut vm = Vm::builder().library(&PROCESSES).limits(Limits::with_heap(1 << 20)).build();
    assert_eq!(vm.eval(r#""yes" run"#).unwrap_err().kind(), ErrorKind::OutOfMemory);
}
