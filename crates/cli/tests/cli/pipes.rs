//! Standard input and output, and readers that leave early.

use crate::support::{Scratch, TERMS};

#[test]
fn a_pipeline_returns_the_file_and_every_command_succeeds() {
    let scratch = Scratch::encoded(TERMS);
    // With this range the decoder leaves long before the stream ends.
    for (range, length) in [("..", 20_001), ("..1", 1)] {
        let run = scratch.ok(&format!(
            "streamcode -q encode - -o - --plan stream.plan < message |
             streamcode -q jam - -o - --plan stream.plan --attack noise |
             streamcode -q decode - -o - --plan stream.plan --range {range}"
        ));
        assert!(run.stdout == scratch.read("message")[..length]);
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn encoding_to_a_pipe_tells_the_ticket_and_writes_no_file() {
    let scratch = Scratch::encoded(TERMS);
    let encode = format!("cat message | streamcode encode - -o - {TERMS} --quiet");
    assert!(scratch.ends(&encode, 0, &scratch.ticket()).stdout == scratch.read("stream"));
    assert_eq!(scratch.names(), ["message", "stream", "stream.plan"]);
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let scratch = Scratch::encoded(TERMS);
    for arguments in [
        "encode message -o - --plan stream.plan",
        "jam stream -o - --attack burst",
        "decode stream -o -",
        "query stream --mask message",
        "plan --size 1k --memory 4k --tolerate 1%",
        "completions bash",
        "demo",
    ] {
        let (_, writer) = std::io::pipe().unwrap();
        let output = scratch.command(arguments).arg("-q").stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[test]
fn a_closed_standard_error_stops_nothing() {
    let scratch = Scratch::encoded(TERMS);
    let (_, writer) = std::io::pipe().unwrap();
    assert!(scratch.command("decode stream -o copy").stderr(writer).status().unwrap().success());
    scratch.ok("cmp message copy");
}

#[test]
fn the_decoder_does_not_wait_for_an_endless_stream() {
    let scratch = Scratch::encoded(TERMS);
    scratch.ok("streamcode decode <(cat stream /dev/zero) -o - --plan stream.plan | cmp message");
}

#[test]
fn notes_off_a_terminal_are_plain_lines() {
    let scratch = Scratch::encoded(TERMS);
    let run = scratch.ends("streamcode encode message -o again --plan stream.plan", 0, "stream of");
    assert!(!run.stderr.contains(['\r', '\x1b']) && run.stdout.is_empty());
}
