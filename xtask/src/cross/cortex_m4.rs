//! The C library on an emulated Cortex-M4: its tests, and its examples under attack.

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use streamcode_adversary::{Attack, Orders, loss};
use streamcode_stream::packet::{self, Key};

use super::board::{Board, CORTEX_M4, KEY, source, ticket};
use super::calls::Calls;
use super::flash::{self, Library};
use super::tools::Tools;
use super::updates::{self, Broadcast};
use crate::trial::{KIB, Trial, random_bytes};

/// The rates of the links that queues are worked out for, in bits a second.
const RATES: [u64; 3] = [9_600, 50_000, 250_000];

/// A program in `crates/capi/examples/cortex-m4`, and the most that it may take. The limits of
/// the three updates' flash and stack are promises. The others are a little above the figures
/// reached, so that growth is noticed.
struct Example {
    name: &'static str,
    flash_bytes: u64,
    stack_bytes: u64,
    instructions_a_call: u64,
}

const BARE_UPDATE: Example = Example {
    name: "bare_update",
    flash_bytes: 24 * KIB,
    stack_bytes: 3 * KIB,
    instructions_a_call: 200_000,
};

const KEYED_UPDATE: Example =
    Example { name: "keyed_update", flash_bytes: 40 * KIB, ..BARE_UPDATE };

const UPDATE: Example = Example {
    name: "update",
    flash_bytes: 64 * KIB,
    instructions_a_call: 2_500_000,
    ..KEYED_UPDATE
};

const NOISY_LINK: Example = Example {
    name: "noisy_link",
    flash_bytes: 64 * KIB,
    stack_bytes: 4 * KIB,
    instructions_a_call: u64::MAX,
};

const DOWNLINK: Example = Example {
    name: "downlink",
    flash_bytes: 30 * KIB,
    instructions_a_call: u64::MAX,
    ..BARE_UPDATE
};

/// The static data and the stack of the sender.
const DOWNLINK_RAM_BYTES: u64 = 6 * KIB;

/// What the radio gives under one attack.
struct Signal {
    attack: &'static str,
    bytes: Vec<u8>,
}

type Scenario = fn(&Board, &str) -> Result<String>;

pub(super) fn run(tools: &Tools) -> Result<()> {
    let board = Board::build(tools, CORTEX_M4)?;
    board.run_tests()?;
    println!("\nOn an emulated Cortex-M4:\n");
    let scenarios: [(Scenario, Example); 6] = [
        (updates::cut_at_random, UPDATE),
        (updates::reboot_often, UPDATE),
        (updates::replay, UPDATE),
        (updates::replay, KEYED_UPDATE),
        (updates::cut_at_random, BARE_UPDATE),
        (updates::reboot_often, BARE_UPDATE),
    ];
    scenarios.par_iter().try_for_each(|(scenario, example)| {
        scenario(&board, example.name).map(|outcome| println!("{outcome}"))
    })?;

    // A key and a frame code cost the same under any loss, so two droppers are enough for them.
    let some = &[loss::Attack::Random, loss::Attack::Worst][..];
    let mut excesses = Vec::new();
    for (example, attacks) in
        [(BARE_UPDATE, loss::Attack::ALL), (KEYED_UPDATE, some), (UPDATE, some)]
    {
        let broadcast = Broadcast::new(example.name, 1)?;
        let signals = lossy_packets(&broadcast, attacks);
        excesses.extend(measure_receiver(&board, &example, &broadcast.image, &signals)?);
    }
    excesses.extend(measure_sender(&board)?);
    let (file, signals) = jammed_streams()?;
    excesses.extend(measure_receiver(&board, &NOISY_LINK, &file, &signals)?);
    measure_parts(&board)?;
    ensure!(excesses.is_empty(), "past a limit:\n{}", excesses.join("\n"));
    Ok(())
}

/// Prints an example's figures, and returns those that are past their limits.
fn measure_receiver(
    board: &Board,
    example: &Example,
    message: &[u8],
    signals: &[Signal],
) -> Result<Vec<String>> {
    // The flash is that of this program, so it must work too.
    board.device(example.name)?.receive(&signals[0].bytes, message)?;
    let metered = |signal: &Signal| {
        let device = board.device(&format!("{}_metered", example.name))?;
        device
            .receive(&signal.bytes, message)
            .with_context(|| format!("under {}", signal.attack))?;
        Calls::read(&device.read("meter.bin"))
    };
    let runs: Vec<Calls> = signals.par_iter().map(metered).collect::<Result<_>>()?;
    let excesses = judge(board, example, &runs)?;
    print_table(signals, &runs);
    Ok(excesses)
}

/// The same for the sender, whose frames must be those that a host makes.
fn measure_sender(board: &Board) -> Result<Vec<String>> {
    let plan: packet::Plan = ticket(KEYED_UPDATE.name)?.parse()?;
    let picture = random_bytes(plan.message_bytes().context("the plan is endless")?, 0);
    let device = board.device(&format!("{}_metered", DOWNLINK.name))?;
    device.write("flash.bin", &picture)?;
    device.write("serial.bin", &6u64.to_le_bytes())?;
    let status = device.boot(&[])?;
    let wanted = packet::encode_keyed(&plan, &Key::from_bytes(&KEY), 7, &picture)?;
    ensure!(status == 0 && device.read("radio.bin") == wanted, "the sender's frames are wrong");

    let run = Calls::read(&device.read("meter.bin"))?;
    let mut excesses = judge(board, &DOWNLINK, std::slice::from_ref(&run))?;
    println!(
        "{:.0} instructions a byte, and at most {} in a call. It keeps up with {:.0} bit/s.",
        run.instructions_a_byte(),
        run.longest(),
        run.bits_a_second()
    );
    let ram = flash::of_program(&board.program(DOWNLINK.name))?.ram + run.stack_bytes;
    excesses.extend(excess(DOWNLINK.name, "bytes of RAM", ram, DOWNLINK_RAM_BYTES));
    Ok(excesses)
}

