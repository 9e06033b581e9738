//! What a concatenation asks of its outer code.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::{Field, Symbol};

use crate::error::{check_length, clear_erased};
use crate::gmd::{Gmd, GmdError, SoftWord};
use crate::interpolate::points_of;
use crate::{Error, Evidence, ReedSolomon, Verdict, Workspace};

/// A systematic block code that corrects errors and erasures.
pub trait OuterCode {
    /// The integer type that holds a symbol.
    type Symbol: Symbol;

    /// The bits in a symbol.
    fn symbol_bits(&self) -> u32;

    /// The symbols in a codeword.
    fn length(&self) -> usize;

    /// The symbols in a message.
    fn dimension(&self) -> usize;

    /// The fewest positions at which two codewords differ.
    fn distance(&self) -> usize;

    /// Keeps the message at the start of `word`, and overwrites the rest with check symbols.
    fn encode(&self, word: &mut [Self::Symbol]) -> Result<(), Error>;

    /// Turns `word` into a codeword, or gives [`Error::Uncorrectable`]. It must find the codeword
    /// with 2·errors + erasures below the distance, if there is one.
    fn correct(&self, word: &mut [Self::Symbol], erasures: &[usize]) -> Result<(), Error>;

    /// Generalised minimum distance decoding: finds the codeword whose [score](crate::gmd) is
    /// positive, if there is one. Each of `margins` is the reliability of one symbol, from 0 to
    /// `symbol_distance`.
    ///
    /// The method provided is Forney's. It calls [`Self::correct`] once for each distinct margin,
    /// with all less reliable symbols erased.
    fn decode_margins(
        &self,
        symbols: &[Self::Symbol],
        margins: &[u32],
        symbol_distance: u32,
    ) -> Result<Verdict<Vec<Self::Symbol>>, Error> {
        check_length("symbols in the word", symbols.len(), self.length())?;
        check_length("margins", margins.len(), self.length())?;
        let mut thresholds = margins.to_vec();
        thresholds.sort_unstable();
        thresholds.dedup();
        let unit = u64::from(symbol_distance);
        if let Some(&margin) = thresholds.last().filter(|&&margin| margin > symbol_distance) {
            return Err(GmdError::Margin { margin: margin.into(), distance: unit }.into());
        }
        let distance = self.distance() as u64 * unit;
        for threshold in thresholds {
            let erasures: Vec<_> = (0..margins.len()).filter(|&i| margins[i] < threshold).collect();
            let mut value = symbols.to_vec();
            match self.correct(&mut value, &erasures) {
                Err(Error::Uncorrectable { .. }) => continue,
                outcome => outcome?,
            }
            let cost = (value.iter().zip(symbols).zip(margins.iter().map(|&m| u64::from(m))))
                .map(|((a, b), margin)| if a == b { unit - margin } else { unit + margin })
                .sum();
            if distance > cost {
                return Ok(Verdict { value, evidence: Evidence::new(distance - cost, distance) });
            }
        }
        Ok(Verdict { value: symbols.to_vec(), evidence: Evidence::new(0, distance) })
    }
}

impl<F: Field> OuterCode for ReedSolomon<F> {
    type Symbol = F::Symbol;

    fn symbol_bits(&self) -> u32 {
        self.field().bits()
    }

    fn length(&self) -> usize {
        self.length()
    }

    fn dimension(&self) -> usize {
        self.dimension()
    }

    fn distance(&self) -> usize {
        self.distance()
    }

    fn encode(&self, word: &mut [F::Symbol]) -> Result<(), Error> {
        self.encode(word)
    }

    fn correct(&self, word: &mut [F::Symbol], erasures: &[usize]) -> Result<(), Error> {
        self.decode(word, erasures, &mut Workspace::new()).map(drop)
    }

    /// Takes one pass, with [`Gmd`].
    fn decode_margins(
        &self,
        symbols: &[F::Symbol],
        margins: &[u32],
        symbol_distance: u32,
    ) -> Result<Verdict<Vec<F::Symbol>>, Error> {
        self.check_length(symbols)?;
        let field = self.field();
        let erasures: Vec<_> = (0..margins.len()).filter(|&i| margins[i] == 0).collect();
        let mut value = symbols.to_vec();
        clear_erased(field, &mut value, &erasures)?;
        for (symbol, &multiplier) in value.iter_mut().zip(self.multipliers()) {
            *symbol = field.div(*symbol, multiplier);
        }
        let word = SoftWord {
            points: points_of(self.points()),
            dimension: self.dimension(),
            values: &mut value,
            margins,
            symbol_distance: symbol_distance.into(),
        };
        let mut scratch = vec![F::Symbol::ZERO; 2 * self.length()];
        let gmd = Gmd::new(field.clone());
        let mut decoded = gmd.decode(word, &mut scratch)?;
        decoded.repair();
        let evidence = decoded.evidence();
        field.mul_each(&mut value, self.multipliers());
        self.encode(&mut value)?;
        Ok(Verdict { value, evidence })
    }
}
