#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod decoder;
mod driver;
mod encoder;
mod error;
mod function;
#[cfg(feature = "std")]
pub mod io;
mod output;
mod plan;
pub mod product;
mod query;
pub mod reed_muller;
mod request;
mod tensor;
mod ticket;
mod tolerance;
mod whitening;

/// The version of `rand` whose generators the decoders take.
pub use rand;

pub use decoder::{Decoder, Options};
pub use driver::{Progress, Report};
pub use encoder::Encoder;
pub use error::{DecodeError, PlanError, SetupError, TicketError};
pub use function::{LinearFunction, Mask};
pub use plan::{Plan, Scheme};
pub use query::{Answers, Query};
pub use request::{Code, Purpose, Request};
pub use tolerance::{Tolerance, ToleranceError};
pub use whitening::Whitening;
