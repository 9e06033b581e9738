//! The experiments behind the plots of the manual. The same seed gives the same files.

mod axis;
mod chart;
mod grid;
mod keyed;
mod length;
mod loss;
mod memory;
mod soft;
mod success;
mod table;
mod timeline;
mod tolerance;
mod victims;

use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::ValueEnum;
use indicatif::{ParallelProgressIterator, ProgressBar, ProgressStyle};
use rayon::prelude::*;
use streamcode_stream::Tolerance;

use crate::shell;
use crate::trial::{random_bytes, size};
pub(crate) use table::{Table, row};

/// One experiment.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Part {
    /// The attack on a plan, and on the baselines of its memory and length.
    Victims,
    /// Bytes output against stream position, under one attack.
    Timeline,
    /// Length against n/s: the bound, the attack's wins and losses, and the plans.
    Length,
    /// Success against the fraction flipped, for each scheme and jammer.
    Success,
    /// The flips that defeat each scheme, at one memory and length.
    Memory,
    /// Tolerance against expansion, for both codes.
    Tolerance,
    /// Length against lost packets, for the packet code and its baselines.
    Loss,
    /// Length against tolerance, with a key and without.
    Keyed,
    /// Frames lost on a Gaussian channel, with hard and with soft input.
    Soft,
}

impl Part {
    fn page(self) -> &'static str {
        match self {
            Self::Keyed | Self::Soft => "coded-frames.md",
            _ => "lower-bound.md",
        }
    }
}

/// What a part found.
struct Findings {
    data: Table,
    svg: Option<String>,
    /// Markdown for the part's place in the page.
    text: String,
}

pub(crate) fn run(parts: &[Part], seed: u32) -> Result<()> {
    let plots = docs().join("plots");
    fs::create_dir_all(&plots)?;
    for part in if parts.is_empty() { Part::value_variants() } else { parts } {
        let name = format!("{part:?}").to_lowercase();
        let started = Instant::now();
        eprintln!("{name}: running");
        // Trials count up from their part's seed.
        let seed = u64::from(seed) << 32;
        let findings = match part {
            Part::Victims => victims::run(seed),
            Part::Timeline => timeline::run(seed),
            Part::Length => length::run(seed),
            Part::Success => success::run(seed),
            Part::Memory => memory::run(seed),
            Part::Tolerance => tolerance::run(),
            Part::Loss => loss::run(seed),
            Part::Keyed => keyed::run(),
            Part::Soft => soft::run(seed),
        };
        let Findings { data, svg, text } = findings.with_context(|| format!("in `{name}`"))?;
        fs::write(plots.join(format!("{name}.csv")), data.csv())?;
        if let Some(svg) = svg {
            fs::write(plots.join(format!("{name}.svg")), svg)?;
        }
        rewrite(part.page(), &format!("report {name}"), &text)?;
        eprintln!("{name}: written in {:.1?}", started.elapsed());
    }
    Ok(())
}

fn docs() -> PathBuf {
    shell::checkout().join("docs")
}

/// Replaces what stands between a task's two markers in a page of the manual.
pub(crate) fn rewrite(page: &str, task: &str, text: &str) -> Result<()> {
    let path = docs().join(page);
    let old = fs::read_to_string(&path)?;
    let open = format!("<!-- cargo xtask {task} -->");
    let missing = || format!("docs/{page} lacks `{open}` or its `<!-- end -->`");
    let (before, rest) = old.split_once(&open).with_context(missing)?;
    let (_, after) = rest.split_once("<!-- end -->").with_context(missing)?;
    Ok(fs::write(path, format!("{before}{open}\n\n{}\n\n<!-- end -->{after}", text.trim()))?)
}

/// Runs the jobs on all cores under a progress bar, and returns their results in order.
fn in_parallel<J: Sync, T: Send>(
    jobs: &[J],
    work: impl Fn(&J) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}")?;
    let bar = ProgressBar::new(jobs.len() as u64).with_style(style);
    jobs.par_iter().with_max_len(1).progress_with(bar).map(work).collect()
}

fn percent(value: f64) -> Tolerance {
    Tolerance::from_fraction(value / 100.0).expect("a percentage is at most 100")
}
