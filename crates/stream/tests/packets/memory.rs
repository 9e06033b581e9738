//! What the sender and the receiver allocate, by a counting allocator.

use allocation_counter::measure;
use streamcode_stream::SetupError;
use streamcode_stream::packet::{Event, Listener, Loss, Options, Plan, Receiver, Sender};

use crate::support::*;

#[test]
fn a_receiver_in_a_buffer_allocates_nothing_under_the_worst_loss() {
    let message = random_bytes(40_000, 1);
    for plan in [file_plan(), live_plan()] {
        let ticket = plan.to_string();
        let sent = packets(&plan, &message);
        let stream = [&[0; 333], &sent[plan.budget_packets() as usize..].concat()[..]].concat();
        let needed = plan.memory_bytes() as usize;
        let mut room = vec![0xa5; needed + 3];
        for misalignment in 0..4 {
            let buffer = &mut room[misalignment..][..needed];
            let mut rest = &message[..];
            let allocated = measure(|| {
                let mut receiver = Receiver::in_buffer(&ticket.parse().unwrap(), buffer).unwrap();
                receiver.push(&stream, |bytes| rest = rest.strip_prefix(bytes).unwrap()).unwrap();
                receiver.finish().unwrap();
            });
            assert_eq!((allocated.count_total, rest.len()), (0, 0));
        }
        let refusal = Receiver::in_buffer(&plan, &mut room[..needed - 1]).unwrap_err();
        assert_eq!(refusal, SetupError::Buffer { needed, found: needed - 1 });

        let allocated = measure(|| _ = Receiver::new(&plan).unwrap().push(&stream, |_| ()));
        assert!(allocated.bytes_max <= plan.memory_bytes());
    }
}

#[test]
fn a_file_far_larger_than_the_senders_memory_crosses() {
    const LENGTH: u64 = 32 * MIB;
    let plan = Plan::new(&request(Some(LENGTH), 64 * KIB, 1200, Loss::Bytes(64 * KIB))).unwrap();
    assert!(plan.sender_memory_bytes() < LENGTH / 32);
    // A prime period, so that a word written out of place would differ.
    const PERIOD: usize = 65_521;
    let pattern = random_bytes(PERIOD as u64, 2).repeat(2);
    let mut read = 0;
    let mut checked = 0;
    let allocated = measure(|| {
        let mut sender = Sender::new(&plan, 1).unwrap();
        let mut receiver = Receiver::new(&plan).unwrap();
        while !sender.is_done() {
            read += sender.write(&pattern[read % PERIOD..]);
            while let Some(packet) = sender.next_packet() {
                let check = |bytes: &[u8]| {
                    assert!(pattern[checked % PERIOD..].starts_with(bytes));
                    checked += bytes.len();
                };
                if !(5000..5050).contains(&packet.number) {
                    receiver.push(packet.bytes, check).unwrap();
                }
            }
        }
    });
    assert_eq!(checked as u64, LENGTH);
    assert!(allocated.bytes_max <= plan.sender_memory_bytes() + plan.memory_bytes());
}

#[test]
fn scratch_space_stays_within_its_own_limit_and_the_limit_on_memory() {
    let message = random_bytes(300_000, 3);
    let plan = Plan::new(&request(Some(300_000), 128 * KIB, 1200, share("30%"))).unwrap();
    let stream = packets(&plan, &message)[plan.budget_packets() as usize..].concat();
    let beyond_plan = |options: Options| {
        let options = options.with_longest_frame(plan.packet_bytes());
        let mut rest = &message[..];
        let allocated = measure(|| {
            let check = |event: Event<'_>| {
                if let Event::Data { bytes, .. } = event {
                    rest = rest.strip_prefix(bytes).unwrap();
                }
            };
            Listener::new(&options).unwrap().push(&stream, check).unwrap();
        });
        assert!(rest.is_empty());
        allocated.bytes_max.saturating_sub(plan.memory_bytes())
    };
    let ample = Options::new().with_scratch(u32::MAX);
    assert_eq!(beyond_plan(Options::new()), 0);
    assert!((10_000..=240 * plan.shape().need + 6 * KIB).contains(&beyond_plan(ample)));
    assert!((9000..=9999).contains(&beyond_plan(Options::new().with_scratch(9999))));
    assert!(beyond_plan(ample.with_memory(plan.memory_bytes() + 999)) <= 999);
}
