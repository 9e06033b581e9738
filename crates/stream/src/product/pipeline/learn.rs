//! Before the commit: keep a few symbols of each row, decode each level from the one beneath, and
//! let the outermost windows vote.

use core::ops::Range;

use streamcode_codes::Evidence;
use streamcode_codes::gmd::Gmd;
use streamcode_field::Field;

use super::poll::Poll;
use super::window::{Extent, Meaning};
use super::workspace::Workspace;
use crate::engine::driver::{CommitRule, Next, RoundOutcome};
use crate::engine::row::Row;
use crate::product::footprint::Voting;
use crate::product::geometry::{Geometry, MAX_LEVELS};
use crate::product::vote::LaneKind;

/// What a decoding strategy keeps of each row.
pub(in crate::product) trait Keep<F: Field> {
    fn lane(&self) -> LaneKind;

    /// The lanes that the window of `level` holds, out of all that it could.
    fn lanes(&self, level: usize) -> Range<u64>;

    /// Puts a symbol of a decoded row in each lane of the innermost window. `slots` has the row's
    /// place in the window of each level.
    fn keep(&self, row: &Row<'_>, slots: &[usize], voting: &mut Voting<'_, F::Symbol>);

    /// The rows between counts of a window that has not ended, if such counts are wanted.
    fn stride(&self) -> Option<u64> {
        None
    }
}

impl<F: Field> Workspace<'_, F> {
    /// Closes a row before the commit.
    pub(in crate::product) fn learn_row(
        &mut self,
        keep: &dyn Keep<F>,
        rule: CommitRule,
        last: bool,
    ) -> RoundOutcome {
        let geometry = &self.assignment.geometry;
        let mut voting = self.assignment.footprint.voting(&mut self.shared.borrow());
        let place = Place::new(geometry, voting.windows[0].length() as u64, self.state.row);

        let evidence = self.row.decode(voting.scratch);
        let flips_seen = evidence.flips_seen().max(self.row.flips_seen());
        if evidence.margin() > 0 {
            keep.keep(&self.row, &place.slots[..geometry.levels().len()], &mut voting);
        }

        let mut ladder = Ladder { gmd: self.gmd, geometry, keep, place, voting: &mut voting };
        let vote = ladder.climb(evidence, last).and_then(|extent| {
            let mut poll = Poll {
                gmd: self.gmd,
                meaning: Meaning { lane: keep.lane(), height: geometry.levels[0].dimension },
                window: &mut voting.windows[0],
                extent,
                leader: self.leader,
                scratch: voting.scratch,
            };
            poll.count_if_due(&mut self.state.vote, keep.stride(), rule, last)
        });
        self.next_row();
        RoundOutcome {
            flips_seen,
            is_kept: evidence.margin() > 0,
            next: vote.map_or(Next::Learn, Next::Vote),
        }
    }
}

/// Where a row lies in the window of each level.
#[derive(Clone, Copy)]
struct Place {
    slots: [usize; MAX_LEVELS],
    /// The point that the outermost window starts at. The others start at 0.
    first_point: usize,
}

impl Place {
    fn new(geometry: &Geometry, window: u64, mut row: u64) -> Self {
        let mut slots = [0; MAX_LEVELS];
        for (slot, level) in slots.iter_mut().zip(geometry.levels()).skip(1).rev() {
            *slot = (row % level.length) as usize;
            row /= level.length;
        }
        let slot = row % window;
        slots[0] = slot as usize;
        Self { slots, first_point: ((row - slot) % geometry.order()) as usize }
    }
}

/// The windows of all the levels. A full window decodes to one row of the window above it.
struct Ladder<'a, 'v, F: Field> {
    gmd: &'a Gmd<F>,
    geometry: &'a Geometry,
    keep: &'a dyn Keep<F>,
    place: Place,
    voting: &'a mut Voting<'v, F::Symbol>,
}

impl<F: Field> Ladder<'_, '_, F> {
    /// Enters the row's `evidence`, and closes each window that it completes. If that adds a row
    /// to the outermost window, returns what that window holds.
    fn climb(&mut self, mut evidence: Evidence, last: bool) -> Option<Extent> {
        for level in (1..self.geometry.levels().len()).rev() {
            let extent = self.enter(level, evidence);
            if extent.rows < self.voting.windows[level].length() && !last {
                return None;
            }
            evidence = self.lift(level, extent);
        }
        Some(self.enter(0, evidence))
    }

    /// Gives the newest row of a window its margin, and returns what the window then holds.
    fn enter(&mut self, level: usize, evidence: Evidence) -> Extent {
        let slot = self.place.slots[level];
        self.voting.windows[level].margins[slot] = evidence.margin() as u32;
        let lane = self.keep.lane();
        let lanes = self.keep.lanes(level);
        let row_distance = lane.symbol_distance(self.geometry, level);
        Extent {
            first_point: if level == 0 { self.place.first_point } else { 0 },
            rows: slot + 1,
            lanes: (lanes.end - lanes.start) as usize,
            dimension: lane.dimension(self.geometry.levels[level].dimension) as usize,
            row_distance,
            shortfall: row_distance - evidence.distance(),
        }
    }

    /// Decodes the window of `level` into a row of the one above, and returns that row's evidence.
    fn lift(&mut self, level: usize, extent: Extent) -> Evidence {
        let [parent, window, ..] = &mut self.voting.windows[level - 1..] else { unreachable!() };
        let meaning =
            Meaning { lane: self.keep.lane(), height: self.geometry.levels[level].dimension };
        let slot = self.place.slots[level - 1];
        let first_lane = self.keep.lanes(level).start;
        let wanted = self.keep.lanes(level - 1);
        window.decode(self.gmd, extent, 0, self.voting.scratch, &mut |lane, decoded| {
            let first = (first_lane + lane as u64) * meaning.symbols();
            for above in first.max(wanted.start)..wanted.end.min(first + meaning.symbols()) {
                let symbol = meaning.symbol(decoded, above - first);
                parent.set(slot, (above - wanted.start) as usize, symbol);
            }
        })
    }
}