/// Prints the memory of an example, and returns the figures of its `runs` that are past their limits.
fn judge(board: &Board, example: &Example, runs: &[Calls]) -> Result<Vec<String>> {
    let name = example.name;
    let flash::Size { flash, ram } = flash::of_program(&board.program(name))?;
    let most = |figure: fn(&Calls) -> u64| runs.iter().map(figure).max().unwrap_or(0);
    let (stack, start) = (most(|run| run.stack_bytes), most(|run| run.start));
    println!(
        "\n`{name}`: {flash} bytes of flash, {ram} of static RAM, {stack} of stack, {start} instructions to start.\n"
    );
    let checks = [
        excess(name, "bytes of flash", flash, example.flash_bytes),
        excess(name, "bytes of stack", stack, example.stack_bytes),
        excess(name, "instructions a call", most(Calls::longest), example.instructions_a_call),
    ];
    Ok(checks.into_iter().flatten().collect())
}

/// Prints the flash of each part of the library.
fn measure_parts(board: &Board) -> Result<()> {
    let library = Library { archive: &board.archive(), script: &source().join("board.ld") };
    println!("\n| Part of the library | Bytes of flash |\n|---|--:|");
    let part = |title: &str, prefix: &str, functions: &str| -> Result<u64> {
        let symbols = Vec::from_iter(functions.split(' ').map(|name| format!("{prefix}_{name}")));
        let bytes = library.flash(&symbols)?;
        println!("| {title} | {bytes} |");
        Ok(bytes)
    };
    let every_call = "init push push_bare offer offer_bare work finish get_report";
    part("Receiver, bare packets", "receiver", "init offer_bare work finish")?;
    part("Receiver, every function", "receiver", every_call)?;
    let calls = "listener_offer listener_work listener_finish listener_get_checkpoint";
    for chosen in [
        "listener_init_keyed",
        "listener_init_coded frame_decoder_8_8_1",
        "listener_init_coded frame_decoder_15_10_4",
        "listener_init_coded frame_decoder_24_12_8",
        "listener_init",
        "listener_init frame_decoder_any",
    ] {
        let symbols = Vec::from_iter(chosen.split(' ').chain(calls.split(' ')));
        println!("| {chosen} | {} |", library.flash(&symbols)?);
    }
    let named = library.named_decoders()?;
    for (title, decoder) in [("least", named.first()), ("most", named.last())] {
        let (bytes, names) = decoder.context("the catalogue is empty")?;
        println!("| Named decoder, {title}: {names} | {bytes} |");
    }
    part("Decoder of any ticket", "decoder", "init push finish")?;
    part("Packet sender", "sender", "new write flush finish next free")?;
    part("Encoder", "encoder", "new fill free")?;
    part("Reed–Solomon", "rs", "new encode check decode free")?;
    part("Texts of statuses", "status", "text")?;
    Ok(())
}

/// One lap of a broadcast: whole, and after each dropper.
fn lossy_packets(broadcast: &Broadcast, attacks: &[loss::Attack]) -> Vec<Signal> {
    let signal = |attack: Option<loss::Attack>| Signal {
        attack: attack.map_or("none", loss::Attack::name),
        bytes: broadcast.heard_under(attack),
    };
    [None].into_iter().chain(attacks.iter().copied().map(Some)).map(signal).collect()
}

/// A file, and its stream: clean, and after each jammer.
fn jammed_streams() -> Result<(Vec<u8>, Vec<Signal>)> {
    let trial = Trial::new(ticket(NOISY_LINK.name)?.parse()?, 0);
    let stream = trial.encode()?;
    let mut signals = vec![Signal { attack: "none", bytes: stream.clone() }];
    for attack in Attack::against(&trial.plan) {
        let bytes = trial.jam(&stream, &[Orders::new(attack)])?;
        signals.push(Signal { attack: attack.name(), bytes });
    }
    Ok((trial.message, signals))
}

fn print_table(signals: &[Signal], runs: &[Calls]) {
    let queues = RATES.map(|rate| format!(" Queue at {rate} bit/s |")).concat();
    println!(
        "| Attack | Instructions a byte | Longest call | Stack | Keeps up with, bit/s |{queues}"
    );
    println!("|---|{}", "--:|".repeat(4 + RATES.len()));
    for (Signal { attack, .. }, run) in signals.iter().zip(runs) {
        let queues = RATES.map(|rate| format!(" {} |", run.queue_bytes(rate))).concat();
        println!(
            "| {attack} | {:.0} | {} | {} | {:.0} |{queues}",
            run.instructions_a_byte(),
            run.longest(),
            run.stack_bytes,
            run.bits_a_second()
        );
    }
}

fn excess(what: &str, unit: &str, found: u64, most: u64) -> Option<String> {
    (found > most).then(|| format!("{what} takes {found} {unit}, and may take {most}"))
}
