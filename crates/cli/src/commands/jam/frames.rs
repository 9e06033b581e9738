//! Attacks on frames: dropping them, slipping them, and sending false ones.

use streamcode_adversary::loss::{self, Dropper};
use streamcode_adversary::noise::Slips;
use streamcode_adversary::tamper::{self, Tamperer};
use streamcode_stream::packet::Plan;

use super::arguments::Arguments;
use super::flips::{jam_keyed, unsuited};
use super::stream::Stream;
use crate::commands::receive::BARE;
use crate::console;
use crate::failure::{Result, refuse};
use crate::human::{count, counted};

/// The flags that go with every attack that drops packets.
const LOSS_FLAGS: [&str; 5] = ["--fraction", "--packets", "--start", "--noise", "--invert"];

pub(super) fn attack(arguments: &Arguments, plan: &Plan, mut stream: Stream) -> Result {
    if plan.is_bare() {
        refuse!("{BARE}");
    }
    let Some(name) = arguments.attack else {
        arguments.allow_only(&["--noise", "--invert"], "noise alone; name an --attack")?;
        return stream.carry(arguments, plan, &mut (), arguments.noise);
    };
    match (name.parse(), name.parse()) {
        // Against jamming, `burst` is the jammer of that name.
        (Ok(attack), _) if !plan.needs_serial() || attack != loss::Attack::Burst => {
            thin(arguments, attack, plan, stream)
        }
        _ if plan.needs_serial() => jam_keyed(arguments, name, plan, stream),
        (_, Ok(attack)) => tamper(arguments, attack, plan, stream),
        _ if name == "noise" && arguments.fraction.is_some() => {
            arguments.allow_only(&["--fraction", "--invert"], "the noise attack on frames")?;
            stream.carry(arguments, plan, &mut (), arguments.fraction)
        }
        _ if name == "noise" => {
            refuse!("this plan has no budget of flips; give a rate with --noise")
        }
        _ => {
            let droppers = loss::Attack::ALL.iter().map(|attack| attack.name());
            let tamperers = tamper::Attack::ALL.iter().map(|attack| attack.name());
            Err(unsuited(name, "packets", droppers.chain(tamperers)))
        }
    }
}

fn thin(arguments: &Arguments, attack: loss::Attack, plan: &Plan, mut stream: Stream) -> Result {
    let subject = format!("the {attack} attack, which only drops packets");
    arguments.allow_only(&[&LOSS_FLAGS[..], &["--slip"]].concat(), &subject)?;
    let mut dropper = Dropper::new(plan, loss_orders(arguments, attack, plan)?);
    if arguments.slip {
        // The dropper and the noise have the seeds on either side.
        let mut slips = Slips::new(dropper, arguments.seed.wrapping_add(1));
        stream.carry(arguments, plan, &mut slips, arguments.noise)?;
        note_losses("slipped", slips.dropper(), attack, plan);
        return Ok(());
    }
    let written = stream.carry(arguments, plan, &mut dropper, arguments.noise);
    if plan.needs_serial() {
        return written.map(|()| note_losses("wiped", &dropper, attack, plan));
    }
    if dropper.packets() > 0 && dropper.dropped() == dropper.packets() {
        refuse!("the {attack} attack dropped every packet, so there is no stream to write");
    }
    written.map(|()| note_losses("dropped", &dropper, attack, plan))
}

fn tamper(
    arguments: &Arguments,
    attack: tamper::Attack,
    plan: &Plan,
    mut stream: Stream,
) -> Result {
    use tamper::Attack::{Barrage, Rollback};

    let mut allowed = [&LOSS_FLAGS[..], &["--drop"]].concat();
    allowed.extend(matches!(attack, Rollback | Barrage).then_some("--recording"));
    arguments.allow_only(&allowed, &format!("the {attack} attack"))?;
    if attack == Rollback && arguments.recording.is_none() {
        refuse!("the {attack} attack needs --recording, with the stream of an earlier run");
    }
    let recording = stream.read_recording(arguments)?;
    let dropping = arguments.drop.unwrap_or(loss::Attack::Worst);
    let loss = loss_orders(arguments, dropping, plan)?;
    let orders = tamper::Orders::new(attack).with_loss(loss).with_recording(&recording);
    let mut tamperer = Tamperer::new(plan, orders)?;
    stream.carry(arguments, plan, &mut tamperer, arguments.noise)?;
    let injected = counted(tamperer.injected_bytes(), "byte");
    console::note(format_args!("injected {injected} with the {attack} attack"));
    note_losses("dropped", tamperer.dropper(), dropping, plan);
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
    // A ticket does not say how much of the budget is for the frames that the noise destroys.
    let is_sized = arguments.fraction.is_some() || arguments.packets.is_some();
    if arguments.noise.is_some() && !is_sized {
        console::warn(
            "the attack takes the whole budget, and leaves none for the frames that the noise \
             destroys; give the plan's --lose as --fraction or --packets",
        );
    }
    let mut orders = loss::Orders::new(attack).with_seed(arguments.seed);
    orders.share = arguments.fraction;
    orders.budget_packets = arguments.packets;
    orders.start = arguments.start;
    Ok(orders)
}

fn note_losses(verb: &str, dropper: &Dropper, attack: loss::Attack, plan: &Plan) {
    console::note(format_args!(
        "{verb} {} of {} with the {attack} attack; the budget is {}{}",
        count(dropper.dropped()),
        counted(dropper.packets(), "packet"),
        count(plan.budget_packets()),
        if plan.refill_rate() > 0.0 { ", and it refills" } else { "" }
    ));
}
