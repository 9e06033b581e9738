//! The input of the GMD decoder.

use fearless_simd::dispatch;
use streamcode_field::{Field, Points, Symbol, simd_level};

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
    /// The greatest possible margin: the minimum distance D of the inner code.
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
        let length = self.values.len();
        let order = field.order();
        if self.dimension == 0 || self.dimension > length || length > order {
            return Err(GmdError::Shape { length, dimension: self.dimension, order });
        }
        expect("margins", length, self.margins.len())?;
        expect("scratch symbols", 2 * length, scratch.len().min(2 * length))?;
        self.check_margins()?;
        let points = match &self.points {
            Points::From(first) => core::slice::from_ref(first),
            Points::Listed(points) => expect("points", length, points.len()).map(|()| *points)?,
        };
        let symbol = largest(self.values).max(largest(points)).index();
        if symbol >= order {
            return Err(GmdError::Symbol { symbol, order });
        }
        check_distinct(points)?;
        Ok(&mut scratch[..2 * length])
    }

    fn check_margins(&self) -> Result<(), GmdError> {
        let distance = self.symbol_distance;
        if distance > 1 << 44 {
            return Err(GmdError::Distance { distance });
        }
        let margin = largest(self.margins).into();
        if margin > distance {
            return Err(GmdError::Margin { margin, distance });
        }
        Ok(())
    }

    /// If adding one constant c turns the points into 0, 1, 2, …, does that and returns c.
    /// Substituting x + c for x keeps degrees, so the code stays the same.
    pub(super) fn move_to_origin(&mut self) -> S {
        match self.points {
            Points::From(first) if first.index() % self.values.len().next_power_of_two() == 0 => {
                self.points = Points::From(S::ZERO);
                first
            }
            _ => S::ZERO,
        }
    }

    /// Writes zero for each erasure, and one for each other position.
    pub(super) fn mark_unerased(&self, marks: &mut [S]) {
        dispatch!(simd_level(), _ => {
            for (mark, &margin) in marks.iter_mut().zip(self.margins) {
                *mark = S::from_index((margin != M::default()).into());
            }
        });
    }

    /// The distance of the whole word's code.
    pub(super) fn distance(&self) -> u64 {
        (self.values.len() - self.dimension + 1) as u64 * self.symbol_distance
    }

    /// The score of a codeword that agreed everywhere, or 0 if even that is not positive.
    pub(super) fn score_ceiling(&self) -> u64 {
        let total: u64 =
            dispatch!(simd_level(), _ => self.margins.iter().map(|&margin| margin.into()).sum());
        total.saturating_sub((self.dimension - 1) as u64 * self.symbol_distance)
    }
}

fn expect(what: &'static str, expected: usize, found: usize) -> Result<(), GmdError> {
    if expected == found { Ok(()) } else { Err(GmdError::Length { what, expected, found }) }
}

pub(super) fn largest<T: Copy + Ord + Default>(items: &[T]) -> T {
    dispatch!(simd_level(), _ => items.iter().copied().fold(T::default(), T::max))
}

/// Finds the least point that is listed twice. The quadratic search costs no more than decoding at
/// listed points does, and a sort would take much of a small receiver's flash.
fn check_distinct<S: Symbol>(points: &[S]) -> Result<(), GmdError> {
    let repeated = (1..points.len()).filter(|&i| points[..i].contains(&points[i]));
    match repeated.map(|i| points[i].index()).min() {
        Some(point) => Err(GmdError::RepeatedPoint { point }),
        None => Ok(()),
    }
}
