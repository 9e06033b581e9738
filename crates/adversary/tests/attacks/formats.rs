//! Every jammer against both formats: the code holds, and the jammers are as strong in each.

use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::product::Way;
use streamcode_stream::{Encoder, Format, Options, Plan, Purpose, Request};

use crate::support::{
    check_every_jammer_fails, decode, jammed, layout, parity, query, sample, share, weight,
};

const FORMATS: [Format; 2] = [Format::One, Format::Two];

fn plan(format: Format, purpose: Purpose, (message, memory, tolerance): (u64, u64, &str)) -> Plan {
    let request = Request::new(message, memory, share(tolerance)).with_purpose(purpose);
    Plan::new(&request.with_format(format)).unwrap()
}

/// Each decoding strategy that the planner takes at these sizes, over several fields of rows.
fn message_plans() -> Vec<Plan> {
    let requests = [
        (100_001, 16_384, "0.1%"),
        (60_000, 8192, "0.3%"),
        (35_149, 8192, "2%"),
        (8000, 2048, "2%"),
        (3000, 4096, "10%"),
        (3000, 16_384, "1%"),
    ];
    let [older, newer] =
        FORMATS.map(|format| requests.map(|terms| plan(format, Purpose::Message, terms)));
    let has = |plans: &[Plan], way| plans.iter().any(|plan| layout(plan).reading() == way);
    for way in [Way::OneWindow, Way::TwoPhases] {
        assert!(has(&older, way) && has(&newer, way), "no plan has {way}");
    }
    assert!(has(&newer, Way::Staggered));
    [older, newer].concat()
}

fn linear_plans() -> Vec<Plan> {
    let requests = [(30_000, 8192, "5%"), (20_000, 1024, "1%")];
    FORMATS.map(|format| requests.map(|terms| plan(format, Purpose::Linear, terms))).concat()
}

fn errors(plan: &Plan, orders: Orders) -> Vec<u8> {
    let mut errors = vec![0; plan.stream_bytes() as usize];
    Jammer::new(plan, orders).unwrap().jam(&mut errors);
    errors
}

#[test]
fn every_jammer_fails_against_a_message() {
    message_plans().iter().for_each(check_every_jammer_fails);
}

#[test]
fn the_stall_meets_the_bound_in_every_way_of_reading() {
    for plan in message_plans() {
        let layout = layout(&plan);
        let message = sample(0, &plan);
        let run = |orders| decode(&plan, &Options::default(), &jammed(&plan, &message, orders));
        let stall = Orders::new(Attack::Stall);
        // Where points wrap, the bound also allows for repeats, which the stall does not aim at.
        let wraps = layout.rows() > 1 << (8 * layout.symbol_bytes());
        let is_loose = wraps && plan.format() == Format::One;
        let (unread, overspent) = if is_loose { (5, 15) } else { (1, 10) };
        if let Some(bound) = layout.stall() {
            let rows_read = run(stall).1.unwrap().bytes_read.div_ceil(layout.row_bytes());
            let rows_promised = (layout.segments() - 1) * layout.rows() + bound.rows;
            assert!(
                rows_read * 100 >= rows_promised * (100 - unread),
                "{rows_read} rows of {plan}"
            );
        }
        // Staggering shortens the first and last columns, which must be no easier and no harder.
        let spare = plan.budget_flips() * overspent / 100 + layout.row_distance();
        for byte in [0, plan.message_bytes() / 2, plan.message_bytes() - 1] {
            let aimed = stall.with_target_bit(8 * byte);
            assert!(run(aimed).0 == message, "byte {byte} of {plan}");
            let (output, report) = run(aimed.with_flips(plan.budget_flips() + spare));
            assert!(report.is_none() && message.starts_with(&output), "byte {byte} of {plan}");
        }
    }
}

