//! Attacks on frames: dropping them, and sending false ones.

use streamcode_adversary::link::{Carried, Link};
use streamcode_adversary::loss::{self, Dropper};
use streamcode_adversary::tamper::{self, Tamperer};
use streamcode_stream::packet::Plan;

use super::arguments::Arguments;
use super::stream::Stream;
use crate::args::forbid;
use crate::commands::receive::BARE;
use crate::console;
use crate::failure::{Result, refuse};
use crate::files::Input;
use crate::human::{count, counted, size};

/// A recording is held in memory.
const MAX_RECORDING_BYTES: u64 = 1 << 30;

pub(super) fn attack(arguments: &Arguments, plan: &Plan, stream: Stream) -> Result {
    if plan.is_bare() {
        refuse!("{BARE}");
    }
    match (arguments.attack.parse(), arguments.attack.parse()) {
        (Ok(attack), _) => thin(arguments, attack, plan, stream),
        (_, Ok(attack)) => tamper(arguments, attack, plan, stream),
        (Err(unknown), _) => {
            let others: Vec<&str> =
                tamper::Attack::ALL.iter().map(|attack| attack.name()).collect();
            refuse!("{unknown}, {}", others.join(", "))
        }
    }
}

fn thin(arguments: &Arguments, attack: loss::Attack, plan: &Plan, mut stream: Stream) -> Result {
    let for_tampering =
        [("--drop", arguments.drop.is_some()), ("--recording", arguments.recording.is_some())];
    forbid(&for_tampering, &format!("does not go with {attack}, which only drops packets"))?;
    let mut dropper = Dropper::new(plan, loss_orders(arguments, attack, plan)?);
    let written = carry(arguments, plan, &mut dropper, &mut stream);
    if dropper.packets() > 0 && dropper.dropped() == dropper.packets() {
        refuse!("the {attack} attack dropped every packet, so there is no stream to write");
    }
    written.map(|()| note_losses(&dropper, attack, plan))
}

fn tamper(
    arguments: &Arguments,
    attack: tamper::Attack,
    plan: &Plan,
    mut stream: Stream,
) -> Result {
    let mut recording = Vec::new();
    match (&arguments.recording, attack) {
        (Some(path), tamper::Attack::Rollback | tamper::Attack::Barrage) => {
            let file = stream.recording.insert(Input::open(path, "recording")?);
            if !file.read_within(MAX_RECORDING_BYTES, &mut recording)? {
                refuse!("the recording {file} is past the limit of {}", size(MAX_RECORDING_BYTES));
            }
        }
        (Some(_), _) => refuse!("the {attack} attack does not use --recording"),
        (None, tamper::Attack::Rollback) => {
            refuse!("the {attack} attack needs --recording, with the stream of an earlier run")
        }
        (None, _) => {}
    }
    let dropping = arguments.drop.unwrap_or(loss::Attack::Worst);
    let loss = loss_orders(arguments, dropping, plan)?;
    let orders = tamper::Orders::new(attack).with_loss(loss).with_recording(&recording);
    let mut tamperer = Tamperer::new(plan, orders)?;
    carry(arguments, plan, &mut tamperer, &mut stream)?;
    let injected = counted(tamperer.injected_bytes(), "byte");
    console::note(format_args!("injected {injected} with the {attack} attack"));
    note_losses(tamperer.dropper(), dropping, plan);
    Ok(())
}

fn loss_orders(arguments: &Arguments, attack: loss::Attack, plan: &Plan) -> Result<loss::Orders> {
    match (arguments.start, plan.packets()) {
        (Some(_), _) if matches!(attack, loss::Attack::Random | loss::Attack::Bursty) => {
            refuse!("the {attack} attack has no --start");
        }
        (Some(start), Some(packets)) if start >= packets => {
            refuse!("--start {start} is past the stream's {}", counted(packets, "packet"));
        }
        _ => {}
    }
    let mut orders = loss::Orders::new(attack).with_seed(arguments.seed);
    orders.share = arguments.fraction;
    orders.budget_packets = arguments.packets;
    orders.start = arguments.start;
    Ok(orders)
}

fn carry(arguments: &Arguments, plan: &Plan, link: &mut dyn Link, stream: &mut Stream) -> Result {
    // A link counts frames by their length, and would cut across those of another plan.
    if let Some(length) = stream.input.length().filter(|length| length % plan.packet_bytes() != 0) {
        console::warn(format_args!(
            "{} has {}, which is not a whole number of the plan's frames of {}",
            stream.input,
            counted(length, "byte"),
            count(plan.packet_bytes())
        ));
    }
    stream.rewrite(arguments, |bytes| Carried::new(plan, link, bytes)).map(drop)
}

fn note_losses(dropper: &Dropper, attack: loss::Attack, plan: &Plan) {
    console::note(format_args!(
        "dropped {} of {} with the {attack} attack; the budget is {}{}",
        count(dropper.dropped()),
        counted(dropper.packets(), "packet"),
        count(plan.budget_packets()),
        if plan.refill_rate() > 0.0 { ", and it refills" } else { "" }
    ));
}
