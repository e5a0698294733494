//! Source files, for `load` and `require`.
