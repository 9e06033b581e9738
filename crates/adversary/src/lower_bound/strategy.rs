//! One attack on one stream: which blocks are deleted, and at what cost to the budget.

use std::fmt;
use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cut::Cut;
use super::sample::{Fate, Sampler};
use super::settings::Settings;
use crate::victim::{Error, Victim, check_length};

/// About how many times a trial reports its progress.
const WATCHES: usize = 1024;

/// One block of the stream, and what the attack does with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The block's bytes in the stream.
    pub bytes: Range<usize>,
    /// The bytes of the message that the decoder must not get past during this block.
    pub interval: Range<usize>,
    /// Whether the attack wants the block deleted: because its set covers its interval, as in the
    /// proof, or because it [is added](Self::is_added).
    pub is_covered: bool,
    /// Whether the block is deleted only because the victim would output its data during a later,
    /// deleted block. The proof assumes that a decoder outputs nothing during deleted blocks.
    pub is_added: bool,
    /// The length of the deleted prefix: the whole of a covered block, until the budget runs out.
    pub deleted_bytes: usize,
}

/// An attack on the stream of one random message, fixed before any trial's seed is drawn.
#[derive(Clone)]
pub struct Strategy {
    settings: Settings,
    message: Vec<u8>,
    pub(super) clean: Vec<u8>,
    pub(super) cut: Cut,
    blocks: Vec<Block>,
    pub(super) bill: Bill,
}

/// What the deletions cost, in bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bill {
    pub(super) budget: u64,
    /// The cost of every block that the attack wants deleted.
    pub(super) needed: u64,
    pub(super) spent: u64,
}

impl Strategy {
    /// Samples the victim's states, grows the sets, and chooses the offset that deletes fewest blocks.
    pub fn find<V: Victim>(victim: &V, settings: &Settings) -> Result<Self, Error> {
        Self::find_in_stages(victim, settings, &mut || {})
    }

    /// How many times [`Self::find_in_stages`] reports.
    pub(super) fn stages(settings: &Settings) -> u64 {
        2 + u64::from(settings.coins)
    }

    /// Calls `stage_done` after encoding, after sampling each seed, and after choosing the offset.
    pub(super) fn find_in_stages<V: Victim>(
        victim: &V,
        settings: &Settings,
        stage_done: &mut dyn FnMut(),
    ) -> Result<Self, Error> {
        settings.check()?;
        let message = random_message(victim.message_bytes(), settings.seed)?;
        let clean = victim.encode(&message).map_err(Error::Victim)?;
        let cut = Cut::new(victim, clean.len(), settings);
        stage_done();

        let mut sampler = Sampler::new(victim, settings, &message, &clean, cut);
        for seed_index in 0..settings.coins {
            sampler.explore(seed_index)?;
            stage_done();
        }
        let rehearsal = sampler.choose_offset()?;
        stage_done();

        let block = |(index, &fate)| Block {
            bytes: cut.bytes(index),
            interval: cut.interval(index, rehearsal.offset),
            is_covered: fate != Fate::Intact,
            is_added: fate == Fate::Added,
            deleted_bytes: 0,
        };
        let mut blocks: Vec<_> = rehearsal.fates.iter().enumerate().map(block).collect();
        let bill = spend(&mut blocks, &clean, cut, settings);
        Ok(Self { settings: *settings, message, clean, cut, blocks, bill })
    }

    /// The message that was sent.
    pub fn message(&self) -> &[u8] {
        &self.message
    }

    /// The blocks, which make up the stream.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Runs trial number `trial`, whose seed the attack never saw, and returns its output.
    ///
    /// `watch` is told the bytes read and the bytes written, about a thousand times.
    pub fn trial<V: Victim>(
        &self,
        victim: &V,
        trial: u32,
        mut watch: impl FnMut(usize, usize),
    ) -> Result<Vec<u8>, Error> {
        let mut state = victim.start(self.settings.trial_seed(trial)).map_err(Error::Victim)?;
        let piece_bytes = self.clean.len() / WATCHES + 1;
        let zeros = vec![0; piece_bytes];
        let mut read = 0;
        let mut output = Vec::new();
        for block in &self.blocks {
            let (deleted, intact) = self.clean[block.bytes.clone()].split_at(block.deleted_bytes);
            for piece in deleted.chunks(piece_bytes) {
                let zeros = &zeros[..piece.len()];
                self.settings.channel.push_deleted::<V>(&mut state, zeros, &mut output);
                read += piece.len();
                watch(read, output.len());
            }
            for piece in intact.chunks(piece_bytes) {
                V::push(&mut state, piece, &mut output);
                read += piece.len();
                watch(read, output.len());
            }
        }
        V::finish(&mut state, &mut output);
        watch(read, output.len());
        Ok(output)
    }

    /// The length of output that a decoder must stay below when it has read `read` bytes.
    pub(super) fn barrier(&self, read: usize) -> usize {
        let current = self.blocks.partition_point(|block| block.bytes.end < read);
        self.blocks[current].interval.end.min(self.message.len())
    }
}

/// The proof's counting argument holds for most messages, so a random one will do.
fn random_message(bytes: u64, seed: u64) -> Result<Vec<u8>, Error> {
    check_length("message", bytes)?;
    let mut message = vec![0; bytes as usize];
    Xoshiro256PlusPlus::seed_from_u64(!seed).fill_bytes(&mut message);
    Ok(message)
}

/// Deletes the covered blocks in order, up to the first packet that the budget cannot pay for.
fn spend(blocks: &mut [Block], clean: &[u8], cut: Cut, settings: &Settings) -> Bill {
    let budget = settings.tolerance.flips_in(clean.len() as u64);
    let mut bill = Bill { budget, needed: 0, spent: 0 };
    for block in blocks.iter_mut().filter(|block| block.is_covered) {
        for packet in clean[block.bytes.clone()].chunks(cut.packet_bytes) {
            bill.needed += settings.channel.cost_bits(packet);
            if bill.needed <= budget {
                bill.spent = bill.needed;
                block.deleted_bytes += packet.len();
            }
        }
    }
    bill
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strategy").field("blocks", &self.blocks).finish_non_exhaustive()
    }
}
