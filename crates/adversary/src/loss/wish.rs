//! The packets that each attack would like to lose.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as DropperRng;
use streamcode_stream::packet::Plan;

use super::allowance::Allowance;
use super::{Attack, Orders};

/// A word's points repeat after this many packets.
const POINTS: u64 = 1 << 16;
/// The chance that a packet is lost during an outage.
const OUTAGE_LOSS: f64 = 0.9;
/// Between outages, packets are lost at this share of the mean rate.
const CALM_SHARE: f64 = 0.1;
/// A budget lasts for about this many outages.
const OUTAGES_PER_BUDGET: f64 = 4.0;
/// A periodic dropper of an endless stream tries this many periods, and wastes at most one loss in
/// as many.
const PERIODS: u64 = 16;

#[derive(Clone, Debug)]
pub(super) enum Wish {
    /// A uniform choice of `losses` of the `packets`.
    Sample {
        losses: u64,
        packets: u64,
        rng: DropperRng,
    },
    /// Each packet with this chance.
    Independent {
        chance: f64,
        rng: DropperRng,
    },
    Bursts(Bursts),
    Periodic(Periodic),
    Outages(Outages),
    /// Every packet from this one on.
    AllFrom(u64),
}

impl Wish {
    pub(super) fn new(plan: &Plan, orders: &Orders, allowance: Allowance) -> Self {
        let rng = DropperRng::seed_from_u64(orders.seed);
        let share = match plan.packets() {
            Some(packets) => allowance.total(packets) as f64 / packets as f64,
            None => allowance.rate(),
        };
        match (orders.attack, plan.packets()) {
            (Attack::Random, Some(packets)) => {
                Self::Sample { losses: allowance.total(packets), packets, rng }
            }
            (Attack::Random, None) => Self::Independent { chance: share, rng },
            (Attack::Burst, _) => Self::Bursts(Bursts::new(plan, orders, allowance, rng)),
            (Attack::Periodic, _) => Self::Periodic(Periodic::new(plan, orders, share, rng)),
            (Attack::Bursty, _) => Self::Outages(Outages::new(share, allowance.budget, rng)),
            (Attack::Worst, _) => Self::worst(plan, orders),
        }
    }

    /// A word that loses the budget from its first packet on needs its very last, and so does every
    /// later word if each refill is spent at once.
    fn worst(plan: &Plan, orders: &Orders) -> Self {
        let shape = plan.shape();
        let start = orders.start.unwrap_or(0) / shape.step * shape.step;
        if !wraps(plan) {
            return Self::AllFrom(start);
        }
        // Leave the word one slice short, and then deliver only the points that it holds.
        let held = shape.need - 1;
        Self::Periodic(Periodic {
            first: start.saturating_add(held),
            run: POINTS - held,
            period: POINTS,
        })
    }

    /// Whether to lose `packet`, given the losses so far. Each packet is asked about once, in order.
    pub(super) fn wants(&mut self, packet: u64, lost: u64) -> bool {
        match self {
            Self::Sample { losses, packets, rng } => {
                packet < *packets && rng.random_range(packet..*packets) - packet < *losses - lost
            }
            Self::Independent { chance, rng } => rng.random_bool(*chance),
            Self::Bursts(bursts) => bursts.wants(packet),
            Self::Periodic(Periodic { first, run, period }) => {
                packet >= *first && (packet - *first) % *period < *run
            }
            Self::Outages(outages) => outages.wants(),
            Self::AllFrom(first) => packet >= *first,
        }
    }
}

fn wraps(plan: &Plan) -> bool {
    plan.delay_packets() > POINTS
}

#[derive(Clone, Debug)]
pub(super) struct Bursts {
    start: u64,
    length: u64,
    recovery: Option<u64>,
    /// A later burst waits up to this much longer than it must.
    jitter: u64,
    rng: DropperRng,
}

