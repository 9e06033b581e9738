//! Runs copies of the victim's decoder, to learn what good states output during each block.

use super::cut::Cut;
use super::sets::{Choice, Sets};
use super::settings::Settings;
use crate::victim::{Error, Victim};

/// Each added block costs a replay of the stream, so a rehearsal adds no more than this number.
const MOST_ADDED_BLOCKS: usize = 64;

/// What the attack does with a block, if the budget allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Intact,
    /// Deleted, because its set covers its interval.
    Covered,
    /// Deleted, because the victim would output this block's data during a later, deleted block.
    Added,
}

/// The result of simulating the attack at one offset.
#[derive(Clone, Debug)]
pub(super) struct Rehearsal {
    pub(super) offset: usize,
    pub(super) fates: Vec<Fate>,
    /// Whether a decoder got past an interval despite the deletions.
    pub(super) is_overtaken: bool,
}

impl Rehearsal {
    fn deletions(&self) -> usize {
        self.fates.iter().filter(|&&fate| fate != Fate::Intact).count()
    }

    /// The lower, the better for the attack.
    fn rank(&self) -> (bool, usize) {
        (self.is_overtaken, self.deletions())
    }
}

/// A decoder in a good state: all its output so far is right.
struct Runner<V: Victim> {
    state: V::State,
    written: usize,
    deletions: usize,
    /// Whether it wrote during the last block, and that block was intact.
    is_writing: bool,
}

/// The attacker's offline simulation, in which it knows the message and chooses the decoders' seeds.
pub(super) struct Sampler<'a, V> {
    victim: &'a V,
    settings: &'a Settings,
    message: &'a [u8],
    stream: &'a [u8],
    cut: Cut,
    sets: Sets,
}

impl<'a, V: Victim> Sampler<'a, V> {
    pub(super) fn new(
        victim: &'a V,
        settings: &'a Settings,
        message: &'a [u8],
        stream: &'a [u8],
        cut: Cut,
    ) -> Self {
        Self { victim, settings, message, stream, cut, sets: Sets::new(cut, settings) }
    }

    /// Runs the decoder with one seed over the stream. Whenever a state outputs during a block, a
    /// copy of that state sees the block deleted. The sample thus includes decoders that have
    /// fallen behind by different amounts.
    pub(super) fn explore(&mut self, seed_index: u32) -> Result<(), Error> {
        let mut runners = vec![self.start(seed_index)?];
        for block in 0..self.cut.blocks {
            let mut successors = Vec::new();
            for runner in runners {
                let ahead = self.observe(&runner, block);
                let is_idle = ahead.as_ref().is_some_and(|ahead| !ahead.is_writing);
                successors.extend(ahead);
                if !is_idle {
                    successors.extend(self.feed(runner, block, Fate::Covered));
                }
            }
            runners = self.thin_out(successors);
        }
        Ok(())
    }

    /// Keeps at most `Settings::states` runners, each with a different length of output.
    fn thin_out(&self, mut runners: Vec<Runner<V>>) -> Vec<Runner<V>> {
        runners.retain(|runner| runner.written < self.message.len());
        runners.sort_by_key(|runner| (runner.written, !runner.is_writing, runner.deletions));
        runners.dedup_by_key(|runner| runner.written);
        // The runner with the least output may yet output any later position, so it is always kept.
        // Runners that are writing come next, since idle ones add nothing to the sets.
        if let Some((_hindmost, others)) = runners.split_first_mut() {
            others.sort_by_key(|runner| !runner.is_writing);
        }
        runners.truncate(self.settings.states as usize);
        runners
    }

    /// Rehearses the cheapest offset. A rehearsal grows the sets, which can make another offset
    /// the cheapest, so this repeats up to `Settings::rehearsals` times.
    pub(super) fn choose_offset(&mut self) -> Result<Rehearsal, Error> {
        let mut tried = vec![self.sets.cheapest().offset];
        let mut best = self.rehearse(tried[0])?;
        for _ in 1..self.settings.rehearsals {
            let Choice { deletions, offset } = self.sets.cheapest();
            if deletions >= best.deletions() || tried.contains(&offset) {
                break;
            }
            tried.push(offset);
            let rival = self.rehearse(offset)?;
            if rival.rank() < best.rank() {
                best = rival;
            }
        }
        Ok(best)
    }

