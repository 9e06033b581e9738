//! A trial under an attack that the caller wrote.

use std::io;

use rand::Rng;
use streamcode_stream::SetupError;

use super::run::{Reception, Trial};
use super::transmission::{Budget, Damage, Transmission};
use crate::victim::{Error, Victim};

/// An attack of your own. A closure that takes a `&mut Transmission` is one too.
///
/// This one flips every other bit from the middle of the stream on. That defeats a block code, but
/// not a plan of the same memory and length.
///
/// ```
/// use rand::SeedableRng;
/// use streamcode_adversary::baseline::{Baseline, Kind};
/// use streamcode_adversary::trial::{Adversary, Budget, Transmission, Trial};
/// use streamcode_stream::{Plan, Request};
///
/// struct Comb;
///
/// impl Adversary for Comb {
///     fn attack(&mut self, stream: &mut Transmission<'_>) {
///         let mut bit = 4 * stream.sent().len() as u64;
///         while stream.flip(bit) {
///             bit += 2;
///         }
///     }
/// }
///
/// let message = [7; 8192];
/// let plan = Plan::new(&Request::new(8192, 2048, "2%".parse()?))?;
/// let blocks = Baseline::beside(Kind::Blocks, &plan)?;
/// let (trial, budget) = (Trial::new(&message), Budget::Share(plan.tolerance()));
/// let rng = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
///
/// assert!(!trial.run_attack(&blocks, &mut Comb, budget, rng)?.is_exact);
/// let reception = trial.run_attack(&plan, &mut Comb, budget, rng)?;
/// assert!(reception.is_exact && reception.result.spent_bits == reception.result.budget_bits);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Adversary {
    /// Damages one stream.
    fn attack(&mut self, stream: &mut Transmission<'_>);
}

impl<F: FnMut(&mut Transmission<'_>)> Adversary for F {
    fn attack(&mut self, stream: &mut Transmission<'_>) {
        self(stream);
    }
}

impl Trial<'_> {
    /// Encodes the expected bytes for `victim`, lets `adversary` damage the stream within `budget`,
    /// and decodes. The stream is held in memory, twice.
    ///
    /// The decoder's seed is drawn from `rng` after the attack, so the attack cannot depend on it.
    pub fn run_attack<V: Victim>(
        &self,
        victim: &V,
        adversary: &mut (impl Adversary + ?Sized),
        budget: Budget,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Reception<Damage>, Error> {
        let (expected, found) = (victim.message_bytes(), self.expected.len() as u64);
        if expected != found {
            return Err(Error::Victim(SetupError::MessageLength { expected, found }.into()));
        }
        let sent = victim.encode(self.expected).map_err(Error::Victim)?;
        let packet_bytes = victim.packet_bytes().max(1);
        let mut transmission = Transmission::new(self.expected, &sent, packet_bytes, budget);
        adversary.attack(&mut transmission);
        self.feed_victim(io::empty(), victim, rng.next_u64(), |_, state, written| {
            Ok(transmission.deliver::<V>(state, written))
        })
    }
}
