//! What becomes of a listener's events: bytes, records or files in the sink, and a place in the state.

use std::io::ErrorKind;

use serde_json::json;
use streamcode_stream::packet::record::Reader;
use streamcode_stream::packet::{Checkpoint, Content, Event, Gap, Listener, Plan, Report};

use super::keying::State;
use super::monitor::Monitor;
use super::sink::Sink;
use super::totals::tally;
use super::{Arguments, gave_up};
use crate::commands::receive::MAX_RECORD_BYTES;
use crate::console;
use crate::failure::{Failure, Result, refuse};
use crate::human::{counted, size};
use crate::trace::Tracer;
use crate::tree::Outcome;

/// An endless stream's offsets are not bounded by its plan, so a longer gap in one is not filled.
const MAX_ENDLESS_FILL_BYTES: u64 = 1 << 30;

pub(super) struct Reception {
    sink: Sink,
    pub(super) monitor: Monitor,
    state: Option<State>,
    tracer: Tracer,
    fills: bool,
    follows: bool,
    /// Why the stream that was chosen cannot go to this sink.
    refusal: Option<Failure>,
    is_disk_full: bool,
    /// Whether the state is of a run that was partly written, and no stream has yet been written since.
    has_unfinished_run: bool,
    /// The memory of a stream that has been heard since this was last taken.
    memory_heard: Option<u64>,
    chosen: Option<Chosen>,
}

/// The stream that is being written.
struct Chosen {
    plan: Plan,
    /// Unless the stream is of plain bytes.
    reader: Option<Reader<Vec<u8>>>,
    /// The listener's latest checkpoint, and the same as the reader would have it stored.
    checkpoints: Option<(Checkpoint, Checkpoint)>,
    /// The count of records when the sink was last flushed.
    records_flushed: u64,
    /// The gaps since the last record.
    open_gaps: u64,
}

impl Reception {
    pub(super) fn new(
        arguments: &Arguments,
        sink: Sink,
        monitor: Monitor,
        state: Option<State>,
    ) -> Self {
        let (fills, follows) = (arguments.fill, arguments.service.follow);
        let saved = state.as_ref().and_then(|state| state.checkpoint(sink.output()));
        Self {
            tracer: arguments.tracer.clone(),
            has_unfinished_run: saved.is_some_and(|saved| !saved.is_done() && has_output(&saved)),
            sink,
            monitor,
            state,
            fills,
            follows,
            refusal: None,
            is_disk_full: false,
            memory_heard: None,
            chosen: None,
        }
    }

    pub(super) fn take_memory_heard(&mut self) -> Option<u64> {
        self.memory_heard.take()
    }

    pub(super) fn note(&mut self, event: Event<'_>) {
        if self.refusal.is_some() {
            return;
        }
        self.monitor.tell_of(event);
        match event {
            Event::Heard(plan) => {
                self.memory_heard = self.memory_heard.max(Some(plan.memory_bytes()));
                self.monitor.show(self.sink.progress(plan.message_bytes()));
            }
            Event::Chosen(plan) => self.refusal = self.choose(plan).err(),
            Event::Resumed(saved) => self.refusal = self.resume(saved).err(),
            Event::Gap(gap) => self.note_gap(gap),
            Event::Step(plan, step) => self.tracer.observe_packets(plan, step),
            _ => {}
        }
        let Self { sink, monitor, chosen: Some(chosen), refusal: None, .. } = self else { return };
        let Monitor { totals, status, .. } = monitor;
        match (&mut chosen.reader, event) {
            (Some(reader), _) => reader.hear(event, |record| {
                totals.open_gaps -= std::mem::take(&mut chosen.open_gaps);
                let is_accepted = sink.accept(record);
                if chosen.plan.content() == Content::Records {
                    let missed = record.missed + u64::from(!is_accepted);
                    if missed > 0 {
                        let first = record.number - record.missed;
                        status.write("records_lost", json!({ "first": first, "count": missed }));
                    }
                    totals.records_missed = totals.records_missed.saturating_add(missed);
                    totals.records_written += u64::from(is_accepted);
                    totals.bytes_written += if is_accepted { record.bytes.len() as u64 } else { 0 };
                }
            }),
            (None, Event::Data { bytes, .. }) => {
                totals.bytes_written += bytes.len() as u64;
                sink.delivery().into_iter().for_each(|delivery| delivery.accept(bytes));
            }
            _ => {}
        }
    }

