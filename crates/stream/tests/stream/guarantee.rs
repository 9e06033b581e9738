//! Random layouts, each at its greatest tolerance, under random mixtures of aimed damage.

use proptest::prelude::{any, proptest};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use streamcode_codes::binary::BinaryCode;
use streamcode_field::{Field, Gf256, Gf65536};
use streamcode_stream::{LinearFunction, Mask, Options, Plan, Purpose};

use crate::support::*;

fn random_plan(purpose: Purpose, coins: &mut Coins) -> Plan {
    loop {
        let inner = BinaryCode::format_1().choose(coins).unwrap();
        let columns = coins.random_range(1..8u64);
        let mut fields = format!("i{}.{}", inner.length(), inner.dimension());
        fields += &format!("-r{}.{columns}", columns + coins.random_range(0..8));
        let mut bytes = columns * inner.dimension() as u64 / 8;
        if purpose == Purpose::Linear {
            for _ in 0..coins.random_range(1..=3) {
                let dimension = coins.random_range(1..4);
                fields += &format!("-c{}.{dimension}", 2 * dimension + coins.random_range(0..4));
                bytes *= dimension;
            }
        } else {
            // Long columns outrun the byte field, so that points repeat.
            let most = if inner.length() <= 20 && coins.random_bool(0.5) { 700 } else { 50 };
            let (dimension, segments) = (coins.random_range(1..6), coins.random_range(1..4));
            let rows = dimension + coins.random_range(0..most);
            let window = coins.random_range(dimension..=rows.min(256));
            fields += &format!("-c{rows}.{dimension}-g{segments}-w{window}");
            if coins.random_bool(0.6) {
                let (step, chunk) =
                    (coins.random_range(1..=window), coins.random_range(1..=columns));
                fields += &format!("-f{}.{step}.{chunk}", 48 / inner.dimension());
            }
            bytes *= dimension * segments;
        }
        if let Some(plan) = tightest(purpose, bytes - coins.random_range(0..2), &fields) {
            return plan;
        }
    }
}

/// Damages rows in turn or at random, each in one of a few ways, until `flips` run out. Returns the
/// stream and how many of its bits differ.
fn attack(plan: &Plan, message: &[u8], flips: u64, coins: &mut Coins) -> (Vec<u8>, u64) {
    let (mut stream, layout, paths) = (encode(plan, message), layout(plan), shortest_paths(plan));
    let mut near = message.to_vec();
    near.iter_mut().skip(coins.random_range(0..=message.len())).take(1).for_each(|byte| *byte ^= 1);
    let rivals =
        [near, random_bytes(plan.message_bytes(), coins)].map(|rival| encode(plan, &rival));
    let (row_bits, length) = (8 * layout.row_bytes() as usize, layout.row().length as usize);
    let mut rows: Vec<_> = (0..paths.len() / length).collect();
    match coins.random_range(0..3) {
        0 => rows.shuffle(coins),
        1 => rows.rotate_left(coins.random_range(0..paths.len() / length)),
        _ => {}
    }
    let (habit, mut bits) = (coins.random_range(0..8), Vec::new());
    for row in rows {
        let (words, span) =
            (&paths[row * length..][..length], row * row_bits..(row + 1) * row_bits);
        let mode =
            if habit < 5 && coins.random_bool(0.9) { habit } else { coins.random_range(0..6) };
        match mode {
            0 | 1 => {
                let share = *[0.4, 0.6, 1.0].choose(coins).unwrap();
                let differs =
                    |&bit: &usize| (stream[bit / 8] ^ rivals[mode][bit / 8]) >> (bit % 8) & 1 == 1;
                bits.extend(span.filter(differs).filter(|_| coins.random_bool(share)));
            }
            2 => {
                let lost = words.iter().skip(layout.row().dimension as usize - 1);
                lost.for_each(|path| bits.extend(&path[..path.len().div_ceil(2)]));
            }
            3 => words
                .iter()
                .for_each(|path| bits.extend(&path[..coins.random_range(0..=path.len())])),
            4 => bits.extend(span.filter(|_| coins.random_bool(0.1))),
            _ => {}
        }
        if bits.len() as u64 >= flips {
            break;
        }
    }
    bits.truncate(flips as usize);
    bits.iter().for_each(|&bit| flip(&mut stream, bit));
    (stream, bits.len() as u64)
}

