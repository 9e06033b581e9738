//! Encoding and decoding in one call, for a message and a stream that are both in memory.

use alloc::vec::Vec;

use rand::Rng;

use super::decoder::Decoder;
use super::encoder::Encoder;
use super::plan::Plan;
use crate::base::{DecodeError, SetupError};
use crate::engine::driver::Report;

/// Why [`Plan::decode`] gave no message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeAllError {
    /// The decoder could not start.
    #[error(transparent)]
    Setup(#[from] SetupError),
    /// The stream is cut short, or damaged beyond the budget.
    #[error(transparent)]
    Decode(#[from] DecodeError),
}

impl Plan {
    /// The whole stream of `message`, which must have the plan's length.
    ///
    /// A stream can be far longer than its message. An [`Encoder`] produces it piece by piece.
    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>, SetupError> {
        Encoder::new(self, message)?.into_vec()
    }

    /// The whole message of `stream`, and a report of the damage. `rng` is as for [`Decoder::new`].
    ///
    /// This holds the message in memory. A [`Decoder`] needs only the plan's memory.
    pub fn decode(
        &self,
        stream: &[u8],
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<(Vec<u8>, Report), DecodeAllError> {
        let mut decoder = Decoder::new(self, rng)?;
        let mut message = Vec::new();
        decoder.push(stream, |bytes| message.extend_from_slice(bytes))?;
        let report = decoder.finish(|bytes| message.extend_from_slice(bytes))?;
        Ok((message, report))
    }
}
