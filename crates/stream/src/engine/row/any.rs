//! The choice of a row's decoder at run time, which links every field.

use streamcode_codes::gmd::Gmd;
use streamcode_field::{Gf1024, Gf4096, Gf65536};

use super::bytes::ByteRows;
use super::code::RowCode;
use super::decode::RowDecoder;

/// A decoder over whichever field a code turns out to have.
#[derive(Clone, Debug)]
pub(crate) enum AnyRowDecoder {
    Bits8(ByteRows),
    Bits10(Gmd<Gf1024>),
    Bits12(Gmd<Gf4096>),
    Bits16(Gmd<Gf65536>),
}

impl AnyRowDecoder {
    pub(crate) fn new(code: RowCode) -> Self {
        match code.symbol_bits() {
            8 => Self::Bits8(ByteRows::new(code)),
            10 => Self::Bits10(Gmd::new(Gf1024)),
            12 => Self::Bits12(Gmd::new(Gf4096)),
            _ => Self::Bits16(Gmd::new(Gf65536)),
        }
    }

    pub(crate) fn get(&self) -> &dyn RowDecoder {
        match self {
            Self::Bits8(rows) => rows,
            Self::Bits10(gmd) => gmd,
            Self::Bits12(gmd) => gmd,
            Self::Bits16(gmd) => gmd,
        }
    }
}
