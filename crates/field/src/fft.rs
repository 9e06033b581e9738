//! The additive FFT: evaluation and interpolation at the symbols 0, 1, 2, … in O(n log n).
//!
//! The first 2^i symbols form a subspace over GF(2). Let Wᵢ be its subspace polynomial: the one
//! with exactly those roots, scaled so that Wᵢ(2^i) = 1. Wᵢ is GF(2)-linear, so it is constant on
//! each coset of the subspace. A coset is 2^i consecutive symbols from a multiple of 2^i, and is
//! called a *block* or a *run* here.
//!
//! Coefficients are in the "novel polynomial basis" of Lin, Chung and Han (2014), not the monomial
//! basis of [`poly`](crate::poly). Basis polynomial j is the product of Wᵢ over the bits i that are
//! set in j, and has degree j. A transform of n points takes ½·n·log₂ n multiplications.
//!
//! ```
//! use streamcode_field::fft::Fft;
//! use streamcode_field::{Gf65536, Points, poly};
//!
//! // Extend five values to the points 8, 9, 10 and 11.
//! let (values, fft) = ([31, 41, 59, 26, 53], Fft::new(Gf65536));
//! let (mut coefficients, mut block) = (values, [0; 4]);
//! fft.interpolate(&mut coefficients, 1, &mut block)?;
//! fft.evaluate(&coefficients, 1, 8, &mut block)?;
//!
//! let quartic = poly::interpolate(&Gf65536, Points::From(0), &values)?;
//! assert_eq!(block[2], poly::evaluate(&Gf65536, &quartic, 10));
//! # Ok::<(), streamcode_field::FieldError>(())
//! ```

use core::array;

use fearless_simd::dispatch;

use crate::butterflies::{Basis, LEVELS, Transform};
use crate::{Field, FieldError, Points, Symbol, checked, simd_level};

/// The coefficients of a derivative that are summed at a time, on the stack.
const CHUNK: usize = if cfg!(target_pointer_width = "64") { 256 } else { 32 };

/// The additive FFT over one field, truncated to any number of points. Its tables take at most 512
/// bytes, and it never allocates.
#[derive(Clone, Debug)]
pub struct Fft<F: Field> {
    field: F,
    basis: Basis<F::Symbol>,
}

impl<F: Field> Fft<F> {
    /// Prepares the transform.
    pub fn new(field: F) -> Self {
        let mut basis = [[F::Symbol::ZERO; LEVELS]; LEVELS];
        let mut vanishing = Vanishing::new(&field, field.bits());
        for level in 0..vanishing.bits {
            let scale = field.inv(vanishing.at(1 << level));
            for (row, &value) in basis.iter_mut().zip(&vanishing.values) {
                row[level] = field.mul(scale, value);
            }
            vanishing.double(&field, level);
        }
        Self { field, basis }
    }

    /// The number of points that one call of [`Self::evaluate`] covers for `count` coefficients:
    /// the greatest power of two that is at most `count`.
    pub fn block(count: usize) -> usize {
        count.checked_ilog2().map_or(0, |log| 1 << log)
    }

    /// Turns the values at the points `0..count` into `count` coefficients, in place.
    ///
    /// It works on `width` polynomials at once: `data[i * width + j]` belongs to point i of
    /// polynomial j, so `count` is `data.len() / width`. `scratch` needs
    /// [`Self::block`]`(count) * width` symbols.
    ///
    /// Fails, changing nothing, if the lengths do not fit, the field has fewer than `count`
    /// elements, or a value is outside the field.
    pub fn interpolate(
        &self,
        data: &mut [F::Symbol],
        width: usize,
        scratch: &mut [F::Symbol],
    ) -> Result<(), FieldError> {
        self.check(data, width, scratch)?;
        self.interpolate_from_zero(data, width, scratch);
        Ok(())
    }

    /// Evaluates `coefficients` on one block of points, and writes the values to the start of
    /// `out`.
    ///
    /// The block has [`Self::block`]`(count)` points and starts at `first`, which must be a
    /// multiple of that size. The rest of `out` is left alone. The layout and the errors are those
    /// of [`Self::interpolate`].
    pub fn evaluate(
        &self,
        coefficients: &[F::Symbol],
        width: usize,
        first: usize,
        out: &mut [F::Symbol],
    ) -> Result<(), FieldError> {
        let (block, order) = (self.check(coefficients, width, out)?, self.field.order());
        if !first.is_multiple_of(block) || first >= order {
            return Err(FieldError::Block { first, block, order });
        }
        if block > 0 {
            self.evaluate_block(coefficients, width, first, block, out);
        }
        Ok(())
    }

