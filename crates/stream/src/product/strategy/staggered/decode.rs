//! Every row goes into the delay lines, and each run is decoded as it ends.
//!
//! Slices are numbered as if every run were whole, so one that the start of the stream shortens
//! lacks its first slices.

use core::ops::Range;

use streamcode_codes::Evidence;
use streamcode_field::Field;

use super::bounds::Staggered;
use crate::engine::driver::{CommitRule, Next, RoundOutcome, Rounds, Want};
use crate::engine::groups::Stagger;
use crate::engine::output::Output;
use crate::product::geometry::Geometry;
use crate::product::pipeline::{Decided, Extent, Slices, Workspace};
use crate::product::runs::{Run, Runs};
use crate::product::strategy::traits::{Decode, Masks};

/// The runs that are still to be written.
#[derive(Clone, Debug, Default)]
pub(in crate::product) struct Pending {
    indices: Range<u64>,
    /// The rows of the oldest pending run. The window's margins are indexed from the first of these
    /// rows.
    oldest_rows: Range<u64>,
    /// The columns at the start of the oldest run that are not wanted.
    skipped_columns: u64,
    /// The distance that the latest row lacks because the stream was cut short.
    shortfall: u64,
}

impl Pending {
    /// The cursor of a run at `row`, if it has started.
    fn cursor(&self, geometry: &Geometry, stagger: Stagger, run: u64, row: u64) -> Option<Cursor> {
        let runs = Runs::of(geometry);
        let cells = stagger.symbols_from(run, runs.slice_of(run, row)?);
        let skipped = if run == self.indices.start { self.skipped_columns } else { 0 };
        Some(Cursor { run, column: (runs.first_column(run) + skipped) as usize, cells })
    }
}

/// Enough for the bands that the planner uses. Firmware saves the stack instead.
const CURSORS: usize = if cfg!(target_os = "none") { 1 } else { 16 };

/// Where the next rows of a run go. Computing that for each row takes more time than copying a
/// slice.
#[derive(Clone, Default)]
struct Cursor {
    run: u64,
    /// The run's first wanted column.
    column: usize,
    /// What is left of one stretch of the delay lines.
    cells: Range<usize>,
}

impl Decode for Staggered {
    type State = Pending;

    fn rounds<'a, F: Field>(
        self,
        pending: &'a mut Pending,
        workspace: Workspace<'a, F>,
        _: Option<Masks<'a, F>>,
    ) -> impl Rounds {
        StaggeredDecoder { workspace, pending, cursors: Default::default() }
    }
}

struct StaggeredDecoder<'a, F: Field> {
    workspace: Workspace<'a, F>,
    pending: &'a mut Pending,
    /// A cache, by the run's index. It lasts for one push.
    cursors: [Cursor; CURSORS],
}

impl<F: Field> Rounds for StaggeredDecoder<'_, F> {
    fn begin(&mut self, _segment: u64) {
        let runs = self.runs();
        let positions = &self.workspace.assignment.positions;
        let indices = runs.indices_at(positions);
        let first = runs.get(indices.start);
        let skipped_columns = runs.columns_at(&first, positions).start - first.columns.start;
        self.workspace.state.row = first.rows.start;
        *self.pending = Pending { indices, oldest_rows: first.rows, skipped_columns, shortfall: 0 };
    }

    fn wanted(&self) -> Option<Want> {
        self.workspace.row.wanted()
    }

    fn absorb(&mut self, bytes: &[u8]) {
        self.workspace.row.absorb(bytes);
    }

    fn close(&mut self, _: CommitRule, last: bool, _: &mut Output<'_>) -> RoundOutcome {
        let (flips_seen, is_kept) = self.keep_row();
        self.workspace.next_row();
        RoundOutcome { flips_seen, is_kept, next: self.decode_next_run(last) }
    }

    fn commit(&mut self, last: bool, output: &mut Output<'_>) -> Next {
        let run = self.oldest();
        let columns = self.wanted_columns(&run);
        let height = run.height as usize;
        let first_slice = self.first_slice(&run);
        let slices = slices_of(self.stagger(), self.workspace.delay_lines, run.index);
        let decided = Decided {
            position: run.positions.start
                + (columns.start - run.columns.start) * run.height * size_of::<F::Symbol>() as u64,
            symbols: (columns.end - columns.start) as usize * height,
            copy: &|first, out| slices.copy_columns(first_slice..first_slice + height, first, out),
        };
        if decided
            .deliver(self.workspace.assignment, &mut self.workspace.state.identifier, output)
            .is_err()
        {
            return Next::Refuse;
        }
        drop(slices);
        self.retire_oldest();
        self.decode_next_run(last)
    }
}

