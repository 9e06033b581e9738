//! The recording of one `decode` command, which its parts share.

use std::cell::RefCell;
use std::rc::Rc;

use streamcode_stream::{AnyPlan, DecodeEvent, packet};

use super::page::Page;
use super::recording::Recording;
use crate::console;
use crate::failure::Result;

/// Empty until a decoder has a plan. Clones share the recording.
#[derive(Clone, Default)]
pub(crate) struct Tracer(Rc<RefCell<Option<Recording>>>);

impl Tracer {
    /// Starts on a decoder of `plan` that works in `memory_bytes`.
    pub(crate) fn start(&self, plan: AnyPlan, memory_bytes: u64) {
        self.0.replace(Some(Recording::new(plan, memory_bytes)));
    }

    pub(crate) fn observe(&self, event: DecodeEvent) {
        self.with(|recording| recording.observe(event));
    }

    /// Takes a step of a listener. If the listener turns to another plan, the recording restarts.
    pub(crate) fn observe_packets(&self, plan: &packet::Plan, step: DecodeEvent) {
        let any_plan = AnyPlan::Packets(*plan);
        if self.0.borrow().as_ref().is_none_or(|recording| recording.plan != any_plan) {
            self.start(any_plan, plan.memory_bytes());
        }
        self.observe(step);
    }

    /// Takes a listener's last report.
    pub(crate) fn conclude(&self, report: &packet::Report) {
        self.with(|recording| recording.conclude(report));
    }

    /// Writes the `page` of the stream with this `name`, and passes on the command's `result`.
    pub(crate) fn finish(&self, page: Page, name: &str, result: Result) -> Result {
        let Some(recording) = self.0.take() else {
            console::note("nothing was decoded, so there is no trace");
            return result;
        };
        let written = page.write(&[recording.finish(name, &result)]);
        // A failure of the decode matters more, so it gives the exit status.
        if let (Err(failure), Err(_)) = (&written, &result) {
            console::report(failure);
        }
        result.and(written)
    }

    fn with(&self, change: impl FnOnce(&mut Recording)) {
        if let Some(recording) = self.0.borrow_mut().as_mut() {
            change(recording);
        }
    }
}
