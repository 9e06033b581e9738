//! The lower bound's attack where the proof's conditions fail, and on victims of one length.

use std::ops::Range;

use streamcode_adversary::baseline::{Baseline, Kind};
use streamcode_adversary::lower_bound::{
    Channel, Condition, Error, Outcome, Settings, Sizes, Target, Victim, VictimError, attack,
};
use streamcode_stream::Purpose;

use crate::support::plan;

fn settings(tolerance: &str) -> Settings {
    let mut settings = Settings::new(tolerance.parse().unwrap());
    settings.trials = 2;
    settings
}

fn sizes(message_bytes: u64, memory_bytes: u64) -> Sizes {
    let mut sizes = Sizes::default();
    sizes.message_bytes = Some(message_bytes);
    sizes.memory_bytes = Some(memory_bytes);
    sizes
}

fn unmet(outcome: &Outcome) -> Vec<Condition> {
    outcome.unmet_conditions().collect()
}

#[test]
fn a_victim_that_writes_during_deleted_blocks_is_still_defeated() {
    let outcome = Target::Blocks.attack(sizes(6 << 10, 3 << 10), &settings("5%")).unwrap();
    assert!(outcome.is_within_budget() && outcome.added_blocks > 0, "{outcome}");
    assert_eq!((outcome.victim_failures, outcome.noise_failures), (2, 0), "{outcome}");
    use Condition::*;
    assert_eq!(unmet(&outcome), [SmallMemory, ShortStream, LongStep, Silence]);
    assert!(outcome.to_string().contains("its conditions do not hold"));
}

#[test]
fn an_attack_that_fits_its_budget_wins_at_every_size() {
    let mut wins = 0;
    for target in [Target::Blocks, Target::Carousel] {
        for message in [100, 1500, 6 << 10, 20_000] {
            for memory in [500, 3 << 10, 12 << 10] {
                for channel in [Channel::Flips, Channel::Erasures] {
                    let mut settings = settings("8%");
                    settings.channel = channel;
                    let outcome = target.attack(sizes(message, memory), &settings).unwrap();
                    if outcome.is_within_budget() {
                        assert_eq!(
                            (outcome.victim_failures, outcome.overtakes),
                            (2, 0),
                            "{outcome}"
                        );
                        wins += 1;
                    }
                }
            }
        }
    }
    assert!(wins >= 10, "only {wins} attacks fitted their budgets");
}

/// Sends the message twice, and claims a byte of memory. Its decoder writes the first copy. One that
/// `hides` takes the second under the trials' odd seeds, which none of the attack's samples has.
struct Twice {
    message_bytes: u64,
    hides: bool,
}

impl Victim for Twice {
    /// The bytes read, and those to write.
    type State = (u64, Range<u64>);

    fn message_bytes(&self) -> u64 {
        self.message_bytes
    }

    fn memory_bytes(&self) -> u64 {
        1
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        Ok(message.repeat(2))
    }

    fn start(&self, seed: u64) -> Result<Self::State, VictimError> {
        let start = if self.hides { seed % 2 * self.message_bytes } else { 0 };
        Ok((0, start..start + self.message_bytes))
    }

    fn push((read, copy): &mut Self::State, input: &[u8], output: &mut Vec<u8>) {
        output
            .extend((*read..).zip(input).filter(|(at, _)| copy.contains(at)).map(|(_, byte)| byte));
        *read += input.len() as u64;
    }
}

#[test]
fn the_conditions_hold_for_a_short_stream_in_little_memory() {
    let victim = Twice { message_bytes: 1 << 17, hides: false };
    let mut settings = settings("20%");
    settings.step = 100.0;
    let outcome = attack(&victim, &settings).unwrap();
    assert_eq!((unmet(&outcome), outcome.victim_failures), (vec![], 2), "{outcome}");
    assert!(outcome.to_string().contains("its conditions hold"));
}

#[test]
fn progress_counts_every_stage_once_and_changes_no_result() {
    let (sizes, settings, mut reports) = (sizes(6 << 10, 500), settings("5%"), Vec::new());
    let outcome = Target::Blocks
        .attack_with_progress(sizes, &settings, |done, stages| reports.push((done, stages)));
    assert_eq!(outcome.unwrap(), Target::Blocks.attack(sizes, &settings).unwrap());
    assert_eq!(reports, Vec::from_iter((0..=6).map(|done| (done, 6))));
}

#[test]
fn a_decoder_that_the_samples_missed_is_reported() {
    let outcome = attack(&Twice { message_bytes: 1000, hides: true }, &settings("20%")).unwrap();
    assert!(outcome.is_within_budget() && unmet(&outcome).contains(&Condition::Barrier));
    assert!(outcome.to_string().contains("past the intervals in 2 of 2 trials"), "{outcome}");
}

#[test]
fn at_one_message_memory_and_length_only_the_plan_survives() {
    let plan = plan(Purpose::Message, 8 << 10, 2 << 10, "2%");
    let mut settings = settings("2%");
    settings.least_blocks = 128;
    assert_eq!(attack(&plan, &settings).unwrap().victim_failures, 0);

    let mut sizes = sizes(plan.message_bytes(), plan.memory_bytes());
    sizes.stream_bytes = Some(plan.stream_bytes());
    for (target, kind) in [(Target::Blocks, Kind::Blocks), (Target::Carousel, Kind::Carousel)] {
        let outcome = target.attack(sizes, &settings).unwrap();
        assert_eq!(outcome.stream_bytes, Baseline::beside(kind, &plan).unwrap().stream_bytes());
        assert_eq!((outcome.victim_failures, outcome.noise_failures), (2, 0), "{outcome}");
    }
    assert!(matches!(Target::Product.attack(sizes, &settings), Err(Error::Setting(_))));
}
