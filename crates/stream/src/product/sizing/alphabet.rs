//! The choice of the inner code and of the two fields.

use alloc::vec::Vec;

use streamcode_codes::binary::BinaryCode;

use crate::base::Format;

/// The inner code, whose dimension fixes the rows' field, and the size of the columns' symbols.
#[derive(Clone, Copy, Debug)]
pub(in crate::product) struct Alphabet {
    pub(in crate::product) inner: &'static BinaryCode,
    pub(in crate::product) symbol_bytes: u64,
}

impl Alphabet {
    pub(in crate::product) fn all(format: Format) -> Vec<Self> {
        let one_field =
            |inner: &'static BinaryCode| Self { inner, symbol_bytes: inner.dimension() as u64 / 8 };
        if format == Format::One {
            return BinaryCode::format_1().iter().map(one_field).collect();
        }
        // Columns over GF(256) are short, and only win where memory is so scarce that rows are too.
        let codes = BinaryCode::catalogue().iter().copied();
        let bytes = codes.clone().filter(|inner| inner.dimension() == 8).map(one_field);
        codes.map(|inner| Self { inner, symbol_bytes: 2 }).chain(bytes).collect()
    }
}
