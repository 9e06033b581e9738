//! One interface to the codes that withstand flips. It only dispatches.

pub(crate) mod decoder;
pub(crate) mod encoder;
pub mod expert;
#[cfg(feature = "std")]
pub mod io;
pub(crate) mod plan;
pub(crate) mod query;
mod remedies;
pub(crate) mod whole;
