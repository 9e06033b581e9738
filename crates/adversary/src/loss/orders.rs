//! The settings of a dropper.

use streamcode_stream::Tolerance;

use super::attack::Attack;

/// What a [`Dropper`](super::Dropper) is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Orders {
    /// Which packets to lose.
    pub attack: Attack,
    /// The seed of the dropper's own random choices.
    pub seed: u64,
    /// How many packets may be lost at once, in place of the plan's budget.
    pub budget_packets: Option<u64>,
    /// The share of the packets that may be lost, in place of the plan's. On a finite stream it
    /// sets a budget that never refills, and on an endless one the rate at which the budget does.
    pub share: Option<Tolerance>,
    /// The packet at which a burst, a period or the worst case begins. The default is the first
    /// for the worst case, and a random one for the others.
    pub start: Option<u64>,
}

impl Orders {
    /// All that the plan allows, with seed 0.
    pub fn new(attack: Attack) -> Self {
        Self { attack, seed: 0, budget_packets: None, share: None, start: None }
    }

    /// The same orders with another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same orders with this budget, which may exceed the plan's.
    #[must_use]
    pub fn with_budget(self, packets: u64) -> Self {
        Self { budget_packets: Some(packets), ..self }
    }

    /// The same orders with this share, which may exceed the plan's.
    #[must_use]
    pub fn with_share(self, share: Tolerance) -> Self {
        Self { share: Some(share), ..self }
    }

    /// The same orders, from this packet.
    #[must_use]
    pub fn with_start(self, packet: u64) -> Self {
        Self { start: Some(packet), ..self }
    }
}
