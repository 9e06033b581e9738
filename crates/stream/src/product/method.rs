//! The ways to read a stream of the product code.

/// What a decoder keeps of each row, and for how many rows at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Method {
    /// The rows of the outermost level that are decoded together.
    pub(super) window: u64,
    pub(super) keep: Keep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    /// The columns that hold the output.
    Columns,
    /// One symbol for each of this many linear functions.
    Functions(u64),
    /// A private fingerprint, which then tells good rows from bad while the columns are gathered.
    Fingerprints(Fingerprints),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fingerprints {
    /// The length of a fingerprint.
    pub(super) symbols: u64,
    /// The vote is counted after every this many rows of a window, and at its end.
    pub(super) step: u64,
    /// The columns that are gathered together.
    pub(super) chunk: u64,
}

impl Keep {
    /// The dimension of the code that the kept symbols form, over columns of `dimension` symbols.
    pub(super) fn dimension(self, dimension: u64) -> u64 {
        match self {
            // A function's symbol is a sum of products of two polynomials.
            Self::Functions(_) => 2 * dimension - 1,
            Self::Columns | Self::Fingerprints(_) => dimension,
        }
    }
}
