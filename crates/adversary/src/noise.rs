//! What a radio does by accident: bits that flip at random, slips, and reversed polarity.
//!
//! ```
//! use streamcode_adversary::loss::{Attack, Dropper, Orders};
//! use streamcode_adversary::noise::{Noise, Slips};
//! use streamcode_adversary::trial::{Session, Trial};
//! use streamcode_stream::packet::{Loss, Plan, Request};
//!
//! let (noise, lost) = ("1%".parse()?, "10%".parse()?);
//! let request = Request::new(Some(20_000), 8192).with_packet_bytes(222);
//! let plan = Plan::new(&request.with_noise(noise).with_loss(Loss::Share(lost)))?;
//!
//! let dropper = Dropper::new(&plan, Orders::new(Attack::Worst).with_share(lost));
//! let radio = (Slips::new(dropper, 1), Noise::new(noise, 2).inverting());
//! assert!(Trial::new(&[7; 20_000]).run_link(&Session::new(&plan, 0), radio)?.is_exact);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::Tolerance;

use crate::jam::bits;
use crate::link::Link;
use crate::loss::Dropper;

/// A slip loses or inserts at most this many bits.
const LONGEST_SLIP: usize = 24;
/// A soft value of this size stands for a noiseless bit, which leaves room for noise three times as large.
const SOFT_UNIT: f32 = 32.0;

/// A [`Link`] that flips each bit independently: the binary symmetric channel.
#[derive(Clone, Debug)]
pub struct Noise {
    chance: f64,
    inverts: bool,
    rng: Xoshiro256PlusPlus,
    flipped: u64,
}

impl Noise {
    /// A link that flips each bit with this `chance`.
    pub fn new(chance: Tolerance, seed: u64) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { chance: chance.fraction(), inverts: false, rng, flipped: 0 }
    }

    /// The same link with its polarity reversed.
    #[must_use]
    pub fn inverting(self) -> Self {
        Self { inverts: true, ..self }
    }

    /// How many bits the noise has flipped so far.
    pub fn flipped(&self) -> u64 {
        self.flipped
    }
}

impl Link for Noise {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        let frame_bits = 8 * frame.len();
        let flips = Binomial::new(frame_bits as u64, self.chance).expect("a chance is from 0 to 1");
        let flips = self.rng.sample(flips);
        self.flipped += flips;
        let mut noisy = vec![0; frame.len()];
        bits::scatter(&mut noisy, 0..frame_bits, flips as usize, &mut self.rng);
        bits::add(&mut noisy, frame);
        if self.inverts {
            noisy.iter_mut().for_each(|byte| *byte = !*byte);
        }
        arrive(&noisy);
    }
}

/// A [`Link`] on which some frames lose or gain a few bits, so that all later ones are shifted.
///
/// A byte's most significant bit comes first. The link carries a stream of bytes, not datagrams.
#[derive(Clone, Debug)]
pub struct Slips {
    dropper: Dropper,
    rng: Xoshiro256PlusPlus,
    /// The last bits, which do not yet fill a byte.
    held: Vec<bool>,
}

impl Slips {
    /// A link with one slip in each frame that `dropper` would lose.
    pub fn new(dropper: Dropper, seed: u64) -> Self {
        Self { dropper, rng: Xoshiro256PlusPlus::seed_from_u64(seed), held: Vec::new() }
    }

    /// The dropper, which counts the frames and those that slipped.
    pub fn dropper(&self) -> &Dropper {
        &self.dropper
    }

    fn deliver(&mut self, arrive: &mut dyn FnMut(&[u8])) {
        let pack = |bits: &[bool; 8]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
        let bytes: Vec<u8> = self.held.as_chunks().0.iter().map(pack).collect();
        self.held.drain(..8 * bytes.len());
        arrive(&bytes);
    }
}

impl Link for Slips {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        let start = self.held.len();
        self.held.extend(in_link_order(frame));
        if !frame.is_empty() && self.dropper.drops_next() {
            let at = self.rng.random_range(start..self.held.len());
            let length = self.rng.random_range(1..=LONGEST_SLIP);
            if self.rng.random() {
                self.held.drain(at..self.held.len().min(at + length));
            } else {
                self.held.splice(at..at, (0..length).map(|_| self.rng.random::<bool>()));
            }
        }
        self.deliver(arrive);
    }

    fn finish(&mut self, arrive: &mut dyn FnMut(&[u8])) {
        self.held.resize(self.held.len().next_multiple_of(8), false);
        self.deliver(arrive);
    }
}

/// Binary phase-shift keying under white Gaussian noise, for a listener that takes
/// [soft input](streamcode_stream::packet::Listener::push_soft).
#[derive(Clone, Debug)]
pub struct Gaussian {
    deviation: f32,
    rng: Xoshiro256PlusPlus,
}

impl Gaussian {
    /// A channel whose energy for each bit sent, over the noise's density (Es/N0), is `decibels`.
    pub fn new(decibels: f64, seed: u64) -> Self {
        let deviation = (0.5 / 10f64.powf(decibels / 10.0)).sqrt() as f32;
        Self { deviation, rng: Xoshiro256PlusPlus::seed_from_u64(seed) }
    }

    /// What a demodulator makes of `bytes`: their hard decisions, and a soft value for each bit.
    pub fn demodulate(&mut self, bytes: &[u8]) -> (Vec<u8>, Vec<i8>) {
        let mut hard = vec![0; bytes.len()];
        let mut soft = Vec::with_capacity(8 * bytes.len());
        for (index, bit) in in_link_order(bytes).enumerate() {
            let noise = self.deviation * self.rng.sample::<f32, _>(StandardNormal);
            let level = if bit { noise - 1.0 } else { noise + 1.0 };
            hard[index / 8] |= u8::from(level < 0.0) << (7 - index % 8);
            // Rounding away from zero keeps the sign, so that both outputs have the same decisions.
            soft.push((SOFT_UNIT * level.abs()).ceil().clamp(1.0, 127.0).copysign(level) as i8);
        }
        (hard, soft)
    }
}

fn in_link_order(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1))
}
