//! Parities and byte ranges.

use crate::support::{MESSAGE_BYTES, Scratch, TERMS, random_bytes};

const LINEAR: &str = "--memory 16k --tolerate 2% --for linear";

#[test]
fn parities_and_ranges_survive_jamming_on_either_kind_of_plan() {
    for terms in [LINEAR, TERMS] {
        let scratch = Scratch::encoded(terms);
        let (message, mut mask) = (scratch.read("message"), random_bytes(MESSAGE_BYTES, 4));
        scratch.ok("streamcode jam stream -o jammed --attack sub-box");
        // Toggling a bit of the mask under a set bit of the message gives the other answer.
        for toggle in [0, 1 << message[0].trailing_zeros()] {
            mask[0] ^= toggle;
            scratch.write("mask", &mask);
            let ones: u32 = message.iter().zip(&mask).map(|(x, m)| (x & m).count_ones()).sum();
            let answer = scratch.ok("streamcode query jammed --mask mask").text();
            assert_eq!(answer, format!("{}\n", ones % 2));
        }
        for (text, range) in [("1k..1056", 1024..1056), ("19999..", 19_999..20_001), ("5..5", 5..5)]
        {
            let run = scratch.ok(&format!("streamcode decode jammed -o - --range {text}"));
            assert_eq!(run.stdout, message[range]);
        }
    }
}

#[test]
fn impossible_questions_are_refused_with_the_cause() {
    let scratch = Scratch::encoded(LINEAR);
    scratch.write("short", b"mask");
    for (command, cause) in [
        ("query stream --mask short", "has 4 bytes, but the plan is for 20001"),
        ("query stream --mask /dev/zero", "more than 20001"),
        ("query - --mask - --plan stream.plan", "already in use"),
        ("decode stream -o out --range 20000..20002", "not inside a message of 20001"),
        ("decode stream -o out --range 30000..", "not inside"),
        ("decode stream -o out --range 9..3", "after its end"),
        ("decode stream -o out --range 3-9", "START..END"),
        ("decode stream -o out --range 0..20000", "bytes of memory"),
        ("decode stream -o out", "short ranges only"),
    ] {
        scratch.refuses(&format!("streamcode {command}"), cause);
    }
    scratch.ok("streamcode decode stream -o - --memory 1M | cmp message");
}

#[test]
fn an_undecided_query_never_guesses() {
    let scratch = Scratch::encoded(LINEAR);
    for stream in ["/dev/null", "/dev/zero"] {
        let query = format!("streamcode query {stream} --mask message --plan stream.plan");
        assert_eq!(scratch.ends(&query, 1, "undecided").text(), "");
    }
}
