#![doc = include_str!("../README.md")]

pub mod baseline;
mod jam;
pub mod lower_bound;

pub use jam::{Attack, JamError, Jammed, Jammer, Orders, UnknownAttack};
