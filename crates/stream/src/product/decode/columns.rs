//! One phase: keep the columns that hold the output, and write those that win the vote.

use core::ops::Range;

use streamcode_field::{Field, Symbol};

use super::Pass;
use super::deliver::Decided;
use super::learn::Keep;
use crate::engine::driver::{CommitRule, Lesson, Next, Rounds, Want};
use crate::engine::output::Output;
use crate::engine::row::Row;
use crate::product::footprint::{Voting, Window};
use crate::product::method::Lane;
use crate::product::reading::Reading;

pub(super) struct ByColumns<'a, F: Field>(pub(super) Pass<'a, F>);

impl<F: Field> Rounds for ByColumns<'_, F> {
    fn begin(&mut self, segment: u64) {
        self.0.begin(segment);
    }

    fn wanted(&self) -> Option<Want> {
        self.0.row.wanted()
    }

    fn absorb(&mut self, bytes: &[u8]) {
        self.0.row.absorb(bytes);
    }

    fn close(&mut self, rule: CommitRule, last: bool, _: &mut Output<'_>) -> Lesson {
        let keep = WantedColumns { reading: self.0.reading, segment: self.0.state.segment };
        self.0.learn_row(&keep, rule, last)
    }

    fn commit(&mut self, _last: bool, output: &mut Output<'_>) -> Next {
        let Pass { reading, state, leader, shared, .. } = &mut self.0;
        let wanted = reading.wanted_columns(state.segment, 0);
        let count = (wanted.end - wanted.start) as usize;
        let height = reading.layout.levels[0].dimension as usize;
        let symbols: &[F::Symbol] = if leader.is_empty() {
            let [window, ..] = reading.footprint.voting(&mut shared.borrow()).windows;
            without_spare_rows(window, count, height)
        } else {
            leader
        };
        let columns = Decided {
            position: reading.column_position(state.segment, wanted.start),
            symbols: count * height,
            copy: &|first, out| out.copy_from_slice(&symbols[first..][..out.len()]),
        };
        match columns.deliver(reading, &mut state.identifier, output) {
            Ok(()) => Next::Finish,
            Err(_) => Next::Refuse,
        }
    }
}

/// Moves the first `height` symbols of `lanes` lanes end to end.
fn without_spare_rows<S: Symbol>(window: Window<'_, S>, lanes: usize, height: usize) -> &[S] {
    let length = window.length();
    if length > height {
        for lane in 1..lanes {
            window.values.copy_within(lane * length..lane * length + height, lane * height);
        }
    }
    window.values
}

struct WantedColumns<'a> {
    reading: &'a Reading,
    segment: u64,
}

impl<F: Field> Keep<F> for WantedColumns<'_> {
    fn lane(&self) -> Lane {
        Lane::Column
    }

    fn lanes(&self, level: usize) -> Range<u64> {
        self.reading.wanted_columns(self.segment, level)
    }

    fn keep(&self, row: &Row<'_>, slots: &[usize], voting: &mut Voting<'_, F::Symbol>) {
        let innermost = slots.len() - 1;
        let wanted = self.reading.wanted_columns(self.segment, innermost);
        let message = row.message(wanted.end as usize, voting.scratch);
        let kept = message[wanted.start as usize..].iter().copied();
        voting.windows[innermost].set_row(slots[innermost], kept);
    }
}
