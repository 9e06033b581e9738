//! The choice of instructions, made on each call from a cached look at the CPU.

use fearless_simd::Level;

use crate::simd_level;

/// The instructions that a kernel may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backend {
    pub(super) level: Level,
    /// Whether AVX2 may be joined by GFNI, if the CPU has it.
    pub(super) gfni: bool,
}

impl Backend {
    #[inline(always)]
    pub(crate) fn best() -> Self {
        Self { level: simd_level(), gfni: true }
    }

    #[inline(always)]
    pub(super) fn without_gfni(self) -> Self {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(avx2) = self.level.as_avx2() {
            return Self { level: Level::Avx2(avx2), gfni: false };
        }
        self
    }
}

/// Evaluates `$vector` on the backend's unit, or `$plain` if it has no byte shuffle.
macro_rules! dispatch {
    ($backend:ident, $unit:ident => $vector:expr, $plain:expr) => {
        match $backend.level {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::Avx512(simd) => {
                dispatch!(@on gfni::Gfni::on_avx512(simd), $unit => $vector)
            }
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::Avx2(simd) => match gfni::Gfni::on_avx2(simd) {
                Some(gfni) if $backend.gfni => dispatch!(@on gfni, $unit => $vector),
                _ => dispatch!(@on unit::Shuffles(simd), $unit => $vector),
            },
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::Sse4_2(simd) => {
                dispatch!(@on unit::Shuffles(simd), $unit => $vector)
            }
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            fearless_simd::Level::Neon(simd) => {
                dispatch!(@on unit::Shuffles(simd), $unit => $vector)
            }
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            fearless_simd::Level::WasmSimd128(simd) => {
                dispatch!(@on unit::Shuffles(simd), $unit => $vector)
            }
            _ => backend::outlined(move || $plain),
        }
    };
    (@on $new:expr, $unit:ident => $vector:expr) => {{
        let $unit = $new;
        $unit.enable(#[inline(always)] move || $vector)
    }};
}

pub(super) use dispatch;

/// Keeps the portable loop's registers out of the dispatcher, which short slices would pay for.
#[inline(never)]
pub(super) fn outlined<R>(work: impl FnOnce() -> R) -> R {
    work()
}
