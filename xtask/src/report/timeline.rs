//! One attack on a carousel and one on a planned stream, as they unfold.

use anyhow::{Error, Result};
use streamcode_adversary::baseline::Baseline;
use streamcode_adversary::lower_bound::{Settings, Strategy, Victim};
use streamcode_stream::{Plan, Request};

use super::axis::Scale;
use super::chart::{self, BLUE, GREEN, INK, Mark, ORANGE, Panel, Series};
use super::table::{Table, row};
use super::{Findings, percent, size};

const KIB: f64 = 1024.0;
const MIB: f64 = KIB * KIB;

pub(super) fn run(seed: u64) -> Result<Findings> {
    let mut settings = Settings::new(percent(5.0));
    settings.seed = seed;
    let carousel = Baseline::carousel(256 << 10, 1 << 10, settings.tolerance, 4)?;
    let plan = Plan::new(&Request::new(16 << 10, 4 << 10, settings.tolerance))?;
    let mut data = Table::new(row!["victim", "series", "bytes_read", "bytes_written"]);
    let (left, first) = unfold("carousel", &carousel, &settings, &mut data)?;
    let (right, second) = unfold("product", &plan, &settings, &mut data)?;
    Ok(Findings { data, svg: Some(chart::svg(&[left, right])?), text: first + &second })
}

fn unfold<V: Victim>(
    name: &str,
    victim: &V,
    settings: &Settings,
    data: &mut Table,
) -> Result<(Panel, String)> {
    let strategy = Strategy::find(victim, settings)?;
    let (message, blocks) = (strategy.message(), strategy.blocks());
    let mut attacked = vec![(0, 0)];
    let output = strategy.trial(victim, 0, |read, written| attacked.push((read, written)))?;

    let stream = victim.encode(message).map_err(Error::from_boxed)?;
    let mut state = victim.start(settings.seed).map_err(Error::from_boxed)?;
    let (mut clean, mut read, mut written) = (vec![(0, 0)], 0, Vec::new());
    for piece in stream.chunks(stream.len() / 1024) {
        V::push(&mut state, piece, &mut written);
        read += piece.len();
        clean.push((read, written.len()));
    }

    let barrier =
        blocks.iter().flat_map(|b| [b.bytes.start, b.bytes.end].map(|x| (x, b.interval.end)));
    let deleted = blocks.iter().filter(|block| block.deleted_bytes > 0);
    let deleted = deleted.flat_map(|b| [(b.bytes.start, 0), (b.bytes.start + b.deleted_bytes, 0)]);
    let spared = blocks.iter().filter(|b| b.is_covered && b.deleted_bytes < b.bytes.len());
    let unpaid = spared.clone().count();
    let spared = spared.flat_map(|b| [(b.bytes.start + b.deleted_bytes, 0), (b.bytes.end, 0)]);
    let series = [
        (
            "deleted",
            format!("zeroed, within a budget of {}", settings.tolerance),
            ORANGE,
            Mark::Bands,
            deleted.collect(),
        ),
        (
            "spared",
            "also to be zeroed, but past the budget".into(),
            INK,
            Mark::Bands,
            spared.collect(),
        ),
        (
            "intervals",
            "the end of each block's interval".into(),
            INK,
            Mark::Line,
            barrier.collect(),
        ),
        ("clean", "output from the clean stream".into(), GREEN, Mark::Dashes, corners(&clean)),
        ("attacked", "output under attack".into(), BLUE, Mark::Line, corners(&attacked)),
    ];
    let series = series.map(|(key, label, colour, mark, points): (_, String, _, _, Vec<_>)| {
        points.iter().for_each(|(read, written)| data.push(row![name, key, read, written]));
        Series::new(
            label,
            colour,
            mark,
            points.iter().map(|&(x, y)| (x as f64 / MIB, y as f64 / KIB)),
        )
    });

    let (n, s) = (size(message.len() as u64), size(victim.memory_bytes()));
    let verdict = if output == message { "finishes" } else { "is defeated" };
    let covered = blocks.iter().filter(|block| block.is_covered).count();
    let text = format!(
        "- `{name}` ({n} in {s} of memory) {verdict}, with {} written. The attack asks for {covered} of {} blocks, and the budget pays for {}.\n",
        size(output.len() as u64),
        blocks.len(),
        covered - unpaid,
    );
    let panel = Panel {
        title: format!("{name} {verdict} (n = {n}, s = {s})"),
        x: ("stream read (MiB)", Scale::Linear),
        y: ("message written (KiB)", Scale::Linear),
        series: series.into(),
    };
    Ok((panel, text))
}

/// Drops the points inside each level stretch.
fn corners(points: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let stretches = points.chunk_by(|a, b| a.1 == b.1);
    let mut ends: Vec<_> = stretches.flat_map(|level| [level[0], level[level.len() - 1]]).collect();
    ends.dedup();
    ends
}
