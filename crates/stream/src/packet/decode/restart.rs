//! Taking a checkpoint of a decoder, and continuing from one.

use super::Decoder;
use super::tally::Tally;
use crate::packet::checkpoint::Checkpoint;

impl Decoder {
    /// The checkpoint of the stream with this `identifier` and `serial`, whose plan has this `seed`.
    pub(in crate::packet) fn checkpoint(
        &self,
        seed: u32,
        identifier: u64,
        serial: u64,
    ) -> Checkpoint {
        let offset = self.state.offset;
        let is_endless = self.plan.message_bytes.is_none();
        let has_gaps = !is_endless && self.state.report.gaps > 0;
        Checkpoint {
            plan: seed,
            identifier,
            serial,
            word: if is_endless {
                self.flight.oldest()
            } else {
                offset.div_ceil(self.plan.word_bytes())
            },
            offset,
            records: 0,
            mark: 0,
            is_done: self.is_done(),
            is_endless,
            has_gaps,
        }
    }

    /// Moves a new decoder to a checkpoint of its stream. It stays at the start if the stream has no
    /// such place, or if the checkpoint is unfinished and nothing comes after it.
    pub(in crate::packet) fn restore(&mut self, saved: &Checkpoint) {
        let word = match self.plan.message_bytes {
            Some(bytes) if saved.offset >= bytes && !saved.is_done => return,
            Some(_) => saved.offset / self.plan.word_bytes(),
            None => saved.word,
        };
        let first = word.checked_mul(self.plan.shape.step).filter(|&first| first < 1 << 62);
        let Some(first) = first else { return };
        self.flight.clear_before(word);
        self.state.offset = saved.offset;
        self.state.track.expected = first;
        self.state.tally = Tally::starting_at(first);
        self.state.report.gaps = self.state.report.gaps.max(saved.has_gaps.into());
        self.state.outcome = saved.is_done.then_some(Ok(()));
    }
}
