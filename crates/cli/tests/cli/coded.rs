//! Frames against noise, and under a key against jamming.

use std::net::UdpSocket;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use streamcode_stream::packet::Plan;

use crate::support::{MESSAGE_BYTES, Scratch, number_after, random_bytes};

pub(crate) const NOISY: &str = "--memory 8k --noise 1% --lose 10% --packet 222";
const JAMMED: &str = "--memory 12k --tolerate 2% --lose 3% --key key";

/// A folder that holds `key`, `message`, `stream` and `stream.plan`.
fn keyed(terms: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("message", &random_bytes(MESSAGE_BYTES, 1));
    scratch.ok(&format!("streamcode keygen -o key; streamcode encode message -o stream {terms}"));
    scratch
}

pub(crate) fn plan(scratch: &Scratch) -> Plan {
    scratch.ticket().lines().next().unwrap().parse().unwrap()
}

pub(crate) fn add_noise(stream: &mut [u8], noise: f64) {
    let mut random = StdRng::seed_from_u64(1);
    for byte in stream {
        *byte ^= (0..8).map(|bit| u8::from(random.random_bool(noise)) << bit).sum::<u8>();
    }
}

#[test]
fn a_noisy_file_or_endless_stream_decodes_with_or_without_a_key() {
    for key in ["", "--key key"] {
        let scratch = keyed(&format!("{NOISY} {key}"));
        scratch.ok(&format!("cat message | streamcode encode - -o live --memory 8k --noise 1% --lose 3k --random-loss 1% {key}"));
        for name in ["stream", "live"] {
            let mut stream = scratch.read(name);
            add_noise(&mut stream, 0.01);
            scratch.write(name, &stream[1001..]);
            scratch.ok(&format!("streamcode decode {name} -o - {key} | cmp - message"));
        }
    }
}

#[test]
fn flips_and_lost_frames_are_one_promise_under_a_key() {
    let scratch = keyed(JAMMED);
    let (plan, mut stream) = (plan(&scratch), scratch.read("stream"));
    let lost = (plan.packets().unwrap() * 3 / 100 * plan.packet_bytes()) as usize;
    let flipped = stream.len() / 50;
    stream[..lost].fill(0);
    stream[lost..].iter_mut().step_by(12).take(flipped).for_each(|byte| *byte = !*byte);
    scratch.write("stream", &stream);
    scratch.ends(
        "streamcode decode stream -o copy --key key --memory 12k; cmp message copy",
        0,
        "lost",
    );
}

#[test]
fn each_run_notes_a_fresh_serial_beside_its_ticket() {
    let scratch = keyed(JAMMED);
    let (first, stream) = (number_after(&scratch.ticket(), "serial "), scratch.read("stream"));
    scratch.ok("cp stream old; streamcode encode message -o stream --plan stream.plan --key key");
    let second = number_after(&scratch.ticket(), "serial ");
    assert!(second > first && scratch.read("stream") != stream);

    let decode = "streamcode decode --key key -o copy";
    scratch.ok(&format!("{decode} stream --after {first}; cmp message copy"));
    scratch.ok(&format!("{decode} old --plan stream.plan --serial {first}"));
    scratch.ok(&format!(
        "tr a-z A-Z < stream.plan | iconv -t UTF-16 > wide; {decode} stream --plan wide"
    ));
    scratch.ends(&format!("{decode} old --plan stream.plan"), 1, "wrong key, serial");
    scratch.ends(&format!("{decode} stream --after {second}"), 1, "replay");
    scratch.ok(&format!("{decode} stream --state state"));
    scratch.ends(&format!("{decode} stream --state state"), 1, "stale");
    scratch.ok("head -1 stream.plan > stream.ticket; mv stream.ticket stream.plan");
    scratch.refuses(&format!("{decode} stream"), "--serial");
}

#[test]
fn a_pipe_needs_a_serial_at_both_ends() {
    let scratch = keyed(JAMMED);
    let encode = "streamcode encode message -o - --plan stream.plan --key key";
    scratch.refuses(encode, "--serial");
    scratch.ok(&format!("{encode} --serial 9 > piped; streamcode decode - -o - --plan stream.plan --key key --serial 9 < piped | cmp - message"));
}

#[test]
fn a_planted_ticket_of_coded_frames_does_not_shut_out_frames_that_state_their_plan() {
    for terms in [JAMMED, &format!("{NOISY} --key key")] {
        let scratch = keyed(terms);
        scratch.ok("streamcode encode message -o plain --memory 8k --lose 5% --key key --serial 7; cp stream.plan plain.plan");
        scratch.ok("streamcode decode plain -o - --key key --serial 7 | cmp - message");
    }
}

