//! The implementations of [`Field`](crate::Field).

mod byte;
mod custom;
mod erased;
pub(crate) mod fixed;
mod gf1024;
mod gf4096;
pub(crate) mod wide;

pub use custom::Gf;
pub use erased::Erased;
pub use fixed::{Gf256, Gf65536};
pub use gf1024::Gf1024;
pub use gf4096::Gf4096;
