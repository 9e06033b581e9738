//! Frames of format 2, and how to find them at any offset of a byte stream.
//!
//! ```text
//! │ identifier: 4 │ number: 4 │ payload │ CRC-32C of all that, seeded by the ticket: 4 │
//! ```

use super::opened::{Frame, Stamp};
use crate::base::checksum::crc32c;
use crate::packet::framing::{Fields, Framing};
use crate::packet::plan::Plan;

const FIELDS: Fields = Framing::Numbered.fields();
/// The CRC-32C of any bytes that end in their own.
const RESIDUE: u32 = 0x4867_4bc7;

/// Writes everything but the payload.
pub(super) fn seal(frame: &mut [u8], stamp: Stamp, seed: u32) {
    let (body, checksum) = frame.split_at_mut(frame.len() - FIELDS.trailer);
    stamp.write(&mut body[..FIELDS.stamp]);
    checksum.copy_from_slice(&crc32c(body, seed).to_le_bytes());
}

/// The frame that `datagram` is, if it is one of `plan`, whose ticket has the checksum `seed`.
pub(in crate::packet) fn open<'a>(plan: &Plan, seed: u32, datagram: &'a [u8]) -> Option<Frame<'a>> {
    let is_frame =
        datagram.len() as u64 == plan.packet_bytes() && crc32c(datagram, seed) == RESIDUE;
    is_frame.then(|| fields(plan, datagram))
}

/// Cuts up a frame whose checksum holds.
pub(super) fn fields<'a>(plan: &Plan, frame: &'a [u8]) -> Frame<'a> {
    let (stamp, payload) = frame[..frame.len() - FIELDS.trailer].split_at(FIELDS.stamp);
    Frame { plan: *plan, stamp: Stamp::read(stamp), payload }
}

/// Keeps a rolling checksum of the last bytes of a stream, as many as a frame has.
///
/// The caller keeps those bytes in a *ring* of that length, and passes it to every call.
#[derive(Clone, Debug, Default)]
pub(in crate::packet) struct Finder {
    seed: u32,
    /// The bytes in the ring. Once it is full it slides, and its oldest byte is at `oldest`.
    filled: usize,
    oldest: usize,
    checksum: u32,
    /// A checksum is affine in its bytes. Dropping the oldest changes it by a constant, and by a
    /// term for each bit that was set.
    drop_constant: u32,
    drop_terms: [u32; 8],
    /// The bytes that slid out, and so were in no frame.
    pub(super) skipped_bytes: u64,
}

impl Finder {
    pub(super) fn new(seed: u32, ring: &mut [u8]) -> Self {
        ring.fill(0);
        let led_by = |byte: u8| crc32c(ring, crc32c(&[byte], seed));
        let led_by_zero = led_by(0);
        Self {
            seed,
            checksum: seed,
            drop_constant: led_by_zero ^ crc32c(ring, seed),
            drop_terms: core::array::from_fn(|bit| led_by(1 << bit) ^ led_by_zero),
            ..Self::default()
        }
    }

    /// Takes bytes from `input` up to the end of the next frame, or all of them if none ends there.
    pub(super) fn next<'a, 'i: 'a>(
        &mut self,
        ring: &'a mut [u8],
        input: &mut &'i [u8],
    ) -> Option<&'a [u8]> {
        if self.filled < ring.len() {
            let (fresh, rest) = input.split_at(input.len().min(ring.len() - self.filled));
            *input = rest;
            self.checksum = crc32c(fresh, self.checksum);
            if fresh.len() == ring.len() && self.checksum == RESIDUE {
                self.start_afresh();
                return Some(fresh);
            }
            ring[self.filled..][..fresh.len()].copy_from_slice(fresh);
            self.filled += fresh.len();
        }
        while self.filled < ring.len() || self.checksum != RESIDUE {
            self.slide(ring, *input.split_off_first()?);
        }
        straighten(ring, self.oldest);
        self.start_afresh();
        Some(ring)
    }

    fn slide(&mut self, ring: &mut [u8], byte: u8) {
        let dropped = core::mem::replace(&mut ring[self.oldest], byte);
        self.oldest = if self.oldest + 1 == ring.len() { 0 } else { self.oldest + 1 };
        self.checksum = crc32c(&[byte], self.checksum) ^ self.drop_constant;
        for (bit, term) in self.drop_terms.iter().enumerate() {
            self.checksum ^= term * u32::from(dropped >> bit & 1);
        }
        self.skipped_bytes += 1;
    }

    fn start_afresh(&mut self) {
        self.filled = 0;
        self.oldest = 0;
        self.checksum = self.seed;
    }
}

/// Rotates the oldest byte to the front. Three reversals take less code and stack than `rotate_left`.
fn straighten(ring: &mut [u8], oldest: usize) {
    if oldest > 0 {
        ring[..oldest].reverse();
        ring[oldest..].reverse();
        ring.reverse();
    }
}
