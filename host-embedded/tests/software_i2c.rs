//! The example firmware's I2C master, on a bus with no device.

#[path = "../firmware/src/i2c.rs"]
mod i2c;

use embedded_hal::i2c::{ErrorKind, I2c, NoAcknowledgeSource};

use i2c::{Line, Lines, SoftwareI2c};

mod timer {
    use std::cell::Cell;

    pub fn microseconds() -> u64 {
        thread_local!(static NOW: Cell<u64> = const { Cell::new(0) });
        NOW.replace(NOW.get() + 1)
    }
}

/// Each is indexed by `Line`.
struct Bus {
    is_released: [bool; 2],
    is_pulled_up: [bool; 2],
}

impl Lines for Bus {
    fn set(&mut self, line: Line, is_high: bool) {
        self.is_released[line as usize] = is_high;
    }

    fn is_high(&mut self, line: Line) -> bool {
        self.is_released[line as usize] && self.is_pulled_up[line as usize]
    }
}

#[test]
fn a_line_that_stays_low_is_no_answer() {
    for (is_pulled_up, fault) in [
        ([true, true], ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown)),
        ([false, true], ErrorKind::Bus),
        ([true, false], ErrorKind::ArbitrationLoss),
    ] {
        let mut master = SoftwareI2c(Bus { is_released: [true; 2], is_pulled_up });
        assert_eq!(master.write_read(72, &[0], &mut [0; 2]), Err(fault));
        assert_eq!(master.0.is_released, [true; 2]);
    }
}
