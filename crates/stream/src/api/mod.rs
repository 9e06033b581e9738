//! One interface to the codes that withstand flips. It only dispatches, and finds tickets of any kind.

pub(crate) mod any_plan;
pub(crate) mod decoder;
pub(crate) mod encoder;
pub mod expert;
#[cfg(feature = "std")]
pub mod io;
pub(crate) mod plan;
pub(crate) mod plan_file;
pub(crate) mod query;
mod remedies;
pub(crate) mod whole;
