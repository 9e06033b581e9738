//! The least change to each term of a request that would give it a plan.

use core::time::Duration;

use super::live;
use crate::base::limits::MAX_MEMORY_BYTES;
use crate::base::search::{Goal, boundary};
use crate::base::{Demand, Tolerance};
use crate::packet::error::PlanError;
use crate::packet::live::Live;
use crate::packet::plan::Plan;
use crate::packet::request::{Loss, Request};

/// Each search for a remedy stops within 1/`PRECISION` of the best value.
const PRECISION: u64 = 100;
/// No live plan has a longer delay.
const MAX_DELAY_MILLIS: u64 = 1 << 32;

pub(super) fn find(
    request: &Request,
    search: &dyn Fn(&Request, Goal) -> Option<Plan>,
) -> PlanError {
    let works = |request: Request| search(&request, Goal::First).is_some();
    if let Some(Demand::LongestStream(_)) = request.demand {
        // Each trial of a length is a whole search, so only the length itself is offered.
        let any_length = with_flips(request, 1);
        return match search(&any_length, Goal::Shortest) {
            Some(plan) => {
                PlanError::TooShort { least_stream_bytes: plan.stream_bytes().unwrap_or(0) }
            }
            None => find(&any_length, search),
        };
    }
    let least_memory = approach(MAX_MEMORY_BYTES, request.memory_bytes, |memory_bytes| {
        works(Request { memory_bytes, ..*request })
    });
    let least_packet_bytes = approach(Plan::MAX_PACKET_BYTES, request.packet_bytes, |bytes| {
        works(request.with_packet_bytes(bytes))
    });
    let greatest_loss = match request.loss {
        Loss::Share(share) => {
            greatest_share(share, |share| works(request.with_loss(Loss::Share(share))))
                .map(Loss::Share)
        }
        Loss::Bytes(bytes) => {
            approach(1, bytes, |bytes| works(request.with_loss(Loss::Bytes(bytes))))
                .map(Loss::Bytes)
        }
    };
    let greatest_random_loss =
        greatest_share(request.random_loss, |chance| works(request.with_random_loss(chance)));
    let greatest_flips = match request.demand {
        Some(Demand::Flips(flips)) => approach(1, flips, |flips| works(with_flips(request, flips))),
        _ => None,
    };
    PlanError::Impossible {
        least_memory,
        greatest_loss,
        greatest_random_loss,
        least_packet_bytes,
        greatest_noise: greatest_share(request.noise, |noise| works(request.with_noise(noise))),
        greatest_tolerance: greatest_share(request.tolerance, |tolerance| {
            works(Request { tolerance, ..*request })
        }),
        greatest_flips,
    }
}

fn with_flips(request: &Request, flips: u64) -> Request {
    Request { demand: Some(Demand::Flips(flips)), ..*request }
}

/// The remedy for a live plan: a longer delay if that is enough, and otherwise those of any plan.
pub(super) fn for_live(request: &Request, terms: Live) -> PlanError {
    let with = |millis: u64| request.with_live(terms.with_max_delay(Duration::from_millis(millis)));
    let allowed = terms.delay_limit().as_millis().min(MAX_DELAY_MILLIS.into()) as u64;
    match approach(MAX_DELAY_MILLIS, allowed, |millis| live::find(&with(millis)).is_some()) {
        Some(millis) => PlanError::TooLate { least_delay: Duration::from_millis(millis) },
        None => match find(request, &|request, _| live::find(request)) {
            PlanError::Impossible {
                least_memory: None,
                greatest_random_loss: None,
                least_packet_bytes: None,
                ..
            } => PlanError::Unsupported(
                "no live plan fits: allow both more memory and more delay, or ask for a shorter outage or a slower source",
            ),
            error => error,
        },
    }
}

fn greatest_share(failing: Tolerance, works: impl Fn(Tolerance) -> bool) -> Option<Tolerance> {
    let share = |billionths: u64| Tolerance::from_billionths(billionths as u32).ok();
    let works = |billionths: u64| share(billionths).is_some_and(&works);
    approach(1, failing.billionths().into(), works).and_then(share)
}

/// The round number nearest to `bad` that works, if `good` works. `bad` is known to fail.
fn approach(good: u64, bad: u64, works: impl Fn(u64) -> bool) -> Option<u64> {
    if bad == 0 && good == 1 {
        return None;
    }
    // Bisecting over round numbers alone takes fewer searches, and gives a figure fit to type.
    let [good_rank, bad_rank] = [good, bad].map(rank);
    let value = |rank: u64| if rank == good_rank { good } else { round_number(rank) };
    let bad_rank = if bad > good { bad_rank + 1 } else { bad_rank };
    boundary(good_rank, bad_rank, |rank| works(value(rank))).map(value)
}

/// The numbers of three significant digits in each power of ten.
const PER_DECADE: u64 = 9 * PRECISION;

/// The place of `number`, rounded down, among the numbers of at most three significant digits.
fn rank(number: u64) -> u64 {
    let decades = (number / PRECISION).checked_ilog10().unwrap_or(0);
    u64::from(decades) * PER_DECADE + number / 10u64.pow(decades)
}

/// The inverse of [`rank`].
fn round_number(rank: u64) -> u64 {
    let decades = rank.saturating_sub(PRECISION) / PER_DECADE;
    (rank - decades * PER_DECADE).saturating_mul(10u64.pow(decades as u32))
}