    /// Simulates the attack at `offset` until no decoder gets past an interval.
    ///
    /// The proof assumes that a decoder outputs nothing during a deleted block. A real decoder can
    /// output from its memory there, and so pass an interval that is shorter than the memory. That
    /// output came from earlier blocks, so the last intact block is deleted too.
    fn rehearse(&mut self, offset: usize) -> Result<Rehearsal, Error> {
        let mut fates = vec![Fate::Intact; self.cut.blocks];
        let mut overtaken_at = self.play(offset, &mut fates)?;
        for _ in 0..MOST_ADDED_BLOCKS {
            let before = &fates[..overtaken_at.unwrap_or(0)];
            let Some(source) = before.iter().rposition(|&fate| fate == Fate::Intact) else { break };
            fates[source] = Fate::Added;
            overtaken_at = self.play(offset, &mut fates)?;
        }
        Ok(Rehearsal { offset, fates, is_overtaken: overtaken_at.is_some() })
    }

    /// Simulates the whole stream, and marks the covered blocks. Returns the first block during which
    /// a decoder reached the end of the interval.
    ///
    /// Each block's set first records the output of the states that the deletions so far produce.
    /// So those states cannot pass an intact block's interval, even if `explore` missed them.
    fn play(&mut self, offset: usize, fates: &mut [Fate]) -> Result<Option<usize>, Error> {
        let starts = (0..self.settings.coins).map(|seed_index| self.start(seed_index));
        let mut runners = starts.collect::<Result<Vec<_>, _>>()?;
        let mut overtaken_at = None;
        for (block, fate) in fates.iter_mut().enumerate() {
            let ahead = runners.iter().filter_map(|runner| self.observe(runner, block)).collect();
            if *fate != Fate::Added {
                *fate = if self.sets.covers(block, offset) { Fate::Covered } else { Fate::Intact };
            }
            runners = match *fate {
                Fate::Intact => ahead,
                deleted => {
                    runners.into_iter().filter_map(|r| self.feed(r, block, deleted)).collect()
                }
            };
            let barrier = self.cut.interval(block, offset).end.min(self.message.len());
            if runners.iter().any(|runner| runner.written >= barrier) {
                overtaken_at.get_or_insert(block);
            }
        }
        Ok(overtaken_at)
    }

    fn start(&self, seed_index: u32) -> Result<Runner<V>, Error> {
        let state =
            self.victim.start(self.settings.sample_seed(seed_index)).map_err(Error::Victim)?;
        Ok(Runner { state, written: 0, deletions: 0, is_writing: false })
    }

    /// Gives a copy of `runner` the block intact, and records its output if it stays good.
    fn observe(&mut self, runner: &Runner<V>, block: usize) -> Option<Runner<V>> {
        let copy = Runner { state: runner.state.clone(), ..*runner };
        let ahead = self.feed(copy, block, Fate::Intact)?;
        self.sets.record(block, runner.written..ahead.written);
        Some(ahead)
    }

    /// The runner after the block, unless it outputs something wrong.
    fn feed(&self, mut runner: Runner<V>, block: usize, fate: Fate) -> Option<Runner<V>> {
        let bytes = &self.stream[self.cut.bytes(block)];
        let mut output = Vec::new();
        if fate == Fate::Intact {
            V::push(&mut runner.state, bytes, &mut output);
        } else {
            let zeros = vec![0; bytes.len()];
            self.settings.channel.push_deleted::<V>(&mut runner.state, &zeros, &mut output);
            runner.deletions += 1;
        }
        if block + 1 == self.cut.blocks {
            V::finish(&mut runner.state, &mut output);
        }
        let is_good = self.message[runner.written..].starts_with(&output);
        runner.written += output.len();
        runner.is_writing = fate == Fate::Intact && !output.is_empty();
        is_good.then_some(runner)
    }
}
