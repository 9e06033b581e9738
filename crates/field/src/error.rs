//! The crate's one error type.

/// Why a field could not be built, or an input was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FieldError {
    /// The degree does not fit the symbol type.
    #[error("a field of {bits} bits is not in the range 1 to {most}")]
    Bits {
        /// The degree asked for.
        bits: u32,
        /// The width of the symbol type.
        most: u32,
    },
    /// The powers of x do not reach every non-zero element.
    #[error("{0:#x} is not a primitive polynomial")]
    NotPrimitive(u32),
    /// The polynomial is reducible, or the generator's powers do not reach every non-zero element.
    #[error("{generator:#x} does not generate a field modulo {polynomial:#x}")]
    NotGenerator {
        /// The modulus.
        polynomial: u32,
        /// The element offered as a generator.
        generator: u32,
    },
    /// The smaller degree does not divide the larger.
    #[error("GF(2^{small}) is not a subfield of GF(2^{large})")]
    NotSubfield {
        /// The degree of the would-be subfield.
        small: u32,
        /// The degree of the field.
        large: u32,
    },
    /// Elements that should form a basis are linearly dependent.
    #[error("element {position} is a sum of earlier ones, so they are not a basis")]
    Dependent {
        /// The first element in the span of those before it.
        position: usize,
    },
    /// A slice has the wrong length.
    #[error("expected {expected} symbols, found {found}")]
    Length {
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// A slice does not split into vectors.
    #[error("{length} symbols are not a whole number of vectors of width {width}")]
    Width {
        /// The length of the slice.
        length: usize,
        /// The width of a vector.
        width: usize,
    },
    /// A symbol is not an element of the field.
    #[error("symbol {value} at position {position} is outside a field of {order} elements")]
    Symbol {
        /// Its index in the slice.
        position: usize,
        /// Its value.
        value: usize,
        /// The size of the field.
        order: usize,
    },
    /// More distinct points are needed than exist.
    #[error("{count} points do not fit in a field of {order} elements")]
    TooManyPoints {
        /// The number needed.
        count: usize,
        /// The size of the field.
        order: usize,
    },
    /// Two interpolation points are equal.
    #[error("the point at position {position} repeats an earlier one")]
    RepeatedPoint {
        /// The index of the later one.
        position: usize,
    },
    /// A block of FFT points is misaligned, or outside the field.
    #[error("no block of {block} points starts at {first} in a field of {order} elements")]
    Block {
        /// The first point asked for.
        first: usize,
        /// The number of points in a block.
        block: usize,
        /// The size of the field.
        order: usize,
    },
    /// The divisor is the zero polynomial.
    #[error("division by the zero polynomial")]
    DivisionByZero,
}
