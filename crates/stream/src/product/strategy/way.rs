//! The public name of a decoding strategy.

use core::fmt;

/// The decoding strategy that a plan's length and memory are promised for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Way {
    /// Keep a whole segment's columns, and decode them together.
    OneWindow,
    /// Keep a segment's columns over shorter windows of rows, and take a weighted vote of the windows.
    Voting,
    /// Like one window, but bands of columns end at different rows, which nearly halves the memory.
    Staggered,
    /// Learn private fingerprints of the rows, then gather columns from the rows that match.
    TwoPhases,
    /// Keep one symbol of each row for each linear function.
    Linear,
}

impl fmt::Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::OneWindow => "one window",
            Self::Voting => "voting windows",
            Self::Staggered => "staggered windows",
            Self::TwoPhases => "two phases",
            Self::Linear => "linear",
        })
    }
}
