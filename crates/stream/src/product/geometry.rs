//! The dimensions of a product stream: all that the encoder needs, whatever the decoding strategy.

use crate::base::Terms;
use crate::engine::row::RowCode;

/// The most levels above the row.
pub(super) const MAX_LEVELS: usize = 5;

/// One Reed–Solomon code of the product. It is systematic: its first `dimension` symbols are the message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Level {
    /// The symbols in a codeword. The evaluation points repeat if the field has fewer elements.
    pub length: u64,
    /// The symbols in a message.
    pub dimension: u64,
}

/// How the columns are divided into [runs](super::runs).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Split {
    /// Each segment is one run.
    None,
    /// Into this many bands, whose runs end at different rows.
    Bands(u64),
    /// Into groups of this many columns. Each group is a run if the stream has tags.
    Groups(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Geometry {
    pub(super) terms: Terms,
    pub(super) row: RowCode,
    /// The size of a symbol of the columns' field.
    pub(super) symbol_bytes: u64,
    pub(super) columns: u64,
    /// Outermost first. Only the first `level_count` are in use.
    pub(super) levels: [Level; MAX_LEVELS],
    pub(super) level_count: usize,
    pub(super) segments: u64,
    pub(super) split: Split,
}

impl Geometry {
    pub(super) fn levels(&self) -> &[Level] {
        &self.levels[..self.level_count]
    }

    /// The rows in a segment.
    pub(super) fn rows(&self) -> u64 {
        self.levels().iter().fold(1, |rows, level| rows.saturating_mul(level.length))
    }

    pub(super) fn row_distance(&self) -> u64 {
        self.row.distance()
    }

    pub(super) fn stream_bytes(&self) -> u64 {
        self.rows().saturating_mul(self.row.bytes()).saturating_mul(self.segments)
    }

    /// The flips that the whole stream must survive.
    pub(super) fn budget(&self) -> u64 {
        self.terms.tolerance.flips_in(self.stream_bytes())
    }

    /// The size of the columns' field.
    pub(super) fn order(&self) -> u64 {
        1 << (8 * self.symbol_bytes)
    }

    /// The message symbols that each symbol of a row depends on.
    pub(super) fn height(&self) -> u64 {
        self.levels().iter().map(|level| level.dimension).product()
    }

    pub(super) fn segment_symbols(&self) -> u64 {
        self.height() * self.columns
    }

    pub(super) fn bands(&self) -> u64 {
        if let Split::Bands(bands) = self.split { bands } else { 1 }
    }

    /// The columns in a run. With tags, a run is what the plan's decoder holds at once, so that the
    /// decoder can verify the run's checksum before it writes anything.
    pub(super) fn run_width(&self) -> u64 {
        match self.split {
            Split::Groups(width) if self.terms.has_tags() => width,
            _ => self.columns / self.bands(),
        }
    }
}
