//! The environment variable that caps the instructions, so that weaker paths can be measured.

use alloc::string::String;
use std::env;
use std::ffi::OsStr;

const VARIABLE: &str = "STREAMCODE_SIMD";

/// The most that kernels may use. A machine that has less uses what it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cap {
    Portable,
    Sse4_2,
    Avx2,
    Native,
}

/// `STREAMCODE_SIMD` holds a value that names no instructions.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{VARIABLE} is {value:?}; set it to native, avx2, sse4.2 or portable, or unset it")]
#[non_exhaustive]
pub struct SimdCapError {
    /// What the variable holds.
    pub value: String,
}

/// Fails if `STREAMCODE_SIMD` holds an unknown value, which the kernels would ignore.
///
/// A program should call this as it starts, so that nobody measures the wrong instructions.
pub fn check_simd_cap() -> Result<(), SimdCapError> {
    Cap::from_environment().map(|_| ())
}

impl Cap {
    pub(crate) fn from_environment() -> Result<Self, SimdCapError> {
        Self::parse(&env::var_os(VARIABLE).unwrap_or_default())
    }

    fn parse(value: &OsStr) -> Result<Self, SimdCapError> {
        let names = [
            ("", Self::Native),
            ("native", Self::Native),
            ("avx2", Self::Avx2),
            ("sse4.2", Self::Sse4_2),
            ("portable", Self::Portable),
        ];
        match names.into_iter().find(|(name, _)| value.eq_ignore_ascii_case(name)) {
            Some((_, cap)) => Ok(cap),
            None => Err(SimdCapError { value: value.to_string_lossy().into_owned() }),
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn names_are_read_in_any_case() {
        assert_eq!(Cap::parse("AVX2".as_ref()), Ok(Cap::Avx2));
        assert_eq!(Cap::parse("portable".as_ref()), Ok(Cap::Portable));
        assert_eq!(Cap::parse("".as_ref()), Ok(Cap::Native));
    }

    #[test]
    fn an_unknown_name_is_refused_with_the_known_ones() {
        let message = Cap::parse("avx3".as_ref()).unwrap_err().to_string();
        assert!(message.contains("\"avx3\"") && message.contains("portable"), "{message}");
    }
}
