//! The other family of codes, through the same commands.

use crate::support::Scratch;

const TERMS: &str = "--memory 4MiB --tolerate 5% --code reed-muller";

fn encoded(purpose: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("message", b"open valve");
    scratch.ok(&format!("streamcode encode message -o stream {TERMS} --for {purpose}"));
    scratch
}

#[test]
fn a_plan_says_what_is_measured_and_that_its_memory_exceeds_the_message() {
    let plan = |flags| Scratch::new().ok(&format!("streamcode plan --size 10 {TERMS} {flags}"));
    let text = plan("").text();
    for fact in ["Proved", "Measured", "exceeds the message", "wrong byte"] {
        assert!(text.contains(fact), "{fact} in\n{text}");
    }
    assert!(plan("--for linear").text().contains("no proved bound"));
    assert_eq!(plan("--json").json()["memory_exceeds_message"], true);
}

#[test]
fn a_message_comes_back_and_fails_as_under_the_product_code() {
    let scratch = encoded("message");
    scratch.ok("streamcode jam stream -o - --attack lines |
                streamcode decode - -o - --plan stream.plan | cmp message");
    scratch.refuses("streamcode jam stream -o jammed --attack stall", "those that do are noise");
    for (stream, cause) in [("/dev/null", "cut short"), ("/dev/zero", "damaged beyond")] {
        let decode = format!("streamcode decode {stream} -o - --plan stream.plan");
        assert_eq!(scratch.ends(&decode, 1, cause).text(), "");
    }
}

#[test]
fn a_query_is_answered() {
    let scratch = encoded("linear");
    scratch.ok("streamcode jam stream -o jammed --attack noise");
    // The message starts with 0x6f.
    for (first, parity) in [(0x01, "1\n"), (0x03, "0\n")] {
        scratch.write("mask", &[first, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        assert_eq!(scratch.ok("streamcode query jammed --mask mask").text(), parity);
    }
}
