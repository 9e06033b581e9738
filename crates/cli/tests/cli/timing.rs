//! Terms in seconds: live plans, and outages of a file's stream. The library's tests have the delays.

use std::io::Write;
use std::process::Stdio;

use crate::support::*;

const LIVE: &str = "--memory 64KiB --latency 5ms --outage 50ms --random-loss 2%";

#[test]
fn a_live_plan_is_stated_in_seconds() {
    let scratch = Scratch::new();
    let plan =
        "streamcode plan --memory 2MiB --latency 20ms --source-rate 500kB --outage 1 --max-delay 3";
    let json = scratch.ok(&format!("{plan} --json")).json();
    assert_eq!(json["latency_seconds"], 0.02);
    assert!((1.0..=3.0).contains(&json["delay_seconds"].as_f64().unwrap()));
    assert!(json["capacity"].as_u64() >= Some(500_000) && json["message_bytes"].is_null());
    assert!((1_000_000..1_250_000).contains(&json["peak_link_rate"].as_u64().unwrap()));
    let text = scratch.ok(plan).text();
    assert!(
        text.contains("for an even source of 488 KiB/s") && text.contains("outages of 1 s"),
        "{text}"
    );
    scratch.refuses(&format!("{plan} --rate 1MB"), "need a link of");
}

#[test]
fn terms_in_seconds_that_do_not_go_together_are_refused() {
    let scratch = Scratch::new();
    for (terms, cause) in [
        ("--outage 1", "--outage needs --rate"),
        ("--outage 1 --rate 1MiB --lose 1MiB", "cannot be used with"),
        ("--random-loss 1% --source-rate 1k", "needs --latency"),
        ("--random-loss 1% --max-delay 1", "needs --latency"),
        ("--latency 0", "from 1 ms to 60 s"),
        ("--latency 1 --size 100", "cannot be used with"),
        ("--latency 1 --lose 1k", "give an outage"),
        ("--latency 1 --noise 1%", "flipped bits"),
        ("--latency 1 --format 2", "format 3"),
        ("--latency 50ms --outage 1 --max-delay 1", "it would work with a worst delay of"),
    ] {
        scratch.refuses(&format!("streamcode plan --memory 1MiB {terms}"), cause);
    }
    scratch.refuses(&format!("echo | streamcode encode - -o - {LIVE} --flush 1"), "its own time");
}

#[test]
fn the_outage_of_a_file_is_a_size() {
    let scratch = Scratch::new();
    scratch.write("message", &random_bytes(100_000, 1));
    let terms = "--memory 32KiB --outage 10ms --rate 4MB";
    let json = scratch.ok(&format!("streamcode plan --size 100000 {terms} --json")).json();
    let [packets, bytes] =
        ["budget_packets", "packet_bytes"].map(|key| json[key].as_u64().unwrap());
    assert!(packets * bytes > 40_000);
    scratch.ok(&format!(
        "streamcode encode message -o stream {terms}
         tail -c +40001 stream | streamcode decode - -o - | cmp - message"
    ));
    assert_eq!(json["ticket"], scratch.ticket());
}

#[test]
fn live_streams_of_any_length_survive_the_loss_of_their_start() {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key");
    for (length, key) in [(0, ""), (1, "--key key"), (20_000, ""), (20_000, "--key key")] {
        scratch.write("message", &random_bytes(length, 1));
        scratch.ok(&format!(
            "streamcode encode message -o stream {LIVE} {key}
             tail -c +200 stream | streamcode decode - -o copy {key} && cmp copy message"
        ));
        assert!(scratch.ticket().contains("-live5000.5"));
    }
}

#[test]
fn a_line_arrives_while_its_source_is_still_open() {
    let scratch = Scratch::new();
    let mut link = scratch.shell(&format!(
        "streamcode encode - -o - --lines {LIVE} | streamcode decode - -o - > lines"
    ));
    let mut link = link.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut source = link.stdin.take().unwrap();
    source.write_all(b"first\n").unwrap();
    wait_until(|| std::fs::read(scratch.path("lines")).is_ok_and(|lines| lines == b"first\n"));
    drop(source);
    assert!(link.wait().unwrap().success());
}
