//! The search for the best layout: a coarse grid of shapes, then finer grids around the best ones.
//!
//! Each variant of each decoding strategy is searched separately over each alphabet. If the best
//! layout is slow to decode, the search is repeated among those that are quicker.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter::successors;

use libm::sqrt;

use super::layout::Layout;
use super::sizing::{Alphabet, Ceiling, RandomData, Shape, Solver};
use super::strategy::Approach;
use super::work::work_per_byte;
use crate::base::limits::{MAX_STREAM_BYTES, QUICK_WORK_PER_BYTE};
use crate::base::search::{Goal, Probe};
use crate::base::{Demand, Request, Terms};

/// See [`Shape::strength`]. The balanced choice, 0.5, comes first so that it prunes the others.
const STRENGTHS: [f64; 8] = [0.5, 0.62, 0.74, 0.84, 0.92, 0.98, 0.38, 0.2];
/// An approach is refined if the coarse grid brings it within this factor of the best.
const PROMISING: f64 = 1.3;
/// The least gain in tolerance that is worth another step, as a ratio.
const FINEST_STEP: f64 = 1.0005;
/// How much longer than the shortest a plan may be, for the sake of a quicker decoder.
const LENGTH_SLACK: f64 = 1.05;
/// The same for a number of flips. It is less, so that asking for a plan's own budget gives a plan
/// that is hardly longer.
const FLIPS_SLACK: f64 = 1.02;
/// How much weaker than the strongest a plan of a given length may be, for a quicker decoder.
const TOLERANCE_SLACK: f64 = 1.03;
/// A penalty for slow decoding that is not worth another search.
const SLIGHT_PENALTY: f64 = 1.02;
/// How much longer, or weaker, than the best a plan may be if the best is slow.
const SLOW_SLACK: f64 = 1.25;

/// The best layout, however slow.
pub(crate) fn search(request: &Request) -> Option<Layout> {
    search_within(request, None, f64::INFINITY)
}

/// The best quick layout within [`SLOW_SLACK`] of a `slow` one. Failing that, the limit on work
/// doubles for as long as it still halves the slow layout's work.
pub(crate) fn search_quicker(request: &Request, slow: &Layout) -> Option<Layout> {
    let work = work_per_byte(slow);
    let objective = match request.demand {
        Some(Demand::LongestStream(_)) => Objective::Tolerance,
        Some(Demand::Flips(_)) | None => Objective::Length,
    };
    let worst_score = SLOW_SLACK * objective.score(slow);
    let doubled = |limit: &f64| Some(2.0 * limit).filter(|&limit| limit <= work / 2.0);
    successors(Some(QUICK_WORK_PER_BYTE), doubled).find_map(|per_byte| {
        let most_work = MostWork { per_byte, in_all: work * slow.stream_bytes() as f64 };
        search_within(request, Some(most_work), worst_score)
            .filter(|layout| objective.score(layout) <= worst_score)
    })
}

/// A limit on a layout's work.
#[derive(Clone, Copy)]
struct MostWork {
    per_byte: f64,
    /// Without this, padding a slow stream would make it count as quick.
    in_all: f64,
}

impl MostWork {
    fn allows(self, layout: &Layout) -> bool {
        work_per_byte(layout) <= self.per_byte.min(self.in_all / layout.stream_bytes() as f64)
    }
}

/// The best layout within `most_work`. Scores far above `worst_score` are not looked for.
fn search_within(
    request: &Request,
    most_work: Option<MostWork>,
    worst_score: f64,
) -> Option<Layout> {
    let alphabets = Alphabet::all(request.format);
    let bounds: Vec<_> = alphabets.iter().map(|it| RandomData::new(it.inner)).collect();
    let approaches = Approach::all(Terms::of(request));
    let mut searches = Vec::new();
    let mut least = worst_score;
    for approach in &approaches {
        for (&alphabet, random_data) in alphabets.iter().zip(&bounds) {
            let search = Search::new(request, approach, alphabet, random_data, least * PROMISING);
            let mut search = Search { most_work, ..search };
            search.survey(Goal::Shortest);
            if search.found.is_some() {
                least = least.min(search.limit);
                searches.push(search);
            }
        }
    }
    searches.retain(|search| search.limit < least * PROMISING);
    searches.iter_mut().for_each(Search::refine);
    let best = searches.iter().min_by(|one, other| one.limit.total_cmp(&other.limit))?;
    match best.objective {
        Objective::Tolerance => best.quickened(),
        Objective::Cost | Objective::Length => {
            let slack = if request.demand.is_some() { FLIPS_SLACK } else { LENGTH_SLACK };
            near_shortest(best.layout()?, &searches, slack)
        }
    }
}

