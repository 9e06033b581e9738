//! Planning and sending packets, and what is refused.

use std::io::Read;
use std::os::unix::fs::FileExt;
use std::process::Stdio;

use crate::frames::{LIVE, LOSSY, Sent};
use crate::support::{MESSAGE_BYTES, Running, Scratch, TERMS, number_after, random_bytes};

#[test]
fn a_plan_describes_the_frames_that_are_written() {
    let sent = Sent::file(LOSSY);
    let plan =
        |flag| sent.scratch.ok(&format!("streamcode plan --size {MESSAGE_BYTES} {LOSSY} {flag}"));
    let json = plan("--json").json();
    assert_eq!(json["ticket"], sent.scratch.ticket());
    assert_eq!(json["stream_bytes"], sent.frames.concat().len());
    assert_eq!(json["packet_bytes"], sent.frames[0].len());
    assert_eq!(json["budget_packets"], sent.budget());
    assert!(sent.frames[0].len() <= 400 && json["memory_bytes"].as_u64().unwrap() <= 8192);
    let text = plan("").text();
    assert_eq!(json["delay_packets"], number_after(&text, "at worst "));
    assert!(text.contains("\nSender "));
    let header = plan("--c-header").text();
    assert_eq!(json["memory_bytes"], number_after(&header, "STREAMCODE_BUFFER_BYTES "));
    assert_eq!(json["packet_bytes"], number_after(&header, "STREAMCODE_PACKET_BYTES "));
    for saved in [json.to_string(), text, header] {
        sent.scratch.write("stream.plan", saved.as_bytes());
        sent.survives(&sent.frames);
    }
}

#[test]
fn a_plan_with_no_size_is_endless() {
    let scratch = Scratch::new();
    let json =
        scratch.ok("streamcode plan --memory 64k --lose 256k --random-loss 5% --json").json();
    assert!(json["message_bytes"].is_null() && json["stream_bytes"].is_null());
    assert!(
        json["expansion"].as_f64().unwrap() > 1.0 && json["loss_rate"].as_f64().unwrap() > 0.05
    );
    let budget = json["budget_packets"].as_u64().unwrap() * json["packet_bytes"].as_u64().unwrap();
    assert!(budget >= 256 << 10);
}

#[test]
fn a_plan_of_packets_says_when_it_is_an_ordinary_block_code() {
    let scratch = Scratch::new();
    let says_so =
        |terms| scratch.ok(&format!("streamcode plan {terms}")).text().contains("block code");
    assert!(says_so("--size 20k --memory 1M --lose 10%"));
    assert!(!says_so("--size 1M --memory 128k --lose 10%"));
}

#[test]
fn an_impossible_plan_names_remedies_that_work() {
    let scratch = Scratch::new();
    let plan = |flags: &str| format!("streamcode plan --size 1M {flags}");
    let refusal = scratch.refuses(&plan("--memory 2k --lose 50%"), "no plan fits").stderr;
    scratch.ok(&plan(&format!("--memory {} --lose 50%", number_after(&refusal, "a memory of "))));
}

#[test]
fn messages_of_any_length_come_from_files_and_pipes() {
    let scratch = Scratch::new();
    for length in [0, 1, 2, 387, 256 << 10, 600_001] {
        scratch.write("message", &random_bytes(length, 8));
        scratch.ok(&format!(
            "for input in message '- --size {length}' -; do
                cat message | {{ streamcode encode $input -o stream {LIVE}; cat > /dev/null; }}
                streamcode decode stream -o copy
                cmp message copy
             done"
        ));
    }
}

#[test]
fn a_file_always_gives_the_same_stream() {
    let sent = Sent::file(LOSSY);
    let again = sent.scratch.ok(&format!("streamcode encode - -o - {LOSSY} < message"));
    assert!(again.stdout == streamcode_stream::packet::encode(&sent.plan, &sent.message).unwrap());
    assert!(again.stdout == sent.frames.concat());
}

