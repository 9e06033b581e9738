//! What one decoder must write, and the part of the stream that holds it.

use core::ops::Range;

use crate::base::Task;
use crate::engine::driver::{CommitRule, Schedule};
use crate::product::footprint::Footprint;
use crate::product::geometry::Geometry;
use crate::product::runs::Runs;

#[derive(Clone, Debug)]
pub(in crate::product) struct Assignment {
    pub(in crate::product) geometry: Geometry,
    /// The buffer that the chosen strategy needs for these `positions`.
    pub(in crate::product) footprint: Footprint,
    /// What must be decoded: see [`runs`](crate::product::runs).
    pub(in crate::product) positions: Range<u64>,
    /// Only a decoder of the whole message sees the identifier, and every run whole.
    pub(in crate::product) checks_tags: bool,
    /// Offsets in the payload, or in the values of the functions.
    output: Range<u64>,
}

impl Assignment {
    /// `footprint` gives the strategy's buffer for a range of positions.
    pub(in crate::product) fn new(
        geometry: &Geometry,
        task: &Task,
        footprint: impl FnOnce(&Range<u64>) -> Footprint,
    ) -> Self {
        let runs = Runs::of(geometry);
        let checks_tags = geometry.terms.has_tags() && is_whole_message(geometry, task);
        let (positions, output) = match task {
            Task::Functions(count) => (runs.all_positions(), 0..2 * *count as u64),
            Task::Bytes(range) => {
                let start = runs.message_start();
                (positions_of(&runs, range, checks_tags), start + range.start..start + range.end)
            }
        };
        let footprint = footprint(&positions);
        Self { geometry: *geometry, footprint, positions, checks_tags, output }
    }

    pub(in crate::product) fn schedule(&self) -> Schedule {
        let geometry = &self.geometry;
        let runs = Runs::of(geometry);
        let indices = runs.indices_at(&self.positions);
        let first_row = runs.get(indices.start).rows.start;
        // Staggered columns tie the segments into one, which is entered where the output starts.
        let (rounds_per_segment, segments) = if geometry.bands() > 1 {
            (geometry.segments * geometry.rows(), 0..1)
        } else {
            (geometry.rows(), indices.start / runs.across..indices.end.div_ceil(runs.across))
        };
        Schedule {
            round_bytes: geometry.row.bytes(),
            rounds_per_segment,
            first_round: first_row % rounds_per_segment,
            stream_bytes: geometry.stream_bytes(),
            segments: if indices.is_empty() { 0..0 } else { segments },
            output: self.output.clone(),
            rule: CommitRule { budget: geometry.budget(), sampling_error: 0 },
        }
    }

    /// The columns of `level` that hold the output of `segment`, if there is one band. They are
    /// the symbols of the message that the next level encodes.
    pub(in crate::product) fn wanted_columns(&self, segment: u64, level: usize) -> Range<u64> {
        let geometry = &self.geometry;
        let segment_bytes = geometry.segment_symbols() * geometry.symbol_bytes;
        let offset =
            |position: u64| position.saturating_sub(segment * segment_bytes).min(segment_bytes);
        let heights = geometry.levels()[..=level].iter().map(|level| level.dimension);
        let column_bytes = geometry.symbol_bytes * heights.product::<u64>();
        offset(self.positions.start) / column_bytes
            ..offset(self.positions.end).div_ceil(column_bytes)
    }

    /// The position of a column of the outermost level, if there is one band.
    pub(in crate::product) fn column_position(&self, segment: u64, column: u64) -> u64 {
        let geometry = &self.geometry;
        (segment * geometry.segment_symbols() + column * geometry.levels[0].dimension)
            * geometry.symbol_bytes
    }
}

pub(in crate::product) fn is_whole_message(geometry: &Geometry, task: &Task) -> bool {
    *task == Task::Bytes(0..geometry.terms.message_bytes)
}

/// The positions of these bytes of the message, or of the `whole_runs` that they lie in.
fn positions_of(runs: &Runs, bytes: &Range<u64>, whole_runs: bool) -> Range<u64> {
    if bytes.is_empty() {
        return 0..0;
    }
    let (last_run, last) = runs.find(bytes.end - 1);
    if whole_runs {
        return 0..last_run.positions.end;
    }
    let (_, first) = runs.find(bytes.start);
    first..last + 1
}
