//! Erasure decoding of all missing slices at once by the additive FFT, a [strip](super::strips) of
//! lanes at a time.
//!
//! This is Lagrange's formula as [`streamcode_codes::cauchy`] computes it, in three steps:
//!
//! 1. Multiply each slice by the weight wᵢ = 1/Λ′(pᵢ) of its point, which gives the terms g(pᵢ).
//! 2. In each lane, write Σ g(pᵢ)/(x − pᵢ) for each missing x, and g(x) for each x that is held.
//! 3. The weights themselves are the terms of the constant 1. So dividing by their own result from
//!    step 2 turns each sum into f(x), and each term back into f(pᵢ).
//!
//! The scratch holds the weights and one strip's results. Step 2 also needs two blocks of the FFT. If
//! the scratch has no room for those, they go on the stack, in 1 KiB at most.

use core::ops::Range;

use streamcode_codes::cauchy::CauchySum;
use streamcode_field::fft::Fft;
use streamcode_field::{Field, Symbol};

use super::Due;
use super::strips::{LINE_SYMBOLS, STACK_BLOCK, Strips};
use super::weights::invert;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine::groups) enum Stage {
    #[default]
    Multiply,
    Sum {
        lane: u32,
    },
    Divide,
}

/// Where the terms of a sum are.
#[derive(Clone)]
enum Terms<'a, S> {
    Lanes(Range<usize>),
    Weights(&'a [S]),
}

/// Does one stage, or as much of it as `work` pays for. Returns the next, and the multiplications spent.
pub(super) fn do_stage<F: Field>(
    group: &mut Due<'_, F>,
    scratch: &mut [F::Symbol],
    stage: Stage,
    work: u64,
) -> (Option<Stage>, u64) {
    let (field, need, lanes) = (group.field, group.need(), group.stagger.lanes());
    let scratch_symbols = scratch.len();
    let (weights, room) = scratch.split_at_mut(need);
    let symbols = need as u64 * lanes as u64;
    match stage {
        Stage::Multiply => {
            scale_slices(group, weights);
            (Some(Stage::Sum { lane: 0 }), symbols)
        }
        Stage::Sum { lane } => {
            let strips = Strips::within(need, lanes, scratch_symbols);
            let room = if strips.width > 1 { from_cache_line(room) } else { room };
            let fft = Fft::new(field.clone());
            let mut cauchy = CauchySum::new(field, &fft, strips.block, strips.width);
            let (mut lane, mut spent) = (lane as usize, 0);
            while lane < lanes && spent < work {
                let strip = strips.narrowed_to(lanes - lane);
                if strip.width < strips.width {
                    cauchy = CauchySum::new(field, &fft, strip.block, strip.width);
                }
                let used = lane..lanes.min(lane + strip.width);
                spent += sum(group, &cauchy, strip, Terms::Lanes(used.clone()), room);
                write_lanes(group, used.clone(), strip.width, room);
                lane = used.end;
            }
            (
                Some(if lane < lanes { Stage::Sum { lane: lane as u32 } } else { Stage::Divide }),
                spent,
            )
        }
        Stage::Divide => {
            let strip = Strips::of_one_lane(need, scratch_symbols);
            let fft = Fft::new(field.clone());
            let cauchy = CauchySum::new(field, &fft, strip.block, 1);
            let spent = sum(group, &cauchy, strip, Terms::Weights(weights), room);
            invert(field, &mut room[..need]);
            scale_slices(group, &room[..need]);
            (None, spent + symbols)
        }
    }
}

