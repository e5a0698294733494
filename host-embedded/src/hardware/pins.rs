//! Digital pins, known by name.

use alloc::vec::Vec;
use core::cell::RefCell;

use embedded_hal::digital::{InputPin, StatefulOutputPin};
use min_core::{Args, Excerpt, Next, Quot, Result, Str, Value, Vm, invalid};

use super::hardware;

/// A pin of any type. An error is the end of a sentence that starts with the pin's name.
pub trait Pin {
    /// Sets the level if one is given, and tells whether the pin is high.
    fn access(&self, level: Option<bool>) -> core::result::Result<bool, &'static str>;
}

const FAILED: &str = "has failed";

pub struct Input<P>(pub RefCell<P>);

impl<P: InputPin> Pin for Input<P> {
    fn access(&self, level: Option<bool>) -> core::result::Result<bool, &'static str> {
        match level {
            Some(_) => Err("is an input"),
            None => self.0.borrow_mut().is_high().or(Err(FAILED)),
        }
    }
}

pub struct Output<P>(pub RefCell<P>);

impl<P: StatefulOutputPin> Pin for Output<P> {
    fn access(&self, level: Option<bool>) -> core::result::Result<bool, &'static str> {
        let mut pin = self.0.borrow_mut();
        match level {
            Some(level) => pin.set_state(level.into()).map(|()| level),
            None => pin.is_set_high(),
        }
        .or(Err(FAILED))
    }
}

pub fn names(vm: &mut Vm, _: Args) -> Result<Next> {
    let mut names = Vec::<Value>::new();
    for (name, _) in &hardware(vm)?.pins {
        vm.budget().push(&mut names, Str::from(*name).into())?;
    }
    Ok(Next::Feed(Quot::from(names).into()))
}

pub fn read(vm: &mut Vm, args: Args) -> Result<Next> {
    Ok(Next::Feed(access(vm, args.str(0), None)?.into()))
}

pub fn write(vm: &mut Vm, args: Args) -> Result<Next> {
    access(vm, args.str(1), Some(args.bool(0))).map(|_| Next::Done)
}

fn access(vm: &Vm, name: &[u8], level: Option<bool>) -> Result<bool> {
    let hardware = hardware(vm)?;
    let pin = hardware.pins.iter().find(|(known, _)| known.as_bytes() == name);
    pin.map_or(Err("is not among `pins`"), |(_, pin)| pin.access(level))
        .map_err(|problem| invalid!("The pin '{}' {}", Excerpt(name), Excerpt(problem.as_bytes())))
}
