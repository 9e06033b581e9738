//! Messages come back, through files and under attack.

use streamcode_adversary::Attack;
use streamcode_stream::Plan;

use crate::support::{Scratch, TERMS, random_bytes};

fn flips(left: &[u8], right: &[u8]) -> u64 {
    assert_eq!(left.len(), right.len());
    left.iter().zip(right).map(|(left, right)| u64::from((left ^ right).count_ones())).sum()
}

#[test]
fn every_attack_spends_the_budget_and_loses() {
    let scratch = Scratch::encoded(TERMS);
    let plan: Plan = scratch.ticket().parse().unwrap();
    for attack in Attack::against(&plan) {
        scratch.ok(&format!(
            "streamcode jam stream -o jammed --attack {attack}
             streamcode decode jammed -o copy
             cmp message copy && rm copy"
        ));
        let flipped = flips(&scratch.read("stream"), &scratch.read("jammed"));
        assert_eq!(flipped, plan.budget_flips(), "{attack}");
    }
}

#[test]
fn messages_of_awkward_lengths_come_back() {
    let scratch = Scratch::new();
    for length in [0, 1, 2, 3, 255, 4097] {
        scratch.write("message", &random_bytes(length, 2));
        scratch.ok(&format!(
            "streamcode encode message -o stream {TERMS}
             streamcode jam stream -o jammed --attack halfway
             streamcode decode jammed -o copy
             cmp message copy"
        ));
    }
}

#[test]
fn the_jammer_follows_its_fraction_and_seed() {
    let scratch = Scratch::encoded(TERMS);
    let jam =
        |flags| scratch.ok(&format!("streamcode jam stream -o - --attack NOISE {flags}")).stdout;
    let (stream, jammed) = (scratch.read("stream"), jam("--fraction 0.5% --seed 7"));
    assert_eq!(flips(&stream, &jammed), stream.len() as u64 * 8 / 200);
    assert!(jammed == jam("--fraction 0.005 --seed 7") && jammed != jam("--fraction 0.5%"));
    assert!(stream == jam("--fraction 0"));
    scratch.refuses("streamcode jam stream -o out --attack noise --fraction 5", "% sign");
    scratch.refuses("streamcode jam stream -o out --attack static", "forged-prefix");
}

#[test]
fn the_decoder_takes_another_memory() {
    let scratch = Scratch::encoded(TERMS);
    scratch.ok("streamcode decode stream -o - --memory 1MiB | cmp message");
    let refusal = scratch.refuses("streamcode decode stream -o copy --memory 100", "needs").stderr;
    let advice = &refusal[refusal.find("--memory").unwrap()..];
    scratch.ok(&format!("streamcode decode stream -o copy {advice} cmp message copy"));
}

#[test]
fn help_version_and_completions_are_there() {
    let scratch = Scratch::new();
    assert!(scratch.ok("streamcode --version").text().contains(env!("CARGO_PKG_VERSION")));
    for command in
        ["", "plan", "encode", "decode", "query", "jam", "lower-bound", "demo", "completions"]
    {
        assert!(scratch.ok(&format!("streamcode {command} --help")).text().contains("Examples:"));
    }
    for shell in ["bash", "zsh", "fish"] {
        let script = scratch.ok(&format!("streamcode completions {shell}")).text();
        assert!(script.contains("forged-prefix") && script.contains("reed-muller"), "{shell}");
    }
    scratch.refuses("streamcode", "Usage");
}
