//! What happens to packets on real links. None of it may give a wrong byte, a hang or a false success.

use std::io::Write;

use crate::frames::{LOSSY, Sent};
use crate::support::{MESSAGE_BYTES, number_after, wait_until};

#[test]
fn a_burst_of_the_whole_budget_may_fall_anywhere() {
    let sent = Sent::file(LOSSY);
    let budget = sent.budget();
    assert!(budget >= sent.frames.len() / 10);
    let first = sent.survives(&sent.frames[budget..]);
    assert_eq!(number_after(&first.stderr, "received, "), budget as u64);
    for start in (1..sent.frames.len()).step_by(7) {
        sent.survives(&sent.without(|number| (start..start + budget).contains(&number)));
    }
}

#[test]
fn the_receiver_waits_for_no_end_marker() {
    let sent = Sent::file(LOSSY);
    let mut receiver = sent.scratch.start("decode - -o copy --plan stream.plan");
    let mut link = receiver.child.stdin.take().unwrap();
    link.write_all(&sent.frames[..sent.frames.len() - sent.budget()].concat()).unwrap();
    receiver.ends(0, "");
    assert!(sent.scratch.read("copy") == sent.message);
}

#[test]
fn half_of_all_packets_may_be_lost_when_each_carries_sixteen_bytes() {
    let sent = Sent::other(3000, "--memory 4k --lose 50% --packet 28");
    let all = sent.frames.len();
    sent.survives(&sent.without(|number| number % 2 == 1));
    sent.survives(&sent.frames[all / 2..]);
    sent.survives(&sent.frames[..all.div_ceil(2)]);
}

#[test]
fn the_same_packets_may_be_lost_in_every_period() {
    let sent = Sent::file(LOSSY);
    let step = sent.plan.shape().step as usize;
    for period in [10, 20, 32, step.max(10), 2 * step.max(10)] {
        sent.survives(&sent.without(|number| number % period >= period - period / 10));
    }
}

#[test]
fn packets_may_come_twice_and_out_of_order() {
    let sent = Sent::file(LOSSY);
    let mut heard = sent.frames.clone();
    for pair in heard.chunks_exact_mut(2).step_by(5) {
        pair.swap(0, 1);
    }
    let twice: Vec<Vec<u8>> = heard.into_iter().flat_map(|frame| [frame.clone(), frame]).collect();
    sent.survives(&twice);
}

#[test]
fn a_receiver_may_join_a_repeating_sender_late() {
    let sent = Sent::file(LOSSY);
    let lap = sent.frames.concat();
    let repeat = "streamcode encode message -o - --plan stream.plan --repeat";
    assert!(sent.scratch.ok(&format!("{repeat} 3")).stdout == lap.repeat(3));
    let decode = "streamcode decode - -o - --plan stream.plan";
    let late = format!("{{ head -c {} > /dev/null; {decode}; }}", lap.len() / 2 + 7);
    for sender in [
        format!("{repeat} forever"),
        format!("cat message | {repeat} 2").replace("encode message", "encode -"),
    ] {
        assert!(sent.scratch.ok(&format!("{sender} | {late}")).stdout == sent.message);
    }
    sent.scratch.ends(&format!("{repeat} 1 | {late}"), 1, "joined late");
}

#[test]
fn another_sender_and_a_stale_frame_are_ignored() {
    let (sent, other) = (Sent::file(LOSSY), Sent::other(MESSAGE_BYTES, LOSSY));
    assert_eq!(sent.plan, other.plan);
    let pairs = sent.frames.iter().zip(&other.frames);
    let both: Vec<Vec<u8>> = pairs.flat_map(|(own, other)| [own.clone(), other.clone()]).collect();
    assert!(sent.survives(&both).stderr.contains("of other senders ignored"));
    for stale in [0, other.frames.len() - 1] {
        sent.survives(&[&other.frames[stale..=stale], &sent.frames].concat());
    }
}

#[test]
fn a_sender_that_restarts_with_another_file_is_never_mixed_with_the_first() {
    let (sent, other) = (Sent::file(LOSSY), Sent::other(MESSAGE_BYTES, LOSSY));
    other.survives(&[&sent.frames[..3], &other.frames].concat());
    let half = sent.frames.len() / 2;
    for rest in [&other.frames[..], &other.frames[half..]] {
        let run = sent.fails(&[&sent.frames[..half], rest].concat(), "another began");
        assert!(!run.stdout.is_empty());
    }
}

#[test]
fn an_outage_past_the_budget_leaves_a_right_prefix() {
    for sent in [Sent::file(LOSSY), Sent::live(3)] {
        let start = sent.frames.len() / 2;
        let outage = start..start + sent.plan.delay_packets() as usize;
        let run = sent.fails(&sent.without(|number| outage.contains(&number)), "budget");
        assert_eq!(number_after(&run.stderr, "decoded "), run.stdout.len() as u64);
        assert!(!run.stdout.is_empty());
        sent.fails(&sent.frames[..start], "stopped before the end");
    }
}

#[test]
fn a_finite_message_that_fails_replaces_no_file() {
    let sent = Sent::file(LOSSY);
    sent.scratch.write("heard", &sent.frames[..sent.frames.len() / 2].concat());
    sent.scratch.write("old", b"precious");
    sent.scratch.ends("streamcode decode heard -o old --plan stream.plan", 1, "was not written");
    assert_eq!(sent.scratch.read("old"), b"precious");
}

