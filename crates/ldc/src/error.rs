//! What can go wrong.

/// Why a code could not be built, or a call was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    /// There are no variables, or the positions or the message are too many to number.
    #[error(
        "{variables} variables over a field of {bits} bits: a code needs at least one, at most 2^56 positions, and a message that memory can address"
    )]
    Variables { variables: u32, bits: u32 },
    /// The degree is too high for the field, or for decoding along curves.
    #[error("degree {degree} exceeds the limit of {most}")]
    Degree { degree: usize, most: usize },
    /// Curves need two points besides their target.
    #[error("curves need a field of at least 4 elements")]
    FieldTooSmall,
    /// The inner code does not turn one field element into bits.
    #[error(
        "the inner code maps {symbol_bits} bits to letters of {letter_bits}, not {field_bits} bits to letters of 1"
    )]
    InnerCode { symbol_bits: u32, letter_bits: u32, field_bits: u32 },
    /// A slice has the wrong length.
    #[error("expected {expected} {what}, found {found}")]
    Length { what: &'static str, expected: u64, found: u64 },
    /// An index, a position or a symbol is out of range.
    #[error("{what} {value} is not below {limit}")]
    Range { what: &'static str, value: u64, limit: u64 },
    /// The result would not fit in memory.
    #[error("cannot allocate {count} {what}")]
    TooLarge { what: &'static str, count: u64 },
    /// Each curve needs two advice symbols of its own.
    #[error("{advice} advice positions serve 1 to {} curves, not {curves}", advice / 2)]
    Advice { curves: usize, advice: usize },
    /// A list's radius is not a fraction from 0 to ½.
    #[error("a list's radius is a fraction of the bits, from 0 to 1/2")]
    Radius,
    /// Resampling found no curve that avoids the crowded positions.
    #[error("no curve in {attempts} keeps every position within {cap} queries")]
    Crowded { cap: u8, attempts: u32 },
    /// The decoder of a curve refused its input.
    #[error(transparent)]
    Gmd(#[from] streamcode_codes::gmd::GmdError),
    /// The inner code or the list decoder refused its input.
    #[error(transparent)]
    Code(#[from] streamcode_codes::Error),
}

pub(crate) fn check_length(what: &'static str, expected: u64, found: usize) -> Result<(), Error> {
    let found = found as u64;
    if expected == found { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}

pub(crate) fn check_range(what: &'static str, value: u64, limit: u64) -> Result<(), Error> {
    if value < limit { Ok(()) } else { Err(Error::Range { what, value, limit }) }
}

/// An empty vector with room for `count` items, or an error where the allocator would abort.
pub(crate) fn reserve<T>(what: &'static str, count: u64) -> Result<alloc::vec::Vec<T>, Error> {
    let mut items = alloc::vec::Vec::new();
    let room = usize::try_from(count).is_ok_and(|count| items.try_reserve_exact(count).is_ok());
    if room { Ok(items) } else { Err(Error::TooLarge { what, count }) }
}

pub(crate) fn zeroed<T: Clone + Default>(
    what: &'static str,
    count: u64,
) -> Result<alloc::vec::Vec<T>, Error> {
    let mut items = reserve(what, count)?;
    items.resize(count as usize, T::default());
    Ok(items)
}
