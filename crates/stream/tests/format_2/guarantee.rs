//! Random layouts of every decoding strategy, each at its greatest tolerance, under aimed damage.

use proptest::prelude::{any, proptest};
use rand::RngExt;
use rand::seq::IndexedRandom;
use streamcode_codes::binary::BinaryCode;
use streamcode_stream::product::Way;
use streamcode_stream::{Encoder, LinearFunction, Mask, Options, Plan};

use crate::specification::{Fields, every_small_plan};
use crate::support::*;

fn random_fields(way: Way, coins: &mut Coins) -> String {
    let inner = BinaryCode::catalogue().choose(coins).unwrap();
    let bits: u64 = *[8, 16].choose(coins).unwrap();
    let bands = if way == Way::Staggered { coins.random_range(2..6) } else { 1 };
    let columns: u64 = bands * coins.random_range(1..=12 / bands);
    let dimension = (bits * columns).div_ceil(inner.dimension() as u64);
    let length = dimension + coins.random_range(0..8);
    let name = format!("{}.{}.{}", inner.length(), inner.dimension(), inner.distance());
    let head = format!("i{name}-r{length}.{dimension}-s{bits}.{columns}");
    if way == Way::Linear {
        let levels = (0..coins.random_range(1..=3)).map(|_| {
            let height = coins.random_range(1..4);
            format!("-c{}.{height}", 2 * height + coins.random_range(0..4))
        });
        return head + &levels.collect::<String>();
    }
    // Long columns of bytes outrun their field, so that points repeat.
    let may_wrap = matches!(way, Way::Voting | Way::TwoPhases) && inner.length() <= 20;
    let most_spare = if may_wrap && coins.random() { 900 } else { 60 };
    let height: u64 = coins.random_range(1..14);
    let rows = height + coins.random_range(0..most_spare);
    let head = format!("{head}-c{rows}.{height}-g{}", coins.random_range(1..4));
    let window = coins.random_range(height..=rows.min(256));
    match way {
        Way::OneWindow => format!("{head}-w{rows}"),
        Way::Staggered => format!("{head}-w{rows}-b{bands}"),
        Way::Voting => format!("{head}-w{window}"),
        _ => {
            let [stride, width, gap] =
                [window, columns, height].map(|most| coins.random_range(1..=most));
            format!("{head}-w{window}-f{}.{stride}.{width}.{gap}", 48 / bits)
        }
    }
}

fn random_plan(way: Way, coins: &mut Coins) -> Plan {
    loop {
        let plan = Fields(&random_fields(way, coins)).tightest(coins.random_range(0..3));
        if let Some(plan) = plan.filter(|plan| layout(plan).reading() == way) {
            return plan;
        }
    }
}

/// Spends up to `flips` on the rows from some row on. Each is spared, lost, scattered with errors,
/// or moved towards that of a message which differs in one bit. Returns the flips made.
fn attack(plan: &Plan, stream: &mut [u8], target: u64, flips: u64, coins: &mut Coins) -> u64 {
    let layout = layout(plan);
    let mut change = vec![0; plan.message_bytes() as usize];
    change[target as usize] = 1;
    let mut difference = Encoder::untagged(plan, change).unwrap().into_vec().unwrap();
    plan.whitening().apply(0, &mut difference);

    let paths = shortest_paths(plan);
    let row_bits = 8 * layout.row_bytes() as usize;
    let target_rows = layout.rows_of(target);
    let first_row =
        if coins.random() { target_rows.start } else { coins.random_range(target_rows) };
    let habit = coins.random_range(0..4);
    let rows = paths.chunks(layout.row().length as usize).enumerate().skip(first_row as usize);
    let errors = rows.flat_map(|(row, words)| -> Vec<usize> {
        let bits = row * row_bits..(row + 1) * row_bits;
        match if coins.random_bool(0.85) { habit } else { coins.random_range(0..5) } {
            0 => {
                let lost = &words[layout.row().dimension as usize - 1..];
                lost.iter().flat_map(|path| &path[..path.len().div_ceil(2)]).copied().collect()
            }
            1 => bits.filter(|_| coins.random_bool(0.08)).collect(),
            2 | 3 => {
                let share = *[0.5, 0.7, 1.0].choose(coins).unwrap();
                let differs = |bit: &usize| difference[bit / 8] >> (bit % 8) & 1 == 1;
                bits.filter(differs).filter(|_| coins.random_bool(share)).collect()
            }
            _ => Vec::new(),
        }
    });
    errors.take(flips as usize).map(|bit| flip(stream, bit)).count() as u64
}

