//! The integers that hold field elements.

use core::fmt::Debug;
use core::hash::Hash;
use core::ops::{BitXor, BitXorAssign};

/// `u8` or `u16`, holding one field element. Addition and subtraction are both `^`.
pub trait Symbol:
    bytemuck::Pod
    + Default
    + Ord
    + Hash
    + Debug
    + Send
    + Sync
    + BitXor<Output = Self>
    + BitXorAssign
    + sealed::Sealed
{
    /// The additive identity.
    const ZERO: Self;
    /// The multiplicative identity.
    const ONE: Self;
    /// The width of the type.
    const BITS: u32;

    /// The symbol with the low bits of `index`.
    fn from_index(index: usize) -> Self;

    /// The symbol's bits as a number.
    fn index(self) -> usize;
}

mod sealed {
    pub trait Sealed {}
}

macro_rules! symbol {
    ($int:ty) => {
        impl sealed::Sealed for $int {}

        impl Symbol for $int {
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const BITS: u32 = <$int>::BITS;

            #[inline(always)]
            fn from_index(index: usize) -> Self {
                index as Self
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.into()
            }
        }
    };
}

symbol!(u8);
symbol!(u16);
