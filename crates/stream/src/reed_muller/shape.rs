//! The parameters of the Reed–Muller code that both schemes are built on.

use core::ops::RangeInclusive;

use streamcode_codes::{Hadamard, InnerCode};
use streamcode_field::Gf;
use streamcode_ldc::{BinaryReedMuller, ReedMuller, monomials};

use crate::base::TicketError;
use crate::base::ticket::require;

/// The fields whose blocks are whole bytes and whose symbols fit in one.
pub(super) const FIELD_BITS: RangeInclusive<u64> = 4..=8;
/// An encoder holds a codeword's symbols, so there are at most 256 Mi of them.
pub(super) const MAX_POSITION_BITS: u64 = 28;
/// The allowance for a decoder's own struct, and for whatever else does not grow with the plan.
pub(super) const DECODER_BYTES: u64 = 4096;
/// The allowance, for each element of the field, for its tables and the work on one curve. The
/// tests hold every decoder's allocations to the sum.
const BYTES_PER_ELEMENT: u64 = 56;

/// Polynomials of this degree in this many variables over GF(2^bits).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) bits: u64,
    pub(super) variables: u64,
    pub(super) degree: u64,
}

impl Shape {
    /// Checks the ranges. The other methods assume that this check has passed.
    pub(super) fn check(self) -> Result<(), TicketError> {
        require(FIELD_BITS.contains(&self.bits), "its field is not one of GF(16) to GF(256)")?;
        require(
            (1..=MAX_POSITION_BITS / self.bits).contains(&self.variables),
            "its code has no variables, or is past the limit of 2^28 symbols",
        )?;
        require(
            (1..=self.curve_points() / 2).contains(&self.degree),
            "its degree is 0, or too high for its curves",
        )
    }

    pub(super) fn code(self) -> BinaryReedMuller<Gf<u8>, Hadamard> {
        let field = Gf::with_bits(self.bits as u32).expect("the shape was checked");
        ReedMuller::new(field, self.variables as u32, self.degree as usize)
            .and_then(|outer| BinaryReedMuller::new(outer, self.inner()))
            .expect("the shape was checked")
    }

    pub(super) fn inner(self) -> Hadamard {
        Hadamard::augmented(self.bits as u32).expect("the shape was checked")
    }

    /// What every decoder of this code allocates: itself, the field's tables, and one curve.
    pub(super) fn fixed_bytes(self) -> u64 {
        DECODER_BYTES + (BYTES_PER_ELEMENT << self.bits)
    }

    pub(super) fn block_bytes(self) -> u64 {
        self.inner().block_bytes() as u64
    }

    /// The flips that turn one block into another. No block counts for more damage than this.
    pub(super) fn block_distance(self) -> u64 {
        self.inner().distance() as u64
    }

    /// The symbols in a codeword.
    pub(super) fn positions(self) -> u64 {
        1 << (self.bits * self.variables)
    }

    /// The symbols in a message.
    pub(super) fn dimension(self) -> u64 {
        monomials(self.variables as u32, self.degree as usize).expect("the shape was checked")
    }

    /// The symbols that hold this many bytes.
    pub(super) fn symbols_for(self, bytes: u64) -> u64 {
        (8 * bytes).div_ceil(self.bits)
    }

    pub(super) fn curve_points(self) -> u64 {
        (1 << self.bits) - 1
    }

    /// The points in which two codewords differ on a curve, unless they agree on all of it.
    pub(super) fn curve_distance(self) -> u64 {
        self.curve_points() - 2 * self.degree
    }

    /// The same, as a fraction of the curve.
    pub(super) fn relative_distance(self) -> f64 {
        self.curve_distance() as f64 / self.curve_points() as f64
    }
}
