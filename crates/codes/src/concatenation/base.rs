//! Linear systematic codes whose relative distance is within ε of the Plotkin bound.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::{Field, Gf, Subfield};

use super::{Concatenation, LONGEST};
use crate::error::{check_alphabet, check_length, check_range};
use crate::inner::GreedyCode;
use crate::{Error, InnerCode, LinearCode, Received, ReedSolomon, Verdict};

/// The most letters in all the codewords of an inner code, which its decoder reads for each block.
const MOST_INNER_LETTERS: usize = 1 << 26;

/// A systematic linear code over an alphabet K, of relative distance at least 1 − 1/|K| − ε.
///
/// This is the base code in the preliminaries of Gupta, Guruswami and Singhal: a Reed–Solomon code
/// over an extension of K, and an inner code built greedily to meet the Gilbert–Varshamov bound.
/// It decodes to half its distance. For the paper's radius, (1 − 1/|K|)(1 − ε)/2, build it with
/// ε·(1 − 1/|K|).
///
/// A message has one letter in each byte. A word is laid out as in [`Received`].
///
/// ```
/// use streamcode_codes::{BaseCode, Received};
/// use streamcode_field::Gf;
///
/// let code = BaseCode::new(&Gf::with_bits(2)?, 12, 0.2)?;
/// assert!(code.relative_distance() >= 1.0 - 0.25 - 0.2 && code.rate() > 0.1);
///
/// let message = [0, 1, 2, 3, 3, 2, 1, 0, 1, 1, 2, 2];
/// let mut word = vec![0; code.concatenation().word_bytes()];
/// code.encode(&message, &mut word)?;
/// word.iter_mut().step_by(4).for_each(|letter| *letter ^= 1);
/// assert_eq!(code.decode(Received::new(&word))?.decided().unwrap(), message);
/// # Ok::<(), streamcode_codes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BaseCode {
    code: Concatenation<ReedSolomon<Gf<u16>>, LinearCode>,
    letters: Subfield<u8, u16>,
    dimension: usize,
}

/// The shortest code found so far.
struct Choice {
    length: usize,
    outer_length: usize,
    inner_rows: Vec<Vec<u8>>,
}

impl BaseCode {
    /// The shortest code that this search finds for messages of `dimension` letters.
    ///
    /// Outer symbols have at most 16 bits, and an inner code at most 2^26 letters in all its
    /// codewords. A long message with a small ε needs more, and gives [`Error::NoBaseCode`].
    pub fn new<K: Field<Symbol = u8>>(
        alphabet: &K,
        dimension: usize,
        epsilon: f64,
    ) -> Result<Self, Error> {
        let (order, most_degree) = (alphabet.order(), 16 / alphabet.bits() as usize);
        check_range("the number of message letters", dimension, 1, most_degree << 16)?;
        let target = 1.0 - 1.0 / order as f64 - epsilon;
        if !(epsilon > 0.0 && target > 0.0) {
            return Err(Error::Epsilon { order });
        }
        let mut best = None;
        for degree in 1..=most_degree.min(dimension) {
            improve(&mut best, alphabet, degree, dimension.div_ceil(degree), target, epsilon);
        }
        let best = best.ok_or(Error::NoBaseCode { letters: dimension })?;

        let degree = best.inner_rows.len();
        let field = Gf::with_bits(alphabet.bits() * degree as u32)?;
        let letters = Subfield::new(alphabet, &field)?;
        // Encoding a symbol's coordinates over K, not its bits, keeps the whole code K-linear.
        let basis = (0..field.bits()).map(|bit| {
            let mut block = vec![0; best.inner_rows[0].len()];
            for (letter, row) in letters.coordinates(1 << bit).zip(&best.inner_rows) {
                alphabet.mul_add(&mut block, letter, row);
            }
            block
        });
        let inner = LinearCode::from_basis(alphabet.bits(), basis.collect())?;
        let outer = ReedSolomon::new(field, best.outer_length, dimension.div_ceil(degree))?;
        Ok(Self { code: Concatenation::new(outer, inner)?, letters, dimension })
    }

    /// The two codes, and the length and distance of a word.
    pub fn concatenation(&self) -> &Concatenation<ReedSolomon<Gf<u16>>, LinearCode> {
        &self.code
    }

    /// The letters in a message.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The share of a word's letters that are message.
    pub fn rate(&self) -> f64 {
        self.dimension as f64 / self.code.length() as f64
    }

    /// Any two codewords differ in at least this share of their letters.
    pub fn relative_distance(&self) -> f64 {
        self.code.distance() as f64 / self.code.length() as f64
    }

    /// The position in a codeword at which letter `index` of the message appears.
    pub fn position(&self, index: usize) -> Option<usize> {
        let degree = self.letters.degree();
        (index < self.dimension).then(|| index / degree * self.code.inner.length() + index % degree)
    }

    /// Encodes `message` into the [`Concatenation::word_bytes`] bytes of `word`.
    pub fn encode(&self, message: &[u8], word: &mut [u8]) -> Result<(), Error> {
        check_length("letters in the message", message.len(), self.dimension)?;
        check_alphabet(message, 1 << self.code.inner.letter_bits())?;
        let mut padded = message.to_vec();
        padded.resize(self.dimension.next_multiple_of(self.letters.degree()), 0);
        let symbols = padded.chunks(self.letters.degree()).map(|run| self.letters.combine(run));
        self.code.encode(&symbols.collect::<Result<Vec<_>, _>>()?, word)
    }

    /// The message, as [`Concatenation::decode`] finds it.
    pub fn decode(&self, word: Received<'_>) -> Result<Verdict<Vec<u8>>, Error> {
        Ok(self.code.decode(word)?.map(|codeword| {
            let letters = codeword.into_iter().flat_map(|symbol| self.letters.coordinates(symbol));
            letters.take(self.dimension).collect()
        }))
    }
}

/// Grows an inner code of dimension `degree`, and tries the shortest outer code at every length.
fn improve<K: Field<Symbol = u8>>(
    best: &mut Option<Choice>,
    alphabet: &K,
    degree: usize,
    outer_dimension: usize,
    target: f64,
    epsilon: f64,
) {
    let symbols = alphabet.order().pow(degree as u32);
    // The shortest outer code that makes up the target with an inner code of this relative distance.
    let outer_length = |inner: f64| {
        let length = (outer_dimension - 1) as f64 * inner / (inner - target);
        let length = (length as usize).saturating_add(1).max(outer_dimension);
        (inner > target && length <= symbols).then_some(length)
    };
    // Plotkin's bound: no inner code beats the mean weight of its non-zero words.
    let mean_weight = (target + epsilon) * symbols as f64 / (symbols - 1) as f64;
    let Some(least_outer) = outer_length(mean_weight * (1.0 + 1e-9)) else { return };

    // The rate goes as (inner gap)²·(ε − inner gap), which peaks at a gap of 2ε/3.
    let mut inner = GreedyCode::new(alphabet, degree, target + epsilon / 3.0);
    let longest = (MOST_INNER_LETTERS / symbols).min(LinearCode::LONGEST);
    for length in degree..=longest {
        let to_beat = best.as_ref().map_or(LONGEST, |best| best.length);
        if least_outer.saturating_mul(length) >= to_beat {
            return;
        }
        if let Some(outer_length) = outer_length(inner.distance() as f64 / length as f64)
            && outer_length.saturating_mul(length) < to_beat
        {
            let inner_rows = inner.rows().to_vec();
            *best = Some(Choice { length: outer_length * length, outer_length, inner_rows });
        }
        inner.grow();
    }
}