impl Bursts {
    fn new(plan: &Plan, orders: &Orders, allowance: Allowance, mut rng: DropperRng) -> Self {
        let length = allowance.budget;
        let jitter = plan.delay_packets();
        let latest = plan.packets().map_or(jitter, |packets| packets.saturating_sub(length));
        let start = orders.start.unwrap_or_else(|| rng.random_range(0..=latest));
        Self { start, length, recovery: allowance.recovery(), jitter, rng }
    }

    fn wants(&mut self, packet: u64) -> bool {
        let is_over = packet >= self.start.saturating_add(self.length);
        if is_over && let Some(recovery) = self.recovery {
            let wait = recovery.saturating_add(self.rng.random_range(0..self.jitter));
            self.start = self.start.saturating_add(wait);
        }
        packet >= self.start && packet - self.start < self.length
    }
}

/// A `run` of packets in every `period`, from the `first`.
#[derive(Clone, Debug)]
pub(super) struct Periodic {
    first: u64,
    run: u64,
    period: u64,
}

impl Periodic {
    /// The period is the code's own, so that every word loses the same points. It is a multiple of
    /// that where whole losses in each would not come near the `share`.
    fn new(plan: &Plan, orders: &Orders, share: f64, mut rng: DropperRng) -> Self {
        let unit = if wraps(plan) { POINTS } else { plan.shape().step };
        let fewest_units = (1.0 / (share * unit as f64)).ceil().min(u32::MAX.into()) as u64;
        let shortest = fewest_units * unit;
        let (run, period) = match plan.packets() {
            // A finite stream spends its whole budget, a little early.
            Some(_) => ((share * shortest as f64).ceil() as u64, shortest),
            None => Self::steady(share, shortest),
        };
        let latest = period.saturating_sub(run).min(unit - 1);
        let first = orders.start.unwrap_or_else(|| rng.random_range(0..=latest));
        Self { first, run, period }
    }

    /// A run and a period that keep just under `share` for ever. The `shortest` period has room for
    /// a whole loss, so in the longest that is tried, rounding down wastes little.
    fn steady(share: f64, shortest: u64) -> (u64, u64) {
        let exact = |period: u64| share * period as f64;
        let wastes_little = |&period: &u64| exact(period).fract() <= exact(period) / PERIODS as f64;
        let mut periods = (1..PERIODS).map(|multiple| multiple * shortest);
        let period = periods.find(wastes_little).unwrap_or(PERIODS * shortest);
        (exact(period) as u64, period)
    }
}

/// The Gilbert–Elliott chain: a link that passes between calm and outage at random.
#[derive(Clone, Debug)]
pub(super) struct Outages {
    is_out: bool,
    calm: Weather,
    outage: Weather,
    rng: DropperRng,
}

/// The chances, for each packet, in one state of the chain.
#[derive(Clone, Copy, Debug)]
struct Weather {
    loses: f64,
    ends: f64,
}

impl Outages {
    /// A chain that loses `share` of the packets in the long run.
    fn new(share: f64, budget: u64, mut rng: DropperRng) -> Self {
        let calm_loss = CALM_SHARE * share;
        let time_out = ((share - calm_loss) / (OUTAGE_LOSS - calm_loss)).min(1.0);
        let mean_length = (budget as f64 / OUTAGES_PER_BUDGET).max(2.0);
        let outage = Weather { loses: OUTAGE_LOSS, ends: 1.0 / mean_length };
        // As many outages begin as end.
        let begins = (outage.ends * time_out / (1.0 - time_out)).min(1.0);
        let calm = Weather { loses: calm_loss, ends: begins };
        Self { is_out: rng.random_bool(time_out), calm, outage, rng }
    }

    fn wants(&mut self) -> bool {
        let weather = if self.is_out { self.outage } else { self.calm };
        self.is_out ^= self.rng.random_bool(weather.ends);
        self.rng.random_bool(weather.loses)
    }
}
