//! The I2C bus. Bytes are lists of integers.

use alloc::vec::Vec;
use core::cell::RefCell;

use embedded_hal::i2c::{Error as _, ErrorKind as Fault, I2c};
use min_core::{Args, Error, ErrorKind, Excerpt, Next, Quot, Result, Value, Vm};

use super::hardware;

/// The longest transfer each way. It cannot be interrupted, and takes 23 ms at 100 kHz.
const MOST_BYTES: usize = 256;

/// A bus of any type.
pub trait Bus {
    /// Sends `sent` and then fills `received`. Either may be empty.
    fn transfer(&self, address: u8, sent: &[u8], received: &mut [u8]) -> Option<Fault>;
}

impl<B: I2c> Bus for RefCell<B> {
    fn transfer(&self, address: u8, sent: &[u8], received: &mut [u8]) -> Option<Fault> {
        let mut bus = self.borrow_mut();
        let outcome = match (sent, &received) {
            (_, []) => bus.write(address, sent),
            ([], _) => bus.read(address, received),
            _ => bus.write_read(address, sent, received),
        };
        outcome.err().map(|error| error.kind())
    }
}

pub fn write(vm: &mut Vm, args: Args) -> Result<Next> {
    transfer(vm, args.quot(0), 0, args.int(1)).map(|_| Next::Done)
}

pub fn read(vm: &mut Vm, args: Args) -> Result<Next> {
    Ok(Next::Feed(transfer(vm, args.quot(0), args.int(1), args.int(2))?.into()))
}

fn transfer(vm: &Vm, list: &Quot, count: i64, address: i64) -> Result<Quot> {
    let (hardware, budget) = (hardware(vm)?, vm.budget());
    let refusal = |message| Error::new(ErrorKind::Invalid, message);
    let bus = hardware.bus.as_ref().ok_or_else(|| refusal("This board has no I2C bus"))?;
    let address @ 0..128 = address else { return Err(refusal("An I2C address is 0 to 127")) };
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    if count.max(list.len()) > MOST_BYTES {
        return Err(refusal("An I2C transfer has 0 to 256 bytes each way"));
    }
    let mut bytes: Vec<u8> = budget.vec(list.len() + count)?;
    for item in list.iter() {
        let byte = item.as_int().and_then(|int| u8::try_from(int).ok());
        bytes.push(byte.ok_or_else(|| refusal("An I2C byte is an integer from 0 to 255"))?);
    }
    bytes.resize(list.len() + count, 0);
    let (sent, received) = bytes.split_at_mut(list.len());
    if let Some(fault) = bus.transfer(address as u8, sent, received) {
        let problem: &[u8] = match fault {
            Fault::NoAcknowledge(_) => b"does not answer",
            _ => b"cannot be reached: the bus has failed",
        };
        // Formatting a number or a `str` would link 1.3 KB of `core::fmt`.
        let address = vm.text(&address.into())?;
        let (address, problem) = (Excerpt(&address), Excerpt(problem));
        let message = format_args!("The I2C device {address} {problem}");
        return Err(Error::formatted(ErrorKind::Host, message));
    }
    let mut answer = Vec::<Value>::new();
    received.iter().try_for_each(|&byte| budget.push(&mut answer, i64::from(byte).into()))?;
    Ok(answer.into())
}
