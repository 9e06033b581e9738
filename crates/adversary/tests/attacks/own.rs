//! Attacks written outside the crate, with only its public interface.

use std::cell::RefCell;

use proptest::prelude::*;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_adversary::baseline::{Baseline, Kind, PacketBaseline};
use streamcode_adversary::lower_bound::{Victim, VictimError};
use streamcode_adversary::trial::{Budget, Damage, Reception, Transmission, Trial};
use streamcode_stream::Purpose;
use streamcode_stream::packet::{self, Loss};

use crate::support::plan;

fn run(
    victim: &impl Victim,
    budget: Budget,
    mut attack: impl FnMut(&mut Transmission),
) -> Reception<Damage> {
    let message = Vec::from_iter((0..victim.message_bytes()).map(|i| (i * i / 7) as u8));
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    Trial::new(&message).run_attack(victim, &mut attack, budget, rng).unwrap()
}

#[test]
fn an_attack_that_wants_the_whole_stream_beats_blocks_and_not_a_plan() {
    let silence = |stream: &mut Transmission| {
        assert!(!stream.overwrite(0, &vec![0; stream.sent().len()]));
    };
    let plan = plan(Purpose::Message, 8 << 10, 2 << 10, "2%");
    let blocks = Baseline::beside(Kind::Blocks, &plan).unwrap();
    assert!(!run(&blocks, Budget::Share(plan.tolerance()), silence).is_exact);

    let reception = run(&plan, Budget::Bits(plan.budget_flips()), silence);
    assert!(reception.is_exact && reception.result.was_limited);
    assert_eq!(reception.result.spent_bits, plan.budget_flips());
    assert!(!run(&plan, Budget::Bits(plan.budget_flips() * 20), silence).is_exact);
}

#[test]
fn an_outage_beats_blocks_of_packets_and_not_a_plan() {
    let outage = |stream: &mut Transmission| assert!(!(100..).all(|packet| stream.erase(packet)));
    let share = "10%".parse().unwrap();
    let request = packet::Request::new(Some(200_000), 16 << 10).with_loss(Loss::Share(share));
    let plan = packet::Plan::new(&request.with_packet_bytes(222)).unwrap();
    let blocks = PacketBaseline::beside(Kind::Blocks, &plan).unwrap();
    assert!(!run(&blocks, Budget::Share(share), outage).is_exact);

    let budget = 8 * plan.packet_bytes() * plan.budget_packets();
    let reception = run(&plan, Budget::Bits(budget), outage);
    assert!(reception.is_exact && reception.result.spent_bits == budget);
}

#[test]
fn a_message_of_the_wrong_length_is_refused() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut idle = |_: &mut Transmission| {};
    let result =
        Trial::new(b"abc").run_attack(&Baseline::uncoded(4), &mut idle, Budget::Bits(0), rng);
    assert!(result.is_err());
}

/// Sends 10 bytes as they are, in packets of 3, and records what arrives. `None` is an erased byte.
#[derive(Default)]
struct Tap(RefCell<Vec<Option<u8>>>);

impl<'a> Victim for &'a Tap {
    type State = &'a Tap;

    fn message_bytes(&self) -> u64 {
        10
    }

    fn memory_bytes(&self) -> u64 {
        0
    }

    fn packet_bytes(&self) -> usize {
        3
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        Ok(message.to_vec())
    }

    fn start(&self, _: u64) -> Result<&'a Tap, VictimError> {
        Ok(self)
    }

    fn push(tap: &mut &Tap, input: &[u8], _: &mut Vec<u8>) {
        tap.0.borrow_mut().extend(input.iter().copied().map(Some));
    }

    fn push_erased(tap: &mut &Tap, zeros: &[u8], _: &mut Vec<u8>) {
        assert!(zeros.iter().all(|&byte| byte == 0));
        tap.0.borrow_mut().extend(zeros.iter().map(|_| None));
    }
}

proptest! {
    #[test]
    fn the_damage_that_arrives_is_what_was_paid_for(
        budget in 0..90u64,
        moves in prop::collection::vec((0..5u8, 0..80usize, any::<[u8; 2]>()), 0..20),
    ) {
        let (tap, mut sent, mut wanted, mut is_granted) = (Tap::default(), vec![], vec![], true);
        let damage = run(&&tap, Budget::Bits(budget), |stream| {
            sent = stream.sent().to_vec();
            wanted = sent.iter().copied().map(Some).collect();
            for &(kind, at, bytes) in &moves {
                is_granted &= match kind {
                    0 => {
                        wanted.chunks_mut(3).nth(at % 4).unwrap().fill(None);
                        stream.erase(at % 4)
                    }
                    1 => {
                        for (old, new) in wanted[at % 9..].iter_mut().zip(bytes) {
                            *old = old.and(Some(new));
                        }
                        stream.overwrite(at % 9, &bytes)
                    }
                    _ => {
                        let (mask, sent) = (1 << (at % 8), sent[at / 8]);
                        wanted[at / 8] = wanted[at / 8].map(|byte| byte & !mask | !sent & mask);
                        stream.flip(at as u64)
                    }
                };
            }
        }).result;

        let arrived = tap.0.into_inner();
        let cost = |(byte, sent): (&Option<u8>, &u8)| byte.map_or(8, |b| (b ^ sent).count_ones());
        let spent = u64::from(arrived.iter().zip(&sent).map(cost).sum::<u32>());
        prop_assert!(spent <= budget && spent == damage.spent_bits && arrived.len() == 10);
        prop_assert_eq!(damage.was_limited, !is_granted);
        prop_assert!(!is_granted || arrived == wanted);
    }
}
