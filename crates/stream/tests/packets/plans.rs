//! The planner: its lengths, and that each plan meets its request.

use proptest::prelude::*;
use rand::RngExt;
use streamcode_stream::packet::{Loss, Plan, PlanError, Request};
use streamcode_stream::{Format, Tolerance};

use crate::support::*;

fn chance(text: &str) -> Tolerance {
    text.parse().unwrap()
}

#[track_caller]
fn assert_meets(request: &Request) -> Plan {
    let plan = Plan::new(request).unwrap_or_else(|error| panic!("{request:?}: {error}"));
    assert_eq!(plan.to_string().parse(), Ok(plan));
    assert_eq!((plan.message_bytes(), plan.is_bare()), (request.message_bytes, request.bare));
    assert!(plan.memory_bytes() <= request.memory_bytes);
    assert!(plan.packet_bytes() <= request.packet_bytes);
    let asked = match request.loss {
        Loss::Share(share) => {
            (plan.packets().unwrap() * u64::from(share.billionths())).div_ceil(1_000_000_000)
        }
        Loss::Bytes(bytes) => bytes.div_ceil(plan.packet_bytes()),
        _ => unreachable!(),
    };
    assert!(plan.budget_packets() >= asked, "{plan}");
    assert!(request.message_bytes.is_some() || plan.refill_rate() >= 0.01);
    plan
}

#[test]
fn plans_are_short() {
    let windy = request(None, 64 * KIB, 1200, Loss::Bytes(256 * KIB));
    for (request, most) in [
        (request(Some(MIB), 64 * KIB, 1200, share("1%")), 1.33),
        (request(Some(MIB), 128 * KIB, 1200, share("10%")), 2.35),
        (request(Some(MIB), 104 * KIB, 1200, share("50%")), 14.5),
        (request(Some(200 * KIB), 16 * KIB, 222, share("10%")), 2.85),
        (request(Some(7980), 4 * KIB, 51, share("9%")), 2.1),
        (request(Some(64 * MIB), 4 * MIB, 1400, share("2%")), 1.5),
        (request(None, 32 * KIB, 1200, Loss::Bytes(MIB)), 5.6),
        (windy.with_random_loss(chance("5%")), 2.7),
        (request(Some(1 << 30), 64 * MIB, 1400, share("1%")), 1.4),
        (request(Some(8 << 30), 16 * MIB, 1400, share("0.05%")), 1.5),
        (request(Some(1 << 40), MIB, 1200, Loss::Bytes(MIB)), 2.0),
        (Request::new(None, MIB).with_random_loss(chance("1%")), 1.07),
        (Request::new(Some(100 * MIB), MIB).with_random_loss(chance("0.1%")), 1.04),
    ] {
        // `format_3` bounds what its longer header adds to these.
        let plan = assert_meets(&request.with_format(Format::Two));
        assert!(plan.expansion() <= most, "{plan}: {}", plan.expansion());
    }
}

#[test]
fn a_block_code_is_taken_where_it_is_shortest() {
    let plan =
        assert_meets(&request(Some(MIB), 2 * MIB, 1200, share("10%")).with_format(Format::Two));
    assert_eq!((plan.words(), plan.shape().width), (Some(1), 1));
    assert!(plan.expansion() < 1.13);
}

#[test]
fn any_share_above_zero_survives_a_lost_packet() {
    for (bytes, loss) in [(10_000, "10%"), (10_000, "1e-9"), (1, "1%"), (0, "1%")] {
        let plan = assert_meets(&request(Some(bytes), 128 * KIB, 1200, share(loss)));
        let message = random_bytes(bytes, 1);
        let sent = packets(&plan, &message);
        for lost in 0..sent.len() as u64 {
            assert_whole(receive(&plan, without(&sent, |number| number == lost)), &message);
        }
    }
}

#[test]
fn a_refusal_says_that_its_greatest_loss_is_for_this_memory() {
    let random = Request::new(None, MIB).with_random_loss(chance("100%"));
    for request in [request(Some(MIB), 4 * KIB, 51, share("50%")), random] {
        let refusal = Plan::new(&request).unwrap_err().to_string();
        assert!(refusal.contains("% in this memory"), "{refusal}");
    }
}

#[test]
fn long_words_of_narrow_slices_get_the_memory_for_an_fft() {
    // The shortest plans, of these expansions, are lean: their work is quadratic in `need`.
    for (request, shortest) in [
        (request(Some(MIB), 32 * KIB, 222, share("10%")), 4.156),
        (request(Some(4 * MIB), 64 * KIB, 1200, share("30%")), 27.69),
    ] {
        let plan = assert_meets(&request);
        assert!(!plan.to_string().contains("lean"), "{plan}");
        assert!(plan.expansion() <= 1.25 * shortest, "{plan}");
    }
}

/// Checks the promise of `Plan::new`: an easier request has a plan that is at most 5% longer.
#[track_caller]
fn assert_no_longer(easier: &Request, plan: &Plan) {
    let length = |plan: &Plan| {
        let link_bytes = if plan.is_bare() { 16.0 } else { 0.0 };
        plan.expansion() * (1.0 + link_bytes / plan.packet_bytes() as f64)
    };
    let other = assert_meets(easier);
    assert!(length(&other) <= 1.05 * length(plan), "{easier:?}: {other} is longer than {plan}");
}

