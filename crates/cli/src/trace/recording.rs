//! One decode as the page shows it: what was decoded, each step, and how it ended.

use serde_json::{Value, json};
use streamcode_stream::{AnyPlan, Code, DecodeEvent, packet};

use super::timeline::Timeline;
use crate::failure::{Failure, Result};
use crate::human::size;

/// Names and messages are cut to this length, so that the page's size is bounded.
const MOST_CHARACTERS: usize = 1000;

pub(crate) struct Recording {
    pub(super) plan: AnyPlan,
    memory_bytes: u64,
    timeline: Timeline,
}

impl Recording {
    /// For a decoder of `plan` that works in `memory_bytes`.
    pub(crate) fn new(plan: AnyPlan, memory_bytes: u64) -> Self {
        let threshold = match &plan {
            AnyPlan::Flips(plan) => plan.budget_flips() + 1,
            AnyPlan::Packets(plan) => plan.shape().need,
            _ => 0,
        };
        Self { plan, memory_bytes, timeline: Timeline::new(threshold) }
    }

    pub(crate) fn observe(&mut self, event: DecodeEvent) {
        self.timeline.observe(event);
    }

    /// Takes a listener's last report.
    pub(super) fn conclude(&mut self, report: &packet::Report) {
        self.timeline.conclude(report);
    }

    /// The data that `page.js` replays, for a decode with this `name` that ended in `result`.
    pub(crate) fn finish(&self, name: &str, result: &Result) -> Value {
        let (code, unit, budget) = match &self.plan {
            AnyPlan::Flips(plan) if plan.code() == Code::Product => {
                ("Product", "rows", plan.budget_flips())
            }
            AnyPlan::Flips(plan) => ("Reed–Muller", "copies", plan.budget_flips()),
            AnyPlan::Packets(plan) => ("Packet", "packets", plan.budget_packets()),
            _ => ("Another", "rows", 0),
        };
        let lengths = match self.plan.message_bytes().zip(self.plan.stream_bytes()) {
            Some((message, stream)) => {
                format!("a message of {} in a stream of {}", size(message), size(stream))
            }
            None => "an endless stream".to_owned(),
        };
        json!({
            "name": shortened(name),
            "summary": format!("{code} code: {lengths}, decoded in {}.", size(self.memory_bytes)),
            "outcome": shortened(&outcome(result)),
            "ticket": self.plan.to_string(),
            "unit": unit,
            "is_live": matches!(&self.plan, AnyPlan::Packets(plan) if plan.is_live()),
            "budget": budget,
            "threshold": self.timeline.threshold,
            "memory_bytes": self.memory_bytes,
            "frames": self.timeline.frames(),
        })
    }
}

fn outcome(result: &Result) -> String {
    match result {
        Ok(()) => "The output is complete, so the decoder stops reading.".to_owned(),
        Err(Failure::ClosedPipe) => "The reader of the output closed it.".to_owned(),
        Err(Failure::Stopped) => "The decode was stopped by a signal.".to_owned(),
        Err(Failure::BeyondBudget(cause)) => format!("The decode ended with a warning: {cause}"),
        Err(Failure::Undecoded(cause) | Failure::Refused(cause)) => {
            format!("The decode failed: {cause}")
        }
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
