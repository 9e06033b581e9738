//! Droppers: links that lose packets, and never more than their budget.
//!
//! An [`Attack`] says which packets it would like to lose, and the one [`Dropper`] holds it to the
//! budget. By default that is all that the plan [allows](Plan::allows), refills included.
//!
//! ```
//! use std::io::Read;
//!
//! use streamcode_adversary::loss::{Attack, Dropper, Orders};
//! use streamcode_stream::packet::{self, Loss, Plan, Receiver, Request};
//!
//! let message = b"left, right, ".repeat(4000);
//! let request = Request::new(Some(52_000), 8192).with_loss(Loss::Share("10%".parse()?));
//! let plan = Plan::new(&request.with_packet_bytes(222))?;
//! let stream = packet::encode(&plan, &message)?;
//! let survives = |orders| -> Result<bool, Box<dyn std::error::Error>> {
//!     let mut arrived = Vec::new();
//!     Dropper::new(&plan, orders).over(&stream[..]).read_to_end(&mut arrived)?;
//!     let mut copy = Vec::new();
//!     Receiver::new(&plan)?.push(&arrived, |bytes| copy.extend_from_slice(bytes))?;
//!     Ok(copy == message)
//! };
//!
//! // No dropper wins with the plan's budget, and the worst wins with one packet more.
//! for &attack in Attack::ALL {
//!     assert!(survives(Orders::new(attack))?);
//! }
//! assert!(!survives(Orders::new(Attack::Worst).with_budget(plan.budget_packets() + 1))?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allowance;
mod attack;
mod orders;
mod wish;

use std::io::{self, Read};

use streamcode_stream::packet::Plan;

use crate::link::Link;
use allowance::{Allowance, Ledger};
pub use attack::{Attack, UnknownAttack};
pub use orders::Orders;
use wish::Wish;

/// Decides which packets are lost. As an iterator it says so of each packet in turn, for ever.
#[derive(Clone, Debug)]
pub struct Dropper {
    wish: Wish,
    ledger: Ledger,
    packets: u64,
    packet_bytes: usize,
    /// Whether the receiver finds frames by their position.
    keeps_places: bool,
}

impl Dropper {
    /// A dropper of `plan`'s packets, finite or endless.
    pub fn new(plan: &Plan, orders: Orders) -> Self {
        let allowance = Allowance::new(plan, &orders);
        Self {
            wish: Wish::new(plan, &orders, allowance),
            ledger: Ledger::new(allowance),
            packets: 0,
            packet_bytes: plan.packet_bytes() as usize,
            keeps_places: plan.needs_serial(),
        }
    }

    /// Whether the next packet is lost.
    pub fn drops_next(&mut self) -> bool {
        let packet = self.packets;
        self.packets += 1;
        self.wish.wants(packet, self.ledger.losses()) && self.ledger.try_lose(packet)
    }

    /// How many packets have come by so far, lost or not.
    pub fn packets(&self) -> u64 {
        self.packets
    }

    /// How many of them were lost.
    pub fn dropped(&self) -> u64 {
        self.ledger.losses()
    }

    /// A reader that leaves the lost packets out of `stream`, in which they lie end to end. It
    /// holds nothing back, so it suits a live stream.
    pub fn over<R: Read>(&mut self, stream: R) -> Thinned<'_, R> {
        Thinned { dropper: self, stream, rest_of_packet: 0, is_lost: false }
    }
}

impl Iterator for Dropper {
    type Item = bool;

    fn next(&mut self) -> Option<bool> {
        Some(self.drops_next())
    }
}

/// Under a plan against jamming a lost frame arrives as zeros, so that later frames keep their places.
impl Link for Dropper {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        if !self.drops_next() {
            arrive(frame);
        } else if self.keeps_places {
            arrive(&vec![0; frame.len()]);
        }
    }
}

/// A stream as it comes out of a [`Dropper`].
#[derive(Debug)]
pub struct Thinned<'a, R> {
    dropper: &'a mut Dropper,
    stream: R,
    rest_of_packet: usize,
    is_lost: bool,
}

impl<R> Thinned<'_, R> {
    /// Moves the bytes that arrive to the front, and counts them.
    fn thin(&mut self, bytes: &mut [u8]) -> usize {
        let mut seen = 0;
        let mut kept = 0;
        while seen < bytes.len() {
            if self.rest_of_packet == 0 {
                self.rest_of_packet = self.dropper.packet_bytes;
                self.is_lost = self.dropper.drops_next();
            }
            let count = self.rest_of_packet.min(bytes.len() - seen);
            if !self.is_lost {
                bytes.copy_within(seen..seen + count, kept);
                kept += count;
            }
            seen += count;
            self.rest_of_packet -= count;
        }
        kept
    }
}

impl<R: Read> Read for Thinned<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // To return no bytes would end the stream.
        loop {
            let count = self.stream.read(out)?;
            let kept = self.thin(&mut out[..count]);
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
