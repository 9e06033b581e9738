//! Runs copies of the victim's decoder, to learn what good states output during each block.

use std::ops::Range;

use super::sets::Sets;
use super::{Channel, Error, Settings, Victim};

/// A good state: one that has output nothing wrong.
struct Runner<V: Victim> {
    state: V::State,
    written: usize,
    deletions: usize,
}

/// The attacker's laboratory, in which it knows the message and chooses the coins.
pub(super) struct Sampler<'a, V> {
    victim: &'a V,
    settings: &'a Settings,
    message: &'a [u8],
    stream: &'a [u8],
    zeros: Vec<u8>,
    pub(super) sets: Sets,
}

impl<'a, V: Victim> Sampler<'a, V> {
    pub(super) fn new(
        victim: &'a V,
        settings: &'a Settings,
        message: &'a [u8],
        stream: &'a [u8],
    ) -> Self {
        let sets = Sets::new(message.len(), victim.memory_bytes(), stream.len(), settings);
        let zeros = vec![0; stream.len().div_ceil(sets.blocks())];
        Self { victim, settings, message, stream, zeros, sets }
    }

    pub(super) fn block(&self, index: usize) -> Range<usize> {
        let edge = |index| (self.stream.len() as u64 * index / self.sets.blocks() as u64) as usize;
        edge(index as u64)..edge(index as u64 + 1)
    }

    /// Follows one choice of coins through the stream. Wherever a state outputs something, a copy
    /// of it has that block deleted, so the states spread over the ways of falling behind.
    pub(super) fn explore(&mut self, coins: u32) -> Result<(), Error> {
        let mut runners = vec![self.start(coins)?];
        for block in 0..self.sets.blocks() {
            let mut next = Vec::new();
            for runner in runners {
                let ahead = self.observe(&runner, block);
                let is_idle = ahead.as_ref().is_some_and(|ahead| ahead.written == runner.written);
                next.extend(ahead.map(|ahead| (is_idle, ahead)));
                if !is_idle {
                    next.extend(self.feed(runner, block, true).map(|behind| (true, behind)));
                }
            }
            next.retain(|(_, runner)| runner.written < self.message.len());
            next.sort_by_key(|(is_idle, runner)| (runner.written, *is_idle, runner.deletions));
            next.dedup_by_key(|(_, runner)| runner.written);
            // The hindmost can still reach every position. After it come those that are writing.
            if let Some((_, others)) = next.split_first_mut() {
                others.sort_by_key(|&(is_idle, _)| is_idle);
            }
            next.truncate(self.settings.states as usize);
            runners = next.into_iter().map(|(_, runner)| runner).collect();
        }
        Ok(())
    }

    /// Plays the attack at `offset`, and returns whether it deletes each block.
    ///
    /// A block's set first learns from the very states that the deletions so far lead to, so none of
    /// them can pass its interval through a gap in the samples.
    pub(super) fn rehearse(&mut self, offset: usize) -> Result<Vec<bool>, Error> {
        let starts = (0..self.settings.coins).map(|coins| self.start(coins));
        let mut runners = starts.collect::<Result<Vec<_>, _>>()?;
        let mut deleted = Vec::new();
        for block in 0..self.sets.blocks() {
            let ahead = runners.iter().filter_map(|runner| self.observe(runner, block)).collect();
            deleted.push(self.sets.covers(block, offset));
            runners = match deleted[block] {
                true => runners.into_iter().filter_map(|r| self.feed(r, block, true)).collect(),
                false => ahead,
            };
        }
        Ok(deleted)
    }

    fn start(&self, coins: u32) -> Result<Runner<V>, Error> {
        let state = self.victim.start(self.settings.sample_seed(coins)).map_err(Error::Victim)?;
        Ok(Runner { state, written: 0, deletions: 0 })
    }

    /// Gives a copy of `runner` the block intact, and records its output if it stays good.
    fn observe(&mut self, runner: &Runner<V>, block: usize) -> Option<Runner<V>> {
        let ahead = self.feed(Runner { state: runner.state.clone(), ..*runner }, block, false)?;
        self.sets.record(block, runner.written..ahead.written);
        Some(ahead)
    }

    /// The runner after the block, unless it outputs something wrong.
    fn feed(&self, mut runner: Runner<V>, block: usize, is_deleted: bool) -> Option<Runner<V>> {
        let (bytes, state, mut output) = (self.block(block), &mut runner.state, Vec::new());
        match (is_deleted, self.settings.channel) {
            (false, _) => V::push(state, &self.stream[bytes], &mut output),
            (true, Channel::Flips) => V::push(state, &self.zeros[..bytes.len()], &mut output),
            (true, Channel::Erasures) => {
                V::push_erased(state, &self.zeros[..bytes.len()], &mut output);
            }
        }
        if block + 1 == self.sets.blocks() {
            V::finish(state, &mut output);
        }
        let is_good = self.message[runner.written..].starts_with(&output);
        runner.written += output.len();
        runner.deletions += usize::from(is_deleted);
        is_good.then_some(runner)
    }
}
