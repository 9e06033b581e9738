//! Where each byte of the message lies among the rows and columns.
//!
//! The message fills one *run* after another. A run is some adjacent columns over the same rows,
//! filled column by column. With tags, each run ends in a checksum, so a decoder must hold it whole.
//!
//! ```text
//!  one band: runs side by side       three bands: their boundaries are staggered
//!  ┌───┬───┬───┐                     ┌─0─┬───┬───┐
//!  │ 0 │ 1 │ 2 │  segment 0          ├───┤ 1 │   │
//!  │   │   │   │                     │   ├───┤ 2 │
//!  ├───┼───┼───┤                     │ 3 │   ├───┤
//!  │ 3 │ 4 │ 5 │  segment 1          ├───┤ 4 │   │
//!  │   │   │   │                     │ 6 ├───┤ 5 │
//!  └───┴───┴───┘                     └───┴─7─┴───┘
//! ```
//!
//! The *payload* is what the runs carry apart from checksums: the identifier if there are tags,
//! then the message, then zeros. A *position* numbers the bytes of the runs, checksums included.

use core::ops::Range;

use super::geometry::Geometry;
use super::tags::{CHECKSUM_BYTES, IDENTIFIER_BYTES};
use crate::base::search::boundary;

/// Adjacent columns that start and end at the same rows.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) index: u64,
    pub(super) columns: Range<u64>,
    /// Counted from the start of the stream.
    pub(super) rows: Range<u64>,
    /// The symbols of the message in each column.
    pub(super) height: u64,
    pub(super) positions: Range<u64>,
    /// How many of its bytes are payload. They come first.
    pub(super) payload_bytes: u64,
}

impl Run {
    pub(super) fn payload_positions(&self) -> Range<u64> {
        self.positions.start..self.positions.start + self.payload_bytes
    }
}

/// The runs of one layout.
#[derive(Clone, Copy, Debug)]
pub(super) struct Runs {
    segments: u64,
    segment_rows: u64,
    columns: u64,
    symbol_bytes: u64,
    bands: u64,
    /// The columns of a run, unless it is the last across the row.
    pub(super) width: u64,
    /// The runs side by side in a row.
    pub(super) across: u64,
    /// The height of a run, unless an end of the stream shortens it.
    full_height: u64,
    has_tags: bool,
}

impl Runs {
    pub(super) fn of(geometry: &Geometry) -> Self {
        let width = geometry.run_width();
        Self {
            segments: geometry.segments,
            segment_rows: geometry.rows(),
            columns: geometry.columns,
            symbol_bytes: geometry.symbol_bytes,
            bands: geometry.bands(),
            width,
            across: geometry.columns.div_ceil(width),
            full_height: geometry.height(),
            has_tags: geometry.terms.has_tags(),
        }
    }

    /// Every band but the last has one more boundary than the segments have.
    pub(super) fn count(&self) -> u64 {
        self.segments * self.across + self.bands - 1
    }

    pub(super) fn get(&self, index: u64) -> Run {
        let first_column = self.first_column(index);
        let columns = first_column..self.columns.min(first_column + self.width);
        let end = self.end_row(index);
        let rows =
            end.saturating_sub(self.segment_rows)..end.min(self.segments * self.segment_rows);
        // A shortened column keeps all of its spare rows, and so its distance.
        let height = self.full_height.saturating_sub(self.segment_rows - (rows.end - rows.start));
        let start = (index / self.across * self.columns + first_column) * self.column_bytes();
        let bytes = (columns.end - columns.start) * height * self.symbol_bytes;
        let payload_bytes = self.payload_in(bytes);
        Run { index, columns, rows, height, positions: start..start + bytes, payload_bytes }
    }

    /// The indices of the runs that the start or the end of the stream shortens.
    pub(super) fn shortened(&self) -> impl Iterator<Item = u64> + use<> {
        (0..self.bands - 1).chain(self.segments * self.across..self.count())
    }

