//! What a receiver has delivered and missed, and how it says so at the end.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use streamcode_stream::packet::{Content, Report};

use crate::human::{count, counted, percent};
use crate::tree::Name;

/// Bounds the memory. A further lost file still counts as lost if it comes later.
const MAX_REMEMBERED_LOSSES: usize = 1 << 18;

/// The counts that the listener's [`Report`] lacks, since it knows only bytes.
#[derive(Default)]
pub(super) struct Totals {
    /// That of the stream last chosen.
    pub(super) content: Content,
    /// Of the message, the records or the files.
    pub(super) bytes_written: u64,
    pub(super) records_written: u64,
    pub(super) records_missed: u64,
    pub(super) files_written: u64,
    pub(super) files_present: u64,
    /// The files that were named as lost and have not come since, and those whose names never came.
    pub(super) files_lost: u64,
    pub(super) files_unnamed: u64,
    lost_names: HashSet<u64>,
    hasher: RandomState,
    /// The gaps that no record's number has measured: those in plain bytes, or at the end of a stream.
    pub(super) open_gaps: u64,
    /// Whether the state was of an unfinished run, and another was chosen.
    pub(super) has_abandoned_run: bool,
}

impl Totals {
    pub(super) fn lose_file(&mut self, name: &Name) {
        let is_full = self.lost_names.len() >= MAX_REMEMBERED_LOSSES;
        self.files_lost += u64::from(is_full || self.lost_names.insert(self.hasher.hash_one(name)));
    }

    pub(super) fn have_file(&mut self, name: &Name) {
        self.files_lost -= u64::from(self.lost_names.remove(&self.hasher.hash_one(name)));
    }

    /// Such as `decoded 12 records, 1,200 bytes`.
    pub(super) fn delivered(&self) -> String {
        let bytes = counted(self.bytes_written, "byte");
        let files = counted(self.files_written, "file");
        match (self.content, self.files_present) {
            (Content::Records, _) => {
                format!("decoded {}, {bytes}", counted(self.records_written, "record"))
            }
            (Content::Files, 0) => format!("decoded {files}, {bytes}"),
            (Content::Files, present) => {
                format!("decoded {files}, {bytes}, and already had {}", count(present))
            }
            _ => format!("decoded {bytes}"),
        }
    }

    /// What a receiver that resumed has left out, if anything.
    pub(super) fn omissions(&self, report: &Report) -> Option<String> {
        let gaps = format!(
            "{} missed in {}",
            counted(report.missed_bytes, "byte"),
            counted(report.gaps, "gap")
        );
        let parts = [
            (self.records_missed, format!("{} missed", counted(self.records_missed, "record"))),
            (self.files_lost, format!("{} lost", counted(self.files_lost, "file"))),
            (
                self.files_unnamed,
                format!("{} lost with no name", counted(self.files_unnamed, "file")),
            ),
            (self.open_gaps, gaps),
            (self.has_abandoned_run.into(), "an earlier run left unfinished".to_owned()),
            (report.restarts, format!("{} of the sender", counted(report.restarts, "restart"))),
        ];
        parts
            .into_iter()
            .filter(|(number, _)| *number > 0)
            .map(|(_, part)| part)
            .reduce(|all, part| format!("{all} and {part}"))
    }
}

pub(super) fn loss(report: &Report) -> String {
    let sent =
        report.packets_lost.saturating_add(report.packets_received - report.packets_repeated);
    format!("{} lost ({})", count(report.packets_lost), percent(report.packets_lost, sent))
}

pub(super) fn tally(report: &Report) -> String {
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
