//! The attack on each built-in victim, as the command line runs it.

use anyhow::Result;
use streamcode_adversary::lower_bound::{Channel, Settings, Sizes, Target};

use super::table::{Table, row};
use super::{Findings, in_parallel, percent, size};

pub(super) fn run(seed: u64) -> Result<Findings> {
    let channels = [(Channel::Flips, 5.0), (Channel::Erasures, 10.0)];
    let jobs: Vec<_> = (channels.iter())
        .flat_map(|&(channel, budget)| {
            Target::ALL.iter().map(move |&t| (t, channel, percent(budget)))
        })
        .collect();
    let outcomes = in_parallel(&jobs, |&(target, channel, tolerance)| {
        let mut settings = Settings::new(tolerance);
        (settings.channel, settings.seed) = (channel, seed);
        Ok(target.attack(Sizes::default(), &settings)?)
    })?;

    let mut data = Table::new(row![
        "victim",
        "channel",
        "tolerance",
        "message_bytes",
        "memory_bytes",
        "stream_bytes",
        "needed_fraction",
        "flipped_fraction",
        "decodes_clean",
        "trials",
        "noise_failures",
        "victim_failures",
    ]);
    let mut shown = Table::new(row![
        "Victim",
        "Budget",
        "n",
        "s",
        "m",
        "Blocks to delete",
        "Their cost",
        "Spent",
        "Clean stream",
        "Fails under noise",
        "Fails under attack",
    ]);
    for (&(target, channel, tolerance), o) in jobs.iter().zip(outcomes) {
        let channel = format!("{channel:?}").to_lowercase();
        let (needed, spent) = (o.needed_fraction(), o.flipped_fraction());
        data.push(row![
            target,
            channel,
            tolerance.fraction(),
            o.message_bytes,
            o.memory_bytes,
            o.stream_bytes,
            format!("{needed:.6}"),
            format!("{spent:.6}"),
            o.decodes_clean,
            o.trials,
            o.noise_failures,
            o.victim_failures,
        ]);
        shown.push(row![
            format!("`{target}`"),
            format!("{tolerance} {channel}"),
            size(o.message_bytes),
            size(o.memory_bytes),
            size(o.stream_bytes),
            format!("{} of {}", o.covered_blocks, o.blocks),
            format!("{:.1}%", 100.0 * needed),
            format!("{:.1}%", 100.0 * spent),
            if o.decodes_clean { "decodes" } else { "fails" },
            format!("{} of {}", o.noise_failures, o.trials),
            format!("**{} of {}**", o.victim_failures, o.trials),
        ]);
    }
    Ok(Findings { data, svg: None, text: shown.markdown() })
}
