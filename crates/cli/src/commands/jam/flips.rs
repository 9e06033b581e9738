//! Jamming the product and Reed–Muller codes.

use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::Plan;

use super::arguments::Arguments;
use super::stream::Stream;
use crate::args::forbid;
use crate::commands::receive::check_length;
use crate::console;
use crate::failure::{Result, refuse};
use crate::human::{count, counted};

pub(super) fn jam(arguments: &Arguments, plan: &Plan, mut stream: Stream) -> Result {
    let mut jammer = Jammer::new(plan, orders(arguments, plan)?)?;
    let length = stream.rewrite(arguments, |bytes| jammer.over(bytes))?;
    check_length(&stream.input, Some(length), plan);
    note_flips(jammer.flipped(), arguments.attack, plan.budget_flips());
    Ok(())
}

fn note_flips(flipped: u64, attack: &str, budget: u64) {
    let (flipped, budget) = (counted(flipped, "bit"), count(budget));
    console::note(format_args!(
        "flipped {flipped} with the {attack} attack; the budget is {budget}"
    ));
}

fn orders(arguments: &Arguments, plan: &Plan) -> Result<Orders> {
    let for_frames = [
        ("--packets", arguments.packets.is_some()),
        ("--start", arguments.start.is_some()),
        ("--drop", arguments.drop.is_some()),
        ("--recording", arguments.recording.is_some()),
    ];
    forbid(&for_frames, "is for packets, and this plan is for flipped bits")?;
    let Some(attack) = Attack::against(plan).find(|attack| attack.name() == arguments.attack)
    else {
        let names: Vec<&str> = Attack::against(plan).map(Attack::name).collect();
        refuse!(
            "the {} attack does not apply to the {} code; those that do are {}",
            arguments.attack,
            plan.code(),
            names.join(", ")
        );
    };
    let flips = arguments.fraction.unwrap_or(plan.tolerance()).flips_in(plan.stream_bytes());
    Ok(Orders::new(attack).with_flips(flips).with_seed(arguments.seed))
}