/// The `cheapest` layout, unless it is over `slack` times as long as the shortest. Without this
/// limit, more memory could make a quicker layout the cheapest, and so the stream much longer.
fn near_shortest(cheapest: Layout, searches: &[Search<'_>], slack: f64) -> Option<Layout> {
    let bytes = cheapest.stream_bytes() as f64;
    // Only a search that was held back by its penalty can hide a much shorter layout.
    let rivals = searches.iter().filter(|search| {
        search.layout().is_some_and(|it| {
            penalty(&it) > SLIGHT_PENALTY && (it.stream_bytes() as f64) < LENGTH_SLACK * bytes
        })
    });
    let shortest = rivals
        .map(|search| search.refined_for(Objective::Length, MAX_STREAM_BYTES))
        .min_by(|one, other| one.limit.total_cmp(&other.limit));
    match shortest {
        Some(search) if slack * search.limit < bytes => {
            search.refined_for(Objective::Cost, (slack * search.limit) as u64).layout()
        }
        _ => Some(cheapest),
    }
}

/// One probe for each approach and alphabet. The probes serve requests that differ from this one in
/// memory, tolerance or demand.
pub(crate) fn probes(request: &Request) -> Vec<Probe> {
    let mut probes: Vec<Probe> = Vec::new();
    for alphabet in Alphabet::all(request.format) {
        let random_data = RandomData::new(alphabet.inner);
        for approach in Approach::all(Terms::of(request)) {
            probes.push(Box::new(move |request| {
                let mut search =
                    Search::new(request, &approach, alphabet, &random_data, f64::INFINITY);
                search.survey(Goal::First);
                search.found.is_some()
            }));
        }
    }
    probes
}

/// What a search optimises.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Objective {
    /// The least length, inflated by the penalty for slow decoding.
    Cost,
    /// The least length.
    Length,
    /// The greatest tolerance.
    Tolerance,
}

impl Objective {
    /// Lower is better.
    fn score(self, layout: &Layout) -> f64 {
        match self {
            Self::Cost => layout.stream_bytes() as f64 * penalty(layout),
            Self::Length => layout.stream_bytes() as f64,
            Self::Tolerance => 1.0 / f64::from(layout.terms().tolerance.billionths()),
        }
    }
}

/// The search within one approach and one alphabet.
#[derive(Clone, Copy)]
struct Search<'a> {
    solver: Solver,
    approach: &'a Approach,
    random_data: &'a RandomData,
    objective: Objective,
    /// The longest stream that is allowed.
    longest: u64,
    most_work: Option<MostWork>,
    /// Only a score below this is of interest.
    limit: f64,
    found: Option<(Shape, Layout)>,
}

impl<'a> Search<'a> {
    fn new(
        request: &Request,
        approach: &'a Approach,
        alphabet: Alphabet,
        random_data: &'a RandomData,
        limit: f64,
    ) -> Self {
        let (objective, longest) = match request.demand {
            Some(Demand::LongestStream(bytes)) => (Objective::Tolerance, bytes),
            Some(Demand::Flips(_)) | None => (Objective::Cost, u64::MAX),
        };
        let solver = Solver::new(request, approach.profile, alphabet);
        let longest = longest.min(MAX_STREAM_BYTES);
        Self {
            solver,
            approach,
            random_data,
            objective,
            longest,
            most_work: None,
            limit,
            found: None,
        }
    }

    /// The layout of this shape, if it is under the ceiling, valid, and within the memory and the work.
    fn solve(&self, solver: Solver, shape: Shape) -> Option<Layout> {
        let (geometry, strategy) = (self.approach.fit)(&solver, shape, self.ceiling())?;
        Some(Layout::new(geometry, strategy)).filter(|layout| {
            layout.memory_bytes() <= solver.memory_bytes
                && layout.check().is_ok()
                && self.most_work.is_none_or(|most| most.allows(layout))
                && self.random_data.is_refused(&layout.geometry)
        })
    }

    fn layout(&self) -> Option<Layout> {
        self.found.map(|(_, layout)| layout)
    }

    /// Goes on from the layout found so far, under another objective.
    fn refined_for(mut self, objective: Objective, longest: u64) -> Self {
        self.objective = objective;
        self.longest = longest.min(MAX_STREAM_BYTES);
        self.limit = self.layout().map_or(f64::INFINITY, |layout| objective.score(&layout));
        self.refine();
        self
    }

