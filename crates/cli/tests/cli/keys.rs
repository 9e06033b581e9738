//! Keys, serials and states, from command to command.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::frames::{LIVE, LOSSY};
use crate::support::{
    MESSAGE_BYTES, Running, Scratch, TERMS, number_after, random_bytes, wait_until,
};

/// Holds `message`, `forged`, the keys `key` and `other`, and `stream` under `key` with serial 7.
fn keyed() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("message", &random_bytes(MESSAGE_BYTES, 1));
    scratch.write("forged", &random_bytes(MESSAGE_BYTES, 2));
    scratch.ok("streamcode keygen -o key; streamcode keygen -o other");
    scratch.ok(&format!("streamcode encode message -o stream {LOSSY} --key key --serial 7"));
    scratch
}

#[test]
fn a_key_file_is_private_new_and_never_shown() {
    let scratch = keyed();
    let key = scratch.read("key");
    assert_ne!(key, scratch.read("other"));
    assert_eq!(scratch.ok("ls -l key | cut -c1-10").text(), "-rw-------\n");
    scratch.refuses("streamcode keygen -o key", "never overwrites");
    scratch.refuses("streamcode decode stream -o key --key key", "the same file");
    scratch
        .refuses(&format!("streamcode encode message -o key {LOSSY} --key key"), "the same file");
    assert_eq!(scratch.read("key"), key);

    let secret = String::from_utf8(key).unwrap()[7..40].to_owned();
    for (script, cause) in [
        ("streamcode decode stream -o copy --key $(cat key)", "never the key itself"),
        ("streamcode decode stream -o copy --key <(head -c 60 key)", "cut short"),
        ("streamcode decode stream -o copy --key stream.plan", "holds no key"),
        ("streamcode decode stream -o copy --key stream", "a key is one line"),
    ] {
        assert!(!scratch.refuses(script, cause).stderr.contains(&secret));
    }
    let saved = "tr a-z A-Z < key | sed 's/$/\\r/' | iconv -t UTF-16 > saved; chmod 644 saved";
    scratch.ends(&format!("{saved}; streamcode decode stream -o copy --key saved"), 0, "chmod 600");
}

#[test]
fn no_other_frames_and_no_swapped_plan_file_change_the_output() {
    let scratch = keyed();
    let encode = format!("streamcode encode forged {LOSSY}");
    scratch.ok(&format!(
        "{encode} -o plain; {encode} -o alien --key other; {encode} -o old --key key --serial 6
         {encode}0 -o wider --key key --serial 6; streamcode encode forged -o flips {TERMS}
         streamcode jam stream -o thinned --attack worst
         {{ cat plain alien old; head -c 1000 thinned | tail -c 150; cat thinned; }} > heard"
    ));
    for plan in ["stream.plan", "plain.plan", "wider.plan", "flips.plan", "forged", "/dev/null"] {
        let decode = "streamcode decode heard -o copy --key key --after 6";
        scratch.ends(&format!("cat {plan} > heard.plan; {decode}; cmp message copy"), 0, "stale");
    }
    scratch.ok("streamcode decode - -o - --key key --serial 7 < heard | cmp - message");
}

#[test]
fn a_key_and_a_plan_must_go_together() {
    let scratch = keyed();
    scratch.ok(&format!(
        "streamcode encode forged -o plain {LOSSY}; streamcode encode forged -o flips {TERMS}"
    ));
    for (command, status, cause) in [
        ("decode stream -o copy", 2, "needs --key"),
        ("decode - -o copy < stream", 1, "needs that key"),
        ("decode stream -o copy --key other", 1, "wrong key"),
        ("decode stream -o copy --key key --after 7", 1, "serials up to 7"),
        ("decode plain -o copy --key key", 2, "only keyed plans"),
        ("decode flips -o copy --key key", 2, "only keyed plans"),
        ("decode - -o copy --key key < plain", 1, "without a key"),
        ("decode stream -o copy --key key --plan plain.plan", 2, "only keyed plans"),
        ("decode stream -o copy --serial 7", 2, "--key"),
        ("encode message -o copy --plan stream.plan", 2, "needs --key"),
        ("encode message -o copy --plan plain.plan --key key", 2, "only keyed plans"),
        ("encode message -o copy --memory 8k --lose 1% --key key --format 2", 2, "needs format 3"),
    ] {
        scratch.ends(&format!("streamcode {command}"), status, cause);
    }
    scratch.ok("test ! -e copy");
}

#[test]
fn short_keyed_frames_need_the_ticket_and_say_so() {
    let scratch = keyed();
    let terms = "--memory 8k --lose 10% --packet 120";
    let plan = scratch.ok(&format!("streamcode plan --size 9 {terms} --keyed --json")).json();
    assert!(plan["keyed"] == true && plan["needs_ticket"] == true && plan["format"] == 3);
    scratch.ok(&format!("streamcode encode message -o short {terms} --key key"));
    scratch.ok("streamcode decode short -o - --key key | cmp - message");
    scratch.refuses("streamcode decode - -o copy --key key < short", "needs --plan");
}

#[test]
fn a_senders_state_keeps_its_serials_rising() {
    let scratch = keyed();
    let encode = format!("streamcode encode message -o next {LOSSY} --key key --state state");
    // A stored state, from a clock that was far ahead.
    scratch.write("state", b"scserial1-09000000000000000000-27aaa845\n");
    for expected in 9_000_000_000_000_000_001..9_000_000_000_000_000_003 {
        assert_eq!(number_after(&scratch.ok(&encode).stderr, "serial is "), expected);
    }
    for damage in ["sed -i s/9/8/ state", ": > state"] {
        scratch.refuses(&format!("{damage}; {encode}"), "damaged");
    }
}

