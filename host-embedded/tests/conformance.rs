//! The suite on the console, through its machine protocol, on the desktop with a capped heap.

mod board;

use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use board::{Board, Flash, heap};
use min_conformance::{Case, Ending, Host, Need, Outcome, text_of};
use min_core::{Result, Vm};
use min_embedded::protocol::{self, Client, Transport};

const OFFERS: &[Need] = &[
    Need::Clock,
    Need::Console,
    Need::Store,
    #[cfg(feature = "crypto")]
    Need::Crypto,
    #[cfg(feature = "json")]
    Need::Json,
    #[cfg(feature = "math")]
    Need::Math,
    #[cfg(feature = "regex")]
    Need::Regex,
];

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
    Ok(match client.evaluate(b"case.min", code.as_bytes(), local)? {
        protocol::Ending::Finished(stack) => {
            let items = Vec::from_iter(stack.iter().map(|item| text_of(&item.text)));
            Ending::Stack(format!("({})", items.join(" ")))
        }
        protocol::Ending::Exited(code) => Ending::Exit(code.into()),
        protocol::Ending::Failed(failure) => match &*failure.kind {
            "interrupt" => Ending::Crash("timed out".into()),
            "syntax" if failure.file == b"case.min" => Ending::Error("syntax".into()),
            _ => Ending::Error(failure.name),
        },
    })
}

struct Embedded;

impl Host for Embedded {
    fn name(&self) -> &str {
        "embedded"
    }

    fn offers(&self) -> &[Need] {
        OFFERS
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

fn main() -> ExitCode {
    min_conformance::main(vec![Arc::new(Embedded)])
}
