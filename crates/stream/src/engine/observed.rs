//! The driver with an observer. The plain driver has no hooks, so it costs nothing without one.

use super::driver::{CommitRule, Driver, Next, Progress, RoundOutcome, Rounds, Want};
use super::output::Output;
use crate::base::{DecodeError, DecodeEvent};

/// Runs `driver` as [`Driver::run`] does, but a round at a time, so as to report between rounds.
pub(crate) fn run(
    driver: &mut Driver,
    code: &mut dyn Rounds,
    input: Option<&[u8]>,
    sink: &mut dyn FnMut(&[u8]),
    observer: &mut dyn FnMut(DecodeEvent),
) -> Result<Progress, DecodeError> {
    let round_bytes = driver.schedule().round_bytes;
    let mut code = Observed { code, rule: driver.schedule().rule, observer };
    let Some(mut rest) = input else {
        let result = driver.run(&mut code, None, sink);
        (code.observer)(totals(driver));
        return result;
    };
    loop {
        let before = driver.report().bytes_read;
        let round_end = before + (round_bytes - before % round_bytes);
        let piece;
        (piece, rest) = rest.split_at((round_end - before).min(rest.len() as u64) as usize);
        let result = driver.run(&mut code, Some(piece), sink);
        let (after, has_ended) = (driver.report().bytes_read, result != Ok(Progress::More));
        if after == round_end || (has_ended && after > before) {
            (code.observer)(totals(driver));
        }
        if has_ended || rest.is_empty() {
            return result;
        }
    }
}

fn totals(driver: &Driver) -> DecodeEvent {
    let report = driver.report();
    DecodeEvent::Totals {
        position: report.bytes_read,
        damage: report.flips_seen,
        written: driver.written(),
    }
}

/// A code's decoder, whose answers to the driver are also told to the observer.
struct Observed<'a> {
    code: &'a mut dyn Rounds,
    rule: CommitRule,
    observer: &'a mut dyn FnMut(DecodeEvent),
}

impl Observed<'_> {
    fn tell_of_vote(&mut self, next: Next) {
        if let Next::Vote(vote) = next {
            let (lead, threshold) = (vote.flips_to_fool(), self.rule.threshold() + 1);
            (self.observer)(DecodeEvent::Lead { lead, threshold });
        }
    }
}

impl Rounds for Observed<'_> {
    fn begin(&mut self, segment: u64) {
        self.code.begin(segment);
        (self.observer)(DecodeEvent::Segment);
    }

    fn wanted(&self) -> Option<Want> {
        self.code.wanted()
    }

    fn absorb(&mut self, bytes: &[u8]) {
        self.code.absorb(bytes);
    }

    fn close(&mut self, rule: CommitRule, last: bool, output: &mut Output<'_>) -> RoundOutcome {
        let outcome = self.code.close(rule, last, output);
        (self.observer)(if outcome.is_kept { DecodeEvent::Kept } else { DecodeEvent::Skipped });
        self.tell_of_vote(outcome.next);
        outcome
    }

    fn commit(&mut self, last: bool, output: &mut Output<'_>) -> Next {
        (self.observer)(DecodeEvent::Commit);
        let next = self.code.commit(last, output);
        if matches!(next, Next::Read) {
            (self.observer)(DecodeEvent::Checking);
        }
        self.tell_of_vote(next);
        next
    }
}
