//! What each method of erasure decoding costs, in units of one symbol of a vectorised multiply-add.
//! The figures are measured.

use streamcode_field::{Field, Symbol};

use super::Due;
use super::strips::{Strips, VECTOR_LANES};
use crate::engine::groups::Stagger;

/// For each slice: an exchange (beside its lanes), a pass for one factor of Λ, and an inversion.
const EXCHANGE_COST: u64 = 60;
const FACTOR_COST: u64 = 12;
const INVERSION_COST: u64 = 40;
/// For each tier, in each exchange.
const TIER_COST: u64 = 600;
/// For each symbol, in a strip of one lane and in a wider one: moving it in and out, and an FFT or a
/// derivative.
const MOVE_COSTS: [u64; 2] = [30, 4];
const TRANSFORM_COSTS: [u64; 2] = [16, 4];
/// For each group: the tables of the FFT, and those of each block of Λ.
const FFT_SETUP_COST: u64 = 50_000;
const BLOCK_SETUP_COST: u64 = 4000;

/// Whether transforms have room, and are expected to be quicker than exchanges.
pub(super) fn prefers_transforms<F: Field>(group: &Due<'_, F>, scratch_symbols: usize) -> bool {
    let stagger = group.stagger;
    let Some(strips) = stagger.strips(scratch_symbols) else { return false };
    let by_exchanges = stagger.by_exchanges(group.missing() as u64);
    stagger.by_transforms(strips, 0) < by_exchanges && {
        let sources = group.points.chunk_by(|a, b| a.index() ^ b.index() < strips.block).count();
        stagger.by_transforms(strips, sources as u64) < by_exchanges
    }
}

impl Stagger {
    /// The cost of settling a group whose last row is `lag` rows late, of which `holes` were lost
    /// here and there among its own.
    pub(crate) fn settling_work(self, scratch_symbols: u64, lag: u64, holes: u64) -> u64 {
        let need = u64::from(self.need);
        if lag == 0 {
            return 0;
        }
        let blocks = u64::from(need.ilog2());
        let passes = (holes + 3 * blocks).min(need);
        let weights = blocks * BLOCK_SETUP_COST + need * (passes * FACTOR_COST + INVERSION_COST);
        let by_transforms = self.strips(scratch_symbols as usize).map_or(u64::MAX, |strips| {
            self.by_transforms(strips, ((need + holes).div_ceil(strips.block as u64) + 1).min(need))
        });
        weights + self.by_exchanges(lag.min(need)).min(by_transforms)
    }

    fn strips(self, scratch_symbols: usize) -> Option<Strips> {
        let need = self.need as usize;
        (scratch_symbols >= 2 * need).then(|| Strips::within(need, self.lanes(), scratch_symbols))
    }

    fn by_exchanges(self, missing: u64) -> u64 {
        let lanes = u64::from(self.lanes).next_multiple_of(2 * VECTOR_LANES as u64);
        missing
            * (u64::from(self.need) * (lanes + EXCHANGE_COST) + u64::from(self.tiers) * TIER_COST)
    }

    /// For points that lie in `sources` blocks.
    fn by_transforms(self, Strips { block, width }: Strips, sources: u64) -> u64 {
        let (need, lanes, block) = (u64::from(self.need), u64::from(self.lanes), block as u64);
        let targets = need.div_ceil(block);
        let of_lane = |kind: usize| {
            let blocks = (sources + 2 * targets) * TRANSFORM_COSTS[kind] + sources * targets;
            need * MOVE_COSTS[kind] + blocks * block
        };
        let of_slices = match width {
            1 => lanes * of_lane(0),
            _ => lanes.next_multiple_of(VECTOR_LANES as u64) * of_lane(1),
        };
        FFT_SETUP_COST + need * INVERSION_COST + of_lane(0) + of_slices
    }
}
