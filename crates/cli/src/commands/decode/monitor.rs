//! What a receiver tells as it goes: warnings, the progress bar, and the lines of `--status`.

use std::mem;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use serde_json::json;
use streamcode_stream::packet::{Content, Event, Gap, Listener, Options, Plan, Report};

use super::Arguments;
use super::totals::{Totals, loss};
use crate::console;
use crate::human::{counted, rounded, size};
use crate::status::{Status, seconds};

/// Anyone can send strays, so only this many streams that are not followed are mentioned.
const MAX_REMARKS: u32 = 16;
/// Several of the longest frames. More bytes than this with no frame are not just a damaged one.
const SUSPECT_BYTES: u64 = 256 << 10;
/// Several heartbeats.
const SUSPECT_SILENCE: Duration = Duration::from_secs(5);
/// The share of the budget that gives a warning, and the share below which it may be given again.
const STRAINED: f64 = 0.8;
const RELIEVED: f64 = 0.4;

pub(super) struct Monitor {
    pub(super) status: Status,
    pub(super) totals: Totals,
    progress: ProgressBar,
    allowed_bytes: u64,
    /// The plan that the user already knows of.
    known: Option<Plan>,
    remarks: u32,
    has_told: Told,
    /// The frames taken and the bytes skipped when a frame was last taken, and the time.
    at_last_frame: (u64, u64),
    heard: Instant,
    /// Whether a stream is under way whose sender has a heartbeat by default.
    expects_heartbeat: bool,
    /// The greatest share of the budget that was in use in the last second.
    budget_used: f64,
}

/// The warnings that are not given again while their cause lasts.
#[derive(Default)]
struct Told {
    of_laps: bool,
    of_stale: bool,
    of_noise: bool,
    of_silence: bool,
    of_strain: bool,
    records_missed: u64,
}

impl Monitor {
    pub(super) fn new(arguments: &Arguments, known: Option<&Plan>, status: Status) -> Self {
        Self {
            status,
            totals: Totals::default(),
            progress: ProgressBar::hidden(),
            allowed_bytes: arguments.memory.unwrap_or(Options::DEFAULT_MEMORY_BYTES),
            known: known.copied(),
            remarks: 0,
            has_told: Told::default(),
            at_last_frame: (0, 0),
            heard: Instant::now(),
            expects_heartbeat: false,
            budget_used: 0.0,
        }
    }

    /// How long ago the listener last took a frame, as of the last [`Self::watch`].
    pub(super) fn silence(&self) -> Duration {
        self.heard.elapsed()
    }

    pub(super) fn show(&mut self, progress: ProgressBar) {
        mem::replace(&mut self.progress, progress).finish_and_clear();
    }

