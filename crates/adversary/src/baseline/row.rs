//! The ordinary block code of the baselines: a row of the product code, sent on its own.

use streamcode_codes::ReedSolomon;
use streamcode_codes::binary::BinaryCode;
use streamcode_field::{Field, Gf65536};
use streamcode_stream::product::{RowCode, RowReader};

use crate::jam::bits;

/// A row survives noise if it is lost with probability at most 2 to the power of minus this.
const NOISE_SECURITY_BITS: f64 = 30.0;

/// Reed–Solomon over a binary inner code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Row {
    pub(super) inner: &'static BinaryCode,
    pub(super) length: usize,
    pub(super) dimension: usize,
}

impl Row {
    /// For each inner code, lengths from the longest that fits both limits down to one word. The
    /// dimension is left at 1.
    pub(super) fn outlines(memory_bytes: u64, row_bytes: u64) -> impl Iterator<Item = Self> {
        // A reader holds the word that is arriving outside its heap, but must still have room for it.
        let inner_codes = BinaryCode::format_1().iter().filter(move |inner| {
            inner.dimension() == 16 && inner.packed_len(1) as u64 <= memory_bytes
        });
        inner_codes.flat_map(move |inner| {
            let outline = move |length| Self { inner, length, dimension: 1 };
            let in_stream = row_bytes.saturating_mul(8) / inner.length() as u64;
            let most = in_stream.min(memory_bytes).min(Gf65536.order() as u64) as usize;
            let longest =
                (1..=most).rfind(|&length| outline(length).memory_bytes() <= memory_bytes);
            std::iter::successors(longest, |length| Some(length * 7 / 8))
                .take_while(|&length| length > 0)
                .map(outline)
        })
    }

    pub(super) fn bytes(self) -> usize {
        self.inner.packed_len(self.length)
    }

    pub(super) fn message_bytes(self) -> usize {
        2 * self.dimension
    }

    pub(super) fn memory_bytes(self) -> u64 {
        RowReader::memory_bytes(self.code())
    }

    pub(super) fn code(self) -> RowCode {
        RowCode::new(self.inner, self.length as u64, self.dimension as u64)
            .expect("a row is a code")
    }

    /// A function from a row's message to its bytes.
    pub(super) fn encoder(self) -> impl Fn(&[u8]) -> Vec<u8> {
        let outer =
            ReedSolomon::new(Gf65536, self.length, self.dimension).expect("a row is a code");
        move |message| {
            let symbols = message.as_chunks().0.iter().copied().map(u16::from_le_bytes);
            let mut symbols: Vec<u16> = symbols.collect();
            symbols.resize(self.length, 0);
            outer.encode(&mut symbols).expect("there is a symbol for each word");
            let mut bytes = vec![0; self.bytes()];
            self.inner.encode(&symbols, &mut bytes).expect("the row has the code's length");
            bytes
        }
    }

    /// The fewest flips that lose the row: half of its distance.
    pub(super) fn erasure_flips(self) -> u64 {
        (self.length - self.dimension + 1) as u64 * u64::from(self.inner.distance() / 2)
    }

    /// Spends at most `flips` on losing the row. An inner word that is halfway to another codeword
    /// has margin 0.
    pub(super) fn erase(self, row: &mut [u8], flips: u64) {
        let half = usize::from(self.inner.distance() / 2);
        let starts = (0..=self.length - self.dimension).map(|word| word * self.inner.length());
        for (bit, _) in starts.flat_map(|start| start..start + half).zip(0..flips) {
            bits::flip(row, bit);
        }
    }

    /// The greatest dimension that survives independent flips of probability `noise`, or 0.
    ///
    /// GMD succeeds while the words' flips, each capped at the inner distance, sum to less than half
    /// of the row's distance.
    pub(super) fn dimension_for(self, noise: f64) -> usize {
        if noise == 0.0 {
            return self.length;
        }
        if noise >= 0.5 {
            return 0;
        }
        let flips = self.flips_to_survive(&self.capped_flip_chances(noise));
        let outer_distance = (2.0 * flips / f64::from(self.inner.distance())).ceil() as usize;
        (self.length + 1).saturating_sub(outer_distance.max(1))
    }

    /// The chance that a word takes each number of flips. Those past its distance count as that.
    fn capped_flip_chances(self, noise: f64) -> Vec<f64> {
        let bits = self.inner.length();
        let distance = usize::from(self.inner.distance());
        let mut chances = vec![0.0; distance + 1];
        let mut chance = (1.0 - noise).powi(bits as i32);
        for flips in 0..=bits {
            chances[flips.min(distance)] += chance;
            chance *= (bits - flips) as f64 / (flips + 1) as f64 * noise / (1.0 - noise);
        }
        chances
    }

    /// Chernoff's bound on the sum of the words' flips, at the best of a range of tilts.
    fn flips_to_survive(self, chances: &[f64]) -> f64 {
        let bound = |tilt: f64| {
            let terms = chances.iter().zip(0..).map(|(p, e)| p * (tilt * f64::from(e)).exp());
            let log_moment = self.length as f64 * terms.sum::<f64>().ln();
            (log_moment + NOISE_SECURITY_BITS * 2f64.ln()) / tilt
        };
        (-36..12).map(|power| bound(1.25f64.powi(power))).fold(f64::MAX, f64::min)
    }
}
