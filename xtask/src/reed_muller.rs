//! The long experiments on the Reed–Muller schemes. The output is the tables of docs/reed-muller.md.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::{
    Code, DecodeError, Decoder, Encoder, LinearFunction, Mask, Plan, Progress, Purpose, Query,
    Report, Request,
};

const MEMORY_BYTES: u64 = 4 << 20;
/// 13 bytes at depth 3. The planner would choose depth 2, which is shorter.
const DEPTH_THREE: &str = "sc1-rm-linear-n13-t80000000-q4.2.1-d3-l2.16-ccadc205";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The seeded runs of each jammer on each plan.
    #[arg(long, default_value_t = 20)]
    runs: u64,
    /// Try this ticket in place of the usual plans.
    #[arg(long)]
    plan: Option<Plan>,
    /// Try only this jammer.
    #[arg(long)]
    attack: Option<Attack>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let plans = match options.plan {
        Some(plan) => vec![plan],
        None => {
            vec![
                Plan::new(&request(10, "20%")?)?,
                Plan::new(&request(500, "10%")?)?,
                Plan::new(&request(16, "15%")?.with_purpose(Purpose::Linear))?,
                DEPTH_THREE.parse()?,
            ]
        }
    };
    let mut failures = 0;
    for plan in &plans {
        failures += print_trials(plan, options)?;
    }
    ensure!(failures == 0, "{failures} runs failed");
    Ok(())
}

fn request(message_bytes: u64, tolerance: &str) -> Result<Request> {
    Ok(Request::new(message_bytes, MEMORY_BYTES, tolerance.parse()?).with_code(Code::ReedMuller))
}

/// Prints a line for each jammer, and returns how many runs failed.
fn print_trials(plan: &Plan, options: &Options) -> Result<usize> {
    let mebibytes = plan.stream_bytes() as f64 / 2f64.powi(20);
    println!("\n`{plan}`: {mebibytes:.1} MiB of stream, {} B of memory\n", plan.memory_bytes());
    println!(
        "| Jammer | Failures | Most read | Peak memory | Mean time | Most time |\n|---|---|---|---|---|---|"
    );
    let mut failures = 0;
    for attack in Attack::against(plan).filter(|&a| options.attack.is_none_or(|only| only == a)) {
        let trials = (0..options.runs).map(|seed| trial(plan, attack, seed));
        let trials = trials.collect::<Result<Vec<_>>>()?;
        let most = |measure: fn(&Trial) -> f64| trials.iter().map(measure).fold(0.0, f64::max);
        let failed = trials.iter().filter(|trial| !trial.succeeded).count();
        println!(
            "| {attack} | {failed} of {} | {:.0}% | {} B | {:.2} s | {:.2} s |",
            trials.len(),
            100.0 * most(|trial| trial.bytes_read as f64) / plan.stream_bytes() as f64,
            most(|trial| trial.peak_bytes as f64),
            trials.iter().map(|trial| trial.time.as_secs_f64()).sum::<f64>() / trials.len() as f64,
            most(|trial| trial.time.as_secs_f64()),
        );
        failures += failed;
    }
    Ok(failures)
}

/// What one decoder did.
#[derive(Default)]
struct Trial {
    /// The output was right, the report was within the budget, and the memory within the plan.
    succeeded: bool,
    bytes_read: u64,
    held_bytes: i64,
    peak_bytes: u64,
    time: Duration,
}

impl Trial {
    /// Runs a step of the decoder, and charges its time and memory.
    fn charge<T>(&mut self, step: impl FnOnce() -> T) -> T {
        let (mut result, start) = (None, Instant::now());
        let used = allocation_counter::measure(|| result = Some(step()));
        self.time += start.elapsed();
        self.peak_bytes =
            self.peak_bytes.max(used.bytes_max.saturating_add_signed(self.held_bytes));
        self.held_bytes += used.bytes_current;
        result.expect("the step has run")
    }

    /// Pushes the jammed stream until the decoder has had enough.
    fn feed(
        &mut self,
        (mut encoder, mut jammer): (Encoder<&[u8]>, Jammer),
        mut push: impl FnMut(&[u8]) -> Result<Progress, DecodeError>,
    ) {
        let (mut piece, mut progress) = (vec![0; 1 << 16], Ok(Progress::More));
        while progress == Ok(Progress::More) && encoder.remaining() > 0 {
            let count = encoder.fill(&mut piece);
            jammer.jam(&mut piece[..count]);
            progress = self.charge(|| push(&piece[..count]));
            self.bytes_read += count as u64;
        }
    }
}

fn trial(plan: &Plan, attack: Attack, seed: u64) -> Result<Trial> {
    let mut coins = Xoshiro256PlusPlus::seed_from_u64(!seed);
    let [mut message, mut mask] = [(); 2].map(|()| vec![0; plan.message_bytes() as usize]);
    coins.fill_bytes(&mut message);
    coins.fill_bytes(&mut mask);
    // The jammer aims at a bit that the parity depends on.
    let target =
        coins.next_u64().checked_rem(8 * plan.message_bytes()).context("the message is empty")?;
    mask[target as usize / 8] |= 1 << (target % 8);
    let jammer = Jammer::new(plan, Orders::new(attack).with_seed(seed).with_target_bit(target))?;
    let (link, mut trial) = ((Encoder::new(plan, &message[..])?, jammer), Trial::default());

    let is_within_budget = |report: Report| !report.beyond_budget;
    let is_right = if plan.purpose() == Purpose::Message {
        let mut output: Vec<u8> = Vec::with_capacity(message.len());
        let mut decoder = trial.charge(|| Decoder::new(plan, &mut coins))?;
        trial.feed(link, |piece| decoder.push(piece, |bytes| output.extend(bytes)));
        decoder.finish(|bytes| output.extend(bytes)).is_ok_and(is_within_budget)
            && output == message
    } else {
        let functions = [LinearFunction::Parity(Mask::Dense(&mask))];
        let parity = message.iter().zip(&mask).map(|(a, b)| (a & b).count_ones()).sum::<u32>() % 2;
        let mut query = trial.charge(|| Query::new(plan, &functions, None, &mut coins))?;
        trial.feed(link, |piece| query.push(piece));
        query.finish().is_ok_and(|found| {
            found.values() == [parity as u16] && is_within_budget(found.report())
        })
    };
    trial.succeeded = is_right && trial.peak_bytes <= plan.memory_bytes();
    Ok(trial)
}