#[test]
fn packets_far_longer_than_the_memory_do_not_lengthen_the_stream() {
    let request = Request::new(None, 332).with_random_loss(chance("0.0966"));
    let plan = assert_meets(&request.with_packet_bytes(9000));
    for bytes in [9900, 20_000, Plan::MAX_PACKET_BYTES] {
        assert_no_longer(&request.with_packet_bytes(bytes), &plan);
    }
}

#[test]
fn an_easier_request_is_never_refused_or_clearly_longer() {
    let mut rng = coins(1);
    let mut log_uniform = |least: f64, most: f64| least * (most / least).powf(rng.random());
    let fraction = |value| Tolerance::from_fraction(value).unwrap();
    let mut compared = 0;
    for case in 0..300 {
        let message = (case % 3 > 0).then(|| log_uniform(1.0, 1e10) as u64);
        let (memory, packet) = (log_uniform(100.0, 1e8), log_uniform(20.0, 65_507.0));
        let loss = if case % 3 == 1 { log_uniform(1e-4, 0.8) } else { log_uniform(0.1, 1e7) };
        let random = if case % 2 == 0 { log_uniform(1e-4, 0.8) } else { 0.0 };
        // The promise holds within one kind of frame, and longer packets would change the kind.
        let format = if packet < 200.0 { Format::Two } else { Format::Three };
        // Each term is made easier by its own factor.
        let eased = |[by_memory, by_packet, by_loss, by_random]: [f64; 4]| {
            let loss = match case % 3 {
                1 => Loss::Share(fraction(loss / by_loss)),
                _ => Loss::Bytes((loss / by_loss) as u64),
            };
            let packet = ((packet * by_packet) as u64).min(Plan::MAX_PACKET_BYTES);
            request(message, (memory * by_memory) as u64, packet, loss)
                .with_format(format)
                .with_random_loss(fraction(random / by_random))
                .with_bare(case % 5 == 0)
        };
        let Ok(plan) = Plan::new(&eased([1.0; 4])) else { continue };
        compared += 1;
        for term in 0..4 {
            let mut factors = [1.0; 4];
            factors[term] += log_uniform(0.003, 10.0);
            assert_no_longer(&eased(factors), &plan);
        }
    }
    assert!(compared > 200, "only {compared} requests have plans");
}

/// The chance that independent losses ever pass the allowance, by following the backlog exactly.
fn exact_failure(plan: &Plan, chance: f64) -> f64 {
    let shape = plan.shape();
    let span = plan.delay_packets();
    // For runs from one word's start: the chance of each count of losses, among those still allowed.
    let mut counts = vec![1.0];
    let mut failure = 0.0;
    for run in 1..=plan.packets().unwrap() {
        counts.push(0.0);
        for lost in (1..counts.len()).rev() {
            counts[lost] = counts[lost] * (1.0 - chance) + counts[lost - 1] * chance;
        }
        counts[0] *= 1.0 - chance;
        while run >= span && run % shape.step == 0 && !plan.allows(counts.len() as u64 - 1, run) {
            failure += counts.pop().unwrap();
        }
    }
    failure * plan.words().unwrap() as f64
}

#[test]
fn random_loss_fails_no_more_often_than_promised() {
    for (memory, loss) in [(4 * KIB, "1%"), (4 * KIB, "20%"), (64 * KIB, "5%"), (MIB, "50%")] {
        let request = Request::new(Some(200 * KIB), memory).with_packet_bytes(222);
        let plan = assert_meets(&request.with_random_loss(chance(loss)));
        let failure = exact_failure(&plan, chance(loss).fraction());
        assert!((-42.0..=-30.0).contains(&failure.log2()), "{plan}: 2^{}", failure.log2());
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_request_gets_a_plan_or_remedies_that_work(
        message in prop::option::weighted(0.7, (0..41u32, 0..1u64 << 40).prop_map(|(bits, n)| n >> bits)),
        memory in (0..26u32, 0..1u64 << 28).prop_map(|(bits, n)| n >> bits),
        packet in 14..1500u64,
        loss in (0..30u32, 0..1_000_000_000u32).prop_map(|(bits, n)| n >> bits),
        random in prop::option::weighted(0.3, 0..1_000_000_000u32),
        is_share: bool,
        bare: bool,
    ) {
        let loss = match message {
            Some(_) if is_share => Loss::Share(Tolerance::from_billionths(loss).unwrap()),
            _ => Loss::Bytes(loss.into()),
        };
        let random = Tolerance::from_billionths(random.unwrap_or(0)).unwrap();
        let request = request(message, memory, packet, loss).with_random_loss(random).with_bare(bare);
        let Err(PlanError::Impossible {
            least_memory, greatest_loss, greatest_random_loss, least_packet_bytes, ..
        }) = Plan::new(&request) else {
            assert_meets(&request);
            return Ok(());
        };
        let mut roomier = request;
        roomier.memory_bytes = least_memory.unwrap_or(0);
        let remedies = [
            least_memory.map(|_| roomier),
            greatest_loss.map(|loss| request.with_loss(loss)),
            greatest_random_loss.map(|loss| request.with_random_loss(loss)),
            least_packet_bytes.map(|bytes| request.with_packet_bytes(bytes)),
        ];
        for remedy in remedies.iter().flatten() {
            assert_meets(remedy);
        }
    }
}
