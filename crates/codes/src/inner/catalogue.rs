//! The catalogue of [`BinaryCode`]s as inner codes.

use alloc::vec;
use alloc::vec::Vec;

use super::linear::span_costs;
use super::{InnerCode, Received, check_costs, check_encode, verdict};
use crate::binary::BinaryCode;
use crate::{Error, Verdict};

/// The longest block in the catalogue.
const MOST_BYTES: usize = 64;

impl InnerCode for BinaryCode {
    fn symbol_bits(&self) -> u32 {
        self.dimension() as u32
    }

    fn letter_bits(&self) -> u32 {
        1
    }

    fn length(&self) -> usize {
        self.length()
    }

    fn distance(&self) -> usize {
        self.distance().into()
    }

    fn encode(&self, symbol: u16, block: &mut [u8]) -> Result<(), Error> {
        check_encode(self, symbol, block)?;
        match self.dimension() {
            8 => Ok(self.encode(&[symbol as u8], block)?),
            _ => Ok(self.encode(&[symbol], block)?),
        }
    }

    fn costs(&self, block: Received<'_>, costs: &mut [u32]) -> Result<(), Error> {
        check_costs(self, block, costs)?;
        let mut basis: Vec<_> = vec![vec![0; self.block_bytes()]; self.dimension()];
        for (bit, word) in basis.iter_mut().enumerate() {
            InnerCode::encode(self, 1 << bit, word)?;
        }
        span_costs(self, &basis, block, costs);
        Ok(())
    }

    /// Reads the erased bits as zeros, then as ones. One of the two gets at most half of them wrong,
    /// so its errors are at most half the cost.
    fn decode(&self, block: Received<'_>) -> Result<Verdict<u16>, Error> {
        block.check(self, 1)?;
        let Some(mask) = block.erased else { return decode_bits(self, block.letters) };
        let mut best = (u32::MAX, 0);
        for fill in [0, 0xff] {
            let guess = &mut [0; MOST_BYTES][..mask.len()];
            for ((guess, &letters), &mask) in guess.iter_mut().zip(block.letters).zip(mask) {
                *guess = letters & !mask | fill & mask;
            }
            let symbol = decode_bits(self, guess)?.value;
            InnerCode::encode(self, symbol, guess)?;
            best = best.min((block.cost(self, guess), symbol));
        }
        Ok(verdict(self, best.1, best.0))
    }
}

fn decode_bits(code: &BinaryCode, block: &[u8]) -> Result<Verdict<u16>, Error> {
    let (mut byte, mut pair, mut margin) = ([0_u8], [0_u16], [0]);
    match code.dimension() {
        8 => code.decode(block, &mut byte, &mut margin)?,
        _ => code.decode(block, &mut pair, &mut margin)?,
    }
    Ok(verdict(code, u16::from(byte[0]) | pair[0], (code.distance() - margin[0]).into()))
}
