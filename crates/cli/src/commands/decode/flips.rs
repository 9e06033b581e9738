//! Decoding a stream whose bits were flipped.

use std::io::Read;

use streamcode_stream::{AnyPlan, DecodeError, Decoder, Options, Plan, Report, SetupError, io};

use super::{Arguments, gave_up, silence};
use crate::args::forbid;
use crate::commands::receive::{check_damage, check_length, damage, secret_rng};
use crate::console;
use crate::failure::{Failure, Result};
use crate::files::{Input, Output, PlanSource};
use crate::human::{counted, percent};
use crate::link::Inbox;
use crate::trace::Tracer;

pub(super) fn receive(
    arguments: &Arguments,
    plan: &Plan,
    source: &PlanSource,
    mut stream: Input,
) -> Result {
    forbid(&[("--resume", arguments.resume)], "needs a stream of packets")?;
    let mut options = Options::default();
    options.range = arguments.range.map(|range| range.within(plan.message_bytes()));
    options.memory_bytes = arguments.memory;
    let wanted = options.range.clone().unwrap_or(0..plan.message_bytes());
    let mut decoder = Decoder::with_options(plan, &options, &mut secret_rng()?).map_err(advise)?;
    let output = Output::create(&arguments.output, &source.inputs_with(&[&stream]))?;
    check_length(&stream, stream.length(), plan);
    let tracer = arguments.trace.is_some().then_some(&arguments.tracer);
    if let Some(tracer) = tracer {
        // The Reed–Muller code has no single buffer, so its limit stands for one.
        let limit = arguments.memory.unwrap_or(plan.memory_bytes());
        let memory = Decoder::buffer_bytes(plan, &options).map_or(limit, |bytes| bytes as u64);
        tracer.start(AnyPlan::Flips(*plan), memory);
    }

    let name = stream.title();
    let mut silent_for = None;
    let decoded = if stream.is_port() || arguments.timeout.is_some() {
        let mut reader = Inbox::of_file(stream)?.until_silence(arguments.timeout);
        let decoded = decode(&mut decoder, plan, &mut reader, &output, tracer);
        silent_for = arguments.timeout.filter(|_| reader.fell_silent);
        decoded
    } else {
        decode(&mut decoder, plan, &mut stream, &output, tracer)
    };
    let report = decoded.map_err(|error| match error {
        io::Error::Read(error) => Failure::reading(&name, &error),
        io::Error::Write(error) => output.failure(&error),
        io::Error::Decode(error) => undecoded(&error, &silence(silent_for, &name), &output),
        error => Failure::Refused(error.to_string()),
    })?;
    output.finish()?;
    check_damage(report, plan)?;
    console::note(format_args!(
        "decoded {} from {} of the stream; {}",
        counted(wanted.end - wanted.start, "byte"),
        percent(report.bytes_read, plan.stream_bytes()),
        damage(report, plan)
    ));
    Ok(())
}

fn decode(
    decoder: &mut Decoder<'_>,
    plan: &Plan,
    stream: &mut dyn Read,
    output: &Output,
    tracer: Option<&Tracer>,
) -> std::result::Result<Report, io::Error> {
    let progress = output.progress("decoding", Some(plan.stream_bytes()));
    let stream = progress.wrap_read(stream);
    match tracer {
        Some(tracer) => io::decode_observed(decoder, stream, output, |event| tracer.observe(event)),
        None => io::decode(decoder, stream, output),
    }
}

/// Adds the flags that would help.
fn advise(error: SetupError) -> Failure {
    let advice = match error {
        SetupError::RangeTooWide { needed, .. } if needed > Plan::MAX_MEMORY_BYTES => {
            "ask for fewer bytes with --range".to_owned()
        }
        SetupError::RangeTooWide { wanted: 2.., needed, .. } => {
            format!("ask for fewer bytes with --range, or give --memory {needed}")
        }
        SetupError::Memory { needed, .. } | SetupError::RangeTooWide { needed, .. }
            if needed <= Plan::MAX_MEMORY_BYTES =>
        {
            format!("give --memory {needed}")
        }
        _ => return error.into(),
    };
    Failure::Refused(format!("{error}; {advice}"))
}

fn undecoded(error: &DecodeError, silence: &str, output: &Output) -> Failure {
    let prefix = "a prefix that is right if the flips were within the budget";
    gave_up(format_args!("{silence}{error}"), error.written(), prefix, output)
}
