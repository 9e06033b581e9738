//! Frames under a key, against an attacker who injects, alters, cuts and replays them.

use std::collections::HashMap;

use allocation_counter::measure;
use rand::RngExt;
use streamcode_stream::SetupError;
use streamcode_stream::packet::{
    Checkpoint, CheckpointError, Event, Key, KeyError, Listener, Options, Plan, ReceiveError,
    Receiver, Sender, Shape, Transmitter,
};

use crate::listening::*;
use crate::support::*;

fn laps(plan: &Plan, key: &Key, serial: u64, message: &[u8], count: usize) -> Packets {
    let mut digest = key.digest();
    digest.update(message);
    let mut transmitter = Transmitter::keyed(plan, key, serial, &digest.finish()).unwrap();
    let mut sent = Vec::new();
    let mut link = |frame: &[u8]| {
        sent.push(frame.to_vec());
        Ok::<_, SetupError>(())
    };
    for _ in 0..count {
        transmitter.send(message, &mut link).unwrap();
        transmitter.finish(&mut link).unwrap();
        transmitter.next_lap().unwrap();
    }
    sent
}

#[test]
fn with_the_whole_budget_lost_no_other_frame_changes_or_stops_the_output() {
    let (key, other_key) = (key(1), key(2));
    for (length, packet) in [(Some(40_000), 250), (None, 250), (Some(40_000), 120), (Some(1), 1200)]
    {
        let plan = plan_of(length, packet, true);
        let [message, forged] = [1, 2].map(|seed| random_bytes(length.unwrap_or(40_000), seed));
        let sent = keyed_packets(&plan, &key, 10, &message);
        let foreign = [
            keyed_packets(&plan, &other_key, 11, &forged),
            keyed_packets(&plan, &key, 9, &forged),
            keyed_packets(&plan, &key, 9, &message),
            packets(&plan_of(length, 250, false), &forged),
        ];
        let options = Options::new().with_key(&key).with_serials_after(9);
        let options = if plan.needs_ticket() { options.with_plan(&plan) } else { options };
        for seed in 0..10 {
            let mut random = coins(seed);
            let mut arrived = foreign.concat();
            let first = plan.budget_packets() as usize;
            for (number, frame) in sent.iter().enumerate().skip(first) {
                let mut altered = frame.clone();
                altered[random.random_range(0..frame.len())] ^= 1 << random.random_range(0..8);
                let cut = random.random_range(1..frame.len());
                let other = &foreign[number % foreign.len()];
                arrived.extend([
                    altered,
                    frame[..cut].to_vec(),
                    other[number % other.len()].clone(),
                ]);
                arrived.extend([frame.clone(), frame[cut..].to_vec()]);
                arrived.push(sent[random.random_range(first..=number)].clone());
            }
            let options = options.with_reorder(16 * (seed as u32 % 2));
            let report = assert_arrives(&options, &plan, &arrived, &message);
            assert!(report.rejected_frames > 0 && report.stale_frames > 0);
            assert_eq!((report.packets_lost, report.packets_repeated), (first as u64, 0));
        }
    }
}

#[test]
fn every_bit_of_a_frame_is_checked() {
    let key = key(1);
    for (packet, keyed) in [(200, true), (100, true), (200, false)] {
        let plan = plan_of(Some(20), packet, keyed);
        let sent =
            if keyed { keyed_packets(&plan, &key, 1, &[7; 20]) } else { packets(&plan, &[7; 20]) };
        let options = Options::new().with_likely_plan(&plan);
        let mut listener =
            Listener::new(&if keyed { options.with_key(&key) } else { options }).unwrap();
        for bit in 0..8 * sent[0].len() {
            let mut altered = sent[0].clone();
            altered[bit / 8] ^= 1 << (bit % 8);
            listener.push_datagram(&altered, |event| panic!("{bit}: {event:?}")).unwrap();
        }
        listener.push_datagram(&sent[0], |_| ()).unwrap();
        assert_eq!(listener.frames_taken(), 1);
    }
}

