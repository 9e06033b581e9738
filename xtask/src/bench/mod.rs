//! The speed of the product code and of coded frames, as ratios to `md5sum` of the same stream in the same run.
//!
//! Both read the stream from a file in the page cache, on one thread, and are timed by the
//! processor's clock. Every answer is checked.

mod coded;
mod packets;
mod peer;
mod search;

use std::fs::{self, File};
use std::io;

use anyhow::{Result, ensure};
use streamcode_adversary::{Attack, Orders};
use streamcode_stream::{Encoder, Format, Purpose};
use tempfile::NamedTempFile;

use crate::plans::{self, PLANS, Terms};
use crate::trial::{KIB, MIB, Trial, size};
use peer::{Expected, race};

/// The edges of what can be planned: little memory, tall columns, long inner words, and messages
/// that are one row.
const EXTREMES: [Terms; 6] = [
    (MIB, 8 * KIB, "0.01%"),
    (4 * MIB, MIB, "0.3%"),
    (16 * KIB, 8 * KIB, "10%"),
    (64 * KIB, MIB, "1%"),
    (48 * KIB, MIB, "5%"),
    (1000, 64 * KIB, "20%"),
];

/// Each is a plan, and one for ten times the message at about the same expansion.
const GROWTH: [[Terms; 2]; 2] = [
    [(MIB, 128 * KIB, "1%"), (10 * MIB, 1280 * KIB, "1%")],
    [(256 * KIB, 64 * KIB, "5%"), (2560 * KIB, 640 * KIB, "5%")],
];
const QUERIES: [Terms; 2] = [(MIB, 64 * KIB, "5%"), (10 * MIB, 200 * KIB, "5%")];

/// The goal for the worst plan with `STREAMCODE_SIMD=avx2`.
const TARGETS: Ratios = [1.5, 2.5, 6.0, 20.0];

/// Time ÷ `md5sum` to encode, and to decode a clean stream, under `noise`, and under the slowest jammer.
type Ratios = [f64; 4];

#[derive(Clone, clap::Args)]
pub(crate) struct Options {
    /// The tables to print. The default is all of them.
    #[arg(ignore_case = true)]
    tables: Vec<Table>,
    /// Keep the best of this many runs, or of as many as start in two seconds.
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The format of the plans.
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=2))]
    format: u8,
    /// Try no jammers but `noise` and `slowest`, as the tables of growth always do.
    #[arg(long)]
    quick: bool,
    /// Time only the plan in this line of the table of plans, counting from 1.
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=PLANS.len() as u64))]
    line: Option<u64>,
    /// The seed of the requests that the search draws.
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Table {
    /// The documented whole-message plans, with the best and the worst.
    Plans,
    /// Whole-message plans of unusual shapes.
    Extremes,
    /// Whole-message plans at ten times the size.
    Growth,
    /// A dense parity at two sizes.
    Queries,
    /// The slowest plans among those for random requests, and the error of the model of work.
    Search,
    /// Coded frames against noise.
    Noise,
    /// Coded frames under a key, against jamming.
    Jamming,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    streamcode_field::check_simd_cap()?;
    let cap = std::env::var("STREAMCODE_SIMD").unwrap_or_default();
    println!("Time ÷ md5sum, with STREAMCODE_SIMD={cap} on {:?}", streamcode_field::simd_level());
    let is_wanted = |table| options.tables.is_empty() || options.tables.contains(&table);
    if is_wanted(Table::Plans) {
        print_plans(options)?;
    }
    if is_wanted(Table::Extremes) {
        print_header("The message");
        for terms in EXTREMES {
            print_plan(Purpose::Message, terms, options)?;
        }
    }
    if is_wanted(Table::Growth) {
        print_header("The message");
        GROWTH.iter().try_for_each(|pair| print_growth(Purpose::Message, *pair, options))?;
    }
    if is_wanted(Table::Queries) {
        print_header("A dense parity");
        print_growth(Purpose::Linear, QUERIES, options)?;
    }
    if is_wanted(Table::Search) {
        search::print(options)?;
    }
    if is_wanted(Table::Noise) {
        coded::print_noise(options.runs)?;
    }
    if is_wanted(Table::Jamming) {
        coded::print_jamming(options.runs)?;
    }
    Ok(())
}

