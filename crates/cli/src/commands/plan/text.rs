//! A plan for a person to read.

use streamcode_stream::{AnyPlan, Code, Plan, Purpose, Tolerance, packet};

use crate::console;
use crate::describe::{
    budget, is_block_code, memory, memory_beside, packet_budget, packet_stream_length,
    stream_length,
};
use crate::failure::{Failure, Result};
use crate::human::{counted, exact_size, percent, size};

const LABEL_WIDTH: usize = 12;

/// A plan does not record the `random_loss` that it was made for.
pub(super) fn print(plan: &AnyPlan, random_loss: Option<Tolerance>) -> Result {
    let lines = match plan {
        AnyPlan::Flips(plan) => about_flips(plan),
        AnyPlan::Packets(plan) => about_packets(plan, random_loss),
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
    vec![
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
        ("Promise", plan.promise().replace(". ", ".\n")),
        ("Ticket", plan.to_string()),
    ]
}

fn about_packets(
    plan: &packet::Plan,
    random_loss: Option<Tolerance>,
) -> Vec<(&'static str, String)> {
    let kind = match (plan.is_bare(), plan.is_keyed()) {
        (true, _) => "bare packet",
        (_, true) => "keyed frame",
        _ => "frame",
    };
    let receiver = match plan.needs_ticket() {
        true => "must have the ticket for this promise, since the packets do not state their plan",
        false => "needs no ticket, since each frame states the plan",
    };
    let number = plan.packets().map_or(format!("{kind}s"), |packets| counted(packets, kind));
    let delay = plan.delay_packets();
    let delay_bytes = size(delay * plan.packet_bytes());
    vec![
        ("Code", format!("packets{}", block_code_remark(plan.shape().width == 1))),
        ("Message", plan.message_bytes().map_or("endless".to_owned(), exact_size)),
        ("Stream", packet_stream_length(plan)),
        ("Packets", format!("{number} of {}", counted(plan.packet_bytes(), "byte"))),
        ("Memory", memory_beside(plan.memory_bytes(), plan.message_bytes())),
        ("Sender", format!("{} of memory", exact_size(plan.sender_memory_bytes()))),
        ("Survives", packet_budget(plan) + &random_remark(plan, random_loss)),
        ("Delay", format!("at worst {} ({delay_bytes} of the stream)", counted(delay, "packet"))),
        ("Promise", plan.promise().replace(". ", ".\n")),
        ("Receiver", receiver.to_owned()),
        ("Ticket", plan.to_string()),
    ]
}

fn burst_remark(plan: &Plan) -> String {
    match plan.budget_flips() / 8 {
        0 => String::new(),
        bytes => format!("\nand so any damage to {}", counted(bytes, "byte")),
    }
}

fn random_remark(plan: &packet::Plan, random_loss: Option<Tolerance>) -> String {
    let scope = if plan.packets().is_some() { "" } else { " in each 2^32 packets" };
    random_loss.map_or(String::new(), |chance| {
        format!("\nand so {chance} at random, but for a chance of 2^-30{scope}")
    })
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
