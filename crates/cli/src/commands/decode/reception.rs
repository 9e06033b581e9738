//! What becomes of a listener's events: the output, and what the user is told.

use indicatif::ProgressBar;
use streamcode_stream::packet::{Event, Gap, Listener, Options, Plan, Report};

use super::delivery::Delivery;
use super::{Arguments, gave_up};
use crate::console;
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::human::{count, counted, percent, size};

/// An endless stream's offsets are not bounded by its plan, so a longer gap in one is not filled.
const MAX_ENDLESS_FILL_BYTES: u64 = 1 << 30;
/// Anyone can send strays, so only this many streams that are not followed are mentioned.
const MAX_REMARKS: u32 = 16;
/// Several of the longest frames. More bytes than this with no frame are not just a damaged one.
const SUSPECT_BYTES: u64 = 256 << 10;

pub(super) struct Reception {
    delivery: Delivery,
    fills: bool,
    allowed_bytes: u64,
    /// The plan that the user already knows of, and that of the stream being written.
    known: Option<Plan>,
    chosen: Option<Plan>,
    /// The memory of a stream that has been heard since this was last taken.
    memory_heard: Option<u64>,
    progress: ProgressBar,
    written: u64,
    remarks: u32,
    has_told: Told,
    /// The frames taken and the bytes skipped, when a frame was last taken.
    at_last_frame: (u64, u64),
}

/// The warnings that are given once.
#[derive(Default)]
struct Told {
    of_laps: bool,
    of_stale: bool,
    of_noise: bool,
}

impl Reception {
    pub(super) fn new(arguments: &Arguments, known: Option<&Plan>, output: Output) -> Self {
        Self {
            delivery: Delivery::new(output),
            fills: arguments.fill,
            allowed_bytes: arguments.memory.unwrap_or(Options::DEFAULT_MEMORY_BYTES),
            known: known.copied(),
            chosen: None,
            memory_heard: None,
            progress: ProgressBar::hidden(),
            written: 0,
            remarks: 0,
            has_told: Told::default(),
            at_last_frame: (0, 0),
        }
    }

    pub(super) fn output(&self) -> &Output {
        &self.delivery.output
    }

    pub(super) fn take_memory_heard(&mut self) -> Option<u64> {
        self.memory_heard.take()
    }

    pub(super) fn note(&mut self, event: Event<'_>) {
        match event {
            Event::Data { bytes, .. } => {
                self.written += bytes.len() as u64;
                self.delivery.accept(bytes);
            }
            Event::Gap(gap) => self.note_gap(gap),
            Event::Heard(plan) => {
                self.memory_heard = self.memory_heard.max(Some(plan.memory_bytes()));
                self.show_progress_of(plan);
                if self.known.replace(*plan) != Some(*plan) && self.may_remark() {
                    self.progress.suspend(|| console::note(format!("the sender's plan is {plan}")));
                }
            }
            Event::Chosen(plan) => {
                self.chosen = Some(*plan);
                self.show_progress_of(plan);
            }
            Event::Restart => {
                self.warn(&format!("the sender restarted after {}", counted(self.written, "byte")));
            }
            Event::Rival(plan) if self.may_remark() => self.warn(&format!(
                "ignoring another stream, with the plan {plan}: the sender restarted or changed \
                 its message, or there are two senders"
            )),
            Event::TooLarge(plan) if self.may_remark() => {
                let cause = too_large(plan.memory_bytes(), self.allowed_bytes);
                self.warn(&format!("ignoring the plan {plan}: {cause}"));
            }
            _ => {}
        }
    }

    /// Writes the bytes so far, and tells the user what the `listener`'s counts show.
    pub(super) fn flush(&mut self, listener: &Listener) -> Result {
        self.delivery.flush()?;
        if self.written > 0 && self.chosen.is_some_and(|plan| plan.message_bytes().is_none()) {
            self.delivery.output.go_live()?;
        }
        let report = listener.report();
        self.tell_of_trouble(&report, listener.frames_taken());
        if !self.progress.is_hidden() {
            self.progress.set_position(report.written + report.missed_bytes);
            let waiting = if report.awaits_lap { ", waiting for another lap" } else { "" };
            let message = format!(", {}{waiting}", loss(&report));
            if self.progress.message() != message {
                self.progress.set_message(message);
            }
        }
        Ok(())
    }

