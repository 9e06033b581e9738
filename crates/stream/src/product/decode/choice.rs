//! The choice of a decoding strategy for one job, within its memory.
//!
//! The plan's own strategy always serves the whole message in the plan's memory. A range, or another
//! amount of memory, may be better served by another.

use crate::base::search::boundary;
use crate::base::{Job, Purpose, SetupError, Task};
use crate::engine::driver::Schedule;
use crate::product::layout::Layout;
use crate::product::pipeline::{Assignment, is_whole_message};
use crate::product::runs::Runs;
use crate::product::strategy::{Bounds, Every, Linear, Linked, Strategy, Windows};

/// A strategy that outlasts the budget and fits the memory, and what it is to write.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(super) assignment: Assignment,
    pub(super) strategy: Strategy,
}

impl Choice {
    pub(crate) fn for_job(layout: &Layout, job: &Job) -> Result<Self, SetupError> {
        let allowed = job.memory_bytes.unwrap_or_else(|| layout.memory_bytes());
        let mut needed = u64::MAX;
        for strategy in candidates(layout, job, allowed).into_iter().flatten() {
            if !strategy.outlasts_budget(&layout.geometry) {
                continue;
            }
            let choice = Self::new::<Every>(layout, strategy, &job.task);
            if choice.buffer_bytes() <= allowed {
                return Ok(choice);
            }
            needed = needed.min(choice.buffer_bytes());
        }
        Err(job.too_large(layout.terms().purpose, needed, allowed))
    }

    /// The caller must know that `strategy` outlasts the budget, as the plan's own does, and
    /// that `L` links it.
    pub(super) fn new<L: Linked>(layout: &Layout, strategy: Strategy, task: &Task) -> Self {
        let geometry = &layout.geometry;
        let footprint = |positions: &_| strategy.footprint::<L>(geometry, positions);
        Self { assignment: Assignment::new(geometry, task, footprint), strategy }
    }

    pub(crate) fn buffer_bytes(&self) -> u64 {
        self.assignment.footprint.bytes()
    }

    pub(crate) fn schedule(&self) -> Schedule {
        self.assignment.schedule()
    }
}

/// The strategies that could do a job, best first.
fn candidates(layout: &Layout, job: &Job, allowed: u64) -> [Option<Strategy>; 3] {
    let geometry = &layout.geometry;
    let own = Some(layout.strategy);
    let one_window = Some(Strategy::Windows(Windows::single(geometry)));
    match job.task {
        Task::Functions(count) => {
            [Some(Strategy::Linear(Linear { functions: count as u64 })), None, None]
        }
        Task::Bytes(_) if geometry.terms.purpose == Purpose::Linear => [one_window, None, None],
        Task::Bytes(_) if geometry.bands() > 1 => [own, None, None],
        // Two phases finish sooner on a stream with little damage.
        Task::Bytes(_) if is_whole_message(geometry, &job.task) => {
            let unit = if geometry.terms.has_tags() { geometry.run_width() } else { 1 };
            [job.memory_bytes.and_then(|bytes| widest_groups(layout, unit, bytes)), own, one_window]
        }
        // For a short range, one phase needs less memory, and no seed.
        Task::Bytes(_) => [one_window, widest_groups(layout, 1, allowed), own],
    }
}

/// The plan's two phases, with the widest groups that fit in `allowed` bytes. The width is a multiple
/// of `unit` columns.
fn widest_groups(layout: &Layout, unit: u64, allowed: u64) -> Option<Strategy> {
    let (geometry, own) = (&layout.geometry, layout.two_phases()?);
    let everything = Runs::of(geometry).all_positions();
    let widened = |units: u64| own.with_width(geometry.columns.min(units * unit));
    let fits = |units| widened(units).footprint(geometry, &everything).bytes() <= allowed;
    boundary(1, geometry.columns.div_ceil(unit) + 1, fits).map(widened).map(Strategy::TwoPhases)
}
