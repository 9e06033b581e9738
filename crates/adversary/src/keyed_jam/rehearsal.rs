//! How many flips destroy a frame. The answer is the same under every key, so a jammer measures it
//! on a frame and a receiver of its own.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as JammerRng;
use streamcode_stream::SetupError;
use streamcode_stream::packet::{Key, Listener, Options, Plan, Transmitter};

use crate::jam::bits;

const SAMPLES: usize = 24;
/// Each sample is found to within one part in this many.
const RESOLUTION: usize = 512;
const SERIAL: u64 = 1;

/// The flips for each frame that destroy the most frames for each flip.
pub(super) fn cheapest_weight(plan: &Plan, rng: &mut JammerRng) -> Result<usize, SetupError> {
    let key = Key::from_bytes(&rng.random());
    let frame = first_frame(plan, &key)?;
    let options = Options::new().with_plan(plan).with_key(&key).with_serial(SERIAL);
    let mut order: Vec<usize> = (0..8 * frame.len()).collect();
    let mut fatal_weights = Vec::new();
    for _ in 0..SAMPLES {
        order.shuffle(rng);
        // No code survives flips in half of its bits.
        let (mut harmless, mut fatal) = (0, order.len() / 2);
        while fatal - harmless > (fatal / RESOLUTION).max(1) {
            let weight = harmless.midpoint(fatal);
            let mut jammed = frame.clone();
            order[..weight].iter().for_each(|&bit| bits::flip(&mut jammed, bit));
            let mut listener = Listener::new(&options)?;
            let _ = listener.push(&jammed, |_| {});
            *(if listener.frames_taken() > 0 { &mut harmless } else { &mut fatal }) = weight;
        }
        fatal_weights.push(fatal);
    }
    fatal_weights.sort_unstable();
    // The weight of rank i destroys i of the samples.
    let best = (1..).zip(fatal_weights).max_by(|(i, a), (j, b)| (i * b).cmp(&(j * a)));
    Ok(best.map_or(0, |(_, weight)| weight))
}

/// Why the transmitter was stopped.
enum Stop {
    Frame(Vec<u8>),
    Failure(SetupError),
}

impl From<SetupError> for Stop {
    fn from(error: SetupError) -> Self {
        Self::Failure(error)
    }
}

fn first_frame(plan: &Plan, key: &Key) -> Result<Vec<u8>, SetupError> {
    let mut transmitter = Transmitter::keyed(plan, key, SERIAL, &[0; 16])?;
    let word = vec![0; plan.word_bytes().min(plan.message_bytes().unwrap_or(0)) as usize];
    match transmitter.send(&word, |frame| Err(Stop::Frame(frame.to_vec()))) {
        Err(Stop::Frame(frame)) => Ok(frame),
        Err(Stop::Failure(error)) => Err(error),
        Ok(()) => unreachable!("a whole word makes a frame ready"),
    }
}
