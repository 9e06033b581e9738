//! Conventional schemes to compare with, such as a block code or a carousel, each optimised for the
//! memory.
//!
//! Each is a [`Victim`](crate::lower_bound::Victim), and knows the attack that suits it. A
//! [`Baseline`] faces flipped bits, and a [`PacketBaseline`] lost packets.
//!
//! ```
//! use streamcode_adversary::baseline::Baseline;
//!
//! let (message, tolerance) = (vec![7; 1 << 14], "2%".parse()?);
//! let carousel = Baseline::carousel(1 << 14, 1024, tolerance, 10)?;
//! let challenge = carousel.challenge(&message, tolerance, 0)?;
//! assert!(!challenge.survived && challenge.flips < challenge.budget_flips);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attacked;
mod layout;
mod packets;
mod receiver;
mod row;
mod sender;
mod state;

use std::fmt;

use streamcode_stream::{Plan, Request, Tolerance};

use crate::trial::{Meter, Trial};
use crate::victim::Error;
pub use crate::victim::Kind;
use layout::{Needs, Rows};
pub use packets::PacketBaseline;
pub use state::State;

/// One baseline, for messages of one length. It displays as a line that describes its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Baseline {
    message_bytes: u64,
    layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::large_enum_variant, reason = "a program holds a handful")]
enum Layout {
    Uncoded,
    Rows(Rows),
    Whole(Plan),
}

/// How a baseline fared under the attack that suits it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Challenge {
    /// The bits that the attack was allowed to flip.
    pub budget_flips: u64,
    /// The bits that it flipped.
    pub flips: u64,
    /// The bytes that were output before the first wrong or missing one.
    pub correct_bytes: u64,
    /// Whether the output was the message.
    pub survived: bool,
    /// The most that the decoder had allocated at once, or 0 without a [`Meter`].
    pub peak_bytes: u64,
}

impl Baseline {
    /// No coding.
    pub fn uncoded(message_bytes: u64) -> Self {
        Self { message_bytes, layout: Layout::Uncoded }
    }

    /// The shortest blocks that fit the memory and survive random `noise`: each is lost with
    /// probability at most 2⁻³⁰.
    pub fn blocks(message_bytes: u64, memory_bytes: u64, noise: Tolerance) -> Result<Self, Error> {
        Self::shortest(message_bytes, memory_bytes, noise, None)
    }

    /// The same with a checksum in each block, sent `revolutions` times.
    pub fn carousel(
        message_bytes: u64,
        memory_bytes: u64,
        noise: Tolerance,
        revolutions: u64,
    ) -> Result<Self, Error> {
        if revolutions == 0 {
            return Err(Error::Setting("a carousel needs at least one revolution"));
        }
        Self::shortest(message_bytes, memory_bytes, noise, Some(revolutions))
    }

    fn shortest(
        message_bytes: u64,
        memory_bytes: u64,
        noise: Tolerance,
        revolutions: Option<u64>,
    ) -> Result<Self, Error> {
        let has_checksums = revolutions.is_some();
        let needs = Needs { message_bytes, memory_bytes, noise: noise.fraction(), has_checksums };
        let mut rows = needs.shortest().ok_or(Error::Noise { memory_bytes, noise })?;
        rows.revolutions = revolutions.unwrap_or(1);
        Ok(Self { message_bytes, layout: Layout::Rows(rows) })
    }

    /// The planner's shortest code with unlimited memory.
    pub fn whole(message_bytes: u64, tolerance: Tolerance) -> Result<Self, Error> {
        let plan = Plan::new(&Request::new(message_bytes, Plan::MAX_MEMORY_BYTES, tolerance))?;
        Ok(Self { message_bytes, layout: Layout::Whole(plan) })
    }

    /// The baseline of this kind to compare with `plan`.
    ///
    /// Blocks and carousels get the plan's memory and stream length, and within those limits take
    /// as many flips to defeat as possible. The other two take the length and the memory that they
    /// need.
    pub fn beside(kind: Kind, plan: &Plan) -> Result<Self, Error> {
        let message_bytes = plan.message_bytes();
        let tolerance = plan.tolerance();
        match kind {
            Kind::Uncoded => Ok(Self::uncoded(message_bytes)),
            Kind::Whole => Self::whole(message_bytes, tolerance),
            Kind::Blocks | Kind::Carousel => {
                let memory_bytes = plan.memory_bytes();
                Self::strongest(kind, message_bytes, memory_bytes, plan.stream_bytes(), tolerance)
            }
        }
    }

    /// The blocks or the carousel that takes the most flips to defeat, within this memory and
    /// length.
    pub(crate) fn strongest(
        kind: Kind,
        message_bytes: u64,
        memory_bytes: u64,
        stream_bytes: u64,
        noise: Tolerance,
    ) -> Result<Self, Error> {
        let has_checksums = kind == Kind::Carousel;
        let needs = Needs { message_bytes, memory_bytes, noise: noise.fraction(), has_checksums };
        let no_room = Error::NoRoom { kind, memory_bytes, stream_bytes };
        let rows = needs.strongest(stream_bytes).ok_or(no_room)?;
        Ok(Self { message_bytes, layout: Layout::Rows(rows) })
    }

    /// The family.
    pub fn kind(&self) -> Kind {
        match self.layout {
            Layout::Uncoded => Kind::Uncoded,
            Layout::Rows(Rows { has_checksums: false, .. }) => Kind::Blocks,
            Layout::Rows(_) => Kind::Carousel,
            Layout::Whole(_) => Kind::Whole,
        }
    }

    /// The length of the message.
    pub fn message_bytes(&self) -> u64 {
        self.message_bytes
    }

    /// The length of the stream.
    pub fn stream_bytes(&self) -> u64 {
        match &self.layout {
            Layout::Uncoded => self.message_bytes,
            Layout::Rows(rows) => rows.stream_bytes(),
            Layout::Whole(plan) => plan.stream_bytes(),
        }
    }

    /// The most that a decoder allocates, on any input.
    pub fn memory_bytes(&self) -> u64 {
        match &self.layout {
            Layout::Uncoded => 0,
            Layout::Rows(rows) => rows.row.memory_bytes(),
            Layout::Whole(plan) => plan.memory_bytes(),
        }
    }

    /// Sends `message`, spends at most `tolerance` of the stream on [the attack that suits
    /// it](Kind::attack), and decodes. The stream is never held whole.
    pub fn challenge(
        &self,
        message: &[u8],
        tolerance: Tolerance,
        seed: u64,
    ) -> Result<Challenge, Error> {
        self.challenge_with_meter(message, tolerance, seed, Meter::default())
    }

    /// The same, with the decoder's allocations counted by `meter`.
    pub fn challenge_with_meter(
        &self,
        message: &[u8],
        tolerance: Tolerance,
        seed: u64,
        meter: Meter,
    ) -> Result<Challenge, Error> {
        let budget_flips = tolerance.flips_in(self.stream_bytes());
        let mut stream = self.attacked(message, budget_flips, seed).map_err(Error::Victim)?;
        let trial = Trial::new(message).with_meter(meter);
        let reception = trial.run_victim(&mut stream, self, !seed)?;
        Ok(Challenge {
            budget_flips,
            flips: stream.flipped(),
            correct_bytes: reception.correct_bytes,
            survived: reception.is_exact,
            peak_bytes: reception.peak_bytes,
        })
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.layout {
            Layout::Uncoded => f.write_str("no coding"),
            Layout::Rows(rows) => rows.fmt(f),
            Layout::Whole(plan) => write!(f, "the plan {plan}"),
        }
    }
}