#[test]
fn a_message_of_the_wrong_length_never_decodes() {
    let sent = Sent::file(LOSSY);
    for (source, found) in
        [("head -c 20000 message", "20000"), ("cat message message", "more than")]
    {
        for input in ["wrong", "<(cat wrong)", "<(cat wrong) --repeat 2"] {
            let found = if input == "wrong" { "but the plan is for 20001" } else { found };
            let encode = format!("streamcode encode {input} -o - --plan stream.plan > heard");
            sent.scratch.ends(&format!("{source} > wrong; {encode}"), 2, found);
            sent.scratch.ends("streamcode decode heard -o - --plan stream.plan", 1, "");
        }
    }
}

#[test]
fn a_file_that_changes_while_it_is_sent_is_an_error_and_never_a_mix() {
    let scratch = Scratch::new();
    let message = random_bytes(2 << 20, 9);
    scratch.write("message", &message);
    scratch.ok("streamcode plan --size 2M --memory 64k --lose 1% > plan");
    let mut encode = scratch.command("encode message -o - --plan plan");
    let mut sender = Running::new(encode.stdout(Stdio::piped()));
    let mut link = sender.child.stdout.take().unwrap();
    // The first byte shows that the file has been hashed, and the full pipe holds the sender.
    let mut heard = vec![0];
    link.read_exact(&mut heard).unwrap();
    let file = std::fs::File::options().write(true).open(scratch.path("message")).unwrap();
    file.write_all_at(b"a new version", 3 << 19).unwrap();
    link.read_to_end(&mut heard).unwrap();
    sender.ends(2, "changed while it was being sent");
    scratch.write("heard", &heard);
    assert!(
        message
            .starts_with(&scratch.ends("streamcode decode heard -o - --plan plan", 1, "").stdout)
    );
}

#[test]
fn flags_that_cannot_apply_are_refused_with_the_cause() {
    let scratch = Sent::file(LOSSY).scratch;
    scratch.ok(&format!("streamcode encode message -o flips {TERMS}"));
    for (command, cause) in [
        ("plan --memory 64k --lose 10%", "--size"),
        ("plan --memory 64k --tolerate 1%", "--size"),
        ("plan --size 1M --memory 64k --lose 1% --tolerate 1%", "cannot be used with"),
        ("plan --size 1M --memory 64k --lose 1% --for linear", "cannot be used with"),
        ("plan --size 1M --memory 64k --tolerate 1% --packet 200", "cannot be used with"),
        ("plan --size 1M --memory 64k --packet 200", "--lose"),
        ("plan --size 1M --memory 64k --lose 1% --packet 12", "a packet must have"),
        ("plan --size 1M --memory 64k --lose 1.5", "between 0 and 1"),
        ("plan --size 1M --memory 64k --lose 100%", "no plan fits"),
        ("plan --size 1M --memory 64k --random-loss 5", "% sign"),
        ("encode message -o out --plan stream.plan --lose 1%", "cannot be used with"),
        ("encode message -o out --plan stream.plan --rate 0", "at least 1"),
        ("encode message -o out --plan stream.plan --repeat 0", "forever"),
        ("encode message -o out --plan stream.plan --repeat forever", "fill the disk"),
        ("encode message -o out --plan stream.plan --repeat 1000000", "--force"),
        ("encode message -o out --plan stream.plan --ttl 3", "udp://"),
        ("encode message -o message --plan stream.plan", "same file"),
        ("encode message -o out --plan flips.plan --repeat 2", "stream of packets"),
        ("encode - -o out --memory 8k --lose 4k --repeat 2", "endless"),
        ("decode stream -o out --memory 1k", "give --memory"),
        ("decode stream -o out --range ..9", "--range"),
        ("decode stream -o out --timeout 0", "above 0"),
        ("decode stream -o stream", "same file"),
        ("decode flips -o out --resume", "stream of packets"),
        ("query stream --mask message", "no queries"),
    ] {
        scratch.refuses(&format!("streamcode {command}"), cause);
    }
}
