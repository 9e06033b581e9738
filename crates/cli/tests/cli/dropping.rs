//! `jam` on streams of packets.

use streamcode_adversary::loss::Attack;
use streamcode_adversary::tamper;

use crate::support::{Scratch, number_after, random_bytes};

const FINITE: &str = "--memory 8KiB --lose 10% --packet 200";
const ENDLESS: &str = "--memory 8KiB --lose 10KiB --packet 200";

/// A message, its stream, and the plan as JSON.
fn sent() -> (Scratch, serde_json::Value) {
    let scratch = Scratch::new();
    scratch.write("message", &random_bytes(60_000, 1));
    scratch.ok(&format!("streamcode encode message -o stream {FINITE}"));
    let plan = scratch.ok(&format!("streamcode plan --size 60000 {FINITE} --json")).json();
    (scratch, plan)
}

#[test]
fn a_file_survives_every_dropper_and_lacks_the_packets_that_are_reported() {
    let (scratch, plan) = sent();
    let packet_bytes = plan["packet_bytes"].as_u64().unwrap();
    for attack in Attack::ALL {
        let said =
            scratch.ok(&format!("streamcode jam stream -o thin --attack {attack} 2>&1")).text();
        let missing = (scratch.read("stream").len() - scratch.read("thin").len()) as u64;
        assert!(missing > 0 && missing == number_after(&said, "dropped ") * packet_bytes, "{said}");
        scratch.ok("streamcode decode thin -o copy && cmp message copy");
    }
}

#[test]
fn one_packet_past_the_budget_stops_the_decoder_after_a_right_prefix() {
    let (scratch, plan) = sent();
    let past = plan["budget_packets"].as_u64().unwrap() + 1;
    scratch
        .ok(&format!("streamcode jam stream -o thin --attack worst --start 200 --packets {past}"));
    scratch.ends("streamcode decode thin -o - > prefix", 1, "lost");
    let prefix = scratch.read("prefix");
    assert!(!prefix.is_empty() && scratch.read("message").starts_with(&prefix));

    scratch.ok("streamcode jam stream -o thin --attack Random --fraction 50%");
    let packets = plan["stream_bytes"].as_u64().unwrap() / plan["packet_bytes"].as_u64().unwrap();
    assert_eq!(
        scratch.read("thin").len() as u64,
        packets.div_ceil(2) * plan["packet_bytes"].as_u64().unwrap()
    );
}

#[test]
fn an_endless_stream_survives_every_dropper_through_pipes() {
    let scratch = Scratch::new();
    scratch.write("message", &random_bytes(300_000, 2));
    scratch.ok(&format!("streamcode plan {ENDLESS} > live.plan"));
    for attack in Attack::ALL {
        let said = scratch.ok(&format!(
            "cat message | streamcode encode - -o - --plan live.plan |
             streamcode jam - -o - --plan live.plan --attack {attack} 2> said | cat > thin
             streamcode decode - -o - --plan live.plan < thin | cmp - message && cat said"
        ));
        assert!(number_after(&said.text(), "dropped ") > 10 && said.text().contains("refills"));
    }
}

#[test]
fn a_stream_that_is_not_whole_frames_gets_a_warning() {
    let (scratch, _) = sent();
    scratch.ok("head -c 1001 stream > cut");
    for (stream, warns) in [("cut", true), ("stream", false)] {
        let command = format!("streamcode jam {stream} -o thin --plan stream.plan --attack random");
        let said = scratch.ok(&format!("{command} 2>&1")).text();
        assert_eq!(said.contains("not a whole number of the plan's frames"), warns, "{said}");
    }
}

