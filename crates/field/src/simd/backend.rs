//! The choice of instructions, made on each call from a cached look at the CPU.

use fearless_simd::Level;
use fearless_simd::prelude::*;

#[cfg(feature = "std")]
use super::cap::Cap;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
use super::gfni::Gfni;
use super::unit::{Shuffles, Unit};

/// The vector instructions that kernels use on this machine, within the cap of `STREAMCODE_SIMD`.
#[inline]
pub fn simd_level() -> Level {
    Backend::best().level()
}

/// The unit that kernels run on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx512(Gfni<fearless_simd::Avx512>),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2Gfni(Gfni<fearless_simd::Avx2>),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(Shuffles<fearless_simd::Avx2>),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse4_2(Shuffles<fearless_simd::Sse4_2>),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(Shuffles<fearless_simd::Neon>),
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Wasm(Shuffles<fearless_simd::WasmSimd128>),
    /// None: one symbol at a time.
    Portable,
}

/// Evaluates `$vector` on the backend's unit, or `$plain` if it has none.
///
/// The GFNI units are not even compiled unless the constant `$gfni` is true.
macro_rules! dispatch {
    ($backend:ident, $gfni:expr, $unit:ident => $vector:expr, $plain:expr) => {
        match $backend {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Backend::Avx512($unit) if const { $gfni } => dispatch!(@on $unit => $vector),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Backend::Avx2Gfni($unit) if const { $gfni } => dispatch!(@on $unit => $vector),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Backend::Avx2($unit) => dispatch!(@on $unit => $vector),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Backend::Sse4_2($unit) => dispatch!(@on $unit => $vector),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Backend::Neon($unit) => dispatch!(@on $unit => $vector),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Backend::Wasm($unit) => dispatch!(@on $unit => $vector),
            _ => $crate::simd::backend::outlined(move || $plain),
        }
    };
    (@on $unit:ident => $vector:expr) => {
        $unit.enable(#[inline(always)] move || $vector)
    };
}

pub(crate) use dispatch;

impl Backend {
    /// The best that the CPU has and the cap allows. Both are looked at once.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub(crate) fn best() -> Self {
        static BEST: std::sync::LazyLock<Backend> = std::sync::LazyLock::new(|| {
            Backend::native().within(Cap::from_environment().unwrap_or(Cap::Native))
        });
        *BEST
    }

    #[cfg(not(feature = "std"))]
    #[inline(always)]
    pub(crate) fn best() -> Self {
        Self::native()
    }

    #[inline(always)]
    pub(crate) fn native() -> Self {
        Self::at(Level::try_detect().unwrap_or(Level::baseline()))
    }

    /// The best unit of `level`.
    #[inline(always)]
    pub(crate) fn at(level: Level) -> Self {
        match level {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(simd) => Self::Avx512(Gfni::on_avx512(simd)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(simd) => {
                Gfni::on_avx2(simd).map_or(Self::Avx2(Shuffles(simd)), Self::Avx2Gfni)
            }
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(simd) => Self::Sse4_2(Shuffles(simd)),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Level::Neon(simd) => Self::Neon(Shuffles(simd)),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Level::WasmSimd128(simd) => Self::Wasm(Shuffles(simd)),
            _ => Self::Portable,
        }
    }

    /// The instructions of the unit, or those that the compiler may assume.
    #[inline(always)]
    pub(crate) fn level(self) -> Level {
        match self {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512(unit) => unit.simd().level(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2Gfni(unit) => unit.simd().level(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2(unit) => unit.simd().level(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse4_2(unit) => unit.simd().level(),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(unit) => unit.simd().level(),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Self::Wasm(unit) => unit.simd().level(),
            Self::Portable => Level::baseline(),
        }
    }

    #[cfg(feature = "std")]
    pub(crate) fn within(self, cap: Cap) -> Self {
        match cap {
            Cap::Native => self,
            Cap::Avx2 => self.without_gfni(),
            Cap::Sse4_2 => self.without_avx(),
            Cap::Portable => Self::Portable,
        }
    }

    #[inline(always)]
    pub(crate) fn without_gfni(self) -> Self {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Self::Avx512(_) | Self::Avx2Gfni(_) = self {
            return self
                .level()
                .as_avx2()
                .map_or(Self::Portable, |simd| Self::Avx2(Shuffles(simd)));
        }
        self
    }

    #[cfg(feature = "std")]
    fn without_avx(self) -> Self {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(simd) = self.level().as_sse4_2() {
            return Self::Sse4_2(Shuffles(simd));
        }
        self
    }
}

/// Keeps the portable loop's registers out of the dispatcher, which short slices would pay for.
/// Firmware has no other loop to choose.
#[cfg_attr(not(target_os = "none"), inline(never))]
#[cfg_attr(target_os = "none", inline(always))]
pub(crate) fn outlined<R>(work: impl FnOnce() -> R) -> R {
    work()
}
