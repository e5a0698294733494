//! What a host may lend to an interpreter, through the methods of [`Builder`](crate::Builder). Each
//! part is optional; without any, a script can compute but touch nothing.

mod clock;
mod console;
mod entropy;
mod keys;
mod log;
mod profile;
mod sources;
mod store;

pub use crate::guards::{Interrupt, Meter};
pub use clock::{Clock, Zone, ZoneOffset};
pub use console::{Console, Input, Request, Stream, WriteOnly};
pub use entropy::Entropy;
pub use keys::Key;
pub use log::Level;
pub use profile::Profile;
pub use sources::{Location, Sources};
pub use store::Store;