/// Skips a few symbols, so that no vector of a wide strip straddles two cache lines.
fn from_cache_line<S>(room: &mut [S]) -> &mut [S] {
    let skipped = room.as_ptr().addr().wrapping_neg() / size_of::<S>() % LINE_SYMBOLS;
    &mut room[skipped..]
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

/// Does step 2 for one strip, with the results at the start of `scratch`. Returns about how many
/// multiplications that took.
fn sum<F: Field>(
    group: &Due<'_, F>,
    cauchy: &CauchySum<'_, F>,
    Strips { block, width }: Strips,
    held: Terms<'_, F::Symbol>,
    scratch: &mut [F::Symbol],
) -> u64 {
    let (need, size) = (group.need(), block * width);
    let (results, spare) = scratch.split_at_mut(need * width);
    let mut stack = [F::Symbol::ZERO; 2 * STACK_BLOCK];
    let room = if spare.len() >= 2 * size { spare } else { &mut stack };
    room[..2 * size].fill(F::Symbol::ZERO);
    results.fill(F::Symbol::ZERO);
    // The last target block may reach past the results, so its sums are kept apart.
    let (terms, last_sums) = room[..2 * size].split_at_mut(size);
    let (sums, last_results) = results.split_at_mut((need - 1) / block * size);

    let mut transforms = 0;
    let mut add = |source: usize, terms: &mut [F::Symbol]| {
        let targets = sums.chunks_exact_mut(size).chain([&mut *last_sums]);
        cauchy.add(source, F::Symbol::ONE, terms, (0..).step_by(block).zip(targets));
        terms.fill(F::Symbol::ZERO);
        transforms += 1;
    };
    // Points nearly always ascend. If they return to a block, it is merely transformed again.
    let mut source = group.points[0].index() & !(block - 1);
    for_each_held(group, held.clone(), |point, term| {
        if point ^ source >= block {
            add(source, terms);
            source = point & !(block - 1);
        }
        terms[(point ^ source) * width..][..term.len()].copy_from_slice(term);
    });
    add(source, terms);

    let targets = sums.chunks_exact_mut(size).chain([&mut *last_sums]);
    for (target, sums) in (0..).step_by(block).zip(targets) {
        cauchy.finish(target, sums);
        transforms += 2;
    }
    last_results.copy_from_slice(&last_sums[..last_results.len()]);
    for_each_held(group, held, |point, term| {
        if point < need {
            results[point * width..][..term.len()].copy_from_slice(term);
        }
    });
    (transforms * size as u64 * u64::from(block.ilog2())).div_ceil(2)
}

/// Visits the point of each slot, with its terms.
#[inline(always)]
fn for_each_held<F: Field>(
    group: &Due<'_, F>,
    terms: Terms<'_, F::Symbol>,
    mut visit: impl FnMut(usize, &[F::Symbol]),
) {
    for stretch in group.stagger.stretches(group.index) {
        let (terms, stride, count) = match &terms {
            Terms::Lanes(lanes) => {
                (&group.cells[stretch.start + lanes.start..], group.stagger.lanes(), lanes.len())
            }
            Terms::Weights(weights) => (&weights[stretch.slices.start..], 1, 1),
        };
        let slots = group.points[stretch.slices].iter().enumerate();
        // A length that is known to be 1 makes each copy a single move.
        if count == 1 {
            slots.for_each(|(slot, point)| visit(point.index(), &terms[slot * stride..][..1]));
        } else {
            slots.for_each(|(slot, point)| visit(point.index(), &terms[slot * stride..][..count]));
        }
    }
}

/// Copies the start of each row of `results`, which has `width` symbols, to the `lanes` of its slice.
fn write_lanes<F: Field>(
    group: &mut Due<'_, F>,
    lanes: Range<usize>,
    width: usize,
    results: &[F::Symbol],
) {
    for stretch in group.stagger.stretches(group.index) {
        let slices = group.cells[stretch.start + lanes.start..].chunks_mut(group.stagger.lanes());
        let rows = &results[stretch.slices.start * width..stretch.slices.end * width];
        if width == 1 {
            slices.zip(rows).for_each(|(slice, &result)| slice[0] = result);
        } else {
            for (slice, row) in slices.zip(rows.chunks_exact(width)) {
                slice[..lanes.len()].copy_from_slice(&row[..lanes.len()]);
            }
        }
    }
}
