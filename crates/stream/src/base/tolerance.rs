//! The fraction of a stream's bits that may be flipped.

use core::fmt;
use core::str::FromStr;

const BILLION: u32 = 1_000_000_000;

/// A fraction from 0 to 1, held exactly in billionths so that every machine computes the same budget.
///
/// It parses from `0.05`, `5%` or `1e-4`, and rounds finer values up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tolerance(u32);

/// Why a text or number is not a [`Tolerance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ToleranceError {
    /// The text is not a number.
    #[error(
        "expected a fraction such as 0.05 or a percentage such as 5%, with a point for decimals"
    )]
    Syntax,
    /// The number is not between 0 and 1.
    #[error("a fraction of the bits lies between 0 and 1; for a percentage add the % sign")]
    Range,
}

impl Tolerance {
    /// The tolerance of `billionths` / 10⁹.
    pub const fn from_billionths(billionths: u32) -> Result<Self, ToleranceError> {
        if billionths <= BILLION { Ok(Self(billionths)) } else { Err(ToleranceError::Range) }
    }

    /// The least tolerance that covers `fraction`, ignoring floating-point dust.
    pub fn from_fraction(fraction: f64) -> Result<Self, ToleranceError> {
        if !(0.0..=1.0).contains(&fraction) {
            return Err(ToleranceError::Range);
        }
        Self::from_billionths(libm::ceil(fraction * f64::from(BILLION) * (1.0 - 1e-13)) as u32)
    }

    /// The least tolerance that allows `flips` in a stream of `bytes` bytes, or 1 if none does.
    pub(crate) fn covering(flips: u64, bytes: u64) -> Self {
        let bits = 8 * u128::from(bytes.max(1));
        Self((u128::from(flips) * u128::from(BILLION)).div_ceil(bits).min(BILLION.into()) as u32)
    }

    /// The tolerance of `billionths` / 10⁹, or 1 if that is less.
    pub(crate) fn saturating(billionths: u64) -> Self {
        Self(billionths.min(BILLION.into()) as u32)
    }

    /// The fraction in billionths.
    pub const fn billionths(self) -> u32 {
        self.0
    }

    /// The fraction.
    pub fn fraction(self) -> f64 {
        f64::from(self.0) / f64::from(BILLION)
    }

    /// This fraction of `count`, which is at most 2³², rounded up.
    pub(crate) fn of_rounded_up(self, count: u64) -> u64 {
        (count * u64::from(self.0)).div_ceil(u64::from(BILLION))
    }

    /// This fraction of the bits in `bytes` bytes, rounded down.
    pub fn flips_in(self, bytes: u64) -> u64 {
        let (per_billion_bytes, billion) = (8 * u64::from(self.0), u64::from(BILLION));
        (bytes / billion)
            .saturating_mul(per_billion_bytes)
            .saturating_add(bytes % billion * per_billion_bytes / billion)
    }
}

impl FromStr for Tolerance {
    type Err = ToleranceError;

    fn from_str(text: &str) -> Result<Self, ToleranceError> {
        let text = text.trim();
        let (number, scale) =
            text.strip_suffix('%').map_or((text, 1.0), |number| (number.trim_end(), 100.0));
        let value: f64 = number.parse().map_err(|_| ToleranceError::Syntax)?;
        Self::from_fraction(value / scale)
    }
}

/// Writes a percentage, such as `0.25%`.
impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, mut decimals, mut digits) = (self.0 / 10_000_000, self.0 % 10_000_000, 7);
        if decimals == 0 {
            return write!(f, "{whole}%");
        }
        while decimals.is_multiple_of(10) {
            (decimals, digits) = (decimals / 10, digits - 1);
        }
        write!(f, "{whole}.{decimals:0digits$}%")
    }
}
