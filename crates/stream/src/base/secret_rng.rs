//! A decoder's secret randomness.

use core::fmt;

use chacha20::ChaCha8Rng;
use rand::{Rng, SeedableRng};

/// ChaCha8's output, under a seed from the caller's generator.
///
/// The caller's generator is not used directly, because a secret generator can still be predictable
/// in ways that matter: if it is linear, such as xorshift, some wrong rows pass the fingerprint
/// under every seed. With the cipher in between, the seed need only be secret.
pub(crate) struct SecretRng(pub(crate) ChaCha8Rng);

impl SecretRng {
    /// Takes 32 bytes from `generator`.
    pub(crate) fn seeded_by(generator: &mut (impl Rng + ?Sized)) -> Self {
        Self(ChaCha8Rng::from_rng(generator))
    }
}

impl Clone for SecretRng {
    fn clone(&self) -> Self {
        Self(ChaCha8Rng::deserialize_state(&self.0.serialize_state()))
    }
}

/// Shows nothing of the state.
impl fmt::Debug for SecretRng {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SecretRng")
    }
}
