//! Coded frames: under a key against jammers, and without one on a noisy radio link.

use rand::RngExt;
use streamcode_adversary::keyed_jam::{Attack, Jammer, Orders};
use streamcode_adversary::link::Link;
use streamcode_adversary::loss::{self, Dropper};
use streamcode_adversary::noise::{Noise, Slips};
use streamcode_adversary::trial::{Session, Trial};
use streamcode_stream::Tolerance;
use streamcode_stream::packet::{Plan, Request};

use super::link::{self, WHOLE};
use super::trial::METER;
use crate::commands::receive::secret_rng;
use crate::console::print;
use crate::failure::Result;
use crate::human::{count, rounded, size};

/// A tolerance that no code reaches without a secret, and a message and memory that keep it quick.
const PAST_A_QUARTER: &str = "30%";
const SHORT_MESSAGE_BYTES: usize = 1 << 10;
const SHORT_MESSAGE_MEMORY_BYTES: u64 = 16 << 10;
const NOISE: &str = "1%";

/// Plans for the tolerance and the memory of the `product` code's plan, but with a key.
pub(super) fn jam(product: &streamcode_stream::Plan, message: &[u8]) -> Result {
    let tolerance = product.tolerance();
    let plan = match against_jamming(message, product.memory_bytes(), tolerance) {
        Ok(plan) => plan,
        Err(error) => return print(format_args!("\nWith a key, {error}")),
    };
    print(format_args!(
        "\nWith a key that the jammer lacks, the same memory and any {tolerance} of the bits take\n\
         a stream of {}, where the product code takes {}.\n",
        size(plan.stream_bytes().unwrap_or(0)),
        size(product.stream_bytes())
    ))?;
    row(["Attack", "Bits flipped", "Frames lost", "Peak memory", "Message"])?;
    Attack::ALL.iter().try_for_each(|&attack| send_jammed(&plan, message, attack))?;

    let start = &message[..message.len().min(SHORT_MESSAGE_BYTES)];
    let plan = against_jamming(start, SHORT_MESSAGE_MEMORY_BYTES, share(PAST_A_QUARTER))?;
    print(format_args!(
        "\nA key also passes the limit of 1/4. The first {}, in a stream of {},\n\
         with any {PAST_A_QUARTER} of the bits flipped:\n",
        size(start.len() as u64),
        size(plan.stream_bytes().unwrap_or(0))
    ))?;
    send_jammed(&plan, start, Attack::JustEnough)
}

pub(super) fn add_noise(message: &[u8]) -> Result {
    let (noise, slipping) = (share(NOISE), link::lost_share());
    print(format_args!(
        "\nA radio link with no key: {noise} of the bits flip at random, the polarity is\n\
         reversed, and {slipping} of the frames lose or gain bits.\n"
    ))?;
    let request = link::request(message);
    for (name, request) in [("plain frames", request), ("coded frames", request.with_noise(noise))]
    {
        let plan = Plan::new(&request)?;
        let orders = loss::Orders::new(loss::Attack::Random).with_share(slipping);
        let radio = (Slips::new(Dropper::new(&plan, orders), 0), Noise::new(noise, 1).inverting());
        let (_, _, arrival) = send(&plan, message, radio)?;
        let times = rounded(plan.expansion());
        print(format_args!("{name:<16}{times:>6} times the message; written: {arrival}"))?;
    }
    Ok(())
}

fn share(text: &str) -> Tolerance {
    text.parse().expect("the constant is a percentage")
}

fn against_jamming(
    message: &[u8],
    memory_bytes: u64,
    tolerance: Tolerance,
) -> std::result::Result<Plan, streamcode_stream::packet::PlanError> {
    let request = Request::new(Some(message.len() as u64), memory_bytes).with_keyed(true);
    // One flip makes it a request against jamming even if the tolerance is zero.
    Plan::new(&request.with_tolerance(tolerance).with_flips(1))
}

fn send_jammed(plan: &Plan, message: &[u8], attack: Attack) -> Result {
    let mut jammer = Jammer::new(plan, Orders::new(attack))?;
    let (lost, peak_bytes, arrival) = send(plan, message, &mut jammer)?;
    let lost = format!("{} of {}", count(lost), count(plan.packets().unwrap_or(0)));
    row([attack.name(), &count(jammer.flipped()), &lost, &(count(peak_bytes) + " B"), &arrival])
}

/// The frames lost, the peak memory, and what arrived. Only coded frames promise anything.
fn send(plan: &Plan, message: &[u8], link: impl Link) -> Result<(u64, u64, String)> {
    let session = Session::new(plan, secret_rng()?.random());
    let reception = Trial::new(message).with_meter(METER).run_link(&session, link)?;
    let arrival = link::arrival(&reception, message);
    let is_kept = arrival == WHOLE && reception.peak_bytes <= plan.memory_bytes();
    if plan.frame_code().is_some() && !is_kept {
        return Err(link::broken_promise(plan));
    }
    Ok((reception.result.map_or(0, |report| report.packets_lost), reception.peak_bytes, arrival))
}

fn row([attack, flipped, lost, peak, arrival]: [&str; 5]) -> Result {
    print(format_args!("{attack:<16}{flipped:>14}{lost:>16}{peak:>14}   {arrival}"))
}
