//! The search for a plan with coded frames.
//!
//! A [`Design`] of frame turns flipped bits into lost packets, and the [search](super::search) for
//! bare packets does the rest. Longer and stronger frames lose fewer packets but take more length
//! and memory. A rough estimate picks where to start, and a compass search goes on from there.

use alloc::vec::Vec;
use core::f64::consts::LN_2;

use libm::{exp, log};

use super::candidate::Problem;
use super::cost::Costs;
use super::design::{Design, InnerBounds, LEAST_SLICE_BYTES, Point, error_rate, flips_in};
use super::search;
use crate::base::search::{Goal, boundary};
use crate::base::{Demand, Format, Tolerance};
use crate::engine::frame_code::Inner;
use crate::packet::coding::Coding;
use crate::packet::framing::Framing;
use crate::packet::plan::Plan;
use crate::packet::request::{Loss, Request};
use crate::packet::shape::SYMBOL_BYTES;

/// The starting points lie this far apart along each axis, and the first moves are half of it.
const GRID: f64 = LN_2;
const FINEST_MOVE: f64 = GRID / 17.0;
/// The search descends from this many inner codes, each at the best of `STARTS` starting points
/// that give plans.
const INNER_CODES: usize = 3;
const STARTS: usize = 3;
/// The greatest tolerance for a given length is found to within this factor.
const TOLERANCE_PRECISION: f64 = 1.02;

/// A plan that meets the request, where it was found, and its [charged length](Costs::charged_length).
#[derive(Clone, Copy)]
struct Found {
    plan: Plan,
    point: Point,
    length: f64,
}

/// Refuses terms that no coded frames can meet together.
pub(super) fn check(request: &Request) -> Result<(), &'static str> {
    let is_jammed = request.is_against_jamming();
    let conflicts = [
        (request.bare, "repairing flipped bits needs frames, and bare packets have none"),
        (request.format < Format::Three, "repairing flipped bits in frames needs format 3"),
        (is_jammed && !request.keyed, "packets need a key against jamming"),
        (
            is_jammed && request.message_bytes.is_none(),
            "a stream against jamming cannot be endless: give the message's length",
        ),
        (
            is_jammed && request.noise.billionths() > 0,
            "a plan is against noise or against jamming: count the noise among the jammer's flips",
        ),
    ];
    conflicts.iter().find(|(applies, _)| *applies).map_or(Ok(()), |&(_, reason)| Err(reason))
}

pub(super) fn find(request: &Request, bounds: &InnerBounds, goal: Goal) -> Option<Plan> {
    match request.demand {
        Some(Demand::LongestStream(bytes)) => strongest_within(bytes, request, bounds, goal),
        _ => Search::new(request, bounds, goal).run().map(|found| found.plan),
    }
}

/// The plan of the greatest tolerance, at least the request's, whose stream has at most `bytes`.
fn strongest_within(
    bytes: u64,
    request: &Request,
    bounds: &InnerBounds,
    goal: Goal,
) -> Option<Plan> {
    let shortest = |tolerance: Tolerance, near: Option<Found>| {
        let request = Request { tolerance, demand: Some(Demand::Flips(1)), ..*request };
        let mut search = Search::new(&request, bounds, Goal::Shortest);
        let found = near.and_then(|near| search.run_from(near.point)).or_else(|| search.run())?;
        Some((found, log(found.plan.stream_bytes()? as f64 / bytes as f64)))
    };
    let (mut best, mut spare) =
        shortest(request.tolerance, None).filter(|&(_, excess)| excess <= 0.0)?;
    // The bracket is of the logarithm of the tolerance, and `excess` of the stream's excess length.
    let one_flip = 1.0 / (8.0 * bytes as f64);
    let (mut good, mut bad) = (log(request.tolerance.fraction().max(one_flip).max(1e-9)), log(0.5));
    let (mut excess, mut last) = (None, best);
    while goal == Goal::Shortest && bad - good > log(TOLERANCE_PRECISION) {
        let by_secant = excess.map_or(0.6, |excess: f64| spare / (spare - excess));
        let middle = good + (bad - good) * by_secant.clamp(0.25, 0.75);
        let near = (bad - good < 1.0).then_some(last);
        let outcome = shortest(Tolerance::from_fraction(exp(middle)).ok()?, near);
        last = outcome.map_or(last, |(found, _)| found);
        match outcome {
            Some((found, over)) if over <= 0.0 => (best, good, spare) = (found, middle, over),
            _ => (bad, excess) = (middle, outcome.map(|(_, over)| over)),
        }
    }
    Some(best.plan)
}

