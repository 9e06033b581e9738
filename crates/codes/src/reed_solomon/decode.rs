//! The decoder of errors and erasures that both forms of the code share.
//!
//! Errors eᵢ give the syndromes Sⱼ = Σ eᵢ·uᵢ·xᵢʲ, so Σ Sⱼ/xʲ⁺¹ begins like the fraction
//! ω(x)/σ(x) = Σ eᵢ·uᵢ/(x − xᵢ). Berlekamp–Massey finds the fraction, the roots of σ are the
//! damaged points, and the residues give the errors. The point 0 needs no special care.
//!
//! If σ has as many roots among the word's points as its degree, the errors found explain every
//! syndrome. So a success is always a codeword, and no second check is needed.

use alloc::vec::Vec;
use core::mem::swap;

use streamcode_field::{Field, Symbol};

use super::checks::{Checks, padded};
use crate::Error;
use crate::error::{check_range, check_symbols};

/// The buffers of a Reed–Solomon decoder. One workspace serves any codes, and grows to the largest.
#[derive(Clone, Debug, Default)]
pub struct Workspace<S> {
    symbols: Vec<S>,
    positions: Vec<usize>,
}

impl<S: Symbol> Workspace<S> {
    /// An empty workspace, which allocates on first use.
    pub const fn new() -> Self {
        Self { symbols: Vec::new(), positions: Vec::new() }
    }

    pub(super) fn for_code<F: Field<Symbol = S>>(code: &Checks<F>) -> Self {
        let mut workspace = Self::new();
        workspace.reset(code);
        workspace
    }

    fn reset<F: Field<Symbol = S>>(&mut self, code: &Checks<F>) {
        let size = padded(code.points.len()) + code.parity() + 3 * (2 * code.parity() + 1);
        if self.symbols.len() < size {
            self.symbols.resize(size, S::ZERO);
        }
        self.positions.clear();
        self.positions.reserve(code.parity());
    }

    /// Corrects `word`, which is no longer than the code and no shorter than its check symbols.
    pub(super) fn decode<F: Field<Symbol = S>>(
        &mut self,
        code: &Checks<F>,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<&[usize], Error> {
        check_symbols(&code.field, word)?;
        self.reset(code);
        let Self { symbols, positions } = self;
        let (field, parity, skipped) = (&code.field, code.parity(), code.points.len() - word.len());
        let (values, rest) = symbols.split_at_mut(padded(code.points.len()) - skipped);

        let erased = distinct_positions(erasures, &mut values[..word.len()], parity, positions)?;
        let uncorrectable = Error::Uncorrectable { parity, erasures: erased };
        if erased > parity {
            return Err(uncorrectable);
        }

        // Subtracting the codeword of the received message leaves the syndromes as they were.
        let (message, checks) = word.split_at(word.len() - parity);
        let (residue, rest) = rest.split_at_mut(parity);
        code.check_symbols(message, 0, residue);
        if residue == checks {
            return Ok(&[]);
        }
        residue.iter_mut().zip(checks).for_each(|(symbol, &check)| *symbol ^= check);

        let capacity = (parity + erased) / 2;
        let (pair, rest) = rest.split_at_mut(capacity + 1 + parity);
        let (spare, rest) = rest.split_at_mut(pair.len());
        pair[..=capacity].fill(S::ZERO);
        pair[0] = S::ONE;
        code.syndromes(residue, &mut pair[capacity + 1..]);
        for position in positions.drain(..) {
            spare.copy_from_slice(pair);
            field.mul_add(&mut pair[1..], code.points[skipped + position], spare);
        }
        let spares = [spare, &mut rest[..pair.len()]];
        let degree =
            berlekamp_massey(field, pair, spares, capacity, erased).ok_or(uncorrectable)?;

        let (locator, evaluator) = pair.split_at_mut(capacity + 1);
        let (locator, evaluator) = (&mut locator[..=degree], &mut evaluator[..degree]);
        locator.reverse();
        evaluator.reverse();
        code.evaluate(locator, skipped, values);
        push_zeros(&values[..word.len()], positions);
        if positions.len() != degree {
            return Err(uncorrectable);
        }

        // In characteristic 2 the derivative keeps only the odd terms.
        locator.iter_mut().step_by(2).for_each(|coefficient| *coefficient = S::ZERO);
        let (numerators, denominators) = (&mut residue[..degree], &mut rest[..degree]);
        code.evaluate_at(evaluator, (skipped, positions), values, numerators);
        code.evaluate_at(&locator[1..], (skipped, positions), values, denominators);
        let mut fractions = numerators.iter().zip(&*denominators);
        positions.retain(|&position| {
            fractions.next().is_some_and(|(&numerator, &denominator)| {
                let denominator = field.mul(denominator, code.duals[skipped + position]);
                word[position] ^= field.div(numerator, denominator);
                numerator != S::ZERO
            })
        });
        Ok(positions)
    }
}

/// Counts the distinct `erasures`, and lists the first `most`. `marks` has the word's length.
fn distinct_positions<S: Symbol>(
    erasures: &[usize],
    marks: &mut [S],
    most: usize,
    positions: &mut Vec<usize>,
) -> Result<usize, Error> {
    for &position in erasures {
        check_range("an erasure's position", position, 0, marks.len() - 1)?;
        marks[position] = S::ZERO;
    }
    let mut count = 0;
    for &position in erasures {
        if core::mem::replace(&mut marks[position], S::ONE) == S::ZERO {
            count += 1;
            if count <= most {
                positions.push(position);
            }
        }
    }
    Ok(count)
}

/// Extends the erasure locator to the shortest register that generates the syndromes, and returns
/// its length, or `None` if that exceeds `capacity`.
///
/// `pair` holds `capacity + 1` coefficients of the locator Λ, then Λ·S. Both change by the same
/// rule, so a step is one kernel call, and each discrepancy is read off, not computed.
fn berlekamp_massey<F: Field>(
    field: &F,
    pair: &mut [F::Symbol],
    [mut previous, mut spare]: [&mut [F::Symbol]; 2],
    capacity: usize,
    erased: usize,
) -> Option<usize> {
    previous.copy_from_slice(pair);
    let (mut length, mut shift, mut previous_inverse) = (erased, 0, F::Symbol::ONE);
    for step in erased..pair.len() - capacity - 1 {
        shift += 1;
        let discrepancy = pair[capacity + 1 + step];
        if discrepancy == F::Symbol::ZERO {
            continue;
        }
        let grows = 2 * length <= step + erased;
        if grows {
            length = step + 1 + erased - length;
            if length > capacity {
                return None;
            }
            spare.copy_from_slice(pair);
        }
        field.mul_add(&mut pair[shift..], field.mul(discrepancy, previous_inverse), previous);
        if grows {
            swap(&mut previous, &mut spare);
            (shift, previous_inverse) = (0, field.inv(discrepancy));
        }
    }
    Some(length)
}

/// Lists the positions of the zeros, with one unpredictable branch for each zero, not each value.
fn push_zeros<S: Symbol>(values: &[S], positions: &mut Vec<usize>) {
    for (index, chunk) in values.chunks(64).enumerate() {
        let mut flags = [0u8; 64];
        flags.iter_mut().zip(chunk).for_each(|(flag, &value)| *flag = u8::from(value == S::ZERO));
        // The product gathers the low bit of each of eight bytes into the top byte.
        let mut zeros = flags.as_chunks::<8>().0.iter().rev().fold(0, |zeros, &flags| {
            zeros << 8 | u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56
        });
        while zeros != 0 {
            positions.push(64 * index + zeros.trailing_zeros() as usize);
            zeros &= zeros - 1;
        }
    }
}
