//! The jammers themselves: exact budgets, whatever the slicing.

use streamcode_adversary::{Attack, JamError, Jammer, Orders};
use streamcode_stream::Purpose::{Linear, Message};

use crate::support::*;

#[test]
fn every_jammer_flips_exactly_what_it_is_asked_to_however_the_stream_is_sliced() {
    for plan in [
        plan(Message, 0, 1024, "5%"),
        plan(Message, 3001, 1000, "0.2%"),
        plan(Message, 1500, 1024, "1%"),
        plan(Linear, 2000, 600, "0.5%"),
    ] {
        let (length, bits) = (plan.stream_bytes() as usize, 8 * plan.stream_bytes());
        for attack in Attack::against(&plan) {
            for flips in [0, 1, plan.budget_flips(), bits / 3, bits - 1, bits] {
                let [whole, sliced] = [length + 9, 13].map(|slice| {
                    let orders = Orders::new(attack).with_flips(flips).with_seed(flips);
                    let (mut jammer, mut errors) =
                        (Jammer::new(&plan, orders).unwrap(), vec![0; length + 9]);
                    errors.chunks_mut(slice).for_each(|piece| jammer.jam(piece));
                    assert_eq!(jammer.flipped(), flips, "{attack} on {plan}");
                    errors
                });
                assert_eq!((weight(&whole[..length]), weight(&whole)), (flips, flips));
                assert!(whole == sliced, "{attack} on {plan}");
            }
        }
    }
}

#[test]
fn noise_is_spread_like_independent_flips() {
    let mut errors = vec![0; 1_000_000];
    Jammer::noise(1_000_000, 400_000, 1).unwrap().jam(&mut errors);
    // 1,000 binomial counts, each of mean 400 and variance 380.
    let squares = errors.chunks(1000).map(|part| (weight(part) as f64 - 400.0).powi(2) / 380.0);
    assert!((850.0..1150.0).contains(&squares.sum::<f64>()));
}

#[test]
fn a_forged_prefix_that_covers_the_stream_substitutes_a_message() {
    let plan = plan(Message, 1500, 1024, "1%");
    let (message, flips) = (sample(0, &plan), plan.stream_bytes() * 4);
    let stream = jammed(&plan, &message, Orders::new(Attack::ForgedPrefix).with_flips(flips));
    let (output, report) = decode(&plan, &Default::default(), &stream);
    assert!(output.len() == message.len() && output != message);
    assert!(report.unwrap().flips_to_fool <= flips);
}

#[test]
fn orders_that_cannot_be_met_say_why() {
    let (plan, orders) = (plan(Message, 10, 1024, "5%"), Orders::new(Attack::Noise));
    let (flips, stream_bytes) = (8 * plan.stream_bytes() + 1, plan.stream_bytes());
    let refusal = |orders| Jammer::new(&plan, orders).unwrap_err();
    assert_eq!(refusal(orders.with_flips(flips)), JamError::Flips { flips, stream_bytes });
    assert_eq!(
        refusal(orders.with_target_bit(80)),
        JamError::Target { bit: 80, message_bytes: 10 }
    );
    assert_eq!("Forged-Prefix".parse(), Ok(Attack::ForgedPrefix));
    assert!("fog".parse::<Attack>().unwrap_err().to_string().contains("noise, burst"));
}