    /// Notes where the listener has got to. Between two streams it gives no place.
    pub(super) fn reach(&mut self, listener: &Listener) {
        let Some(chosen) = self.chosen.as_mut().filter(|_| self.state.is_some()) else { return };
        let latest = listener.checkpoint().or(chosen.checkpoints.map(|(latest, _)| latest));
        chosen.checkpoints = latest.map(|latest| {
            (latest, chosen.reader.as_mut().map_or(latest, |reader| reader.checkpoint(latest)))
        });
    }

    /// Writes what the listener has given, and keeps the state and the user up to date.
    ///
    /// Records are counted in the state before they are written, so that none is ever written
    /// twice. The checkpoint's mark follows once they are safe, and shows what a crash has cost.
    pub(super) fn flush(&mut self, listener: &mut Listener) -> Result {
        self.refusal.take().map_or(Ok(()), Err)?;
        if self.chosen.is_some() && std::mem::take(&mut self.has_unfinished_run) {
            self.monitor.totals.has_abandoned_run = true;
            self.monitor
                .warn("the run in the state is unfinished, and this is a new one, from its start");
            self.monitor.status.write("restart", json!({}));
        }
        let has_records = self.chosen.as_ref().is_some_and(|chosen| chosen.reader.is_some());
        if let Some((claim, state)) =
            self.checkpoint().filter(|_| has_records).zip(self.state.as_mut())
        {
            state.claim(claim)?;
        }
        self.sink.flush()?;
        self.note_outcomes();
        if let Some(chosen) = &mut self.chosen {
            chosen.records_flushed = chosen.checkpoints.map_or(0, |(_, stored)| stored.records());
            let is_live = self.follows || chosen.plan.message_bytes().is_none();
            if let Some(delivery) =
                self.sink.delivery().filter(|_| is_live && self.monitor.totals.bytes_written > 0)
            {
                delivery.output.go_live()?;
            }
        }
        // A receiver that follows has no end at which to publish.
        let is_published =
            self.follows && !self.sink.unpacker().is_some_and(|files| files.is_publishing());
        if let Some((checkpoint, state)) = self.checkpoint().zip(self.state.as_mut()) {
            state.note(checkpoint, self.sink.output(), is_published)?;
        }
        self.monitor.watch(listener);
        Ok(())
    }

    /// Accounts for every file, and writes the last status.
    pub(super) fn close(&mut self, listener: &mut Listener) -> Result {
        self.flush(listener)?;
        self.sink.unpacker().into_iter().for_each(|unpacker| unpacker.close());
        self.flush(listener)?;
        self.monitor.show(indicatif::ProgressBar::hidden());
        Ok(())
    }

    /// Makes the output final, and ends the command.
    pub(super) fn publish(mut self, report: &Report) -> Result {
        let checkpoint = self.checkpoint();
        // A receiver that followed and heard nothing leaves an older output as it was.
        if self.chosen.is_some() {
            self.sink.finish()?;
        }
        if let Some((state, checkpoint)) = self.state.as_mut().zip(checkpoint) {
            state.save(checkpoint, true)?;
        }
        let decoded = self.monitor.totals.delivered();
        match self.monitor.totals.omissions(report) {
            Some(omissions) if self.is_disk_full => {
                refuse!("the disk was full; {decoded}, with {omissions}")
            }
            Some(omissions) => Err(Failure::BeyondBudget(format!(
                "{decoded}, with {omissions}; {}",
                tally(report)
            ))),
            None => {
                console::note(format_args!("{decoded}; {}", tally(report)));
                Ok(())
            }
        }
    }

    /// The failure of a reception that ended for this `cause`.
    pub(super) fn fail(self, cause: &str, report: &Report, fell_behind: bool) -> Failure {
        let mut cause = cause.to_owned();
        if report.packets_received + report.rejected_frames + report.stale_frames > 0 {
            cause += &format!("\n{}", tally(report));
        }
        if fell_behind {
            cause += "; this receiver fell behind, so send at a lower --rate";
        }
        let totals = &self.monitor.totals;
        let omissions = totals.omissions(report).map(|omissions| format!("with {omissions}"));
        match self.sink.output().filter(|_| totals.content == Content::Bytes) {
            Some(output) => gave_up(
                cause,
                report.written,
                omissions.as_deref().unwrap_or("a prefix that is right"),
                output,
            ),
            None => {
                let omissions = omissions.map(|omissions| format!(", {omissions}"));
                Failure::Undecoded(format!(
                    "{cause}\n{}{}",
                    totals.delivered(),
                    omissions.unwrap_or_default()
                ))
            }
        }
    }

