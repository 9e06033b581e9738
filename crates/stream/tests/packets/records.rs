//! Records, the kind of content, and what a listener needs to run unattended.

use rand::RngExt;
use streamcode_stream::packet::record::{Reader, Writer};
use streamcode_stream::packet::{
    self, Checkpoint, Content, Event, Listener, Loss, Options, Plan, Request, Transmitter,
};
use streamcode_stream::{Format, SetupError};

use crate::format::stored;
use crate::listening::*;
use crate::support::*;

/// The stream of `records`, and where each lies in it.
fn written(records: &[Vec<u8>]) -> (Vec<u8>, Vec<std::ops::Range<usize>>) {
    let (mut writer, mut stream, mut places) = (Writer::new(), Vec::new(), Vec::new());
    for record in records {
        let start = stream.len();
        writer.write(record, &mut stream);
        places.push(start..stream.len());
    }
    (stream, places)
}

/// Records at the edges of the stuffing, and records that hold a stream of records.
fn awkward_records() -> Packets {
    let mut records = vec![vec![], vec![0], vec![0, 0], vec![7, 0], vec![0, 7], vec![1; 127]];
    records.push(written(&[records.clone(), records.clone()].concat()).0);
    records.extend([vec![255; 254], [vec![9; 254], vec![0]].concat(), vec![3]]);
    records
}

fn numbered(count: u64) -> Packets {
    (0..count).map(|number| random_bytes(number * 37 % 700, number)).collect()
}

fn records_plan(packet: u64, keyed: bool) -> Plan {
    let request = request(None, 8 * KIB, packet, Loss::Bytes(40 * packet));
    Plan::new(&request.with_keyed(keyed).with_content(Content::Records)).unwrap()
}

fn frames_of(plan: &Plan, serial: u64, records: &[Vec<u8>]) -> Packets {
    let bytes = written(records).0;
    if plan.is_keyed() {
        keyed_packets(plan, &key(1), serial, &bytes)
    } else {
        packets(plan, &bytes)
    }
}

fn options_for<'k>(plan: &Plan, key: &'k packet::Key) -> Options<'k> {
    if plan.is_keyed() { Options::new().with_key(key) } else { Options::new() }
}

struct Station {
    listener: Listener,
    reader: Reader<Vec<u8>>,
    records: Packets,
    missed: u64,
    ends: u32,
    checkpoint: Option<Checkpoint>,
}

impl Station {
    fn new(options: &Options) -> Self {
        let (listener, reader) = (Listener::new(options).unwrap(), Reader::new(vec![0; 1000]));
        Self { listener, reader, records: Vec::new(), missed: 0, ends: 0, checkpoint: None }
    }

    fn hear(mut self, frames: &[Vec<u8>]) -> Self {
        for frame in frames {
            let events = |event: Event<'_>| {
                self.ends += u32::from(event == Event::End);
                self.reader.hear(event, |record| {
                    self.missed += record.missed;
                    self.records.push(record.bytes.to_vec());
                });
            };
            self.listener.push_datagram(frame, events).unwrap();
            self.checkpoint = self.listener.checkpoint().map(|at| self.reader.checkpoint(at));
        }
        self
    }
}

#[test]
fn the_encoding_is_as_specified() {
    let (mut writer, mut out) = (Writer::new(), Vec::new());
    writer.write(b"", &mut out);
    writer.skip(126);
    writer.write(b"ab\0\0c\0", &mut out);
    assert_eq!(out, b"\0\x01\x01\0\x80\x01\x07\x03ab\x01\x02c\x01");
    out.clear();
    writer.write(&[5; 255], &mut out);
    assert_eq!(out, [&[0, 0x81, 1, 0x80, 2, 255][..], &[5; 254], &[2, 5]].concat());
}

#[test]
fn every_gap_costs_just_the_records_that_it_touches() {
    let records = awkward_records();
    let (stream, places) = written(&records);
    for start in 0..stream.len() {
        for end in start + 1..=stream.len() {
            let (mut reader, mut next, mut heard) = (Reader::new([0; 400]), 0, Vec::new());
            for part in [0..start, end..stream.len()] {
                reader.push(part.start as u64, &stream[part], |record| {
                    assert_eq!(record.bytes, records[record.number as usize]);
                    assert_eq!(record.missed, record.number - next);
                    next = record.number + 1;
                    heard.push(record.number as usize);
                });
            }
            let is_clear =
                |&index: &usize| places[index].end <= start || places[index].start >= end;
            assert!((0..records.len()).filter(is_clear).eq(heard), "{start}..{end}");
        }
    }
}