    /// Like [`Self::evaluate`], for a shorter run of `points` points. `points` must be a power of
    /// two that divides `first` and is at most the block size. A short run costs about one
    /// multiplication per coefficient.
    ///
    /// `out` still needs room for a whole block, and the symbols after the run are overwritten.
    pub fn evaluate_run(
        &self,
        coefficients: &[F::Symbol],
        width: usize,
        first: usize,
        points: usize,
        out: &mut [F::Symbol],
    ) -> Result<(), FieldError> {
        let (block, order) = (self.check(coefficients, width, out)?, self.field.order());
        let is_run = points.is_power_of_two() && points <= block;
        if !is_run || !first.is_multiple_of(points) || first >= order {
            return Err(FieldError::Block { first, block: points, order });
        }
        self.evaluate_block(coefficients, width, first, points, out);
        Ok(())
    }

    /// Turns one polynomial's values at the points from `first` into its coefficients, in place.
    ///
    /// Fails, changing nothing, unless the length of `block` is a power of two that divides `first`,
    /// and the points and the values are all in the field.
    pub fn to_coefficients(&self, block: &mut [F::Symbol], first: usize) -> Result<(), FieldError> {
        self.interpolate_run(block, 1, first)
    }

    /// As [`Self::to_coefficients`], for `width` polynomials in the layout of [`Self::interpolate`].
    pub fn interpolate_run(
        &self,
        data: &mut [F::Symbol],
        width: usize,
        first: usize,
    ) -> Result<(), FieldError> {
        self.transform_in_place(data, width, first, true)
    }

    /// The inverse of [`Self::interpolate_run`]: [`Self::to_values`] for `width` polynomials.
    pub fn evaluate_in_place(
        &self,
        data: &mut [F::Symbol],
        width: usize,
        first: usize,
    ) -> Result<(), FieldError> {
        self.transform_in_place(data, width, first, false)
    }

    /// Turns one polynomial's coefficients into its values at the points from `first`, in place.
    /// This is the inverse of [`Self::to_coefficients`], and has the same conditions.
    pub fn to_values(&self, block: &mut [F::Symbol], first: usize) -> Result<(), FieldError> {
        self.transform_in_place(block, 1, first, false)
    }

    /// Replaces one polynomial's coefficients with those of its derivative, of which the last is zero.
    ///
    /// Fails, changing nothing, if the field has too few points or a coefficient is outside it.
    pub fn differentiate(&self, coefficients: &mut [F::Symbol]) -> Result<(), FieldError> {
        self.check(coefficients, 1, coefficients)?;
        // By the product rule, coefficient j goes to j − 2^i for each bit i of j, times the slope
        // of Wᵢ. So each chunk depends only on itself and on later ones.
        let levels = coefficients.len().next_power_of_two().ilog2() as usize;
        let slopes = self.slopes(levels);
        let mut room = [F::Symbol::ZERO; CHUNK];
        for start in (0..coefficients.len()).step_by(CHUNK) {
            let rest = &mut coefficients[start..];
            let size = CHUNK.min(rest.len());
            let mut sum = [F::Symbol::ZERO; CHUNK];
            for (level, &slope) in slopes[..levels].iter().enumerate() {
                let bit = 1 << level;
                let higher = rest.get(bit..).unwrap_or_default();
                if bit < CHUNK {
                    self.field.mul_add(&mut sum, slope, without_bit(higher, bit as u8, &mut room));
                } else if start & bit == 0 {
                    self.field.mul_add(&mut sum, slope, higher);
                }
            }
            rest[..size].copy_from_slice(&sum[..size]);
        }
        Ok(())
    }

    pub(crate) fn basis(&self) -> &Basis<F::Symbol> {
        &self.basis
    }

    /// The derivatives of the first `levels` Wᵢ. They are constants, since each Wᵢ is GF(2)-linear,
    /// and follow from Wᵢ₊₁ being a multiple of Wᵢ·(Wᵢ + 1).
    fn slopes(&self, levels: usize) -> [F::Symbol; LEVELS] {
        let mut slopes = [F::Symbol::ONE; LEVELS];
        for level in 1..levels {
            let value = self.basis[level][level - 1];
            let scale = self.field.mul(value, value ^ F::Symbol::ONE);
            slopes[level] = self.field.div(slopes[level - 1], scale);
        }
        slopes
    }

    /// The value at `point` of the subspace polynomial Wᵢ, for i = `level`. It is zero if `level`
    /// is [`Field::bits`] or more.
    pub fn subspace_polynomial(&self, level: u32, point: F::Symbol) -> F::Symbol {
        if level < self.field.bits().min(F::Symbol::BITS) {
            self.vanishing(1 << level, point.index())
        } else {
            F::Symbol::ZERO
        }
    }