#[test]
fn the_tag_covers_a_plan_that_the_frame_leaves_out() {
    let key = key(1);
    let [plan, other] = [3999, 4000].map(|length| plan_of(Some(length), 100, true));
    assert_eq!(plan.shape(), other.shape());
    let sent = keyed_packets(&plan, &key, 1, &[7; 3999]);
    let options = Options::new().with_key(&key);
    assert_eq!(as_datagrams(&options.with_plan(&other), &sent).1, Err(ReceiveError::WrongKey));
    assert_eq!(as_datagrams(&options, &sent).1, Err(ReceiveError::NoPlan));
}

#[test]
fn a_keyed_listener_in_a_buffer_allocates_nothing_and_checks_each_byte_of_a_flood_twice_at_most() {
    let key = key(1);
    let plan =
        Plan::new(&request(Some(40_000), 64 * KIB, 5000, share("10%")).with_keyed(true)).unwrap();
    let message = random_bytes(40_000, 1);
    let sent = keyed_packets(&plan, &key, 1, &message);
    let flood = sent[0][..(plan.packet_bytes() - plan.payload_bytes()) as usize].repeat(10_000);
    let stream = [flood.clone(), sent.concat()].concat();
    let mut buffer = vec![0; plan.memory_bytes() as usize];
    let mut rest = &message[..];
    let allocated = measure(|| {
        let options = Options::new().with_key(&key).with_longest_frame(plan.packet_bytes());
        let mut listener = Listener::in_buffer(&options, &mut buffer).unwrap();
        let check = |event: Event<'_>| {
            if let Event::Data { bytes, .. } = event {
                rest = rest.strip_prefix(bytes).unwrap();
            }
        };
        listener.push(&stream, check).unwrap();
        let tags_checked = listener.finish(|_| ()).unwrap().rejected_frames;
        assert!(tags_checked > 0 && tags_checked * plan.packet_bytes() <= 2 * flood.len() as u64);
    });
    assert_eq!((allocated.count_total, rest.len()), (0, 0));
}

#[test]
fn a_replayed_header_of_a_longer_frame_stalls_no_stream() {
    let key = key(1);
    let long = request(Some(40_000), MIB, 20_000, share("10%")).with_keyed(true);
    let long = Plan::with_shape(&long, Shape::new(2, 19_000, 2, 3, 1)).unwrap();
    let header = &keyed_packets(&long, &key, 1, &[0; 40_000])[0][..60];
    let sent = keyed_packets(&plan_of(Some(500), 250, true), &key, 2, &[7; 500]);
    let stream = [header, &sent.concat()].concat();
    for cut in [1, 60, stream.len()] {
        let mut listener = Listener::new(&Options::new().with_key(&key).with_serial(2)).unwrap();
        let mut heard = Heard::default();
        stream.chunks(cut).for_each(|piece| _ = listener.push(piece, |event| heard.note(event)));
        assert_eq!(heard.output, [7; 500], "the input has not ended");
    }
}

#[test]
fn no_nonce_meets_two_different_inputs() {
    let key = key(1);
    let mut frames = HashMap::new();
    let mut repeats = 0;
    let mut changed = random_bytes(4000, 1);
    changed[3999] ^= 1;
    for serial in [1, 2, 1] {
        for message in [random_bytes(4000, 1), changed.clone(), random_bytes(3999, 1)] {
            for packet in [100, 250, 300] {
                let plan = plan_of(Some(message.len() as u64), packet, true);
                for frame in laps(&plan, &key, serial, &message, 3) {
                    // The nonce is in the header, and equal inputs give equal frames.
                    if let Some(earlier) = frames.insert(frame[5..29].to_vec(), frame.clone()) {
                        assert_eq!(earlier, frame);
                        repeats += 1;
                    }
                }
            }
        }
    }
    assert_eq!(2 * repeats, frames.len(), "only the reused serial repeats a nonce");
}

