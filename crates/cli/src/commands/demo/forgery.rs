//! The lossy link again, with an attacker who also transmits.

use rand::RngExt;
use streamcode_adversary::tamper::{Attack, Orders, Tamperer};
use streamcode_adversary::trial::{Session, Trial};
use streamcode_stream::packet::Plan;

use super::link::{self, WHOLE};
use super::trial::METER;
use crate::commands::receive::secret_rng;
use crate::console::print;
use crate::failure::Result;
use crate::human::size;

pub(super) fn compare(message: &[u8]) -> Result {
    let request = link::request(message);
    let plans = [Plan::new(&request)?, Plan::new(&request.with_keyed(true))?];
    print(format_args!(
        "\nThe attacker now destroys {} of the packets, and also transmits.\n\
         WRONG means that the receiver wrote the attacker's bytes.\n",
        link::lost_share()
    ))?;
    row("Attack", ["Without a key", "With a key"].map(String::from))?;
    for &attack in Attack::ALL {
        row(attack.name(), [send(message, &plans[0], attack)?, send(message, &plans[1], attack)?])?;
    }
    row("Stream", plans.map(|plan| size(plan.stream_bytes().unwrap_or(0))))
}

/// What arrives under `attack`. Only a keyed plan promises anything.
fn send(message: &[u8], plan: &Plan, attack: Attack) -> Result<String> {
    let session = Session::new(plan, secret_rng()?.random());
    let earlier_message: Vec<u8> = message.iter().map(|byte| !byte).collect();
    let recording = session.recording(&earlier_message)?;
    let tamperer = Tamperer::new(plan, Orders::new(attack).with_recording(&recording))?;
    let reception = Trial::new(message).with_meter(METER).run_link(&session, tamperer)?;
    let arrival = link::arrival(&reception, message);
    if plan.is_keyed() && (arrival != WHOLE || reception.peak_bytes > plan.memory_bytes()) {
        return Err(link::broken_promise(plan));
    }
    Ok(arrival)
}

fn row(attack: &str, [plain, keyed]: [String; 2]) -> Result {
    print(format_args!("{attack:<12}{plain:>15}{keyed:>13}"))
}
