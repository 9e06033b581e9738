//! AVX-512 with the Galois-field instructions.
//!
//! Any linear map on bytes is one instruction. So are products and inverses, but only in AES's
//! field, which is therefore the working basis. The masked load and store are the crate's only
//! `unsafe` code.

#[cfg(target_arch = "x86")]
use core::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, kernel, u8x64};

use super::unit::{Map, Unit};
use crate::byte_field::ByteField;
use crate::linear::ByteMap;

type Vector = u8x64<Avx512>;

const IDENTITY: u64 = ByteMap::new([1, 2, 4, 8, 16, 32, 64, 128]).matrix;

#[derive(Clone, Copy)]
pub(crate) struct Gfni(pub(crate) Avx512);

impl Unit for Gfni {
    type Simd = Avx512;

    const MASKS: bool = true;

    #[inline(always)]
    fn simd(self) -> Avx512 {
        self.0
    }

    #[inline(always)]
    #[expect(unsafe_code, reason = "there is no safe masked load")]
    fn load_part(self, bytes: &[u8]) -> Vector {
        // SAFETY: the token proves AVX-512BW. The mask selects no byte past the end of the slice,
        // and the instruction does not access the others.
        unsafe { _mm512_maskz_loadu_epi8(mask(bytes.len()), bytes.as_ptr().cast()) }
            .simd_into(self.0)
    }

    #[inline(always)]
    #[expect(unsafe_code, reason = "there is no safe masked store")]
    fn store_part(self, vector: Vector, bytes: &mut [u8]) {
        let mask = mask(bytes.len());
        // SAFETY: as for the load, and the slice is borrowed exclusively.
        unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), mask, vector.into()) }
    }

    #[inline(always)]
    fn prepare(self, map: &ByteMap) -> Map<Self> {
        [broadcast(self.0, map.matrix), self.splat(0)]
    }

    #[inline(always)]
    fn apply(self, [matrix, _]: Map<Self>, bytes: Vector) -> Vector {
        affine(self.0, bytes, matrix)
    }

    #[inline(always)]
    fn enter(self, field: &ByteField, bytes: Vector) -> Vector {
        affine(self.0, bytes, broadcast(self.0, field.to_aes))
    }

    #[inline(always)]
    fn leave(self, field: &ByteField, bytes: Vector) -> Vector {
        affine(self.0, bytes, broadcast(self.0, field.from_aes))
    }

    #[inline(always)]
    fn mul(self, _field: &ByteField, a: Vector, b: Vector) -> Vector {
        product(self.0, a, b)
    }

    #[inline(always)]
    fn scale(self, field: &ByteField, bytes: Vector, factor: u8) -> Vector {
        product(self.0, bytes, self.enter(field, self.splat(factor)))
    }

    #[inline(always)]
    fn inv(self, _field: &ByteField, bytes: Vector) -> Vector {
        inverse(self.0, bytes, broadcast(self.0, IDENTITY))
    }
}

/// Selects the first `count` bytes of a vector.
#[inline(always)]
fn mask(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

kernel!(
    #[inline(always)]
    fn broadcast(simd: Avx512, matrix: u64) -> Vector {
        _mm512_set1_epi64(matrix.cast_signed()).simd_into(simd)
    }
);

kernel!(
    #[inline(always)]
    fn affine(simd: Avx512, bytes: Vector, matrix: Vector) -> Vector {
        _mm512_gf2p8affine_epi64_epi8::<0>(bytes.into(), matrix.into()).simd_into(simd)
    }
);

kernel!(
    #[inline(always)]
    fn product(simd: Avx512, a: Vector, b: Vector) -> Vector {
        _mm512_gf2p8mul_epi8(a.into(), b.into()).simd_into(simd)
    }
);

kernel!(
    #[inline(always)]
    fn inverse(simd: Avx512, bytes: Vector, matrix: Vector) -> Vector {
        _mm512_gf2p8affineinv_epi64_epi8::<0>(bytes.into(), matrix.into()).simd_into(simd)
    }
);
