//! x86's Galois-field instructions, on AVX-512 or AVX2.
//!
//! Any linear map on bytes is one instruction. So are products and inverses, but only in AES's
//! field, which is therefore the working basis.
//!
//! This is the crate's only `unsafe` code. `fearless_simd` has no masked load or store, and no
//! token for GFNI without AVX-512, which is what Intel's client CPUs have.
#![expect(unsafe_code, reason = "see above")]

#[cfg(target_arch = "x86")]
use core::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Avx2, Avx512};

use super::byte_map::ByteMap;
use super::byte_tables::ByteField;
use super::unit::{Map, Unit, Vector};

const IDENTITY: u64 = ByteMap::new([1, 2, 4, 8, 16, 32, 64, 128]).matrix;

/// Proof that the CPU has GFNI as well as the instructions of `S`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gfni<S>(S);

impl Gfni<Avx512> {
    /// `fearless_simd`'s AVX-512 level includes GFNI.
    #[inline(always)]
    pub(crate) fn on_avx512(simd: Avx512) -> Self {
        Self(simd)
    }
}

impl Gfni<Avx2> {
    #[inline(always)]
    pub(crate) fn on_avx2(simd: Avx2) -> Option<Self> {
        #[cfg(feature = "std")]
        let present = std::arch::is_x86_feature_detected!("gfni");
        #[cfg(not(feature = "std"))]
        let present = cfg!(target_feature = "gfni");
        present.then_some(Self(simd))
    }
}

/// The methods of [`Unit`] that differ between widths only in the names of the intrinsics.
macro_rules! arithmetic {
    ($affine:ident, $mul:ident, $inv:ident) => {
        const MULTIPLIES: bool = true;

        #[inline(always)]
        fn simd(self) -> Self::Simd {
            self.0
        }

        #[inline(always)]
        fn prepare(self, map: &ByteMap) -> Map<Self> {
            self.prepare_matrix(map.matrix)
        }

        #[inline(always)]
        fn apply(self, [matrix, _]: Map<Self>, bytes: Vector<Self>) -> Vector<Self> {
            // SAFETY: `self` proves the instruction, which touches no memory.
            unsafe { $affine::<0>(bytes.into(), matrix.into()) }.simd_into(self.0)
        }

        #[inline(always)]
        fn enter(self, field: &ByteField, bytes: Vector<Self>) -> Vector<Self> {
            self.apply(self.prepare_matrix(field.to_aes), bytes)
        }

        #[inline(always)]
        fn leave(self, field: &ByteField, bytes: Vector<Self>) -> Vector<Self> {
            self.apply(self.prepare_matrix(field.from_aes), bytes)
        }

        #[inline(always)]
        fn mul(self, _field: &ByteField, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
            // SAFETY: `self` proves the instruction, which touches no memory.
            unsafe { $mul(a.into(), b.into()) }.simd_into(self.0)
        }

        #[inline(always)]
        fn scale(self, field: &ByteField, bytes: Vector<Self>, factor: u8) -> Vector<Self> {
            self.mul(field, bytes, self.enter(field, self.splat(factor)))
        }

        #[inline(always)]
        fn inv(self, _field: &ByteField, bytes: Vector<Self>) -> Vector<Self> {
            let [identity, _] = self.prepare_matrix(IDENTITY);
            // SAFETY: `self` proves the instruction, which touches no memory.
            unsafe { $inv::<0>(bytes.into(), identity.into()) }.simd_into(self.0)
        }
    };
}

impl<S: Simd> Gfni<S> {
    #[inline(always)]
    fn prepare_matrix(self, matrix: u64) -> [S::u8s; 2] {
        [S::u64s::splat(self.0, matrix).to_bytes(), S::u8s::splat(self.0, 0)]
    }
}

impl Unit for Gfni<Avx512> {
    type Simd = Avx512;

    const MASKS: bool = true;

    arithmetic!(
        _mm512_gf2p8affine_epi64_epi8,
        _mm512_gf2p8mul_epi8,
        _mm512_gf2p8affineinv_epi64_epi8
    );

    #[inline(always)]
    fn load_part(self, bytes: &[u8]) -> Vector<Self> {
        // SAFETY: `self` proves AVX-512BW. The mask selects no byte past the end of the slice, and
        // the instruction does not access the others.
        unsafe { _mm512_maskz_loadu_epi8(mask(bytes.len()), bytes.as_ptr().cast()) }
            .simd_into(self.0)
    }

    #[inline(always)]
    fn store_part(self, vector: Vector<Self>, bytes: &mut [u8]) {
        let mask = mask(bytes.len());
        // SAFETY: as for the load, and the slice is borrowed exclusively.
        unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), mask, vector.into()) }
    }
}

impl Unit for Gfni<Avx2> {
    type Simd = Avx2;

    arithmetic!(
        _mm256_gf2p8affine_epi64_epi8,
        _mm256_gf2p8mul_epi8,
        _mm256_gf2p8affineinv_epi64_epi8
    );

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        // The features of `Avx2`, so that its operations inline here, and GFNI.
        #[inline]
        #[target_feature(
            enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave"
        )]
        #[target_feature(enable = "gfni")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves every feature listed.
        unsafe { enabled(work) }
    }
}

/// Selects the first `count` bytes of a vector.
#[inline(always)]
fn mask(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}
