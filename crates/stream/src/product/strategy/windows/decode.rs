//! Keep the columns that hold the output, and write those that win the vote.

use core::ops::Range;

use streamcode_field::{Field, Symbol};

use super::bounds::Windows;
use crate::engine::driver::{CommitRule, Next, RoundOutcome, Rounds, Want};
use crate::engine::output::Output;
use crate::engine::row::Row;
use crate::product::footprint::{Voting, Window};
use crate::product::pipeline::{Assignment, Decided, Keep, Workspace};
use crate::product::strategy::traits::{Decode, Masks};
use crate::product::vote::LaneKind;

impl Decode for Windows {
    type State = ();

    fn rounds<'a, F: Field>(
        self,
        (): &'a mut (),
        workspace: Workspace<'a, F>,
        _: Option<Masks<'a, F>>,
    ) -> impl Rounds {
        WindowDecoder(workspace)
    }
}

struct WindowDecoder<'a, F: Field>(Workspace<'a, F>);

impl<F: Field> Rounds for WindowDecoder<'_, F> {
    fn begin(&mut self, segment: u64) {
        self.0.begin(segment);
    }

    fn wanted(&self) -> Option<Want> {
        self.0.row.wanted()
    }

    fn absorb(&mut self, bytes: &[u8]) {
        self.0.row.absorb(bytes);
    }

    fn close(&mut self, rule: CommitRule, last: bool, _: &mut Output<'_>) -> RoundOutcome {
        let keep = WantedColumns { assignment: self.0.assignment, segment: self.0.state.segment };
        self.0.learn_row(&keep, rule, last)
    }

    fn commit(&mut self, _last: bool, output: &mut Output<'_>) -> Next {
        let Workspace { assignment, state, leader, shared, .. } = &mut self.0;
        let wanted = assignment.wanted_columns(state.segment, 0);
        let count = (wanted.end - wanted.start) as usize;
        let height = assignment.geometry.levels[0].dimension as usize;
        let symbols: &[F::Symbol] = if leader.is_empty() {
            let [window, ..] = assignment.footprint.voting(&mut shared.borrow()).windows;
            without_spare_rows(window, count, height)
        } else {
            leader
        };
        let columns = Decided {
            position: assignment.column_position(state.segment, wanted.start),
            symbols: count * height,
            copy: &|first, out| out.copy_from_slice(&symbols[first..][..out.len()]),
        };
        match columns.deliver(assignment, &mut state.identifier, output) {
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
    assignment: &'a Assignment,
    segment: u64,
}

impl<F: Field> Keep<F> for WantedColumns<'_> {
    fn lane(&self) -> LaneKind {
        LaneKind::Column
    }

    fn lanes(&self, level: usize) -> Range<u64> {
        self.assignment.wanted_columns(self.segment, level)
    }

    fn keep(&self, row: &Row<'_>, slots: &[usize], voting: &mut Voting<'_, F::Symbol>) {
        let innermost = slots.len() - 1;
        let wanted = self.assignment.wanted_columns(self.segment, innermost);
        let message = row.message(wanted.end as usize, voting.scratch);
        let kept = message[wanted.start as usize..].iter().copied();
        voting.windows[innermost].set_row(slots[innermost], kept);
    }
}
