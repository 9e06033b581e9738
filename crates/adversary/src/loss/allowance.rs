//! What a dropper may lose, and the account that holds it to that.

use std::collections::VecDeque;

use streamcode_stream::packet::Plan;

use super::Orders;

const BILLION: u64 = 1_000_000_000;

/// Every run of t packets may lose `budget`, and `refill` more for each `period` of t − `delay`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub(super) budget: u64,
    refill: u64,
    period: u64,
    delay: u64,
}

impl Allowance {
    pub(super) fn new(plan: &Plan, orders: &Orders) -> Self {
        let shape = plan.shape();
        let (budget, delay) = (plan.budget_packets(), plan.delay_packets());
        let (refill, period) = if plan.is_live() {
            // Each span of a live plan may lose the whole budget.
            (budget, delay)
        } else {
            (if plan.refill_rate() > 0.0 { shape.step - shape.gap } else { 0 }, shape.step)
        };
        let planned = Self { budget, refill, period, delay };
        let shared = match orders.share.map(|share| u64::from(share.billionths())) {
            None => planned,
            Some(billionths) => match plan.packets() {
                Some(packets) => {
                    Self { budget: packets * billionths / BILLION, refill: 0, ..planned }
                }
                None => Self { refill: billionths, period: BILLION, ..planned },
            },
        };
        Self { budget: orders.budget_packets.unwrap_or(shared.budget), ..shared }
    }

    pub(super) fn rate(&self) -> f64 {
        self.refill as f64 / self.period as f64
    }

    /// The most that a stream of this length may lose.
    pub(super) fn total(&self, packets: u64) -> u64 {
        let refilled = packets.saturating_sub(self.delay) * self.refill / self.period;
        self.budget.saturating_add(refilled).min(packets)
    }

    /// How long after the start of one whole burst another may start, if ever.
    pub(super) fn recovery(&self) -> Option<u64> {
        let refilling = self.budget.checked_mul(self.period)?;
        (self.refill > 0).then(|| refilling.div_ceil(self.refill).saturating_add(self.delay))
    }
}

/// The losses so far.
///
/// Number them from 0, and let loss i be of packet pᵢ. Only a run that starts at a loss can be the
/// first to pass the allowance, and only if it holds more than the budget. So loss j is allowed
/// when, for every i ≤ j − budget,
///
/// ```text
/// (j − i + 1 − budget)·period ≤ (pⱼ − pᵢ + 1 − delay)·refill
/// ```
///
/// That involves i only through its *credit*, pᵢ·refill − i·period, so the greatest is enough.
#[derive(Clone, Debug)]
pub(super) struct Ledger {
    allowance: Allowance,
    losses: u64,
    /// The credits of the last `budget` losses, oldest first, and the greatest of all before them.
    recent: VecDeque<i128>,
    greatest_older: Option<i128>,
}

impl Ledger {
    pub(super) fn new(allowance: Allowance) -> Self {
        Self { allowance, losses: 0, recent: VecDeque::new(), greatest_older: None }
    }

    pub(super) fn losses(&self) -> u64 {
        self.losses
    }

    /// Records the loss of `packet`, if the allowance has room for it.
    pub(super) fn try_lose(&mut self, packet: u64) -> bool {
        let is_allowed = match self.allowance.refill {
            0 => self.losses < self.allowance.budget,
            _ => self.try_borrow(packet),
        };
        self.losses += u64::from(is_allowed);
        is_allowed
    }

    fn try_borrow(&mut self, packet: u64) -> bool {
        let Allowance { budget, refill, period, delay } = self.allowance;
        let credit = |packet: i128, loss: i128| packet * refill as i128 - loss * period as i128;
        self.recent.push_back(credit(packet.into(), self.losses.into()));
        if self.losses < budget {
            return true;
        }
        let greatest = self.greatest_older.max(self.recent.front().copied());
        let earned = credit(packet as i128 + 1 - delay as i128, (self.losses + 1 - budget).into());
        let is_allowed = Some(earned) >= greatest;
        if is_allowed {
            self.greatest_older = greatest;
            self.recent.pop_front();
        } else {
            self.recent.pop_back();
        }
        is_allowed
    }
}
