//! A stream of the attacker's own making.

use std::collections::VecDeque;

use rand::{Rng, RngExt};
use streamcode_stream::SetupError;
use streamcode_stream::packet::{Key, Plan, Transmitter};

/// The forged message is this, over and over.
const TEXT: &[u8] = b"FORGED ";

/// The frames of a forged message, lap after lap.
#[derive(Debug)]
pub(super) struct Forgery {
    transmitter: Transmitter,
    /// An endless message never reaches its length.
    message_bytes: u64,
    sent_bytes: u64,
    ready: VecDeque<Vec<u8>>,
}

impl Forgery {
    pub(super) fn new(plan: &Plan, rng: &mut impl Rng) -> Result<Self, SetupError> {
        let transmitter = if plan.is_keyed() {
            Transmitter::keyed(plan, &Key::from_bytes(&rng.random()), u64::MAX, &rng.random())?
        } else {
            Transmitter::new(plan, rng.random())?
        };
        let message_bytes = plan.message_bytes().unwrap_or(u64::MAX);
        Ok(Self { transmitter, message_bytes, sent_bytes: 0, ready: VecDeque::new() })
    }

    /// The same forgery with its ticket among the frames, if they are of format 2.
    pub(super) fn announcing(self) -> Self {
        Self { transmitter: self.transmitter.announcing(), ..self }
    }

    pub(super) fn next_frame(&mut self) -> Vec<u8> {
        loop {
            if let Some(frame) = self.ready.pop_front() {
                return frame;
            }
            self.advance().expect("the message has the plan's length");
        }
    }

    fn advance(&mut self) -> Result<(), SetupError> {
        let link = |frame: &[u8]| {
            self.ready.push_back(frame.to_vec());
            Ok::<_, SetupError>(())
        };
        // The forger of a live plan keeps a clock of its own, and always has more to send.
        if let Some(due) = self.transmitter.deadline().filter(|_| self.transmitter.is_congested()) {
            return self.transmitter.tick(due, link);
        }
        let piece = (self.message_bytes - self.sent_bytes).min(TEXT.len() as u64);
        self.sent_bytes += piece;
        if piece > 0 {
            return self.transmitter.send(&TEXT[..piece as usize], link);
        }
        self.transmitter.finish(link)?;
        self.sent_bytes = 0;
        self.transmitter.next_lap()
    }
}
