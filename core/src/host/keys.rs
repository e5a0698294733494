//! The keys of a line editor that programs can bind.

/// A key that `mapkey` can bind. A line editor asks [`Vm::key_binding`](crate::Vm::key_binding).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Key {
    /// Ctrl with this lower-case letter.
    Control(u8),
    /// The arrow up.
    Up,
    /// The arrow down.
    Down,
    /// The arrow left.
    Left,
    /// The arrow right.
    Right,
    /// Home.
    Home,
    /// End.
    End,
    /// Insert.
    Insert,
    /// Delete.
    Delete,
}