    pub(super) fn first_column(&self, index: u64) -> u64 {
        index % self.across * self.width
    }

    /// How far into a run `row` is, as if the run were not shortened. `None` before it starts.
    pub(super) fn slice_of(&self, index: u64, row: u64) -> Option<usize> {
        (row + self.segment_rows).checked_sub(self.end_row(index)).map(|slice| slice as usize)
    }

    /// The row after a run's last, if the stream went on for ever.
    pub(super) fn end_row(&self, index: u64) -> u64 {
        match self.bands {
            1 => (index / self.across + 1) * self.segment_rows,
            bands => (index + 1) * self.segment_rows / bands,
        }
    }

    /// The index of the run that holds this position.
    pub(super) fn index_at(&self, position: u64) -> u64 {
        let column = position / self.column_bytes();
        column / self.columns * self.across + column % self.columns / self.width
    }

    /// The indices of the runs that hold any of these positions.
    pub(super) fn indices_at(&self, positions: &Range<u64>) -> Range<u64> {
        if positions.is_empty() {
            return 0..0;
        }
        self.index_at(positions.start)..self.index_at(positions.end - 1) + 1
    }

    /// Where the message starts in the payload.
    pub(super) fn message_start(&self) -> u64 {
        if self.has_tags { IDENTIFIER_BYTES as u64 } else { 0 }
    }

    /// The bytes of payload in all of the runs.
    pub(super) fn capacity(&self) -> u64 {
        self.payload_before(self.count())
    }

    /// The bytes of payload in a segment, on average.
    pub(super) fn segment_bytes(&self) -> u64 {
        self.capacity().div_ceil(self.segments)
    }

    /// The bytes of payload in the runs before this one.
    pub(super) fn payload_before(&self, index: u64) -> u64 {
        let full = self.payload_in(self.width * self.column_bytes());
        if self.bands == 1 {
            let last = self.payload_in(self.last_width() * self.column_bytes());
            let ended_segments = index / self.across;
            return (index - ended_segments) * full + ended_segments * last;
        }
        let mut bytes = index * full;
        for shortened in self.shortened().take_while(|&shortened| shortened < index) {
            bytes -= full - self.get(shortened).payload_bytes;
        }
        bytes
    }

    /// The run that holds this byte of the message, and the byte's position.
    pub(super) fn find(&self, message_offset: u64) -> (Run, u64) {
        let offset = self.message_start() + message_offset;
        let index = boundary(0, self.count(), |index| self.payload_before(index) <= offset);
        let run = self.get(index.unwrap_or_default());
        let position = run.positions.start + offset - self.payload_before(run.index);
        (run, position)
    }

    /// The positions of every run.
    pub(super) fn all_positions(&self) -> Range<u64> {
        0..self.get(self.count() - 1).positions.start + self.last_width() * self.column_bytes()
    }

    /// The columns of `run` that hold any of these positions.
    pub(super) fn columns_at(&self, run: &Run, positions: &Range<u64>) -> Range<u64> {
        let column_bytes = (run.height * self.symbol_bytes).max(1);
        let offset =
            |at: u64| at.clamp(run.positions.start, run.positions.end) - run.positions.start;
        let first = run.columns.start + offset(positions.start) / column_bytes;
        first..run.columns.start + offset(positions.end).div_ceil(column_bytes)
    }

    fn last_width(&self) -> u64 {
        self.columns - (self.across - 1) * self.width
    }

    /// Positions leave room for a full column, even where it is shortened.
    fn column_bytes(&self) -> u64 {
        self.full_height * self.symbol_bytes
    }

    /// A run too small for both tags carries no payload. So the first run with payload holds the
    /// whole identifier, which its own checksum depends on.
    fn payload_in(&self, run_bytes: u64) -> u64 {
        if !self.has_tags {
            run_bytes
        } else if run_bytes < (IDENTIFIER_BYTES + CHECKSUM_BYTES) as u64 {
            0
        } else {
            run_bytes - CHECKSUM_BYTES as u64
        }
    }
}
