//! The min language for any host: values, syntax, VM and the pure library.
//!
//! min is a small concatenative language by Fabio Cevasco; this is an independent implementation.
//! The crate needs only `alloc`. A new [`Vm`] can touch nothing: its host lends it a console, a
//! clock or files through the traits of [`host`], and adds operators as a [`Library`].

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

mod budget;
mod compile;
mod embed;
mod equality;
mod error;
pub mod host;
mod library;
mod op;
mod signature;
mod syntax;
mod value;
mod vm;

pub use budget::{Budget, Limits};
pub use embed::{Native, NativeModule};
pub use error::{Error, ErrorKind, Excerpt, Result};
#[cfg(feature = "json")]
pub use library::json::Json;
#[cfg(feature = "docs")]
pub use op::Example;
pub use op::{Library, Op};
pub use signature::Args;
pub use syntax::{Form, Lexer, Parser, Token, TokenKind};
pub use value::{Dict, Module, Position, Quot, Str, Symbol, Value, View};
pub use vm::{Builder, Next, Status, Step, Task, Vm};
