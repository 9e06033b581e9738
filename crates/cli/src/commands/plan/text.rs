//! A plan for a person to read.

use streamcode_stream::packet::{self, FrameCode, Timing};
use streamcode_stream::{AnyPlan, Code, Plan, Purpose};

use super::work;
use crate::args::Terms;
use crate::console;
use crate::describe::{
    budget, is_block_code, memory, memory_beside, packet_budget, packet_stream_length,
    stream_length,
};
use crate::failure::{Failure, Result};
use crate::human::{count, counted, exact_size, percent, rounded, seconds, size};

const LABEL_WIDTH: usize = 12;

/// A plan does not record the random loss and noise that it was made for, so they come from the `terms`.
pub(super) fn print(plan: &AnyPlan, terms: &Terms) -> Result {
    let lines = match plan {
        AnyPlan::Flips(plan) => about_flips(plan),
        AnyPlan::Packets(plan) => match plan.timing() {
            Some(timing) => about_live(plan, timing, terms),
            None => about_packets(plan, terms),
        },
        _ => return Err(Failure::unknown_kind(plan)),
    };
    let margin = format!("\n{:LABEL_WIDTH$}", "");
    lines.iter().try_for_each(|(label, value)| {
        console::print(format_args!("{label:LABEL_WIDTH$}{}", value.replace('\n', &margin)))
    })
}

fn about_flips(plan: &Plan) -> Vec<(&'static str, String)> {
    let (purpose, first) = match plan.purpose() {
        Purpose::Linear => ("linear queries", "Answer"),
        _ => ("the whole message", "First byte"),
    };
    let wait = plan.first_output_bytes();
    let share = percent(wait, plan.stream_bytes());
    let figures = [
        (
            "Code",
            format!("{}, for {purpose}{}", plan.code(), block_code_remark(is_block_code(plan))),
        ),
        ("Message", exact_size(plan.message_bytes())),
        ("Stream", stream_length(plan)),
        ("Memory", memory(plan)),
        ("Survives", budget(plan) + &burst_remark(plan)),
        ("Failure", chance_of_failure(plan)),
        (first, format!("after {} of an undamaged stream ({share})", size(wait))),
    ];
    let ending = [promise(plan.promise()), ("Ticket", plan.to_string())];
    figures.into_iter().chain(work::line(plan.work_per_byte())).chain(ending).collect()
}

fn about_packets(plan: &packet::Plan, terms: &Terms) -> Vec<(&'static str, String)> {
    let kind = match (plan.is_bare(), plan.is_keyed()) {
        (true, _) => "bare packet",
        (_, true) => "keyed frame",
        _ => "frame",
    };
    let number = plan.packets().map_or(format!("{kind}s"), |packets| counted(packets, kind));
    let up_to = if plan.is_up_to() { "up to " } else { "" };
    let length = |bytes: u64| format!("{up_to}{}", exact_size(bytes));
    let delay = plan.delay_packets();
    let delay_bytes = size(delay * plan.packet_bytes());
    let figures = [
        ("Code", format!("packets{}", block_code_remark(plan.shape().width == 1))),
        ("Message", plan.message_bytes().map_or("endless".to_owned(), length)),
        ("Stream", packet_stream_length(plan)),
        (
            "Packets",
            format!(
                "{number} of {}{}",
                counted(plan.packet_bytes(), "byte"),
                frame_code_remark(plan)
            ),
        ),
        ("Memory", memory_beside(plan.memory_bytes(), plan.message_bytes())),
        ("Sender", format!("{} of memory", exact_size(plan.sender_memory_bytes()))),
        (
            "Survives",
            jamming_budget(plan, terms)
                .unwrap_or_else(|| packet_budget(plan) + &random_remark(plan, terms)),
        ),
        ("Delay", format!("at worst {} ({delay_bytes} of the stream)", counted(delay, "packet"))),
    ];
    figures.into_iter().chain(packet_ending(plan)).collect()
}

fn about_live(plan: &packet::Plan, timing: Timing, terms: &Terms) -> Vec<(&'static str, String)> {
    let (shape, asked) = (plan.shape(), terms.timing().live);
    let source_rate = asked.and_then(|live| live.source_rate).unwrap_or(timing.capacity);
    let link_rate = plan.link_rate(source_rate).unwrap_or(0);
    let mut link = format!(
        "{}/s for an even source of {}/s, {} times as much",
        size(link_rate),
        size(source_rate),
        rounded(link_rate as f64 / source_rate.max(1) as f64)
    );
    if timing.peak_link_rate > link_rate {
        link += &format!(
            "\nand at most {}/s if the source comes in bursts",
            size(timing.peak_link_rate)
        );
    }
    let kind = if plan.is_keyed() { "keyed frames" } else { "frames" };
    let longest = counted(plan.packet_bytes(), "byte");
    let extras = match shape.step - shape.need {
        0 => String::new(),
        extras => format!(", and {} more after every {}", count(extras), count(shape.need)),
    };
    let outage = asked.map(|live| live.outage).filter(|outage| !outage.is_zero());
    let outages = outage.map_or(String::new(), |outage| {
        format!("\nand so outages of {} that are {} apart", seconds(outage), seconds(timing.delay))
    });
    let budget = counted(plan.budget_packets(), "lost packet");
    let span = count(plan.delay_packets());
    let figures = [
        ("Code", "packets, live".to_owned()),
        ("Message", format!("endless, at up to {}/s", size(timing.capacity))),
        ("Link", link),
        (
            "Packets",
            format!("{kind} of up to {longest}, one each {}{extras}", seconds(timing.tick)),
        ),
        ("Memory", memory_beside(plan.memory_bytes(), None)),
        ("Sender", format!("{} of memory, and its queue", exact_size(plan.sender_memory_bytes()))),
        (
            "Survives",
            format!("{budget} in any run of {span}{outages}{}", random_remark(plan, terms)),
        ),
        (
            "Delay",
            format!(
                "{} with no loss, and at worst {}",
                seconds(timing.tick),
                seconds(timing.delay)
            ),
        ),
    ];
    figures.into_iter().chain(packet_ending(plan)).collect()
}