impl<F: Field> StaggeredDecoder<'_, F> {
    /// Decodes the row, keeps its margin and a slice for each run in flight.
    /// Returns the flips seen, and whether the row decoded.
    fn keep_row(&mut self) -> (u64, bool) {
        let stagger = self.stagger();
        let Workspace { assignment, state, delay_lines, row, shared, .. } = &mut self.workspace;
        let geometry = &assignment.geometry;
        let voting = assignment.footprint.voting::<F::Symbol>(&mut shared.borrow());
        let [window, ..] = voting.windows;

        let evidence = row.decode(voting.scratch);
        let pending = &mut *self.pending;
        window.margins[(state.row - pending.oldest_rows.start) as usize] = evidence.margin() as u32;
        pending.shortfall = geometry.row_distance() - evidence.distance();
        // The slices of a row that failed are erased by its margin, whatever they hold.
        let message = row.message(geometry.columns as usize, voting.scratch);
        for index in pending.indices.clone() {
            let cursor = &mut self.cursors[index as usize % CURSORS];
            if cursor.run != index || cursor.cells.is_empty() {
                let Some(found) = pending.cursor(geometry, stagger, index, state.row) else {
                    break;
                };
                *cursor = found;
            }
            let columns = &message[cursor.column..];
            let count = stagger.lanes().min(columns.len());
            delay_lines[cursor.cells.start..][..count].copy_from_slice(&columns[..count]);
            cursor.cells.start += stagger.lanes();
        }
        (evidence.flips_seen().max(row.flips_seen()), evidence.margin() > 0)
    }

    /// If the oldest run has ended, or the stream has, decodes it and returns its evidence for the
    /// driver to test against the commit rule.
    fn decode_next_run(&mut self, last: bool) -> Next {
        loop {
            let pending = &self.pending;
            if pending.indices.is_empty() {
                return Next::Finish;
            }
            if self.workspace.state.row < pending.oldest_rows.end && !last {
                return Next::Learn;
            }
            let run = self.oldest();
            if run.payload_bytes > 0 {
                return Next::Vote(self.repair(&run));
            }
            self.retire_oldest();
        }
    }

    /// Corrects each wanted column of `run` where it lies. The evidence is that of the weakest.
    fn repair(&mut self, run: &Run) -> Evidence {
        let stagger = self.stagger();
        let columns = self.wanted_columns(run);
        let first_slice = self.first_slice(run);
        let Workspace { assignment, gmd, state, delay_lines, shared, .. } = &mut self.workspace;
        let voting = assignment.footprint.voting::<F::Symbol>(&mut shared.borrow());
        let [mut window, ..] = voting.windows;
        let extent = Extent {
            first_point: 0,
            rows: state.row.saturating_sub(run.rows.start) as usize,
            lanes: 1,
            dimension: run.height as usize,
            row_distance: assignment.geometry.row_distance(),
            shortfall: self.pending.shortfall,
        };
        let mut weakest = Evidence::new(extent.distance(), extent.distance());
        for lane in 0..(columns.end - columns.start) as usize {
            let received = &mut window.values[..extent.rows];
            slices_of(stagger, delay_lines, run.index).copy_lane(lane, first_slice, received);
            let mut has_changed = false;
            let evidence = window.decode(gmd, extent, 0, voting.scratch, &mut |_, decoded| {
                has_changed = decoded.needs_repair();
                decoded.repair();
            });
            weakest = weakest.and(evidence);
            if weakest.margin() == 0 {
                break;
            }
            if has_changed {
                let column = &window.values[..extent.dimension];
                put_back(stagger, delay_lines, run.index, lane, first_slice, column);
            }
        }
        weakest
    }

    /// Moves on to the next run, whose rows start later.
    fn retire_oldest(&mut self) {
        let runs = self.runs();
        let Workspace { assignment, shared, .. } = &mut self.workspace;
        let pending = &mut *self.pending;
        pending.indices.start += 1;
        pending.skipped_columns = 0;
        if !pending.indices.is_empty() {
            let rows = runs.get(pending.indices.start).rows;
            let [window, ..] =
                assignment.footprint.voting::<F::Symbol>(&mut shared.borrow()).windows;
            window.margins.copy_within((rows.start - pending.oldest_rows.start) as usize.., 0);
            pending.oldest_rows = rows;
        }
    }

    fn runs(&self) -> Runs {
        Runs::of(&self.workspace.assignment.geometry)
    }

    fn oldest(&self) -> Run {
        self.runs().get(self.pending.indices.start)
    }

    fn wanted_columns(&self, run: &Run) -> Range<u64> {
        self.runs().columns_at(run, &self.workspace.assignment.positions)
    }

    fn first_slice(&self, run: &Run) -> usize {
        self.runs().slice_of(run.index, run.rows.start).unwrap_or_default()
    }

    fn stagger(&self) -> Stagger {
        self.workspace.assignment.footprint.delay_lines.expect("this strategy has delay lines")
    }
}

fn slices_of<S>(
    stagger: Stagger,
    cells: &[S],
    run: u64,
) -> Slices<impl Iterator<Item = &[S]> + Clone> {
    Slices {
        stretches: stagger.symbols_of(run).map(move |range| &cells[range]),
        lanes: stagger.lanes(),
    }
}

/// Writes `column` over one lane of a run, from slice number `first`.
fn put_back<S: Copy>(
    stagger: Stagger,
    cells: &mut [S],
    run: u64,
    lane: usize,
    first: usize,
    mut column: &[S],
) {
    let mut to_skip = first * stagger.lanes();
    for range in stagger.symbols_of(run) {
        let length = range.len();
        let slices = cells[range][to_skip.min(length)..].chunks_exact_mut(stagger.lanes());
        to_skip = to_skip.saturating_sub(length);
        let (written, rest) = column.split_at(column.len().min(slices.len()));
        slices.zip(written).for_each(|(slice, &symbol)| slice[lane] = symbol);
        column = rest;
    }
}
