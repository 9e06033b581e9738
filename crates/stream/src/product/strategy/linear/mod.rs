//! Linear functions of the message: keep one symbol of each row for each function, at every level.

mod bounds;
mod decode;
mod mask_rows;
mod sizing;
mod ticket;

pub(in crate::product) use bounds::Linear;
pub(in crate::product) use mask_rows::points_that_fit;