fn packet_ending(plan: &packet::Plan) -> impl Iterator<Item = (&'static str, String)> {
    work::line(plan.work_per_byte()).into_iter().chain([
        promise(plan.promise()),
        ("Receiver", receiver_remark(plan).to_owned()),
        ("Ticket", plan.to_string()),
    ])
}

fn promise(sentences: &str) -> (&'static str, String) {
    ("Promise", sentences.replace(". ", ".\n"))
}

fn receiver_remark(plan: &packet::Plan) -> &'static str {
    match plan.needs_ticket() {
        true if plan.needs_serial() => {
            "must have the ticket and the run's serial, since the frames state neither"
        }
        true => "must have the ticket for this promise, since the packets do not state their plan",
        false => "needs no ticket, since each frame states the plan",
    }
}

fn burst_remark(plan: &Plan) -> String {
    match plan.budget_flips() / 8 {
        0 => String::new(),
        bytes => format!("\nand so any damage to {}", counted(bytes, "byte")),
    }
}

fn frame_code_remark(plan: &packet::Plan) -> String {
    let describe = |code: FrameCode| {
        let (words, message) = (code.words(), code.words() - code.checks());
        let place = code.sync_word().map_or("shuffled".to_owned(), |(bytes, _)| {
            format!("after a sync word of {}", counted(bytes, "byte"))
        });
        format!(
            "\neach Reed-Solomon [{words},{message}] over the inner code {:?}, {place}",
            code.inner()
        )
    };
    plan.frame_code().map(describe).unwrap_or_default()
}

/// Against jamming, flips and ruined frames draw on one budget. The command cannot be told of
/// bytes that go missing, so it speaks of frames that are ruined in place.
fn jamming_budget(plan: &packet::Plan, terms: &Terms) -> Option<String> {
    let (flips, tolerance) = plan.budget_flips().zip(plan.tolerance())?;
    let frames = plan.budget_packets();
    let alone = format!(
        "{} flipped bits anywhere, {tolerance} of the stream\nor {} ({}) ruined in place, anywhere",
        count(flips),
        counted(frames, "frame"),
        size(frames * plan.packet_bytes())
    );
    let flipped = match (terms.tolerate, terms.flips) {
        (Some(share), _) => format!("{share} of the bits flipped"),
        (_, Some(flips)) => format!("{} flipped", counted(flips, "bit")),
        _ => "fewer bits flipped".to_owned(),
    };
    let aimed = terms.lose.map(|loss| format!(", and {loss} of the stream ruined anywhere"));
    let random =
        terms.random_loss.map(|chance| format!(", and {chance} of the frames ruined at random"));
    Some(match aimed.into_iter().chain(random).collect::<String>() {
        losses if losses.is_empty() => alone,
        losses => format!("{alone}\nor, together, {flipped}{losses}"),
    })
}

fn random_remark(plan: &packet::Plan, terms: &Terms) -> String {
    let scope = if plan.packets().is_some() { "" } else { " in each 2^32 packets" };
    let damage = match (terms.random_loss, terms.noise) {
        (None, None) => return String::new(),
        (Some(loss), None) => format!("{loss}"),
        (None, Some(noise)) => format!("{noise} of the bits flipped"),
        (Some(loss), Some(noise)) => {
            format!("{loss} of the packets lost and {noise} of the bits flipped")
        }
    };
    format!("\nand so {damage} at random, except with probability 2^-30{scope}")
}

fn block_code_remark(is_block_code: bool) -> &'static str {
    if is_block_code {
        "\nThis plan is an ordinary block code: nothing shorter was found."
    } else {
        ""
    }
}

fn chance_of_failure(plan: &Plan) -> String {
    match plan.failure_probability() {
        0.0 => "probability 0 within the budget".to_owned(),
        1.0.. => "no proved bound on its probability".to_owned(),
        chance if plan.code() == Code::ReedMuller => {
            format!("probability of a wrong byte at most {} within the budget", rounded_up(chance))
        }
        chance => format!("probability at most {} within the budget", rounded_up(chance)),
    }
}

/// Two significant digits of a bound, such as `4.7e-10`, that still bound it.
fn rounded_up(bound: f64) -> String {
    let unit = 10f64.powf(bound.log10().floor() - 1.0);
    format!("{:.1e}", (bound / unit).ceil() * unit)
}
