//! Systematic Reed–Muller codes.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_codes::interpolate;
use streamcode_field::fft::Fft;
use streamcode_field::{Field, Points, Symbol};

use crate::error::{Error, check_length, check_range, zeroed};

/// The values of every polynomial of bounded total degree, at every point of GF(q)^m.
///
/// A point's *position* has its coordinates as digits in base q, the first coordinate lowest. The
/// code is systematic: the message symbols appear, in order, at the positions whose digits add up
/// to at most the degree.
///
/// ```
/// use streamcode_field::Gf256;
/// use streamcode_ldc::ReedMuller;
///
/// // A plane over GF(256)²: its values at (0, 0), (1, 0) and (0, 1) fix it.
/// let code = ReedMuller::new(Gf256, 2, 1)?;
/// let word = code.encode(&[1, 2, 4])?;
/// assert_eq!(word[code.message_position(2)? as usize], 4);
/// assert_eq!(word[1 + 256], 1 ^ 2 ^ 4);
/// # Ok::<(), streamcode_ldc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReedMuller<F> {
    field: F,
    variables: u32,
    degree: usize,
    dimension: usize,
}

/// The number of monomials of total degree at most `degree`, if it fits in 64 bits.
pub fn monomials(variables: u32, degree: usize) -> Option<u64> {
    (1..=u128::from(variables)).try_fold(1, |count: u64, i| {
        u64::try_from(u128::from(count).checked_mul(degree as u128 + i)? / i).ok()
    })
}

impl<F: Field> ReedMuller<F> {
    /// The code of polynomials in `variables` variables, whose `degree` is below the field's order.
    pub fn new(field: F, variables: u32, degree: usize) -> Result<Self, Error> {
        let bits = field.bits();
        if degree >= field.order() {
            return Err(Error::Degree { degree, most: field.order() - 1 });
        }
        let dimension = Some(variables)
            .filter(|variables| (1..=56).contains(&variables.saturating_mul(bits)))
            .and_then(|variables| usize::try_from(monomials(variables, degree)?).ok())
            .ok_or(Error::Variables { variables, bits })?;
        Ok(Self { field, variables, degree, dimension })
    }

    /// The field.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The number of variables, m.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// The bound on the total degree, d.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The symbols in a message.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The symbols in a codeword: q^m.
    pub fn length(&self) -> u64 {
        1 << (self.variables * self.field.bits())
    }

    /// The fewest positions in which two codewords differ: (q − d)·q^(m − 1).
    pub fn distance(&self) -> u64 {
        (self.length() >> self.field.bits()) * (self.field.order() - self.degree) as u64
    }

    /// The position of the message's symbol number `index`.
    pub fn message_position(&self, index: usize) -> Result<u64, Error> {
        check_range("message index", index as u64, self.dimension as u64)?;
        let (mut rank, mut degree, mut position) = (index as u64, self.degree, 0);
        for axis in (1..self.variables).rev() {
            while let Some(rest) = monomials(axis, degree).and_then(|slab| rank.checked_sub(slab)) {
                (rank, degree) = (rest, degree - 1);
                position += 1 << (axis * self.field.bits());
            }
        }
        Ok(position + rank)
    }

    /// The codeword of `message`.
    pub fn encode(&self, message: &[F::Symbol]) -> Result<Vec<F::Symbol>, Error> {
        self.check_message(message, 1)?;
        let mut word = zeroed("codeword symbols", self.length())?;
        self.fill(self.variables, self.degree, message, 1, &mut word);
        Ok(word)
    }

    /// Encodes `lanes` interleaved messages at once: symbol `i` of each lane stands at
    /// `i * lanes..(i + 1) * lanes`, in both slices.
    ///
    /// A codeword takes O(q^m·log d + q^(m − 1)·d²) multiplications, nearly all in vector kernels.
    pub fn encode_lanes(
        &self,
        message: &[F::Symbol],
        lanes: usize,
        word: &mut [F::Symbol],
    ) -> Result<(), Error> {
        self.check_message(message, lanes)?;
        check_length("codeword symbols", self.length().saturating_mul(lanes as u64), word.len())?;
        if lanes > 0 {
            self.fill(self.variables, self.degree, message, lanes, word);
        }
        Ok(())
    }

