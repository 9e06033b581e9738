//! Length against tolerance: the product code, and coded frames under a key.

use anyhow::Result;
use streamcode_stream::{Plan, Request, packet};

use super::axis::Scale;
use super::chart::{self, BLUE, Mark, ORANGE, Panel, Series};
use super::table::{Table, row};
use super::{Findings, in_parallel, percent, size};

/// A message and a memory.
const SIZES: [(u64, u64); 2] = [(1 << 20, 104 << 10), (256 << 10, 128 << 10)];
const PERCENTAGES: [f64; 25] = [
    0.1, 0.5, 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 16., 18., 20., 22., 24.,
    26., 28., 30., 32.,
];
/// Each scheme's name in the data and its label in the plot.
const SCHEMES: [(&str, &str); 2] =
    [("product", "without a key: the product code"), ("keyed", "with a key: coded frames")];

/// The stream of each scheme, if it has a plan.
type Lengths = [Option<u64>; SCHEMES.len()];

pub(super) fn run() -> Result<Findings> {
    let mut data =
        Table::with_columns("scheme, message_bytes, memory_bytes, percentage, stream_bytes");
    let mut shown =
        Table::with_columns("Message, Memory, Greatest plotted without a key, With a key");
    let mut panels = Vec::new();
    for (message, memory) in SIZES {
        let lengths = in_parallel(&PERCENTAGES, |&share| Ok(lengths(message, memory, share)))?;
        let mut cells = row![size(message), size(memory)];
        let mut series = Vec::new();
        for (scheme, (colour, mark)) in
            [(ORANGE, Mark::Rings), (BLUE, Mark::Dots)].into_iter().enumerate()
        {
            let (name, label) = SCHEMES[scheme];
            let mut points = Vec::new();
            for (percentage, lengths) in PERCENTAGES.into_iter().zip(&lengths) {
                let Some(bytes) = lengths[scheme] else { continue };
                data.push(row![name, message, memory, percentage, bytes]);
                points.push((percentage, bytes as f64 / message as f64));
            }
            let describe = |(share, times): &(f64, f64)| format!("{share}%, at {times:.0} times");
            cells.push(points.last().map_or("none".to_owned(), describe));
            series.push(Series::new(label, colour, mark, points));
        }
        shown.push(cells);
        panels.push(Panel {
            title: format!("{} in {}", size(message), size(memory)),
            x: ("bits flipped, anywhere (%)", Scale::Linear),
            y: ("stream ÷ message", Scale::Log(10.0)),
            series,
        });
    }
    Ok(Findings { data, svg: Some(chart::svg(&panels)?), text: shown.markdown() })
}

fn lengths(message_bytes: u64, memory_bytes: u64, percentage: f64) -> Lengths {
    let tolerance = percent(percentage);
    let product = Plan::new(&Request::new(message_bytes, memory_bytes, tolerance));
    let request = packet::Request::new(Some(message_bytes), memory_bytes).with_keyed(true);
    let keyed = packet::Plan::new(&request.with_tolerance(tolerance));
    [product.ok().map(|plan| plan.stream_bytes()), keyed.ok().and_then(|plan| plan.stream_bytes())]
}
