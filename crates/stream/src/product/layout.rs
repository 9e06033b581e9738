//! The shape of a product stream.

use core::ops::Range;

use streamcode_codes::binary::BinaryCode;

use super::method::{Bounds, Columns, Method, Stall, Way};
use super::runs::Runs;
use crate::base::{Purpose, Terms};
use crate::engine::row::RowCode;

/// The most levels above the row.
pub(super) const MAX_LEVELS: usize = 5;
/// A linear plan's memory covers any range of this many bytes.
const SHORT_RANGE_BYTES: u64 = 32;

/// One Reed–Solomon code of the product. Its first `dimension` symbols are the message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Level {
    /// The symbols in a codeword. The points wrap around if the field has fewer.
    pub length: u64,
    /// The symbols in a message.
    pub dimension: u64,
}

/// The parameters of a stream of the product code.
///
/// ```
/// use streamcode_stream::{Plan, Request, Scheme};
///
/// let plan = Plan::new(&Request::new(20_000, 4096, "1%".parse()?))?;
/// let Scheme::Product(layout) = plan.scheme() else { unreachable!() };
/// assert_eq!(plan.stream_bytes(), layout.segments() * layout.rows() * layout.row_bytes());
/// // The rows that carry any one byte are worth more than twice the budget.
/// let rows = layout.rows_of(12_345);
/// assert!((rows.end - rows.start) * layout.row_distance() > 2 * plan.budget_flips());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(super) terms: Terms,
    pub(super) row: RowCode,
    /// Of the columns' field.
    pub(super) symbol_bytes: u64,
    pub(super) columns: u64,
    pub(super) levels: [Level; MAX_LEVELS],
    pub(super) level_count: usize,
    pub(super) segments: u64,
    /// The way to read the stream that its length and memory are promised for.
    pub(super) method: Method,
}

impl Layout {
    /// The binary code of each of a row's symbols. Its dimension names the row's field.
    pub fn inner(&self) -> &'static BinaryCode {
        self.row.inner
    }

    /// The bytes in a symbol of a column: 1 for [`Gf256`](streamcode_field::Gf256), 2 for
    /// [`Gf65536`](streamcode_field::Gf65536). In format 1 the row has the same field.
    pub fn symbol_bytes(&self) -> usize {
        self.symbol_bytes as usize
    }

    /// The code along each row, counted in words of the inner code.
    pub fn row(&self) -> Level {
        Level { length: self.row.length, dimension: self.row.dimension }
    }

    /// The whole code of a row, from bytes to bits.
    pub fn row_code(&self) -> RowCode {
        self.row
    }

    /// The columns that a row has a symbol of. In format 1 this is the row's dimension.
    pub fn columns(&self) -> u64 {
        self.columns
    }

    /// The codes across the rows, outermost first. A plan for the whole message has one.
    pub fn levels(&self) -> &[Level] {
        &self.levels[..self.level_count]
    }

    /// The parts of the message that are sent one after another. With one [band](Self::bands)
    /// each is a stream of its own.
    pub fn segments(&self) -> u64 {
        self.segments
    }

    /// The sets of columns that start and end together. If there are several, the last keeps to
    /// the segments, and the columns of the others reach from one segment into the next.
    pub fn bands(&self) -> u64 {
        self.method.staggered().map_or(1, |method| method.bands)
    }

    /// The bytes of the message in a segment, on average if there are several bands. The last is
    /// padded with zeros, and in format 2 the first gives 8 of them to an identifier.
    pub fn segment_bytes(&self) -> u64 {
        Runs::of(self).capacity().div_ceil(self.segments)
    }

    /// The rows in a segment's stream.
    pub fn rows(&self) -> u64 {
        self.levels().iter().fold(1, |rows, level| rows.saturating_mul(level.length))
    }

    /// The rows, counted from the start of the stream, that carry the column of this byte of the
    /// message. An offset past the message gives rows near the end.
    pub fn rows_of(&self, message_offset: u64) -> Range<u64> {
        let last = self.terms.message_bytes.saturating_sub(1);
        let (run, _) = Runs::of(self).find(message_offset.min(last));
        run.rows
    }

    /// The bytes of the stream in a row.
    pub fn row_bytes(&self) -> u64 {
        self.row.bytes()
    }

    /// The least number of bits in which two rows differ.
    pub fn row_distance(&self) -> u64 {
        self.row.distance()
    }

    /// How the plan's decoder reads the stream.
    pub fn reading(&self) -> Way {
        self.method.bounds().way(self)
    }

    /// The rows of the outermost level that the plan's decoder weighs together.
    pub fn window_rows(&self) -> u64 {
        self.method.bounds().window(self)
    }

    /// The parts in which the plan's decoder writes a segment.
    pub fn chunks(&self) -> u64 {
        self.method.two_phases().map_or(self.bands(), |method| method.groups(self))
    }

    /// The good rows that the second phase needs in a segment, or 0 if there is only one phase.
    pub fn gathering_rows(&self) -> u64 {
        self.method.two_phases().map_or(0, |method| method.gathering_rows(self))
    }

    /// If the plan's decoder has two phases, the attack that keeps it reading longest.
    pub fn stall(&self) -> Option<Stall> {
        self.method.two_phases().map(|method| method.longest_stall(self))
    }

    /// The size of the columns' field.
    pub(super) fn order(&self) -> u64 {
        1 << (8 * self.symbol_bytes)
    }

    /// The symbols of a segment that mix into each symbol of a row.
    pub(super) fn height(&self) -> u64 {
        self.levels().iter().map(|level| level.dimension).product()
    }

    pub(super) fn segment_symbols(&self) -> u64 {
        self.height() * self.columns
    }

    /// With tags, a run is what the plan's decoder holds at once. Without, nothing depends on it.
    pub(super) fn run_width(&self) -> u64 {
        let groups = self.method.two_phases().filter(|_| self.terms.has_tags());
        groups.map_or(self.columns / self.bands(), |method| method.width)
    }

    pub(super) fn budget(&self) -> u64 {
        self.terms.tolerance.flips_in(self.stream_bytes())
    }

    pub(crate) fn terms(&self) -> Terms {
        self.terms
    }

    pub(crate) fn stream_bytes(&self) -> u64 {
        self.rows().saturating_mul(self.row_bytes()).saturating_mul(self.segments)
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        let own = self.method.bounds().footprint(self, &Runs::of(self).all_positions()).bytes();
        if self.terms.purpose == Purpose::Message {
            return own;
        }
        // A range that starts with the last byte of a symbol takes the most.
        let start = self.symbol_bytes - 1;
        own.max(
            Columns::one_window(self).footprint(self, &(start..start + SHORT_RANGE_BYTES)).bytes(),
        )
    }

    pub(crate) fn failure_probability(&self) -> f64 {
        self.method.two_phases().map_or(0.0, |method| {
            let (candidates, bits) = method.candidates_and_bits(self);
            libm::ldexp(candidates as f64, -(bits as i32))
        })
    }

    pub(crate) fn first_output_bytes(&self) -> u64 {
        if self.terms.message_bytes == 0 && self.terms.purpose == Purpose::Message {
            return 0;
        }
        let rows_beneath = self.rows() / self.levels[0].length;
        self.method.bounds().rows_to_first_output(self) * rows_beneath * self.row_bytes()
    }

    pub(crate) fn promise(&self) -> &'static str {
        if self.method.two_phases().is_some() {
            "Proved for any flips within the budget, provided that the attacker does not know the receiver's coins."
        } else {
            "Proved for any flips within the budget. The decoder needs no coins."
        }
    }
}
