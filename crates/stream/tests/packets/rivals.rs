//! A listener that is told no plan, among several senders.

use streamcode_stream::packet::{Listener, Options, Plan, ReceiveError, Transmitter};
use streamcode_stream::{Format, SetupError};

use crate::listening::*;
use crate::support::*;

/// The datagrams of `message`, with tickets among them if the plan is of format 2.
fn announced(plan: &Plan, identifier: u32, message: &[u8]) -> Packets {
    let mut sent = Vec::new();
    let mut link = |datagram: &[u8]| {
        sent.push(datagram.to_vec());
        Ok::<_, SetupError>(())
    };
    let mut transmitter = Transmitter::new(plan, identifier).unwrap().announcing();
    transmitter.send(message, &mut link).unwrap();
    transmitter.finish(link).unwrap();
    sent
}

fn in_turns(streams: &[Packets; 2], turns: [usize; 2]) -> Packets {
    let mut chunks = [0, 1].map(|which| streams[which].chunks(turns[which]));
    let rounds = (0..streams[0].len() + streams[1].len()).flat_map(|_| [0, 1]);
    rounds.filter_map(|which| chunks[which].next()).flatten().cloned().collect()
}

#[track_caller]
fn assert_one_of((output, result): Outcome, messages: &[Vec<u8>]) {
    assert!(result.is_ok() && messages.contains(&output), "{result:?}");
}

#[test]
fn of_two_senders_one_file_arrives_in_turns_of_any_length() {
    for lengths in [[40_000, 40_000], [40_000, 25_000], [500, 40_000]] {
        let messages = [0, 1].map(|which| random_bytes(lengths[which], which as u64));
        for formats in [[Format::Three; 2], [Format::Two; 2], [Format::Two, Format::Three]] {
            let plans = [0, 1].map(|which| {
                let request = request(Some(lengths[which]), 8 * KIB, 250, share("10%"));
                Plan::new(&request.with_format(formats[which])).unwrap()
            });
            let sent = [0, 1].map(|which| announced(&plans[which], which as u32, &messages[which]));
            for turn in (1..50).chain([64, 100, 1000]) {
                for turns in [[turn, turn], [1, turn], [turn, 3]] {
                    let mixed = in_turns(&sent, turns);
                    assert_one_of(
                        as_datagrams(&Options::new().with_reorder(256), &mixed),
                        &messages,
                    );
                    if formats == [Format::Three; 2] {
                        let roomiest = plans.iter().max_by_key(|plan| plan.memory_bytes()).unwrap();
                        assert_one_of(in_firmware(&Options::new(), roomiest, &mixed), &messages);
                    }
                    if plans[0] == plans[1] {
                        assert_one_of(receive(&plans[0], &mixed), &messages);
                    }
                }
            }
        }
    }
}

#[test]
fn a_host_keeps_its_whole_budget_among_strays_and_oversized_streams() {
    let plan = plan_of(Some(40_000), 250, false);
    let message = random_bytes(40_000, 1);
    let ours = packets(&plan, &message)[plan.budget_packets() as usize..].to_vec();
    let large = Plan::new(&request(Some(400_000), 64 * KIB, 250, share("10%"))).unwrap();
    let mut strays = packets(&large, &random_bytes(400_000, 2))[..50].to_vec();
    let old =
        Plan::new(&request(Some(MIB), MIB, 250, share("50%")).with_format(Format::Two)).unwrap();
    strays.push(old.to_string().into_bytes());
    strays.extend((0..100).map(|identifier| announced(&plan, identifier, &message).swap_remove(0)));
    let mixed = in_turns(&[strays, ours], [3, 1]);
    let options = Options::new().with_memory(8 * KIB);
    assert!(assert_whole(as_datagrams(&options, &mixed), &message).foreign_frames > 0);

    let alone = as_datagrams(&options, packets(&large, &random_bytes(400_000, 2))).1;
    let needed = large.memory_bytes();
    assert!(matches!(alone, Err(ReceiveError::TooLarge { needed: n, .. }) if n == needed));
}

#[test]
fn a_ticket_of_format_2_that_comes_late_costs_no_frames() {
    let plan =
        Plan::new(&request(Some(40_000), 8 * KIB, 250, share("10%")).with_format(Format::Two));
    let (plan, message) = (plan.unwrap(), random_bytes(40_000, 1));
    let sent = announced(&plan, 1, &message);
    assert_eq!(sent[0], plan.to_string().into_bytes());
    let arrived = &sent[1 + plan.budget_packets() as usize..];
    assert_whole(as_datagrams(&Options::new(), arrived), &message);
    assert_eq!(
        as_datagrams(&Options::new(), packets(&plan, &message)).1,
        Err(ReceiveError::NoPlan)
    );
}

#[test]
fn a_new_stream_is_reported_at_its_first_frame_and_once() {
    let [plan, other] = [40_000, 30_000].map(|length| plan_of(Some(length), 250, false));
    let sent = packets(&plan, &random_bytes(40_000, 1));
    for next in [packets(&plan, &random_bytes(40_000, 2)), packets(&other, &[0; 30_000])] {
        let mut listener = Listener::new(&Options::new()).unwrap();
        let mut heard = Heard::default();
        listener.push(&sent[..100].concat(), |event| heard.note(event)).unwrap();
        for frame in &next {
            listener.push(frame, |event| heard.note(event)).unwrap();
            assert_eq!((heard.rivals, listener.frames_taken()), (1, 100));
        }
        assert!(matches!(listener.finish(|_| ()), Err(ReceiveError::Superseded { .. })));
    }
}

#[test]
fn the_frames_of_a_stream_sent_as_a_message_are_not_taken_for_the_links() {
    let inner = packets(&plan_of(Some(100), 200, false), &[7; 100]).concat().repeat(60);
    let plan = Plan::new(&request(Some(inner.len() as u64), MIB, 1200, share("20%"))).unwrap();
    let mut sent = packets(&plan, &inner);
    sent[0][0] ^= 1;
    assert_whole(in_firmware(&Options::new(), &plan, &sent), &inner);
}

#[test]
fn a_frame_that_is_cut_short_hides_no_frame_inside_its_length() {
    let long = Plan::new(&request(Some(40_000), MIB, 5000, share("10%"))).unwrap();
    let cut = packets(&long, &[1; 40_000])[0][..60].to_vec();
    let plan = plan_of(Some(500), 250, false);
    let message = random_bytes(500, 1);
    let sent = packets(&plan, &message)[plan.budget_packets() as usize..].concat();
    let stream = [cut.repeat(3), sent].concat();
    assert_eq!(streamcode_stream::packet::decode(&Options::new(), &stream), Ok(message));
}