    fn choose(&mut self, plan: &Plan) -> Result {
        let content = plan.content();
        self.sink.check(content)?;
        if self.fills && content != Content::Bytes {
            refuse!("--fill cannot be used with a stream of records");
        }
        self.monitor.totals.content = content;
        self.monitor.show(self.sink.progress(plan.message_bytes()));
        self.sink.unpacker().into_iter().for_each(|unpacker| unpacker.start_at(0));
        let reader = (content != Content::Bytes).then(|| Reader::new(vec![0; MAX_RECORD_BYTES]));
        self.chosen = Some(Chosen {
            plan: *plan,
            reader,
            checkpoints: None,
            records_flushed: 0,
            open_gaps: 0,
        });
        Ok(())
    }

    fn resume(&mut self, saved: &Checkpoint) -> Result {
        self.has_unfinished_run = false;
        if has_output(saved) {
            self.sink.delivery().map_or(Ok(()), |delivery| delivery.output.keep_old())?;
            // Even `--quiet` says this, since the output is not the whole message.
            self.monitor.say(&match saved.records() {
                0 => format!("continuing at byte {}", saved.offset()),
                records => format!("continuing at record {records}"),
            });
        }
        let in_doubt = saved.records().saturating_sub(saved.mark());
        match self.sink.unpacker() {
            Some(unpacker) => unpacker.start_at(saved.mark()),
            None if in_doubt == 0 => {}
            None => {
                let records = counted(in_doubt, "record");
                self.monitor.warn(&format!(
                    "the last receiver stopped while it wrote {records}, which may be missing"
                ));
                self.monitor
                    .status
                    .write("records_in_doubt", json!({ "first": saved.mark(), "count": in_doubt }));
            }
        }
        self.chosen.iter_mut().for_each(|chosen| chosen.records_flushed = saved.records());
        Ok(())
    }

    /// What to store now. Its mark is the first record or file that the output may lack unannounced.
    fn checkpoint(&mut self) -> Option<Checkpoint> {
        let chosen = self.chosen.as_ref()?;
        let mark =
            self.sink.unpacker().map_or(chosen.records_flushed, |files| files.first_unaccounted());
        chosen.checkpoints.map(|(_, stored)| stored.with_mark(mark))
    }

    fn note_gap(&mut self, Gap { bytes, .. }: Gap) {
        let Some(chosen) = &mut self.chosen else { return };
        chosen.open_gaps += 1;
        self.monitor.totals.open_gaps += 1;
        let Some(delivery) = self.sink.delivery().filter(|_| self.fills) else { return };
        if bytes > MAX_ENDLESS_FILL_BYTES && chosen.plan.message_bytes().is_none() {
            let limit = size(MAX_ENDLESS_FILL_BYTES);
            self.monitor
                .warn(&format!("a gap of over {limit} is not filled, so later bytes are shifted"));
        } else {
            delivery.accept_zeros(bytes);
        }
    }

    fn note_outcomes(&mut self) {
        let Some(unpacker) = self.sink.unpacker() else { return };
        let monitor = &mut self.monitor;
        monitor.totals.files_unnamed = unpacker.unnamed();
        while let Some(outcome) = unpacker.next_outcome() {
            match outcome {
                Outcome::Written(entry) => {
                    monitor.totals.have_file(&entry.name);
                    monitor.totals.files_written += u64::from(!entry.is_folder);
                    monitor.totals.bytes_written += entry.size;
                    monitor.status.write_of(
                        if entry.is_folder { "folder" } else { "file" },
                        &entry,
                        None,
                    );
                }
                Outcome::Present(entry) => {
                    monitor.totals.have_file(&entry.name);
                    monitor.totals.files_present += u64::from(!entry.is_folder);
                }
                Outcome::Lost(entry, cause) => {
                    self.is_disk_full |=
                        matches!(cause.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded);
                    monitor.totals.lose_file(&entry.name);
                    monitor.warn(&format!("lost {}: {cause}", entry.name));
                    monitor.status.write_of("file_lost", &entry, Some(cause.to_string()));
                }
            }
        }
    }
}

fn has_output(checkpoint: &Checkpoint) -> bool {
    checkpoint.offset() > 0 || checkpoint.records() > 0
}