    /// Makes the output final. The inner result is how the command ends.
    pub(super) fn publish(self, report: &Report) -> Result<Result> {
        self.progress.finish_and_clear();
        self.delivery.output.finish()?;
        let decoded = format!("decoded {}", counted(report.written, "byte"));
        if let Some(omissions) = omissions(report) {
            return Ok(Err(Failure::BeyondBudget(format!("{decoded}, with {omissions}"))));
        }
        console::note(format_args!("{decoded}; {}", tally(report)));
        Ok(Ok(()))
    }

    /// The failure of a reception that ended for this `cause`.
    pub(super) fn fail(self, cause: &str, report: &Report, fell_behind: bool) -> Failure {
        self.progress.finish_and_clear();
        let mut cause = cause.to_owned();
        if report.packets_received + report.rejected_frames + report.stale_frames > 0 {
            cause += &format!("\n{}", tally(report));
        }
        if fell_behind {
            cause += "; this receiver fell behind, so send at a lower --rate";
        }
        let prefix = omissions(report)
            .map_or("a prefix that is right".to_owned(), |omissions| format!("with {omissions}"));
        gave_up(cause, report.written, &prefix, &self.delivery.output)
    }

    fn note_gap(&mut self, Gap { offset, bytes, .. }: Gap) {
        let (missed, end) = (counted(bytes, "byte"), offset + bytes);
        self.warn(&format!("a gap: missed {missed} of the message, {offset}..{end}"));
        if !self.fills {
            return;
        }
        if bytes > MAX_ENDLESS_FILL_BYTES
            && self.chosen.and_then(|plan| plan.message_bytes()).is_none()
        {
            let limit = size(MAX_ENDLESS_FILL_BYTES);
            self.warn(&format!("a gap of over {limit} is not filled, so later bytes are shifted"));
        } else {
            self.delivery.accept_zeros(bytes);
        }
    }

    fn tell_of_trouble(&mut self, report: &Report, frames_taken: u64) {
        let is_first = |has_told: &mut bool| !std::mem::replace(has_told, true);
        if report.awaits_lap && is_first(&mut self.has_told.of_laps) {
            let news = "too much was missed; only a sender that repeats can make it up";
            self.progress.suspend(|| console::note(news));
        }
        if report.stale_frames > 0 && frames_taken == 0 && is_first(&mut self.has_told.of_stale) {
            self.warn("ignoring authentic frames with a stale serial: a replay, or a sender's clock that went back");
        }
        if frames_taken > self.at_last_frame.0 {
            self.at_last_frame = (frames_taken, report.skipped_bytes);
        }
        let noise = report.skipped_bytes.saturating_sub(self.at_last_frame.1);
        if noise > SUSPECT_BYTES && is_first(&mut self.has_told.of_noise) {
            self.warn(&format!(
                "the last {} held no frame that this receiver can read",
                size(noise)
            ));
        }
    }

    fn show_progress_of(&mut self, plan: &Plan) {
        self.progress.finish_and_clear();
        self.progress = self.delivery.output.progress("receiving", plan.message_bytes());
    }

    fn may_remark(&mut self) -> bool {
        self.remarks = self.remarks.saturating_add(1);
        self.remarks <= MAX_REMARKS
    }

    fn warn(&self, warning: &str) {
        self.progress.suspend(|| console::warn(warning));
    }
}

pub(super) fn too_large(needed: u64, allowed: u64) -> String {
    format!(
        "the stream needs {needed} bytes of memory, but only {allowed} are allowed; give --memory {needed}"
    )
}

fn loss(report: &Report) -> String {
    let sent =
        report.packets_lost.saturating_add(report.packets_received - report.packets_repeated);
    format!("{} lost ({})", count(report.packets_lost), percent(report.packets_lost, sent))
}

fn tally(report: &Report) -> String {
    let distinct = report.packets_received - report.packets_repeated;
    let mut tally = format!("{} received, {}", counted(distinct, "packet"), loss(report));
    for (number, what) in [
        (report.packets_repeated, "repeated"),
        (report.rejected_frames, "rejected as damaged or forged"),
        (report.stale_frames, "stale"),
        (report.foreign_frames, "of other senders ignored"),
    ] {
        if number > 0 {
            tally += &format!(", {} {what}", count(number));
        }
    }
    tally
}

/// What a receiver that resumed has left out, if anything.
fn omissions(report: &Report) -> Option<String> {
    let missed = counted(report.missed_bytes, "byte");
    let gaps = format!("{missed} missed in {}", counted(report.gaps, "gap"));
    let restarts = format!("{} of the sender", counted(report.restarts, "restart"));
    match (report.gaps, report.restarts) {
        (0, 0) => None,
        (_, 0) => Some(gaps),
        (0, _) => Some(restarts),
        _ => Some(format!("{gaps} and {restarts}")),
    }
}
