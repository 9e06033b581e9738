//! The paper's two algorithms under every jammer, on small plans. `cargo xtask reed-muller` has the
//! large ones.

use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::Purpose::{Linear, Message};
use streamcode_stream::{Code, Decoder, Options, Plan, Purpose, Request, Scheme, io, reed_muller};

use crate::support::*;

fn planned(purpose: Purpose, bytes: u64, tolerance: &str) -> Plan {
    let request = Request::new(bytes, 4 << 20, tolerance.parse().unwrap());
    Plan::new(&request.with_purpose(purpose).with_code(Code::ReedMuller)).unwrap()
}

fn layout(plan: &Plan) -> &reed_muller::Layout {
    let Scheme::ReedMuller(layout) = plan.scheme() else { panic!("not a Reed–Muller plan") };
    layout
}

fn every_jammer(plan: &Plan, seeds: u64) -> impl Iterator<Item = Orders> {
    Attack::against(plan)
        .flat_map(move |attack| (0..seeds).map(move |s| Orders::new(attack).with_seed(s)))
}

/// The first plan needs list decoding: unique decoding stops below a sixth of the bits.
#[test]
fn the_message_survives_every_jammer_within_the_plans_memory() {
    for (plan, seeds) in [(planned(Message, 2, "17%"), 1), (planned(Message, 12, "5%"), 2)] {
        let message = sample(1000, &plan);
        for orders in every_jammer(&plan, seeds) {
            let (output, report) =
                decode(&plan, &Options::default(), &jammed(&plan, &message, orders));
            assert!(output == message && !report.unwrap().beyond_budget, "{orders:?} on {plan}");
        }
    }
}

#[test]
fn a_parity_survives_every_jammer_within_the_plans_memory() {
    let cube = "sc1-rm-linear-n13-t30000000-q4.2.1-d3-l1.8-ecfc3ece".parse().unwrap();
    for (plan, seeds) in [(planned(Linear, 4, "10%"), 3), (cube, 1)] {
        let (message, mask) = (sample(1000, &plan), vec![0x6b; plan.message_bytes() as usize]);
        for orders in every_jammer(&plan, seeds) {
            let stream = jammed(&plan, &message, orders.with_target_bit(8));
            let answers = query(&plan, &mask, &stream).expect("undecided");
            assert_eq!(answers.values(), [parity(&mask, &message)], "{orders:?} on {plan}");
            assert!(!answers.report().beyond_budget, "{orders:?} on {plan}");
        }
    }
}

/// The jammers are no straw men: each wins with a budget past what any code could take.
#[test]
fn every_jammer_wins_with_two_fifths_of_the_bits() {
    let (copies, square) = (planned(Message, 4, "5%"), planned(Linear, 4, "10%"));
    let (message, roomy) = (sample(1000, &copies), Options::default().with_memory(1 << 20));
    for orders in every_jammer(&copies, 1) {
        let stream = |plan: &Plan| {
            jammed(
                plan,
                &message,
                orders.with_target_bit(8).with_flips(plan.stream_bytes() * 16 / 5),
            )
        };
        let (output, report) = decode(&copies, &Options::default(), &stream(&copies));
        assert!(output != message || report.unwrap().beyond_budget, "{orders:?}");
        let mut decoder = Decoder::with_options(&square, &roomy, &mut coins(1)).unwrap();
        let mut output = Vec::new();
        let report = io::decode(&mut decoder, &stream(&square)[..], &mut output);
        assert!(output != message || report.unwrap().beyond_budget, "{orders:?} on a tensor");
    }
}

/// Once the advice is learned, even a stream that is wholly another codeword gives no wrong byte.
#[test]
fn a_near_codeword_in_every_later_copy_is_never_believed() {
    let plan = planned(Message, 12, "5%");
    let (message, (commit, _)) = (sample(1000, &plan), layout(&plan).stall().unwrap());
    let flips = 4 * (plan.stream_bytes() - commit * layout(&plan).codeword_bytes());
    for seed in 0..10 {
        let orders = Orders::new(Attack::NearCodeword).with_seed(seed).with_flips(flips);
        assert_eq!(
            decode(&plan, &Options::default(), &jammed(&plan, &message, orders)),
            (vec![], None)
        );
    }
}

#[test]
fn the_jammers_spend_exact_budgets_and_wait_for_the_commit_when_they_say_so() {
    for plan in [planned(Message, 0, "5%"), planned(Message, 4, "5%"), planned(Linear, 4, "10%")] {
        let (layout, length) = (layout(&plan), plan.stream_bytes() as usize);
        let commit = layout.stall().map_or(0, |(copies, _)| copies * layout.codeword_bytes());
        for orders in every_jammer(&plan, 1) {
            let errors = |flips| {
                let mut errors = vec![0; length];
                Jammer::new(&plan, orders.with_flips(flips)).unwrap().jam(&mut errors);
                assert_eq!(weight(&errors), flips, "{orders:?} on {plan}");
                errors
            };
            let [_, _, errors] = [1, 8 * length as u64, plan.budget_flips()].map(errors);
            let waits = orders.attack.description().contains("fter the commit");
            assert!(!waits || weight(&errors[..commit as usize]) == 0, "{orders:?} on {plan}");
        }
    }
}
