//! A plan as a C header, which is also a plan file.

use streamcode_stream::product::ways;
use streamcode_stream::{AnyPlan, Code, Decoder, Options, Plan, Purpose, Scheme, packet};

use crate::console;
use crate::failure::{Failure, Result, refuse};

pub(super) fn print(plan: &AnyPlan) -> Result {
    let buffer_bytes = match plan {
        AnyPlan::Flips(plan) => buffer_for_flips(plan)?,
        AnyPlan::Packets(plan) => plan.memory_bytes(),
        _ => return Err(Failure::unknown_kind(plan)),
    };
    // With no include guard, a compiler accepts the same plan twice and reports two that differ.
    console::print("/* Written by `streamcode plan --c-header`. It also serves as --plan. */\n")?;
    console::print(format_args!("#define STREAMCODE_TICKET \"{plan}\""))?;
    define("BUFFER_BYTES", Some(buffer_bytes), "The receiver's buffer, at any alignment")?;
    let is_up_to = matches!(plan, AnyPlan::Packets(plan) if plan.is_up_to());
    let length = if is_up_to { "The greatest length" } else { "The length" };
    define("MESSAGE_BYTES", plan.message_bytes(), &format!("{length} of the message"))?;
    define("STREAM_BYTES", plan.stream_bytes(), &format!("{length} of the stream"))?;
    match plan {
        AnyPlan::Flips(plan) => define_names(plan),
        AnyPlan::Packets(plan) => define_packets(plan),
        _ => Ok(()),
    }
}

/// What `streamcode_decoder_init_named` takes, if that can read the plan.
fn define_names(plan: &Plan) -> Result {
    let Scheme::Product(layout) = plan.scheme() else { return Ok(()) };
    let Some(way) = ways::name_for(layout) else { return Ok(()) };
    let inner = layout.inner();
    let column_bits = 8 * layout.symbol_bytes();
    let row_bits = inner.dimension();
    console::print(format_args!(
        "\n/* For streamcode_decoder_init_named. */\n\
         #define STREAMCODE_METHOD (&streamcode_{way}_{column_bits}_{row_bits})\n\
         #define STREAMCODE_INNER (&streamcode_inner_{}_{row_bits}_{})",
        inner.length(),
        inner.distance()
    ))
}

fn define_packets(plan: &packet::Plan) -> Result {
    define("PACKET_BYTES", Some(plan.packet_bytes()), "The length of every packet")?;
    define("PACKETS", plan.packets(), "The packets in the stream")?;
    define("BUDGET_PACKETS", Some(plan.budget_packets()), "The packets that may be lost anywhere")?;
    let is_for_carousel = plan.packets().is_some() && plan.frame_code().is_none();
    let carousel = is_for_carousel.then(|| packet::Carousel::buffer_bytes(plan));
    define("CAROUSEL_BUFFER_BYTES", carousel, "The buffer of the sender with no heap")?;
    let Some(inner) = plan.frame_code().map(packet::FrameCode::inner) else { return Ok(()) };
    console::print(format_args!(
        "\n/* For streamcode_listener_options. */\n\
         #define STREAMCODE_FRAME_DECODER (&streamcode_frame_decoder_{}_{}_{})",
        inner.length(),
        inner.dimension(),
        inner.minimum_distance()
    ))
}

/// Prints a macro, if the plan has a `value` for it.
fn define(name: &str, value: Option<u64>, meaning: &str) -> Result {
    let Some(value) = value else { return Ok(()) };
    console::print(format_args!("\n/* {meaning}. */\n#define STREAMCODE_{name} {value}u"))
}

fn buffer_for_flips(plan: &Plan) -> Result<u64> {
    if plan.code() != Code::Product {
        refuse!(
            "the {} decoder does not run in a fixed buffer, so it has no C header",
            plan.code()
        );
    }
    Ok(match plan.purpose() {
        Purpose::Message => Decoder::buffer_bytes(plan, &Options::default())? as u64,
        // The receiver chooses its range, and the plan's memory covers any short one.
        _ => plan.memory_bytes(),
    })
}
