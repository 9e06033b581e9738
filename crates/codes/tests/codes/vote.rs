use streamcode_codes::{Evidence, Verdict};

use crate::{obeys_law, sequences};

#[test]
fn the_vote_obeys_the_law_for_every_short_run_of_ballots() {
    for ballots in sequences(12, 4) {
        let ballots: Vec<_> = ballots
            .iter()
            .map(|b| Verdict { value: b % 3, evidence: Evidence::new((b / 3).into(), 3) })
            .collect();
        let mut leader = Verdict::default();
        ballots.iter().for_each(|&ballot| leader.vote(ballot));
        assert_eq!(leader.evidence.distance(), 12);
        for sent in 0..4 {
            let cheapest = ballots
                .iter()
                .map(|b| {
                    if b.value == sent {
                        b.evidence.flips_seen()
                    } else {
                        b.evidence.flips_to_fool()
                    }
                })
                .sum();
            assert!(obeys_law(leader.evidence, leader.value == sent, cheapest), "{ballots:?}");
        }
    }
}

#[test]
fn bounds_round_up_and_a_pair_keeps_the_lesser_margin() {
    let evidence = Evidence::new(2, 5);
    assert_eq!((evidence.flips_seen(), evidence.flips_to_fool()), (2, 4));
    assert_eq!(Evidence::new(9, 5).and(evidence), evidence);
    assert_eq!(Verdict { value: 3, evidence }.map(|v| v + 1).decided(), Some(4));
    assert_eq!(Verdict { value: 3, evidence: Evidence::new(0, 5) }.decided(), None);
}
