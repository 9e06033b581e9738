//! The first phase votes on the rows' fingerprints. The second gathers groups of columns from the
//! rows that match them.

use core::ops::Range;

use bytemuck::cast_slice_mut;
use streamcode_field::{Field, Symbol};

use super::bounds::TwoPhases;
use super::fingerprint::{Forecast, Learned, fingerprint};
use crate::engine::driver::{CommitRule, Next, RoundOutcome, Rounds, Want};
use crate::engine::groups::{Flight, Groups};
use crate::engine::output::Output;
use crate::engine::row::Row;
use crate::product::footprint::Voting;
use crate::product::pipeline::{Assignment, Decided, Keep, Slices, Workspace, WrongChecksum};
use crate::product::strategy::traits::{Decode, Masks};
use crate::product::tags::Identifier;
use crate::product::vote::LaneKind;

/// A *guess* erasure-decodes a row from its first unerased inner words, and tests the result
/// against the fingerprint. It is tried only if at most one word in this many is erased. With more
/// erasures, a wrong guess would cost as much as full decoding.
const WORDS_PER_ERASURE: usize = 16;

impl Decode for TwoPhases {
    /// Present in the second phase.
    type State = Option<Gathering>;

    fn rounds<'a, F: Field>(
        self,
        gathering: &'a mut Option<Gathering>,
        workspace: Workspace<'a, F>,
        _: Option<Masks<'a, F>>,
    ) -> impl Rounds {
        TwoPhaseDecoder { workspace, strategy: self, gathering }
    }
}

struct TwoPhaseDecoder<'a, F: Field> {
    workspace: Workspace<'a, F>,
    strategy: TwoPhases,
    gathering: &'a mut Option<Gathering>,
}

/// The state of the second phase.
#[derive(Clone, Debug)]
pub(in crate::product) struct Gathering {
    /// The columns of the segment that hold the output.
    columns: Range<u64>,
    flight: Flight,
    forecast: Forecast,
    status: Status,
}

/// How far the current row has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// The row's first k unerased words will be tried as a guess.
    ToGuess,
    /// The guess failed, so the whole row will be decoded.
    ToDecode,
    /// The row matches its fingerprint.
    Good,
    /// An unfinished group already holds the row's point, so the row is skipped.
    Repeat,
}

impl<F: Field> Rounds for TwoPhaseDecoder<'_, F> {
    fn begin(&mut self, segment: u64) {
        self.workspace.begin(segment);
        *self.gathering = None;
    }

    fn wanted(&self) -> Option<Want> {
        let row = &self.workspace.row;
        match self.gathering.as_ref().map(|gathering| gathering.status) {
            None | Some(Status::ToDecode) => row.wanted(),
            Some(Status::ToGuess) => {
                row.wanted_towards(row.code.dimension as usize + row.tally.erasures)
            }
            Some(Status::Good | Status::Repeat) => None,
        }
    }

    fn absorb(&mut self, bytes: &[u8]) {
        self.workspace.row.absorb(bytes);
        if let Some(mut gatherer) = self.gatherer() {
            gatherer.guess_if_ready();
        }
    }

    fn close(&mut self, rule: CommitRule, last: bool, output: &mut Output<'_>) -> RoundOutcome {
        let Some(mut gatherer) = self.gatherer() else {
            let keep = Fingerprints {
                field: self.workspace.gmd.field(),
                key: self.workspace.key,
                columns: self.workspace.assignment.geometry.columns as usize,
                strategy: self.strategy,
            };
            return self.workspace.learn_row(&keep, rule, last);
        };
        let lesson = gatherer.gather_row(output);
        self.workspace.next_row();
        lesson
    }

    fn commit(&mut self, _last: bool, _: &mut Output<'_>) -> Next {
        *self.gathering = Some(Gathering {
            columns: self.workspace.assignment.wanted_columns(self.workspace.state.segment, 0),
            flight: Flight::default(),
            forecast: Forecast::EMPTY,
            status: Status::ToGuess,
        });
        if let Some(mut gatherer) = self.gatherer() {
            gatherer.learned.interpolate(gatherer.scratch);
        }
        Next::Read
    }
}

/// What the first phase keeps of each row.
struct Fingerprints<'a, F: Field> {
    field: &'a F,
    key: &'a [F::Symbol],
    columns: usize,
    strategy: TwoPhases,
}

impl<F: Field> Keep<F> for Fingerprints<'_, F> {
    fn lane(&self) -> LaneKind {
        LaneKind::Column
    }

    fn lanes(&self, _level: usize) -> Range<u64> {
        0..self.strategy.fingerprint_symbols
    }

    fn keep(&self, row: &Row<'_>, slots: &[usize], voting: &mut Voting<'_, F::Symbol>) {
        let message = row.message(self.columns, voting.scratch);
        voting.windows[0].set_row(slots[0], fingerprint(self.field, self.key, message));
    }

    fn stride(&self) -> Option<u64> {
        Some(self.strategy.stride)
    }
}

