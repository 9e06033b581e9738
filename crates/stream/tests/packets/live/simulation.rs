//! A sender, a link with no delay, and a listener, all on a simulated clock.

use std::time::Duration;

use streamcode_stream::SetupError;
use streamcode_stream::packet::{
    Event, Listener, Live, Options, Plan, ReceiveError, Report, Request, Shape, Transmitter,
};

use crate::listening::key;
use crate::support::*;

pub(super) fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

pub(super) fn live_request(live: Live, random_loss: &str) -> Request {
    Request::new(None, 16 * MIB).with_live(live).with_random_loss(random_loss.parse().unwrap())
}

/// Ten lines a second: 50 ms, outages of 1 s, 5% and 4 s.
pub(super) fn lines() -> Request {
    let live = Live::new(ms(50)).with_source_rate(1000).with_outage(ms(1000));
    live_request(live.with_max_delay(ms(4000)), "5%")
}

/// 4 Mbit/s: 20 ms and 2%.
pub(super) fn video(outage: u64, max_delay: u64) -> Request {
    let live = Live::new(ms(20)).with_source_rate(500_000).with_outage(ms(outage));
    live_request(live.with_max_delay(ms(max_delay)), "2%")
}

/// A plan that ticks each 10 ms.
pub(super) fn shaped(need: u64, slice: u64, step: u64, width: u64, keyed: bool) -> Plan {
    let request = live_request(Live::new(ms(10)), "0").with_keyed(keyed);
    Plan::with_shape(&request, Shape::new(need, slice, need, step, width)).unwrap()
}

/// Things, each with the time at which it is given.
pub(super) type Timed = Vec<(Duration, Vec<u8>)>;

/// `count` records of `bytes`, one in each `period`.
pub(super) fn even_source(count: u32, bytes: u64, period: Duration) -> Timed {
    (0..count).map(|index| (period * index, random_bytes(bytes, index.into()))).collect()
}

pub(super) fn whole(timed: &Timed) -> Vec<u8> {
    timed.iter().map(|(_, bytes)| &bytes[..]).collect::<Vec<_>>().concat()
}

pub(super) fn transmitter(plan: &Plan, run: u32) -> Transmitter {
    match plan.is_keyed() {
        true => Transmitter::keyed(plan, &key(1), run.into(), &[7; 16]).unwrap(),
        false => Transmitter::new(plan, run).unwrap(),
    }
}

/// The frames of a sender that is never late, and finishes after the last record.
pub(super) fn transmit(plan: &Plan, source: &Timed) -> Timed {
    transmit_late(transmitter(plan, 1), source, || Duration::ZERO)
}

/// The same for a sender that oversleeps each deadline by `lateness`.
pub(super) fn transmit_late(
    mut transmitter: Transmitter,
    source: &Timed,
    mut lateness: impl FnMut() -> Duration,
) -> Timed {
    let silent = |_: &[u8]| -> Result<(), SetupError> { panic!("a frame left off the clock") };
    let (mut frames, mut now, mut source) =
        (Timed::new(), Duration::ZERO, source.iter().peekable());
    while let Some(deadline) = transmitter.deadline() {
        let wake = deadline.max(now) + lateness();
        if let Some((time, bytes)) = source.next_if(|(time, _)| *time <= wake) {
            now = now.max(*time);
            transmitter.send(bytes, silent).unwrap();
            continue;
        }
        if source.peek().is_none() {
            transmitter.finish(silent).unwrap();
        }
        now = wake;
        let link = |frame: &[u8]| {
            frames.push((now, frame.to_vec()));
            Ok::<_, SetupError>(())
        };
        transmitter.tick(now, link).unwrap();
    }
    frames
}

/// What a listener gave: the offset and the time of each piece.
pub(super) struct Reception {
    pub(super) pieces: Vec<(Duration, u64, Vec<u8>)>,
    pub(super) result: Result<Report, ReceiveError>,
}

/// Gives a listener the `frames` as datagrams, and ticks it at each deadline.
pub(super) fn listen<'a>(
    options: &Options,
    frames: impl IntoIterator<Item = &'a (Duration, Vec<u8>)>,
) -> Reception {
    let mut listener = Listener::new(&options.with_longest_frame(1200)).unwrap();
    let (mut pieces, mut position, mut now) = (Vec::new(), 0, Duration::ZERO);
    let mut note = |now: Duration, event: Event<'_>| match event {
        Event::Data { offset, bytes, .. } => {
            assert_eq!(offset, position);
            position += bytes.len() as u64;
            pieces.push((now, offset, bytes.to_vec()));
        }
        Event::Gap(gap) => {
            assert_eq!(gap.offset, position);
            position += gap.bytes;
        }
        Event::Restart => position = 0,
        _ => {}
    };
    for frame in frames.into_iter().map(Some).chain([None]) {
        let arrival = frame.map_or(Duration::MAX, |(time, _)| *time);
        // An error comes again from `finish`.
        while let Some(deadline) = listener.deadline().filter(|&deadline| deadline <= arrival) {
            now = now.max(deadline);
            let _ = listener.tick(now, |event| note(now, event));
        }
        let Some((_, frame)) = frame else { break };
        now = now.max(arrival);
        let _ = listener.tick(now, |event| note(now, event));
        let _ = listener.push_datagram(frame, |event| note(now, event));
    }
    let result = listener.finish(|event| note(now, event));
    Reception { pieces, result }
}

impl Reception {
    pub(super) fn outcome(&self) -> Outcome {
        let pieces: Vec<_> = self.pieces.iter().map(|(_, _, bytes)| &bytes[..]).collect();
        (pieces.concat(), self.result)
    }

    /// The delay of each record of `source` that arrived whole, in rising order. No byte may be wrong.
    pub(super) fn delays(&self, source: &Timed) -> Vec<Duration> {
        let message = whole(source);
        let mut arrivals = vec![None; message.len()];
        for (time, offset, bytes) in &self.pieces {
            let place = *offset as usize..*offset as usize + bytes.len();
            assert!(message[place.clone()] == *bytes, "a wrong byte");
            arrivals[place].fill(Some(*time));
        }
        let mut rest = &arrivals[..];
        let delay = |(sent, bytes): &(Duration, Vec<u8>)| {
            let own = rest.split_off(..bytes.len()).unwrap();
            own.last()?.filter(|_| own.iter().all(Option::is_some)).map(|arrival| arrival - *sent)
        };
        let mut delays: Vec<_> = source.iter().filter_map(delay).collect();
        delays.sort();
        delays
    }
}
