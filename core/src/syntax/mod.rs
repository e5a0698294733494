//! Source text in, and values out as text.

/// Reads source text, one top-level value at a time.
pub struct Parser;

/// How a value is written.
pub enum Form {}