fn print_plans(options: &Options) -> Result<()> {
    print_header("The message");
    let mut best = [f64::INFINITY; 4];
    let mut worst = [0.0; 4];
    for (line, terms) in (1..).zip(PLANS) {
        if options.line.is_none_or(|wanted| wanted == line) {
            let ratios = print_plan(Purpose::Message, terms, options)?;
            best = combine(best, ratios, f64::min);
            worst = combine(worst, ratios, f64::max);
        }
    }
    print_line("Best", best, "");
    print_line("Worst", worst, "");
    print_line("Target, with `avx2`", TARGETS, "");
    Ok(())
}

fn print_growth(purpose: Purpose, [small, large]: [Terms; 2], options: &Options) -> Result<()> {
    let options = &Options { quick: true, ..options.clone() };
    let small = print_plan(purpose, small, options)?;
    let large = print_plan(purpose, large, options)?;
    print_line("Growth for each byte", combine(large, small, |large, small| large / small), "");
    Ok(())
}

fn combine(a: Ratios, b: Ratios, operation: fn(f64, f64) -> f64) -> Ratios {
    std::array::from_fn(|work| operation(a[work], b[work]))
}

fn print_header(title: &str) {
    println!("\n| {title} | Encode | Clean | `noise` | Slowest jammer | Which |");
    println!("|---|--:|--:|--:|--:|---|");
}

fn print_line(label: &str, [encode, clean, noise, slowest]: Ratios, jammer: &str) {
    println!("| {label} | {encode:.2} | {clean:.2} | {noise:.1} | {slowest:.1} | {jammer} |");
}

fn print_plan(purpose: Purpose, terms: Terms, options: &Options) -> Result<Ratios> {
    let (message, memory, tolerance) = terms;
    let format = if options.format == 1 { Format::One } else { Format::Two };
    let plan = plans::plan(purpose, terms, format)?;
    let mut bench = Bench::new(Trial::new(plan, 0))?;
    let encode = bench.encode(options.runs)?;
    let clean = bench.decode(None, options.runs)?;
    let noise = bench.decode(Some(Attack::Noise), options.runs)?;

    let slowest = find_slowest(&mut bench, noise, options)?;
    let ratios = [encode, clean, noise, slowest.0];
    let label = format!("{} in {} at {tolerance}", size(message), size(memory));
    print_line(&label, ratios, &format!("`{}`", slowest.1.name()));
    Ok(ratios)
}

/// The greatest ratio under any jammer, given that under `noise`, and whose it is.
fn find_slowest(bench: &mut Bench, noise: f64, options: &Options) -> Result<(f64, Attack)> {
    let first = [Attack::Noise, Attack::Slowest];
    let plan = bench.trial.plan;
    let others = Attack::against(&plan).filter(|attack| !options.quick && !first.contains(attack));
    let mut slowest = (noise, Attack::Noise);
    for attack in [Attack::Slowest].into_iter().chain(others) {
        // One run rules most of the others out.
        if attack == Attack::Slowest || bench.decode(Some(attack), 1)? > slowest.0 {
            let ratio = bench.decode(Some(attack), options.runs)?;
            if ratio > slowest.0 {
                slowest = (ratio, attack);
            }
        }
    }
    Ok(slowest)
}

/// One plan's stream, in a file.
struct Bench {
    trial: Trial,
    clean: Vec<u8>,
    file: NamedTempFile,
}

impl Bench {
    fn new(trial: Trial) -> Result<Self> {
        let clean = trial.encode()?;
        let file = NamedTempFile::new()?;
        fs::write(&file, &clean)?;
        Ok(Self { trial, clean, file })
    }

    /// The stream is checked against the one that the other runs decode.
    fn encode(&mut self, runs: u32) -> Result<f64> {
        let Self { trial, clean, file } = self;
        race(file.path(), runs, || {
            let mut expected = Expected(clean);
            io::copy(&mut Encoder::new(&trial.plan, &trial.message)?, &mut expected)?;
            ensure!(expected.0.is_empty(), "the encoder stopped early");
            Ok(())
        })
    }

    fn decode(&mut self, attack: Option<Attack>, runs: u32) -> Result<f64> {
        fs::write(&self.file, self.trial.jam(&self.clean, attack.map(Orders::new).as_slice())?)?;
        race(self.file.path(), runs, || self.trial.receive(File::open(&self.file)?).map(drop))
    }
}