#[test]
fn a_record_is_given_at_its_last_byte_and_one_too_long_is_missed() {
    let records = awkward_records();
    let (stream, places) = written(&records);
    let (mut reader, mut heard) = (Reader::new([0; 254]), Vec::new());
    for (offset, byte) in stream.iter().enumerate() {
        reader.push(offset as u64, &[*byte], |record| {
            assert_eq!(places[record.number as usize].end, offset + 1);
            heard.push((record.number, record.missed));
        });
    }
    assert_eq!(heard, [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (5, 0), (7, 1), (9, 1)]);
}

#[test]
fn the_stored_stream_of_records_is_read_and_made_again() {
    let (plan, stream) = stored("records");
    assert_eq!(plan.content(), Content::Records);
    assert_eq!(stream[2] >> 5, 1);
    let frames = frames_of(&plan, 0, &awkward_records());
    assert!(frames.concat() == stream);
    assert_eq!(Station::new(&Options::new()).hear(&frames).records, awkward_records());
}

#[test]
fn every_frame_of_format_3_states_its_content_and_a_plain_ticket_admits_it() {
    let (key, records) = (key(1), numbered(50));
    let noisy = Request::new(None, 16 * KIB).with_noise("0.1%".parse().unwrap());
    let noisy = Plan::new(&noisy.with_content(Content::Records)).unwrap();
    let plans = [(100, false), (100, true), (300, false), (300, true)];
    for plan in plans.map(|(packet, keyed)| records_plan(packet, keyed)).into_iter().chain([noisy])
    {
        assert_eq!((plan.to_string().parse(), plan.content()), (Ok(plan), Content::Records));
        let (frames, options) = (frames_of(&plan, 1, &records), options_for(&plan, &key));
        for given in [plan, plan.with_content(Content::Bytes).unwrap()] {
            let station = Station::new(&options.with_plan(&given)).hear(&frames);
            assert!(
                station.listener.plan() == Some(&plan) && station.records == records,
                "{given}"
            );
        }
        let files = plan.with_content(Content::Files).unwrap();
        assert!(Station::new(&options.with_plan(&files)).hear(&frames).records.is_empty());
    }
}

#[test]
fn under_a_key_the_content_cannot_be_changed_and_is_part_of_the_identifier() {
    let (plan, key) = (records_plan(300, true), key(1));
    let mut frames = frames_of(&plan, 1, &numbered(9));
    let of_files = frames_of(&plan.with_content(Content::Files).unwrap(), 1, &numbered(9));
    assert_ne!(frames[0][13..21], of_files[0][13..21]);
    frames.iter_mut().for_each(|frame| frame[2] = of_files[0][2]);
    assert_eq!(Station::new(&options_for(&plan, &key)).hear(&frames).listener.frames_taken(), 0);
}

