//! Jamming: of the product and Reed–Muller codes, and of keyed plans against flipped bits.

use streamcode_adversary::{Attack, Jammer, Orders, keyed_jam, loss};
use streamcode_stream::{Plan, packet};

use super::arguments::{Arguments, keyed_jammers};
use super::stream::Stream;
use crate::commands::receive::check_length;
use crate::console;
use crate::failure::{Failure, Result};
use crate::human::{count, counted};

pub(super) fn jam(arguments: &Arguments, plan: &Plan, mut stream: Stream) -> Result {
    arguments.allow_only(&["--fraction"], "a plan for flipped bits that has no frames")?;
    let name = arguments.attack.unwrap_or_default();
    let suited = || Attack::against(plan);
    let Some(attack) = suited().find(|attack| attack.name() == name) else {
        return Err(unsuited(
            name,
            &format!("the {} code", plan.code()),
            suited().map(Attack::name),
        ));
    };
    let flips = arguments.fraction.unwrap_or(plan.tolerance()).flips_in(plan.stream_bytes());
    let orders = Orders::new(attack).with_flips(flips).with_seed(arguments.seed);
    let mut jammer = Jammer::new(plan, orders)?;
    let length = stream.rewrite(arguments, |bytes| jammer.over(bytes))?;
    check_length(&stream.input, Some(length), plan);
    note_flips(jammer.flipped(), name, plan.budget_flips());
    Ok(())
}

pub(super) fn jam_keyed(
    arguments: &Arguments,
    name: &str,
    plan: &packet::Plan,
    mut stream: Stream,
) -> Result {
    use keyed_jam::Attack::{ForgedPrefix, Toward};

    let Some(attack) = keyed_jammers().find(|attack| attack.name() == name) else {
        let names = keyed_jammers().map(keyed_jam::Attack::name);
        let droppers = loss::Attack::ALL.iter().filter(|&&attack| attack != loss::Attack::Burst);
        let names = names.chain(droppers.map(|attack| attack.name()));
        return Err(unsuited(name, "a keyed plan against flipped bits", names));
    };
    let mut allowed = vec!["--fraction", "--packets", "--start", "--noise"];
    allowed.extend(matches!(attack, ForgedPrefix | Toward).then_some("--recording"));
    arguments.allow_only(&allowed, &format!("the {attack} attack on a keyed plan"))?;

    let recording = stream.read_recording(arguments)?;
    let mut orders = keyed_jam::Orders::new(attack)
        .with_wiped_frames(arguments.packets.unwrap_or(0))
        .with_seed(arguments.seed)
        .with_recording(&recording);
    orders.flips =
        arguments.fraction.zip(plan.stream_bytes()).map(|(share, all)| share.flips_in(all));
    orders.start = arguments.start;
    let mut jammer = keyed_jam::Jammer::new(plan, orders)?;
    stream.carry(arguments, plan, &mut jammer, arguments.noise)?;
    note_flips(jammer.flipped(), name, plan.budget_flips().unwrap_or(0));
    Ok(())
}

/// The refusal of an attack that is not among the `suited` ones for its `target`.
pub(super) fn unsuited<'a>(
    name: &str,
    target: &str,
    suited: impl Iterator<Item = &'a str>,
) -> Failure {
    let suited = suited.collect::<Vec<_>>().join(", ");
    Failure::Refused(format!(
        "the {name} attack does not apply to {target}; those that do are {suited}"
    ))
}

fn note_flips(flipped: u64, attack: &str, budget: u64) {
    let (flipped, budget) = (counted(flipped, "bit"), count(budget));
    console::note(format_args!(
        "flipped {flipped} with the {attack} attack; the budget is {budget}"
    ));
}