#[test]
fn a_carousel_survives_replayed_laps_and_a_restart_of_its_sender() {
    let key = key(1);
    let plan = plan_of(Some(40_000), 250, true);
    let message = random_bytes(40_000, 1);
    let (lap, budget) = (plan.packets().unwrap() as usize, plan.budget_packets() as usize);
    let [before, after] = [1, 2].map(|serial| laps(&plan, &key, serial, &message, 2));
    for reorder in [0, 256] {
        let options = Options::new().with_key(&key).with_reorder(reorder);
        for cut in (1..lap).step_by(13) {
            for next in [&before[lap + budget..], &after[budget..lap]] {
                let replayed = next.iter().zip(&before).flat_map(|(new, old)| [new, old]);
                let first = before[..cut].iter().step_by(2);
                assert_whole(as_datagrams(&options, first.chain(replayed)), &message);
            }
        }
    }
}

#[test]
fn a_listener_turns_only_to_a_higher_serial() {
    let key = key(1);
    let plan = plan_of(None, 250, true);
    let [old, new] = [1, 2].map(|seed| random_bytes(40_000, seed));
    let (first, second) =
        (keyed_packets(&plan, &key, 1, &old), keyed_packets(&plan, &key, 2, &new));
    let options = Options::new().with_key(&key).resuming();
    let (output, result) = as_datagrams(&options, first[..150].iter().chain(&second));
    assert!(
        old.starts_with(output.strip_suffix(&new[..]).unwrap()) && result.unwrap().restarts == 1
    );
    let arrived = || second[..1].iter().chain(&first).chain(&second[1..]);
    assert_whole(as_datagrams(&options, arrived()), &new);
    assert_whole(as_datagrams(&options.with_serial(1), arrived()), &old);
}

#[test]
fn a_failure_names_its_likely_cause() {
    let (key, other_key) = (key(1), key(2));
    let plan = plan_of(Some(500), 250, true);
    let keyed = keyed_packets(&plan, &key, 5, &[7; 500]);
    let plain = packets(&plan_of(Some(500), 250, false), &[7; 500]);
    let with_key = Options::new().with_key(&key);
    for (options, frames, cause) in [
        (Options::new(), &keyed, "needs that key"),
        (Options::new().with_key(&other_key), &keyed, "wrong key"),
        (with_key, &plain, "without a key"),
        (with_key.with_serials_after(5), &keyed, "serials up to 5"),
    ] {
        for (output, result) in
            [as_datagrams(&options, frames), in_firmware(&options, &plan, frames)]
        {
            assert!(
                output.is_empty() && result.unwrap_err().to_string().contains(cause),
                "{cause}"
            );
        }
    }
    assert!(Receiver::new(&plan).is_err() && Sender::new(&plan, 0).is_err());
    assert!(Listener::new(&Options::new().with_plan(&plan)).is_err());
    assert!(Listener::new(&with_key.with_plan(&file_plan())).is_err());
    assert!(Listener::new(&Options::new().with_serial(1)).is_err());
}

#[test]
fn a_checkpoint_gives_the_rest_of_its_run_and_then_only_later_runs() {
    let key = key(1);
    let message = random_bytes(40_000, 1);
    for length in [Some(40_000), None] {
        let plan = plan_of(length, 250, true);
        let sent = keyed_packets(&plan, &key, 5, &message);
        let older = keyed_packets(&plan, &key, 4, &message);
        let run = |saved: Option<Checkpoint>, frames: &[Vec<u8>]| {
            let options = Options::new().with_key(&key);
            let mut listener =
                Listener::new(&saved.map_or(options, |at| options.with_checkpoint(&at))).unwrap();
            let offset = saved.filter(|at| !at.is_done()).map_or(0, |at| at.offset());
            let mut heard = Heard { offset, ..Heard::default() };
            listener.push(&frames.concat(), |event| heard.note(event)).unwrap();
            let stored =
                listener.checkpoint().map(|at| Checkpoint::from_bytes(&at.to_bytes()).unwrap());
            (heard.output, stored)
        };
        for cut in (100..sent.len() - 100).step_by(17) {
            let (head, saved) = run(None, &sent[..cut]);
            let (tail, done) = run(saved, &[&older[..], &sent].concat());
            assert!([head, tail].concat() == message && done.unwrap().is_done());
            assert_eq!(run(done, &[&older[..], &sent].concat()), (Vec::new(), None));
            assert!(run(done, &keyed_packets(&plan, &key, 6, &message)).0 == message);
        }
    }
}