#[test]
fn a_stream_that_cannot_state_its_content_is_refused() {
    let request = Request::new(None, 8 * KIB).with_content(Content::Records);
    for (request, cause) in [
        (request.with_format(Format::Two), "format 3"),
        (request.with_bare(true), "format 3"),
        (Request::new(Some(5), 8 * KIB).with_content(Content::Files), "endless"),
    ] {
        assert!(Plan::new(&request).unwrap_err().to_string().contains(cause));
        let plain = Plan::new(&request.with_content(Content::Bytes)).unwrap();
        assert!(plain.with_content(Content::Files).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn a_restart_from_any_checkpoint_repeats_no_record_and_loses_none() {
    let (plan, key, records) = (records_plan(300, true), key(1), numbered(100));
    let (frames, options) = (frames_of(&plan, 1, &records), options_for(&plan, &key).resuming());
    let mut restarts = 0;
    for cut in (0..frames.len()).step_by(3) {
        let first = Station::new(&options).hear(&frames[..cut]);
        let Some(saved) = first.checkpoint.filter(|saved| !saved.is_done()) else { continue };
        let saved = Checkpoint::from_bytes(&saved.with_mark(9).to_bytes()).unwrap();
        assert_eq!((saved.records(), saved.mark()), (first.records.len() as u64, 9));
        // The whole stream is replayed to the second receiver.
        let second = Station::new(&options.with_checkpoint(&saved)).hear(&frames);
        assert_eq!(second.missed, 0);
        assert!([first.records, second.records].concat() == records, "{cut}");
        restarts += 1;
    }
    assert!(restarts > 30);
}

#[test]
fn the_count_of_one_run_is_not_carried_over_to_a_later_one() {
    let (plan, key, records) = (records_plan(300, true), key(1), numbered(100));
    let (old, new) = (frames_of(&plan, 1, &records[..90]), frames_of(&plan, 2, &records));
    let options = options_for(&plan, &key);
    let first = Station::new(&options).hear(&old[..old.len() / 2]).hear(&new[..1]);
    assert!(!first.records.is_empty());
    let second = Station::new(&options.with_checkpoint(&first.checkpoint.unwrap()));
    assert!(second.hear(&old).hear(&new).records == records);
}

#[test]
fn a_following_listener_takes_each_stream_once_whether_it_ends_or_breaks_off() {
    let (key, all) = (key(1), numbered(400));
    for keyed in [false, true] {
        let plan = records_plan(300, keyed);
        let [a, b, c, d] =
            [0, 1, 2, 3].map(|run| frames_of(&plan, run + 1, &all[run as usize * 100..][..100]));
        let options = options_for(&plan, &key).following();
        let station = Station::new(&options).hear(&a).hear(&a).hear(&b).hear(&c[..c.len() / 2]);
        let before = station.records.len();
        let station = station.hear(&d);
        assert!((201..300).contains(&before));
        assert!(station.records == [&all[..before], &all[300..]].concat());
        assert_eq!((station.ends, station.listener.report().restarts), (3, 1));
    }
}

#[test]
fn a_following_listener_leaves_a_file_whose_sender_is_gone() {
    let (plan, first, second) = (plan_of(Some(40_000), 300, false), [1; 40_000], [2; 40_000]);
    let (broken, whole) = (packets(&plan, &first), packets(&plan, &second));
    let frames = broken[..broken.len() / 2].iter().chain(&whole);
    let (output, result) = as_datagrams(&Options::new().following(), frames);
    assert!(output.starts_with(&[1]) && output.ends_with(&second));
    assert_eq!(result.unwrap().restarts, 1);
}

#[test]
fn the_budget_in_use_follows_the_loss_and_is_given_back() {
    let plan = records_plan(300, false);
    let (frames, budget) = (frames_of(&plan, 0, &numbered(3000)), plan.budget_packets() as usize);
    let start = 4 * plan.shape().step as usize;
    for lost in [0, 1, budget / 2, budget, 3 * budget] {
        let mut station = Station::new(&Options::new().resuming()).hear(&frames[..start]);
        assert_eq!(station.listener.take_budget_used(), 0.0);
        let (early, late) = frames[start + lost..].split_at(frames.len() * 9 / 10);
        station = station.hear(early);
        assert_eq!(station.listener.take_budget_used(), lost.min(budget) as f64 / budget as f64);
        assert_eq!(station.missed > 0, lost > budget);
        assert_eq!(station.hear(late).listener.take_budget_used(), 0.0);
    }
}

#[test]
fn heartbeats_are_fresh_frames_that_leave_the_records_alone() {
    let (plan, key, records) = (records_plan(300, true), key(1), numbered(30));
    let mut transmitter = Transmitter::keyed(&plan, &key, 1, &[0; 16]).unwrap();
    let mut station = Station::new(&options_for(&plan, &key));
    let (mut writer, mut rng) = (Writer::new(), coins(1));
    for record in &records {
        let (mut frames, mut bytes) = (Vec::new(), Vec::new());
        let beats = rng.random_range(0..3 * plan.shape().step);
        for _ in 0..beats {
            let link = |frame: &[u8]| {
                frames.push(frame.to_vec());
                Ok::<_, ()>(())
            };
            transmitter.heartbeat(link).unwrap();
        }
        let taken = station.listener.frames_taken();
        station = station.hear(&std::mem::take(&mut frames));
        assert_eq!(station.listener.frames_taken(), taken + beats);

        let mut link = |frame: &[u8]| {
            frames.push(frame.to_vec());
            Ok::<_, SetupError>(())
        };
        writer.write(record, &mut bytes);
        transmitter.send(&bytes, &mut link).unwrap();
        transmitter.flush(&mut link).unwrap();
        station = station.hear(&frames);
        assert_eq!(station.records.last(), Some(record));
    }
    assert!(station.records == records);
}
