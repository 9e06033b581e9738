//! What a plan with coded frames promises about flipped bits.

use super::plan::Plan;
use crate::base::Tolerance;

impl Plan {
    /// The bits that a jammer without the key may flip, anywhere in a lap, if no packet is lost
    /// otherwise. `None` unless the plan is [against jamming](Plan::needs_serial).
    ///
    /// To share the budget between flips and lost packets, see
    /// [`FrameCode::flips_within`](super::FrameCode::flips_within).
    pub fn budget_flips(&self) -> Option<u64> {
        self.frame_code()?.flips_within(self.budget_packets())
    }

    /// [`Plan::budget_flips`] as a share of the stream's bits, rounded down.
    pub fn tolerance(&self) -> Option<Tolerance> {
        let billionths =
            u128::from(self.budget_flips()?) * 1_000_000_000 / u128::from(8 * self.stream_bytes()?);
        Tolerance::from_billionths(billionths as u32).ok()
    }
}