    /// The logarithmic derivative Wᵢ′/Wᵢ at `point`, for i = `level`: the sum of 1/(`point` − v)
    /// over the first 2^i symbols v. The result is zero if `point` is one of those symbols.
    pub fn coupling(&self, level: u32, point: F::Symbol) -> F::Symbol {
        match self.subspace_polynomial(level, point) {
            value if value == F::Symbol::ZERO => value,
            value => self.field.div(self.slopes(level as usize + 1)[level as usize], value),
        }
    }

    #[inline]
    fn transform_in_place(
        &self,
        data: &mut [F::Symbol],
        width: usize,
        first: usize,
        inverse: bool,
    ) -> Result<(), FieldError> {
        let block = count_vectors(data, width)?;
        let order = self.field.order();
        let aligned = block.is_power_of_two() && first.is_multiple_of(block);
        if !aligned || first >= order || block > order {
            return Err(FieldError::Block { first, block, order });
        }
        checked::symbols(&self.field, data)?;
        self.field.transform(data, Transform { basis: &self.basis, width, first, inverse });
        Ok(())
    }

    /// Validates `data` and the size of `room`, and returns the number of points in a block.
    fn check(
        &self,
        data: &[F::Symbol],
        width: usize,
        room: &[F::Symbol],
    ) -> Result<usize, FieldError> {
        let count = count_vectors(data, width)?;
        let order = self.field.order();
        if count > order {
            return Err(FieldError::TooManyPoints { count, order });
        }
        let block = Self::block(count);
        if room.len() < block * width {
            return Err(FieldError::Length { expected: block * width, found: room.len() });
        }
        checked::symbols(&self.field, data).map(|()| block)
    }

    /// Write f = g + (W − W(first))·h, where W is constant on blocks. Then f is g on the first
    /// block and g + h on the next, so the values left over, less g, are a smaller problem for h.
    fn interpolate_from_zero(
        &self,
        data: &mut [F::Symbol],
        width: usize,
        scratch: &mut [F::Symbol],
    ) {
        let block = Self::block(data.len() / width);
        let (g, h) = data.split_at_mut(block * width);
        self.interpolate_block(g, width, 0);
        if !h.is_empty() {
            let known = &mut scratch[..g.len()];
            known.copy_from_slice(g);
            self.interpolate_less(known, h, width, block);
        }
    }

    /// Interpolates the difference between `data` and the polynomial `known`, at the points from
    /// `first`. `known` is a power of two of coefficients, more than `data` has, and is
    /// overwritten. Subtracting coefficients saves the transform that evaluating `known` would
    /// take.
    fn interpolate_less(
        &self,
        mut known: &mut [F::Symbol],
        data: &mut [F::Symbol],
        width: usize,
        first: usize,
    ) {
        let block = Self::block(data.len() / width);
        // Write `known` as low + (W − W(first))·high, on these points.
        let (low, high) = loop {
            let size = known.len() / width / 2;
            let (low, high) = known.split_at_mut(size * width);
            self.field.mul_add(low, self.vanishing(size, first), high);
            if size == block {
                break (low, high);
            }
            known = low;
        };
        let (g, h) = data.split_at_mut(block * width);
        self.interpolate_block(g, width, first);
        if !h.is_empty() {
            add(high, g);
            self.interpolate_less(high, h, width, first + block);
            self.field.mul_add(g, self.vanishing(block, first), h);
        }
        add(g, low);
    }

    fn interpolate_block(&self, block: &mut [F::Symbol], width: usize, first: usize) {
        if block.len() > width {
            self.field
                .transform(block, Transform { basis: &self.basis, width, first, inverse: true });
        }
    }

    /// Evaluates at `points` points, a power of two no greater than the block of `coefficients`.
    fn evaluate_block(
        &self,
        coefficients: &[F::Symbol],
        width: usize,
        first: usize,
        points: usize,
        out: &mut [F::Symbol],
    ) {
        // The higher Wᵢ are constants on these points, so their terms fold into the lower ones.
        let mut size = Self::block(coefficients.len() / width);
        let (low, high) = coefficients.split_at(size * width);
        out[..low.len()].copy_from_slice(low);
        if !high.is_empty() {
            self.field.mul_add(out, self.vanishing(size, first), high);
        }
        while size > points {
            size /= 2;
            let (low, high) = out.split_at_mut(size * width);
            self.field.mul_add(low, self.vanishing(size, first), high);
        }
        let transform = Transform { basis: &self.basis, width, first, inverse: false };
        self.field.transform(&mut out[..size * width], transform);
    }