#[test]
fn a_replay_of_an_unfinished_run_shuts_out_a_later_one_only_once() {
    let key = key(1);
    let plan = plan_of(Some(40_000), 250, true);
    let [old, new] = [1, 2].map(|seed| random_bytes(40_000, seed));
    let (first, second) =
        (keyed_packets(&plan, &key, 1, &old), keyed_packets(&plan, &key, 2, &new));
    let heard = [&first[..150], &second].concat();
    let options = Options::new().with_key(&key);
    let mut listener = Listener::new(&options).unwrap();
    listener.push(&heard.concat(), |_| ()).unwrap();
    assert_whole(
        as_datagrams(&options.with_checkpoint(&listener.checkpoint().unwrap()), &heard),
        &new,
    );
}

#[test]
fn packets_before_a_checkpoint_are_not_counted_as_lost_and_a_run_with_gaps_is_done() {
    let key = key(1);
    let plan = plan_of(Some(40_000), 250, true);
    let sent = keyed_packets(&plan, &key, 1, &random_bytes(40_000, 1));
    let run = |options: Options, frames: &[Vec<u8>]| {
        let mut listener = Listener::new(&options).unwrap();
        listener.push(&frames.concat(), |_| ()).unwrap();
        (listener.checkpoint().unwrap(), listener.report())
    };
    let options = Options::new().with_key(&key);
    let (late, _) = run(options, &sent[..sent.len() * 3 / 4]);
    assert_eq!(run(options.with_checkpoint(&late), &sent).1.packets_lost, 0);
    let (end, report) = run(options.resuming(), &[&sent[..100], &sent[250..]].concat());
    assert!(report.gaps == 1 && end.is_done());
}

#[test]
fn a_stored_checkpoint_is_read_and_any_damage_to_it_is_refused() {
    let stored = include_bytes!("stored/keyed.checkpoint");
    let checkpoint = Checkpoint::from_bytes(stored).unwrap();
    assert_eq!((checkpoint.serial(), checkpoint.offset(), checkpoint.is_done()), (77, 1000, true));
    assert_eq!(&checkpoint.to_bytes(), stored);
    for bit in 0..8 * stored.len() {
        let mut altered = *stored;
        altered[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(Checkpoint::from_bytes(&altered), Err(CheckpointError::Damaged));
        assert_eq!(Checkpoint::from_bytes(&stored[..bit / 8]), Err(CheckpointError::Damaged));
    }
}

#[test]
fn a_key_is_read_however_it_was_saved() {
    let line = include_str!("stored/link.key");
    let bytes: [u8; 32] = std::array::from_fn(|i| i as u8);
    assert_eq!(format!("{}\n", Key::from_bytes(&bytes).reveal()), line);
    let wide = format!("\u{feff}# the ship's key\r\n\"{}\"\r\n", line.trim().to_uppercase());
    let utf16 = |order: fn(u16) -> [u8; 2]| wide.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let wrapped = format!("key: {}\n  {}", &line[..40], &line[40..]).replace('-', "–");
    let digits = line.split('-').nth(1).unwrap();
    for text in [
        line.into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        wrapped.into(),
        digits.into(),
    ] {
        assert_eq!(Key::from_text(&text).unwrap().as_bytes(), &bytes);
    }
    for (text, error) in [
        (String::new(), KeyError::NoKey),
        (digits[1..].into(), KeyError::NoKey),
        (line[..line.len() - 2].into(), KeyError::Checksum),
        (line.replacen("0a", "0b", 1), KeyError::Checksum),
        (line.repeat(2), KeyError::Several),
    ] {
        assert_eq!(Key::from_text(text.as_bytes()).unwrap_err(), error);
    }
    assert_eq!(format!("{:?}", Key::from_bytes(&bytes)), "Key");
}
