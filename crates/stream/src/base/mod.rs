//! What every family of streams uses: terms, limits, errors, tickets and buffers.

pub(crate) mod buffer;
pub(crate) mod checksum;
mod error;
mod event;
mod function;
mod job;
pub(crate) mod limits;
mod request;
pub(crate) mod search;
pub(crate) mod secret_rng;
mod terms;
pub(crate) mod ticket;
mod tolerance;

pub(crate) use error::reason;
pub use error::{DecodeError, PlanError, SetupError, TicketError};
pub use event::DecodeEvent;
pub use function::{LinearFunction, Mask};
pub(crate) use job::{Job, Task};
pub(crate) use request::Demand;
pub use request::{Code, Format, Purpose, Request};
pub(crate) use terms::Terms;
pub use tolerance::{Tolerance, ToleranceError};
