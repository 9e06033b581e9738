//! Frames lost on a Gaussian channel, with hard decisions and with soft input.

use anyhow::{Context, Result, ensure};
use streamcode_adversary::noise::Gaussian;
use streamcode_stream::packet::{self, Listener, Loss, Options, Plan, Request};

use super::axis::Scale;
use super::chart::{self, BLUE, Mark, ORANGE, Panel, Series};
use super::table::{Table, row};
use super::{Findings, in_parallel, percent, random_bytes};

/// The percentage of noise that a plan is for, and the first Es/N0 that is tried, in decibels.
const PLANS: [(f64, f64); 2] = [(15.0, -7.0), (5.0, -2.0)];
const POINTS: u32 = 21;
const STEP_DECIBELS: f64 = 0.25;
const FRAMES: u64 = 500;
/// The two inputs are compared where each loses this share of the frames.
const COMPARED_LOSS: f64 = 0.1;
/// The least that soft input must gain on the first plan, which has a low rate.
const LEAST_GAIN_DECIBELS: f64 = 1.0;

/// An Es/N0, and the share of the frames lost there with hard and with soft input.
type Point = (f64, [f64; 2]);

pub(super) fn run(seed: u64) -> Result<Findings> {
    let mut data = Table::with_columns("plan, es_n0_decibels, lost_with_hard, lost_with_soft");
    let mut shown =
        Table::with_columns("`--noise`, Inner code, Frame's rate, Hard input, Soft input, Gain");
    let mut panels = Vec::new();
    for (noise, first) in PLANS {
        let request = Request::new(None, 64 << 10).with_loss(Loss::Bytes(8 << 10));
        let plan = Plan::new(&request.with_noise(percent(noise)))?;
        let points = sweep(&plan, first, seed)?;
        points.iter().for_each(|(level, [hard, soft])| data.push(row![plan, level, hard, soft]));

        let (hard, soft) = (threshold(&points, 0)?, threshold(&points, 1)?);
        ensure!(
            !panels.is_empty() || hard - soft >= LEAST_GAIN_DECIBELS,
            "soft input gains too little"
        );
        let inner = plan.frame_code().context("the plan is against noise")?.inner();
        let inner = format!("{},{},{}", inner.length(), inner.dimension(), inner.distance());
        let rate = format!("{:.2}", plan.payload_bytes() as f64 / plan.packet_bytes() as f64);
        let [hard, soft, gain] = [hard, soft, hard - soft].map(decibels);
        shown.push(row![percent(noise), format!("\\[{inner}\\]"), rate, hard, soft, gain]);

        let curve =
            |input: usize| points.iter().map(move |(level, lost)| (*level, 100.0 * lost[input]));
        panels.push(Panel {
            title: format!("Inner code [{inner}], rate {rate}"),
            x: ("Es/N0 of each bit sent (dB)", Scale::Linear),
            y: ("frames lost (%)", Scale::Linear),
            series: vec![
                Series::new("hard decisions", ORANGE, Mark::Rings, curve(0)),
                Series::new("soft input", BLUE, Mark::Dots, curve(1)),
            ],
        });
    }
    Ok(Findings { data, svg: Some(chart::svg(&panels)?), text: shown.markdown() })
}

/// Both listeners hear the same noise. They resume, so they count every frame that they repair.
fn sweep(plan: &Plan, first: f64, seed: u64) -> Result<Vec<Point>> {
    let mut stream = packet::encode(plan, &random_bytes(FRAMES * plan.payload_bytes(), seed))?;
    stream.truncate((FRAMES * plan.packet_bytes()) as usize);
    let options = Options::new().with_plan(plan).resuming();
    in_parallel(&Vec::from_iter(0..POINTS), |&point| {
        let level = first + STEP_DECIBELS * f64::from(point);
        let (bytes, values) = Gaussian::new(level, seed + 1 + u64::from(point)).demodulate(&stream);
        let mut hard = Listener::new(&options)?;
        hard.push(&bytes, |_| {})?;
        let mut soft = Listener::new(&options.with_soft_input())?;
        soft.push_soft(&values, |_| {})?;
        let lost = |listener: Listener| (FRAMES - listener.frames_taken()) as f64 / FRAMES as f64;
        Ok((level, [hard, soft].map(lost)))
    })
}

/// The Es/N0 above which an `input` loses less than [`COMPARED_LOSS`], by linear interpolation.
fn threshold(points: &[Point], input: usize) -> Result<f64> {
    let last_worse = points.iter().rposition(|(_, lost)| lost[input] >= COMPARED_LOSS);
    let pair = last_worse.and_then(|index| points[index..].first_chunk());
    let [(level, worse), (_, better)] = pair.context("the sweep misses the threshold")?;
    Ok(level + STEP_DECIBELS * (worse[input] - COMPARED_LOSS) / (worse[input] - better[input]))
}

fn decibels(level: f64) -> String {
    // Adding zero turns a negative zero into a positive one.
    format!("{:.1} dB", (10.0 * level).round() / 10.0 + 0.0)
}
