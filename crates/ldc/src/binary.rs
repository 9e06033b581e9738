//! Reed–Muller over a binary inner code: the paper's binary locally decodable code.

use alloc::vec::Vec;

use streamcode_codes::{InnerCode, Received, Verdict};
use streamcode_field::{Field, Symbol};

use crate::error::{Error, check_length, check_range, zeroed};
use crate::{ReedMuller, SmoothDecoder};

/// Cuts bytes into symbols of `field`, lowest bit first, followed by an endless run of zeros.
pub fn split_into_symbols<'a, F: Field>(
    field: &F,
    bytes: &'a [u8],
) -> impl Iterator<Item = F::Symbol> + use<'a, F> {
    let (bits, mut bytes, mut held, mut count) = (field.bits(), bytes.iter(), 0usize, 0);
    core::iter::repeat_with(move || {
        while count < bits {
            held |= usize::from(bytes.next().copied().unwrap_or(0)) << count;
            count += 8;
        }
        let symbol = F::Symbol::from_index(held & ((1 << bits) - 1));
        (held, count) = (held >> bits, count - bits);
        symbol
    })
}

/// A Reed–Muller code whose every symbol is sent as one *block* of a binary inner code.
///
/// The block at position p takes the bytes from `p * block_bytes`. Decoders read whole blocks.
///
/// ```
/// use streamcode_codes::Hadamard;
/// use streamcode_field::Gf256;
/// use streamcode_ldc::{BinaryReedMuller, ReedMuller};
///
/// // Three bytes become 256² symbols, and each of those 128 bits.
/// let code = BinaryReedMuller::new(ReedMuller::new(Gf256, 2, 1)?, Hadamard::augmented(8)?)?;
/// assert_eq!((code.dimension(), code.length()), (24, 256 * 256 * 128));
/// assert_eq!(8 * code.encode(b"abc")?.len() as u64, code.length());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct BinaryReedMuller<F, I> {
    outer: ReedMuller<F>,
    inner: I,
}

/// A bit of the message or of the codeword, as a function of the symbol at one position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit {
    position: u64,
    /// The bit is the parity of the symbol under this mask.
    mask: usize,
}

impl Bit {
    /// The position whose symbol must be decoded.
    pub fn position(self) -> u64 {
        self.position
    }

    /// The bit, given that symbol.
    pub fn of(self, symbol: impl Symbol) -> bool {
        (symbol.index() & self.mask).count_ones() % 2 == 1
    }
}

impl<F: Field, I: InnerCode> BinaryReedMuller<F, I> {
    /// Concatenates the two codes. The inner code must be binary and linear, and encode one field
    /// element.
    pub fn new(outer: ReedMuller<F>, inner: I) -> Result<Self, Error> {
        let (symbol_bits, letter_bits) = (inner.symbol_bits(), inner.letter_bits());
        let field_bits = outer.field().bits();
        if (symbol_bits, letter_bits) != (field_bits, 1) {
            return Err(Error::InnerCode { symbol_bits, letter_bits, field_bits });
        }
        if outer.length().checked_mul(8 * inner.block_bytes() as u64).is_none() {
            return Err(Error::Variables { variables: outer.variables(), bits: field_bits });
        }
        Ok(Self { outer, inner })
    }

    /// The Reed–Muller code, which draws the queries.
    pub fn outer(&self) -> &ReedMuller<F> {
        &self.outer
    }

    /// The inner code.
    pub fn inner(&self) -> &I {
        &self.inner
    }

    /// The bits in a message.
    pub fn dimension(&self) -> u64 {
        self.outer.dimension() as u64 * u64::from(self.outer.field().bits())
    }

    /// The bits in a codeword, not counting any that pad a block to whole bytes.
    pub fn length(&self) -> u64 {
        self.outer.length() * self.inner.length() as u64
    }

    /// Two codewords differ in at least this many bits.
    pub fn distance(&self) -> u64 {
        self.outer.distance() * self.inner.distance() as u64
    }

    /// The codeword of `message`, which may be short: zeros fill the rest.
    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>, Error> {
        check_range("message length", message.len() as u64, self.dimension() / 8 + 1)?;
        let block_bytes = self.inner.block_bytes();
        let mut word = zeroed("codeword bytes", self.outer.length() * block_bytes as u64)?;
        let symbols = split_into_symbols(self.outer.field(), message).take(self.outer.dimension());
        let symbols = self.outer.encode(&symbols.collect::<Vec<_>>())?;
        for (symbol, block) in symbols.iter().zip(word.chunks_exact_mut(block_bytes)) {
            self.inner.encode(symbol.index() as u16, block)?;
        }
        Ok(word)
    }

