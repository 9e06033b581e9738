//! The two ends of a simulated link, and the key that they keep from it.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::SetupError;
use streamcode_stream::packet::{self, FrameDecoder, Identifier, Key, Options, Plan, Transmitter};

/// The serial of the run. A recording has the one before.
const SERIAL: u64 = 2;

/// One run of a sender and its receiver, for [`Trial::run_link`](super::Trial::run_link).
///
/// If the plan is keyed, the session makes the key and shows it to nobody. The receiver refuses
/// older serials, and is told the plan only if the frames do not state it. Under a plan against
/// jamming, it is also told of each frame that the link does not deliver at all.
#[derive(Debug)]
pub struct Session {
    pub(super) plan: Plan,
    pub(super) laps: u64,
    pub(super) has_datagrams: bool,
    key: Option<Key>,
}

impl Session {
    /// One lap over a link that carries a stream of bytes. The key comes from `seed`.
    pub fn new(plan: &Plan, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        // An attack with the same seed draws from another part of the sequence.
        rng.long_jump();
        let key = plan.is_keyed().then(|| Key::from_bytes(&rng.random()));
        Self { plan: *plan, laps: 1, has_datagrams: false, key }
    }

    /// The same session with the message sent this many times.
    #[must_use]
    pub fn with_laps(self, laps: u64) -> Self {
        Self { laps, ..self }
    }

    /// The same session over a link that keeps the boundaries of datagrams, or over one of bytes.
    #[must_use]
    pub fn with_datagrams(self, has_datagrams: bool) -> Self {
        Self { has_datagrams, ..self }
    }

    /// The stream of the sender's previous run, which carried `message`.
    pub fn recording(&self, message: &[u8]) -> Result<Vec<u8>, SetupError> {
        match &self.key {
            Some(key) => packet::encode_keyed(&self.plan, key, SERIAL - 1, message),
            None => packet::encode(&self.plan, message),
        }
    }

    pub(super) fn transmitter(&self, message: &[u8]) -> Result<Transmitter, SetupError> {
        let Some(key) = &self.key else {
            return Transmitter::new(&self.plan, Identifier::of(message));
        };
        let mut digest = key.digest();
        digest.update(message);
        Transmitter::keyed(&self.plan, key, SERIAL, &digest.finish())
    }

    pub(super) fn options(&self) -> Options<'_> {
        let (plan, options) = (&self.plan, Options::new());
        let options = match plan.needs_ticket() {
            true => options.with_plan(plan),
            false => {
                options.with_longest_frame(plan.packet_bytes()).with_memory(plan.memory_bytes())
            }
        };
        let decoder = plan.frame_code().map(FrameDecoder::new);
        let options = decoder.map_or(options, |decoder| options.with_frame_decoder(decoder));
        match &self.key {
            Some(key) if plan.needs_serial() => options.with_key(key).with_serial(SERIAL),
            Some(key) => options.with_key(key).with_serials_after(SERIAL - 1),
            None => options,
        }
    }
}
