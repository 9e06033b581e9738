//! The minimal listeners, against the full one.

use std::time::Duration;

use rand::RngExt;
use rand::seq::IndexedRandom;
use streamcode_stream::SetupError;
use streamcode_stream::packet::{
    self, Checkpoint, Event, FrameDecoder, Listener, Live, Loss, Minimal, Options, Plan,
    ReceiveError, Request,
};

use crate::listening::*;
use crate::support::*;

type Stating<'a> = Listener<Minimal<'a, false>>;
type Coded<'a> = Listener<Minimal<'a, true>>;

/// Everything that a listener tells its caller, its result and its last checkpoint. Every fifth
/// piece is a datagram.
macro_rules! transcript {
    ($make:path, $options:expr, $buffer_bytes:expr, $pieces:expr) => {{
        let mut buffer = vec![0xa5; $buffer_bytes as usize];
        let mut listener = $make($options, &mut buffer).unwrap();
        let mut told = Vec::new();
        for (index, piece) in $pieces.iter().enumerate() {
            let note = |event: Event<'_>| told.push(format!("{event:?}"));
            let progress = match index % 5 {
                0 => listener.push_datagram(piece, note),
                _ => listener.push(piece, note),
            };
            told.push(format!("{progress:?} {:?}", listener.checkpoint()));
        }
        let result = listener.finish(|event| told.push(format!("{event:?}")));
        told.push(format!("{result:?} {:?} {}", listener.report(), listener.frames_taken()));
        (told, result, listener.checkpoint())
    }};
}

#[track_caller]
fn assert_same(minimal: &[String], full: &[String]) {
    minimal.iter().zip(full).for_each(|(minimal, full)| assert_eq!(minimal, full));
    assert_eq!(minimal.len(), full.len());
}

#[test]
fn among_rivals_replays_and_restarts_it_tells_what_the_full_listener_does() {
    let (own, other) = (key(1), key(2));
    let (finite, endless) = (plan_of(Some(20_000), 250, true), plan_of(None, 250, true));
    let large = Plan::new(&request(Some(90_000), 64 * KIB, 250, share("10%")).with_keyed(true));
    let [message, later] = [1, 2].map(|seed| random_bytes(20_000, seed));
    let runs = [
        keyed_packets(&finite, &own, 5, &message),
        keyed_packets(&finite, &own, 6, &message),
        keyed_packets(&finite, &own, 7, &later),
        keyed_packets(&endless, &own, 4, &message),
        keyed_packets(&endless, &own, 8, &later),
        keyed_packets(&large.unwrap(), &own, 9, &random_bytes(90_000, 3)),
        keyed_packets(&finite, &other, 9, &later),
        packets(&plan_of(Some(20_000), 250, false), &later),
    ];
    let mut saved: Option<Checkpoint> = None;
    let mut outcomes = [0; 2];
    for seed in 0..200 {
        let mut random = coins(seed);
        let mut pieces = Vec::new();
        for _ in 0..4 {
            let run = runs.choose(&mut random).unwrap();
            let first = if random.random() { 0 } else { random.random_range(0..run.len()) };
            let count = random.random_range(0..2 * run.len());
            for frame in run[first..].iter().take(count) {
                match random.random_range(0..50) {
                    0 => pieces.push(frame[..random.random_range(0..frame.len())].to_vec()),
                    1 => pieces.extend([frame.clone(), frame.clone()]),
                    _ => pieces.push(frame.clone()),
                }
            }
        }
        let options = Options::new().with_key(&own).with_longest_frame(250);
        let options = if random.random() { options.resuming() } else { options };
        let options = match saved.filter(|_| random.random_bool(0.3)) {
            Some(saved) => options.with_checkpoint(&saved),
            None => options.with_serials_after(random.random_range(0..6)),
        };
        let full = transcript!(Listener::in_buffer, &options, 9 * KIB, pieces);
        assert_same(&transcript!(Stating::minimal, &options, 9 * KIB, pieces).0, &full.0);
        outcomes[usize::from(full.1.is_ok())] += 1;
        saved = full.2;
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn with_coded_frames_it_tells_what_the_full_listener_does() {
    let (key, message) = (key(1), random_bytes(5000, 1));
    let request = Request::new(Some(5000), 8 * KIB).with_keyed(true).with_loss(Loss::Bytes(300));
    let rate = "0.5%".parse().unwrap();
    for request in [request.with_noise(rate), request.with_tolerance(rate)] {
        let plan = Plan::new(&request).unwrap();
        let decoder = FrameDecoder::new(plan.frame_code().unwrap());
        let options = Options::new().with_plan(&plan).with_key(&key).with_serial(3);
        let options = options.with_frame_decoder(decoder);
        for (serial, flip_chance, succeeds) in [(3, 0.02, true), (3, 0.9, false), (2, 0.0, false)] {
            let mut stream = packet::encode_keyed(&plan, &key, serial, &message).unwrap();
            let mut random = coins(serial);
            stream.iter_mut().for_each(|byte| *byte ^= u8::from(random.random_bool(flip_chance)));
            let (pieces, bytes) = (Vec::from_iter(stream.chunks(97)), plan.memory_bytes());
            let full = transcript!(Listener::in_buffer, &options, bytes, pieces);
            assert_same(&transcript!(Coded::minimal, &options, bytes, pieces).0, &full.0);
            assert_eq!(full.1.is_ok(), succeeds, "{plan}");
        }
    }
}

#[test]
fn a_live_stream_is_a_rival() {
    let key = key(1);
    let live = Live::new(Duration::from_millis(50));
    let plan = Plan::new(&Request::new(None, 8 * KIB).with_keyed(true).with_live(live)).unwrap();
    let stream = packet::encode_keyed(&plan, &key, 1, b"21.5 C").unwrap();
    let options = Options::new().with_key(&key).with_longest_frame(plan.packet_bytes());
    let (mut buffer, mut heard) = ([0; 1 << 14], Heard::default());
    let mut listener = Stating::minimal(&options, &mut buffer).unwrap();
    listener.push(&stream, |event| heard.note(event)).unwrap();
    assert_eq!(listener.finish(|event| heard.note(event)), Err(ReceiveError::NoStream));
    assert_eq!((heard.rivals, heard.output.len()), (1, 0));
}

#[test]
fn an_option_that_it_would_ignore_is_refused() {
    let (key, plan) = (key(1), plan_of(Some(1000), 250, true));
    let unkeyed = Options::new().with_longest_frame(250);
    let keyed = unkeyed.with_key(&key);
    let buffer = &mut [0; 1 << 14];
    Stating::minimal(&keyed, buffer).unwrap();
    let more =
        [keyed.with_reorder(1), keyed.following(), keyed.with_steps(), keyed.with_soft_input()];
    for options in more.into_iter().chain([unkeyed, keyed.with_plan(&plan)]) {
        assert!(matches!(Stating::minimal(&options, buffer), Err(SetupError::Unsupported(_))));
    }
    for options in [keyed, keyed.with_plan(&plan)] {
        assert!(matches!(Coded::minimal(&options, buffer), Err(SetupError::Unsupported(_))));
    }
}
