//! Branch and bound over every shape of plan.
//!
//! A first search finds the least [charged length](Costs::charged_length). A request with more
//! memory, longer packets or less loss admits every plan that it did before, so that minimum cannot
//! rise. A second search picks the best [ranked](Costs::rank) plan within [`SLACK`] of the minimum.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::bounds;
use super::candidate::{Problem, build, overhead_bytes, smallest};
use super::cost::Costs;
use super::region::{AXES, Family, Interval, Limits, Region};
use crate::base::search::{Goal, boundary};
use crate::packet::plan::Plan;
use crate::packet::request::Request;
use crate::packet::shape::{SYMBOL_BYTES, Shape};

/// How much longer than the least charged length a plan may be.
const SLACK: f64 = 1.03;
/// A region is dropped unless it might beat the best plan by this factor.
const LENGTH_PRECISION: f64 = 1.01;
const RANK_PRECISION: f64 = 1.004;
/// The same among slow plans, whose rank is only an estimate of their work.
const WORK_PRECISION: f64 = 1.1;
/// A search stops after splitting this many regions, which bounds its time.
const MOST_SPLITS: usize = 10_000;

pub(super) fn find(request: &Request, goal: Goal) -> Option<Plan> {
    solve(&Problem::new(request), goal)
}

pub(super) fn solve(problem: &Problem<'_>, goal: Goal) -> Option<Plan> {
    let request = problem.request;
    let precision = if goal == Goal::First { f64::INFINITY } else { LENGTH_PRECISION };
    let shortest = Search::new(problem, Objective::ChargedLength { precision }).run(None)?;
    if goal == Goal::First {
        return Some(shortest);
    }
    let target = Costs::of(&shortest, request).charged_length();
    let best =
        Search::new(problem, Objective::Rank { longest: target * SLACK }).run(Some(shortest));
    best.map(|plan| problem.with_widest_gap(lengthened(problem, plan, target)))
}

/// A slow plan may be well under `target`, if the next quicker plan is just over it. A slightly
/// easier request would take that quicker plan, and so get a longer stream. To prevent that, the
/// slow plan spends the difference on a greater budget.
fn lengthened(problem: &Problem<'_>, plan: Plan, target: f64) -> Plan {
    let Shape { step, width, .. } = plan.shape;
    let is_wide = width > plan.slots();
    let with = |value: u64| {
        let (step, width) = if is_wide { (step, value) } else { (value, width) };
        build(problem.request, Shape { step, width, ..plan.shape }, plan.lean)
    };
    let fits = |value: u64| {
        problem.is_met_by(&with(value))
            && Costs::of(&with(value), problem.request).length * LENGTH_PRECISION <= target
    };
    let value = if is_wide { width } else { step };
    boundary(value, 2 * value, fits).map_or(plan, with)
}

/// What a search minimises.
#[derive(Clone, Copy)]
enum Objective {
    ChargedLength { precision: f64 },
    Rank { longest: f64 },
}

impl Objective {
    fn score(self, costs: &Costs) -> f64 {
        match self {
            Self::ChargedLength { .. } => costs.charged_length(),
            Self::Rank { longest } if costs.length > longest => f64::INFINITY,
            Self::Rank { .. } => costs.rank(),
        }
    }

    /// The factor by which a region must promise to beat a plan of these costs.
    fn precision(self, best: &Costs) -> f64 {
        match self {
            Self::ChargedLength { precision } => precision,
            Self::Rank { .. } if best.is_slow() => WORK_PRECISION,
            Self::Rank { .. } => RANK_PRECISION,
        }
    }
}

/// A region, and a lower bound on the scores in it.
type Bounded = (Region, f64);