#[test]
fn orders_that_do_not_suit_the_plan_are_refused() {
    let (scratch, _) = sent();
    scratch.ok("streamcode encode message -o flips --memory 64KiB --tolerate 0.1%");
    for (arguments, cause) in [
        ("stream --attack stall", "random, burst, periodic, bursty, worst"),
        ("stream --attack random --start 3", "has no --start"),
        ("stream --attack burst --start 99999", "past the stream's"),
        ("stream --attack worst --fraction 100%", "dropped every packet"),
        ("stream --attack rollback", "needs --recording"),
        ("stream --attack forge --recording stream", "--recording does not apply"),
        ("stream --attack worst --drop random", "only drops packets"),
        ("flips --attack forge", "noise, burst"),
        ("message --attack worst", "there is no plan"),
        ("stream --attack noise", "give a rate with --noise"),
        ("stream --attack forge --slip", "--slip does not apply"),
        ("stream --noise 1% --start 3", "name an --attack"),
        ("flips --noise 1%", "--noise does not apply"),
        ("flips --attack bursty", "noise, burst"),
        ("flips --attack burst --packets 3", "flipped bits"),
    ] {
        scratch.refuses(&format!("streamcode jam -o thin {arguments}"), cause);
        assert!(!scratch.path("thin").exists());
    }
}

#[test]
fn a_keyed_file_survives_every_tamperer_through_pipes_with_no_plan() {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key");
    for bytes in [0, 20_000] {
        scratch.write("old", &random_bytes(bytes, 3));
        scratch.write("new", &random_bytes(bytes, 4));
        scratch.ok(&format!(
            "streamcode encode old -o old.sc {FINITE} --key key --serial 1 &&
             streamcode encode new -o new.sc {FINITE} --key key --serial 2"
        ));
        for attack in tamper::Attack::ALL {
            let replays = matches!(attack, tamper::Attack::Rollback | tamper::Attack::Barrage);
            let recording = if replays { "--recording old.sc" } else { "--drop periodic" };
            scratch.ok(&format!(
                "streamcode jam - -o - --attack {attack} {recording} < new.sc > attacked &&
                 ! cmp -s attacked new.sc &&
                 streamcode decode - -o - --key key --after 1 < attacked | cmp - new"
            ));
        }
    }
    scratch
        .refuses("streamcode jam new.sc -o old.sc --attack rollback --recording old.sc", "old.sc");
}

#[test]
fn without_a_key_a_forger_has_its_own_file_written() {
    let (scratch, _) = sent();
    scratch
        .ok("streamcode jam stream -o forged --attack forge && streamcode decode forged -o copy");
    assert!(scratch.read("copy") == b"FORGED ".repeat(9000)[..60_000]);
}

#[test]
fn a_keyed_plan_against_flips_survives_every_jammer_and_not_twice_the_budget() {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key");
    let encode = "streamcode encode message --memory 4KiB --tolerate 3% --key key";
    for bytes in [1, 10_000] {
        scratch.write("message", &random_bytes(bytes, 5));
        scratch.ok(&format!("{encode} -o old && {encode} -o stream"));
        for attack in [
            "noise",
            "burst --packets 1",
            "forged-prefix --recording old",
            "toward",
            "just-enough",
            "slowest",
        ] {
            let said =
                scratch.ok(&format!("streamcode jam stream -o jammed --attack {attack} 2>&1"));
            let [flipped, budget] =
                ["flipped ", "budget is "].map(|at| number_after(&said.text(), at));
            assert!(flipped == budget || attack.contains("--packets"), "{}", said.text());
            scratch.ok("streamcode decode jammed -o copy --key key && cmp message copy");
        }
    }
    scratch.ok("streamcode jam stream -o jammed --attack just-enough --fraction 6%");
    scratch.ends("streamcode decode jammed -o copy --key key", 1, "decoded 0 bytes");
    scratch.refuses("streamcode jam stream -o jammed --attack forge", "just-enough");
    scratch.ok("streamcode jam stream -o wiped --attack worst && ! cmp -s stream wiped");
    scratch.ok("streamcode decode wiped -o copy --key key && cmp message copy");
}

#[test]
fn only_coded_frames_survive_noise_slips_and_reversed_polarity() {
    let (scratch, _) = sent();
    scratch.ok(&format!("streamcode encode message -o coded {FINITE} --noise 1%"));
    for damage in [
        "--noise 1%",
        "--attack noise --fraction 1%",
        "--attack worst --fraction 10% --slip --noise 1% --invert",
    ] {
        scratch.ok(&format!("streamcode jam coded -o noisy {damage} && ! cmp -s coded noisy"));
        scratch.ok("streamcode decode noisy -o copy && cmp message copy");
        scratch.ok(&format!("streamcode jam stream -o noisy {damage}"));
        scratch.ends("streamcode decode noisy -o copy", 1, "error");
    }
}
