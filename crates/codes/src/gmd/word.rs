//! The input of the GMD decoder.

use streamcode_field::{Field, Points, Symbol};

/// An unsigned integer that holds margins. Narrow ones save memory.
pub trait Margin: Copy + Ord + Default + Into<u64> {}

impl Margin for u8 {}
impl Margin for u16 {}
impl Margin for u32 {}
impl Margin for u64 {}

/// A received Reed–Solomon word, with a margin for each symbol.
#[derive(Debug)]
pub struct SoftWord<'a, S, M> {
    /// The code's evaluation points, all different.
    pub points: Points<'a, S>,
    /// The code's dimension k: its polynomials have degree below k.
    pub dimension: usize,
    /// The symbols.
    pub values: &'a mut [S],
    /// Each symbol's margin. Zero is an erasure.
    pub margins: &'a [M],
    /// The distance D that the margins are out of.
    pub symbol_distance: u64,
}

/// Why a [`SoftWord`] is not a word of a Reed–Solomon code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum GmdError {
    /// The dimension is zero, or there are too few or too many symbols.
    #[error(
        "no Reed–Solomon code has length {length} and dimension {dimension} over a field of {order} elements"
    )]
    Shape { length: usize, dimension: usize, order: usize },
    /// A slice does not match the word's length.
    #[error("expected {expected} {what}, found {found}")]
    Length { what: &'static str, expected: usize, found: usize },
    /// A value or a point is not a field element.
    #[error("symbol {symbol} is outside a field of {order} elements")]
    Symbol { symbol: usize, order: usize },
    /// Two positions have the same point.
    #[error("point {point} is listed twice")]
    RepeatedPoint { point: usize },
    /// A margin exceeds the distance.
    #[error("margin {margin} exceeds the symbol distance {distance}")]
    Margin { margin: u64, distance: u64 },
    /// Sums of margins could overflow.
    #[error("symbol distance {distance} exceeds the limit of 2^44")]
    Distance { distance: u64 },
}

impl<S: Symbol, M: Margin> SoftWord<'_, S, M> {
    /// Validates the word, and returns the part of `scratch` that decoding it takes.
    pub(super) fn check<'s>(
        &self,
        field: &impl Field<Symbol = S>,
        scratch: &'s mut [S],
    ) -> Result<&'s mut [S], GmdError> {
        let (length, order, distance) = (self.values.len(), field.order(), self.symbol_distance);
        if self.dimension == 0 || self.dimension > length || length > order {
            return Err(GmdError::Shape { length, dimension: self.dimension, order });
        }
        let wrong_length = |what, expected, found| GmdError::Length { what, expected, found };
        if self.margins.len() != length {
            return Err(wrong_length("margins", length, self.margins.len()));
        }
        let found = scratch.len();
        let scratch = scratch.get_mut(..2 * length).ok_or(wrong_length(
            "scratch symbols",
            2 * length,
            found,
        ))?;
        if distance > 1 << 44 {
            return Err(GmdError::Distance { distance });
        }
        let margin = self.margins.iter().copied().fold(M::default(), M::max).into();
        if margin > distance {
            return Err(GmdError::Margin { margin, distance });
        }
        let points = match &self.points {
            Points::From(first) => core::slice::from_ref(first),
            Points::Listed(points) if points.len() == length => points,
            Points::Listed(points) => return Err(wrong_length("points", length, points.len())),
        };
        let largest = |symbols: &[S]| symbols.iter().copied().fold(S::ZERO, S::max);
        let symbol = largest(self.values).max(largest(points)).index();
        if symbol >= order {
            return Err(GmdError::Symbol { symbol, order });
        }
        let sorted = &mut scratch[..points.len()];
        sorted.copy_from_slice(points);
        sorted.sort_unstable();
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(GmdError::RepeatedPoint { point: pair[0].index() }),
            None => Ok(scratch),
        }
    }

    /// The distance of the whole word's code.
    pub(super) fn distance(&self) -> u64 {
        (self.values.len() - self.dimension + 1) as u64 * self.symbol_distance
    }

    /// The score of a codeword that agreed everywhere, or 0 if even that is not positive.
    pub(super) fn score_ceiling(&self) -> u64 {
        let total: u64 = self.margins.iter().map(|&margin| margin.into()).sum();
        total.saturating_sub((self.dimension - 1) as u64 * self.symbol_distance)
    }
}
