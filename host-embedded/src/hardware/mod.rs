//! The `hardware` module: pins, I2C, time and reset, over the traits of `embedded-hal`.

mod i2c;
mod pins;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;

use embedded_hal::digital::{InputPin, StatefulOutputPin};
use embedded_hal::i2c::I2c;
use min_core::{Args, Builder, Library, Next, Op, Result, Step, Task, Vm, invalid};

use i2c::Bus;
use pins::{Input, Output, Pin};

/// What a firmware lends to scripts, as the operators of the module `hardware`.
///
/// ```
/// # use embedded_hal::{digital::StatefulOutputPin, i2c::I2c};
/// # fn microseconds() -> u64 { 0 }
/// # fn free_bytes() -> usize { 0 }
/// # fn reset() -> ! { panic!() }
/// use min_core::Vm;
/// use min_embedded::Hardware;
///
/// fn interpreter(led: impl StatefulOutputPin + 'static, bus: impl I2c + 'static) -> Vm {
///     let hardware = Hardware::new(microseconds, free_bytes, reset).output("led", led).i2c(bus);
///     hardware.install(Vm::builder()).build()
/// }
/// ```
#[must_use]
pub struct Hardware {
    uptime: fn() -> u64,
    free_memory: fn() -> usize,
    reset: fn() -> !,
    pins: Vec<(&'static str, Box<dyn Pin>)>,
    bus: Option<Box<dyn Bus>>,
}

impl Hardware {
    /// A board without pins or bus. `uptime` gives the microseconds since the start, `free_memory`
    /// the free bytes of the heap, and `reset` restarts the device.
    pub fn new(uptime: fn() -> u64, free_memory: fn() -> usize, reset: fn() -> !) -> Hardware {
        Hardware { uptime, free_memory, reset, pins: Vec::new(), bus: None }
    }

    /// Adds a pin that scripts may read.
    pub fn input(self, name: &'static str, pin: impl InputPin + 'static) -> Hardware {
        self.pin(name, Box::new(Input(pin.into())))
    }

    /// Adds a pin that scripts may set. Reading it gives the level that it was set to.
    pub fn output(self, name: &'static str, pin: impl StatefulOutputPin + 'static) -> Hardware {
        self.pin(name, Box::new(Output(pin.into())))
    }

    fn pin(mut self, name: &'static str, pin: Box<dyn Pin>) -> Hardware {
        self.pins.push((name, pin));
        self
    }

    /// Sets the I2C bus.
    pub fn i2c(mut self, bus: impl I2c + 'static) -> Hardware {
        self.bus = Some(Box::new(RefCell::new(bus)));
        self
    }

    /// Adds the module to an interpreter. Its names are unsealed, so programs may reuse them.
    pub fn install(self, builder: Builder) -> Builder {
        builder.state(self).library(&LIBRARY)
    }
}

static LIBRARY: Library =
    Library::new("hardware", OPS).doc("The board's pins, its I2C bus, its timer and its memory.");

static OPS: &[Op] = &[
    Op::new("pins", "-> quot", pins::names)
        .unsealed()
        .doc("The names of the pins that the firmware offers.")
        .example("pins", r#"(("led" "button"))"#),
    Op::new("pin-read", "'sym -> bool", pins::read)
        .unsealed()
        .doc("Whether the pin of that name is high.")
        .example("'button pin-read", "(false)"),
    Op::new("pin-write", "bool 'sym ->", pins::write)
        .unsealed()
        .doc("Sets an output pin high or low.")
        .example("true 'led pin-write 'led pin-read", "(true)"),
    Op::new("i2c-write", "quot int ->", i2c::write)
        .unsealed()
        .doc("Sends a list of bytes to the device at a 7-bit address.")
        .example("(1 96) 72 i2c-write (1) 1 72 i2c-read", "((96))"),
    Op::new("i2c-read", "quot int int -> quot", i2c::read)
        .unsealed()
        .doc(
            "Takes a list of bytes, a count and an address. Sends the bytes, which usually select \
             a register and may be none, and reads that many back in the same transaction.",
        )
        .example("(2) 2 72 i2c-read", "((75 0))"),
    Op::new("uptime", "-> int", |vm, _| give((hardware(vm)?.uptime)() / 1000))
        .unsealed()
        .doc("The milliseconds since the board started.")
        .example("uptime uptime <=", "(true)"),
    Op::new("uptime-us", "-> int", |vm, _| give((hardware(vm)?.uptime)()))
        .unsealed()
        .doc("The microseconds since the board started.")
        .example("uptime-us 1 sleep uptime-us swap - 1000 >=", "(true)"),
    Op::new("sleep", "int ->", sleep)
        .unsealed()
        .doc("Waits for that many milliseconds, while the firmware's own work goes on.")
        .example("uptime 20 sleep uptime swap - 20 >=", "(true)"),
    Op::new("free-memory", "-> int", |vm, _| give((hardware(vm)?.free_memory)() as u64))
        .unsealed()
        .doc("The free bytes of the heap. A small part of them is kept back for handling errors.")
        .example("free-memory 0 >", "(true)"),
    Op::new("reset", "->", |vm, _| (hardware(vm)?.reset)())
        .unsealed()
        .doc("Restarts the board. Only saved symbols outlast that.")
        .example("(free-memory 1000 <) (reset) when", "()"),
];

fn hardware(vm: &Vm) -> Result<Rc<Hardware>> {
    vm.state().ok_or_else(|| invalid!("This host has no hardware"))
}

fn give(count: u64) -> Result<Next> {
    Ok(Next::Feed(count.cast_signed().into()))
}

fn sleep(vm: &mut Vm, args: Args) -> Result<Next> {
    let uptime = hardware(vm)?.uptime;
    let length = u64::try_from(args.int(0)).unwrap_or(0).saturating_mul(1000);
    Ok(Next::task(Sleep { uptime, until: uptime().saturating_add(length) }))
}

struct Sleep {
    uptime: fn() -> u64,
    until: u64,
}

impl Task for Sleep {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        vm.budget().check_stop()?;
        Ok(if (self.uptime)() < self.until { Step::Wait } else { Step::DONE })
    }
}
