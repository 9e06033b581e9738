//! The encoder of every plan.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::plan::{Plan, Scheme};
use crate::base::SetupError;
use crate::base::buffer::zeroed;
use crate::engine::source::Source;
use crate::engine::whitening::Whitening;
use crate::{product, reed_muller};

/// Produces a stream, as much at a time as the caller likes.
///
/// Its memory is proportional to one segment of the message, not to the stream. With the `std`
/// feature it is a [`Read`](https://doc.rust-lang.org/std/io/trait.Read.html).
///
/// ```
/// use streamcode_stream::{Encoder, Plan, Request};
///
/// let plan = Plan::new(&Request::new(5000, 2048, "1%".parse()?))?;
/// let mut encoder = Encoder::new(&plan, [42; 5000])?;
/// let mut packet = [0; 1500];
/// let mut sent = 0;
/// while encoder.remaining() > 0 {
///     sent += encoder.fill(&mut packet);
/// }
/// assert_eq!(sent as u64, plan.stream_bytes());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Encoder<M> {
    message: M,
    source: Box<dyn Source>,
    whitening: Whitening,
    piece: Vec<u8>,
    /// How much of `piece` has been given out.
    given: usize,
    position: u64,
    stream_bytes: u64,
}

impl<M: AsRef<[u8]>> Encoder<M> {
    /// An encoder of `message`, borrowed or owned, which must have the plan's length.
    pub fn new(plan: &Plan, message: M) -> Result<Self, SetupError> {
        Self::start(plan, message, true)
    }

    /// The same as [`untagged_encoder`](crate::expert::untagged_encoder).
    #[doc(hidden)]
    pub fn untagged(plan: &Plan, message: M) -> Result<Self, SetupError> {
        Self::start(plan, message, false)
    }

    fn start(plan: &Plan, message: M, is_tagged: bool) -> Result<Self, SetupError> {
        let expected = plan.message_bytes();
        let found = message.as_ref().len() as u64;
        if expected != found {
            return Err(SetupError::MessageLength { expected, found });
        }
        let source = match plan.scheme() {
            Scheme::Product(layout) => {
                product::source(layout, is_tagged.then(|| message.as_ref()))?
            }
            Scheme::ReedMuller(layout) => reed_muller::source(layout)?,
        };
        Ok(Self {
            message,
            source,
            whitening: plan.whitening(),
            piece: Vec::new(),
            given: 0,
            position: 0,
            stream_bytes: plan.stream_bytes(),
        })
    }

    /// Writes the next bytes of the stream and returns how many: all of `out`, until the stream ends.
    pub fn fill(&mut self, out: &mut [u8]) -> usize {
        let count = self.remaining().min(out.len() as u64) as usize;
        let mut rest = &mut out[..count];
        while !rest.is_empty() {
            if self.given == self.piece.len() {
                self.source.next_piece(self.message.as_ref(), &mut self.piece);
                self.given = 0;
            }
            let filled;
            (filled, rest) = rest.split_at_mut(rest.len().min(self.piece.len() - self.given));
            filled.copy_from_slice(&self.piece[self.given..][..filled.len()]);
            self.whitening.apply(self.position, filled);
            self.given += filled.len();
            self.position += filled.len() as u64;
        }
        count
    }

    /// How many bytes of the stream are still to come.
    pub fn remaining(&self) -> u64 {
        self.stream_bytes - self.position
    }

    /// The rest of the stream, all at once.
    pub fn into_vec(mut self) -> Result<Vec<u8>, SetupError> {
        let mut stream = zeroed(self.remaining())?;
        self.fill(&mut stream);
        Ok(stream)
    }
}

impl<M> fmt::Debug for Encoder<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("position", &self.position).finish_non_exhaustive()
    }
}
