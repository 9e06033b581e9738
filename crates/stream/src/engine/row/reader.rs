//! A decoder of rows alone, for those who use them as a block code.

use alloc::vec::Vec;

use streamcode_codes::Verdict;

use super::{AnyRowDecoder, Row, RowCode, Tally};
use crate::base::SetupError;
use crate::base::buffer::{ALIGNMENT, zeroed};
use crate::engine::driver::MAX_UNIT;

/// Decodes one row after another as they arrive, without holding their bytes.
///
/// ```
/// use streamcode_codes::binary::BinaryCode;
/// use streamcode_stream::product::{RowCode, RowReader};
///
/// // With a dimension of 1, a row repeats its message.
/// let inner = BinaryCode::find(16, 8).unwrap();
/// let mut row = [0; 6];
/// inner.encode(b"xxx", &mut row)?;
///
/// let mut reader = RowReader::new(RowCode::new(inner, 3, 1).unwrap())?;
/// reader.erase(2);
/// reader.push(&row[2..]);
/// let verdict = reader.finish();
/// assert_eq!((verdict.value, verdict.evidence.margin()), (&b"x"[..], 2 * 5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct RowReader {
    parts: Parts,
    scratch: Vec<u32>,
    /// The start of a unit: the fewest words that end on a byte.
    unit: [u8; MAX_UNIT],
    held: usize,
    is_unit_erased: bool,
}

#[derive(Clone, Debug)]
struct Parts {
    code: RowCode,
    decoder: AnyRowDecoder,
    values: Vec<u32>,
    margins: Vec<u8>,
    tally: Tally,
}

impl Parts {
    fn row(&mut self) -> Row<'_> {
        let Self { code, decoder, values, margins, tally } = self;
        Row { code: *code, decoder: decoder.get(), values, margins, tally }
    }
}

impl RowReader {
    /// A reader at the start of a row.
    pub fn new(code: RowCode) -> Result<Self, SetupError> {
        let parts = Parts {
            code,
            decoder: AnyRowDecoder::new(code),
            values: zeroed(code.value_bytes().div_ceil(ALIGNMENT))?,
            margins: zeroed(code.length)?,
            tally: Tally::default(),
        };
        let scratch = zeroed(code.scratch_bytes().div_ceil(ALIGNMENT))?;
        Ok(Self { parts, scratch, unit: [0; MAX_UNIT], held: 0, is_unit_erased: false })
    }

    /// What a reader of `code` allocates.
    pub fn memory_bytes(code: RowCode) -> u64 {
        let aligned = |bytes: u64| bytes.next_multiple_of(ALIGNMENT);
        aligned(code.value_bytes()) + code.length + aligned(code.scratch_bytes())
    }

    /// Takes the next bytes of the row. Any past its end are ignored.
    pub fn push(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty()
            && let Some(want) = self.parts.row().wanted()
        {
            let wanted = (want.bytes.end - want.bytes.start) as usize;
            // The row's last unit may be short, and need not go through `hold` if all of it is here.
            let whole_units =
                if bytes.len() >= wanted { wanted } else { bytes.len() - bytes.len() % want.unit };
            if self.held == 0 && whole_units > 0 {
                self.parts.row().absorb(&bytes[..whole_units]);
                bytes = &bytes[whole_units..];
            } else {
                self.hold(Some(bytes[0]));
                bytes = &bytes[1..];
            }
        }
    }

    /// Takes the next `bytes` bytes as lost. That erases the words that they touch, and up to
    /// seven on either side if words are not whole bytes.
    pub fn erase(&mut self, bytes: usize) {
        (0..bytes.min(self.parts.code.bytes() as usize)).for_each(|_| self.hold(None));
    }

    /// Decodes the row, and starts on the next. The value is the whole bytes of the row's message,
    /// each symbol lowest bit first. A row that was cut short has less distance.
    pub fn finish(&mut self) -> Verdict<&[u8]> {
        self.held = 0;
        self.is_unit_erased = false;
        let code = self.parts.code;
        let bytes = (code.dimension * u64::from(code.symbol_bits()) / 8) as usize;
        let mut row = self.parts.row();
        let evidence = row.decode(&mut self.scratch);
        row.clear();
        Verdict {
            value: super::decode::message(code, row.values, bytes, &mut self.scratch),
            evidence,
        }
    }

    /// Adds a byte, or the lack of one, to the unit, and passes that on if it is complete.
    fn hold(&mut self, byte: Option<u8>) {
        let mut row = self.parts.row();
        let Some(want) = row.wanted() else { return };
        self.unit[self.held] = byte.unwrap_or_default();
        self.is_unit_erased |= byte.is_none();
        self.held += 1;
        if self.held < want.unit.min((want.bytes.end - want.bytes.start) as usize) {
            return;
        }
        if self.is_unit_erased {
            row.erase(self.held);
        } else {
            row.absorb(&self.unit[..self.held]);
        }
        self.held = 0;
        self.is_unit_erased = false;
    }
}
