//! The packet code and its baselines, under every dropper and within their memory.

use rand::Rng;
use streamcode_adversary::baseline::{Kind, PacketBaseline};
use streamcode_adversary::loss::{Attack, Dropper, Orders};
use streamcode_adversary::lower_bound::{Channel, Error, Settings, Sizes, Target, attack};
use streamcode_adversary::trial::Trial;
use streamcode_stream::packet::{Loss, Plan, Request};

use crate::support::{METER, coins, packet_plan, packet_plans, share};

fn message(plan: &Plan) -> Vec<u8> {
    let mut message = vec![0; plan.message_bytes().unwrap_or(150_001) as usize];
    coins(1).fill_bytes(&mut message);
    message
}

/// Whether the message arrives. Whatever is lost, no byte is wrong and the memory is the plan's.
fn survives(plan: &Plan, laps: u64, losses: impl Iterator<Item = bool>) -> bool {
    let message = message(plan);
    let reception = Trial::new(&message).with_meter(METER).run_packets(plan, laps, losses).unwrap();
    assert!(!reception.is_wrong && reception.result.is_ok() == reception.is_exact, "{plan}");
    assert!((1..=plan.memory_bytes()).contains(&reception.peak_bytes), "{plan}: {reception:?}");
    reception.is_exact
}

fn tenth() -> Plan {
    packet_plan(Some(200 << 10), 16 << 10, 222, Loss::Share(share("10%")))
}

#[test]
fn every_dropper_fails_against_every_plan() {
    for plan in packet_plans() {
        for &attack in Attack::ALL {
            for seed in 0..3 {
                let dropper = Dropper::new(&plan, Orders::new(attack).with_seed(seed));
                assert!(survives(&plan, 1, dropper), "{attack}, seed {seed}, on {plan}");
            }
        }
    }
}

#[test]
fn the_worst_case_wins_with_one_packet_more_from_any_word() {
    for plan in packet_plans() {
        for word in [0, plan.words().map_or(9, |words| words - 1)] {
            let orders = Orders::new(Attack::Worst).with_start(word * plan.shape().step);
            assert!(survives(&plan, 1, Dropper::new(&plan, orders)), "{plan}");
            let past = orders.with_budget(plan.budget_packets() + 1);
            assert!(!survives(&plan, 1, Dropper::new(&plan, past)), "{plan}");
        }
    }
}

#[test]
fn wrapped_points_survive_every_dropper_and_the_worst_case_makes_them_repeat() {
    let plan = packet_plan(Some(6000), 2048, 20, Loss::Bytes(20 * 140_000));
    assert!(plan.delay_packets() > 2 << 16, "{plan}");
    for &attack in Attack::ALL {
        assert!(survives(&plan, 1, Dropper::new(&plan, Orders::new(attack))), "{attack}");
    }
    // Were no point to repeat, the first word would have just enough.
    let budget = plan.delay_packets() - plan.shape().need;
    assert!(!survives(
        &plan,
        1,
        Dropper::new(&plan, Orders::new(Attack::Worst).with_budget(budget))
    ));
}

#[test]
fn at_the_plans_memory_and_length_the_baselines_survive_random_loss_but_not_aimed() {
    let request = Request::new(Some(200 << 10), 16 << 10).with_loss(Loss::Share(share("10%")));
    let keyed = |bytes| Plan::new(&request.with_packet_bytes(bytes).with_keyed(true)).unwrap();
    let plans = [tenth(), keyed(222), keyed(150)].into_iter();
    for (plan, kind) in plans.flat_map(|plan| [(plan, Kind::Blocks), (plan, Kind::Carousel)]) {
        let baseline = PacketBaseline::beside(kind, &plan).unwrap();
        let own = baseline.plan();
        assert_eq!((own.is_keyed(), own.needs_ticket()), (plan.is_keyed(), plan.needs_ticket()));
        let length = baseline.stream_bytes() as f64 / plan.stream_bytes().unwrap() as f64;
        let memory = own.memory_bytes() as f64 / plan.memory_bytes() as f64;
        assert!((0.97..=1.0).contains(&length) && (0.9..=1.0).contains(&memory), "{baseline}");
        // A payload has an even length, and the two headers may differ by a byte.
        assert!([0, 1].contains(&(plan.packet_bytes() - own.packet_bytes())));

        assert!(survives(own, baseline.laps(), Dropper::new(&plan, Orders::new(Attack::Random))));
        let needed = baseline.aimed_losses(u64::MAX).filter(|&is_lost| is_lost).count() as u64;
        assert!(needed < plan.budget_packets() / 2, "{baseline}");
        assert!(!survives(own, baseline.laps(), baseline.aimed_losses(needed)));
        assert!(survives(own, baseline.laps(), baseline.aimed_losses(needed - 1)));
    }
}

#[test]
fn the_shortest_baseline_just_survives_its_share_and_none_survives_a_whole_block() {
    let plan = tenth();
    let request = Request::new(Some(200 << 10), 16 << 10).with_packet_bytes(222);
    let shortest = |kind, lost| {
        PacketBaseline::shortest(kind, &request.with_loss(Loss::Share(share(lost)))).unwrap()
    };
    for kind in [Kind::Blocks, Kind::Carousel] {
        let baseline = shortest(kind, "4%").unwrap();
        let packets = baseline.stream_bytes() / baseline.plan().packet_bytes();
        let survives =
            |lost| survives(baseline.plan(), baseline.laps(), baseline.aimed_losses(lost));
        assert!(survives(packets * 4 / 100) && !survives(packets * 41 / 1000), "{baseline}");
        assert_eq!(shortest(kind, "10%"), None);
    }
    let endless = packet_plan(None, 4096, 128, Loss::Bytes(6000));
    assert!(matches!(PacketBaseline::beside(Kind::Blocks, &endless), Err(Error::Setting(_))));
    assert!(matches!(PacketBaseline::beside(Kind::Whole, &plan), Err(Error::Setting(_))));
}

#[test]
fn the_lower_bound_deletes_whole_packets_and_beats_only_the_baselines() {
    let mut settings = Settings::new(share("10%"));
    settings.trials = 2;
    let outcome = Target::Packets.attack(Sizes::default(), &settings).unwrap();
    assert!(!outcome.is_within_budget() && outcome.decodes_clean, "{outcome}");
    assert_eq!((outcome.victim_failures, outcome.noise_failures), (0, 0), "{outcome}");
    assert!(outcome.spent_bits.is_multiple_of(8 * outcome.packet_bytes));
    assert!(outcome.budget_bits - outcome.spent_bits < 8 * outcome.packet_bytes);

    settings.channel = Channel::Erasures;
    for kind in [Kind::Blocks, Kind::Carousel] {
        let outcome = attack(&PacketBaseline::beside(kind, &tenth()).unwrap(), &settings).unwrap();
        assert_eq!((outcome.victim_failures, outcome.noise_failures), (2, 0), "{outcome}");
    }
}
