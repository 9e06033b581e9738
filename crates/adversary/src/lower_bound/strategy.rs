//! One attack on one stream: which blocks go, and what the budget pays for.

use std::fmt;
use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::sample::Sampler;
use super::{Channel, Error, Settings, Victim, check_length};

/// One block of the stream, and what the attack does with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// Its bytes in the stream.
    pub bytes: Range<usize>,
    /// The bytes of the message that the decoder must not get past during it.
    pub interval: Range<usize>,
    /// Whether its set covers its interval, so that the proof deletes it.
    pub is_covered: bool,
    /// How many of its first bytes are deleted: all if it is covered, until the budget runs out.
    pub deleted_bytes: usize,
}

/// An attack on the stream of one random message, fixed before any trial's coins are drawn.
#[derive(Clone)]
pub struct Strategy {
    pub(super) settings: Settings,
    message: Vec<u8>,
    pub(super) clean: Vec<u8>,
    blocks: Vec<Block>,
    pub(super) step: usize,
    /// The bits that all the covered blocks would take, and those that the budget paid for.
    pub(super) needed_bits: u64,
    pub(super) spent_bits: u64,
}

impl Strategy {
    /// Samples the victim's states, grows the sets, and chooses the offset that deletes fewest blocks.
    pub fn find<V: Victim>(victim: &V, settings: &Settings) -> Result<Self, Error> {
        settings.check()?;
        check_length("message", victim.message_bytes())?;
        // The counting argument holds for most messages, so a random one will do.
        let mut message = vec![0; victim.message_bytes() as usize];
        Xoshiro256PlusPlus::seed_from_u64(!settings.seed).fill_bytes(&mut message);
        let clean = victim.encode(&message).map_err(Error::Victim)?;

        let mut sampler = Sampler::new(victim, settings, &message, &clean);
        (0..settings.coins).try_for_each(|coins| sampler.explore(coins))?;
        let (mut fewest, mut best) = (usize::MAX, (0, Vec::new()));
        for _ in 0..settings.rehearsals {
            let (at_least, offset) = sampler.sets.cheapest_offset();
            if at_least >= fewest {
                break;
            }
            let covered = sampler.rehearse(offset)?;
            let count = covered.iter().filter(|&&is_covered| is_covered).count();
            if count < fewest {
                (fewest, best) = (count, (offset, covered));
            }
        }

        let (offset, covered) = best;
        let block = |(index, is_covered)| Block {
            bytes: sampler.block(index),
            interval: sampler.sets.interval(index, offset),
            is_covered,
            deleted_bytes: 0,
        };
        let (blocks, step) =
            (covered.into_iter().enumerate().map(block).collect(), sampler.sets.step());
        let mut strategy = Self {
            settings: *settings,
            message,
            clean,
            blocks,
            step,
            needed_bits: 0,
            spent_bits: 0,
        };
        strategy.spend();
        Ok(strategy)
    }

    /// Deletes the covered blocks in order, up to the first byte that the budget cannot pay for.
    fn spend(&mut self) {
        let budget = self.budget_bits();
        for block in self.blocks.iter_mut().filter(|block| block.is_covered) {
            for byte in &self.clean[block.bytes.clone()] {
                self.needed_bits += match self.settings.channel {
                    Channel::Flips => u64::from(byte.count_ones()),
                    Channel::Erasures => 8,
                };
                if self.needed_bits <= budget {
                    self.spent_bits = self.needed_bits;
                    block.deleted_bytes += 1;
                }
            }
        }
    }

    pub(super) fn budget_bits(&self) -> u64 {
        self.settings.tolerance.flips_in(self.clean.len() as u64)
    }

    /// The message that was sent.
    pub fn message(&self) -> &[u8] {
        &self.message
    }

    /// The blocks, which make up the stream.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Runs trial number `trial`, whose coins the attack never saw, and returns its output.
    ///
    /// `watch` is told the bytes read and the bytes written, about a thousand times.
    pub fn trial<V: Victim>(
        &self,
        victim: &V,
        trial: u32,
        mut watch: impl FnMut(usize, usize),
    ) -> Result<Vec<u8>, Error> {
        let mut state = victim.start(self.settings.trial_seed(trial)).map_err(Error::Victim)?;
        let zeros = vec![0; self.clean.len() / 1024 + 1];
        let (mut read, mut output) = (0, Vec::new());
        for block in &self.blocks {
            let (deleted, intact) = self.clean[block.bytes.clone()].split_at(block.deleted_bytes);
            let deleted = deleted.chunks(zeros.len()).map(|piece| (&zeros[..piece.len()], true));
            for (piece, is_deleted) in deleted.chain(intact.chunks(zeros.len()).map(|p| (p, false)))
            {
                if is_deleted && self.settings.channel == Channel::Erasures {
                    V::push_erased(&mut state, piece, &mut output);
                } else {
                    V::push(&mut state, piece, &mut output);
                }
                read += piece.len();
                watch(read, output.len());
            }
        }
        V::finish(&mut state, &mut output);
        watch(read, output.len());
        Ok(output)
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strategy").field("blocks", &self.blocks).finish_non_exhaustive()
    }
}
