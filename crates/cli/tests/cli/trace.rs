//! The data in the page of `--trace`. `.ci/page` tests the page itself, in a browser.

use serde_json::Value;

use crate::support::{Scratch, random_bytes};

const FLIPS: &str = "--memory 4KiB --tolerate 1%";
const LOSS: &str = "--memory 4KiB --lose 10% --packet 222";

fn page(scratch: &Scratch) -> String {
    String::from_utf8(scratch.read("page.html")).unwrap()
}

fn recordings(scratch: &Scratch) -> Value {
    let page = page(scratch);
    let data = page.split_once(r#"type="application/json">"#).unwrap().1;
    serde_json::from_str(data.split_once('<').unwrap().0).unwrap()
}

fn last_frame(recording: &Value) -> &Value {
    recording["frames"].as_array().unwrap().last().unwrap()
}

#[test]
fn a_trace_changes_neither_the_output_nor_the_report() {
    for (terms, attack) in [(FLIPS, "stall"), (LOSS, "bursty")] {
        let scratch = Scratch::encoded(terms);
        scratch.ok(&format!("streamcode jam stream -o jammed --attack {attack}"));
        let plain = scratch.ok("streamcode decode jammed -o -");
        let traced = scratch.ok("streamcode decode jammed -o - --trace page.html");
        assert_eq!((&traced.stdout, &traced.stderr), (&plain.stdout, &plain.stderr));

        let recordings = recordings(&scratch);
        let last = last_frame(&recordings[0]);
        assert_eq!(last["written"], plain.stdout.len());
        assert!(plain.stderr.replace(',', "").contains(&format!(" {} ", last["damage"])), "{last}");
    }
}

#[test]
fn the_page_of_a_long_stream_is_small_and_holds_no_secret() {
    let scratch = Scratch::new();
    scratch.write("message", &b"attack at dawn. ".repeat(1 << 17));
    scratch.ok("streamcode keygen -o key
        streamcode encode message -o - --key key --memory 4KiB --lose 1KiB --packet 222 |
        streamcode decode - -o copy --key key --trace page.html");
    let (page, key) = (page(&scratch), String::from_utf8(scratch.read("key")).unwrap());
    assert!(page.len() < 100_000 && !page.contains("at dawn"), "{}", page.len());
    assert!(!page.contains(&key.trim()[key.trim().len() - 24..]));
    assert!(last_frame(&recordings(&scratch)[0])["kept"].as_u64().unwrap() > 10_000);
}

#[test]
fn a_name_cannot_end_the_data() {
    let scratch = Scratch::encoded(FLIPS);
    scratch.ok("mkdir '<' && cp stream '</script>'
        streamcode decode '</script>' -o copy --plan stream.plan --trace page.html");
    assert_eq!(recordings(&scratch)[0]["name"], "</script>");
}

#[test]
fn failed_and_empty_decodes_have_pages_too() {
    let scratch = Scratch::encoded(FLIPS);
    scratch.write("noise", &random_bytes(5000, 1));
    let decode = "streamcode decode noise -o copy --plan stream.plan --trace page.html";
    scratch.ends(decode, 1, "cut short");
    assert!(recordings(&scratch)[0]["outcome"].as_str().unwrap().contains("cut short"));

    scratch.ok("streamcode decode stream -o copy --range 5..5 --trace page.html");
    assert_eq!(last_frame(&recordings(&scratch)[0])["written"], 0);
}

#[test]
fn a_page_replaces_no_other_file_of_the_command() {
    let scratch = Scratch::encoded(LOSS);
    scratch.ok("ln -s stream link && ln -s copy dangling && streamcode keygen -o key");
    for (flags, cause) in [
        ("stream --trace stream", "same file"),
        ("stream --trace link", "same file"),
        ("stream --trace stream.plan", "same file"),
        ("stream --trace ./copy", "same file"),
        ("stream --trace dangling", "same file"),
        ("- --trace stream < stream", "same file"),
        ("- --key key --trace key", "same file"),
        ("- --key key --state state --trace state", "same file"),
        ("stream --trace -", "regular file"),
        ("stream --trace absent/page.html", "cannot write"),
        ("absent --trace page.html", "cannot read"),
    ] {
        scratch.refuses(&format!("streamcode decode -o copy {flags}"), cause);
    }
    scratch.refuses("streamcode demo message --trace message", "same file");
}
