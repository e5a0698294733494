//! An I2C master in software, at about 100 kHz, for any two open-drain lines.

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use crate::timer::microseconds;

/// One of the bus's two lines.
#[derive(Clone, Copy)]
pub enum Line {
    /// SCL.
    Clock = 0,
    /// SDA.
    Data = 1,
}

/// The lines of a bus.
pub trait Lines {
    /// Lets a line float high, or pulls it low.
    fn set(&mut self, line: Line, is_high: bool);

    /// The line's level.
    fn is_high(&mut self, line: Line) -> bool;
}

/// The only master on a bus.
pub struct SoftwareI2c<L>(pub L);

const HALF_BIT_MICROSECONDS: u64 = 5;
/// How long a device may hold the clock low.
const PATIENCE_MICROSECONDS: u64 = 100_000;

impl<L: Lines> SoftwareI2c<L> {
    fn set(&mut self, line: Line, is_high: bool) {
        self.0.set(line, is_high);
        let start = microseconds();
        while microseconds() - start <= HALF_BIT_MICROSECONDS {}
    }

    /// Puts a level on the data line while the clock is low, and gives the level that the line has
    /// once the clock is high.
    fn bit(&mut self, is_high: bool) -> Result<bool, ErrorKind> {
        self.0.set(Line::Clock, false);
        self.set(Line::Data, is_high);
        self.0.set(Line::Clock, true);
        let start = microseconds();
        while !self.0.is_high(Line::Clock) {
            if microseconds() - start > PATIENCE_MICROSECONDS {
                return Err(ErrorKind::Bus);
            }
        }
        self.set(Line::Clock, true);
        Ok(self.0.is_high(Line::Data))
    }

    /// Sends a byte and gives what was on the line, so `0xFF` reads one.
    fn byte(&mut self, mut byte: u8) -> Result<u8, ErrorKind> {
        for _ in 0..8 {
            byte = byte << 1 | u8::from(self.bit(byte >= 0x80)?);
        }
        Ok(byte)
    }

    fn send(&mut self, byte: u8) -> Result<(), ErrorKind> {
        // A data line that is stuck low would pass for a device that answers with zeros.
        if self.byte(byte)? != byte {
            return Err(ErrorKind::ArbitrationLoss);
        }
        match self.bit(true)? {
            true => Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown)),
            false => Ok(()),
        }
    }

    fn exchange(&mut self, address: u8, mut rest: &mut [Operation]) -> Result<(), ErrorKind> {
        let mut was_reading = None;
        while let Some(operation) = rest.split_off_first_mut() {
            let is_reading = matches!(operation, Operation::Read(_));
            if was_reading.replace(is_reading) != Some(is_reading) {
                // A start: the data line falls while the clock is high.
                self.bit(true)?;
                self.set(Line::Data, false);
                self.send(address << 1 | u8::from(is_reading))?;
            }
            match operation {
                Operation::Write(bytes) => bytes.iter().try_for_each(|&byte| self.send(byte))?,
                Operation::Read(bytes) => {
                    let (mut bytes, goes_on) =
                        (&mut **bytes, matches!(rest, [Operation::Read(_), ..]));
                    while let Some(byte) = bytes.split_off_first_mut() {
                        *byte = self.byte(0xFF)?;
                        self.bit(bytes.is_empty() && !goes_on)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl<L> ErrorType for SoftwareI2c<L> {
    type Error = ErrorKind;
}

impl<L: Lines> I2c for SoftwareI2c<L> {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        let outcome = self.exchange(address, operations);
        // A stop: the data line rises while the clock is high.
        let stopped = self.bit(false);
        self.set(Line::Data, true);
        outcome.and(stopped.map(drop))
    }
}
