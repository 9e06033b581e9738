//! What would make a refused request work. Each remedy is found by bisection, and has a plan.

use crate::base::limits::{MAX_MEMORY_BYTES, MAX_STREAM_BYTES};
use crate::base::search::{Probe, boundary};
use crate::base::{PlanError, Request, Tolerance};

/// The error for a request whose tolerance has no plan.
pub(super) fn impossible(request: Request, probes: &[Probe]) -> PlanError {
    let memory =
        Bisection { probes, request_at: &|memory_bytes| Request { memory_bytes, ..request } };
    let least_memory = memory
        .has_plan(MAX_MEMORY_BYTES)
        .then(|| memory.last(MAX_MEMORY_BYTES, request.memory_bytes));
    PlanError::Impossible { least_memory, greatest_tolerance: greatest_tolerance(request, probes) }
}

/// The error for a request that has a plan with a budget of `survived`, but none for `flips`.
pub(super) fn too_many_flips(
    request: Request,
    flips: u64,
    survived: u64,
    probes: &[Probe],
) -> PlanError {
    // Budgets are tried in steps of about 4%, counted from `survived`.
    let flips_at = |steps: u64| (survived.max(1) as f64 * libm::exp2(steps as f64 / 16.0)) as u64;
    // No code survives a quarter of its bits.
    let too_many = flips.min(2 * MAX_STREAM_BYTES);
    let too_far = (1..).find(|&steps| flips_at(steps) >= too_many).unwrap_or(1);
    let budget = Bisection { probes, request_at: &|steps| request.with_flips(flips_at(steps)) };
    let steps = budget.last(0, too_far);
    PlanError::TooManyFlips { flips, most: if steps == 0 { survived } else { flips_at(steps) } }
}

/// In hundredths of a percent, or in finer units if it takes them to get three digits.
fn greatest_tolerance(request: Request, probes: &[Probe]) -> Option<Tolerance> {
    let mut greatest = 0;
    let mut too_high = u64::from(request.tolerance.billionths());
    for unit in [100_000, 1000, 10, 1] {
        let request_at =
            &|units| Request { tolerance: Tolerance::saturating(units * unit), ..request };
        let tolerance = Bisection { probes, request_at };
        if greatest == 0 && !tolerance.has_plan(0) {
            return None;
        }
        let units = tolerance.last(greatest / unit, too_high.div_ceil(unit));
        greatest = units * unit;
        if units >= 100 {
            break;
        }
        too_high = too_high.min(greatest + unit);
    }
    Some(Tolerance::saturating(greatest))
}

/// A family of requests that differ in one number.
struct Bisection<'a> {
    probes: &'a [Probe],
    request_at: &'a dyn Fn(u64) -> Request,
}

impl Bisection<'_> {
    fn has_plan(&self, value: u64) -> bool {
        let request = (self.request_at)(value);
        self.probes.iter().any(|probe| probe(&request))
    }

    /// The last value that has a plan, on the way from `good`, which has one, to `bad`.
    ///
    /// Showing that a value has no plan takes every probe, so a plain bisection would take seconds.
    /// Instead the probes take turns to try the next value, and only one that succeeds bisects
    /// further. The result is final once all of them have failed in a row.
    fn last(&self, mut good: u64, bad: u64) -> u64 {
        let mut failures = 0;
        for probe in self.probes.iter().cycle() {
            if failures == self.probes.len() || good.abs_diff(bad) <= 1 {
                break;
            }
            let next = if bad > good { good + 1 } else { good - 1 };
            match boundary(next, bad, |value| probe(&(self.request_at)(value))) {
                Some(further) => (good, failures) = (further, 0),
                None => failures += 1,
            }
        }
        good
    }
}