struct Search<'a> {
    request: &'a Request,
    bounds: &'a InnerBounds,
    goal: Goal,
    best: Option<Found>,
    tried: Vec<Design>,
}

impl<'a> Search<'a> {
    fn new(request: &'a Request, bounds: &'a InnerBounds, goal: Goal) -> Self {
        Self { request, bounds, goal, best: None, tried: Vec::new() }
    }

    /// The estimate compares inner codes poorly, since it ignores the slices that a payload must
    /// hold. So the search descends once from each of a few inner codes.
    fn run(&mut self) -> Option<Found> {
        let mut starts = self.starting_points();
        let mut ends = Vec::new();
        while let Some(&(_, _, inner)) = starts.first().filter(|_| ends.len() < INNER_CODES) {
            let (own, others) = starts.into_iter().partition(|start| start.2 == inner);
            starts = others;
            self.best = None;
            let wanted = if self.goal == Goal::First { 1 } else { STARTS };
            let plans = Vec::into_iter(own).filter(|&(_, point, _)| self.try_point(point));
            plans.take(wanted).for_each(drop);
            if self.goal == Goal::First && self.best.is_some() {
                return self.best;
            }
            ends.extend(self.descend(GRID / 2.0));
        }
        ends.into_iter().min_by(|a, b| a.length.total_cmp(&b.length))
    }

    /// A shorter search, from where a similar request found its plan.
    fn run_from(&mut self, point: Point) -> Option<Found> {
        self.try_point(point);
        self.descend(GRID / 4.0)
    }

    /// Moves along each axis while that shortens the plan, and then halves the `stride`.
    fn descend(&mut self, mut stride: f64) -> Option<Found> {
        // The chance of losing a frame to noise matters far less than the error rate of a design.
        let scale = if self.request.is_against_jamming() { 1.0 } else { 4.0 };
        while stride > FINEST_MOVE {
            let from = self.best?.point;
            let has_moved =
                [(0.0, 1.0), (0.0, -1.0), (1.0, 0.0), (-1.0, 0.0)].iter().any(|(x, y)| {
                    let length = (from.length + x * stride).min(self.longest());
                    self.try_point(Point { length, strength: from.strength + y * scale * stride });
                    self.best.is_some_and(|best| best.point != from)
                });
            stride /= if has_moved { 1.0 } else { 2.0 };
        }
        self.best
    }

    fn longest(&self) -> f64 {
        log(self.request.packet_bytes.min(self.request.memory_bytes).max(1) as f64)
    }

    /// A grid of points with their estimated lengths and inner codes, shortest first.
    fn starting_points(&self) -> Vec<(f64, Point, Inner)> {
        let steps = |from: f64, by: f64| (0..).map(move |index| from + f64::from(index) * by);
        let strengths: Vec<f64> = if self.request.is_against_jamming() {
            let least = self.request.tolerance.fraction().clamp(1e-4, 0.499);
            steps(log(least / (0.5 - least)) + GRID / 2.0, GRID)
                .take_while(|&odds| odds < 4.0)
                .collect()
        } else {
            steps(1.5, 2.5).take(5).collect()
        };
        let lengths = steps(self.longest(), -GRID).take_while(|&length| length > log(16.0));
        let points = lengths
            .flat_map(|length| strengths.iter().map(move |&strength| Point { length, strength }));
        let mut estimated: Vec<_> = points
            .filter_map(|point| {
                let design = self.bounds.design(self.request, point)?;
                Some((self.estimate(point, &design)?, point, design.coding.inner))
            })
            .collect();
        estimated.sort_by(|a, b| a.0.total_cmp(&b.0));
        estimated
    }

