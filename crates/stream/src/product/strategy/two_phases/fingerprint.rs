//! The private fingerprint of a row: its product with a random Toeplitz matrix.
//!
//! It is linear, so across the rows each of its symbols is a polynomial like the columns. Two
//! different rows agree in all f symbols with probability exactly q^−f: the last position where
//! they differ brings a fresh symbol of the key into each one.

use core::fmt;

use bytemuck::{cast_slice, cast_slice_mut};
use streamcode_field::Field;
use streamcode_field::fft::Fft;

/// The symbols in a [`Forecast`]: enough for the longest fingerprint at one point.
const FORECAST_SYMBOLS: usize = 64;
const SHAPED: &str = "the scratch holds a column, and the points are aligned";

/// The key has k + f − 1 symbols.
pub(super) fn fingerprint<'a, F: Field>(
    field: &'a F,
    key: &'a [F::Symbol],
    row: &'a [F::Symbol],
) -> impl Iterator<Item = F::Symbol> + 'a {
    key.windows(row.len()).map(move |diagonal| field.dot(diagonal, row))
}

/// The polynomials that give each row's true fingerprint, as the FFT's coefficients.
pub(super) struct Learned<'a, F: Field> {
    pub(super) fft: &'a Fft<F>,
    /// One polynomial after another.
    pub(super) polynomials: &'a mut [F::Symbol],
    pub(super) height: usize,
}

impl<F: Field> Learned<'_, F> {
    /// Makes the coefficients from the first values, which is what the vote gives.
    pub(super) fn interpolate(&mut self, scratch: &mut [u32]) {
        for polynomial in self.polynomials.chunks_exact_mut(self.height) {
            self.fft.interpolate(polynomial, 1, cast_slice_mut(scratch)).expect(SHAPED);
        }
    }

    /// How many points a forecast covers.
    fn points(&self) -> usize {
        let polynomials = self.polynomials.len() / self.height;
        Fft::<F>::block(self.height.min(FORECAST_SYMBOLS / polynomials))
    }
}

/// A cache of the true fingerprints at a few adjacent points. One FFT gives them for little more
/// than the cost of a single point.
#[derive(Clone)]
pub(super) struct Forecast {
    first_point: Option<usize>,
    /// One polynomial's values after another's. Symbols of one byte leave half unused.
    values: [u16; FORECAST_SYMBOLS],
}

impl Forecast {
    pub(super) const EMPTY: Self = Self { first_point: None, values: [0; FORECAST_SYMBOLS] };

    /// The true fingerprint of the row at `point`.
    pub(super) fn at<'s, F: Field>(
        &'s mut self,
        learned: &Learned<'_, F>,
        point: usize,
        scratch: &mut [u32],
    ) -> impl Iterator<Item = F::Symbol> + use<'s, F> {
        let points = learned.points();
        let first_point = point - point % points;
        if self.first_point != Some(first_point) {
            self.first_point = Some(first_point);
            let scratch = cast_slice_mut(scratch);
            let polynomials = learned.polynomials.chunks_exact(learned.height);
            for (polynomial, values) in
                polynomials.zip(cast_slice_mut(&mut self.values).chunks_mut(points))
            {
                learned
                    .fft
                    .evaluate_run(polynomial, 1, first_point, points, scratch)
                    .expect(SHAPED);
                values.copy_from_slice(&scratch[..points]);
            }
        }
        let count = learned.polynomials.len() / learned.height;
        cast_slice(&self.values)[point - first_point..].iter().copied().step_by(points).take(count)
    }
}

/// Prints no values, because the fingerprints of known rows would reveal the key.
impl fmt::Debug for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Forecast")
    }
}
