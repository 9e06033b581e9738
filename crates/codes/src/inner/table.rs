//! Decoding a short linear code by one look-up of its syndrome.
//!
//! A block of at most 32 bits is one integer here, the first letter lowest. Over GF(2) it is a
//! codeword plus a remainder that is zero on an information set. That remainder is the *syndrome*.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

/// The largest table has 2^16 entries of 4 bytes.
const MOST_CHECK_BITS: usize = 16;

/// A table may have 2^6 times as many entries as the code has words. Past that, a search is short.
const MOST_EXCESS_BITS: usize = 6;

/// A block as a codeword plus a syndrome. It is linear in the block.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Split {
    symbol: u16,
    syndrome: u16,
}

impl Split {
    fn plus(self, other: Self) -> Self {
        Self { symbol: self.symbol ^ other.symbol, syndrome: self.syndrome ^ other.syndrome }
    }
}

/// A lightest block with a given syndrome.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Leader {
    symbol: u16,
    weight: u8,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Table {
    /// The split of each value of each byte of a block.
    splits: Vec<[Split; 256]>,
    /// Indexed by syndrome.
    leaders: Vec<Leader>,
}

impl Table {
    /// Whether a code with these sizes of block and symbol, in bits, is worth a table.
    pub(super) fn suits(block_bits: usize, symbol_bits: usize) -> bool {
        block_bits - symbol_bits <= MOST_CHECK_BITS.min(symbol_bits + MOST_EXCESS_BITS)
    }

    /// The table of the code in which each bit of a symbol adds one of the independent `basis`.
    pub(super) fn new(basis: &[u32], letters: usize, letter_bits: usize) -> Self {
        let of_bit = split_each_bit(basis, letters * letter_bits);
        let splits = of_bit.chunks(8).map(|bits| core::array::from_fn(|byte| sum_of(bits, byte)));
        let one_letter_errors: Vec<_> = of_bit
            .chunks(letter_bits)
            .flat_map(|bits| (1..1 << letter_bits).map(|letter| sum_of(bits, letter)))
            .collect();
        let leaders = find_leaders(&one_letter_errors, of_bit.len() - basis.len());
        Self { splits: splits.collect(), leaders }
    }

    /// A nearest symbol, and the number of letters in which its codeword differs from `block`.
    pub(super) fn nearest(&self, block: u32) -> (u16, u32) {
        let parts = self.splits.iter().zip(block.to_le_bytes());
        let parts = parts.map(|(splits, byte)| splits[usize::from(byte)]);
        let split = parts.fold(Split::default(), Split::plus);
        let leader = self.leaders[usize::from(split.syndrome)];
        (split.symbol ^ leader.symbol, leader.weight.into())
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("syndromes", &self.leaders.len()).finish_non_exhaustive()
    }
}

/// The sum of the `splits` that the bits of `choice` select. Further bits are padding.
fn sum_of(splits: &[Split], choice: usize) -> Split {
    let chosen = splits.iter().enumerate().filter(|(bit, _)| choice >> bit & 1 == 1);
    chosen.fold(Split::default(), |sum, (_, &split)| sum.plus(split))
}

/// Gaussian elimination. Each codeword kept leads with its highest bit, so every lower bit has its
/// split by the time that one is reached. The bits that lead no codeword make up the syndrome.
fn split_each_bit(basis: &[u32], block_bits: usize) -> Vec<Split> {
    let mut led_by: Vec<Option<(u32, u16)>> = vec![None; block_bits];
    for (bit, &word) in basis.iter().enumerate() {
        let mut codeword = word;
        let mut symbol = 1 << bit;
        while let Some((kept, kept_symbol)) = led_by[codeword.ilog2() as usize] {
            codeword ^= kept;
            symbol ^= kept_symbol;
        }
        led_by[codeword.ilog2() as usize] = Some((codeword, symbol));
    }

    let mut splits = Vec::with_capacity(block_bits);
    let mut check_bits = 0;
    for kept in led_by {
        let split = match kept {
            Some((codeword, symbol)) => {
                sum_of(&splits, codeword as usize).plus(Split { symbol, syndrome: 0 })
            }
            None => {
                check_bits += 1;
                Split { symbol: 0, syndrome: 1 << (check_bits - 1) }
            }
        };
        splits.push(split);
    }
    splits
}

/// A breadth-first search over the syndromes, which adds one wrong letter at a time.
fn find_leaders(one_letter_errors: &[Split], check_bits: usize) -> Vec<Leader> {
    const UNREACHED: u8 = u8::MAX;
    let mut leaders = vec![Leader { symbol: 0, weight: UNREACHED }; 1 << check_bits];
    leaders[0].weight = 0;
    let mut unreached = leaders.len() - 1;
    let mut queue = VecDeque::from([0]);
    while unreached > 0
        && let Some(syndrome) = queue.pop_front()
    {
        let Leader { symbol, weight } = leaders[usize::from(syndrome)];
        for error in one_letter_errors {
            let next = error.plus(Split { symbol, syndrome });
            let leader = &mut leaders[usize::from(next.syndrome)];
            if leader.weight == UNREACHED {
                *leader = Leader { symbol: next.symbol, weight: weight + 1 };
                unreached -= 1;
                queue.push_back(next.syndrome);
            }
        }
    }
    leaders
}