/// Within the budget `run` gives `expected`. Past it, only the report has to be true.
fn check<T: PartialEq + std::fmt::Debug>(
    plan: &Plan,
    message: &[u8],
    target: u64,
    expected: &[T],
    coins: &mut Coins,
    run: impl Fn(&[u8], usize) -> Outcome<T>,
) {
    let budget = plan.budget_flips();
    for allowed in [budget, budget, 3 * budget + 3] {
        let mut stream = encode(plan, message);
        let flips = attack(plan, &mut stream, target, allowed, coins);
        let (output, result) = run(&stream, usize::MAX);
        let (sliced_output, sliced_result) = run(&stream, coins.random_range(1..40));
        assert!(output == sliced_output && result == sliced_result, "slicing matters to {plan}");
        match result {
            Ok(report) => {
                assert!(report.flips_seen <= flips && report.flips_to_fool > budget, "{plan}");
                assert!(output == expected || flips >= report.flips_to_fool, "{plan}");
            }
            Err(error) => assert!(flips > budget, "{plan}: {error}"),
        }
    }
}

fn check_bytes(plan: &Plan, options: &Options, coins: &mut Coins) {
    let message = random_bytes(plan.message_bytes(), coins);
    let range = options.range.clone().unwrap_or(0..plan.message_bytes());
    let expected = &message[range.start as usize..range.end as usize];
    let target = coins.random_range(range.start..=range.end).min(plan.message_bytes() - 1);
    check(plan, &message, target, expected, coins, |stream, slice| {
        decode(plan, options, stream, slice)
    });
}

fn random_range(plan: &Plan, longest: u64, coins: &mut Coins) -> Options {
    let length = coins.random_range(0..=longest.min(plan.message_bytes()));
    let start = coins.random_range(0..=plan.message_bytes() - length);
    Options::default().with_range(start..start + length)
}

const MESSAGE_WAYS: [Way; 4] = [Way::OneWindow, Way::Voting, Way::Staggered, Way::TwoPhases];

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn whole_messages_in_the_plans_memory_or_more(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        for way in MESSAGE_WAYS {
            let plan = random_plan(way, coins);
            let options = Options::default().with_memory(plan.memory_bytes() * coins.random_range(1..4));
            check_bytes(&plan, &if coins.random() { options } else { Options::default() }, coins);
        }
    }

    #[test]
    fn ranges_in_the_plans_memory(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        for way in MESSAGE_WAYS.into_iter().chain([Way::Linear]) {
            let plan = random_plan(way, coins);
            let longest = if way == Way::Linear || coins.random() { 32 } else { 1000 };
            check_bytes(&plan, &random_range(&plan, longest, coins), coins);
        }
    }

    #[test]
    fn parities(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        for way in [Way::Linear, *MESSAGE_WAYS.choose(coins).unwrap()] {
            let plan = random_plan(way, coins);
            let message = random_bytes(plan.message_bytes(), coins);
            let mut mask = random_bytes(plan.message_bytes(), coins);
            mask[0] |= 1;
            let functions = [LinearFunction::Parity(Mask::Dense(&mask))];
            let run = |stream: &[u8], slice| query(&plan, &functions, stream, slice);
            check(&plan, &message, 0, &[parity(&mask, &message)], coins, run);
        }
    }
}

#[test]
fn a_stream_that_is_cut_short_gives_a_growing_prefix_and_sees_no_flips() {
    for plan in every_small_plan() {
        let message = random_bytes(plan.message_bytes(), &mut coins(1));
        let stream = encode(&plan, &message);
        let outcome = |length: usize| decode(&plan, &served(&plan), &stream[..length], usize::MAX);
        let mut written = 0;
        for length in (0..stream.len()).step_by(stream.len() / 500 + 1) {
            let (output, result) = outcome(length);
            assert!(message.starts_with(&output) && output.len() >= written, "{plan} at {length}");
            written = output.len();
            match result {
                Ok(report) => assert_eq!(report.flips_seen, 0, "{plan} at {length}"),
                Err(error) => {
                    assert!(error.to_string().contains("cut short"), "{plan} at {length}");
                    assert_eq!(error.written(), written as u64);
                }
            }
        }
        assert!(outcome(stream.len() - 3).1.is_ok(), "{plan} needs its last bytes");
    }
}