    /// Where the message's bit number `index` is, for local decoding.
    pub fn message_bit(&self, index: u64) -> Result<Bit, Error> {
        check_range("message bit", index, self.dimension())?;
        let bits = u64::from(self.outer.field().bits());
        let position = self.outer.message_position((index / bits) as usize)?;
        Ok(Bit { position, mask: 1 << (index % bits) })
    }

    /// Where the codeword's bit number `index` is, for local correcting.
    pub fn codeword_bit(&self, index: u64) -> Result<Bit, Error> {
        check_range("codeword bit", index, self.length())?;
        let length = self.inner.length() as u64;
        let (offset, mut mask) = ((index % length) as usize, 0);
        let mut block = zeroed("block bytes", self.inner.block_bytes() as u64)?;
        for bit in 0..self.outer.field().bits() {
            self.inner.encode(1 << bit, &mut block)?;
            mask |= usize::from(block[offset / 8] >> (offset % 8) & 1) << bit;
        }
        Ok(Bit { position: index / length, mask })
    }
}

/// The local decoders of a [`BinaryReedMuller`] code: smooth, and with advice.
///
/// ```
/// use rand::SeedableRng;
/// use streamcode_codes::Hadamard;
/// use streamcode_field::Gf256;
/// use streamcode_ldc::{BinaryDecoder, BinaryReedMuller, ReedMuller};
///
/// let code = BinaryReedMuller::new(ReedMuller::new(Gf256, 2, 1)?, Hadamard::augmented(8)?)?;
/// let mut word = code.encode(b"abc")?;
/// word[..100_000].fill(0xaa);
///
/// // One bit of the message, from 255 blocks of 16 bytes.
/// let bit = code.message_bit(9)?;
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
/// let query = code.outer().query(bit.position(), 1, &mut rng)?;
/// let blocks = query.positions().flat_map(|at| &word[16 * at as usize..][..16]);
/// let verdict = BinaryDecoder::new(code)?.decode(&blocks.copied().collect::<Vec<_>>())?;
/// assert_eq!(verdict.map(|symbol| bit.of(symbol)).decided(), Some(b'b' & 2 != 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct BinaryDecoder<F: Field, I> {
    pub(crate) code: BinaryReedMuller<F, I>,
    pub(crate) smooth: SmoothDecoder<F>,
}

impl<F: Field, I: InnerCode> BinaryDecoder<F, I> {
    /// A decoder for `code`, whose degree d must have 2d < q − 1.
    pub fn new(code: BinaryReedMuller<F, I>) -> Result<Self, Error> {
        Ok(Self { smooth: SmoothDecoder::new(&code.outer)?, code })
    }

    /// The code.
    pub fn code(&self) -> &BinaryReedMuller<F, I> {
        &self.code
    }

    /// Smooth decoding and correcting: the symbol at the target of a [`Query`](crate::Query), from
    /// the blocks at its positions, end to end.
    ///
    /// The verdict obeys the law of [`Evidence`](streamcode_codes::Evidence) for the flips in those
    /// blocks. Let Δ be the relative distance of a curve: (q − 1 − 2d)/(q − 1) times that of the
    /// inner code. If a fraction δ of the word is flipped, the true value's
    /// [`confidence`](crate::confidence) is on average at least 1 − δ/Δ.
    pub fn decode(&mut self, blocks: &[u8]) -> Result<Verdict<F::Symbol>, Error> {
        let (inner, size) = (&self.code.inner, self.code.inner.block_bytes());
        check_length("bytes", blocks.len().next_multiple_of(size) as u64, blocks.len())?;
        let read = |i| read_block(inner, blocks, i);
        self.smooth.decode_soft(blocks.len() / size, inner.distance() as u64, read)
    }
}

/// The symbol in block number `index`, and its margin.
pub(crate) fn read_block<S: Symbol>(
    inner: &impl InnerCode,
    blocks: &[u8],
    index: usize,
) -> Result<(S, u64), Error> {
    let size = inner.block_bytes();
    let verdict = inner.decode(Received::new(&blocks[index * size..][..size]))?;
    Ok((S::from_index(verdict.value.into()), verdict.evidence.margin()))
}
