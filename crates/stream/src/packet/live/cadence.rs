//! The two times that a live plan adds to a code, and what follows from them.

use core::num::NonZeroU32;
use core::time::Duration;

use super::slice::SliceHeader;
use super::terms::Live;
use crate::base::ticket::require;
use crate::base::{TicketError, reason};
use crate::packet::shape::{POINTS, Shape};

const MAX_LATENCY_MILLIS: u64 = 60_000;
/// A plan carries 1/`HEADROOM` more than its source's stated rate.
const HEADROOM: u128 = 16;

/// The fields are narrow because every receiver holds a plan, and C's struct has a fixed size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::packet) struct Cadence {
    tick_micros: NonZeroU32,
    latency_millis: u16,
}

impl Cadence {
    /// The error of a plan for which [`Self::new`] or [`Self::of`] gives nothing.
    pub(in crate::packet) const OUT_OF_RANGE: TicketError =
        TicketError::Invalid(reason("its tick or its latency is out of range"));

    /// The cadence with these [numbers](Self::numbers), if they are in range.
    pub(in crate::packet) fn new([tick_micros, latency_millis]: [u64; 2]) -> Option<Self> {
        if latency_millis > MAX_LATENCY_MILLIS || tick_micros > latency_millis * 1000 {
            return None;
        }
        let tick_micros = NonZeroU32::new(tick_micros as u32)?;
        Some(Self { tick_micros, latency_millis: latency_millis as u16 })
    }

    /// The slowest cadence at which slices of `slice_bytes` meet the terms, if there is one.
    pub(in crate::packet) fn of(terms: &Live, slice_bytes: u64) -> Option<Self> {
        let latency_millis = u64::try_from(terms.latency.as_millis()).ok()?;
        let carried = u128::from(slice_bytes.checked_sub(SliceHeader::BYTES as u64)?);
        let demanded = u128::from(terms.source_rate.unwrap_or(0)) * (HEADROOM + 1);
        let filled = (carried * HEADROOM * 1_000_000).checked_div(demanded).unwrap_or(u128::MAX);
        let tick_micros = filled.min(u128::from(latency_millis) * 1000);
        Self::new([tick_micros.try_into().ok()?, latency_millis])
    }

    /// The tick in microseconds and the latency in milliseconds, as tickets and frames state them.
    pub(in crate::packet) fn numbers(self) -> [u64; 2] {
        [self.tick_micros.get().into(), self.latency_millis.into()]
    }

    pub(in crate::packet) fn tick(self) -> Duration {
        Duration::from_micros(self.tick_micros.get().into())
    }

    pub(in crate::packet) fn latency(self) -> Duration {
        Duration::from_millis(self.latency_millis.into())
    }

    /// The ticks of a word's span, and then the receiver's wait for a packet that is out of order.
    pub(in crate::packet) fn delay(self, shape: Shape) -> Duration {
        self.tick() * (shape.width * shape.need) as u32 + self.latency()
    }

    /// The most packets that are sent during an `outage`. A sender that is late makes up at most a
    /// latency of ticks, and a word's extra packets leave with every `need`th tick.
    pub(in crate::packet) fn packets_in(self, outage: Duration, shape: Shape) -> u64 {
        if outage.is_zero() {
            return 0;
        }
        let ticks = outage.saturating_add(self.latency()).as_nanos() / self.tick().as_nanos() + 1;
        let ticks = u64::try_from(ticks).unwrap_or(u64::MAX);
        ticks.saturating_add((shape.step - shape.need).saturating_mul(ticks.div_ceil(shape.need)))
    }

    /// Checks what a live plan demands of a `shape` that is a code.
    pub(in crate::packet) fn check(shape: Shape) -> Result<(), TicketError> {
        require(
            shape.gap == shape.need && shape.span() < POINTS,
            "a live plan needs a gap equal to its dimension, and a span under 65536 packets",
        )?;
        require(
            (SliceHeader::BYTES as u64 + 1..=SliceHeader::MAX_SLICE_BYTES)
                .contains(&shape.slice_bytes),
            "a live plan needs slices of 10 to 32768 bytes",
        )
    }
}
