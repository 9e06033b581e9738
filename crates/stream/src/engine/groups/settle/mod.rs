//! Erasure decoding of a group: from its values at any `need` points to those at 0, 1, 2, …, in place.
//!
//! Both methods rest on Lagrange's formula. For the points pᵢ, and x not among them,
//!
//! ```text
//! f(x) = Λ(x) · Σ wᵢ·f(pᵢ)/(x − pᵢ),   where Λ(x) = Π (x − pᵢ) and 1/wᵢ = Π (pᵢ − pⱼ) over j ≠ i.
//! ```
//!
//! [`exchange`] works out the sum for one missing slice at a time, and [`transform`] for all at once.

mod due;
mod exchange;
mod strips;
mod transform;

use streamcode_field::Field;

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
        while *work > 0 {
            let spent;
            (self, spent) = match self {
                Self::Unbegun => {
                    group.shift_points(origin.wrapping_neg());
                    (Self::first_stage(&group, scratch.len()), group.need() as u64)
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

    fn first_stage<F: Field>(group: &Due<'_, F>, scratch_symbols: usize) -> Self {
        if MAY_TRANSFORM && strips::are_quicker(group, scratch_symbols) {
            Self::Transforming(transform::Stage::default())
        } else {
            Self::Exchanging(exchange::Stage::default())
        }
    }
}
