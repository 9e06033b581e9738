//! Output in whole aligned pages, as flash memory needs it.

use core::fmt;

use super::checkpoint::Checkpoint;
use crate::base::SetupError;

/// Collects the pieces that a receiver writes into whole pages, each at a multiple of its length.
///
/// Pages come in rising order, each once. Where a page has no bytes of the message, after its end or
/// in a gap, it holds [`Pages::PADDING`]. A page that lies wholly in a gap is not given at all.
///
/// ```
/// use streamcode_stream::packet::{self, Loss, Pages, Plan, Receiver, Request};
///
/// let request = Request::new(Some(20_000), 4096).with_loss(Loss::Bytes(1000));
/// let plan = Plan::new(&request.with_packet_bytes(51).with_bare(true))?;
/// let stream = packet::encode(&plan, &[7; 20_000])?;
///
/// let (mut flash, mut saved) = ([0; 20_224], None);
/// let mut program = |offset, page: &[u8]| flash[offset as usize..][..256].copy_from_slice(page);
/// // The power fails halfway through the first lap.
/// for lap in [&stream[..stream.len() / 2], &stream] {
///     let mut page = [0; 256];
///     let (mut receiver, mut pages) = (Receiver::new(&plan)?, Pages::new(&mut page)?);
///     if let Some(checkpoint) = &saved {
///         receiver.restore(checkpoint)?;
///     }
///     for (number, payload) in (0..).zip(lap.chunks_exact(plan.packet_bytes() as usize)) {
///         receiver.offer_bare(number, payload)?;
///         receiver.work_at(u64::MAX, |offset, bytes| pages.write(offset, bytes, &mut program))?;
///         if receiver.finish().is_ok() {
///             pages.flush(&mut program);
///         }
///         saved = receiver.checkpoint().map(|checkpoint| pages.checkpoint(checkpoint));
///     }
/// }
/// assert_eq!(flash[..20_000], [7; 20_000]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Pages<'a> {
    page: &'a mut [u8],
    /// The offset of the page that is partly filled, if one is.
    start: Option<u64>,
}

impl<'a> Pages<'a> {
    /// The value of erased flash.
    pub const PADDING: u8 = 0xff;

    /// Pages of the length of `page`, in which they are collected.
    pub fn new(page: &'a mut [u8]) -> Result<Self, SetupError> {
        if page.is_empty() {
            return Err(SetupError::Buffer { needed: 1, found: 0 });
        }
        Ok(Self { page, start: None })
    }

    /// Takes the `bytes` that belong at `offset`, and gives `sink` each page that they complete, with
    /// its offset. Offsets must rise between calls of [`flush`](Self::flush).
    pub fn write(&mut self, mut offset: u64, mut bytes: &[u8], mut sink: impl FnMut(u64, &[u8])) {
        while !bytes.is_empty() {
            let within = offset % self.page.len() as u64;
            if self.start != Some(offset - within) {
                self.flush(&mut sink);
                self.page.fill(Self::PADDING);
                self.start = Some(offset - within);
            }
            let room = &mut self.page[within as usize..];
            let piece;
            (piece, bytes) = bytes.split_at(bytes.len().min(room.len()));
            room[..piece.len()].copy_from_slice(piece);
            offset += piece.len() as u64;
            if piece.len() == room.len() {
                self.flush(&mut sink);
            }
        }
    }

    /// Gives `sink` the page that is partly filled, if there is one. Call it when the stream ends.
    pub fn flush(&mut self, mut sink: impl FnMut(u64, &[u8])) {
        if let Some(start) = self.start.take() {
            sink(start, self.page);
        }
    }

    /// Moves a receiver's `checkpoint` back to the end of the pages given so far, since a restart
    /// loses the page that is partly filled. An endless stream cannot repeat those bytes, so only a
    /// resuming receiver can continue it, after a gap.
    #[inline(never)]
    pub fn checkpoint(&self, mut checkpoint: Checkpoint) -> Checkpoint {
        if let Some(start) = self.start {
            // A listener's checkpoint may already be the start of a later stream.
            checkpoint.offset = start.min(checkpoint.offset);
            checkpoint.is_done = false;
        }
        checkpoint
    }
}

/// Shows nothing of the message.
impl fmt::Debug for Pages<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pages").field("start", &self.start).finish_non_exhaustive()
    }
}
