//! The coarse grid's values for one parameter.

use core::iter::successors;
use core::ops::RangeInclusive;

/// The ratio between neighbouring rungs.
const RATIO: f64 = 1.25;

/// Roughly geometric steps over a range.
pub(in crate::product) struct Ladder {
    /// Fixes the rungs, and both ends are rungs. It must not depend on the receiver's memory.
    pub(in crate::product) whole: RangeInclusive<u64>,
    /// The values that the memory allows.
    pub(in crate::product) affordable: RangeInclusive<u64>,
}

impl Ladder {
    pub(in crate::product) fn rungs(self) -> impl Iterator<Item = u64> {
        let (low, high) = self.whole.into_inner();
        let next = move |&value: &u64| {
            (value < high).then(|| ((value as f64 * RATIO) as u64).clamp(value + 1, high))
        };
        successors((low <= high).then_some(low), next)
            .filter(move |value| self.affordable.contains(value))
    }
}
