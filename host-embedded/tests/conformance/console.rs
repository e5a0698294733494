//! The suite on the console, through its machine protocol, on the desktop with a capped heap.

use std::time::Duration;

use min_conformance::{Case, Ending, Host, Need, Outcome};
use min_core::{Builder, Result, Vm};
use min_embedded::protocol::{Client, Transport};

use crate::board::heap::heap;
use crate::board::{Board, Flash};
use crate::{FEATURES, compiling_at_once, endings};

/// The board runs while the client listens. Time stands still, as this line loses nothing.
impl Transport for Board {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        Board::send(self, bytes);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.poll();
        Ok(std::io::Read::read(&mut *self.line.output.borrow_mut(), buffer).unwrap())
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }
}

pub struct Embedded {
    name: &'static str,
    builder: fn() -> Builder,
    offers: Vec<Need>,
}

impl Embedded {
    pub fn usual() -> Embedded {
        let offers = [&[Need::Clock, Need::Console, Need::Store], FEATURES].concat();
        Embedded { name: "embedded", builder: Vm::builder, offers }
    }

    pub fn compiling() -> Embedded {
        Embedded { name: "embedded-compiling", builder: compiling_at_once, ..Embedded::usual() }
    }

    fn evaluate(&self, code: &str, local: &Vm) -> Result<Ending> {
        let board = Board::new(&Flash::default(), self.builder);
        let mut client = Client::connect(board, Duration::MAX / 2)?;
        client.evaluate(b"case.min", code.as_bytes(), local).map(endings::of_case)
    }
}

impl Host for Embedded {
    fn name(&self) -> &str {
        self.name
    }

    fn offers(&self) -> &[Need] {
        &self.offers
    }

    fn run(&self, case: &Case) -> std::io::Result<Outcome> {
        let free = heap().free();
        Ok(Outcome::capture(case, |local| match self.evaluate(&case.code, local) {
            _ if heap().free() != free => Ending::Crash("the dropped console left memory".into()),
            Ok(ending) => ending,
            Err(error) => Ending::Crash(error.message().into()),
        }))
    }
}
