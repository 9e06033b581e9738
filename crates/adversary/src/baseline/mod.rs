//! The schemes that one would try first, each at its best for the memory.
//!
//! Each is a [`Victim`], and knows the attack that suits it.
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

mod frame;
mod framed;

use std::fmt;

use streamcode_stream::{Decoder, Encoder, Plan, Request, SetupError, Tolerance};

use crate::lower_bound::{Error, Victim, VictimError, check_length};
use crate::{Attack, Jammer, Orders};
use framed::{Framed, Needs, Receiver};

/// A family of baselines. It displays as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The message as it is.
    Uncoded,
    /// An error-correcting code on each block of the message.
    Blocks,
    /// Such blocks with checksums, sent again and again.
    Carousel,
    /// One code over the whole message, with the memory that it needs.
    Whole,
}

impl Kind {
    /// Every family.
    pub const ALL: &[Self] = &[Self::Uncoded, Self::Blocks, Self::Carousel, Self::Whole];

    /// The attack that suits the family, in a few words.
    pub fn attack(self) -> &'static str {
        match self {
            Self::Uncoded => "one bit flipped",
            Self::Blocks => "one block erased",
            Self::Carousel => "the same block erased in every revolution",
            Self::Whole => "the cheapest box of rows and columns",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Uncoded => "uncoded",
            Self::Blocks => "blocks",
            Self::Carousel => "carousel",
            Self::Whole => "whole",
        })
    }
}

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
    Framed(Framed),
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
        let mut framed = needs.shortest().ok_or(Error::Noise { memory_bytes, noise })?;
        framed.revolutions = revolutions.unwrap_or(1);
        Ok(Self { message_bytes, layout: Layout::Framed(framed) })
    }

    /// The planner's shortest code when memory is no object.
    pub fn whole(message_bytes: u64, tolerance: Tolerance) -> Result<Self, Error> {
        let plan = Plan::new(&Request::new(message_bytes, Plan::MAX_MEMORY_BYTES, tolerance))?;
        Ok(Self { message_bytes, layout: Layout::Whole(plan) })
    }

    /// The baseline of this kind to compare with `plan`.
    ///
    /// Blocks and carousels get the plan's memory and stream length, and are made as dear to defeat
    /// as those allow. The other two take the length and the memory that they need.
    pub fn beside(kind: Kind, plan: &Plan) -> Result<Self, Error> {
        let (message_bytes, memory_bytes) = (plan.message_bytes(), plan.memory_bytes());
        let has_checksums = match kind {
            Kind::Uncoded => return Ok(Self::uncoded(message_bytes)),
            Kind::Whole => return Self::whole(message_bytes, plan.tolerance()),
            Kind::Blocks | Kind::Carousel => kind == Kind::Carousel,
        };
        let (noise, stream_bytes) = (plan.tolerance().fraction(), plan.stream_bytes());
        let framed = Needs { message_bytes, memory_bytes, noise, has_checksums }
            .strongest(stream_bytes)
            .ok_or(Error::NoRoom { kind, memory_bytes, stream_bytes })?;
        Ok(Self { message_bytes, layout: Layout::Framed(framed) })
    }

    /// The family.
    pub fn kind(&self) -> Kind {
        match self.layout {
            Layout::Uncoded => Kind::Uncoded,
            Layout::Framed(Framed { has_checksums: false, .. }) => Kind::Blocks,
            Layout::Framed(_) => Kind::Carousel,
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
            Layout::Framed(framed) => framed.stream_bytes(),
            Layout::Whole(plan) => plan.stream_bytes(),
        }
    }

    /// The most that a decoder allocates, on any input.
    pub fn memory_bytes(&self) -> u64 {
        match &self.layout {
            Layout::Uncoded => 0,
            Layout::Framed(framed) => framed.frame.memory_bytes(),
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
        let budget_flips = tolerance.flips_in(self.stream_bytes());
        let (mut state, mut output) = (self.start(!seed).map_err(Error::Victim)?, Vec::new());
        let mut receive = |piece: &[u8]| Self::push(&mut state, piece, &mut output);
        let flips =
            self.transmit(message, budget_flips, seed, &mut receive).map_err(Error::Victim)?;
        Self::finish(&mut state, &mut output);
        let correct_bytes = output.iter().zip(message).take_while(|(a, b)| a == b).count() as u64;
        Ok(Challenge { budget_flips, flips, correct_bytes, survived: output == message })
    }

    /// Gives `sink` the stream, attacked with at most `budget` flips, and returns how many it took.
    fn transmit(
        &self,
        message: &[u8],
        budget: u64,
        seed: u64,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<u64, VictimError> {
        let (expected, found) = (self.message_bytes, message.len() as u64);
        if expected != found {
            return Err(SetupError::MessageLength { expected, found }.into());
        }
        Ok(match &self.layout {
            Layout::Uncoded => {
                let mut stream = message.to_vec();
                let target = stream.get_mut(message.len() / 2).filter(|_| budget > 0);
                let flips = target.map(|byte| *byte ^= 1).map_or(0, |()| 1);
                sink(&stream);
                flips
            }
            Layout::Framed(framed) => framed.transmit(message, budget, sink),
            Layout::Whole(plan) => {
                let orders = Orders::new(Attack::SubBox).with_flips(budget).with_seed(seed);
                let mut jammer = Jammer::new(plan, orders)?;
                let (mut encoder, mut piece) = (Encoder::new(plan, message)?, vec![0; 1 << 16]);
                while let count @ 1.. = encoder.fill(&mut piece) {
                    jammer.jam(&mut piece[..count]);
                    sink(&piece[..count]);
                }
                jammer.flipped()
            }
        })
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.layout {
            Layout::Uncoded => f.write_str("no coding"),
            Layout::Whole(plan) => write!(f, "the plan {plan}"),
            Layout::Framed(framed) => {
                let frame::Frame { inner, length, dimension } = framed.frame;
                write!(
                    f,
                    "{} × Reed–Solomon [{length},{dimension}] over {inner:?}",
                    framed.frames()
                )?;
                match framed.revolutions {
                    _ if !framed.has_checksums => Ok(()),
                    1 => f.write_str(" with checksums, sent once"),
                    times => write!(f, " with checksums, sent {times} times"),
                }
            }
        }
    }
}

/// The state of a [`Baseline`]'s decoder.
#[derive(Clone, Debug)]
pub struct State(Inner);

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a box would add to the memory that is measured")]
enum Inner {
    Uncoded,
    Framed(Receiver),
    Whole(Decoder<'static>),
}

impl Victim for Baseline {
    type State = State;

    fn message_bytes(&self) -> u64 {
        self.message_bytes
    }

    fn memory_bytes(&self) -> u64 {
        self.memory_bytes()
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        check_length("stream", self.stream_bytes())?;
        let mut stream = Vec::with_capacity(self.stream_bytes() as usize);
        self.transmit(message, 0, 0, &mut |piece| stream.extend(piece))?;
        Ok(stream)
    }

    fn start(&self, seed: u64) -> Result<State, VictimError> {
        Ok(State(match &self.layout {
            Layout::Uncoded => Inner::Uncoded,
            Layout::Framed(framed) => Inner::Framed(Receiver::new(*framed)),
            Layout::Whole(plan) => Inner::Whole(plan.start(seed)?),
        }))
    }

    fn push(state: &mut State, input: &[u8], output: &mut Vec<u8>) {
        match &mut state.0 {
            Inner::Uncoded => output.extend(input),
            Inner::Framed(receiver) => receiver.push(input, false, output),
            Inner::Whole(decoder) => Plan::push(decoder, input, output),
        }
    }

    fn push_erased(state: &mut State, zeros: &[u8], output: &mut Vec<u8>) {
        match &mut state.0 {
            Inner::Framed(receiver) => receiver.push(zeros, true, output),
            Inner::Uncoded | Inner::Whole(_) => Self::push(state, zeros, output),
        }
    }

    fn finish(state: &mut State, output: &mut Vec<u8>) {
        if let Inner::Whole(decoder) = &mut state.0 {
            Plan::finish(decoder, output);
        }
    }
}
