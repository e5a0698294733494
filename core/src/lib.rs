//! The min language for any host: values, syntax, VM and the pure library.
//!
//! min is a small concatenative language by Fabio Cevasco; this is an independent implementation.
//! The crate needs only `alloc`. A new [`Vm`] can touch nothing: its host lends it a console, a
//! clock or files through the traits of [`host`], and adds operators as closures or as a
//! [`Library`].
//!
//! ```
//! use min_core::{Result, Vm, invalid};
//!
//! let mut vm = Vm::new();
//! vm.register("shorten", |text: &str, length: usize| -> Result<String> {
//!     text.get(..length).map(String::from).ok_or_else(|| invalid!("Cannot cut at {length}"))
//! })?;
//! let days: Vec<String> = vm.eval_as(r#"("Monday" "Friday") (3 shorten) map"#)?;
//! assert_eq!(days, ["Mon", "Fri"]);
//! # Ok::<(), min_core::Error>(())
//! ```
//!
//! # Where to start
//!
//! | to | see |
//! | --- | --- |
//! | run code | [`Vm::eval`], [`Vm::eval_as`], [`Vm::call`]; in slices, [`Vm::start`] and [`Vm::run`] |
//! | pass data | [`FromValue`], [`IntoValue`], [`Handle`]; untyped, [`Value`] |
//! | add operators | [`Vm::register`], [`NativeModule`]; in static tables, [`Op`] |
//! | run min code from an operator | [`Next`], [`Task`] |
//! | bound a script | [`Limits`], [`Builder::meter`], [`Builder::interrupt`] |
//!
//! # Features
//!
//! | feature | adds |
//! | --- | --- |
//! | `speed` (default) | a bolder compiler and hashed dictionaries, at a cost in code size |
//! | `docs` | each operator's description and examples, and each word's source text |
//! | `json`, `regex`, `math`, `crypto` | those operators |
//! | `serde` | `Serde`, which converts whatever has `Serialize` or `Deserialize` |

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

mod budget;
mod code;
mod compile;
mod embed;
mod error;
mod guards;
pub mod host;
mod library;
mod number;
mod op;
mod scan;
mod scope;
mod syntax;
mod tuning;
mod value;
mod vm;

pub use budget::{Budget, Limits};
#[cfg(feature = "serde")]
pub use embed::Serde;
pub use embed::{
    FromStack, FromValue, Handle, HostType, IntoNative, IntoStack, IntoValue, Native, NativeModule,
};
pub use error::{Error, ErrorKind, Excerpt, Result};
#[cfg(feature = "json")]
pub use library::json::Json;
#[cfg(feature = "docs")]
pub use op::Example;
pub use op::{Args, Library, Op};
pub use syntax::{Lexer, Parser, Token, TokenKind};
pub use value::{Dict, Module, Position, Quot, Str, Symbol, Value, View};
pub use vm::{Builder, Form, Next, Statistics, Status, Step, Task, Vm};
