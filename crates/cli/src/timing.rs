//! The planner's terms that are in seconds.

use std::num::NonZeroU64;
use std::time::Duration;

use streamcode_stream::packet::{Live, Loss, Plan, Request};

use crate::failure::{Result, refuse};
use crate::human::{count, size};
use crate::link::Pace;

pub(crate) struct Timing {
    /// The terms of a live plan, if `--latency` was given.
    pub(crate) live: Option<Live>,
    pub(crate) outage: Option<Duration>,
    /// The most bytes that are sent in a second.
    pub(crate) rate: Option<NonZeroU64>,
}

impl Timing {
    /// Adds these terms to `request`.
    pub(crate) fn apply(&self, request: Request) -> Result<Request> {
        match (self.live, self.outage, self.rate) {
            (Some(live), ..) => Ok(request.with_live(live)),
            (None, Some(outage), Some(rate)) => {
                Ok(request.with_loss(Loss::Bytes(Pace::most_bytes(rate, outage))))
            }
            (None, Some(_), None) => refuse!(
                "--outage needs --rate, which turns it into a size, or --latency for a live stream"
            ),
            (None, None, _) => Ok(request),
        }
    }

    /// Refuses a live `plan` that the link is too slow for.
    pub(crate) fn check(&self, plan: &Plan) -> Result {
        let source_rate = self.live.and_then(|live| live.source_rate).unwrap_or(0);
        match plan.link_rate(source_rate).zip(self.rate) {
            Some((needed, rate)) if needed > rate.get() => refuse!(
                "these terms need a link of {} bytes a second, but --rate is {}/s; allow more --latency or --max-delay",
                count(needed),
                size(rate.get())
            ),
            _ => Ok(()),
        }
    }
}
