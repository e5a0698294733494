//! The firmware as a host of the conformance suite, driven through the machine protocol.

use std::io;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use min_conformance::{Case, Ending, Host, Need, Outcome, text_of};
use min_core::{Result, Vm};
use min_embedded::protocol::{self, Client, Transport};

use crate::emulator::{Emulator, PATIENCE};
use crate::firmware::{FULL, LITE};
use crate::{budgets, endings};

pub struct Qemu {
    name: &'static str,
    offers: &'static [Need],
    boot: fn() -> Emulator,
    /// Boards that have just been reset, which is quicker than starting QEMU.
    spare: Mutex<Vec<Emulator>>,
}

impl Qemu {
    pub fn lite() -> Qemu {
        let offers = &[Need::Console, Need::Store];
        Qemu { name: "mps2", offers, boot: || Emulator::mps2(&LITE), spare: Mutex::default() }
    }

    pub fn full() -> Qemu {
        use Need::{Console, Crypto, Json, Math, Regex, Store};
        let offers = &[Console, Store, Regex, Json, Math, Crypto];
        Qemu { name: "mps2-full", offers, boot: || Emulator::mps2(&FULL), spare: Mutex::default() }
    }

    fn evaluate(&self, board: &mut Emulator, code: &str, local: &Vm) -> Result<Ending> {
        let mut client = connect(board)?;
        let ending = client.evaluate(b"case.min", code.as_bytes(), local)?;
        // The program may have turned logging on, which must not count as its output.
        let peak = client.evaluate(b"", b"clear-stack stack-peak", &Vm::new())?;
        let protocol::Ending::Finished(peak) = peak else { panic!("after the case: {peak:?}") };
        budgets::note_stack(self.name, text_of(&peak[0].text).parse().unwrap());
        Ok(endings::of_case(ending))
    }
}

impl Host for Qemu {
    fn name(&self) -> &str {
        self.name
    }

    fn offers(&self) -> &[Need] {
        self.offers
    }

    fn run(&self, case: &Case) -> io::Result<Outcome> {
        let spare = self.spare.lock().unwrap().pop();
        let mut board = spare.unwrap_or_else(self.boot);
        let outcome = Outcome::capture(case, |local| {
            let ending = self.evaluate(&mut board, &case.code, local);
            ending.unwrap_or_else(|error| Ending::Crash(error.message().into()))
        });
        // Saved symbols would outlast a reset.
        if !case.needs.contains(&Need::Store) && !matches!(outcome.ending, Ending::Crash(_)) {
            board.send("reset\r");
            board.await_start();
            self.spare.lock().unwrap().push(board);
        }
        Ok(outcome)
    }
}

/// Switches a board that is at its prompt to the machine protocol.
pub fn connect(board: &mut Emulator) -> Result<Client<impl Transport>> {
    Client::connect(Line { board, opened: Instant::now() }, PATIENCE)
}

struct Line<'a> {
    board: &'a mut Emulator,
    opened: Instant,
}

impl Transport for Line<'_> {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.board.send(bytes);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> Result<usize> {
        Ok(self.board.read(buffer))
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}
