//! What only a listener to coded frames can take: soft input, and word of an outage.

use super::Listener;
use super::memory::Memory;
use crate::engine::driver::Progress;
use crate::packet::error::ReceiveError;
use crate::packet::plan::Plan;
use crate::packet::report::Event;

/// Input that says nothing: bits that are as likely right as wrong, or soft values that are erased.
static FILLER: [u8; 64] = [0; 64];

impl<M: Memory> Listener<M> {
    /// Like [`push`](Self::push), for a listener that takes [soft input](super::Options::with_soft_input).
    ///
    /// There is one value for each bit, and a byte's most significant bit comes first. A value is
    /// positive for a 0 and negative for a 1, larger if it is surer, and 0 if the bit is erased.
    /// The plan's promises are about the signs, with each 0 counted as a flip.
    pub fn push_soft(
        &mut self,
        values: &[i8],
        mut events: impl FnMut(Event<'_>),
    ) -> Result<Progress, ReceiveError> {
        if !self.seats.terms.is_soft {
            return Err(ReceiveError::NotSoft);
        }
        self.push_input(bytemuck::cast_slice(values), &mut events)
    }

    /// Passes over `bytes` bytes of the stream that are known to be lost, or to have gone by before
    /// the listener started. Each frame that they touch counts as a lost packet.
    ///
    /// Only a plan [against jamming](crate::packet::Plan::needs_serial) needs this, since its frames
    /// are found by their position. It takes the time of at most three frames.
    pub fn skip(
        &mut self,
        bytes: u64,
        mut events: impl FnMut(Event<'_>),
    ) -> Result<Progress, ReceiveError> {
        let Some(code) = self.seats.given().and_then(Plan::frame_code) else {
            return self.work(u64::MAX, events);
        };
        // A frame of filler on each side of the jump lets the frames at its ends be repaired.
        let frame = code.frame_bytes();
        let (before, jumped) = (bytes.min(frame), (bytes / frame).saturating_sub(2));
        self.fill(before, &mut events)?;
        if let Some(search) = &mut self.coded {
            search.jump(jumped);
        }
        self.fill(bytes - before - jumped * frame, &mut events)
    }

    fn fill(
        &mut self,
        bytes: u64,
        events: &mut dyn FnMut(Event<'_>),
    ) -> Result<Progress, ReceiveError> {
        let mut left = bytes as usize * if self.seats.terms.is_soft { 8 } else { 1 };
        loop {
            let piece = left.min(FILLER.len());
            let progress = self.push_input(&FILLER[..piece], events)?;
            left -= piece;
            if left == 0 {
                return Ok(progress);
            }
        }
    }
}
