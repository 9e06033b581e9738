//! The weighted Boyer–Moore vote over the outermost windows. Each window's decoded value is a
//! *ballot*, weighted by its margin, and the *leader* is the one candidate that is stored.

use streamcode_codes::Evidence;
use streamcode_codes::gmd::Gmd;
use streamcode_field::Field;

use super::window::{Extent, Meaning};
use crate::engine::driver::CommitRule;
use crate::product::footprint::Window;

pub(super) struct Poll<'a, 'w, F: Field> {
    pub(super) gmd: &'a Gmd<F>,
    pub(super) meaning: Meaning,
    pub(super) window: &'a mut Window<'w, F::Symbol>,
    pub(super) extent: Extent,
    pub(super) leader: &'a mut [F::Symbol],
    pub(super) scratch: &'a mut [u32],
}

/// What to do with the leader while a ballot is decoded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leader {
    Compare,
    Replace,
}

impl<F: Field> Poll<'_, '_, F> {
    /// Counts the window if it has ended or has a multiple of `stride` rows, and returns the vote
    /// with it. `ended` is the vote of the windows that have ended.
    pub(super) fn count_if_due(
        &mut self,
        ended: &mut Evidence,
        stride: Option<u64>,
        rule: CommitRule,
        last: bool,
    ) -> Option<Evidence> {
        if last || self.extent.rows == self.window.length() {
            *ended = self.count(*ended, 0, None);
            Some(*ended)
        } else if stride.is_some_and(|stride| (self.extent.rows as u64).is_multiple_of(stride)) {
            self.preview(*ended, rule)
        } else {
            None
        }
    }

    /// Counts a window that has not ended. The window will be counted again later, so the leader
    /// changes only if this count commits.
    fn preview(&mut self, vote: Evidence, rule: CommitRule) -> Option<Evidence> {
        let lead_needed = rule.margin_needed(vote.distance() + self.extent.distance());
        let floor = lead_needed.saturating_sub(vote.margin());
        (floor <= self.extent.distance()).then(|| self.count(vote, floor, Some(rule)))
    }

    /// Returns the vote with this ballot in it. A ballot whose margin is below `floor` counts as an
    /// erasure. If `to_meet` is given, the leader changes only if the new vote meets that rule.
    fn count(&mut self, mut vote: Evidence, floor: u64, to_meet: Option<CommitRule>) -> Evidence {
        if self.leader.is_empty() {
            return self.repair_in_place(floor);
        }
        // At margin 0 the stored leader is meaningless, so the ballot can overwrite it without a
        // comparison.
        let leader = if vote.margin() == 0 { Leader::Replace } else { Leader::Compare };
        let (ballot, agrees) = self.decode(floor, leader);
        let takes_lead = vote.vote(ballot, agrees);
        if takes_lead && to_meet.is_none_or(|rule| rule.is_met(vote)) {
            self.decode(floor, Leader::Replace);
        }
        vote
    }

    /// A window that always decides needs no separate leader, so it is corrected where it lies.
    fn repair_in_place(&mut self, floor: u64) -> Evidence {
        // With no check symbols, as in a block code, decoding changes no lane and gives all lanes
        // the same margin, so one lane is enough.
        let has_spare_rows = self.extent.rows != self.extent.dimension;
        let lanes = if has_spare_rows { self.extent.lanes } else { 1 };
        let extent = Extent { lanes, ..self.extent };
        self.window
            .decode(self.gmd, extent, floor, self.scratch, &mut |_, decoded| decoded.repair())
    }

    /// The ballot's evidence, and whether its value then equals the leader.
    fn decode(&mut self, floor: u64, leader: Leader) -> (Evidence, bool) {
        let symbols = self.meaning.symbols() as usize;
        let mut agrees = true;
        let ballot =
            self.window.decode(self.gmd, self.extent, floor, self.scratch, &mut |lane, decoded| {
                for (index, leading) in (0..).zip(&mut self.leader[lane * symbols..][..symbols]) {
                    match leader {
                        Leader::Replace => *leading = self.meaning.symbol(decoded, index),
                        Leader::Compare if !agrees => break,
                        Leader::Compare => agrees = *leading == self.meaning.symbol(decoded, index),
                    }
                }
            });
        (ballot, agrees)
    }
}
