//! Streams that are cut short, are no stream at all, or are damaged beyond their budget.

use crate::support::{Scratch, TERMS, number_after, random_bytes};

#[test]
fn a_hopeless_stream_gives_the_cause_and_no_wrong_byte() {
    let scratch = Scratch::encoded(TERMS);
    let (stream, message) = (scratch.read("stream"), scratch.read("message"));
    scratch.write("old", b"precious");
    for (bytes, cause) in [
        (Vec::new(), "cut short"),
        (stream[..100].to_vec(), "cut short"),
        (random_bytes(stream.len(), 3), "damaged beyond"),
        (vec![0; stream.len()], "damaged beyond"),
        (vec![0xff; stream.len()], "damaged beyond"),
    ] {
        scratch.write("stream", &bytes);
        assert!(
            message.starts_with(&scratch.ends("streamcode decode stream -o -", 1, cause).stdout)
        );
        scratch.ends("streamcode decode stream -o old", 1, cause);
        scratch.ends("streamcode decode stream -o new", 1, cause);
        assert_eq!(scratch.read("old"), b"precious");
        assert_eq!(scratch.names(), ["message", "old", "stream", "stream.plan"]);
    }
}

#[test]
fn a_failed_decode_says_how_long_the_right_prefix_is() {
    let scratch = Scratch::encoded(TERMS);
    let stream = scratch.read("stream");
    scratch.write("stream", &stream[..stream.len() / 2]);
    let run = scratch.ends("streamcode decode stream -o -", 1, "prefix");
    assert!(!run.stdout.is_empty() && scratch.read("message").starts_with(&run.stdout));
    assert_eq!(number_after(&run.stderr, "decoded "), run.stdout.len() as u64);
    scratch.ends("streamcode decode stream -o copy", 1, "`copy` was not written");
    assert_eq!(scratch.names(), ["message", "stream", "stream.plan"]);
}

#[test]
fn a_stream_of_another_length_works_with_a_warning() {
    let scratch = Scratch::encoded(TERMS);
    let stream = scratch.read("stream");
    for bytes in [&stream[..stream.len() - 10], &[&stream[..], b"tail"].concat()] {
        scratch.write("stream", bytes);
        scratch.ends("streamcode decode stream -o - | cmp message", 0, "warning");
        let run = scratch.ends("streamcode jam stream -o - --attack noise", 0, "warning");
        assert_eq!(run.stdout.len(), bytes.len());
    }
}

#[test]
fn provable_damage_beyond_the_budget_is_status_three() {
    let scratch = Scratch::encoded(TERMS);
    scratch.ok("streamcode jam stream -o jammed --attack noise --fraction 4%");
    scratch.ends("streamcode decode jammed -o copy", 3, "not guaranteed");
    scratch.ok("cmp message copy");
}
