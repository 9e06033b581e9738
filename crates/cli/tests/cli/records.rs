//! Lines and datagrams, and the flags of a service.

use std::fs;
use std::io::Write;
use std::net::UdpSocket;
use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::support::{Running, Scratch, number_after, random_bytes, wait_until};
use crate::udp::Station;

pub(crate) const ENDLESS: &str = "--memory 16k --lose 16k --packet 400";

pub(crate) fn terminate(running: &Running) {
    kill_process(Pid::from_child(&running.child), Signal::TERM).unwrap();
}

/// The whole lines of a status file that tell of `event`.
pub(crate) fn events(scratch: &Scratch, file: &str, event: &str) -> Vec<Value> {
    let text = fs::read_to_string(scratch.path(file)).unwrap_or_default();
    let lines = text.split_inclusive('\n').filter(|line| line.ends_with('\n'));
    lines
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .filter(|line| line["event"] == event)
        .collect()
}

fn text(scratch: &Scratch, file: &str) -> String {
    fs::read_to_string(scratch.path(file)).unwrap_or_default()
}

fn numbers(scratch: &Scratch, file: &str) -> Vec<u64> {
    text(scratch, file).lines().map(|line| line.parse().unwrap()).collect()
}

fn give(sender: &mut Running, input: &str) {
    sender.child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
}

#[test]
fn lines_cross_exactly_in_every_kind_of_frame() {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key; : > empty");
    scratch.write("lines", &[&random_bytes(30_000, 1)[..], b"\n\n\r\nno newline"].concat());
    for (terms, key) in [
        ("", ""),
        ("", "--key key"),
        ("--packet 90", ""),
        ("--packet 120", "--key key"),
        ("--noise 0.1%", ""),
    ] {
        for file in ["lines", "empty"] {
            scratch.ok(&format!(
                "streamcode encode {file} --lines -o stream --memory 16k --lose 4k {terms} {key}
                 streamcode decode stream -o copy {key}; cmp {file} copy"
            ));
        }
    }
    scratch.ends(
        &format!(
            "streamcode plan {ENDLESS} > plan; head -c 1100000 /dev/zero > long
             streamcode encode long --lines -o - --plan plan | streamcode decode - -o - --plan plan | cmp long"
        ),
        0,
        "sent as several records",
    );
}

#[test]
fn a_gap_costs_whole_lines_and_they_are_counted() {
    let scratch = Scratch::new();
    let run = scratch.ends(
        &format!(
            "seq 0 99999 | streamcode encode - --lines -o stream {ENDLESS}
             {{ head -c 500000 stream; tail -c +700001 stream; }} > cut
             streamcode decode cut -o copy --resume --status status"
        ),
        3,
        "records missed",
    );
    let [lost] = &events(&scratch, "status", "records_lost")[..] else { panic!() };
    let (first, count) = (lost["first"].as_u64().unwrap(), lost["count"].as_u64().unwrap());
    assert!((0..first).chain(first + count..100_000).eq(numbers(&scratch, "copy")));
    assert_eq!(number_after(&run.stderr, "bytes, with "), count);
    let end = &events(&scratch, "status", "end")[0];
    assert_eq!(end["bytes_missed"], events(&scratch, "status", "gap")[0]["bytes"]);
    assert_eq!(end["bytes_written"], scratch.read("copy").len());
    assert!(end["packets_lost"].as_u64() > Some(490) && end["records_missed"] == count);
}

#[test]
fn datagrams_keep_their_bounds_and_a_sender_protects_them_on_sigterm() {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key");
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(180))).unwrap();
    let output = socket.local_addr().unwrap();
    let Station { receiver, address } =
        Station::local(&scratch, &format!("-o udp://{output} --key key"));
    let sender = scratch.start(&format!(
        "encode udp://127.0.0.1:0 -o udp://{address} --memory 128k --lose 4k --key key --flush 1000 --status status -q"
    ));
    wait_until(|| sender.said().contains('\n'));
    let input = sender.said().trim().strip_prefix("listening on udp://").unwrap().to_owned();
    let datagrams = [1316, 0, 1, 20_000, 0, 254].map(|length| random_bytes(length, 2));
    for datagram in &datagrams {
        socket.send_to(datagram, &input).unwrap();
    }
    wait_until(|| {
        events(&scratch, "status", "status").iter().any(|line| line["records_sent"] == 6)
    });
    terminate(&sender);
    sender.ends(0, "");
    receiver.ends(0, "decoded 6 records");
    let mut room = [0; 30_000];
    for datagram in datagrams {
        let length = socket.recv(&mut room).unwrap();
        assert!(room[..length] == datagram);
    }
}

#[test]
fn plain_bytes_are_protected_on_sigterm_but_do_not_pass_for_the_whole() {
    let scratch = Scratch::new();
    let Station { mut receiver, address } = Station::local(&scratch, "-o copy");
    let mut sender = scratch
        .start(&format!("encode - -o udp://{address} {ENDLESS} --flush 1000 --status status"));
    give(&mut sender, "so far");
    wait_until(|| events(&scratch, "status", "status").iter().any(|line| line["bytes_read"] == 6));
    for end in [&mut sender, &mut receiver] {
        terminate(end);
        wait_until(|| {
            end.child.try_wait().unwrap().is_some() && text(&scratch, "copy") == "so far"
        });
        assert_eq!(end.child.wait().unwrap().signal(), Some(15));
    }
    assert!(
        receiver.said().contains("packets received") && receiver.said().contains("decoded 6 bytes")
    );
}

