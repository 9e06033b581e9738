//! Jammers of keyed plans against flipped bits, whose frames are secretly shuffled.
//!
//! Without the key, a jammer cannot choose which bits of a codeword it flips. It chooses only how
//! many flips each frame gets, and the best choice is just enough to destroy one frame after another.
//!
//! ```
//! use streamcode_adversary::keyed_jam::{Attack, Jammer, Orders};
//! use streamcode_adversary::trial::{Session, Trial};
//! use streamcode_stream::packet::{Plan, Request};
//!
//! let request = Request::new(Some(20_000), 8192).with_keyed(true);
//! let plan = Plan::new(&request.with_tolerance("5%".parse()?))?;
//! let survives = |orders| -> Result<bool, Box<dyn std::error::Error>> {
//!     let jammer = Jammer::new(&plan, orders)?;
//!     Ok(Trial::new(&[7; 20_000]).run_link(&Session::new(&plan, 1), jammer)?.is_exact)
//! };
//!
//! let orders = Orders::new(Attack::JustEnough);
//! assert!(survives(orders)?);
//! assert!(!survives(orders.with_flips(2 * plan.budget_flips().unwrap()))?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attack;
mod orders;
mod rehearsal;
mod tactic;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::packet::{Plan, Report};

use crate::jam::bits;
use crate::link::{Link, LinkError};
pub use attack::{Attack, UnknownAttack};
pub use orders::Orders;
use tactic::{Tactic, Target};

/// A [`Link`] that flips an exact number of bits in the first lap of a stream.
///
/// If an attack needs fewer flips than were ordered, the rest fall on the end of the lap.
#[derive(Debug)]
pub struct Jammer {
    tactic: Tactic,
    rng: Xoshiro256PlusPlus,
    /// The frames that are wiped. The attack starts at their end.
    outage: std::ops::Range<u64>,
    lap_frames: u64,
    frames_seen: u64,
    flips_left: u64,
    flipped: u64,
    /// The receiver's count of frames at the last look, and whether a frame was jammed since then.
    frames_received: u64,
    awaits_result: bool,
}

impl Jammer {
    /// A jammer of the streams of a `plan` that is [against jamming](Plan::needs_serial).
    pub fn new(plan: &Plan, orders: Orders<'_>) -> Result<Self, LinkError> {
        let spare_frames = plan.budget_packets().saturating_sub(orders.wiped_frames);
        let budget = plan.frame_code().and_then(|code| code.flips_within(spare_frames));
        let Some((budget, lap_frames)) = budget.zip(plan.packets()) else {
            return Err(LinkError::Unsuited("the plan is not a keyed one against flipped bits"));
        };
        let is_slowest = orders.attack == Attack::Slowest;
        let start = orders.start.unwrap_or(if is_slowest { slowest_start(plan) } else { 0 });
        let outage = start..start.saturating_add(orders.wiped_frames);
        if start >= lap_frames || outage.end > lap_frames {
            return Err(LinkError::Unsuited(
                "the start or the outage is past the end of the stream",
            ));
        }
        let flips_left = orders.flips.unwrap_or(budget);
        if flips_left > 8 * plan.packet_bytes() * (lap_frames - orders.wiped_frames) {
            return Err(LinkError::Unsuited("there are more flips than bits to flip"));
        }
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(orders.seed);
        Ok(Self {
            tactic: Tactic::new(plan, &orders, flips_left / lap_frames, &mut rng)?,
            rng,
            outage,
            lap_frames,
            frames_seen: 0,
            flips_left,
            flipped: 0,
            frames_received: 0,
            awaits_result: false,
        })
    }

    /// How many bits have been flipped so far. Those of wiped frames do not count.
    pub fn flipped(&self) -> u64 {
        self.flipped
    }

    /// The bits to flip in frame `number`, within the budget.
    fn errors(&mut self, frame: &[u8], number: u64) -> Vec<u8> {
        let has_started = number >= self.outage.end;
        let wiped_later = if has_started { 0 } else { self.outage.end - self.outage.start };
        let frames_left = self.lap_frames - number - wiped_later;
        let target =
            Target { frame, number, has_started, flips_left: self.flips_left, frames_left };
        let mut errors = vec![0; frame.len()];
        self.tactic.mark(&target, &mut errors, &mut self.rng);
        self.awaits_result = has_started;

        // The flips for which the rest of the lap has no room must fall here.
        let frame_bits = 8 * frame.len() as u64;
        let unavoidable = self.flips_left.saturating_sub(frame_bits * (frames_left - 1));
        let flips = bits::clamp_weight(&mut errors, unavoidable.min(frame_bits), self.flips_left);
        self.flips_left -= flips;
        self.flipped += flips;
        errors
    }
}

/// The first frame of the earliest word after whose loss the receiver is still nearly as far behind
/// at the end. It then reads the most frames, and erasure-decodes the most words.
fn slowest_start(plan: &Plan) -> u64 {
    let shape = plan.shape();
    let tolerable_recovery = plan.budget_packets() / 8;
    let words_back = tolerable_recovery.checked_div(shape.step - shape.gap).unwrap_or(u64::MAX);
    (plan.words().unwrap_or(1) - 1).saturating_sub(words_back) * shape.step
}

impl Link for Jammer {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        let number = self.frames_seen;
        self.frames_seen += 1;
        if self.outage.contains(&number) {
            arrive(&vec![0; frame.len()]);
        } else if self.flips_left == 0 || number >= self.lap_frames || frame.is_empty() {
            arrive(frame);
        } else {
            let mut jammed = self.errors(frame, number);
            bits::add(&mut jammed, frame);
            arrive(&jammed);
        }
    }

    fn watch(&mut self, report: &Report) {
        if std::mem::take(&mut self.awaits_result) {
            self.tactic.learn(report.packets_received > self.frames_received, &mut self.rng);
        }
        self.frames_received = report.packets_received;
    }
}
