//! A line on the terminal that tells how far a download has come.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use min_core::host::Stream;
use min_core::{Result, Vm};

/// Between two updates, and before the first: a quick download shows nothing.
const PAUSE: Duration = Duration::from_millis(200);
const CLEAR_LINE: &str = "\r\x1b[K";

/// Clears its line when dropped.
pub struct Progress<'a> {
    vm: &'a Vm,
    total: Option<u64>,
    received: u64,
    start: Instant,
    /// When to draw next; never, without a terminal.
    due: Option<Instant>,
    is_drawn: bool,
}

impl Progress<'_> {
    pub fn new(vm: &Vm, total: Option<u64>) -> Progress<'_> {
        let start = Instant::now();
        let due = io::stderr().is_terminal().then_some(start + PAUSE);
        Progress { vm, total, received: 0, start, due, is_drawn: false }
    }

    pub fn advance(&mut self, bytes: usize) -> Result<()> {
        self.received += bytes as u64;
        let now = Instant::now();
        if self.due.is_none_or(|due| now < due) {
            return Ok(());
        }
        (self.due, self.is_drawn) = (Some(now + PAUSE), true);
        self.draw(&describe(self.received, self.total, now - self.start))
    }

    fn draw(&self, line: &str) -> Result<()> {
        self.vm.write(Stream::Stderr, [CLEAR_LINE, line].concat().as_bytes())?;
        self.vm.flush()
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if self.is_drawn {
            // The download's own outcome is the one to report.
            _ = self.draw("");
        }
    }
}

fn describe(received: u64, total: Option<u64>, elapsed: Duration) -> String {
    let rate = size((received as f64 / elapsed.as_secs_f64()) as u64);
    match total.filter(|&total| total > 0) {
        Some(total) => {
            let percent = received.saturating_mul(100) / total;
            format!("Downloading: {percent}%, {} of {}, {rate}/s", size(received), size(total))
        }
        None => format!("Downloading: {}, {rate}/s", size(received)),
    }
}

fn size(bytes: u64) -> String {
    let (unit, name) = match bytes {
        0..1_000_000 => (1_000, "kB"),
        1_000_000..1_000_000_000 => (1_000_000, "MB"),
        _ => (1_000_000_000, "GB"),
    };
    format!("{}.{} {name}", bytes / unit, bytes % unit * 10 / unit)
}
