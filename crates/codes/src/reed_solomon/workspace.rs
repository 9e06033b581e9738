//! The steps that both decoders share: validating the input, and returning early for a codeword.

use alloc::vec::Vec;

use streamcode_field::{Field, Symbol};

use super::checks::Checks;
use super::{decode, long};
use crate::Error;
use crate::error::{ERASURE, check_range, check_symbols, clear_erased};

/// The buffers of a Reed–Solomon decoder. One workspace serves any codes, and grows to the largest.
#[derive(Clone, Debug, Default)]
pub struct Workspace<S> {
    /// Room for a copy of the word, then the buffer of a decoder.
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
        let decoder = match code.grid() {
            Some(grid) => long::Decoder::room(grid, code.parity()),
            None => decode::room(code),
        };
        let size = code.points.len() + decoder;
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
        known: &[usize],
    ) -> Result<&[usize], Error> {
        self.reset(code);
        let (copy, buffer) = self.symbols.split_at_mut(word.len());
        let positions = &mut self.positions;
        if known.is_empty() && check_symbols(&code.field, word).is_ok() {
            correct(code, word, erasures, buffer, positions)?;
            return Ok(positions);
        }

        // Either an erased symbol must be replaced before decoding, or the result must be compared
        // with `known` after it. A failure must leave `word` unchanged, so this works on a copy.
        copy.copy_from_slice(word);
        clear_erased(&code.field, copy, erasures)?;
        for &position in known {
            check_range("a known position", position, 0, word.len() - 1)?;
        }
        let erased = correct(code, copy, erasures, buffer, positions)?;
        let changed = |position: &usize| copy[*position] != word[*position];
        if known.iter().any(changed) {
            return Err(Error::Uncorrectable { parity: code.parity(), erasures: erased });
        }
        positions.clear();
        positions.extend((0..word.len()).filter(changed));
        word.copy_from_slice(copy);
        Ok(positions)
    }
}

/// Corrects a `word` of elements, lists the positions that changed, and counts the erasures.
fn correct<F: Field>(
    code: &Checks<F>,
    word: &mut [F::Symbol],
    erasures: &[usize],
    buffer: &mut [F::Symbol],
    positions: &mut Vec<usize>,
) -> Result<usize, Error> {
    let parity = code.parity();
    let erased = distinct_positions(erasures, &mut buffer[..word.len()], parity, positions)?;
    let uncorrectable = Error::Uncorrectable { parity, erasures: erased };
    if erased > parity {
        return Err(uncorrectable);
    }
    if !find_residue(code, word, &mut buffer[..parity]) {
        positions.clear();
        return Ok(erased);
    }
    let outcome = match code.grid() {
        Some(grid) => {
            let skipped = code.points.len() - word.len();
            let points = &code.points[skipped..];
            let duals = &code.duals[skipped..];
            long::Decoder::new(grid, points, duals, word, buffer).decode(word, parity, positions)
        }
        None => decode::decode(code, word, buffer, positions),
    };
    outcome.map(|()| erased).ok_or(uncorrectable)
}

/// Counts the distinct `erasures`, and lists the first `most`. `marks` has the word's length.
fn distinct_positions<S: Symbol>(
    erasures: &[usize],
    marks: &mut [S],
    most: usize,
    positions: &mut Vec<usize>,
) -> Result<usize, Error> {
    for &position in erasures {
        check_range(ERASURE, position, 0, marks.len() - 1)?;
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

/// Subtracts the codeword of the received message, which leaves the syndromes as they were and
/// only the check symbols non-zero. Writes those to `residue`, or gives `false` for a codeword.
fn find_residue<F: Field>(code: &Checks<F>, word: &[F::Symbol], residue: &mut [F::Symbol]) -> bool {
    let (message, checks) = word.split_at(word.len() - code.parity());
    code.check_symbols(message, 0, residue);
    if residue == checks {
        return false;
    }
    residue.iter_mut().zip(checks).for_each(|(symbol, &check)| *symbol ^= check);
    true
}
