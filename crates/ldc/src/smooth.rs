//! Smooth local decoding over the field itself: the paper's large-alphabet code.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_codes::Verdict;
use streamcode_codes::gmd::{Decoded, Gmd, SoftWord};
use streamcode_field::{Field, Points, Symbol};

use crate::ReedMuller;
use crate::error::{Error, check_length};

/// The weight that a verdict gives to `value`, counting ⊥ as half: p(value) + p(⊥)/2, where
/// p(⊥) = 1 − margin/distance. For a bit, this is the paper's confidence p(b).
pub fn confidence<T: PartialEq>(verdict: &Verdict<T>, value: &T) -> f64 {
    let weight = verdict.evidence.margin() as f64 / verdict.evidence.distance().max(1) as f64;
    if verdict.value == *value { (1.0 + weight) / 2.0 } else { (1.0 - weight) / 2.0 }
}

/// Decodes the symbol at the target of a [`Query`](crate::Query) from the symbols at its positions.
///
/// The result is a [`Verdict`], so it gives weight to one symbol at most and the rest to ⊥. It
/// obeys the law of [`Evidence`](streamcode_codes::Evidence) for the damage *at the positions read*,
/// where ⊥ counts as half an error.
///
/// Each curve has distance q − 1 − 2d. So if a fraction δ of the word is damaged, the true symbol's
/// [`confidence`] is on average at least 1 − δ·(q − 1)/(q − 1 − 2d).
///
/// It allocates only when it is built.
///
/// ```
/// use rand::SeedableRng;
/// use streamcode_field::Gf256;
/// use streamcode_ldc::{ReedMuller, SmoothDecoder};
///
/// let code = ReedMuller::new(Gf256, 2, 1)?;
/// let word = code.encode(&[1, 2, 4])?;
/// // Every third symbol is missing, the wanted one among them.
/// let read = |at: u64| (at % 3 != 0).then(|| word[at as usize]);
///
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
/// let query = code.query(code.message_position(0)?, 1, &mut rng)?;
/// let answers: Vec<_> = query.positions().map(read).collect();
/// assert_eq!(SmoothDecoder::new(&code)?.decode(&answers)?.decided(), Some(1));
/// # Ok::<(), streamcode_ldc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SmoothDecoder<F: Field> {
    gmd: Gmd<F>,
    dimension: usize,
    values: Vec<F::Symbol>,
    margins: Vec<u64>,
    scratch: Vec<F::Symbol>,
}

impl<F: Field> SmoothDecoder<F> {
    /// A decoder for `code`, whose degree d must have 2d < q − 1.
    pub fn new(code: &ReedMuller<F>) -> Result<Self, Error> {
        let (degree, points) = (code.degree(), code.field().order() - 1);
        if 2 * degree >= points {
            return Err(Error::Degree { degree, most: points / 2 });
        }
        Ok(Self {
            gmd: Gmd::new(code.field().clone()),
            dimension: 2 * degree + 1,
            values: vec![F::Symbol::ZERO; points],
            margins: vec![0; points],
            scratch: vec![F::Symbol::ZERO; 2 * points],
        })
    }

    /// Decodes from the symbols read, in the order of the query's positions. `None` is ⊥.
    pub fn decode(&mut self, symbols: &[Option<F::Symbol>]) -> Result<Verdict<F::Symbol>, Error> {
        self.decode_soft(symbols.len(), 1, |i| {
            Ok((symbols[i].unwrap_or_default(), symbols[i].is_some().into()))
        })
    }

    /// Decodes from `count` symbols that come from another decoder. `read` gives each in turn, with
    /// its margin out of `distance`.
    pub fn decode_soft(
        &mut self,
        count: usize,
        distance: u64,
        mut read: impl FnMut(usize) -> Result<(F::Symbol, u64), Error>,
    ) -> Result<Verdict<F::Symbol>, Error> {
        let points = self.values.len();
        check_length("symbols", (count as u64).next_multiple_of(points as u64), count)?;
        let mut vote = Verdict::default();
        for first in (0..count).step_by(points) {
            let mut curve = self.decode_curve(distance, |i| read(first + i))?;
            let evidence = curve.evidence();
            vote.vote(Verdict { value: curve.value_at(F::Symbol::from_index(points)), evidence });
        }
        Ok(vote)
    }

    /// The polynomial on one curve, and the evidence for it.
    pub(crate) fn decode_curve(
        &mut self,
        distance: u64,
        mut read: impl FnMut(usize) -> Result<(F::Symbol, u64), Error>,
    ) -> Result<Decoded<'_, F>, Error> {
        for (i, (value, margin)) in self.values.iter_mut().zip(&mut self.margins).enumerate() {
            (*value, *margin) = read(i)?;
        }
        let word = SoftWord {
            points: Points::From(F::Symbol::ZERO),
            dimension: self.dimension,
            values: &mut self.values,
            margins: &self.margins,
            symbol_distance: distance,
        };
        Ok(self.gmd.decode(word, &mut self.scratch)?)
    }
}
