//! What a field provides to get the vector kernels.

use super::products::Products;
use crate::field::plain;
use crate::simd::lanes::{Lanes, Matrix};
use crate::simd::unit::Unit;
use crate::{Field, Symbol};

/// What the vector kernels ask of a field.
pub(crate) trait Tables: Field {
    type Products: Products<Self::Symbol>;

    /// Whether the field has the bit matrices that GFNI takes. If not, it runs on shuffles.
    const GFNI: bool = true;

    /// Whether [`Self::products`] is `Some`. If not, the loops that need it are not compiled.
    const HAS_PRODUCTS: bool = true;

    /// Whether symbols have two bytes, and a factor below 256 multiplies each of them alone.
    const HAS_BYTE_SUBFIELD: bool = false;

    /// Whether `factor` may be applied to the bytes of symbols. That takes half the look-ups, and
    /// the bytes need not be separated first.
    #[inline(always)]
    fn acts_on_bytes(factor: Self::Symbol) -> bool {
        Self::HAS_BYTE_SUBFIELD && factor.index() < 256
    }

    /// Multiplication by `factor`.
    fn multiplier<U: Unit>(&self, unit: U, factor: Self::Symbol) -> Matrix<U>;

    /// Multiplies by a term of a twiddle, as [`leaves`](super::leaves) defines it. A term lies in
    /// the subfield that the first 256 symbols generate.
    #[inline(always)]
    fn mul_by_term<U: Unit>(
        &self,
        lanes: Lanes<U, Self::Symbol>,
        term: Self::Symbol,
    ) -> Lanes<U, Self::Symbol> {
        lanes.map(self.multiplier(lanes.unit, term))
    }

    /// [`Field::mul_add_rows`] with no vector instructions, where every row is whole.
    #[inline(always)]
    fn portable_mul_add_rows(
        &self,
        dst: &mut [Self::Symbol],
        factors: &[Self::Symbol],
        rows: &[Self::Symbol],
        stride: usize,
    ) {
        for (row, &factor) in factors.iter().enumerate() {
            plain::mul_add(self, dst, factor, &rows[row * stride..][..dst.len()]);
        }
    }

    /// Lane-by-lane multiplication, if the field has a kernel for it.
    fn products(&self) -> Option<&Self::Products>;

    /// Whether lane-by-lane multiplication can use GFNI.
    #[inline(always)]
    fn has_gfni_products(&self) -> bool {
        Self::GFNI
    }
}