    pub(super) fn tell_of(&mut self, event: Event<'_>) {
        match event {
            Event::Gap(Gap { offset, bytes, .. }) => {
                let (missed, end) = (counted(bytes, "byte"), offset + bytes);
                self.warn(&format!("a gap: missed {missed} of the message, {offset}..{end}"));
                self.status.write("gap", json!({ "offset": offset, "bytes": bytes }));
            }
            Event::Heard(plan) => {
                self.expects_heartbeat |= plan.content() != Content::Bytes;
                if self.known.replace(*plan) != Some(*plan) && self.may_remark() {
                    self.note(&format!("the sender's plan is {plan}"));
                }
            }
            Event::Restart => {
                let written = counted(self.totals.bytes_written, "byte");
                self.warn(&format!("the sender restarted after {written}"));
                self.status.write("restart", json!({}));
            }
            Event::End => {
                self.expects_heartbeat = false;
                self.note("the sender ended its stream; waiting for the next");
                self.status.write("stream_end", json!({}));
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

    /// Tells the user what the `listener`'s counts show.
    pub(super) fn watch(&mut self, listener: &mut Listener) {
        let report = listener.report();
        self.tell_of_laps(listener);
        self.tell_of_trouble(&report, listener.frames_taken());
        if self.status.is_due() {
            self.sum_up("status", listener);
            self.tell_of_health();
        }
        if !self.progress.is_hidden() {
            self.progress.set_position(report.written + report.missed_bytes);
            let waiting = if report.awaits_lap { ", waiting for another lap" } else { "" };
            let message = format!(", {}, {}{waiting}", loss(&report), self.budget_in_use());
            if self.progress.message() != message {
                self.progress.set_message(message);
            }
        }
    }

    /// Writes a line of totals, as this `event`.
    pub(super) fn sum_up(&mut self, event: &str, listener: &mut Listener) {
        let (report, totals) = (listener.report(), &self.totals);
        self.budget_used = listener.take_budget_used();
        let line = json!({
            "packets_received": report.packets_received,
            "packets_lost": report.packets_lost,
            "packets_rejected": report.rejected_frames,
            "packets_stale": report.stale_frames,
            "budget_used": (self.budget_used * 1000.0).ceil() / 1000.0,
            "bytes_written": totals.bytes_written,
            "bytes_missed": report.missed_bytes,
            "records_written": totals.records_written,
            "records_missed": totals.records_missed,
            "files_written": totals.files_written,
            "files_lost": totals.files_lost.saturating_add(totals.files_unnamed),
            "restarts": report.restarts,
            "silent_seconds": seconds(self.silence()),
        });
        self.status.write(event, line);
    }

    pub(super) fn warn(&self, warning: &str) {
        self.progress.suspend(|| console::warn(warning));
    }

    pub(super) fn say(&self, news: &str) {
        self.progress.suspend(|| console::say(news));
    }

    fn note(&self, news: &str) {
        self.progress.suspend(|| console::note(news));
    }

    /// Call this after each arrival, since a whole wait for the next lap may fall inside one batch.
    pub(super) fn tell_of_laps(&mut self, listener: &Listener) {
        if listener.report().awaits_lap && is_first(&mut self.has_told.of_laps) {
            self.note("too much was missed; only a sender that repeats can make it up");
        }
    }

    fn tell_of_trouble(&mut self, report: &Report, frames_taken: u64) {
        if report.stale_frames > 0 && frames_taken == 0 && is_first(&mut self.has_told.of_stale) {
            self.warn("ignoring authentic frames with a stale serial: a replay, or a sender's clock that went back");
        }
        if frames_taken > self.at_last_frame.0 {
            if mem::take(&mut self.has_told.of_silence) {
                self.note(&format!(
                    "the link is back after {} s",
                    rounded(seconds(self.silence()))
                ));
            }
            (self.at_last_frame, self.heard) =
                ((frames_taken, report.skipped_bytes), Instant::now());
        }
        let noise = report.skipped_bytes.saturating_sub(self.at_last_frame.1);
        if noise > SUSPECT_BYTES && is_first(&mut self.has_told.of_noise) {
            self.warn(&format!(
                "the last {} held no frame that this receiver can read",
                size(noise)
            ));
        }
    }

    /// The warnings of a service, which come at most once a second.
    fn tell_of_health(&mut self) {
        let told = mem::replace(&mut self.has_told.records_missed, self.totals.records_missed);
        if self.totals.records_missed > told {
            self.warn(&format!("missed {}", counted(self.totals.records_missed - told, "record")));
        }
        if self.expects_heartbeat
            && self.silence() > SUSPECT_SILENCE
            && is_first(&mut self.has_told.of_silence)
        {
            let silence = SUSPECT_SILENCE.as_secs();
            self.warn(&format!(
                "no frame for {silence} s: the link is down, or the sender has stopped"
            ));
        }
        self.has_told.of_strain &= self.budget_used >= RELIEVED;
        if self.budget_used >= STRAINED && is_first(&mut self.has_told.of_strain) {
            self.warn(&format!("heavy loss: {}", self.budget_in_use()));
        }
    }

    fn budget_in_use(&self) -> String {
        format!("{:.0}% of the budget in use", 100.0 * self.budget_used)
    }

    fn may_remark(&mut self) -> bool {
        self.remarks = self.remarks.saturating_add(1);
        self.remarks <= MAX_REMARKS
    }
}

fn is_first(has_told: &mut bool) -> bool {
    !mem::replace(has_told, true)
}

pub(super) fn too_large(needed: u64, allowed: u64) -> String {
    format!(
        "the stream needs {needed} bytes of memory, but only {allowed} are allowed; give --memory {needed}"
    )
}