    /// The value at `point` of the Wᵢ with `size` roots.
    fn vanishing(&self, size: usize, point: usize) -> F::Symbol {
        sum_over_bits(point, |bit| self.basis[bit][size.ilog2() as usize])
    }
}

/// Writes the barycentric weights of the points `0..weights.len()`, up to a common non-zero factor.
///
/// It makes one pass for each bit set in the length. Weights past the end of the field are zero.
pub fn prefix_weights<F: Field>(field: &F, weights: &mut [F::Symbol]) {
    const RUN: usize = 128;
    let (weights, beyond) = weights.split_at_mut(weights.len().min(field.order()));
    beyond.fill(F::Symbol::ZERO);
    weights.fill(F::Symbol::ONE);
    let count = weights.len();
    if count == 0 || count.is_power_of_two() {
        return;
    }
    // The points are one coset of a subspace for each bit of `count`, and the product of a point's
    // differences from a whole coset is one value of the subspace's polynomial.
    let mut vanishing = Vanishing::new(field, count.ilog2() + 1);
    // The product of the subspace's non-zero elements: the differences within a coset.
    let mut inside = F::Symbol::ONE;
    for level in 0..vanishing.bits {
        let (size, step) = (1 << level, vanishing.at(1 << level));
        if count & size != 0 {
            let start = count & !(2 * size - 1);
            let (before, rest) = weights.split_at_mut(start);
            let (coset, after) = rest.split_at_mut(size);
            let mut offsets = [F::Symbol::ZERO; RUN];
            for bit in (0..RUN.ilog2() as usize).take_while(|bit| 1 << bit < start) {
                let (known, new) = offsets.split_at_mut(1 << bit);
                new.iter_mut()
                    .zip(known)
                    .for_each(|(new, old)| *new = *old ^ vanishing.values[bit]);
            }
            for (index, run) in before.chunks_mut(RUN).enumerate() {
                let shift = vanishing.at((index * RUN) ^ start);
                field.div_by_differences(run, Points::Listed(&offsets), shift);
            }
            field.scale(coset, field.inv(inside));
            field.scale(after, field.inv(step));
        }
        inside = field.mul(inside, step);
        vanishing.double(field, level);
    }
}

/// The monic polynomial whose roots are the first 2^level symbols, as a linear map on `bits` bits.
struct Vanishing<S> {
    bits: usize,
    values: [S; LEVELS],
}

impl<S: Symbol> Vanishing<S> {
    /// Level 0: the polynomial x.
    fn new(field: &impl Field<Symbol = S>, bits: u32) -> Self {
        let bits = bits.min(field.bits()).min(S::BITS) as usize;
        let values = array::from_fn(|bit| S::from_index(usize::from(bit < bits) << bit));
        Self { bits, values }
    }

    fn at(&self, point: usize) -> S {
        sum_over_bits(point, |bit| self.values[bit])
    }

    /// Moves from the polynomial W of `level` to that of the next level, W(x)·W(x − 2^level).
    fn double(&mut self, field: &impl Field<Symbol = S>, level: usize) {
        let step = self.values[level];
        for value in &mut self.values[level..self.bits] {
            *value = field.mul(*value, *value ^ step);
        }
    }
}

#[inline]
fn count_vectors<S>(data: &[S], width: usize) -> Result<usize, FieldError> {
    if width == 0 || !data.len().is_multiple_of(width) {
        return Err(FieldError::Width { length: data.len(), width });
    }
    Ok(data.len() / width)
}

/// Copies the first `symbols` whose index has `bit` clear, and returns the copy, with zeros elsewhere.
fn without_bit<'a, S: Symbol>(symbols: &[S], bit: u8, room: &'a mut [S; CHUNK]) -> &'a [S] {
    let kept = &mut room[..symbols.len().min(CHUNK)];
    // The multiply-add that follows loads whole vectors. Storing them whole here lets the processor
    // forward the stores, where narrower ones would stall it.
    dispatch!(simd_level(), _ => {
        let mut index = 0u8;
        for (kept, &symbol) in kept.iter_mut().zip(symbols) {
            *kept = if index & bit == 0 { symbol } else { S::ZERO };
            index = index.wrapping_add(1);
        }
    });
    kept
}

/// `sums[i] += terms[i]`.
fn add<S: Symbol>(sums: &mut [S], terms: &[S]) {
    dispatch!(simd_level(), _ => sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum ^= term));
}

fn sum_over_bits<S: Symbol>(mut bits: usize, term: impl Fn(usize) -> S) -> S {
    let mut sum = S::ZERO;
    while bits != 0 {
        sum ^= term(bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
    sum
}
