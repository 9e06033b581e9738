//! Victims that come with the crate, at sizes that show the effect in seconds.

use std::fmt;
use std::str::FromStr;

use streamcode_stream::packet::{self, Loss};
use streamcode_stream::{Plan, Request, Tolerance};

use super::condition::refuted_stream_bytes;
use super::experiment::attack_with_progress;
use super::outcome::Outcome;
use super::settings::{Channel, Settings};
use crate::baseline::Baseline;
use crate::victim::{Error, Kind, check_length};

const BASELINE_MEMORY_BYTES: u64 = 1 << 10;
const REVOLUTIONS: u64 = 4;
/// Blocks are built to survive the budget as random noise, up to this rate in billionths. At the
/// default sizes the attack flips a far smaller share.
const MOST_NOISE: u32 = 100_000_000;
/// A default plan has the longest message that keeps its stream within this length.
const PLAN_STREAM_BYTES: u64 = 6 << 20;
const PLAN_MEMORY_BYTES: u64 = 2 << 10;
const PACKETS_MEMORY_BYTES: u64 = 16 << 10;
/// The ratio of the message to the memory, by default, for the packet code.
const PACKETS_MEMORIES: u64 = 16;
/// The ratio of the memory to a packet, as far as the packet lengths of real links allow.
const PACKETS_IN_MEMORY: u64 = 64;
const SHORTEST_PACKET_BYTES: u64 = 51;

/// A built-in victim. Its text form is its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// [`Baseline::blocks`]. If that stream is too long for the theorem but a shorter block code
    /// exists that is not, the default is the strongest block code of the theorem's length.
    Blocks,
    /// [`Baseline::carousel`].
    Carousel,
    /// A stream of the product code, planned for the attack's budget.
    Product,
    /// A stream of the packet code, planned for the attack's budget. Its promise is about lost
    /// packets, so the channel is always [`Channel::Erasures`].
    Packets,
}

/// The sizes of a [`Target`]. Those left out are chosen to suit the budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// The length of the message.
    pub message_bytes: Option<u64>,
    /// The most that the decoder may allocate.
    pub memory_bytes: Option<u64>,
    /// How many times a carousel goes round. The other targets refuse it.
    pub revolutions: Option<u64>,
    /// The longest stream for blocks or a carousel, which then take the most flips to defeat that
    /// this length allows. The other targets have their plan's length, and refuse it.
    pub stream_bytes: Option<u64>,
}

impl Target {
    /// Every target.
    pub const ALL: &[Self] = &[Self::Blocks, Self::Carousel, Self::Product, Self::Packets];

    /// The target's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Blocks => "blocks",
            Self::Carousel => "carousel",
            Self::Product => "product",
            Self::Packets => "packets",
        }
    }

    /// Builds the victim and [attacks](super::attack) it.
    pub fn attack(self, sizes: Sizes, settings: &Settings) -> Result<Outcome, Error> {
        self.attack_with_progress(sizes, settings, |_, _| {})
    }

    /// The same, with the reports of [`attack_with_progress`].
    pub fn attack_with_progress(
        self,
        sizes: Sizes,
        settings: &Settings,
        progress: impl FnMut(u64, u64),
    ) -> Result<Outcome, Error> {
        if sizes.revolutions.is_some() && self != Self::Carousel {
            return Err(Error::Setting("only a carousel has revolutions"));
        }
        if sizes.revolutions.is_some() && sizes.stream_bytes.is_some() {
            return Err(Error::Setting("a carousel takes its revolutions or its length, not both"));
        }
        let tolerance = settings.tolerance;
        match self {
            Self::Blocks | Self::Carousel => {
                let kind = if self == Self::Blocks { Kind::Blocks } else { Kind::Carousel };
                attack_with_progress(&baseline(kind, sizes, tolerance)?, settings, progress)
            }
            _ if sizes.stream_bytes.is_some() => {
                Err(Error::Setting("only blocks and a carousel can be given a length"))
            }
            Self::Product => attack_with_progress(&plan(sizes, tolerance)?, settings, progress),
            Self::Packets => {
                let settings = Settings { channel: Channel::Erasures, ..*settings };
                attack_with_progress(&packet_plan(sizes, tolerance)?, &settings, progress)
            }
        }
    }
}

