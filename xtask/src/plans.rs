//! The documented plans: their lengths, and their memory under every jammer.

use std::time::Instant;

use rayon::prelude::*;
use streamcode_adversary::{Attack, Orders};
use streamcode_stream::Purpose::{self, Linear, Message};
use streamcode_stream::{Plan, Scheme};

use crate::trial::{KIB, MIB, Trial, plan, size};

const REQUESTS: [(Purpose, u64, u64, &str); 13] = [
    (Message, 16 * MIB, 256 * KIB, "0.01%"),
    (Message, MIB, 64 * KIB, "0.1%"),
    (Message, MIB, 128 * KIB, "1%"),
    (Message, 35_149, 8 * KIB, "2%"),
    (Message, 256 * KIB, 64 * KIB, "5%"),
    (Message, 64 * KIB, 32 * KIB, "10%"),
    (Message, 1000, 64 * KIB, "20%"),
    (Linear, MIB, 64 * KIB, "1%"),
    (Linear, 16 * MIB, 256 * KIB, "1%"),
    (Linear, MIB, 64 * KIB, "5%"),
    (Linear, MIB, 64 * KIB, "10%"),
    (Linear, 4 * KIB, 32 * KIB, "20%"),
    (Linear, MIB, 8 * KIB, "1%"),
];

pub(crate) fn run() -> anyhow::Result<()> {
    println!(
        "| For | Message | Memory | Tolerance | Stream ÷ message | Peak bytes | Most read | Planning |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (purpose, message, memory, tolerance) in REQUESTS {
        let start = Instant::now();
        let plan = plan(purpose, message, memory, tolerance)?;
        let planning = start.elapsed().as_millis();
        let (peak, read) = worst_over_jammers(plan)?;
        let expansion = plan.stream_bytes() as f64 / message as f64;
        let read = 100.0 * read as f64 / plan.stream_bytes() as f64;
        let (message, memory) = (size(message), size(memory));
        println!(
            "| {purpose} | {message} | {memory} | {tolerance} | {expansion:.1} | {peak} | {read:.1}% | {planning} ms |"
        );
    }
    print_factors(&plan(Message, 256 * KIB, 64 * KIB, "5%")?);
    Ok(())
}

/// The greatest peak, and the most of the stream that was read.
fn worst_over_jammers(plan: Plan) -> anyhow::Result<(u64, u64)> {
    let clean = Trial::new(plan, 0).encode()?;
    let attack = |attack| {
        let mut trial = Trial::new(plan, 0);
        let stream = trial.jam(&clean, &[Orders::new(attack)])?;
        let reception = trial.receive(&stream[..])?;
        let range_peak = match plan.purpose() {
            Linear => trial.decode(1001..1033, &stream[..])?.peak_bytes,
            _ => 0,
        };
        Ok((reception.peak_bytes.max(range_peak), reception.report.bytes_read))
    };
    let attacks: Vec<_> = Attack::against(&plan).collect();
    attacks
        .into_par_iter()
        .map(attack)
        .try_reduce(|| (0, 0), |a, b| Ok((a.0.max(b.0), a.1.max(b.1))))
}

fn print_factors(plan: &Plan) {
    let Scheme::Product(layout) = plan.scheme() else { return };
    let (inner, row, column) = (layout.inner(), layout.row(), layout.levels()[0]);
    println!("\n{plan}\n\n| Factor | Ratio | Value |\n|---|---|--:|");
    for (name, above, below) in [
        ("Inner code", inner.length() as u64, inner.dimension() as u64),
        ("Row code", row.length, row.dimension),
        ("Chunks", layout.chunks(), 1),
        ("Rows for the commit and the attacker", column.length, layout.chunks() * column.dimension),
    ] {
        println!("| {name} | {above} / {below} | {:.2} |", above as f64 / below as f64);
    }
}
