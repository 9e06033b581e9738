use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use streamcode_adversary::baseline::{Baseline, State};
use streamcode_adversary::lower_bound::{
    Channel, Error, Settings, Sizes, Strategy, Target, Victim, VictimError, attack,
};
use streamcode_stream::Purpose;

use crate::support::{plan, weight};

fn settings(tolerance: &str, channel: Channel) -> Settings {
    let mut settings = Settings::new(tolerance.parse().unwrap());
    settings.channel = channel;
    settings
}

fn carousel(revolutions: u64) -> Baseline {
    Baseline::carousel(1 << 15, 512, "5%".parse().unwrap(), revolutions).unwrap()
}

#[test]
fn blocks_and_carousels_fall_to_what_they_survive_as_noise() {
    for target in [Target::Blocks, Target::Carousel] {
        let outcome = target.attack(Sizes::default(), &settings("5%", Channel::Flips)).unwrap();
        assert!(outcome.is_within_budget() && outcome.flipped_fraction() <= 0.05, "{outcome}");
        assert_eq!((outcome.trials, outcome.victim_failures), (20, 20), "{outcome}");
        assert_eq!((outcome.decodes_clean, outcome.noise_failures), (true, 0), "{outcome}");
    }
}

#[test]
fn erasures_work_too() {
    let outcome = attack(&carousel(2), &settings("7%", Channel::Erasures)).unwrap();
    assert!(outcome.is_within_budget(), "{outcome}");
    assert_eq!(outcome.victim_failures, outcome.trials);
}

#[test]
fn a_planned_stream_costs_more_than_its_budget_and_survives() {
    for (bytes, tolerance) in [(4096, "5%"), (8192, "1%")] {
        let plan = plan(Purpose::Message, bytes, 2048, tolerance);
        for channel in [Channel::Flips, Channel::Erasures] {
            let mut settings = settings(tolerance, channel);
            settings.trials = 3;
            let outcome = attack(&plan, &settings).unwrap();
            assert!(!outcome.is_within_budget() && outcome.to_string().contains("exceeds"));
            assert!(outcome.budget_bits - outcome.spent_bits < 8, "{outcome}");
            assert_eq!((outcome.decodes_clean, outcome.victim_failures), (true, 0), "{outcome}");
        }
    }
}

/// This is the proof's invariant, and the budget is no part of it.
#[test]
fn no_decoder_overtakes_the_intervals_if_every_deletion_is_paid_for() {
    fn check(victim: &impl Victim) {
        let strategy = Strategy::find(victim, &settings("100%", Channel::Flips)).unwrap();
        let watch = |read, written| {
            let block = strategy.blocks().iter().find(|block| read <= block.bytes.end).unwrap();
            assert!(written < block.interval.end, "{written} bytes during {block:?}");
        };
        assert!(strategy.trial(victim, 0, watch).unwrap().len() < strategy.message().len());
    }
    check(&carousel(1));
    check(&carousel(9));
    check(&plan(Purpose::Message, 16384, 2048, "1%"));
}

/// A carousel whose decoder sleeps through one of the first four revolutions, as its coins say. It
/// notes every seed, and what the last decoder received.
struct Dozer {
    carousel: Baseline,
    seeds: RefCell<Vec<u64>>,
    received: Rc<RefCell<Vec<u8>>>,
}

#[derive(Clone)]
struct Dozing {
    state: State,
    asleep: std::ops::Range<usize>,
    read: usize,
    received: Rc<RefCell<Vec<u8>>>,
}

impl Dozer {
    const REVOLUTIONS: u64 = 5;

    fn new() -> Self {
        let carousel = carousel(Self::REVOLUTIONS);
        Self { carousel, seeds: RefCell::default(), received: Rc::default() }
    }
}

impl Victim for Dozer {
    type State = Dozing;

    fn message_bytes(&self) -> u64 {
        self.carousel.message_bytes()
    }

    fn memory_bytes(&self) -> u64 {
        self.carousel.memory_bytes()
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        self.carousel.encode(message)
    }

