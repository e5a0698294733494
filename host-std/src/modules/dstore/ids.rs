//! The ids that `dspost` gives.

use std::sync::{Mutex, PoisonError};

use min_core::Str;

use crate::services::{system_entropy, system_time};

struct Id {
    seconds: u32,
    process: u32,
    count: u32,
}

/// An id that sorts after every other of this process, even if the clock is set back.
pub fn next() -> Str {
    static LAST: Mutex<Option<Id>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let id = last.get_or_insert_with(|| {
        let process = system_entropy().map_or(std::process::id(), |bits| bits as u32);
        Id { seconds: 0, process, count: 0 }
    });
    id.count = id.count.wrapping_add(1);
    let earliest = id.seconds.saturating_add(u32::from(id.count == 0));
    id.seconds = earliest.max(system_time().as_secs() as u32);
    format!("{:08x}{:08x}{:08x}", id.seconds, id.process, id.count).into_bytes().into()
}
