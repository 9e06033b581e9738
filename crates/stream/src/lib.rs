#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// Each layer uses only those above it.
mod base;

mod engine;

pub mod packet;
pub mod product;
pub mod reed_muller;

mod api;

/// The version of `rand` whose generators the decoders take.
pub use rand;

pub use api::any_plan::AnyPlan;
pub use api::decoder::{Decoder, Options};
pub use api::encoder::Encoder;
pub use api::expert;
#[cfg(feature = "std")]
pub use api::io;
pub use api::plan::Plan;
pub use api::plan_file::PlanFileError;
pub use api::query::{Answers, Query};
pub use api::whole::DecodeAllError;
pub use base::{
    Code, DecodeError, DecodeEvent, Format, LinearFunction, Mask, PlanError, Purpose, Request,
    SetupError, TicketError, Tolerance, ToleranceError,
};
pub use engine::driver::{Progress, Report};

// These are documented in `expert`.
#[doc(hidden)]
pub use api::plan::Scheme;
#[doc(hidden)]
pub use engine::whitening::Whitening;
