//! What the strategies share in turning a shape into a stream: the matrix, the row code and the rows.

mod alphabet;
mod ladder;
mod profile;
mod random_data;
mod rows;
mod solver;

pub(super) use alphabet::Alphabet;
pub(super) use profile::{Profile, shape_penalty};
pub(super) use random_data::{FAILURE_BITS, RandomData};
pub(super) use rows::{Ceiling, Room, stretch};
pub(super) use solver::{Shape, Solver};
