//! Waiting for a command to end.

use std::process::{Child, Command};
use std::thread;
use std::time::{Duration, Instant};

use min_core::{Budget, ErrorKind, Result};

use super::LONGEST_PAUSE;
use crate::os::{OrFail, platform};

/// A running command. If the script stops waiting for it, it is ended.
pub struct Job<'a> {
    child: Child,
    line: &'a [u8],
}

impl<'a> Job<'a> {
    pub fn start(command: &mut Command, line: &'a [u8]) -> Result<Job<'a>> {
        Ok(Job { child: command.spawn().or_fail("run", line)?, line })
    }

    /// Leaves Ctrl-C to the command: it stops the script only if it has ended the command.
    pub fn exit_code_at_keyboard(mut self, budget: &Budget) -> Result<i64> {
        const ENDED_BY_CTRL_C: u32 = if cfg!(windows) { 0xC000_013A } else { 130 };
        let code = platform::exit_code(self.child.wait().or_fail("wait for", self.line)?);
        match budget.check_stop() {
            Err(stop)
                if stop.kind() != ErrorKind::Interrupted || code as u32 == ENDED_BY_CTRL_C =>
            {
                Err(stop)
            }
            _ => Ok(code),
        }
    }

    pub fn exit_code(mut self, budget: &Budget) -> Result<i64> {
        let start = Instant::now();
        loop {
            if let Some(status) = self.child.try_wait().or_fail("wait for", self.line)? {
                // The Ctrl-C that ended the command is meant for the script too.
                budget.check_stop()?;
                return Ok(platform::exit_code(status));
            }
            budget.check_stop()?;
            // The pauses grow with the wait, so they add only a small share to it.
            thread::sleep((start.elapsed() / 32).min(LONGEST_PAUSE));
        }
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        // A Ctrl-C has reached the command as well, which may want a moment to clean up.
        const GRACE: Duration = Duration::from_millis(250);
        let start = Instant::now();
        while let Ok(None) = self.child.try_wait() {
            if start.elapsed() > GRACE {
                _ = self.child.kill().and_then(|()| self.child.wait());
                return;
            }
            thread::sleep(LONGEST_PAUSE);
        }
    }
}