    fn start(&self, seed: u64) -> Result<Dozing, VictimError> {
        self.seeds.borrow_mut().push(seed);
        self.received.borrow_mut().clear();
        let revolution = (self.carousel.stream_bytes() / Self::REVOLUTIONS) as usize;
        let first = (seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 62) as usize * revolution;
        let (state, received) = (self.carousel.start(seed)?, self.received.clone());
        Ok(Dozing { state, asleep: first..first + revolution, read: 0, received })
    }

    fn push(dozing: &mut Dozing, input: &[u8], output: &mut Vec<u8>) {
        dozing.received.borrow_mut().extend(input);
        let edge = |position: usize| position.saturating_sub(dozing.read).min(input.len());
        let (start, end) = (edge(dozing.asleep.start), edge(dozing.asleep.end));
        Baseline::push(&mut dozing.state, &input[..start], output);
        Baseline::push_erased(&mut dozing.state, &input[start..end], output);
        Baseline::push(&mut dozing.state, &input[end..], output);
        dozing.read += input.len();
    }
}

#[test]
fn sampling_more_coins_defeats_a_decoder_whose_coins_matter() {
    let failures = [1, 8].map(|coins| {
        let mut settings = settings("10%", Channel::Flips);
        settings.coins = coins;
        attack(&Dozer::new(), &settings).unwrap().victim_failures
    });
    assert!(failures[0] < 20 && failures[1] == 20, "{failures:?}");
}

#[test]
fn trials_get_unseen_coins_and_the_flips_that_are_reported() {
    for tolerance in ["10%", "2%", "0"] {
        let (victim, mut settings) = (Dozer::new(), settings(tolerance, Channel::Flips));
        let strategy = Strategy::find(&victim, &settings).unwrap();
        let mut seeds: HashSet<_> = victim.seeds.take().into_iter().collect();
        for trial in 0..3 {
            strategy.trial(&victim, trial, |_, _| ()).unwrap();
        }
        assert!(victim.seeds.take().into_iter().all(|seed| seeds.insert(seed)));

        let (clean, received) =
            (victim.encode(strategy.message()).unwrap(), victim.received.take());
        assert_eq!(received.len(), clean.len());
        let flips = weight(&clean.iter().zip(received).map(|(a, b)| a ^ b).collect::<Vec<_>>());
        settings.trials = 1;
        assert_eq!(flips, attack(&victim, &settings).unwrap().spent_bits);
        assert!(flips <= settings.tolerance.flips_in(clean.len() as u64));
    }
}

#[test]
fn tiny_victims_and_extreme_settings_still_run() {
    for bytes in [0, 1, 2, 3, 70] {
        for step in [1e-9, 2.0, 1e30] {
            let mut settings = settings("50%", Channel::Flips);
            (settings.step, settings.least_blocks, settings.trials) = (step, 1, 1);
            let blocks = Baseline::blocks(bytes, 1024, "1%".parse().unwrap()).unwrap();
            for victim in [Baseline::uncoded(bytes), blocks] {
                let outcome = attack(&victim, &settings).unwrap();
                assert!(outcome.decodes_clean && outcome.flipped_fraction() <= 0.5, "{outcome}");
            }
        }
    }
}

#[test]
fn bad_settings_and_sizes_are_refused() {
    let changes: [fn(&mut Settings); 5] = [
        |settings| settings.step = f64::NAN,
        |settings| settings.span = 1.0,
        |settings| settings.slack = 0.6,
        |settings| settings.trials = 0,
        |settings| settings.states = 0,
    ];
    let good = settings("5%", Channel::Flips);
    for change in changes {
        let mut settings = good;
        change(&mut settings);
        assert!(matches!(attack(&Baseline::uncoded(9), &settings), Err(Error::Setting(_))));
    }
    let mut sizes = Sizes::default();
    sizes.message_bytes = Some(u64::MAX);
    assert!(matches!(Target::Carousel.attack(sizes, &good), Err(Error::TooLong { .. })));
    assert!(matches!(Target::Product.attack(sizes, &good), Err(Error::Plan(_))));
    assert_eq!(" Carousel".parse::<Target>().unwrap(), Target::Carousel);
}
