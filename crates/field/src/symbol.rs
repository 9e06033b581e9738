//! The integers that hold field elements.

use core::fmt::Debug;
use core::hash::Hash;
use core::ops::{BitXor, BitXorAssign};

use crate::byte_field::ByteField;
use crate::kernels::backend::Backend;
use crate::wide_field::WideField;
use crate::{LinearMap, kernels};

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
    use crate::{Field, LinearMap};

    /// Also leads generic callers to kernels that are compiled once, here.
    pub trait Sealed: Sized {
        type Tables: Field<Symbol = Self> + Send + Sync;

        fn tables(polynomial: u32, generator: Self) -> Self::Tables;

        fn apply_slice(map: &LinearMap<Self>, symbols: &mut [Self]);
    }
}

macro_rules! symbol {
    ($int:ty, $tables:ty) => {
        impl sealed::Sealed for $int {
            type Tables = $tables;

            fn tables(polynomial: u32, generator: Self) -> $tables {
                <$tables>::new(polynomial, generator)
            }

            fn apply_slice(map: &LinearMap<Self>, symbols: &mut [Self]) {
                kernels::apply(Backend::best(), map, symbols);
            }
        }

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

symbol!(u8, ByteField);
symbol!(u16, WideField);
