//! The work of decoding one inner word, or one Reed–Solomon word. *Work* is time with AVX2, in units
//! of the time that `md5sum` takes for a byte.

use streamcode_codes::binary::BinaryCode;

/// An inner code has a syndrome table if its symbols and its checks each fit this many bits.
const TABLE_BITS: usize = 12;
/// Trying one error pattern on an information set.
const PATTERN: f64 = 0.23;
/// Re-encoding one limb of a word from an information set.
const STAGE: f64 = 2.8;

/// A symbol of one byte takes this share of the work of a wider one.
const BYTE_SYMBOL: f64 = 0.39;
/// Starting GMD and repairing the message, in transforms of the whole word.
const TRANSFORMS: f64 = 18.0;
/// A step of Welch–Berlekamp, for each symbol that it updates at once.
const STEP: f64 = 0.27;
/// A step's share of a batch's pass, for each symbol of the pass.
const PASS: f64 = 0.06;
/// From this length GMD takes steps in batches, on a vector of [`BATCH_SYMBOLS`].
const BATCHED: f64 = 448.0;
const BATCH_SYMBOLS: f64 = 256.0;
/// From this length [`BATCHES_PER_PASS`] batches share a pass, and each updates [`WINDOW_SYMBOLS`].
const LONG: f64 = 5120.0;
const BATCHES_PER_PASS: f64 = 16.0;
const WINDOW_SYMBOLS: f64 = 4096.0;
/// A root of an erasure locator, in steps.
pub(crate) const STEPS_PER_ERASURE: f64 = 0.2;

/// The work of an inner word that is too far from every codeword, so that its search runs to the end.
pub(crate) fn failed_search(inner: &BinaryCode) -> f64 {
    let (length, dimension) = (inner.length(), inner.dimension());
    if dimension.max(length - dimension) <= TABLE_BITS {
        return 0.0;
    }
    let patterns = |weight| (0..weight).fold(1, |count, i| count * (dimension - i) / (i + 1));
    let stages = 1..usize::from(inner.distance()).div_ceil(2);
    let stage = STAGE * length.div_ceil(64) as f64;
    stages.map(|j| stage + PATTERN * patterns(j / (length / dimension)) as f64).sum()
}

/// A word of a Reed–Solomon code.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    length: f64,
    /// The work of one symbol of a transform.
    pub(crate) symbol: f64,
}

impl Word {
    pub(crate) fn new(length: u64, symbol_bits: u64) -> Self {
        Self { length: length as f64, symbol: if symbol_bits == 8 { BYTE_SYMBOL } else { 1.0 } }
    }

    /// One transform, which is all that an undamaged word takes.
    pub(crate) fn transform(self) -> f64 {
        self.symbol * self.length
    }

    /// GMD with this many steps. A wrong symbol takes two.
    pub(crate) fn correction(self, steps: f64) -> f64 {
        TRANSFORMS * self.transform() + steps * self.step()
    }

    pub(crate) fn step(self) -> f64 {
        let Self { length, symbol } = self;
        if length < BATCHED {
            return symbol * STEP * length;
        }
        let pass = if length < LONG { length } else { WINDOW_SYMBOLS + length / BATCHES_PER_PASS };
        symbol * (STEP * BATCH_SYMBOLS + PASS * pass)
    }
}
