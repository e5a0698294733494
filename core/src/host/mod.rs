//! What a host may lend to an interpreter. Each part is optional; without any, a script can
//! compute but touch nothing. Each has a method of the same name on [`Builder`](crate::Builder).

mod clock;
mod console;
mod entropy;
mod guards;
mod keys;
mod log;
mod profile;
mod sources;
mod store;

pub use clock::*;
pub use console::*;
pub use entropy::*;
pub use guards::*;
pub use keys::*;
pub use log::*;
pub use profile::*;
pub use sources::*;
pub use store::*;
