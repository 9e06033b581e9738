//! What a live plan promises in seconds, and what it asks of the link.

use core::time::Duration;

use super::slice::SliceHeader;
use crate::base::search::boundary;
use crate::packet::plan::Plan;
use crate::packet::shape::{SYMBOL_BYTES, Shape};

/// The times and rates of a live plan. All are worked out from its ticket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// The time from one slice of new data to the next. With no loss, a source that gives at most a
    /// slice in each tick is delayed by at most one.
    pub tick: Duration,
    /// The most that a late sender makes up, and that a receiver waits for a packet out of order.
    pub latency: Duration,
    /// The longest that such a source is delayed by loss within the budget, beside the link's own delay.
    pub delay: Duration,
    /// The longest outage that is survived if nothing else in the same span is lost.
    pub longest_outage: Duration,
    /// The most bytes of the message that the plan carries in a second.
    pub capacity: u64,
    /// The bytes of frames in a second if every frame is full. Bursts can cost up to this.
    pub peak_link_rate: u64,
}

impl Plan {
    /// The plan's times and rates, if it is [live](Self::is_live).
    pub fn timing(&self) -> Option<Timing> {
        let (cadence, shape) = (self.cadence?, self.shape);
        let [tick_micros, _] = cadence.numbers();
        let delay = cadence.delay(shape);
        let survives = |micros: u64| {
            cadence.packets_in(Duration::from_micros(micros), shape) <= self.budget_packets()
        };
        Some(Timing {
            tick: cadence.tick(),
            latency: cadence.latency(),
            delay,
            longest_outage: Duration::from_micros(boundary(0, delay.as_micros() as u64, survives)?),
            capacity: self.slice_capacity() * 1_000_000 / tick_micros,
            peak_link_rate: self.link_rate(u64::MAX)?,
        })
    }

    /// The bytes of frames that a [live](Self::is_live) plan sends each second, for a source that
    /// spreads `source_rate` bytes evenly over the second's ticks. The link's own headers come on top.
    pub fn link_rate(&self, source_rate: u64) -> Option<u64> {
        let [tick_micros, _] = self.cadence?.numbers();
        let Shape { need, step, .. } = self.shape;
        let bytes = u128::from(step * self.even_frame_bytes(source_rate)?) * 1_000_000;
        Some(bytes.div_ceil(u128::from(need * tick_micros)) as u64)
    }

    /// The length of each frame of a live plan, under an even source.
    pub(in crate::packet) fn even_frame_bytes(&self, source_rate: u64) -> Option<u64> {
        let [tick_micros, _] = self.cadence?.numbers();
        let used = source_rate.saturating_mul(tick_micros).div_ceil(1_000_000);
        let unused = self.slice_capacity().saturating_sub(used.next_multiple_of(SYMBOL_BYTES));
        Some(self.packet_bytes() - self.shape.width * unused)
    }

    /// The bytes of the message in a full slice of a live plan.
    pub(super) fn slice_capacity(&self) -> u64 {
        self.shape.slice_bytes - SliceHeader::BYTES as u64
    }
}
