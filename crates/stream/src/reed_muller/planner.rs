//! The search for the shortest Reed–Muller stream.
//!
//! Every plan found here decodes locally: it has at least two variables, and no pass over a
//! codeword asks for more than half of it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::copies::{Copies, MAX_CONFIRMATIONS, MAX_QUERIES};
use super::layout::{Layout, Method};
use super::recursion::{MAX_DEPTH, Recursion};
use super::shape::{FIELD_BITS, MAX_POSITION_BITS, Shape};
use crate::base::limits::MAX_STREAM_BYTES;
use crate::base::search::{Probe, boundary};
use crate::base::{Demand, Purpose, Request, Terms, Tolerance};

/// The list decoder's efforts, in constraints for each point of a curve.
const EFFORTS: [u64; 7] = [0, 2, 4, 8, 12, 16, 20];
/// Fewer repeats would leave the majority to a few unlucky curves.
const FEWEST_REPEATS: u64 = 16;
const MOST_REPEATS: u64 = 256;
/// The longest stream whose bits can be counted. A plan's own limit is lower, and is checked last.
const LONGEST: u64 = 1 << 60;
/// No code tolerates a quarter of the bits.
const IMPOSSIBLE_BILLIONTHS: u64 = 250_000_000;

/// Tries every candidate. The list of candidates does not depend on the memory, so more memory only
/// adds plans.
pub(crate) fn search(request: &Request) -> Option<Layout> {
    let mut best: Option<Layout> = None;
    for candidate in candidates(request) {
        let layout = candidate.rival_to(best, request);
        best = best.into_iter().chain(layout).min_by_key(|layout| {
            let is_by_length = matches!(request.demand, Some(Demand::LongestStream(_)));
            let strength = is_by_length.then_some(layout.terms.tolerance);
            (Reverse(strength), layout.stream_bytes(), layout.memory_bytes())
        });
    }
    best
}

/// One probe for each candidate. The probes serve requests that differ from this one in memory,
/// tolerance or demand.
pub(crate) fn probes(request: &Request) -> Vec<Probe> {
    let probe = |candidate: Candidate| -> Probe {
        Box::new(move |request| candidate.rival_to(None, request).is_some())
    };
    candidates(request).map(probe).collect()
}

/// The planner's discrete choices. The other parameters follow from the tolerance and the memory.
#[derive(Clone, Copy)]
struct Candidate {
    shape: Shape,
    depth: u64,
    curves: u64,
    effort: u64,
}

fn candidates(request: &Request) -> impl Iterator<Item = Candidate> {
    let (depths, efforts, most_curves) = match request.purpose {
        Purpose::Message => (1..=1, &EFFORTS[..], 2),
        Purpose::Linear => (2..=MAX_DEPTH, &EFFORTS[..1], 8),
    };
    depths.flat_map(move |depth| {
        shapes(request.message_bytes, depth, MAX_POSITION_BITS).flat_map(move |shape| {
            (1..=most_curves).flat_map(move |curves| {
                efforts.iter().map(move |&effort| Candidate { shape, depth, curves, effort })
            })
        })
    })
}

impl Candidate {
    /// This candidate's layout for the request. One that cannot beat `best` may be left out.
    fn rival_to(self, best: Option<Layout>, request: &Request) -> Option<Layout> {
        match request.demand {
            None => self.layout(request, request.tolerance),
            Some(Demand::Flips(flips)) => {
                let longest = best.map_or(MAX_STREAM_BYTES, |best| best.stream_bytes());
                self.surviving(request, flips, longest)
            }
            Some(Demand::LongestStream(longest)) => {
                let least = best.map_or(request.tolerance, |best| best.terms.tolerance);
                self.strongest(request, least, longest)
            }
        }
    }

    /// The shortest layout for `tolerance`, if it fits the request's memory.
    fn layout(self, request: &Request, tolerance: Tolerance) -> Option<Layout> {
        let Self { shape, depth, curves, effort } = self;
        let terms = Terms { tolerance, ..Terms::of(request) };
        let layout = match request.purpose {
            Purpose::Message => copies(terms, shape, curves, effort, request.memory_bytes),
            Purpose::Linear => recursion(terms, shape, depth, curves),
        }?;
        (layout.check().is_ok() && layout.memory_bytes() <= request.memory_bytes).then_some(layout)
    }

    /// The shortest layout whose budget is at least `flips`, if it has at most `longest` bytes.
    fn surviving(self, request: &Request, flips: u64, longest: u64) -> Option<Layout> {
        let at = |billionths| {
            let layout = self.layout(request, Tolerance::saturating(billionths));
            layout.filter(|layout| layout.stream_bytes() <= longest)
        };
        // The budget grows with the tolerance, until there is no layout.
        let least = request.tolerance.max(Tolerance::covering(flips, longest)).billionths().into();
        at(least)?;
        let too_weak = boundary(least, IMPOSSIBLE_BILLIONTHS, |billionths| {
            at(billionths).is_some_and(|layout| layout.budget() < flips)
        });
        at(too_weak.map_or(least, |billionths| billionths + 1)).filter(|it| it.budget() >= flips)
    }

