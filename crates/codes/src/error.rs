//! What can go wrong, and the checks on a caller's input.

use core::fmt;

use streamcode_field::{Field, FieldError, Symbol};

use crate::binary::BinaryError;
use crate::gmd::GmdError;

/// Why a code could not be built, or a word could not be encoded or decoded.
///
/// A call that fails leaves the caller's word as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    /// The input is well formed, but no codeword is within the decoding radius.
    #[error(fmt = explain_uncorrectable)]
    Uncorrectable { parity: usize, erasures: usize },
    /// A slice has the wrong length.
    #[error("expected {expected} {what}, found {found}")]
    Length { what: &'static str, expected: usize, found: usize },
    /// A parameter, a length or a position is out of range.
    #[error(fmt = explain_range)]
    Range { what: &'static str, found: usize, least: usize, most: usize },
    /// A symbol is not in the alphabet.
    #[error("symbol {symbol} at position {position} is outside an alphabet of {order}")]
    Symbol { position: usize, symbol: usize, order: usize },
    /// A symbol appears twice where all must differ.
    #[error("{what} {symbol} is repeated at position {position}")]
    Repeated { what: &'static str, position: usize, symbol: usize },
    /// A column multiplier is zero.
    #[error("the multiplier at position {position} is zero")]
    ZeroMultiplier { position: usize },
    /// The rows of a generator matrix are linearly dependent.
    #[error("the generator's rows are dependent: message {symbol} encodes to zero")]
    DependentRows { symbol: usize },
    /// The ε of a base code is not a number between 0 and 1 − 1/|K|.
    #[error("ε must be above 0 and below 1 − 1/{order}")]
    Epsilon { order: usize },
    /// No base code that fits the size limits has the distance asked for.
    #[error("no base code of {letters} message letters has that distance; raise ε or shorten it")]
    NoBaseCode { letters: usize },
    /// A list-decoding radius is past the Johnson bound.
    #[error("radius {radius} is past the Johnson bound, which stops below {bound} errors")]
    Radius { radius: usize, bound: usize },
    /// An agreement or a weight is too low for the Johnson bound.
    #[error("threshold {threshold} is too low for the Johnson bound, which needs at least {least}")]
    Threshold { threshold: u64, least: u64 },
    /// A complete list would cost more than the caller's [`Limit`](crate::list::Limit).
    #[error(
        "a complete list takes {operations} field operations and {memory_bytes} bytes, \
         but the limits are {most_operations} and {most_bytes}; \
         ask for fewer errors, or raise the limits"
    )]
    TooCostly { operations: u64, memory_bytes: u64, most_operations: u64, most_bytes: u64 },
    /// A field could not be built.
    #[error(transparent)]
    Field(#[from] FieldError),
    /// Symbols with margins were malformed.
    #[error(transparent)]
    Gmd(#[from] GmdError),
    /// A frame does not split evenly into its interleaved words.
    #[error(
        "a frame of {length} bytes does not split into {depth} words of one length; \
         pad its data to a multiple of {depth}"
    )]
    Depth { length: usize, depth: usize },
}

/// The subjects of [`Error::Range`] that several modules use, or that come with a remedy.
pub(crate) const ERASURE: &str = "an erasure's position";
pub(crate) const LENGTH_UNDER_STEP: &str = "with this root step, the code's length";
pub(crate) const PARITY_UNDER_STEP: &str = "with this root step, the number of check symbols";
pub(crate) const CYCLIC_WORD: &str = "the word's length";
pub(crate) const ROWS: &str = "the number of rows";

fn explain_range(
    what: &&'static str,
    found: &usize,
    least: &usize,
    most: &usize,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    if least == most {
        write!(f, "{what} is {found}, but can only be {least}")?;
    } else {
        write!(f, "{what} is {found}, but must be from {least} to {most}")?;
    }
    f.write_str(match *what {
        LENGTH_UNDER_STEP | PARITY_UNDER_STEP => {
            ": the step shares a factor with the number of non-zero symbols, which shortens the \
             code. Most standards have step 1"
        }
        "the number of check symbols" if *most == 0 => {
            ": a code of length 1 has no room for checks. Lengthen it, or take a larger field"
        }
        CYCLIC_WORD if found < least => ": a word is its message and then room for its checks",
        CYCLIC_WORD => ": split the message between several words",
        ROWS if found > most => ": a message has at most 16 bits",
        _ => "",
    })
}

fn explain_uncorrectable(
    parity: &usize,
    erasures: &usize,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    match parity.checked_sub(*erasures) {
        None => {
            write!(f, "{erasures} erasures are too many: {parity} check symbols restore {parity}")
        }
        Some(spare) => write!(
            f,
            "too many errors to correct with {parity} check symbols and {erasures} erasures, \
             which allow for {}",
            spare / 2
        ),
    }
}

impl From<BinaryError> for Error {
    fn from(BinaryError { what, expected, found, .. }: BinaryError) -> Self {
        Self::Length { what, expected, found }
    }
}

#[inline]
pub(crate) fn check_length(what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}

#[inline]
pub(crate) fn check_range(
    what: &'static str,
    found: usize,
    least: usize,
    most: usize,
) -> Result<(), Error> {
    if (least..=most).contains(&found) {
        Ok(())
    } else {
        Err(Error::Range { what, found, least, most })
    }
}

/// Checks that every symbol is below `order`.
#[inline]
pub(crate) fn check_alphabet<S: Symbol>(symbols: &[S], order: usize) -> Result<(), Error> {
    if order >> (8 * size_of::<S>()) != 0 {
        return Ok(());
    }
    match symbols.iter().position(|symbol| symbol.index() >= order) {
        Some(position) => Err(Error::Symbol { position, symbol: symbols[position].index(), order }),
        None => Ok(()),
    }
}

#[inline]
pub(crate) fn check_symbols<F: Field>(field: &F, symbols: &[F::Symbol]) -> Result<(), Error> {
    check_alphabet(symbols, field.order())
}

/// Sets to zero each erased symbol that is outside the field, and then checks all of `word`.
pub(crate) fn clear_erased<F: Field>(
    field: &F,
    word: &mut [F::Symbol],
    erasures: &[usize],
) -> Result<(), Error> {
    for &position in erasures {
        if let Some(symbol) = word.get_mut(position).filter(|symbol| !field.contains(**symbol)) {
            *symbol = F::Symbol::ZERO;
        }
    }
    check_symbols(field, word)
}
