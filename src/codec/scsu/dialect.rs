//! The standard, and its subset.

/// Which of the two formats is meant.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// All of UTS #6.
    #[default]
    Standard,
    /// The subset that has no extended windows and resets all state after each line feed.
    Lines,
}
