//! The cyclic form: codewords are the multiples of a generator polynomial.

use alloc::vec;
use alloc::vec::Vec;
use core::iter::successors;

use streamcode_field::{Field, Symbol};

use super::{Checks, ReedSolomon, Workspace};
use crate::Error;
use crate::error::{CYCLIC_WORD, LENGTH_UNDER_STEP, PARITY_UNDER_STEP, check_range};

/// The roots of a generator polynomial: α^(`step`·(`first` + i)) for each check symbol i, where α
/// is the field's generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Roots {
    /// The first consecutive root. Other libraries call it `fcr`.
    pub first: u32,
    /// The root step. Other libraries call it `prim`.
    pub step: u32,
}

/// A Reed–Solomon code in the cyclic form that standards use.
///
/// A word runs from the highest degree down: the message, then the check symbols. Every call also
/// takes a word shorter than [`Self::length`], as a word of the shortened code. Positions count
/// from the start of the word given.
///
/// ```
/// use streamcode_codes::{Cyclic, Roots};
/// use streamcode_field::Gf;
///
/// let code = Cyclic::new(Gf::<u8>::new(0x13)?, Roots { first: 0, step: 1 }, 4)?;
/// let mut word = [1, 2, 3, 4, 5, 6, 0, 0, 0, 0];
/// code.encode(&mut word)?;
/// assert!(code.is_codeword(&word)?);
///
/// word[2] ^= 9;
/// assert_eq!(code.decode(&mut word, &[], &mut code.workspace())?, [2]);
/// # Ok::<(), streamcode_codes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cyclic<F: Field> {
    code: ReedSolomon<F>,
    roots: Roots,
}

impl<F: Field> Cyclic<F> {
    /// The code of full length with `parity` check symbols.
    ///
    /// The full length is the order of α^step: 2^k − 1, unless the step shares a factor with that.
    pub fn new(field: F, roots: Roots, parity: usize) -> Result<Self, Error> {
        let length = locators(&field, roots).count();
        Self::shortened(field, roots, length, parity)
    }

    /// The code shortened to at most `length` symbols, of which `parity` are check symbols.
    pub fn shortened(field: F, roots: Roots, length: usize, parity: usize) -> Result<Self, Error> {
        let mut points: Vec<_> = locators(&field, roots).collect();
        check_shape(length, parity, points.len(), field.order() - 1)?;
        points.truncate(length);
        points.shrink_to_fit();
        let multipliers = multipliers(&field, &points, roots.first);
        points.reverse();
        let duals = points.iter().map(|&x| field.pow(x, roots.first.into())).collect();
        let checks = Checks::new(field, points, &multipliers, duals, length - parity);
        Ok(Self { code: ReedSolomon { checks, multipliers }, roots })
    }

    /// The number of symbols in the longest word.
    pub fn length(&self) -> usize {
        self.code.length()
    }

    /// The number of check symbols.
    pub fn parity(&self) -> usize {
        self.code.checks.parity()
    }

    /// The roots of the generator polynomial.
    pub fn roots(&self) -> Roots {
        self.roots
    }

    /// The coefficients of the generator polynomial, from the highest degree down, as in a word.
    ///
    /// The first is 1. Reverse them for [`streamcode_field::poly`].
    pub fn generator_polynomial(&self) -> Vec<F::Symbol> {
        // It is the one monic codeword of its degree.
        let mut word = vec![F::Symbol::ONE; 1 + self.parity()];
        let (message, checks) = word.split_at_mut(1);
        self.code.checks.check_symbols(message, 0, checks);
        word
    }

    /// The same codewords in evaluation form, for list decoding and concatenation.
    pub fn evaluation_form(&self) -> &ReedSolomon<F> {
        &self.code
    }

    /// Overwrites the last [`Self::parity`] symbols of `word` with the check symbols of the rest.
    pub fn encode(&self, word: &mut [F::Symbol]) -> Result<(), Error> {
        self.check_length(word)?;
        self.code.checks.encode(word)
    }

    /// Whether `word` is a codeword. This detects all damage to [`Self::parity`] symbols or fewer.
    pub fn is_codeword(&self, word: &[F::Symbol]) -> Result<bool, Error> {
        self.check_length(word)?;
        self.code.checks.is_codeword(word)
    }

