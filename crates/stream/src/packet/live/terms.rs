//! What a live plan is asked for.

use core::time::Duration;

/// The terms of a live plan, in seconds. Give them to
/// [`Request::with_live`](crate::packet::Request::with_live).
///
/// ```
/// use std::time::Duration;
///
/// use streamcode_stream::packet::{Live, Plan, Request};
///
/// // Video at 4 Mbit/s, through outages of a second and 2% random loss.
/// let live = Live::new(Duration::from_millis(20))
///     .with_source_rate(500_000)
///     .with_outage(Duration::from_secs(1))
///     .with_max_delay(Duration::from_secs(3));
/// let plan = Plan::new(&Request::new(None, 4 << 20).with_live(live).with_random_loss("2%".parse()?))?;
/// assert!(plan.timing().is_some_and(|timing| timing.delay <= Duration::from_secs(3)));
/// assert!(plan.link_rate(500_000) < Some(1_200_000));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Live {
    /// The longest that the sender waits between packets while it has data, from 1 ms to 60 s. It is
    /// rounded down to milliseconds.
    pub latency: Duration,
    /// The longest time for which the link may lose every packet.
    pub outage: Duration,
    /// The bytes that the source gives each second. The plan carries a sixteenth more, for the
    /// headers of records and for catching up. With `None` it carries one slice in each `latency`.
    pub source_rate: Option<u64>,
    /// The longest that a loss within the terms may delay a byte. See [`Self::delay_limit`].
    pub max_delay: Option<Duration>,
}

impl Live {
    /// Terms with this latency, for a slow source and a link without outages.
    pub fn new(latency: Duration) -> Self {
        Self { latency, outage: Duration::ZERO, source_rate: None, max_delay: None }
    }

    /// The same terms for outages of this length.
    #[must_use]
    pub fn with_outage(self, outage: Duration) -> Self {
        Self { outage, ..self }
    }

    /// The same terms for a source of this many bytes a second.
    #[must_use]
    pub fn with_source_rate(self, bytes_per_second: u64) -> Self {
        Self { source_rate: Some(bytes_per_second), ..self }
    }

    /// The same terms with this worst delay.
    #[must_use]
    pub fn with_max_delay(self, max_delay: Duration) -> Self {
        Self { max_delay: Some(max_delay), ..self }
    }

    /// `max_delay`, or by default 3 × `outage` + 20 × `latency`.
    pub fn delay_limit(&self) -> Duration {
        let default = self.outage.saturating_mul(3).saturating_add(self.latency.saturating_mul(20));
        self.max_delay.unwrap_or(default)
    }
}