/// A jammer that aimed with the tags would flip bits in every run's checksum, from the first row on.
#[test]
fn a_forger_of_one_bit_flips_only_bits_that_lead_to_it() {
    for plan in message_plans() {
        let byte = plan.message_bytes() * 3 / 4;
        let ours = sample(0, &plan);
        let mut theirs = ours.clone();
        theirs[byte as usize] ^= 1;
        let [ours, theirs] = [ours, theirs]
            .map(|message| Encoder::untagged(&plan, message).unwrap().into_vec().unwrap());
        let leading: Vec<u8> = ours.iter().zip(theirs).map(|(a, b)| a ^ b).collect();
        let astray = |errors: &[u8]| {
            weight(&errors.iter().zip(&leading).map(|(e, l)| e & !l).collect::<Vec<_>>())
        };

        let orders =
            |attack, flips| Orders::new(attack).with_flips(flips).with_target_bit(8 * byte);
        let apart = weight(&leading);
        assert!(errors(&plan, orders(Attack::SubBox, apart)) == leading, "{plan}");
        assert_eq!(astray(&errors(&plan, orders(Attack::Halfway, apart / 3))), 0, "{plan}");
        // A few flips may be left over after the last row that is drawn.
        assert!(astray(&errors(&plan, orders(Attack::Rows, apart / 2))) < apart / 10, "{plan}");
    }
}

#[test]
fn the_sub_box_loses_a_column_with_half_of_its_distance() {
    let has_one_phase = |plan: &Plan| layout(plan).stall().is_none();
    for plan in message_plans().into_iter().filter(has_one_phase) {
        let layout = layout(&plan);
        let column = layout.levels()[0];
        let half = (column.length - column.dimension + 1) * layout.row_distance().div_ceil(2);
        let message = sample(0, &plan);
        let byte = plan.message_bytes() * 3 / 4;
        let orders = Orders::new(Attack::SubBox).with_flips(half).with_target_bit(8 * byte);
        let (output, report) = decode(&plan, &Options::default(), &jammed(&plan, &message, orders));
        assert!(report.is_none() && output.len() as u64 <= byte, "{plan}");
    }
}

#[test]
fn the_sub_box_wins_a_query_from_half_the_distance() {
    for plan in linear_plans() {
        let layout = layout(&plan);
        let message = sample(0, &plan);
        let mut mask = sample(100_000, &plan);
        mask[9] |= 1;
        let answer = |flips| {
            let orders = Orders::new(Attack::SubBox).with_flips(flips).with_target_bit(8 * 9);
            query(&plan, &mask, &jammed(&plan, &message, orders)).map(|answers| answers.values()[0])
        };
        let rows = layout.levels().iter().map(|level| level.length + 2 - 2 * level.dimension);
        assert_eq!(answer(plan.budget_flips()), Some(parity(&mask, &message)), "{plan}");
        assert_eq!(
            answer(rows.product::<u64>() * layout.row_distance().div_ceil(2)),
            None,
            "{plan}"
        );
    }
}

#[test]
fn a_forged_prefix_has_the_right_tags_however_the_stream_is_sliced() {
    let plan = plan(Format::Two, Purpose::Message, (1500, 1024, "1%"));
    let message = sample(0, &plan);
    let clean = Encoder::new(&plan, &message).unwrap().into_vec().unwrap();
    let bits = 8 * plan.stream_bytes();
    for flips in [plan.budget_flips(), bits / 2, bits - 3] {
        let orders = Orders::new(Attack::ForgedPrefix).with_flips(flips);
        let whole = jammed(&plan, &message, orders);
        let mut sliced = clean.clone();
        let mut jammer = Jammer::new(&plan, orders).unwrap();
        sliced.chunks_mut(13).for_each(|piece| jammer.jam(piece));
        let changed: Vec<u8> = clean.iter().zip(&whole).map(|(a, b)| a ^ b).collect();
        assert!(whole == sliced && weight(&changed) == flips);
        if flips == bits / 2 {
            let (output, report) = decode(&plan, &Options::default(), &whole);
            assert!(report.is_some() && output.len() == message.len() && output != message);
        }
    }
}
