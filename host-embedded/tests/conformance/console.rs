//! The suite on the console, through its machine protocol, on the desktop with a capped heap.

use std::time::Duration;

use min_conformance::{Case, Ending, Host, Need, Outcome};
use min_core::{Result, Vm};
use min_embedded::protocol::{Client, Transport};

use crate::board::heap::heap;
use crate::board::{Board, Flash};
use crate::{FEATURES, endings};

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

fn evaluate(code: &str, local: &Vm) -> Result<Ending> {
    let mut client = Client::connect(Board::new(&Flash::default()), Duration::MAX / 2)?;
    client.evaluate(b"case.min", code.as_bytes(), local).map(endings::of_case)
}

pub struct Embedded {
    offers: Vec<Need>,
}

impl Default for Embedded {
    fn default() -> Embedded {
        Embedded { offers: [&[Need::Clock, Need::Console, Need::Store], FEATURES].concat() }
    }
}

impl Host for Embedded {
    fn name(&self) -> &str {
        "embedded"
    }

    fn offers(&self) -> &[Need] {
        &self.offers
    }

    fn run(&self, case: &Case) -> std::io::Result<Outcome> {
        let free = heap().free();
        Ok(Outcome::capture(case, |local| match evaluate(&case.code, local) {
            _ if heap().free() != free => Ending::Crash("the dropped console left memory".into()),
            Ok(ending) => ending,
            Err(error) => Ending::Crash(error.message().into()),
        }))
    }
}