#[test]
fn a_recording_written_over_a_stream_against_jamming_is_only_flips() {
    let scratch = keyed("--memory 12k --tolerate 5% --key key --serial 5");
    let clean = scratch.read("stream");
    for serial in [4, 6] {
        scratch.ok(&format!("echo other > note; streamcode encode note -o recording --memory 8k --lose 10% --key key --serial {serial}"));
        let recording = scratch.read("recording");
        scratch.write("stream", &[&recording, &clean[recording.len()..]].concat());
        for flags in ["", "--serial 5", "--after 3", &format!("--state state{serial}")] {
            scratch.ok(&format!("streamcode decode stream -o - --key key {flags} | cmp - message"));
        }
    }
}

#[test]
fn a_state_refuses_a_serial_that_was_used() {
    let scratch = keyed(JAMMED);
    let encode = "streamcode encode message -o - --plan stream.plan --key key --state state";
    scratch.ok(&format!("{encode} --serial 9 > first; {encode} --serial 10 > second"));
    scratch.refuses(&format!("{encode} --serial 10"), "not above 10");
}

#[test]
fn plans_say_what_they_survive() {
    let scratch = Scratch::new();
    let plan =
        |terms: &str| scratch.ok(&format!("streamcode plan --size 100k --memory 32k {terms}"));
    let json = plan("--keyed --tolerate 3% --json").json();
    assert!(
        json["tolerance"].as_f64() >= Some(0.03)
            && json["keyed"] == true
            && json["needs_ticket"] == true
    );
    assert_eq!(json["failure_probability"], 0.5f64.powi(31));
    assert!(plan("--keyed --flips 5000 --json").json()["budget_flips"].as_u64() >= Some(5000));
    let bought = plan("--keyed --expansion 4 --json").json();
    assert!(
        bought["expansion"].as_f64() <= Some(4.0) && bought["tolerance"].as_f64() > Some(0.005)
    );
    assert_eq!(plan("--keyed --burst 9k --json").json(), plan("--keyed --lose 9k --json").json());
    assert_eq!(plan("--tolerate 3% --json").json()["code"], "product");

    assert!(plan("--keyed --tolerate 3%").text().contains("flipped bits anywhere, 3."));
    let text = plan("--keyed --tolerate 1% --lose 2% --random-loss 30%").text();
    assert!(text.contains("ruined in place") && text.contains("2^-30 more"), "{text}");
    assert!(text.contains(
        "together, 1% of the bits flipped, and 2% of the stream ruined anywhere, and 30%"
    ));
    assert!(plan("--noise 2%").text().contains("adds up over a long stream"));
    assert!(plan("--noise 2%").text().contains("2% of the bits flipped at random"));
}

#[test]
fn terms_that_do_not_go_together_are_refused() {
    let (scratch, socket) = (keyed(JAMMED), UdpSocket::bind("127.0.0.1:0").unwrap());
    let over_udp = format!(
        "encode message -o udp://{} --plan stream.plan --key key",
        socket.local_addr().unwrap()
    );
    for (command, cause) in [
        ("plan --size 1M --memory 64k --noise 1% --tolerate 1% --keyed", "cannot be used with"),
        ("plan --size 1M --memory 64k --noise 1% --bare", "cannot be used with"),
        ("plan --size 1M --memory 64k --noise 1% --format 2", "format 3"),
        ("plan --size 1M --memory 64k --noise 50%", "a noise of"),
        ("plan --size 1M --memory 64k --noise 5", "% sign"),
        ("plan --size 1M --memory 64k --tolerate 1% --lose 1%", "has a key"),
        ("plan --size 1M --memory 64k --keyed --tolerate 49%", "a tolerance of"),
        ("plan --size 1M --memory 64k --keyed --tolerate 1% --for linear", "with a key"),
        ("plan --size 1M --memory 64k --keyed --burst 1k --lose 1%", "--lose of that size"),
        ("plan --memory 64k --keyed --expansion 3", "--size"),
        (&over_udp, "keep its place"),
        ("decode udp://127.0.0.1:0 -o copy --plan stream.plan --key key", "keep its place"),
        ("decode stream -o copy", "needs --key"),
    ] {
        scratch.refuses(&format!("streamcode {command}"), cause);
    }
}
