//! The false frames of each attack.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus as TamperRng;
use streamcode_stream::Format;
use streamcode_stream::packet::{Plan, Request};

use super::attack::Attack;
use super::forgery::Forgery;
use crate::jam::bits;
use crate::link::LinkError;

/// Forged frames for each true one. Without a key, the first stream to write is the one chosen.
const FORGERY_PACE: usize = 2;
/// The frames that a replayer keeps.
const SAMPLE_FRAMES: usize = 256;
const CHECKSUM_BYTES: usize = size_of::<u32>();

/// One source of false frames.
#[derive(Debug)]
pub(super) enum Injection {
    Forged(Box<Forgery>),
    Altered,
    Truncated {
        previous: Vec<u8>,
    },
    Headers {
        bytes: usize,
    },
    /// A uniform `sample` of the frames delivered so far, and the `latest` of them.
    Replayed {
        sample: Vec<Vec<u8>>,
        latest: Vec<u8>,
        delivered: usize,
    },
    Recorded {
        recording: Vec<u8>,
        frame_bytes: usize,
        frames_seen: usize,
    },
}

impl Injection {
    /// The sources that make up `attack`.
    pub(super) fn of(
        attack: Attack,
        plan: &Plan,
        recording: &[u8],
        rng: &mut TamperRng,
    ) -> Result<Vec<Self>, LinkError> {
        let frame_bytes = plan.packet_bytes() as usize;
        let only = match attack {
            Attack::Forge => Self::Forged(Forgery::new(plan, rng)?.into()),
            Attack::Downgrade => return Self::unkeyed(plan, rng),
            Attack::Alter => Self::Altered,
            Attack::Truncate => Self::Truncated { previous: Vec::new() },
            // All that is not payload is at least as long as the header.
            Attack::Flood => Self::Headers { bytes: frame_bytes - plan.payload_bytes() as usize },
            Attack::Replay => {
                Self::Replayed { sample: Vec::new(), latest: Vec::new(), delivered: 0 }
            }
            Attack::Rollback if recording.is_empty() => {
                return Err(LinkError::Unsuited("rollback needs a recording of an earlier run"));
            }
            Attack::Rollback => {
                Self::Recorded { recording: recording.to_vec(), frame_bytes, frames_seen: 0 }
            }
            Attack::Barrage => {
                let mut all = Vec::new();
                for &part in Attack::ALL {
                    if part != attack && (part != Attack::Rollback || !recording.is_empty()) {
                        all.extend(Self::of(part, plan, recording, rng)?);
                    }
                }
                return Ok(all);
            }
        };
        Ok(vec![only])
    }

    /// Forgeries with the code of `plan` and no key, in each format whose frames are not too long.
    fn unkeyed(plan: &Plan, rng: &mut TamperRng) -> Result<Vec<Self>, LinkError> {
        let request = Request::new(plan.message_bytes(), plan.memory_bytes());
        let plans = [Format::Three, Format::Two]
            .into_iter()
            .filter_map(|format| Plan::with_shape(&request.with_format(format), plan.shape()).ok());
        plans.map(|plan| Ok(Self::Forged(Forgery::new(&plan, rng)?.announcing().into()))).collect()
    }

    /// Sends the false frames that go before the true `frame`, or in its place if it `is_lost`.
    /// A lost frame is never kept, since to deliver it late could only help the receiver.
    pub(super) fn precede(
        &mut self,
        frame: &[u8],
        is_lost: bool,
        rng: &mut TamperRng,
        send: &mut dyn FnMut(&[u8]),
    ) {
        match self {
            Self::Forged(forgery) => (0..FORGERY_PACE).for_each(|_| send(&forgery.next_frame())),
            Self::Altered => send(&altered(frame, rng)),
            Self::Truncated { previous } => {
                // The end goes before the start, or a byte stream would join them again.
                let cut = rng.random_range(0..frame.len());
                send(&frame[cut + 1..]);
                send(&[&frame[..cut], previous.get(cut..).unwrap_or_default()].concat());
                send(&frame[..cut]);
                if !is_lost {
                    frame.clone_into(previous);
                }
            }
            Self::Headers { bytes } => {
                let header = &frame[..frame.len().min(*bytes)];
                (0..frame.len() / header.len()).for_each(|_| send(header));
            }
            Self::Replayed { sample, latest, delivered } => {
                send(sample.choose(rng).unwrap_or(latest));
                send(latest);
                if !is_lost {
                    frame.clone_into(latest);
                    keep_sample(sample, frame, *delivered, rng);
                    *delivered += 1;
                }
            }
            Self::Recorded { recording, frame_bytes, frames_seen } => {
                let mut frames = recording.chunks(*frame_bytes);
                if *frames_seen == 0 {
                    frames.clone().for_each(&mut *send);
                }
                send(frames.nth(*frames_seen % frames.len()).unwrap_or_default());
                *frames_seen += 1;
            }
        }
    }
}

/// Reservoir sampling, for a `frame` that comes after `earlier` others.
fn keep_sample(sample: &mut Vec<Vec<u8>>, frame: &[u8], earlier: usize, rng: &mut TamperRng) {
    if sample.len() < SAMPLE_FRAMES {
        sample.push(frame.to_vec());
    } else if let Some(slot) = sample.get_mut(rng.random_range(0..=earlier)) {
        frame.clone_into(slot);
    }
}

/// `frame` with one bit flipped, and its last bytes changed as a CRC-32C there would change.
///
/// A CRC is affine, so that change depends only on how far the bit is from the end.
fn altered(frame: &[u8], rng: &mut TamperRng) -> Vec<u8> {
    let mut altered = frame.to_vec();
    if let Some((body @ [_, ..], checksum)) = altered.split_last_chunk_mut::<CHECKSUM_BYTES>() {
        let before = crc32c::crc32c(body);
        bits::flip(body, rng.random_range(0..8 * body.len()));
        *checksum = (u32::from_le_bytes(*checksum) ^ before ^ crc32c::crc32c(body)).to_le_bytes();
    }
    altered
}
