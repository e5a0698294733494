//! What a host may lend to an interpreter, through the methods of [`Builder`](crate::Builder). Each
//! part is optional; without any, a script can compute but touch nothing.

mod clock;
mod console;
mod entropy;
mod guards;
mod keys;
mod log;
mod profile;
mod sources;
mod store;

pub use clock::{Clock, Zone, ZoneOffset};
pub use console::{Console, Input, Request, Stream, WriteOnly};
pub use entropy::Entropy;
pub use guards::{Interrupt, Meter};
pub use keys::Key;
pub use log::Level;
pub use profile::Profile;
pub use sources::{Location, Sources};
pub use store::Store;
