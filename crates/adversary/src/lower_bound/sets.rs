//! The proof's combinatorics: the sets Sᵢ, the intervals, and the choice of offset.

use std::ops::Range;

use super::Settings;

/// Keeps the choice of offset, which visits each block for each candidate, quick.
const MOST_BLOCKS: usize = 1 << 16;
const MOST_OFFSETS: usize = 1 << 11;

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
    sets: Vec<Set>,
    step: usize,
    slack: usize,
    cover: usize,
    last_offset: usize,
}

impl Sets {
    pub(super) fn new(message: usize, memory: u64, stream: usize, settings: &Settings) -> Self {
        let span = settings.span * message as f64;
        let step = (settings.step * memory.max(1) as f64)
            .min(span / f64::from(settings.least_blocks))
            .max(span / stream.clamp(1, MOST_BLOCKS) as f64)
            .max(1.0) as usize;
        let blocks = (span as usize / step).clamp(1, stream.max(1));
        Self {
            sets: vec![Set::default(); blocks],
            step,
            slack: (settings.slack * step as f64) as usize,
            cover: (settings.cover * step as f64).ceil() as usize,
            // One step is left over, for what a decoder may still hold when the stream ends.
            last_offset: message.saturating_sub((blocks + 1) * step),
        }
    }

    pub(super) fn blocks(&self) -> usize {
        self.sets.len()
    }

    pub(super) fn step(&self) -> usize {
        self.step
    }

    /// The greedy rule. Sets only grow, so every output recorded stays within the slack of its set.
    pub(super) fn record(&mut self, block: usize, output: Range<usize>) {
        let set = &mut self.sets[block];
        if output.len() - set.overlap(&output) > self.slack {
            set.insert(output);
        }
    }

    pub(super) fn interval(&self, block: usize, offset: usize) -> Range<usize> {
        offset + block * self.step..offset + (block + 1) * self.step
    }

    /// Whether the block is to be deleted. If not, no output recorded spans its interval.
    pub(super) fn covers(&self, block: usize, offset: usize) -> bool {
        self.sets[block].overlap(&self.interval(block, offset)) >= self.cover
    }

    /// The fewest blocks that an offset deletes, and the least such offset.
    pub(super) fn cheapest_offset(&self) -> (usize, usize) {
        let stride = (self.last_offset / MOST_OFFSETS).max(self.step / 16).max(1);
        let deletions = |offset| (0..self.blocks()).filter(|&i| self.covers(i, offset)).count();
        let candidates = (0..=self.last_offset).step_by(stride);
        candidates.map(|offset| (deletions(offset), offset)).min().unwrap_or_default()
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