impl<'a, F: Field> TwoPhaseDecoder<'a, F> {
    /// The second phase, if it has begun.
    fn gatherer(&mut self) -> Option<Gatherer<'_, 'a, F>> {
        let Workspace { assignment, gmd, state, key, leader, row, shared, .. } =
            &mut self.workspace;
        let Gathering { columns, flight, forecast, status } = self.gathering.as_mut()?;
        let stagger = assignment.footprint.groups?;
        let mut arena = shared.borrow();
        let height = assignment.geometry.levels[0].dimension as usize;
        Some(Gatherer {
            assignment,
            field: gmd.field(),
            segment: state.segment,
            point: (state.row % assignment.geometry.order()) as usize,
            identifier: &mut state.identifier,
            row,
            status,
            key,
            learned: Learned { fft: gmd.fft(), polynomials: leader, height },
            forecast,
            columns: columns.clone(),
            lanes: stagger.lanes(),
            groups: Groups::new(gmd.field(), stagger, flight, &mut arena),
            scratch: assignment.footprint.gathering_scratch(&mut arena),
        })
    }
}

/// The second phase, at one row.
struct Gatherer<'g, 'a, F: Field> {
    assignment: &'g Assignment,
    field: &'g F,
    segment: u64,
    point: usize,
    identifier: &'g mut Identifier,
    row: &'g mut Row<'a>,
    status: &'g mut Status,
    key: &'g [F::Symbol],
    learned: Learned<'g, F>,
    forecast: &'g mut Forecast,
    columns: Range<u64>,
    /// The columns in a group.
    lanes: usize,
    groups: Groups<'g, F>,
    scratch: &'g mut [u32],
}

impl<F: Field> Gatherer<'_, '_, F> {
    /// Accepts the row, and so skips the rest of it, if its first words match the fingerprint.
    fn guess_if_ready(&mut self) {
        let tally = *self.row.tally;
        let dimension = self.row.code.dimension as usize;
        if *self.status != Status::ToGuess || tally.words - tally.erasures < dimension {
            return;
        }
        *self.status = Status::ToDecode;
        if tally.erasures <= dimension / WORDS_PER_ERASURE {
            self.row.guess(self.scratch);
            self.accept_if_it_matches();
        }
    }

    /// Closes the row: keeps it if it is good, and writes the group that it completes.
    /// Never inlined, so that its stack is not held while the first phase decodes a window.
    #[inline(never)]
    fn gather_row(&mut self, output: &mut Output<'_>) -> RoundOutcome {
        let mut flips_seen = self.row.flips_seen();
        if *self.status == Status::ToDecode {
            let evidence = self.row.decode(self.scratch);
            flips_seen = flips_seen.max(evidence.flips_seen());
            if evidence.margin() > 0 {
                self.accept_if_it_matches();
            }
        }
        let is_kept = *self.status == Status::Good;
        if is_kept {
            self.keep_row();
        }
        let next = if self.groups.is_due() && self.write_oldest_group(output).is_err() {
            Next::Refuse
        } else if self.columns_of(self.groups.flight().oldest()).is_empty() {
            Next::Finish
        } else {
            Next::Read
        };
        let next_point = F::Symbol::from_index(self.point + 1);
        *self.status = if self.groups.holds(next_point) { Status::Repeat } else { Status::ToGuess };
        RoundOutcome { flips_seen, is_kept, next }
    }

    fn accept_if_it_matches(&mut self) {
        let expected = self.forecast.at(&self.learned, self.point, self.scratch);
        let message = self.row.message(self.assignment.geometry.columns as usize, self.scratch);
        if fingerprint(self.field, self.key, message).eq(expected) {
            *self.status = Status::Good;
        }
    }

    /// Gives each group in flight its slice, after starting another if it is time.
    fn keep_row(&mut self) {
        if self.groups.may_start() && !self.columns_of(self.groups.flight().next()).is_empty() {
            self.groups.start();
        }
        let wanted = &self.row.message(self.columns.end as usize, self.scratch)
            [self.columns.start as usize..];
        self.groups.keep(F::Symbol::from_index(self.point), |group, slice| {
            // The last group may be narrower. Its unused lanes keep stale symbols, which are never
            // written out.
            let symbols = &wanted[group as usize * slice.len()..];
            let count = symbols.len().min(slice.len());
            slice[..count].copy_from_slice(&symbols[..count]);
        });
    }

    fn write_oldest_group(&mut self, output: &mut Output<'_>) -> Result<(), WrongChecksum> {
        let mut unlimited_work = u64::MAX;
        self.groups.settle(0, cast_slice_mut(self.scratch), &mut unlimited_work);
        let columns = self.columns_of(self.groups.flight().oldest());
        let height = self.learned.height;
        let slices = Slices { stretches: self.groups.stretches(), lanes: self.lanes };
        let decided = Decided {
            position: self.assignment.column_position(self.segment, columns.start),
            symbols: (columns.end - columns.start) as usize * height,
            copy: &|first, out| slices.copy_columns(0..height, first, out),
        };
        decided.deliver(self.assignment, self.identifier, output)?;
        drop(slices);
        self.groups.retire();
        Ok(())
    }

    /// The columns of a group: none, past the last.
    fn columns_of(&self, group: u64) -> Range<u64> {
        let first = self.columns.start + group * self.lanes as u64;
        first..self.columns.end.min(first + self.lanes as u64)
    }
}
