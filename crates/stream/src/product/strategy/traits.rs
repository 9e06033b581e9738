//! What a decoding strategy must provide. Its type holds the parameters that a plan fixes for it.

use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::ops::Range;

use streamcode_field::{Field, LinearMap};

use super::way::Way;
use crate::base::ticket::{Reader, Writer};
use crate::base::{Format, LinearFunction, Terms, TicketError};
use crate::engine::driver::Rounds;
use crate::product::footprint::Footprint;
use crate::product::geometry::{Geometry, Split};
use crate::product::pipeline::Workspace;
use crate::product::sizing::{Ceiling, Profile, Shape, Solver};

/// What is proved of a strategy. Rows are those of the outermost level, in one segment.
pub(in crate::product) trait Bounds {
    fn way(&self, geometry: &Geometry) -> Way;

    /// The rows that are decoded together.
    fn window(&self, geometry: &Geometry) -> u64;

    /// The rows that are read under the worst attack within the budget. Counting may stop once
    /// they exceed the segment's.
    fn rows_needed(&self, geometry: &Geometry) -> u64;

    /// The rows that are read from an undamaged stream before any output.
    fn rows_to_first_output(&self, geometry: &Geometry) -> u64;

    /// The buffer that it takes to decode these [positions](crate::product::runs).
    fn footprint(&self, geometry: &Geometry, positions: &Range<u64>) -> Footprint;

    /// A bound on the probability, over the decoder's seed, that flips within the budget defeat it.
    fn failure_probability(&self, geometry: &Geometry) -> f64;
}

/// A strategy's own field, which is the last of a ticket.
pub(super) trait TicketField: Sized {
    /// `None`, with nothing consumed, if the ticket is for another strategy. `window` is the
    /// ticket's `w` field. The `geometry` has not been checked yet.
    fn read(
        geometry: &Geometry,
        window: u64,
        reader: &mut Reader<'_>,
    ) -> Result<Option<Self>, TicketError>;

    fn write(&self, format: Format, writer: &mut Writer<'_>) -> fmt::Result;

    /// Checks that the field's numbers are in range, so that the [`Bounds`] cannot overflow.
    fn check(&self, geometry: &Geometry) -> Result<(), TicketError>;

    /// How the field divides the stream's columns into runs.
    fn split(&self) -> Split;
}

/// How the planner chooses a strategy's parameters.
pub(super) trait Sizing: Sized {
    /// A discrete choice that gets a search of its own, such as the number of bands.
    type Variant: Copy + 'static;

    /// The variants that can serve these terms, in order of preference.
    fn variants(terms: Terms) -> Vec<(Self::Variant, Profile)>;

    /// The shortest stream of this shape under the `ceiling`, and the strategy's parameters for
    /// it. The planner then checks the result as it would a ticket, and against the memory.
    fn fit(
        variant: Self::Variant,
        solver: &Solver,
        shape: Shape,
        ceiling: Ceiling,
    ) -> Option<(Geometry, Self)>;

    /// The factor, at least 1, by which the planner inflates the length to allow for slow decoding.
    /// It must not depend on the number of rows.
    fn work_penalty(&self, geometry: &Geometry) -> f64;
}

/// A strategy's decoder.
pub(super) trait Decode {
    /// What the decoder keeps between pushes, beside the buffer and what every strategy keeps.
    type State: Clone + Debug + Default;

    /// The decoder, for the length of one push. Only a query has `masks`.
    fn rounds<'a, F: Field>(
        self,
        state: &'a mut Self::State,
        workspace: Workspace<'a, F>,
        masks: Option<Masks<'a, F>>,
    ) -> impl Rounds;
}

/// The linear functions that a query evaluates.
pub(in crate::product) struct Masks<'a, F: Field> {
    pub(in crate::product) functions: &'a [LinearFunction<'a>],
    /// Maps a mask of bits to the field element m for which the parity is the trace of m·x.
    pub(in crate::product) dual: &'a LinearMap<F::Symbol>,
}
