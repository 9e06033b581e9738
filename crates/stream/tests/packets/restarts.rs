//! Receivers that lose power, and continue from a checkpoint.

use rand::RngExt;
use streamcode_stream::Progress;
use streamcode_stream::packet::{
    self, Checkpoint, CheckpointError, Pages, Plan, Receiver, Request, Shape,
};

use crate::support::*;

/// A receiver of bare packets, which stores its output at the offsets that it is told.
#[derive(Clone)]
struct Device {
    receiver: Receiver<'static>,
    output: Vec<u8>,
}

impl Device {
    fn new(plan: &Plan) -> Self {
        Self { receiver: Receiver::new(plan).unwrap(), output: Vec::new() }
    }

    /// The device after a restart from `checkpoint`. The output past that is forgotten.
    fn restarted(&self, plan: &Plan, checkpoint: &Checkpoint) -> Self {
        let mut device = Self::new(plan);
        device.receiver.restore(&Checkpoint::from_bytes(&checkpoint.to_bytes()).unwrap()).unwrap();
        device.output = self.output[..checkpoint.offset() as usize].to_vec();
        device
    }

    fn hear(&mut self, number: usize, payload: &[u8]) {
        assert!(self.receiver.offer_bare(number as u32, payload).unwrap());
        let write = |offset, bytes: &[u8]| {
            assert_eq!(offset, self.output.len() as u64);
            self.output.extend_from_slice(bytes);
        };
        self.receiver.work_at(u64::MAX, write).unwrap();
    }
}

/// Tries every pattern of loss with every restart that the budget pays for.
struct Search {
    plan: Plan,
    message: Vec<u8>,
    sent: Packets,
    restarts: u64,
}

impl Search {
    /// `saved` has a checkpoint for each word written so far, and `spare` is the budget that is left.
    fn explore(&mut self, device: &Device, saved: &[Checkpoint], number: usize, spare: u64) {
        if device.receiver.finish().is_ok() {
            return assert_eq!(device.output, self.message);
        }
        assert!(number < self.sent.len(), "{} did not finish in one lap", self.plan);
        let Shape { need, step, .. } = self.plan.shape();
        for (lag, checkpoint) in saved.iter().rev().enumerate() {
            if let Some(spare) = spare.checked_sub(need + step * lag as u64) {
                self.restarts += 1;
                let restarted = device.restarted(&self.plan, checkpoint);
                self.explore(&restarted, &saved[..saved.len() - lag], number, spare);
            }
        }
        if spare > 0 {
            self.explore(device, saved, number + 1, spare - 1);
        }
        let (mut device, mut saved) = (device.clone(), saved.to_vec());
        device.hear(number, &self.sent[number]);
        saved.extend(device.receiver.checkpoint().filter(|now| Some(now) != saved.last()));
        self.explore(&device, &saved, number + 1, spare);
    }
}

#[test]
fn a_restart_costs_at_most_need_packets_and_a_step_for_each_word_of_lag() {
    let mut restarts = 0;
    for (need, step, width) in (1..=3u64).flat_map(|need| {
        (1..=3u64).flat_map(move |step| (1..=8).map(move |width| (need, step, width)))
    }) {
        if !(2 * need..=need + 6).contains(&(step * width)) {
            continue;
        }
        for gap in 1..=step.min(need) {
            let message = random_bytes(4 * 2 * need, 1);
            let request = Request::new(Some(message.len() as u64), 0).with_bare(true);
            let plan = Plan::with_shape(&request, Shape::new(need, 2, gap, step, width)).unwrap();
            let (device, sent) = (Device::new(&plan), packets(&plan, &message));
            let mut search = Search { plan, message, sent, restarts: 0 };
            let start = device.receiver.checkpoint().unwrap();
            search.explore(&device, &[start], 0, plan.budget_packets());
            restarts += search.restarts;
        }
    }
    assert!(restarts > 50_000, "only {restarts} restarts were tried");
}

