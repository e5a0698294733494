//! The time of day and the local zone.
