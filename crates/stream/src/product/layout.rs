//! A product stream's geometry, together with the decoding strategy that it is planned for.

use core::ops::Range;

use streamcode_codes::binary::BinaryCode;

use super::geometry::{Geometry, Level};
use super::runs::Runs;
use super::strategy::{Bounds, Every, Stall, Strategy, TwoPhases, Way, Windows};
use crate::base::{Purpose, Terms};
use crate::engine::row::RowCode;

/// A linear plan's memory covers any range of this many bytes.
const SHORT_RANGE_BYTES: u64 = 32;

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
    pub(super) geometry: Geometry,
    /// The decoding strategy that the stream's length and the decoder's memory are promised for.
    pub(super) strategy: Strategy,
}

impl Layout {
    /// The binary code of each of a row's symbols. Its dimension names the row's field.
    pub fn inner(&self) -> &'static BinaryCode {
        self.geometry.row.inner
    }

    /// The bytes in a symbol of a column: 1 for [`Gf256`](streamcode_field::Gf256), 2 for
    /// [`Gf65536`](streamcode_field::Gf65536). In format 1 the row has the same field.
    pub fn symbol_bytes(&self) -> usize {
        self.geometry.symbol_bytes as usize
    }

    /// The Reed–Solomon code along each row. Each of its symbols is one word of the inner code.
    pub fn row(&self) -> Level {
        Level { length: self.geometry.row.length, dimension: self.geometry.row.dimension }
    }

    /// The whole code of a row, from bytes to bits.
    pub fn row_code(&self) -> RowCode {
        self.geometry.row
    }

    /// The number of columns. Each row holds one symbol of each. In format 1 this is the row's dimension.
    pub fn columns(&self) -> u64 {
        self.geometry.columns
    }

    /// The codes across the rows, outermost first. A plan for the whole message has one.
    pub fn levels(&self) -> &[Level] {
        self.geometry.levels()
    }

    /// The parts of the message that are sent one after another. With one [band](Self::bands)
    /// each is a stream of its own.
    pub fn segments(&self) -> u64 {
        self.geometry.segments
    }

    /// The sets of columns that start and end together. If there are several, the last band's
    /// columns coincide with the segments, and the other bands' reach from one segment into the next.
    pub fn bands(&self) -> u64 {
        self.geometry.bands()
    }

    /// The bytes of the message in a segment, on average if there are several bands. The last is
    /// padded with zeros, and in format 2 the first gives 8 of them to an identifier.
    pub fn segment_bytes(&self) -> u64 {
        Runs::of(&self.geometry).segment_bytes()
    }

    /// The rows in a segment's stream.
    pub fn rows(&self) -> u64 {
        self.geometry.rows()
    }

    /// The rows, counted from the start of the stream, that carry the column of this byte of the
    /// message. An offset past the message gives rows near the end.
    pub fn rows_of(&self, message_offset: u64) -> Range<u64> {
        let last = self.geometry.terms.message_bytes.saturating_sub(1);
        let (run, _) = Runs::of(&self.geometry).find(message_offset.min(last));
        run.rows
    }

    /// The bytes of the stream in a row.
    pub fn row_bytes(&self) -> u64 {
        self.geometry.row.bytes()
    }

    /// The least number of bits in which two rows differ.
    pub fn row_distance(&self) -> u64 {
        self.geometry.row.distance()
    }

    /// The decoding strategy that the plan's length and memory are promised for.
    pub fn reading(&self) -> Way {
        self.strategy.way(&self.geometry)
    }

    /// The rows of the outermost level that the plan's decoder decodes together.
    pub fn window_rows(&self) -> u64 {
        self.strategy.window(&self.geometry)
    }

    /// The pieces in which the plan's decoder writes a segment: its groups, or else its bands.
    pub fn chunks(&self) -> u64 {
        self.two_phases().map_or(self.bands(), |it| it.groups(&self.geometry))
    }

    /// The correctly decoded rows that the second phase needs in a segment, or 0 if there is only one phase.
    pub fn gathering_rows(&self) -> u64 {
        self.two_phases().map_or(0, |it| it.gathering_rows(&self.geometry))
    }

    /// If the plan's decoder has two phases, the attack that keeps it reading longest.
    pub fn stall(&self) -> Option<Stall> {
        self.two_phases().map(|it| it.longest_stall(&self.geometry))
    }

    /// Splits the columns as the strategy requires. The result is not yet checked.
    pub(super) fn new(geometry: Geometry, strategy: Strategy) -> Self {
        Self { geometry: Geometry { split: strategy.split(), ..geometry }, strategy }
    }

    pub(super) fn two_phases(&self) -> Option<TwoPhases> {
        if let Strategy::TwoPhases(strategy) = self.strategy { Some(strategy) } else { None }
    }

    pub(crate) fn terms(&self) -> Terms {
        self.geometry.terms
    }

    pub(crate) fn stream_bytes(&self) -> u64 {
        self.geometry.stream_bytes()
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        let geometry = &self.geometry;
        let everything = Runs::of(geometry).all_positions();
        let own = self.strategy.footprint::<Every>(geometry, &everything).bytes();
        if geometry.terms.purpose == Purpose::Message {
            return own;
        }
        // A range that starts with the last byte of a symbol touches the most columns.
        let start = geometry.symbol_bytes - 1;
        let range = start..start + SHORT_RANGE_BYTES;
        own.max(Windows::single(geometry).footprint(geometry, &range).bytes())
    }

    pub(crate) fn failure_probability(&self) -> f64 {
        self.strategy.failure_probability(&self.geometry)
    }

    pub(crate) fn first_output_bytes(&self) -> u64 {
        let geometry = &self.geometry;
        if geometry.terms.message_bytes == 0 && geometry.terms.purpose == Purpose::Message {
            return 0;
        }
        let rows_beneath = self.rows() / geometry.levels[0].length;
        self.strategy.rows_to_first_output(geometry) * rows_beneath * self.row_bytes()
    }

    pub(crate) fn promise(&self) -> &'static str {
        if self.failure_probability() > 0.0 {
            "Proved for any flips within the budget, provided that the attacker does not know the receiver's random seed."
        } else {
            "Proved for any flips within the budget. The decoder needs no randomness."
        }
    }
}
