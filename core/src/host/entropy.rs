//! The source of randomness.
