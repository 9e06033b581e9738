//! Tamperers: links that inject, alter, truncate and replay frames, and also lose their whole budget.
//!
//! A tamperer knows the plan and sees every frame, but has no key. It destroys only the frames that
//! its [`Dropper`] picks, and may send anything at all between the others.
//!
//! ```
//! use streamcode_adversary::tamper::{Attack, Orders, Tamperer};
//! use streamcode_adversary::trial::{Session, Trial};
//! use streamcode_stream::packet::{Loss, Plan, Request};
//!
//! let message = [7; 50_000];
//! let request = Request::new(Some(50_000), 16 << 10).with_loss(Loss::Share("10%".parse()?));
//! for is_keyed in [false, true] {
//!     let plan = Plan::new(&request.with_keyed(is_keyed))?;
//!     let forger = Tamperer::new(&plan, Orders::new(Attack::Forge))?;
//!     let reception = Trial::new(&message).run_link(&Session::new(&plan, 1), forger)?;
//!
//!     // The receiver succeeds either way, but without a key it writes the forger's message.
//!     assert!(reception.result.is_ok() && reception.is_exact == is_keyed);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attack;
mod forgery;
mod injection;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::packet::Plan;

use crate::link::{Link, LinkError};
use crate::loss::{self, Dropper};
pub use attack::{Attack, UnknownAttack};
use injection::Injection;

/// What a [`Tamperer`] is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Orders<'a> {
    /// What to send between the true frames.
    pub attack: Attack,
    /// Which true frames to destroy. Its seed also seeds the tamperer.
    pub loss: loss::Orders,
    /// The frames of an earlier run, end to end. It is empty if none was recorded.
    pub recording: &'a [u8],
}

impl<'a> Orders<'a> {
    /// The attack beside the worst loss that the plan allows, with seed 0.
    pub fn new(attack: Attack) -> Self {
        Self { attack, loss: loss::Orders::new(loss::Attack::Worst), recording: &[] }
    }

    /// The same orders beside this loss.
    #[must_use]
    pub fn with_loss(self, loss: loss::Orders) -> Self {
        Self { loss, ..self }
    }

    /// The same orders, for an attacker who recorded an earlier run.
    #[must_use]
    pub fn with_recording(self, recording: &'a [u8]) -> Self {
        Self { recording, ..self }
    }
}

/// A [`Link`] that puts false frames among the true ones.
#[derive(Debug)]
pub struct Tamperer {
    injections: Vec<Injection>,
    dropper: Dropper,
    rng: Xoshiro256PlusPlus,
    injected_bytes: u64,
}

impl Tamperer {
    /// A tamperer of `plan`'s frames, finite or endless.
    pub fn new(plan: &Plan, orders: Orders<'_>) -> Result<Self, LinkError> {
        if plan.is_bare() {
            return Err(LinkError::Unsuited("bare packets have no frames to tamper with"));
        }
        if plan.needs_serial() {
            let reason = "frames against jamming are found by position, so none can be inserted";
            return Err(LinkError::Unsuited(reason));
        }
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(orders.loss.seed);
        // The dropper draws from the start of the same sequence.
        rng.jump();
        let injections = Injection::of(orders.attack, plan, orders.recording, &mut rng)?;
        Ok(Self { injections, dropper: Dropper::new(plan, orders.loss), rng, injected_bytes: 0 })
    }

    /// The dropper, which counts the true frames and those that were destroyed.
    pub fn dropper(&self) -> &Dropper {
        &self.dropper
    }

    /// The bytes sent so far beside the true frames.
    pub fn injected_bytes(&self) -> u64 {
        self.injected_bytes
    }
}

impl Link for Tamperer {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        if frame.is_empty() {
            return;
        }
        let is_lost = self.dropper.drops_next();
        for injection in &mut self.injections {
            injection.precede(frame, is_lost, &mut self.rng, &mut |piece| {
                self.injected_bytes += piece.len() as u64;
                arrive(piece);
            });
        }
        if !is_lost {
            arrive(frame);
        }
    }
}
