//! Erasure decoding of a group: from its values at any `need` points to those at 0, 1, 2, …, in place.
//!
//! Both methods rest on Lagrange's formula. For the points pᵢ, and x not among them,
//!
//! ```text
//! f(x) = Λ(x) · Σ wᵢ·f(pᵢ)/(x − pᵢ),   where Λ(x) = Π (x − pᵢ) and 1/wᵢ = Π (pᵢ − pⱼ) over j ≠ i.
//! ```
//!
//! Given the [`weights`], [`exchange`] works out the sum for one missing slice at a time, and
//! [`transform`] for all at once.

mod cost;
mod due;
mod exchange;
mod strips;
mod transform;
mod weights;

use streamcode_field::{Field, Symbol};

use super::Stagger;
pub(super) use due::Due;

/// Firmware is short of flash and stack, and has no vectors for a transform to gain by.
const MAY_TRANSFORM: bool = !cfg!(target_os = "none");

impl Stagger {
    /// The most scratch that makes settling a group faster, if that is more than a plan has.
    pub(crate) fn useful_scratch_symbols(self) -> u64 {
        let useful = strips::Strips::useful_scratch_symbols(self.need as usize, self.lanes());
        if MAY_TRANSFORM { useful } else { 0 }
    }
}

/// How far the erasure decoding of the oldest group has come.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Settling {
    #[default]
    Unbegun,
    Weighing(weights::Stage),
    Exchanging(exchange::Stage),
    Transforming(transform::Stage),
    Done,
}

impl Settling {
    /// Does stages until the group is decoded, or their multiplications have used up `work`.
    pub(super) fn advance<F: Field>(
        mut self,
        mut group: Due<'_, F>,
        origin: u64,
        scratch: &mut [F::Symbol],
        work: &mut u64,
    ) -> Self {
        let need = group.need();
        while *work > 0 {
            let spent;
            (self, spent) = match self {
                Self::Unbegun => {
                    group.shift_points(origin.wrapping_neg());
                    scratch[..need].fill(F::Symbol::ONE);
                    // A group that misses nothing needs no weights, but may be out of order.
                    let next = match group.missing() {
                        0 => Self::Exchanging(exchange::Stage::default()),
                        _ => Self::Weighing(weights::Stage::default()),
                    };
                    (next, need as u64)
                }
                Self::Weighing(stage) => {
                    let weights = &mut scratch[..need];
                    let (next, spent) =
                        weights::do_stage(group.field, group.points, weights, stage, *work);
                    let method = || Self::method(&group, scratch.len());
                    (next.map_or_else(method, Self::Weighing), spent)
                }
                Self::Exchanging(stage) => {
                    let (next, spent) = exchange::do_stage(&mut group, scratch, stage);
                    (next.map_or(Self::Done, Self::Exchanging), spent)
                }
                Self::Transforming(stage) if MAY_TRANSFORM => {
                    let (next, spent) = transform::do_stage(&mut group, scratch, stage, *work);
                    (next.map_or(Self::Done, Self::Transforming), spent)
                }
                Self::Transforming(_) | Self::Done => break,
            };
            *work = work.saturating_sub(spent);
            if matches!(self, Self::Done) {
                // Younger groups go on with the rows' own points.
                group.shift_points(origin);
            }
        }
        self
    }

    fn method<F: Field>(group: &Due<'_, F>, scratch_symbols: usize) -> Self {
        if MAY_TRANSFORM && cost::prefers_transforms(group, scratch_symbols) {
            Self::Transforming(transform::Stage::default())
        } else {
            Self::Exchanging(exchange::Stage::default())
        }
    }
}
