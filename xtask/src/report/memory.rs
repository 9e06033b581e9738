//! Measured memory against message size, and who survives in it.

use allocation_counter::measure;
use anyhow::{Error, Result};
use streamcode_adversary::baseline::Baseline;
use streamcode_adversary::lower_bound::Victim;
use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::{Plan, Request};

use super::axis::Scale;
use super::chart::{self, BLUE, GREEN, INK, Mark, ORANGE, PURPLE, Panel, Series};
use super::table::{Table, row};
use super::{Findings, in_parallel, percent, random_message, size};

const MESSAGE_BYTES: [u64; 5] = [4 << 10, 16 << 10, 64 << 10, 256 << 10, 1 << 20];
const SCHEMES: [&str; 4] = ["whole", "product", "carousel", "blocks"];

struct Measurement {
    message_bytes: u64,
    stream_bytes: u64,
    peak_bytes: u64,
    survived: bool,
}

pub(super) fn run(seed: u64) -> Result<Findings> {
    let tolerance = percent(1.0);
    let jobs: Vec<_> = SCHEMES.iter().flat_map(|&s| MESSAGE_BYTES.map(|n| (s, n))).collect();
    let measurements = in_parallel(&jobs, |&(scheme, n)| {
        let message = random_message(n, seed);
        let baseline = match scheme {
            "blocks" => Baseline::blocks(n, 512, tolerance)?,
            "carousel" => Baseline::carousel(n, 1024, tolerance, 16)?,
            "whole" => Baseline::whole(n, tolerance)?,
            _ => {
                let plan = Plan::new(&Request::new(n, 32 * n.isqrt(), tolerance))?;
                let jammer = Jammer::new(&plan, Orders::new(Attack::Stall).with_seed(seed))?;
                return decode(&plan, &message, jammer, !seed);
            }
        };
        let bytes = baseline.stream_bytes();
        let noise = Jammer::noise(bytes, tolerance.flips_in(bytes), seed)?;
        let survived = baseline.challenge(&message, tolerance, seed)?.survived;
        Ok(Measurement { survived, ..decode(&baseline, &message, noise, !seed)? })
    })?;

    let mut data =
        Table::new(row!["scheme", "message_bytes", "stream_bytes", "peak_bytes", "survived"]);
    let largest = size(MESSAGE_BYTES[MESSAGE_BYTES.len() - 1]);
    let mut shown = Table::new(row![
        format!("Scheme, for {largest} at {tolerance}"),
        "Peak memory",
        "m/n",
        "Under attack"
    ]);
    let diagonal = MESSAGE_BYTES.map(|n| (n as f64, n as f64));
    let mut memory = vec![Series::new("the message itself", INK, Mark::Dashes, diagonal)];
    let mut length = memory.clone();
    let styles =
        [(GREEN, Mark::Rings), (BLUE, Mark::Dots), (PURPLE, Mark::Triangles), (ORANGE, Mark::Line)];
    let runs = measurements.chunks(MESSAGE_BYTES.len());
    for ((scheme, (colour, mark)), runs) in SCHEMES.into_iter().zip(styles).zip(runs) {
        for run in runs {
            data.push(row![
                scheme,
                run.message_bytes,
                run.stream_bytes,
                run.peak_bytes,
                run.survived
            ]);
        }
        let last = &runs[runs.len() - 1];
        shown.push(row![
            format!("`{scheme}`"),
            size(last.peak_bytes),
            format!("{:.1}", last.stream_bytes as f64 / last.message_bytes as f64),
            if last.survived { "survives" } else { "defeated" },
        ]);
        let label = match runs.iter().filter(|run| run.survived).count() {
            0 => format!("{scheme}: defeated at every size"),
            count if count == runs.len() => format!("{scheme}: survives at every size"),
            count => format!("{scheme}: survives at {count} of {} sizes", runs.len()),
        };
        let series = |y: fn(&Measurement) -> u64| {
            let points = runs.iter().map(|run| (run.message_bytes as f64, y(run) as f64));
            Series::new(&label, colour, mark, points)
        };
        memory.push(series(|run| run.peak_bytes));
        length.push(series(|run| run.stream_bytes));
    }
    let panel = |title, y, series| Panel {
        title,
        x: ("message", Scale::Bytes),
        y: (y, Scale::Bytes),
        series,
    };
    let panels = [
        panel(
            format!("Memory, against an attacker with {tolerance} of the bits"),
            "decoder's peak memory",
            memory,
        ),
        panel("The price in length".into(), "stream", length),
    ];
    Ok(Findings { data, svg: Some(chart::svg(&panels)?), text: shown.markdown() })
}

/// Counts all that the decoder allocates, and nothing else.
fn decode<V: Victim>(
    victim: &V,
    message: &[u8],
    mut jammer: Jammer,
    seed: u64,
) -> Result<Measurement> {
    let mut stream = victim.encode(message).map_err(Error::from_boxed)?;
    jammer.jam(&mut stream);
    let (mut output, mut started) = (Vec::with_capacity(message.len()), Ok(()));
    let allocations = measure(|| {
        started = victim.start(seed).map(|mut state| {
            V::push(&mut state, &stream, &mut output);
            V::finish(&mut state, &mut output);
        });
    });
    started.map_err(Error::from_boxed)?;
    Ok(Measurement {
        message_bytes: message.len() as u64,
        stream_bytes: stream.len() as u64,
        peak_bytes: allocations.bytes_max,
        survived: output == message,
    })
}
