//! The hardware module, on a board of mocks.

use std::cell::Cell;

use embedded_hal::digital::{self, InputPin, OutputPin, StatefulOutputPin};
use embedded_hal::i2c::{self, I2c, NoAcknowledgeSource, Operation};
use min_core::{ErrorKind, Parser, Quot, Status, Vm};
use min_embedded::Hardware;

thread_local! {
    static MICROSECONDS: Cell<u64> = const { Cell::new(0) };
    static LED: Cell<bool> = const { Cell::new(false) };
}

enum Pin {
    Led,
    Low,
    Broken,
}

impl Pin {
    fn level(&self) -> Result<bool, digital::ErrorKind> {
        match self {
            Pin::Led => Ok(LED.get()),
            Pin::Low => Ok(false),
            Pin::Broken => Err(digital::ErrorKind::Other),
        }
    }
}

impl digital::ErrorType for Pin {
    type Error = digital::ErrorKind;
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Self::Error> {
        self.level()
    }

    fn is_low(&mut self) -> Result<bool, Self::Error> {
        Ok(!self.level()?)
    }
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Self::Error> {
        self.level().map(|_| LED.set(false))
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        self.level().map(|_| LED.set(true))
    }
}

impl StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, Self::Error> {
        self.is_high()
    }

    fn is_set_low(&mut self) -> Result<bool, Self::Error> {
        self.is_low()
    }
}

/// A device at address 72, whose first byte written selects a register. Address 1 jams the bus.
struct Sensor {
    registers: [u8; 4],
    selected: usize,
}

impl i2c::ErrorType for Sensor {
    type Error = i2c::ErrorKind;
}

impl I2c for Sensor {
    fn transaction(&mut self, address: u8, steps: &mut [Operation]) -> Result<(), Self::Error> {
        match address {
            72 => {}
            1 => return Err(i2c::ErrorKind::Bus),
            _ => return Err(i2c::ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address)),
        }
        for step in steps {
            match step {
                Operation::Write([]) => {}
                Operation::Write([register, bytes @ ..]) => {
                    self.selected = usize::from(*register);
                    self.registers[self.selected..][..bytes.len()].copy_from_slice(bytes);
                }
                Operation::Read(bytes) => {
                    bytes.copy_from_slice(&self.registers[self.selected..][..bytes.len()]);
                }
            }
        }
        Ok(())
    }
}

fn bare() -> Hardware {
    Hardware::new(|| MICROSECONDS.get(), || 30_000, || panic!("the board resets"))
}

fn board() -> Hardware {
    let sensor = Sensor { registers: [0, 0, 75, 0], selected: 0 };
    bare().output("led", Pin::Led).input("button", Pin::Low).i2c(sensor)
}

fn start(hardware: Hardware, code: &str) -> Vm {
    let mut vm = hardware.install(Vm::builder()).build();
    vm.start(Parser::new(code.into(), "test".into())).unwrap();
    vm
}

/// The final stack or the error's message. Time passes only while the program waits.
fn run(hardware: Hardware, code: &str) -> String {
    let mut vm = start(hardware, code);
    loop {
        match vm.run(u64::MAX) {
            Ok(Status::Finished) => break,
            Ok(_) => MICROSECONDS.set(MICROSECONDS.get() + 500),
            Err(error) => return error.message().into(),
        }
    }
    let stack = Quot::new(vm.stack(), vm.budget()).unwrap();
    String::from_utf8_lossy(&vm.text(&stack.into()).unwrap()).into()
}

#[test]
fn every_operator_is_documented_unsealed_and_true_to_its_examples() {
    let vm = start(board(), "");
    let library = vm.libraries().find(|library| library.name() == "hardware").unwrap();
    for op in library.ops() {
        let name = op.name();
        assert!(!op.description().is_empty() && !op.examples().is_empty(), "{name}");
        assert_eq!(run(board(), &format!("7 :{name} {name}")), "(7)");
        for example in op.examples() {
            assert_eq!(run(board(), example.code), example.stack, "{}", example.code);
        }
    }
}

#[test]
fn writing_drives_the_pin() {
    for level in [true, false] {
        assert_eq!(run(board(), &format!("{level} \"led\" pin-write")), "()");
        assert_eq!(LED.get(), level);
    }
}

#[test]
fn the_bus_reads_without_writing_and_probes_without_data() {
    assert_eq!(run(board(), "(2) 72 i2c-write () 72 i2c-write () 1 72 i2c-read"), "((75))");
}

#[test]
fn misuse_and_failure_name_their_cause() {
    for (code, message) in [
        ("'lamp pin-read", "The pin 'lamp' is not among `pins`"),
        ("true 'button pin-write", "The pin 'button' is an input"),
        ("true 'relay pin-write", "The pin 'relay' has failed"),
        ("'relay pin-read", "The pin 'relay' has failed"),
        ("() 73 i2c-write", "The I2C device 73 does not answer"),
        ("() 1 1 i2c-read", "The I2C device 1 cannot be reached: the bus has failed"),
        ("() 328 i2c-write", "An I2C address is 0 to 127"),
        ("() -1 i2c-write", "An I2C address is 0 to 127"),
        ("(256) 72 i2c-write", "An I2C byte is an integer from 0 to 255"),
        ("(\"a\") 72 i2c-write", "An I2C byte is an integer from 0 to 255"),
        ("() -1 72 i2c-read", "An I2C transfer has 0 to 256 bytes each way"),
        ("() 257 72 i2c-read", "An I2C transfer has 0 to 256 bytes each way"),
    ] {
        assert_eq!(run(board().output("relay", Pin::Broken), code), message, "{code}");
    }
    assert_eq!(run(bare(), "() 72 i2c-write"), "This board has no I2C bus");
}

#[test]
fn sleep_gives_control_back_until_the_time_is_up() {
    let mut vm = start(bare(), "-5 sleep 0 sleep 3 sleep");
    for (now, status) in [(0, Status::Waiting), (2999, Status::Waiting), (3000, Status::Finished)] {
        MICROSECONDS.set(now);
        assert_eq!(vm.run(u64::MAX).unwrap(), status);
    }
}

#[test]
fn an_interrupt_ends_the_longest_sleep() {
    let builder = Vm::builder().interrupt(|| MICROSECONDS.get() > 0);
    let mut vm = bare().install(builder).build();
    vm.start(Parser::new("9223372036854775807 sleep".into(), "test".into())).unwrap();
    assert_eq!(vm.run(u64::MAX).unwrap(), Status::Waiting);
    MICROSECONDS.set(1);
    assert_eq!(vm.run(u64::MAX).unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
#[should_panic = "the board resets"]
fn reset_calls_the_firmware() {
    run(bare(), "reset");
}
