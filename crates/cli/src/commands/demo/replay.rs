//! `demo --trace`: each attack once more, with an observer.
//!
//! The tables' decodes are timed and their memory is counted, so they run with none.

use std::io::{self, Read};

use serde_json::Value;
use streamcode_adversary::{Attack, Jammer, Orders, loss};
use streamcode_stream::packet::{self, Event, Listener, Options};
use streamcode_stream::{AnyPlan, Code, Decoder, Encoder, Plan};

use super::link;
use crate::commands::receive::secret_rng;
use crate::failure::{Failure, Result};
use crate::trace::{Page, Recording};

pub(super) fn write(page: Page, plan: &Plan, message: &[u8]) -> Result {
    let mut recordings = Vec::new();
    for attack in Attack::against(plan) {
        recordings.push(under_flips(&format!("Jammer: {attack}"), plan, message, attack)?);
    }
    if plan.code() == Code::Product {
        let plan = packet::Plan::new(&link::request(message))?;
        let stream = packet::encode(&plan, message)?;
        for &attack in loss::Attack::ALL {
            let name = format!("Dropper: {attack}");
            recordings.push(under_loss(&name, &plan, &stream, attack)?);
        }
    }
    page.write(&recordings)
}

fn under_flips(name: &str, plan: &Plan, message: &[u8], attack: Attack) -> Result<Value> {
    let mut jammer = Jammer::new(plan, Orders::new(attack))?;
    let stream = jammer.over(Encoder::new(plan, message)?);
    let mut decoder = Decoder::new(plan, &mut secret_rng()?)?;
    let mut recording = Recording::new(AnyPlan::Flips(*plan), plan.memory_bytes());
    let observer = |event| recording.observe(event);
    let result = streamcode_stream::io::decode_observed(&mut decoder, stream, io::sink(), observer);
    Ok(recording.finish(name, &outcome(result)))
}

fn under_loss(
    name: &str,
    plan: &packet::Plan,
    stream: &[u8],
    attack: loss::Attack,
) -> Result<Value> {
    let mut arrived = Vec::new();
    let read =
        link::dropper(plan, attack, link::lost_share()).over(stream).read_to_end(&mut arrived);
    read.map_err(|error| Failure::reading("the simulated stream", &error))?;

    let mut listener = Listener::new(&Options::new().with_plan(plan).with_steps())?;
    let mut recording = Recording::new(AnyPlan::Packets(*plan), plan.memory_bytes());
    let mut observer = |event: Event<'_>| {
        if let Event::Step(_, step) = event {
            recording.observe(step);
        }
    };
    let result = listener.push(&arrived, &mut observer).and_then(|_| listener.finish(observer));
    Ok(recording.finish(name, &outcome(result)))
}

fn outcome<T>(result: std::result::Result<T, impl ToString>) -> Result {
    result.map(drop).map_err(|error| Failure::Undecoded(error.to_string()))
}