    /// A workspace with which [`Self::decode`] never allocates.
    pub fn workspace(&self) -> Workspace<F::Symbol> {
        self.code.workspace()
    }

    /// Corrects `word` in place, and returns the positions that changed, as
    /// [`ReedSolomon::decode`] does.
    pub fn decode<'w>(
        &self,
        word: &mut [F::Symbol],
        erasures: &[usize],
        workspace: &'w mut Workspace<F::Symbol>,
    ) -> Result<&'w [usize], Error> {
        self.decode_with_known(word, erasures, &[], workspace)
    }

    /// Decodes a word whose `known` positions are certainly right, as
    /// [`ReedSolomon::decode_with_known`] does.
    ///
    /// ```
    /// use streamcode_codes::{Cyclic, Error};
    ///
    /// // A link sends 3 bytes and 2 checks. Its 250 unsent zeros stand between the two.
    /// let code = Cyclic::qr(2)?;
    /// let zeros = Vec::from_iter(3..253);
    /// let mut word = [0; 255];
    /// word[..3].copy_from_slice(b"abc");
    /// code.encode(&mut word)?;
    ///
    /// // Two errors are one too many. `decode` would take them for one error among the zeros.
    /// word[..2].copy_from_slice(b"xy");
    /// let mut workspace = code.workspace();
    /// let outcome = code.decode_with_known(&mut word, &[], &zeros, &mut workspace);
    /// assert!(matches!(outcome, Err(Error::Uncorrectable { .. })));
    /// assert!(code.decode(&mut word, &[], &mut workspace).is_ok());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn decode_with_known<'w>(
        &self,
        word: &mut [F::Symbol],
        erasures: &[usize],
        known: &[usize],
        workspace: &'w mut Workspace<F::Symbol>,
    ) -> Result<&'w [usize], Error> {
        self.check_length(word)?;
        workspace.decode(&self.code.checks, word, erasures, known)
    }

    pub(super) fn check_length(&self, word: &[F::Symbol]) -> Result<(), Error> {
        check_range(CYCLIC_WORD, word.len(), self.parity().max(1), self.length())
    }
}

/// Validates a length and a number of checks. If the root step limits the code to `longest`
/// symbols, fewer than the field's `units` non-zero elements, the error names the step as the
/// cause.
fn check_shape(length: usize, parity: usize, longest: usize, units: usize) -> Result<(), Error> {
    if longest < units && length > longest {
        check_range(LENGTH_UNDER_STEP, length, 1, longest)?;
    }
    if longest < units && length == longest {
        check_range(PARITY_UNDER_STEP, parity, 0, length - 1)?;
    }
    check_range("the code's length", length, 1, longest)?;
    check_range("the number of check symbols", parity, 0, length - 1)
}

/// The multipliers of the evaluation form, in a word's order, given the `powers` βⁱ from 1 up.
///
/// Each is the inverse of its dual multiplier times the product of βⁱ − βˡ over l ≠ i. Up to a
/// common factor, that product is β^(i·(n − 1))·below[i]·above[n − 1 − i], where `below` and
/// `above` are the running products of 1 − β⁻ᵈ and of 1 − βᵈ.
fn multipliers<F: Field>(field: &F, powers: &[F::Symbol], first_root: u32) -> Vec<F::Symbol> {
    let running_products = |map: &dyn Fn(F::Symbol) -> F::Symbol| -> Vec<_> {
        let mut factors = powers[1..].iter().map(|&power| F::Symbol::ONE ^ map(power));
        successors(Some(F::Symbol::ONE), |&p| Some(field.mul(p, factors.next()?))).collect()
    };
    let below = running_products(&|power| field.inv(power));
    let above = running_products(&|power| power);
    let last = powers.len() - 1;
    let multiplier = |i: usize| {
        let power = field.pow(powers[i], u64::from(first_root) + last as u64);
        field.inv(field.mul(power, field.mul(below[i], above[last - i])))
    };
    (0..=last).rev().map(multiplier).collect()
}

/// The distinct powers of α^step, from 1.
fn locators<F: Field>(field: &F, roots: Roots) -> impl Iterator<Item = F::Symbol> {
    let ratio = field.pow(field.generator(), roots.step.into());
    successors(Some(F::Symbol::ONE), move |&power| {
        Some(field.mul(power, ratio)).filter(|&next| next != F::Symbol::ONE)
    })
    .take(field.order() - 1)
}
