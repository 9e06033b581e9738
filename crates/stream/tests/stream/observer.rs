//! What an observer is told, under every decoding strategy of both codes.

use std::fs;
use std::path::Path;

use streamcode_stream::{Code, DecodeEvent, Decoder, Plan};

use crate::support::*;

/// The plans of the stored streams, which cover every strategy.
fn plans() -> Vec<Plan> {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let folders = ["stream/stored", "format_2/stored"].map(|folder| tests.join(folder));
    let paths = folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let paths = paths.map(|entry| entry.unwrap().path());
    let tickets = paths.filter(|path| path.extension().is_some_and(|end| end == "plan"));
    tickets.map(|path| fs::read_to_string(path).unwrap().parse().unwrap()).collect()
}

/// A stream whose start has taken the whole budget.
fn damaged(plan: &Plan, seed: u64) -> Vec<u8> {
    let mut stream = encode(plan, &random_bytes(plan.message_bytes(), &mut coins(seed)));
    (0..plan.budget_flips() as usize).for_each(|count| flip(&mut stream, 3 * count));
    stream
}

/// The events of a decode, after checking it against the same decode with no observer.
fn observe(plan: &Plan, stream: &[u8], slice: usize) -> Vec<DecodeEvent> {
    let mut options = served(plan);
    // A linear Reed–Muller plan has too little memory for the range.
    options.memory_bytes = (plan.code() == Code::ReedMuller).then_some(2 * plan.memory_bytes());
    let mut plain = Decoder::with_options(plan, &options, &mut coins(1)).unwrap();
    let mut observed = plain.clone();
    let (mut expected, mut output, mut events) = (Vec::<u8>::new(), Vec::<u8>::new(), Vec::new());
    for piece in stream.chunks(slice) {
        let progress = observed.push_observed(piece, |b| output.extend(b), |e| events.push(e));
        assert_eq!(progress, plain.push(piece, |bytes| expected.extend(bytes)), "{plan}");
    }
    let result = observed.finish_observed(|b| output.extend(b), |e| events.push(e));
    assert_eq!((result, &output), (plain.finish(|bytes| expected.extend(bytes)), &expected));

    let Some(&DecodeEvent::Totals { position, damage, written, .. }) = events.last() else {
        panic!("{plan} did not end with its totals");
    };
    assert_eq!(written, output.len() as u64, "{plan}");
    if let Ok(report) = result {
        assert_eq!((position, damage), (report.bytes_read, report.flips_seen), "{plan}");
    }
    events
}

#[test]
fn events_do_not_depend_on_the_pushes_or_reveal_the_message() {
    for plan in plans() {
        let stream = damaged(&plan, 1);
        let events = observe(&plan, &stream, stream.len());
        assert_eq!(observe(&plan, &stream, 7), events, "{plan}");
        assert_eq!(observe(&plan, &damaged(&plan, 2), 999), events, "{plan}");
        observe(&plan, &stream[..stream.len() / 9], 100);
    }
}

#[test]
fn a_decoder_commits_exactly_when_its_lead_reaches_the_threshold() {
    for plan in plans() {
        let events = observe(&plan, &damaged(&plan, 1), 999);
        assert!(events[0] == DecodeEvent::Segment && events.contains(&DecodeEvent::Commit));
        for pair in events.windows(2) {
            let is_decisive =
                matches!(pair[0], DecodeEvent::Lead { lead, threshold, .. } if lead >= threshold);
            assert_eq!(is_decisive, pair[1] == DecodeEvent::Commit, "{plan}: {pair:?}");
        }
    }
}

#[test]
fn only_a_ruined_row_is_skipped() {
    let skipped = |events: Vec<_>| events.iter().filter(|&&e| e == DecodeEvent::Skipped).count();
    let mut ruined_rows = 0;
    for plan in plans().iter().filter(|plan| plan.code() == Code::Product) {
        let mut stream = encode(plan, &vec![7; plan.message_bytes() as usize]);
        let events = observe(plan, &stream, 999);
        assert!(events.contains(&DecodeEvent::Kept) && skipped(events) == 0, "{plan}");

        // A decoder of a few bytes may never look at the first row.
        stream[..layout(plan).row_bytes() as usize].fill(0);
        let skipped = skipped(observe(plan, &stream, 999));
        assert!(skipped <= 1, "{plan}");
        ruined_rows += skipped;
    }
    assert!(ruined_rows >= 10, "{ruined_rows}");
}
