//! Reed–Solomon codes in evaluation form, and in the cyclic form that standards use.

mod checks;
mod cyclic;
mod decode;
mod encode;
mod interleaved;
mod long;
mod matrix;
mod presets;
mod register;
mod workspace;

use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::{Field, Points, Symbol};

use crate::Error;
use crate::error::{check_length, check_range, check_symbols};
use crate::interpolate::{self, points_of};
use checks::Checks;
pub use cyclic::{Cyclic, Roots};
pub(crate) use encode::mul_by_differences;
pub use interleaved::{FrameWorkspace, Interleaved};
use long::Grid;
pub use presets::CcsdsDual;
pub use workspace::Workspace;

/// A generalised Reed–Solomon code in evaluation form.
///
/// Position `i` of a codeword holds `multipliers[i] · f(points[i])`, for a polynomial f of degree
/// below the dimension. Encoding is systematic: the message is the first `dimension` symbols.
///
/// ```
/// use streamcode_codes::{ReedSolomon, Workspace};
/// use streamcode_field::Gf256;
///
/// let code = ReedSolomon::new(Gf256, 9, 5)?;
/// let mut word = *b"hello....";
/// code.encode(&mut word)?;
///
/// word[..3].copy_from_slice(b"??x"); // two erasures and an error
/// assert_eq!(code.decode(&mut word, &[0, 1], &mut Workspace::new())?, [0, 1, 2]);
/// assert_eq!(&word[..5], b"hello");
/// # Ok::<(), streamcode_codes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReedSolomon<F: Field> {
    checks: Checks<F>,
    multipliers: Vec<F::Symbol>,
}

impl<F: Field> ReedSolomon<F> {
    /// The code at the points 0, 1, …, `length` − 1.
    pub fn new(field: F, length: usize, dimension: usize) -> Result<Self, Error> {
        check_range("the code's length", length, 1, field.order())?;
        let points: Vec<_> = (0..length).map(F::Symbol::from_index).collect();
        Self::with_points(field, &points, dimension)
    }

    /// The code at any distinct `points`.
    pub fn with_points(field: F, points: &[F::Symbol], dimension: usize) -> Result<Self, Error> {
        Self::generalised(field, points, &vec![F::Symbol::ONE; points.len()], dimension)
    }

    /// The code at any distinct `points`, with a non-zero multiplier for each.
    pub fn generalised(
        field: F,
        points: &[F::Symbol],
        multipliers: &[F::Symbol],
        dimension: usize,
    ) -> Result<Self, Error> {
        check_range("the code's length", points.len(), 1, field.order())?;
        check_range("the code's dimension", dimension, 1, points.len())?;
        check_length("multipliers", multipliers.len(), points.len())?;
        check_symbols(&field, points)?;
        check_symbols(&field, multipliers)?;
        if let Some(position) = multipliers.iter().position(|&v| v == F::Symbol::ZERO) {
            return Err(Error::ZeroMultiplier { position });
        }
        let mut seen = vec![false; field.order()];
        for (position, point) in points.iter().enumerate() {
            if core::mem::replace(&mut seen[point.index()], true) {
                return Err(Error::Repeated { what: "point", position, symbol: point.index() });
            }
        }
        let duals = dual_multipliers(&field, points, multipliers);
        let checks = Checks::new(field, points.to_vec(), multipliers, duals, dimension);
        Ok(Self { checks, multipliers: multipliers.to_vec() })
    }

    /// The field.
    pub fn field(&self) -> &F {
        &self.checks.field
    }

    /// The number of symbols in a codeword.
    pub fn length(&self) -> usize {
        self.checks.points.len()
    }

    /// The number of symbols in a message.
    pub fn dimension(&self) -> usize {
        self.checks.dimension
    }

    /// The fewest positions at which two codewords differ.
    pub fn distance(&self) -> usize {
        self.checks.parity() + 1
    }