struct Search<'a> {
    problem: &'a Problem<'a>,
    objective: Objective,
    limits: Limits,
    best: Option<Plan>,
    best_score: f64,
    /// Regions whose bound is not below this are dropped.
    cutoff: f64,
    regions: Vec<Region>,
    /// Bounds, and indices into `regions`. Positive floats are in the order of their bits.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem<'a>, objective: Objective) -> Self {
        let request = problem.request;
        let payload_bytes = request.packet_bytes.saturating_sub(overhead_bytes(&smallest(request)));
        let limits = Limits {
            message_symbols: request
                .message_bytes
                .map(|bytes| bytes.div_ceil(SYMBOL_BYTES).max(problem.least_lanes)),
            payload_symbols: payload_bytes / SYMBOL_BYTES,
            least_lanes: problem.least_lanes,
        };
        let (best_score, cutoff) = (f64::INFINITY, f64::INFINITY);
        let (regions, queue) = (Vec::new(), BinaryHeap::new());
        Self { problem, objective, limits, best: None, best_score, cutoff, regions, queue }
    }

    fn run(mut self, known: Option<Plan>) -> Option<Plan> {
        self.consider(known);
        let request = self.problem.request;
        let min = smallest(request).header_bytes() / SYMBOL_BYTES + 1;
        let word_symbols = Interval { min, max: (request.memory_bytes / SYMBOL_BYTES).max(min) };
        for family in Family::all(request) {
            self.enqueue(self.bounded(Region::whole(family, word_symbols, self.limits)));
        }
        for _ in 0..MOST_SPLITS {
            let Some(Reverse((bits, index))) = self.queue.pop() else { break };
            let (region, bound) = (self.regions[index], f64::from_bits(bits));
            if bound >= self.cutoff {
                break;
            }
            self.try_sample(region);
            for half in self.split((region, bound)) {
                self.enqueue(half);
            }
        }
        self.best
    }

    /// `None` if the region is empty, or cannot improve enough on the best plan.
    fn bounded(&self, region: Option<Region>) -> Option<Bounded> {
        let region = region?;
        let bound = self.objective.score(&bounds::of(self.problem, &region)?.costs);
        (bound < self.cutoff).then_some((region, bound))
    }

    fn enqueue(&mut self, bounded: Option<Bounded>) {
        let Some((region, bound)) = bounded else { return };
        self.queue.push(Reverse((bound.to_bits(), self.regions.len())));
        self.regions.push(region);
    }

    /// Splits along the axis that raises the bounds most, or else along the longest.
    fn split(&self, (mut region, bound): Bounded) -> [Option<Bounded>; 2] {
        let mut best = ([None; 2], 0.0);
        for (axis, interval) in AXES.iter().enumerate() {
            let ratio = interval(&mut region).ratio();
            if ratio == 1.0 {
                continue;
            }
            let halves = region.halves(axis, self.limits).map(|half| self.bounded(half));
            // The share of the way to the cutoff that a half has risen.
            let headroom = self.cutoff.min(2.0 * bound) - bound;
            let progress = |half: Option<Bounded>| {
                half.map_or(1.0, |(_, raised)| ((raised - bound) / headroom).clamp(0.0, 1.0))
            };
            let extent = libm::log(ratio);
            let merit = (progress(halves[0]) + progress(halves[1]) + 0.01) * libm::sqrt(extent);
            if halves.iter().all(Option::is_none) {
                return halves;
            }
            if merit > best.1 {
                best = (halves, merit);
            }
        }
        best.0
    }

    fn try_sample(&mut self, region: Region) {
        let Some(point) = region.sample(self.limits) else { return };
        let Some(least) = bounds::of(self.problem, &point) else { return };
        if self.objective.score(&least.costs) < self.best_score {
            self.consider(self.problem.complete(&point, least.span));
        }
    }

    fn consider(&mut self, plan: Option<Plan>) {
        let Some(costs) = plan.as_ref().map(|plan| Costs::of(plan, self.problem.request)) else {
            return;
        };
        let score = self.objective.score(&costs);
        if score < self.best_score {
            (self.best, self.best_score) = (plan, score);
            self.cutoff = score / self.objective.precision(&costs);
        }
    }
}
