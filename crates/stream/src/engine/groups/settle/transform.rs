//! Erasure decoding of all missing slices at once by the additive FFT, one lane at a time.
//!
//! This is Lagrange's formula as [`streamcode_codes::cauchy`] computes it, in three steps:
//!
//! 1. Multiply each slice by the weight wᵢ = 1/Λ′(pᵢ) of its point, which gives the terms g(pᵢ).
//! 2. In each lane, write Σ g(pᵢ)/(x − pᵢ) for each missing x, and g(x) for each x that is held.
//! 3. The weights themselves are the terms of the constant 1. So dividing by their own result from
//!    step 2 turns each sum into f(x), and each term back into f(pᵢ).
//!
//! The scratch holds the weights and one lane's results. Step 2 also needs two blocks of the FFT. If the
//! scratch has no room for those, they go on the stack, in 1 KiB at most.

use streamcode_codes::cauchy::{CauchySum, Factor, locator_factors};
use streamcode_field::fft::Fft;
use streamcode_field::{Field, Points, Symbol};

use super::Due;

/// Measured costs, in units of one symbol of a vectorised multiply-add. For each slice: an exchange
/// (beside its lanes), a pass for one factor of Λ, the inversions, and moving one lane in and out.
const EXCHANGE_COST: u64 = 80;
const FACTOR_COST: u64 = 7;
const INVERSION_COST: u64 = 160;
const LANE_COST: u64 = 30;
/// For each point of a block: an FFT or a derivative.
const TRANSFORM_COST: u64 = 16;
/// For each group: the tables of the FFT and of the factors.
const SETUP_COST: u64 = 100_000;

/// The longest block that may be on the stack, and the shortest that is worth a transform.
const STACK_BLOCK: usize = 256;
const SHORTEST_BLOCK: usize = 128;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine::groups) enum Stage {
    #[default]
    Begin,
    /// Multiplies the weights by the factors of Λ, or once they are inverted, by its divisors. `done`
    /// counts the factors and divisors that have been looked at.
    Weigh {
        is_inverted: bool,
        done: u32,
    },
    Multiply,
    Sum {
        lane: u32,
    },
    Divide,
}

/// Where the terms of a sum are.
#[derive(Clone, Copy)]
enum Terms<'a, S> {
    Lane(usize),
    Weights(&'a [S]),
}

/// Whether this method has room, and is expected to be quicker than exchanges.
pub(super) fn is_quicker<F: Field>(group: &Due<'_, F>, scratch_symbols: usize) -> bool {
    let (need, lanes) = (group.need() as u64, u64::from(group.stagger.lanes));
    if (scratch_symbols as u64) < 2 * need {
        return false;
    }
    let missing = group.points.iter().filter(|point| point.index() >= group.need()).count() as u64;
    let by_exchanges = missing * need * (lanes + EXCHANGE_COST);
    let block = block_size(group.need(), scratch_symbols);
    let targets = need.div_ceil(block as u64);
    let by_transforms = |sources: u64, passes: u64| {
        let blocks = (sources + 2 * targets) * TRANSFORM_COST + sources * targets;
        let locator = need * (INVERSION_COST + passes * FACTOR_COST);
        SETUP_COST + locator + (lanes + 1) * (need * LANE_COST + blocks * block as u64)
    };
    by_transforms(targets, 0) < by_exchanges && {
        let sources = group.points.chunk_by(|a, b| a.index() ^ b.index() < block).count();
        let passes: usize = locator_factors(group.points).map(Factor::passes).sum();
        by_transforms(sources as u64, passes as u64) < by_exchanges
    }
}

/// Does one stage, or as much of it as `work` pays for. Returns the next, and the multiplications spent.
pub(super) fn do_stage<F: Field>(
    group: &mut Due<'_, F>,
    scratch: &mut [F::Symbol],
    stage: Stage,
    work: u64,
) -> (Option<Stage>, u64) {
    let (need, lanes) = (group.need(), group.stagger.lanes);
    let (field, block) = (group.field, block_size(need, scratch.len()));
    let (weights, room) = scratch.split_at_mut(need);
    let symbols = need as u64 * u64::from(lanes);
    match stage {
        Stage::Begin => {
            weights.fill(F::Symbol::ONE);
            (Some(Stage::Weigh { is_inverted: false, done: 0 }), need as u64)
        }
        Stage::Weigh { is_inverted, done } => weigh(group, weights, is_inverted, done, work),
        Stage::Multiply => {
            scale_slices(group, weights);
            (Some(Stage::Sum { lane: 0 }), symbols)
        }
        Stage::Sum { mut lane } => {
            let fft = Fft::new(field.clone());
            let cauchy = CauchySum::new(field, &fft, block, 1);
            let mut spent = 0;
            while lane < lanes && spent < work {
                spent += sum(group, &cauchy, block, Terms::Lane(lane as usize), room);
                write_lane(group, lane as usize, &room[..need]);
                lane += 1;
            }
            (Some(if lane < lanes { Stage::Sum { lane } } else { Stage::Divide }), spent)
        }
        Stage::Divide => {
            let fft = Fft::new(field.clone());
            let cauchy = CauchySum::new(field, &fft, block, 1);
            let spent = sum(group, &cauchy, block, Terms::Weights(weights), room);
            room[..need].iter_mut().for_each(|result| *result = field.inv(*result));
            scale_slices(group, &room[..need]);
            (None, spent + symbols)
        }
    }
}