fn packet_plan(sizes: Sizes, tolerance: Tolerance) -> Result<packet::Plan, Error> {
    let memory = sizes.memory_bytes.unwrap_or(PACKETS_MEMORY_BYTES);
    let message = sizes.message_bytes.unwrap_or(memory.saturating_mul(PACKETS_MEMORIES));
    let packet_bytes = (memory / PACKETS_IN_MEMORY)
        .clamp(SHORTEST_PACKET_BYTES, packet::Request::DEFAULT_PACKET_BYTES);
    let request = packet::Request::new(Some(message), memory).with_packet_bytes(packet_bytes);
    Ok(packet::Plan::new(&request.with_loss(Loss::Share(tolerance)))?)
}

fn baseline(kind: Kind, sizes: Sizes, tolerance: Tolerance) -> Result<Baseline, Error> {
    let memory = sizes.memory_bytes.unwrap_or(BASELINE_MEMORY_BYTES);
    // The attack beats about ρ·n/2s revolutions, so a smaller budget needs a longer message.
    let memories = (12.8 / tolerance.fraction()).clamp(256.0, 1280.0) as u64;
    let message = sizes.message_bytes.unwrap_or(memory.saturating_mul(memories));
    let noise =
        Tolerance::from_billionths(MOST_NOISE).map_or(tolerance, |most| most.min(tolerance));
    if let Some(stream) = sizes.stream_bytes {
        check_length("stream", stream)?;
        return Baseline::strongest(kind, message, memory, stream, noise);
    }
    if kind == Kind::Carousel {
        let revolutions = sizes.revolutions.unwrap_or(REVOLUTIONS);
        return Baseline::carousel(message, memory, noise, revolutions);
    }
    let for_noise = Baseline::blocks(message, memory, noise)?;
    let refuted = refuted_stream_bytes(tolerance, message, memory);
    if (message..for_noise.stream_bytes()).contains(&refuted)
        && let Ok(within_theorem) = Baseline::strongest(kind, message, memory, refuted, noise)
    {
        return Ok(within_theorem);
    }
    Ok(for_noise)
}

fn plan(sizes: Sizes, tolerance: Tolerance) -> Result<Plan, Error> {
    let memory = sizes.memory_bytes.unwrap_or(PLAN_MEMORY_BYTES);
    let plan = |message| Plan::new(&Request::new(message, memory, tolerance));
    if let Some(message) = sizes.message_bytes {
        return Ok(plan(message)?);
    }
    let shortest = plan(64)?;
    let messages = (5..17).flat_map(|log| [3 << log, 4 << log]);
    let plans = messages.map_while(|message| plan(message).ok());
    let quick = plans.take_while(|plan| plan.stream_bytes() <= PLAN_STREAM_BYTES);
    Ok(quick.last().unwrap_or(shortest))
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Target {
    type Err = Error;

    /// Reads a name in any letter case.
    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::ALL.iter().find(|target| target.name().eq_ignore_ascii_case(text.trim()));
        named
            .copied()
            .ok_or(Error::Setting("the victims are blocks, carousel, product and packets"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn default_blocks_have_the_theorems_length_where_any_block_code_does() {
        let tolerance = "10%".parse().unwrap();
        let blocks = |message| {
            let sizes =
                Sizes { message_bytes: Some(message), memory_bytes: Some(64), ..Sizes::default() };
            baseline(Kind::Blocks, sizes, tolerance).unwrap()
        };
        assert!(blocks(16 << 20).stream_bytes() <= refuted_stream_bytes(tolerance, 16 << 20, 64));
        for message in [1 << 20, 1 << 30] {
            assert_eq!(blocks(message), Baseline::blocks(message, 64, tolerance).unwrap());
        }
    }
}