    /// The evaluation point of each position.
    pub fn points(&self) -> &[F::Symbol] {
        &self.checks.points
    }

    /// The multiplier of each position.
    pub fn multipliers(&self) -> &[F::Symbol] {
        &self.multipliers
    }

    /// Keeps the message at the start of `word`, and overwrites the rest with check symbols.
    pub fn encode(&self, word: &mut [F::Symbol]) -> Result<(), Error> {
        self.check_length(word)?;
        self.checks.encode(word)
    }

    /// Writes the codeword of the polynomial with these `coefficients`, the constant first.
    pub fn evaluate(
        &self,
        coefficients: &[F::Symbol],
        word: &mut [F::Symbol],
    ) -> Result<(), Error> {
        self.check_length(word)?;
        check_range("the number of coefficients", coefficients.len(), 0, self.dimension())?;
        check_symbols(self.field(), coefficients)?;
        self.checks.evaluate(coefficients, 0, word);
        self.field().mul_each(word, &self.multipliers);
        Ok(())
    }

    /// Whether `word` is a codeword. This detects all damage to fewer than `distance` symbols.
    pub fn is_codeword(&self, word: &[F::Symbol]) -> Result<bool, Error> {
        self.check_length(word)?;
        self.checks.is_codeword(word)
    }

    /// A workspace with which [`Self::decode`] never allocates.
    pub fn workspace(&self) -> Workspace<F::Symbol> {
        Workspace::for_code(&self.checks)
    }

    /// Corrects `word` in place, and returns the positions that changed, in order.
    ///
    /// `erasures` are positions whose symbols are unknown, in any order; a repeat counts once.
    /// An erased position may hold anything, even a value outside the field.
    ///
    /// Decoding succeeds exactly when some codeword has 2·errors + erasures below the distance.
    /// Otherwise the result is [`Error::Uncorrectable`], and `word` is unchanged.
    pub fn decode<'w>(
        &self,
        word: &mut [F::Symbol],
        erasures: &[usize],
        workspace: &'w mut Workspace<F::Symbol>,
    ) -> Result<&'w [usize], Error> {
        self.decode_with_known(word, erasures, &[], workspace)
    }

    /// Like [`Self::decode`], for a word whose `known` positions are certainly right, such as
    /// padding that was never sent.
    ///
    /// If the codeword within the radius differs from `word` at a known position, it cannot be the
    /// one sent, and the result is [`Error::Uncorrectable`]. That catches many miscorrections.
    pub fn decode_with_known<'w>(
        &self,
        word: &mut [F::Symbol],
        erasures: &[usize],
        known: &[usize],
        workspace: &'w mut Workspace<F::Symbol>,
    ) -> Result<&'w [usize], Error> {
        self.check_length(word)?;
        workspace.decode(&self.checks, word, erasures, known)
    }

    pub(crate) fn check_length(&self, word: &[F::Symbol]) -> Result<(), Error> {
        check_length("symbols in the word", word.len(), self.length())
    }
}

/// The dual code's multipliers are the barycentric weights of the points, divided by `multipliers`.
fn dual_multipliers<F: Field>(
    field: &F,
    points: &[F::Symbol],
    multipliers: &[F::Symbol],
) -> Vec<F::Symbol> {
    let mut duals = multipliers.to_vec();
    let listed = matches!(points_of(points), Points::Listed(_));
    // Every point of a whole field has the same weight.
    if points.len() == field.order() {
        duals.iter_mut().for_each(|dual| *dual = field.inv(*dual));
    } else if listed && let Some(grid) = Grid::if_faster(field, points, points.len()) {
        grid.mul_by_differences(&mut duals, points, points);
        duals.iter_mut().for_each(|dual| *dual = field.inv(*dual));
    } else {
        interpolate::weights(field, points_of(points), &mut duals);
        for (dual, &multiplier) in duals.iter_mut().zip(multipliers) {
            *dual = field.div(*dual, multiplier);
        }
    }
    duals
}
