//! The encoder of rows. It takes many at once, so that each lane of a vector has its own.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::panic::{RefUnwindSafe, UnwindSafe};

use streamcode_field::fft::Fft;
use streamcode_field::{Field, Gf256, Gf1024, Gf4096, Gf65536, Symbol};

use super::{RowCode, packing, twist};
use crate::base::SetupError;
use crate::base::buffer::zeroed;
use crate::engine::columns::Columns;
use crate::engine::transpose::Transposition;

/// An encoder of one [`RowCode`], over whichever field that has.
pub(crate) trait RowEncoder: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The most rows that it takes at once.
    fn batch(&self) -> usize;

    /// Replaces `rows` with the codewords of `messages`, each of `message_bytes` and padded with zeros.
    fn encode(&mut self, messages: &[u8], message_bytes: usize, rows: &mut Vec<u8>);
}

/// The most that an encoder allocates beside its symbols.
pub(crate) const ENCODER_BYTES: u64 = size_of::<Over<Gf65536>>() as u64;

/// An encoder whose batch takes at most `room` bytes, unless that is one row.
pub(crate) fn row_encoder(code: RowCode, room: u64) -> Result<Box<dyn RowEncoder>, SetupError> {
    let batch = quickest_batch(code, room);
    Ok(match code.symbol_bits() {
        8 => Box::new(Over::new(Gf256, code, batch)?),
        10 => Box::new(Over::new(Gf1024, code, batch)?),
        12 => Box::new(Over::new(Gf4096, code, batch)?),
        _ => Box::new(Over::new(Gf65536, code, batch)?),
    })
}

/// A batch should fill a few vectors and stay in the cache. A very long row fills vectors alone,
/// and a batch that is far from filling one is slower than single rows.
fn quickest_batch(code: RowCode, room: u64) -> u64 {
    const FEWEST: u64 = 16;
    let wanted = match code.length {
        ..=256 => 128,
        257..=1024 => 64,
        1025..=4096 => 32,
        _ => 1,
    };
    // The message, its polynomial's two parts, the codeword, and the row.
    let symbols = 3 * code.dimension + code.length;
    let bytes_per_row = symbols * u64::from(code.symbol_bits().div_ceil(8)) + code.bytes();
    let batch = wanted.min(room / bytes_per_row);
    if batch < FEWEST { 1 } else { 1 << batch.ilog2() }
}

/// The inner code takes a batch as one long row, so each codeword is padded to end on a byte.
fn stride(code: RowCode) -> usize {
    (code.length as usize).next_multiple_of(8)
}

struct Over<F: Field> {
    code: RowCode,
    fft: Fft<F>,
    /// One for each row of a batch.
    polynomials: Columns<F>,
    /// A [`stride`] apart, with zeros between.
    codewords: Vec<F::Symbol>,
}

impl<F: Field> Over<F> {
    fn new(field: F, code: RowCode, batch: u64) -> Result<Self, SetupError> {
        Ok(Self {
            code,
            fft: Fft::new(field),
            polynomials: Columns::new(code.dimension, batch)?.with_length(code.length),
            codewords: zeroed(stride(code) as u64 * batch)?,
        })
    }

    /// Fills in each codeword after its message.
    fn add_checks(&mut self) {
        let batch = self.polynomials.count();
        let length = self.code.length as usize;
        let stride = stride(self.code);
        let mut filled = self.code.dimension as usize;
        let inwards =
            Transposition { rows: batch, columns: filled, from_stride: stride, to_stride: batch };
        self.polynomials.load(|values| inwards.apply(&self.codewords, values));
        while filled < length {
            let values = self.polynomials.rows_from(&self.fft, F::Symbol::from_index(filled));
            let points = (values.len() / batch).min(length - filled);
            let outwards = Transposition {
                rows: points,
                columns: batch,
                from_stride: batch,
                to_stride: stride,
            };
            outwards.apply(values, &mut self.codewords[filled..]);
            filled += points;
        }
    }
}

impl<F: Field> RowEncoder for Over<F>
where
    Self: Send + Sync + UnwindSafe + RefUnwindSafe,
{
    fn batch(&self) -> usize {
        self.polynomials.count()
    }

    fn encode(&mut self, messages: &[u8], message_bytes: usize, rows: &mut Vec<u8>) {
        let code = self.code;
        let stride = stride(code);
        let count = messages.len() / message_bytes;
        for (message, codeword) in
            messages.chunks(message_bytes).zip(self.codewords.chunks_mut(stride))
        {
            packing::unpack(message, code.symbol_bits(), &mut codeword[..code.dimension as usize]);
        }
        self.add_checks();
        let codewords = &mut self.codewords[..count * stride];
        if code.is_twisted {
            // The twist leaves the padding zero.
            codewords.chunks_mut(stride).for_each(|row| twist::apply(code.symbol_bits(), 0, row));
        }
        let padded_bytes = code.inner.packed_len(stride);
        rows.resize(count * padded_bytes, 0);
        code.inner.encode(codewords, rows).expect("the rows have the code's length");
        drop_padding(rows, padded_bytes, code.bytes() as usize);
    }
}

fn drop_padding(rows: &mut Vec<u8>, padded_bytes: usize, row_bytes: usize) {
    if padded_bytes > row_bytes {
        let count = rows.len() / padded_bytes;
        for row in 1..count {
            rows.copy_within(row * padded_bytes..row * padded_bytes + row_bytes, row * row_bytes);
        }
        rows.truncate(count * row_bytes);
    }
}