#[test]
fn an_idle_sender_is_told_from_a_cut_cable() {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key");
    let Station { receiver, address } =
        Station::local(&scratch, "-o copy --key key --follow --status status");
    let sender = scratch.start(&format!("encode - --lines -o udp://{address} {ENDLESS} --key key"));
    let last = |key: &str| {
        events(&scratch, "status", "status").last().map(|line| line[key].as_f64().unwrap())
    };
    wait_until(|| last("packets_received") >= Some(3.0) && last("silent_seconds") < Some(1.5));
    drop(sender);
    wait_until(|| receiver.said().contains("the link is down"));
    assert!(last("silent_seconds") > Some(4.0) && last("packets_lost") == Some(0.0));
    terminate(&receiver);
    receiver.ends(0, "decoded 0 bytes");
}

#[test]
fn a_receiver_follows_one_stream_after_another_and_appends() {
    let scratch = Scratch::new();
    let script = format!(
        "echo old > copy
         for run in 1 2; do printf $run | streamcode encode - --lines -o - {ENDLESS}; done |
         streamcode decode - -o copy --follow --append --lines
         for run in 3 4; do echo $run > file; streamcode encode file -o - {ENDLESS}; done |
         streamcode decode - -o copy --follow --append"
    );
    scratch.ends(&script, 0, "waiting for the next");
    assert_eq!(text(&scratch, "copy"), "old\n1\n2\n3\n4\n");
}

#[test]
fn a_run_that_is_continued_keeps_its_file_and_one_that_is_not_is_reported() {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key; seq 50000 > message");
    for lines in ["", "--lines"] {
        let decode = "streamcode decode - --key key --state state -q";
        scratch.ok(&format!(
            "rm -f state; cat message | streamcode encode - -o stream {ENDLESS} --key key {lines}"
        ));
        scratch.ends(
            &format!("head -c 300000 stream | {decode} -o copy"),
            1,
            "stopped before the end",
        );
        scratch.ends(
            &format!("cp state half; {decode} -o copy < stream; cmp message copy"),
            0,
            "continuing at",
        );
        scratch.ends(&format!("{decode} -o copy < stream"), 1, "stale");
        let next = format!("echo new | streamcode encode - -o next {ENDLESS} --key key {lines}");
        let run =
            scratch.ends(&format!("cp half state; {next}; {decode} -o - < next"), 3, "unfinished");
        assert_eq!(run.text(), "new\n");
    }
}

#[test]
fn either_end_is_killed_at_random_and_nothing_comes_twice() {
    let (scratch, mut rng) = (Scratch::new(), StdRng::seed_from_u64(1));
    scratch.ok("streamcode keygen -o key");
    let flags = "-o copy --key key --state receiver.state --follow --append";
    let Station { mut receiver, address } = Station::local(&scratch, flags);
    let encode = format!(
        "encode - --lines -o udp://{address} {ENDLESS} --key key --state sender.state --flush 0"
    );
    let (mut sender, mut next) = (scratch.start(&encode), 0);
    for _ in 0..12 {
        if rng.random() {
            drop(sender);
            sender = scratch.start(&encode);
        } else {
            drop(receiver);
            receiver = scratch.start(&format!("decode {flags} udp://{address}"));
        }
        let first = next;
        wait_until(|| {
            give(&mut sender, &format!("{next}\n"));
            next += 1;
            let copy = text(&scratch, "copy");
            copy.ends_with('\n') && copy.lines().last().unwrap().parse::<u64>().unwrap() >= first
        });
    }
    drop(receiver);
    assert!(numbers(&scratch, "copy").is_sorted_by(|earlier, later| earlier < later));
}

#[test]
fn what_cannot_work_is_refused() {
    let scratch = Scratch::new();
    scratch.ok(&format!(
        "mkdir tree; seq 9 > file; streamcode plan {ENDLESS} --format 2 > old
         streamcode encode file -o bytes {ENDLESS}; streamcode encode file --lines -o lines {ENDLESS}
         streamcode encode tree -o files {ENDLESS}; streamcode encode file -o flips --memory 8k --tolerate 1%"
    ));
    for (arguments, cause) in [
        ("encode file --lines -o out --plan old", "format 3"),
        ("encode file --lines -o out --memory 8k --lose 1k --format 2", "format 3"),
        ("encode file --lines -o out --memory 8k --lose 1k --size 18", "--size"),
        ("encode file --lines -o out --memory 8k --tolerate 1%", "needs a stream of packets"),
        ("encode file -o out --plan lines.plan", "--lines"),
        ("encode file -o out --plan old --watch", "needs a directory"),
        ("encode file -o out --plan old --status file", "same file"),
        ("encode tree -o out --memory 8k --lose 10%", "as a size"),
        ("encode tree -o out --memory 8k --lose 1k --repeat forever", "fill the disk"),
        ("decode files -o out", "-o DIR/"),
        ("decode files -o out/ --append", "directory"),
        ("decode lines -o out/", "carries no files"),
        ("decode lines -o out --resume --fill", "--fill"),
        ("decode lines -o - --status -", "also the output"),
        ("decode bytes -o out --lines", "no records"),
        ("decode flips -o out --follow", "needs a stream of packets"),
    ] {
        scratch.refuses(&format!("streamcode {arguments}"), cause);
    }
}
