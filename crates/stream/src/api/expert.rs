//! For those who attack a stream, study it, or write another implementation.
//!
//! Sending and receiving need none of this. [`Plan::scheme`] gives a plan's parameters, as a
//! [`product::Layout`](crate::product::Layout) or a [`reed_muller::Layout`](crate::reed_muller::Layout).

use super::encoder::Encoder;
use super::plan::Plan;
#[doc(inline)]
pub use super::plan::Scheme;
use crate::base::SetupError;
#[doc(inline)]
pub use crate::engine::whitening::Whitening;
#[doc(inline)]
pub use crate::product::strategy::Stall;

/// An encoder that leaves every tag zero, so that its stream, with the [`Whitening`] removed, is
/// linear in the message. An attack uses it to find the bits in which two streams differ.
///
/// If the plan has tags, a decoder of the whole message refuses this stream. If the plan has none,
/// this is the same as [`Encoder::new`].
pub fn untagged_encoder<M: AsRef<[u8]>>(plan: &Plan, message: M) -> Result<Encoder<M>, SetupError> {
    Encoder::untagged(plan, message)
}