#[test]
fn pages_are_whole_aligned_and_in_order_across_power_cuts() {
    let request = request(Some(9000), 2 * KIB, 50, share("10%")).with_bare(true);
    let plans =
        [(Plan::new(&request), 9000), (Plan::up_to(&request), 8192), (Plan::up_to(&request), 8000)];
    for (plan, length) in plans {
        let (plan, message) = (plan.unwrap(), random_bytes(length, 1));
        let sent = packets(&plan, &message);
        for page_bytes in [1, 8, 100, 256, 1024] {
            let (mut flash, mut saved, mut random) = (Vec::new(), None::<Checkpoint>, coins(2));
            let mut carousel = (0..).zip(&sent).cycle().take(100 * sent.len());
            while !saved.is_some_and(|saved| saved.is_done()) {
                let mut page = vec![0; page_bytes];
                let mut pages = Pages::new(&mut page).unwrap();
                let mut receiver = Receiver::new(&plan).unwrap();
                saved.iter().for_each(|saved| receiver.restore(saved).unwrap());
                let mut program = |offset, page: &[u8]| {
                    assert_eq!((offset, page.len()), (flash.len() as u64, page_bytes));
                    flash.extend_from_slice(page);
                };
                for _ in 0..random.random_range(0..sent.len()) {
                    let (number, payload) = carousel.next().expect("too many laps");
                    receiver.offer_bare(number, payload).unwrap();
                    let write = |offset, bytes: &[u8]| pages.write(offset, bytes, &mut program);
                    if receiver.work_at(u64::MAX, write) == Ok(Progress::Done) {
                        pages.flush(&mut program);
                    }
                }
                saved = receiver.checkpoint().map(|checkpoint| pages.checkpoint(checkpoint));
            }
            let mut padded = message.clone();
            padded.resize(message.len().next_multiple_of(page_bytes), Pages::PADDING);
            assert!(flash == padded);
        }
    }
}

#[test]
fn a_gap_is_padded_within_a_page_and_skips_whole_pages() {
    let (mut page, mut given) = ([0; 4], Vec::new());
    let mut pages = Pages::new(&mut page).unwrap();
    let mut sink = |offset, page: &[u8]| given.push((offset, page.to_vec()));
    pages.write(1, &[1], &mut sink);
    pages.write(3, &[2, 3], &mut sink);
    pages.write(14, &[4], &mut sink);
    pages.flush(&mut sink);
    let wanted = [(0, [255, 1, 255, 2]), (4, [3, 255, 255, 255]), (12, [255, 255, 4, 255])];
    assert_eq!(given, wanted.map(|(offset, page)| (offset, page.to_vec())));
    assert!(Pages::new(&mut []).is_err());
}

#[test]
fn a_checkpoint_serves_only_its_own_stream() {
    let (plan, message) = (file_plan(), random_bytes(40_000, 1));
    let stream = packet::encode(&plan, &message).unwrap();
    let mut first = Receiver::new(&plan).unwrap();
    assert_eq!(first.checkpoint(), None);
    let mut output = Vec::new();
    first.push(&stream[..stream.len() / 2], |bytes| output.extend_from_slice(bytes)).unwrap();
    let saved = first.checkpoint().unwrap();

    let refused = Err(CheckpointError::OtherStream);
    assert_eq!(Receiver::new(&live_plan()).unwrap().restore(&saved), refused);
    let mut bound = Receiver::new(&plan).unwrap();
    bound.bind(packet::Identifier::of(&message) ^ 1);
    assert_eq!(bound.restore(&saved), refused);

    let mut second = Receiver::new(&plan).unwrap();
    second.restore(&saved).unwrap();
    let other = packet::encode(&plan, &random_bytes(40_000, 2)).unwrap();
    second.push(&[other, stream].concat(), |bytes| output.extend_from_slice(bytes)).unwrap();
    assert!(second.finish().is_ok() && output == message);

    let mut third = Receiver::new(&plan).unwrap();
    third.restore(&second.checkpoint().unwrap()).unwrap();
    assert_eq!(third.finish().map(|report| report.written), Ok(0));
}

#[test]
fn a_gap_is_remembered_across_a_restart() {
    let plan = file_plan();
    let sent = packets(&plan, &random_bytes(40_000, 1));
    let mut first = Receiver::new(&plan).unwrap().resuming();
    let heard = &sent[plan.delay_packets() as usize..3 * sent.len() / 4];
    first.push(&heard.concat(), |_| ()).unwrap();
    assert!(first.report().gaps > 0 && first.report().written > 0);

    let mut second = Receiver::new(&plan).unwrap();
    second
        .restore(&Checkpoint::from_bytes(&first.checkpoint().unwrap().to_bytes()).unwrap())
        .unwrap();
    second.push(&sent.concat(), |_| ()).unwrap();
    assert!(second.finish().unwrap().gaps > 0);
}