#[test]
fn a_receivers_state_takes_each_run_once() {
    let scratch = keyed();
    let decode = "streamcode decode - -o copy --key key --state state";
    scratch.ok(&format!("streamcode encode forged -o old {LOSSY} --key key --serial 6"));
    scratch.ends(&format!("head -c 20000 stream | {decode}"), 1, "stopped before the end");
    scratch.ends(&format!("{decode} < old"), 1, "stale");
    scratch.ok(&format!("{decode} < stream; cmp message copy; rm copy"));
    scratch.ends(&format!("{decode} < stream"), 1, "stale");
    scratch.ok(&format!(
        "streamcode encode forged -o - {LOSSY} --key key | {decode}; cmp forged copy"
    ));
    scratch.refuses("streamcode decode stream -o state --key key --state state", "the same file");
    scratch.refuses("streamcode decode stream -o new --key key --state ./new", "the same file");
    for damage in ["printf x >> state", "head -c 64 stream > state", ": > state"] {
        scratch.refuses(&format!("{damage}; {decode} < stream"), "damaged");
    }
}

#[test]
fn a_state_is_locked_before_it_holds_anything() {
    let scratch = keyed();
    let first = scratch.start("decode udp://127.0.0.1:0 -o copy --key key --state state");
    wait_until(|| first.said().contains("listening"));
    scratch.refuses("streamcode decode stream -o other-copy --key key --state state", "in use");
}

/// The kills are spread over the time that a whole run takes, so they land in each of its steps.
#[test]
fn a_receiver_that_is_killed_loses_no_state_and_a_finished_stream_never_replays() {
    let scratch = keyed();
    let decode = "decode stream -o copy --key key --state state";
    let start = std::time::Instant::now();
    scratch.start(decode).ends(0, "");
    let whole = start.elapsed();
    for moment in 0..60 {
        scratch.ok("rm -f copy state");
        let mut receiver = scratch.start(decode);
        std::thread::sleep(whole * moment / 50);
        receiver.child.kill().unwrap();
        let has_finished = receiver.child.wait().unwrap().success();
        let was_published = scratch.path("copy").exists();
        match scratch.run(&format!("streamcode {decode}")).status {
            Some(0) => assert!(!has_finished, "a finished stream was replayed"),
            Some(1) => assert!(was_published, "the state is done, but there was no output"),
            status => panic!("{status:?}"),
        }
        assert!(scratch.read("copy") == scratch.read("message"));
    }
}

#[test]
fn a_killed_receiver_of_a_pipe_goes_on_where_it_was() {
    let scratch = keyed();
    scratch.ok(&format!("cat message | streamcode encode - -o live {LIVE} --key key"));
    let stream = scratch.read("live");
    let decode = "decode - -o - --key key --state state";
    let mut receiver =
        Running::new(scratch.command(decode).stdin(Stdio::piped()).stdout(Stdio::piped()));
    receiver.child.stdin.as_mut().unwrap().write_all(&stream[..stream.len() / 2]).unwrap();
    wait_until(|| {
        std::fs::read(scratch.path("state")).is_ok_and(|state| state.starts_with(b"scp"))
    });
    receiver.child.kill().unwrap();
    let mut head = Vec::new();
    receiver.child.stdout.take().unwrap().read_to_end(&mut head).unwrap();
    receiver.child.wait().unwrap();
    let tail = scratch.ok(&format!("streamcode {decode} < live")).stdout;
    let message = scratch.read("message");
    assert!(message.starts_with(&head) && message.ends_with(&tail));
    assert!(tail.len() < message.len() && head.len() + tail.len() >= message.len());
}

#[test]
fn a_file_that_changes_is_noticed_before_it_is_encrypted() {
    let scratch = keyed();
    scratch.write("large", &random_bytes(600_000, 3));
    let encode = "streamcode encode large -o - --memory 64k --lose 1% --key key --serial 1";
    let first = scratch.ok(&format!("{encode} --repeat 2")).stdout;
    let change = "dd bs=1 count=1 2> /dev/null; printf x | dd of=large bs=1 seek=599999 conv=notrunc 2> /dev/null";
    let second =
        scratch.ends(&format!("{encode} --repeat 2 | {{ {change}; cat; }}"), 2, "changed while");
    assert!(first.starts_with(&second.stdout) && second.stdout.len() < first.len());
}

#[cfg(target_os = "linux")]
#[test]
fn tiny_files_cross_udp_with_no_plan_whichever_datagrams_are_lost() {
    use crate::udp::{Station, datagrams};

    let scratch = keyed();
    for (length, key) in [(0, ""), (1, " --key key"), (500, ""), (500, " --key key")] {
        scratch.write("message", &random_bytes(length, 4));
        let terms = format!("--memory 4k --lose 30% --packet 250{key}");
        let sent = datagrams(&scratch, &terms);
        let budget = (sent.len() as u32 * 3).div_ceil(10);
        for lost in (0..1u32 << sent.len()).filter(|lost| lost.count_ones() == budget) {
            let kept = (0..).zip(&sent).filter(|(number, _)| lost >> number & 1 == 0);
            let mut station = Station::local(&scratch, &format!("-o copy{key}"));
            station.hear(&kept.map(|(_, frame)| frame.clone()).collect::<Vec<_>>());
            station.receiver.ends(0, "");
            scratch.ok("cmp message copy; rm copy");
        }
    }
}