    /// The layout of the greatest tolerance, or a neighbour that gives up at most
    /// [`TOLERANCE_SLACK`] of it to decode more quickly.
    fn quickened(mut self) -> Option<Layout> {
        let strongest = self.layout()?;
        if penalty(&strongest) <= SLIGHT_PENALTY {
            return Some(strongest);
        }
        self.solver = self.solver.with_at_least((1.0 / self.limit / TOLERANCE_SLACK) as u64 + 1);
        let quicker = self.refined_for(Objective::Cost, self.longest).layout()?;
        let is_quicker = penalty(&quicker) * SLIGHT_PENALTY < penalty(&strongest);
        Some(if is_quicker { quicker } else { strongest })
    }

    fn consider(&mut self, shape: Shape) {
        let layout = match self.objective {
            Objective::Cost | Objective::Length => self.solve(self.solver, shape),
            Objective::Tolerance => self.strongest(shape),
        };
        if let Some(layout) = layout.filter(|it| self.objective.score(it) < self.limit) {
            self.limit = self.objective.score(&layout);
            self.found = Some((shape, layout));
        }
    }

    fn ceiling(&self) -> Ceiling {
        let bytes = self.longest.min(self.limit as u64);
        match self.objective {
            Objective::Cost => Ceiling { bytes, cost: self.limit },
            Objective::Length => Ceiling { bytes, cost: f64::INFINITY },
            Objective::Tolerance => Ceiling { bytes: self.longest, cost: f64::INFINITY },
        }
    }

    /// The solver for the least tolerance that could beat the limit.
    fn weakest_of_interest(&self) -> Solver {
        match self.objective {
            Objective::Cost | Objective::Length => self.solver,
            Objective::Tolerance => {
                self.solver.with_at_least((FINEST_STEP / self.limit) as u64 + 1)
            }
        }
    }

    /// The layout of this shape with the greatest tolerance. Most shapes cannot beat the limit, and
    /// one call of the solver shows that. For the others, the step in tolerance grows until it
    /// fails, and then shrinks.
    fn strongest(&self, shape: Shape) -> Option<Layout> {
        let solve = |solver| self.solve(solver, shape);
        let mut best = solve(self.weakest_of_interest())?;
        let mut step = FINEST_STEP;
        let mut is_growing = true;
        while step >= FINEST_STEP {
            let billionths = f64::from(best.terms().tolerance.billionths()) * step;
            let stronger = solve(self.solver.with_at_least(billionths as u64 + 1));
            is_growing &= stronger.is_some();
            best = stronger.unwrap_or(best);
            step = if is_growing { step * step } else { sqrt(step) };
        }
        Some(best)
    }

    /// Tries a coarse grid of shapes. The memory only cuts the grid's ranges and never moves its
    /// points, so a request that has a plan also has one in more memory.
    fn survey(&mut self, goal: Goal) {
        for segments in self.weakest_of_interest().segment_range().rungs() {
            if self.weakest_of_interest().least_bytes(segments) > self.ceiling().bytes as f64 {
                continue;
            }
            for columns in self.solver.column_range(segments).rungs() {
                STRENGTHS
                    .iter()
                    .for_each(|&strength| self.consider(Shape { segments, columns, strength }));
                if goal == Goal::First && self.found.is_some() {
                    return;
                }
            }
        }
    }

    /// Length is a staircase in each parameter, so this looks at a whole neighbourhood each time.
    fn refine(&mut self) {
        let mut reach = 0.5;
        while let Some((centre, _)) = self.found.filter(|_| reach > 2e-4) {
            let before = self.limit;
            for segments in around(centre.segments, reach) {
                for columns in around(centre.columns, reach) {
                    for notch in -4..=4 {
                        let strength = centre.strength + f64::from(notch) * reach / 16.0;
                        self.consider(Shape { segments, columns, strength });
                    }
                }
            }
            // A real gain may be the start of a slope, so look again as widely.
            if self.limit > before * 0.999 {
                reach /= 2.0;
            }
        }
    }
}

/// The factor by which a layout's length is inflated to allow for slow decoding. It chooses among
/// nearly equal layouts by their shape alone, so that it can prune a shape before its rows are known.
fn penalty(layout: &Layout) -> f64 {
    layout.strategy.work_penalty(&layout.geometry)
}

/// Up to nine positive values within the fraction `reach` of `centre`.
fn around(centre: u64, reach: f64) -> impl Iterator<Item = u64> {
    let span = centre as f64 * reach;
    let (count, spacing) =
        if span >= 4.0 { (4, (span / 4.0) as i64) } else { (span as i64 + 1, 1) };
    (-count..=count)
        .filter_map(move |i| centre.checked_add_signed(i * spacing))
        .filter(|&value| value > 0)
}
