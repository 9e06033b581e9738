//! A stream in an adversary's hands, and the account that holds the adversary to its budget.

use std::fmt;

use streamcode_stream::Tolerance;

use crate::victim::Victim;

/// How many of a stream's bits an adversary may damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// This number of bits, such as a plan's `budget_flips`.
    Bits(u64),
    /// This share of the stream's bits, rounded down.
    Share(Tolerance),
}

/// What an adversary did to a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// The budget.
    pub budget_bits: u64,
    /// The bits that arrived flipped, plus all the bits of the erased packets. Never more than the
    /// budget.
    pub spent_bits: u64,
    /// Whether the adversary asked for damage that the budget refused.
    pub was_limited: bool,
}

/// One stream on its way to the decoder.
///
/// The adversary may read all of it, and damage it in any order. A flipped bit costs 1, and an
/// erased packet costs all of its bits. Damage that the budget cannot pay for is not done, and the
/// method returns `false`. Bits are numbered from the lowest bit of the first byte.
pub struct Transmission<'a> {
    message: &'a [u8],
    sent: &'a [u8],
    /// The stream as it will arrive, with zeros in the erased packets.
    received: Vec<u8>,
    packet_bytes: usize,
    is_erased: Vec<bool>,
    damage: Damage,
}

impl<'a> Transmission<'a> {
    pub(super) fn new(
        message: &'a [u8],
        sent: &'a [u8],
        packet_bytes: usize,
        budget: Budget,
    ) -> Self {
        let budget_bits = match budget {
            Budget::Bits(bits) => bits,
            Budget::Share(share) => share.flips_in(sent.len() as u64),
        };
        Self {
            message,
            sent,
            received: sent.to_vec(),
            packet_bytes,
            is_erased: vec![false; sent.len().div_ceil(packet_bytes)],
            damage: Damage { budget_bits, spent_bits: 0, was_limited: false },
        }
    }

    /// The message, which the paper's adversary knows.
    pub fn message(&self) -> &'a [u8] {
        self.message
    }

    /// The stream as it was sent.
    pub fn sent(&self) -> &'a [u8] {
        self.sent
    }

    /// The length of a packet, or 1 if the stream is not made of packets.
    pub fn packet_bytes(&self) -> usize {
        self.packet_bytes
    }

    /// What remains of the budget.
    pub fn bits_left(&self) -> u64 {
        self.damage.budget_bits - self.damage.spent_bits
    }

    /// Makes `bit` arrive inverted. Asking twice for the same bit changes nothing more.
    ///
    /// # Panics
    /// If the bit is outside the stream.
    pub fn flip(&mut self, bit: u64) -> bool {
        let (at, mask) = (usize::try_from(bit / 8).unwrap_or(usize::MAX), 1 << (bit % 8));
        self.set_errors(at, self.errors(at) | mask)
    }

    /// Makes `bytes` arrive from offset `start` on, paying for the bits that differ from those
    /// sent. If the budget runs out, the bits up to that point are changed.
    ///
    /// # Panics
    /// If the bytes end outside the stream.
    pub fn overwrite(&mut self, start: usize, bytes: &[u8]) -> bool {
        let sent = &self.sent[start..][..bytes.len()];
        (start..)
            .zip(bytes.iter().zip(sent))
            .all(|(at, (new, sent))| self.set_errors(at, new ^ sent))
    }

    /// Loses a packet. The decoder learns of the loss through [`Victim::push_erased`].
    ///
    /// # Panics
    /// If the packet is outside the stream.
    pub fn erase(&mut self, packet: usize) -> bool {
        if self.is_erased[packet] {
            return true;
        }
        let start = packet * self.packet_bytes;
        let bytes = start..self.sent.len().min(start + self.packet_bytes);
        // The bits that are already flipped have been paid for.
        let cost: u64 = bytes.clone().map(|at| u64::from(self.errors(at).count_zeros())).sum();
        if cost > self.bits_left() {
            self.damage.was_limited = true;
            return false;
        }
        self.damage.spent_bits += cost;
        self.is_erased[packet] = true;
        self.received[bytes].fill(0);
        true
    }

    fn errors(&self, at: usize) -> u8 {
        self.received[at] ^ self.sent[at]
    }

    /// Replaces the error pattern of one byte, with as many of the lowest bits of `wanted` as the
    /// budget allows. Returns whether that is all of them.
    fn set_errors(&mut self, at: usize, wanted: u8) -> bool {
        if self.is_erased[at / self.packet_bytes] {
            return true;
        }
        self.damage.spent_bits -= u64::from(self.errors(at).count_ones());
        let mut errors = wanted;
        while u64::from(errors.count_ones()) > self.bits_left() {
            errors ^= 1 << errors.ilog2();
        }
        self.damage.spent_bits += u64::from(errors.count_ones());
        self.damage.was_limited |= errors != wanted;
        self.received[at] = self.sent[at] ^ errors;
        errors == wanted
    }

    /// Pushes the damaged stream to a decoder.
    pub(super) fn deliver<V: Victim>(&self, state: &mut V::State, output: &mut Vec<u8>) -> Damage {
        let mut rest = &self.received[..];
        for run in self.is_erased.chunk_by(|a, b| a == b) {
            let bytes;
            (bytes, rest) = rest.split_at(rest.len().min(run.len() * self.packet_bytes));
            let push = if run[0] { V::push_erased } else { V::push };
            push(state, bytes, output);
        }
        self.damage
    }
}

impl fmt::Debug for Transmission<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transmission").field("damage", &self.damage).finish_non_exhaustive()
    }
}