    /// Roughly the stream's expansion. A packet code that loses a share f of its packets, and L
    /// memories' worth of its message, has about (1 + L/2)/(1 − f)².
    fn estimate(&self, point: Point, design: &Design) -> Option<f64> {
        let request = self.request;
        let (frame, payload) = (design.code.frame_bytes() as f64, design.payload_bytes as f64);
        let message = request.message_bytes.unwrap_or(request.memory_bytes).max(1) as f64;
        let (mut share, mut frames) = match request.loss {
            Loss::Share(share) => (share.fraction(), 0.0),
            Loss::Bytes(bytes) => (0.0, bytes as f64 / frame),
        };
        if request.is_against_jamming() {
            let rate = error_rate(point.strength);
            share += request.tolerance.fraction() / rate;
            frames += flips_in(request, 0) as f64 / (8.0 * frame * rate);
        } else {
            share += exp(-point.strength);
        }
        // The margin for chance is a few frames, which matter if the message has few.
        frames += 4.0;
        let lost = share * message + frames * payload;
        let memory = (request.memory_bytes - design.room_bytes()) as f64;
        let kept = (1.0 - share).max(0.0) * (1.0 - share) * message / (message + frames * payload);
        Some(design.expansion() * (1.0 + lost / memory / 2.0) / kept)
            .filter(|length| length.is_finite())
    }

    /// Whether `point` has a design that is new and gives a plan.
    fn try_point(&mut self, point: Point) -> bool {
        let design = self.bounds.design(self.request, point);
        let Some(design) = design.filter(|design| !self.tried.contains(design)) else {
            return false;
        };
        self.tried.push(design);
        let Some(plan) = self.plan_for(&design) else { return false };
        let length = Costs::of(&plan, self.request).charged_length();
        if self.best.is_none_or(|best| length < best.length) {
            self.best = Some(Found { plan, point, length });
        }
        true
    }

    /// The packets may not fill the design's frames, so the check symbols are counted afresh.
    fn plan_for(&self, design: &Design) -> Option<Plan> {
        let (request, extra_bytes) = design.packet_request(self.request, self.bounds)?;
        let least_lanes = LEAST_SLICE_BYTES / SYMBOL_BYTES;
        let problem = Problem { extra_bytes, least_lanes, ..Problem::new(&request) };
        let bare = search::solve(&problem, self.goal)?;
        // `boundary` excludes its bad end, so the numbers here are one more than the checks.
        let with = |above: u64| {
            let coding = Coding { checks: (above - 1) as u16, ..design.coding };
            Plan { framing: Framing::Coded(coding), content: self.request.content, ..bare }
        };
        let designed = u64::from(design.coding.checks) + 1;
        let too_few = if self.goal == Goal::First {
            designed - 1
        } else {
            designed * 7 / 8 - u64::from(designed > 1)
        };
        let is_valid = |above: u64| self.is_met_by(&with(above));
        let above = boundary(designed, too_few, is_valid);
        above.or_else(|| boundary(designed + 2 + designed / 16, designed, is_valid)).map(with)
    }

    /// The exact check. Nothing else here bears on the guarantee.
    fn is_met_by(&self, plan: &Plan) -> bool {
        let Some(code) = plan.frame_code().filter(|_| plan.check().is_ok()) else { return false };
        let Some(random_loss) = self.bounds.random_loss(self.request, code) else { return false };
        let jammed = match plan.stream_bytes().filter(|_| plan.needs_serial()) {
            Some(bytes) => self.bounds.jamming(code).frames_lost(flips_in(self.request, bytes)),
            None => 0,
        };
        let extra_bytes = jammed.saturating_mul(plan.packet_bytes());
        let request = self.request.with_random_loss(random_loss);
        Problem { extra_bytes, ..Problem::new(&request) }.is_met_by(plan)
    }
}