/// Tries the budget, then up to four times it, where only the certificate has to hold.
fn check<T: PartialEq + std::fmt::Debug>(
    plan: &Plan,
    message: &[u8],
    expected: &[T],
    coins: &mut Coins,
    run: impl Fn(&[u8], usize) -> Outcome<T>,
) {
    let budget = plan.budget_flips();
    for limit in [budget, budget, coins.random_range(budget..=4 * budget + 4)] {
        let (stream, flips) = attack(plan, message, limit, coins);
        let outcome = run(&stream, usize::MAX);
        assert_eq!(outcome, run(&stream, coins.random_range(1..40)), "slicing matters to {plan}");
        if flips <= budget {
            assert_eq!(outcome.0, expected, "{plan}");
            assert!(!outcome.1.unwrap().beyond_budget, "{plan}");
        }
        if let (output, Ok(report)) = outcome {
            assert!(report.flips_seen <= flips, "{plan}");
            assert!(output == expected || report.flips_to_fool <= flips, "{plan}");
        }
    }
}

fn check_range(plan: &Plan, options: &Options, coins: &mut Coins) {
    let message = random_bytes(plan.message_bytes(), coins);
    let range = options.range.clone().unwrap_or(0..plan.message_bytes());
    let expected = &message[range.start as usize..range.end as usize];
    check(plan, &message, expected, coins, |stream, slice| decode(plan, options, stream, slice));
}

fn random_range(plan: &Plan, widest: u64, coins: &mut Coins) -> Options {
    let start = coins.random_range(0..=plan.message_bytes());
    let end = coins.random_range(start..=plan.message_bytes().min(start + widest));
    Options::default().with_range(start..end)
}

fn sum(plan: &Plan, mask: &[u8], message: &[u8]) -> u16 {
    let width = layout(plan).symbol_bytes();
    let pair = |bytes: &[u8]| u16::from_le_bytes([bytes[0], *bytes.get(1).unwrap_or(&0)]);
    mask.chunks(width).zip(message.chunks(width)).fold(0, |sum, (a, b)| match width {
        1 => sum ^ u16::from(Gf256.mul(a[0], b[0])),
        _ => sum ^ Gf65536.mul(pair(a), pair(b)),
    })
}

fn check_functions(plan: &Plan, coins: &mut Coins) {
    let [message, dense] = [(); 2].map(|()| random_bytes(plan.message_bytes(), coins));
    let mut sparse: Vec<_> = (0..).zip(dense.iter().copied()).collect();
    if coins.random() {
        sparse.shuffle(coins);
    }
    let computed =
        |at: u64, out: &mut [u8]| out.copy_from_slice(&dense[at as usize..][..out.len()]);
    let masks = [Mask::Dense(&dense), Mask::Sparse(&sparse), Mask::Computed(&computed)];
    let functions =
        masks.map(|mask| [LinearFunction::Parity(mask), LinearFunction::Sum(mask)]).concat();
    let expected = [parity(&dense, &message), sum(plan, &dense, &message)].repeat(3);
    check(plan, &message, &expected, coins, |stream, slice| query(plan, &functions, stream, slice));
}

/// Their windows leave scratch for 4 to 64 rows of each mask.
#[test]
fn functions_of_tall_linear_plans() {
    let coins = &mut coins(1);
    for (bytes, fields) in
        [(279, "i40.16-r6.2-c600.70"), (1399, "i22.16-r24.20-c300.35"), (150, "i20.8-r9.5-c256.30")]
    {
        check_functions(&tightest(Purpose::Linear, bytes, fields).unwrap(), coins);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn whole_messages(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        check_range(&random_plan(Purpose::Message, coins), &Options::default(), coins);
    }

    #[test]
    fn ranges_of_whole_messages_in_any_memory_that_is_enough(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        let plan = random_plan(Purpose::Message, coins);
        let memory = plan.memory_bytes() * coins.random_range(4..16) / 4;
        check_range(&plan, &random_range(&plan, 1000, coins).with_memory(memory), coins);
    }

    #[test]
    fn short_ranges_of_linear_plans_in_their_own_memory(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        let plan = random_plan(Purpose::Linear, coins);
        check_range(&plan, &random_range(&plan, 32, coins), coins);
    }

    #[test]
    fn functions_of_linear_plans(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        check_functions(&random_plan(Purpose::Linear, coins), coins);
    }

    #[test]
    fn functions_of_whole_messages(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        check_functions(&random_plan(Purpose::Message, coins), coins);
    }
}
