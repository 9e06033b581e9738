#![doc = include_str!("../README.md")]

// Each module uses only those above it.
mod catalogue;
mod jam;
pub mod link;

pub mod loss;

pub mod keyed_jam;
pub mod noise;
pub mod tamper;

mod victim;

pub mod trial;

pub mod baseline;

pub mod lower_bound;

pub use jam::{Attack, JamError, Jammed, Jammer, Orders, UnknownAttack};