    /// The layout of the greatest tolerance, from `least` up, that has at most `longest` bytes.
    fn strongest(self, request: &Request, least: Tolerance, longest: u64) -> Option<Layout> {
        let at = |billionths| {
            let layout = self.layout(request, Tolerance::saturating(billionths));
            layout.filter(|layout| layout.stream_bytes() <= longest)
        };
        at(boundary(least.billionths().into(), IMPOSSIBLE_BILLIONTHS, |it| at(it).is_some())?)
    }
}

/// For each field and number of variables, the least degree whose tensor power holds the message.
fn shapes(message_bytes: u64, depth: u64, position_bits: u64) -> impl Iterator<Item = Shape> {
    FIELD_BITS.flat_map(move |bits| {
        (2..=position_bits / bits).filter_map(move |variables| {
            (1..1 << (bits - 1)).map(|degree| Shape { bits, variables, degree }).find(|shape| {
                shape.dimension().saturating_pow(depth as u32) >= shape.symbols_for(message_bytes)
            })
        })
    })
}

/// More copies raise the budget, which takes more copies. This follows them to the fixed point.
fn copies(terms: Terms, shape: Shape, curves: u64, effort: u64, memory: u64) -> Option<Layout> {
    let (bytes, constraints) = (terms.message_bytes, effort * shape.curve_points());
    let layout = |method| Layout { terms, shape, method: Method::Copies(method) };
    let mut method =
        Copies { copies: 1, advice: 0, curves, symbols: 1, confirmations: 0, constraints };
    for _ in 0..32 {
        let confirmations = method.least_confirmations(shape, bytes);
        if confirmations > MAX_CONFIRMATIONS {
            return None;
        }
        if confirmations != method.confirmations {
            // The spare advice varies the pairs.
            method = Copies { confirmations, advice: 2 * confirmations + 4, ..method };
            method.symbols = boundary(1, shape.symbols_for(bytes).max(1) + 1, |symbols| {
                let method = Copies { symbols, ..method };
                method.queries(shape) <= MAX_QUERIES.min(shape.positions() / 2)
                    && method.memory_bytes(shape) <= memory
            })?;
        }
        let needed = method.copies_needed(shape, bytes, layout(method).budget());
        if needed <= method.copies as f64 {
            return Some(layout(method));
        }
        // Each added copy brings its own share of the budget, and only the rest of it helps.
        let load = 2.0 * terms.tolerance.fraction();
        let gain = 1.0 - load / shape.relative_distance() - load / method.losing_load(shape);
        let added = (needed - method.copies as f64) / gain;
        if !(0.0..=LONGEST as f64).contains(&added) {
            return None;
        }
        method.copies += libm::ceil(added) as u64;
        if layout(method).stream_bytes() > LONGEST {
            return None;
        }
    }
    None
}

fn recursion(terms: Terms, shape: Shape, depth: u64, curves: u64) -> Option<Layout> {
    let method = |repeats| Recursion { depth, curves, repeats };
    let layout = |repeats| Layout { terms, shape, method: Method::Recursion(method(repeats)) };
    if 2 * method(1).call_queries(shape) > shape.positions()
        || layout(1).stream_bytes() > MAX_STREAM_BYTES
    {
        return None;
    }
    let budget = layout(1).budget();
    boundary(MOST_REPEATS, FEWEST_REPEATS - 1, |repeats| method(repeats).outlasts(shape, budget))
        .map(layout)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first message, in steps of 1 KiB, that Algorithm 1 decodes in less memory than that.
    /// No such stream is within a plan's limits, so this applies only the bounds.
    fn break_even(tolerance: &str) -> Option<Layout> {
        (1..=256u64).find_map(|kib| {
            let message_bytes = kib << 10;
            let request = Request::new(message_bytes, 0, tolerance.parse().unwrap());
            let terms = Terms::of(&request.with_code(crate::base::Code::ReedMuller));
            let layouts = shapes(message_bytes, 1, 52)
                .filter_map(|shape| copies(terms, shape, 1, 0, message_bytes - 1));
            layouts.min_by_key(Layout::stream_bytes)
        })
    }

    /// These are the figures of docs/reed-muller.md.
    #[test]
    fn memory_falls_below_the_message_only_past_the_limits() {
        let figures = ["1%", "5%"].map(|tolerance| {
            let layout = break_even(tolerance)?;
            assert!(layout.check().is_err() && layout.memory_bytes() < layout.terms.message_bytes);
            let Shape { bits, variables, degree } = layout.shape;
            let kib = layout.terms.message_bytes >> 10;
            Some((kib, [bits, variables, degree], layout.stream_bytes().ilog2()))
        });
        assert_eq!(figures, [Some((51, [6, 7, 13], 59)), Some((109, [7, 5, 25], 56))]);
    }
}
