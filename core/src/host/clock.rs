//! The time of day and the local zone.

use alloc::boxed::Box;
use core::time::Duration;

use crate::{Builder, Result, Vm, invalid};

/// Tells the time of day.
pub trait Clock {
    /// The time since 1970-01-01 00:00 UTC, without leap seconds.
    fn now(&self) -> Duration;
}

impl<F: Fn() -> Duration> Clock for F {
    fn now(&self) -> Duration {
        self()
    }
}

/// How local time differs from UTC at some moment. The default is UTC itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ZoneOffset {
    /// The seconds to add to UTC, summer time included: 7200 for Rome in July.
    pub seconds_east: i32,
    /// Whether summer time is in force.
    pub is_summer_time: bool,
}

/// The local time zone. It is asked at each use, so it may change while a program runs.
pub trait Zone {
    /// The offset at `timestamp`, in seconds since 1970. That may be 262,000 years either way.
    fn offset_at(&self, timestamp: i64) -> ZoneOffset;
}

impl<F: Fn(i64) -> ZoneOffset> Zone for F {
    fn offset_at(&self, timestamp: i64) -> ZoneOffset {
        self(timestamp)
    }
}

/// A zone whose offset never changes.
impl Zone for ZoneOffset {
    fn offset_at(&self, _: i64) -> ZoneOffset {
        *self
    }
}

impl Builder {
    /// Gives the time of day. Without it, `now` and `timestamp` are errors.
    pub fn clock(self, clock: impl Clock + 'static) -> Builder {
        self.state(Box::new(clock) as Box<dyn Clock>)
    }

    /// Gives the local time zone. Without it, local time is UTC.
    pub fn zone(self, zone: impl Zone + 'static) -> Builder {
        self.state(Box::new(zone) as Box<dyn Zone>)
    }
}

impl Vm {
    /// The time since 1970, or an error if the host has no [`Clock`].
    pub fn now(&self) -> Result<Duration> {
        let clock = self.state::<Box<dyn Clock>>();
        clock.map(|clock| clock.now()).ok_or_else(|| invalid!("This host has no clock"))
    }

    pub(crate) fn zone_offset(&self, timestamp: i64) -> ZoneOffset {
        self.state::<Box<dyn Zone>>().map(|zone| zone.offset_at(timestamp)).unwrap_or_default()
    }
}