#[test]
fn a_receiver_that_resumes_reports_each_gap_and_goes_on() {
    let sent = Sent::live(3);
    let span = sent.plan.delay_packets() as usize;
    let middle = sent.frames.len() / 2;
    let heard =
        sent.without(|number| number < 2 * span || (middle..middle + span).contains(&number));
    let run = sent.decode(&heard, "--resume --quiet", 3, "missed in 2 gaps");
    let mut expected = sent.message.clone();
    for line in run.stderr.lines().rev().filter(|line| line.contains("a gap")) {
        expected.drain(number_after(line, "message, ") as usize..number_after(line, "..") as usize);
    }
    assert!(run.stdout == expected && expected.ends_with(&sent.message[55_000..]));
    assert!(sent.decode(&sent.frames[sent.budget()..], "--resume", 0, "").stdout == sent.message);
}

#[test]
fn a_receiver_that_resumes_follows_a_live_sender_that_restarts() {
    let (first, second) = (Sent::live(3), Sent::live(4));
    let heard = [&first.frames[..first.frames.len() / 2], &second.frames].concat();
    let prefix = first.fails(&heard, "restarted").stdout;
    let resumed = first.decode(&heard, "--resume", 3, "1 restart");
    assert!(resumed.stdout == [prefix, second.message].concat());
}

#[test]
fn what_is_no_stream_of_the_plan_gives_nothing() {
    let sent = Sent::file(LOSSY);
    for heard in [vec![], vec![sent.message.clone()], Sent::other(500, LOSSY).frames] {
        assert!(sent.fails(&heard, "no packet of this plan").stdout.is_empty());
    }
}

#[test]
fn a_lost_frame_and_a_repeated_one_are_counted_exactly() {
    let sent = Sent::other(10_000, "--memory 128KiB --lose 10%");
    let mut heard = sent.without(|number| number == 3);
    heard.insert(5, heard[0].clone());
    heard.swap(1, 2);
    let received = sent.frames.len() - sent.budget();
    let said = sent.survives(&heard).stderr;
    assert!(said.contains(&format!("{received} packets received, 1 lost")), "{said}");
    assert!(said.contains("1 repeated"), "{said}");
}

#[test]
fn frames_may_move_as_far_as_the_queue_holds() {
    let sent = Sent::other(200_000, "--memory 16k --lose 1%");
    let heard: Vec<_> = sent.frames.chunks(17).flat_map(|run| run.iter().rev().cloned()).collect();
    assert!(sent.survives(&heard).stderr.contains(" 0 lost"));
    assert!(sent.decode(&heard, "--reorder 16", 0, "").stdout == sent.message);
    sent.decode(&heard, "--reorder 0", 1, "");
    sent.decode(&heard, "--reorder 65537", 2, "65536");
}

#[test]
fn a_receiver_that_resumes_keeps_what_it_decoded_and_replaces_no_file_with_nothing() {
    let sent = Sent::file(LOSSY);
    let (head, tail) = sent.frames.split_at(sent.frames.len() - 5);
    let decode = |frames: &[Vec<u8>], flags: &str, status: i32| {
        sent.scratch.write("heard", &frames.concat());
        sent.scratch.write("copy", b"precious");
        sent.scratch.ends(&format!("streamcode decode heard -o copy --resume {flags}"), status, "");
        sent.scratch.read("copy")
    };
    assert!(decode(&[tail, &sent.frames].concat(), "", 0) == sent.message);
    assert_eq!(decode(tail, "", 1), b"precious");
    let prefix = decode(&head[..head.len() / 2], "", 3);
    assert!(prefix.len() > 5000 && sent.message.starts_with(&prefix));
    let filled = decode(&head[..head.len() / 2], "--fill", 3);
    assert!(filled == [&prefix[..], &vec![0; sent.message.len() - prefix.len()]].concat());
}

#[test]
fn filling_a_gap_keeps_every_later_byte_in_its_place() {
    for sent in [Sent::other(60_000, LOSSY), Sent::live(3)] {
        let outage =
            sent.frames.len() / 2..sent.frames.len() / 2 + sent.plan.delay_packets() as usize;
        let run = sent.decode(
            &sent.without(|number| outage.contains(&number)),
            "--resume --fill -q",
            3,
            "1 gap",
        );
        let mut expected = sent.message.clone();
        let gap = number_after(&run.stderr, "message, ") as usize
            ..number_after(&run.stderr, "..") as usize;
        expected[gap].fill(0);
        assert!(run.stdout == expected && expected.ends_with(&sent.message[59_000..]));
    }
}

#[test]
fn a_receiver_with_no_time_out_warns_at_once_of_another_stream() {
    let sent = Sent::file(LOSSY);
    for other in [Sent::other(MESSAGE_BYTES, LOSSY), Sent::other(500, LOSSY)] {
        let mut receiver = sent.scratch.start("decode - -o copy");
        let heard = [&sent.frames[..sent.frames.len() / 2], &other.frames[..1]].concat();
        receiver.child.stdin.as_mut().unwrap().write_all(&heard.concat()).unwrap();
        wait_until(|| receiver.said().contains("the sender restarted or changed its message"));
    }
}