    fn check_message(&self, message: &[F::Symbol], lanes: usize) -> Result<(), Error> {
        let expected = (self.dimension as u64).saturating_mul(lanes as u64);
        check_length("message symbols", expected, message.len())?;
        let largest = message.iter().copied().fold(F::Symbol::ZERO, Ord::max);
        check_range("symbol", largest.index() as u64, self.field.order() as u64)
    }

    /// Newton interpolation in the last variable. A *slab* is the points at which that variable has
    /// one value. Slab j is what the slabs before it predict, plus a correction of degree `degree −
    /// j` in the other variables.
    fn fill(
        &self,
        variables: u32,
        degree: usize,
        message: &[F::Symbol],
        lanes: usize,
        word: &mut [F::Symbol],
    ) {
        let slab = word.len() >> self.field.bits();
        if variables == 1 {
            word[..message.len()].copy_from_slice(message);
            return self.extend(word, slab, degree + 1);
        }
        let (mut correction, mut residual) = (vec![F::Symbol::ZERO; slab], Vec::new());
        let mut message = message.chunks_exact(lanes);
        for j in 0..=degree {
            let (known, rest) = word.split_at_mut(j * slab);
            let next = &mut rest[..slab];
            self.predict(known, next);
            residual.clear();
            self.visit_simplex(variables - 1, degree - j, 0, &mut |position| {
                let wanted = message.next().unwrap_or_default();
                residual.extend(wanted.iter().zip(&next[position * lanes..]).map(|(&a, &b)| a ^ b));
            });
            self.fill(variables - 1, degree - j, &residual, lanes, &mut correction);
            next.iter_mut().zip(&correction).for_each(|(symbol, &change)| *symbol ^= change);
        }
        self.extend(word, slab, degree + 1);
    }

    /// Writes the next slab of the lowest-degree polynomial through the `known` slabs.
    fn predict(&self, known: &[F::Symbol], next: &mut [F::Symbol]) {
        let (count, points) = (known.len() / next.len(), Points::From(F::Symbol::ZERO));
        let mut scratch = vec![F::Symbol::ZERO; 2 * count];
        let (weights, basis) = scratch.split_at_mut(count);
        interpolate::weights(&self.field, points, weights);
        interpolate::basis(&self.field, points, weights, F::Symbol::from_index(count), basis);
        next.fill(F::Symbol::ZERO);
        for (&factor, slab) in basis.iter().zip(known.chunks_exact(next.len())) {
            self.field.mul_add(next, factor, slab);
        }
    }

    /// Extends the first `count` slabs to all q, as a polynomial in the last variable.
    fn extend(&self, word: &mut [F::Symbol], slab: usize, count: usize) {
        let (fft, block) = (Fft::new(self.field.clone()), Fft::<F>::block(count));
        let mut coefficients = word[..count * slab].to_vec();
        fft.interpolate(&mut coefficients, slab, word).expect("the slabs fit the field");
        for (index, values) in word.chunks_exact_mut(block * slab).enumerate() {
            fft.evaluate(&coefficients, slab, index * block, values).expect("blocks are aligned");
        }
    }

    /// Visits, in order, the positions whose digits add up to at most `degree`.
    fn visit_simplex(
        &self,
        variables: u32,
        degree: usize,
        prefix: usize,
        visit: &mut impl FnMut(usize),
    ) {
        if variables == 0 {
            return visit(prefix);
        }
        for digit in 0..=degree {
            let prefix = (prefix << self.field.bits()) + digit;
            self.visit_simplex(variables - 1, degree - digit, prefix, visit);
        }
    }
}