/// Does [`Stage::Weigh`]. Taking all factors before any divisor needs only one inversion per weight.
fn weigh<F: Field>(
    group: &Due<'_, F>,
    weights: &mut [F::Symbol],
    is_inverted: bool,
    done: u32,
    work: u64,
) -> (Option<Stage>, u64) {
    let mut spent = 0;
    for (done, factor) in (done..).zip(locator_factors(group.points).skip(done as usize)) {
        if spent >= work {
            return (Some(Stage::Weigh { is_inverted, done }), spent);
        }
        if factor.is_divisor() == is_inverted {
            factor.multiply(group.field, weights, Points::Listed(group.points));
            spent += (factor.passes() * weights.len()) as u64;
        }
    }
    if is_inverted {
        return (Some(Stage::Multiply), spent);
    }
    weights.iter_mut().for_each(|weight| *weight = group.field.inv(*weight));
    (Some(Stage::Weigh { is_inverted: true, done: 0 }), spent + weights.len() as u64)
}

/// About a quarter of `need`. Longer blocks waste more at the ends of the points, and shorter ones
/// make more pairs.
fn block_size(need: usize, scratch_symbols: usize) -> usize {
    let longest = 1 << ((scratch_symbols - 2 * need) / 2).max(STACK_BLOCK).ilog2();
    (need / 4).next_power_of_two().clamp(SHORTEST_BLOCK, longest).min(need.next_power_of_two())
}

fn scale_slices<F: Field>(group: &mut Due<'_, F>, scales: &[F::Symbol]) {
    let lanes = group.stagger.lanes as usize;
    for stretch in group.stagger.stretches(group.index) {
        let (cells, scales) = (&mut group.cells[stretch.start..], &scales[stretch.slices]);
        if lanes == 1 {
            group.field.mul_each(cells, scales);
        } else {
            let slices = cells.chunks_exact_mut(lanes).zip(scales);
            slices.for_each(|(slice, &scale)| group.field.scale(slice, scale));
        }
    }
}

/// Does step 2 for one lane, with the results at the start of `scratch`. Returns about how many
/// multiplications that took.
fn sum<F: Field>(
    group: &Due<'_, F>,
    cauchy: &CauchySum<'_, F>,
    block: usize,
    lane: Terms<'_, F::Symbol>,
    scratch: &mut [F::Symbol],
) -> u64 {
    let (results, spare) = scratch.split_at_mut(group.need());
    let mut stack = [F::Symbol::ZERO; 2 * STACK_BLOCK];
    let room = if spare.len() >= 2 * block { spare } else { &mut stack };
    room[..2 * block].fill(F::Symbol::ZERO);
    results.fill(F::Symbol::ZERO);
    // The last target block may reach past the results, so its sums are kept apart.
    let (terms, last_sums) = room[..2 * block].split_at_mut(block);
    let (sums, last_results) = results.split_at_mut((group.need() - 1) / block * block);

    let mut transforms = 0;
    let mut add = |source: usize, terms: &mut [F::Symbol]| {
        let targets = sums.chunks_exact_mut(block).chain([&mut *last_sums]);
        cauchy.add(source, F::Symbol::ONE, terms, (0..).step_by(block).zip(targets));
        terms.fill(F::Symbol::ZERO);
        transforms += 1;
    };
    // Points nearly always ascend. If they return to a block, it is merely transformed again.
    let mut source = group.points[0].index() & !(block - 1);
    for_each_held(group, lane, |point, term| {
        if point ^ source >= block {
            add(source, terms);
            source = point & !(block - 1);
        }
        terms[point ^ source] = term;
    });
    add(source, terms);

    let targets = sums.chunks_exact_mut(block).chain([&mut *last_sums]);
    for (target, sums) in (0..).step_by(block).zip(targets) {
        cauchy.finish(target, sums);
        transforms += 2;
    }
    last_results.copy_from_slice(&last_sums[..last_results.len()]);
    for_each_held(group, lane, |point, term| {
        if let Some(result) = results.get_mut(point) {
            *result = term;
        }
    });
    (transforms * block as u64 * u64::from(block.ilog2())).div_ceil(2)
}

/// Visits the point of each slot, with its term.
#[inline(always)]
fn for_each_held<F: Field>(
    group: &Due<'_, F>,
    terms: Terms<'_, F::Symbol>,
    mut visit: impl FnMut(usize, F::Symbol),
) {
    for stretch in group.stagger.stretches(group.index) {
        let (terms, stride) = match terms {
            Terms::Lane(lane) => (&group.cells[stretch.start + lane..], group.stagger.lanes()),
            Terms::Weights(weights) => (&weights[stretch.slices.start..], 1),
        };
        for (slot, point) in group.points[stretch.slices].iter().enumerate() {
            visit(point.index(), terms[slot * stride]);
        }
    }
}

fn write_lane<F: Field>(group: &mut Due<'_, F>, lane: usize, symbols: &[F::Symbol]) {
    let lanes = group.stagger.lanes();
    for stretch in group.stagger.stretches(group.index) {
        let cells = &mut group.cells[stretch.start + lane..];
        for (slot, &symbol) in symbols[stretch.slices].iter().enumerate() {
            cells[slot * lanes] = symbol;
        }
    }
}
