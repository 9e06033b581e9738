#![doc = include_str!("../README.md")]

mod jam;

pub use jam::{Attack, JamError, Jammed, Jammer, Orders, UnknownAttack};
