//! More memory never gives a refusal or a clearly worse plan, whatever term the request is in.

use proptest::prelude::{any, proptest};
use rand::RngExt;
use streamcode_stream::Purpose::{Linear, Message};
use streamcode_stream::{Code, Format, Plan, PlanError, Request, Scheme, Tolerance};

use crate::support::*;
use crate::work::slack_for_speed;

/// The planner gives up at most 5% for a quicker decoder, and its grid is rough to a few percent.
const CLEARLY: f64 = 1.08;

/// Plans `request` in each of the rising `memories`. `badness` is what the planner should minimise.
fn check_rising(mut request: Request, memories: &[u64], badness: fn(&Plan) -> f64) -> Vec<Plan> {
    let mut plans: Vec<Plan> = Vec::new();
    for &memory in memories {
        request.memory_bytes = memory;
        let Ok(plan) = Plan::new(&request) else {
            assert_eq!(plans, [], "{request:?} is refused");
            continue;
        };
        assert!(plan.memory_bytes() <= memory && plan.to_string().parse() == Ok(plan), "{plan}");
        for earlier in &plans {
            let allowed = CLEARLY * slack_for_speed(&plan, earlier) * badness(earlier);
            assert!(badness(&plan) <= allowed, "{plan} is worse than {earlier}");
        }
        plans.push(plan);
    }
    plans
}

fn length(plan: &Plan) -> f64 {
    plan.stream_bytes() as f64
}

fn weakness(plan: &Plan) -> f64 {
    1.0 / f64::from(plan.tolerance().billionths() + 1)
}

#[test]
fn a_burst_far_longer_than_the_message_gets_shorter_with_memory() {
    let asked = request(Message, 2048, 0, "0").with_burst(1 << 20);
    let plans = check_rising(asked, &[4 << 10, 8 << 10, 16 << 10, 32 << 10, 1 << 20], length);
    assert_eq!(plans.len(), 5);
    assert!(plans.iter().all(|plan| plan.budget_flips() >= 8 << 20));
    assert!(plans[4].stream_bytes() < 5_000_000, "{}", plans[4]);
}

#[test]
fn a_huge_expansion_is_spent_on_tolerance() {
    let longest = 95_909_180_500_000;
    let plan = Plan::new(&request(Message, 146_571_748, 586_697, "0").with_longest_stream(longest));
    let plan = plan.unwrap();
    assert!(plan.stream_bytes() <= longest && plan.tolerance().fraction() > 0.078, "{plan}");
}

#[test]
fn every_memory_from_the_least_has_a_plan() {
    for (message, tolerance) in [(2438, "18%"), (300_000, "3%"), (50_000_000, "0.1%")] {
        let asked = request(Message, message, 300, tolerance);
        let Err(PlanError::Impossible { least_memory: Some(least), .. }) = Plan::new(&asked) else {
            panic!("{asked:?} should need more memory")
        };
        let memories = [least - 1, least, least + 1, least + least / 200, least + least / 20];
        assert_eq!(check_rising(asked, &memories, |_| 1.0).len(), 4, "{asked:?}");
    }
}

#[test]
fn the_greatest_tolerance_is_said_to_depend_on_the_memory() {
    let refusal = Plan::new(&request(Message, 1 << 20, 1 << 16, "30%")).unwrap_err().to_string();
    assert!(refusal.contains("the greatest that would work in this memory is 11."), "{refusal}");
}

/// The bound of two phases skips most counts of the vote. This visits them all, by the formula of
/// `docs/how-it-works.md`, for plans whose groups do not overlap.
#[test]
fn the_longest_stall_is_the_worst_of_all_counts() {
    for (message, memory, tolerance) in
        [(24_000, 4096, "1%"), (2048, 2048, "8%"), (262_144, 65_536, "5%"), (1 << 20, 40_000, "6%")]
    {
        let asked = request(Message, message, memory, tolerance).with_format(Format::One);
        let plan = Plan::new(&asked).unwrap();
        let Scheme::Product(layout) = plan.scheme() else { unreachable!() };
        let ticket = plan.to_string();
        let stride: u64 =
            ticket.split("-f").nth(1).unwrap().split('.').nth(1).unwrap().parse().unwrap();
        let (window, height) = (layout.window_rows(), layout.levels()[0].dimension);
        let (budget, row_distance) = (plan.budget_flips(), layout.row_distance());
        let order = 1 << (8 * layout.symbol_bytes());

        let (mut worst, mut passed) = (0, 0u64);
        for rows in (1..).filter(|rows| rows % window % stride == 0) {
            let useful =
                rows / window * (window - height + 1) + (rows % window + 1).saturating_sub(height);
            let Some(left) = budget.checked_sub(passed.saturating_sub(budget)) else { break };
            let lost = left / row_distance.div_ceil(2);
            let repeats = lost / (order - height + 1) * (height - 1);
            if useful * row_distance > passed.max(budget) {
                worst = worst.max(rows + layout.gathering_rows() + lost + repeats);
            }
            passed = useful * row_distance;
        }
        assert_eq!(layout.stall().unwrap().rows, worst, "{plan}");
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn more_memory_is_never_clearly_worse(seed in any::<u64>()) {
        let rng = &mut coins(seed);
        let mut draw = |bits: std::ops::Range<f64>| 2f64.powf(rng.random_range(bits)) as u64;
        let (code, size, memory) = match seed % 6 {
            0 => (Code::ReedMuller, draw(0.0..7.0), draw(16.0..20.0)),
            _ => (Code::Product, draw(4.0..20.0), draw(10.0..15.0)),
        };
        let purpose = if seed / 6 % 5 == 0 { Linear } else { Message };
        let bare = request(purpose, size, 0, "0").with_code(code);
        let memories = [memory, memory + memory / 16, memory * draw(1.0..7.0)];

        let mut by_tolerance = bare;
        by_tolerance.tolerance = Tolerance::from_billionths(draw(16.0..27.5) as u32).unwrap();
        check_rising(by_tolerance, &memories, length);

        let (flips, burst) = (draw(0.0..26.0), draw(0.0..22.0));
        for (asked, flips) in [(bare.with_flips(flips), flips), (bare.with_burst(burst), 8 * burst)] {
            let plans = check_rising(asked, &memories, length);
            assert!(plans.iter().all(|plan| plan.budget_flips() >= flips), "{asked:?}");
        }

        let longest = size * draw(1.0..if code == Code::Product { 12.0 } else { 30.0 });
        let plans = check_rising(bare.with_longest_stream(longest), &memories, weakness);
        assert!(plans.iter().all(|plan| plan.stream_bytes() <= longest), "{longest}");
    }
}
