//! A model of the receiver's time, fitted to timings with AVX2. Its unit is the time that `md5sum`
//! takes for a byte.

use super::framing::Framing;
use super::plan::Plan;
use crate::base::limits::QUICK_WORK_PER_BYTE;
use crate::engine::frame_code::FrameCode;

/// One symbol of a vectorised multiply-add, which is the erasure decoder's unit.
const MULTIPLICATION: f64 = 0.035;
/// Keeping one slice, and beginning and writing one word.
const SLICE: f64 = 6.0;
const WORD: f64 = 100.0;
/// Comparing a packet's point with one that is held.
const COMPARISON: f64 = 0.015;

/// The work of opening a frame, and of each of its bytes.
const BARE: [f64; 2] = [40.0, 0.05];
const CHECKSUM: [f64; 2] = [80.0, 0.2];
const CIPHER: [f64; 2] = [850.0, 0.9];

impl Plan {
    /// An estimate of the receiver's time for each byte of the stream, under the worst damage within
    /// the budget. It is for AVX2 and no [extra scratch space](super::Options::with_scratch), in units
    /// of the time that `md5sum` takes for a byte. A live plan's frames are taken to be full.
    ///
    /// The estimate comes from a model that is fitted to timings, and is no bound.
    pub fn work_per_byte(&self) -> f64 {
        let (need, step) = (self.shape.need as f64, self.shape.step as f64);
        let (words, packets) = match self.words().zip(self.packets()) {
            Some((words, packets)) => (words as f64, packets as f64),
            None => (1.0, step),
        };
        // The budget of a stream that refills it can be spent on every word again.
        let budget = self.budget_packets() as f64;
        let lost = (budget + self.refill_rate() * packets).min(packets - need.min(packets));
        let span = self.delay_packets() as f64;
        let holes = budget.min(lost * span / packets);
        let lag = if self.is_live() { holes } else { budget };
        let stagger = self.stagger();
        let settling =
            stagger.settling_work(self.scratch_symbols(stagger), lag as u64, holes as u64);
        let of_word = WORD + need * SLICE + settling as f64 * MULTIPLICATION;

        let [fixed, of_byte] = match self.framing {
            Framing::Bare | Framing::BareUpTo => BARE,
            framing if framing.is_keyed() => CIPHER,
            _ => CHECKSUM,
        };
        let search = if self.bound().wraps() { need * COMPARISON } else { 0.0 };
        let repair = self.frame_code().map_or(0.0, FrameCode::work);
        let of_packet = repair + fixed + of_byte * self.sealed_bytes() as f64 + search;
        (of_packet + of_word * words / packets) / self.packet_bytes() as f64
    }

    /// Whether [`Self::work_per_byte`] exceeds 50.
    pub fn is_slow(&self) -> bool {
        self.work_per_byte() > QUICK_WORK_PER_BYTE
    }
}
