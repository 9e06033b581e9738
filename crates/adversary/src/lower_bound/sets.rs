//! The proof's combinatorics: the sets Sᵢ, and the choice of offset.

use std::ops::Range;

use super::cut::Cut;
use super::settings::Settings;

/// Each candidate offset costs a visit to every block, so only a grid of offsets is tried.
const MOST_OFFSETS: usize = 1 << 11;
const OFFSETS_PER_STEP: usize = 16;

/// Positions in the message, as sorted runs that do not touch.
#[derive(Clone, Debug, Default)]
struct Set(Vec<Range<usize>>);

impl Set {
    fn overlap(&self, range: &Range<usize>) -> usize {
        let shared =
            |run: &Range<usize>| run.end.min(range.end).saturating_sub(run.start.max(range.start));
        self.0.iter().map(shared).sum()
    }

    fn insert(&mut self, range: Range<usize>) {
        let first = self.0.partition_point(|run| run.end < range.start);
        let last = self.0.partition_point(|run| run.start <= range.end);
        let joined = self.0[first..last]
            .iter()
            .fold(range, |all, run| all.start.min(run.start)..all.end.max(run.end));
        self.0.splice(first..last, [joined]);
    }
}

/// For each block, the positions that good decoder states were seen to output during it.
#[derive(Clone, Debug)]
pub(super) struct Sets {
    cut: Cut,
    sets: Vec<Set>,
    slack: usize,
    cover: usize,
}

/// An offset, and how many blocks it deletes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Choice {
    pub(super) deletions: usize,
    pub(super) offset: usize,
}

impl Sets {
    pub(super) fn new(cut: Cut, settings: &Settings) -> Self {
        Self {
            cut,
            sets: vec![Set::default(); cut.blocks],
            slack: (settings.slack * cut.step as f64) as usize,
            cover: (settings.cover * cut.step as f64).ceil() as usize,
        }
    }

    /// The proof's greedy construction: `output` joins the block's set if more than `slack` of its
    /// positions are new. Sets only grow, so no recorded output ever has more than `slack` outside.
    pub(super) fn record(&mut self, block: usize, output: Range<usize>) {
        let set = &mut self.sets[block];
        if output.len() - set.overlap(&output) > self.slack {
            set.insert(output);
        }
    }

    /// Whether the block is to be deleted. Since `slack` + `cover` is at most a step, no recorded
    /// output spans the interval of a block that is kept.
    pub(super) fn covers(&self, block: usize, offset: usize) -> bool {
        self.sets[block].overlap(&self.cut.interval(block, offset)) >= self.cover
    }

    /// The offset that deletes the fewest blocks, or the least such offset in a tie.
    pub(super) fn cheapest(&self) -> Choice {
        let last_offset = self.cut.last_offset();
        let stride = (last_offset / MOST_OFFSETS).max(self.cut.step / OFFSETS_PER_STEP).max(1);
        let choice = |offset| {
            let covered = (0..self.cut.blocks).filter(|&block| self.covers(block, offset));
            Choice { deletions: covered.count(), offset }
        };
        (0..=last_offset).step_by(stride).map(choice).min().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Set;

    proptest! {
        #[test]
        fn a_set_holds_the_union_of_its_ranges(
            ranges in prop::collection::vec((0..40usize, 1..8usize), 0..12),
        ) {
            let (mut set, mut plain) = (Set::default(), [false; 48]);
            for (start, length) in ranges {
                set.insert(start..start + length);
                plain[start..start + length].fill(true);
            }
            for (position, is_held) in plain.into_iter().enumerate() {
                prop_assert_eq!(set.overlap(&(position..position + 1)), usize::from(is_held));
            }
        }
    }
}
