//! The examples that update firmware: what their radio hears, and their life with a failing supply.

use anyhow::{Context, Result, bail, ensure};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use streamcode_adversary::loss::{self, Dropper};
use streamcode_stream::packet::{Identifier, Key, Plan, Transmitter};

use super::board::{Board, Device, KEY, ticket};
use crate::trial::random_bytes;

/// As in `board.h` and `board.c`.
const PAGE_BYTES: u32 = 256;
const CUT_IN_A_PAGE: i32 = 101;
const CUT_IN_A_CHECKPOINT: i32 = 102;
/// The C statuses, negated, of a radio that fell silent too soon, and of a stale serial.
const UNFINISHED: [i32; 4] = [16, 17, 18, 21];
const STALE: i32 = 29;

/// The chance that each bit of a coded frame flips, which is what `update_plan.h` is planned for.
const NOISE: f64 = 0.001;
const PACKETS_BETWEEN_REBOOTS: usize = 2000;
const MOST_LAPS: usize = 3;

/// One run of a sender, for the example of some name.
pub(super) struct Broadcast {
    pub(super) plan: Plan,
    pub(super) image: Vec<u8>,
    /// Three laps, each packet as the example's radio gives it.
    packets: Vec<Vec<u8>>,
}

impl Broadcast {
    /// Each `serial` has an image of its own.
    pub(super) fn new(name: &str, serial: u64) -> Result<Self> {
        let plan: Plan = ticket(name)?.parse()?;
        let limit = plan.message_bytes().context("the plan is endless")?;
        let image = random_bytes(if plan.is_up_to() { limit - 800 } else { limit }, serial);
        let (key, identifier) = (Key::from_bytes(&KEY), Identifier::of(&image));
        let mut digest = key.digest();
        digest.update(&image);
        let mut sender = match plan.is_keyed() {
            true => Transmitter::keyed(&plan, &key, serial, &digest.finish())?,
            false => Transmitter::new(&plan, identifier)?,
        };
        let (mut packets, mut random) = (Vec::new(), StdRng::seed_from_u64(serial));
        for _ in 0..MOST_LAPS {
            let mut numbers = 0u32..;
            let mut link = |packet: &[u8]| {
                let mut heard = packet.to_vec();
                if plan.is_bare() {
                    let header = [identifier, numbers.next().unwrap_or_default()];
                    heard.splice(..0, header.map(u32::to_le_bytes).concat());
                    // The end of C's struct is padded.
                    heard.resize(heard.len().next_multiple_of(size_of::<u32>()), 0);
                } else if plan.frame_code().is_some() {
                    for bit in 0..8 * heard.len() {
                        heard[bit / 8] ^= u8::from(random.random_bool(NOISE)) << (bit % 8);
                    }
                }
                packets.push(heard);
                anyhow::Ok(())
            };
            sender.send(&image, &mut link)?;
            sender.finish(&mut link)?;
            sender.next_lap()?;
        }
        Ok(Self { plan, image, packets })
    }

    fn lap(&self) -> &[Vec<u8>] {
        &self.packets[..self.packets.len() / MOST_LAPS]
    }

    /// One lap, after an `attack` with all of the budget that noise does not need.
    pub(super) fn heard_under(&self, attack: Option<loss::Attack>) -> Vec<u8> {
        let tenth = self.plan.frame_code().map(|_| self.lap().len().div_ceil(10) as u64);
        let mut dropper = attack.map(|attack| {
            let mut orders = loss::Orders::new(attack);
            orders.budget_packets = tenth;
            Dropper::new(&self.plan, orders)
        });
        let kept = self.lap().iter().filter(|_| !dropper.as_mut().is_some_and(Dropper::drops_next));
        kept.flatten().copied().collect()
    }

    fn check_installed(&self, device: &Device<'_>) -> Result<()> {
        let length = (self.image.len() as u32).to_le_bytes();
        ensure!(device.read("install.bin") == length, "the bootloader was not told the length");
        device.check_holds(&self.image)
    }
}

/// Cuts the power at random: in a page, in a checkpoint and between writes, in turn.
pub(super) fn cut_at_random(board: &Board, name: &str) -> Result<String> {
    let (broadcast, device) = (Broadcast::new(name, 1)?, board.device(name)?);
    let (mut random, lap) = (StdRng::seed_from_u64(2), broadcast.lap().len());
    let (mut cuts, mut reached) = ([0; 3], 0);
    for boot in 0..100 {
        let mut power = [u32::MAX; 2];
        let start = random.random_range(0..lap);
        let mut end = start + 2 * lap;
        match boot % 3 {
            0 => power[0] = random.random_range(0..60_000),
            1 => power[1] = random.random_range(0..1500),
            _ => end = start + random.random_range(0..lap / 2),
        }
        device.write("power.bin", &power.map(u32::to_le_bytes).concat())?;
        let heard = broadcast.packets[start..end].iter().filter(|_| !random.random_bool(0.02));
        let status = device.boot(&Vec::from_iter(heard.flatten().copied()))?;
        reached = check_order(&device, reached)?;
        match status {
            0 => {
                broadcast.check_installed(&device)?;
                ensure!(cuts.iter().all(|&count| count > 0), "{name} met too few cuts: {cuts:?}");
                let [pages, checkpoints, others] = cuts;
                return Ok(format!(
                    "`{name}` finished after {pages} power cuts in a page, {checkpoints} in a checkpoint and {others} elsewhere."
                ));
            }
            CUT_IN_A_PAGE => cuts[0] += 1,
            CUT_IN_A_CHECKPOINT => cuts[1] += 1,
            _ if UNFINISHED.contains(&status) => cuts[2] += 1,
            _ => bail!("{name} ended with status {status}"),
        }
        ensure!(device.read("install.bin").is_empty() || status == CUT_IN_A_CHECKPOINT);
    }
    bail!("{name} never finished")
}

/// Checks that a boot wrote successive pages, from no further on than earlier boots had `reached`.
/// Returns the offset that has been reached now.
fn check_order(device: &Device<'_>, reached: u32) -> Result<u32> {
    let journal = device.read("journal.bin");
    let offsets = Vec::from_iter(journal.as_chunks().0.iter().copied().map(u32::from_le_bytes));
    let is_in_order = offsets.first().is_none_or(|&first| first <= reached)
        && offsets.windows(2).all(|pair| pair[1] == pair[0] + PAGE_BYTES);
    ensure!(is_in_order, "pages were written out of order: {offsets:?}");
    Ok(offsets.last().map_or(reached, |last| reached.max(last + PAGE_BYTES)))
}

/// Reboots at a fixed period, and fails if the update takes too many laps.
pub(super) fn reboot_often(board: &Board, name: &str) -> Result<String> {
    let (broadcast, device) = (Broadcast::new(name, 1)?, board.device(name)?);
    let (mut sent, mut reached) = (0, 0);
    for packets in broadcast.packets.chunks(PACKETS_BETWEEN_REBOOTS) {
        let status = device.boot(&packets.concat())?;
        reached = check_order(&device, reached)?;
        sent += packets.len();
        if status == 0 {
            broadcast.check_installed(&device)?;
            let laps = sent as f64 / broadcast.lap().len() as f64;
            return Ok(format!(
                "`{name}`, rebooted every {PACKETS_BETWEEN_REBOOTS} packets, finished within {laps:.2} laps."
            ));
        }
        ensure!(UNFINISHED.contains(&status), "{name} ended with status {status}");
    }
    bail!("{name} did not finish in {MOST_LAPS} laps")
}

/// A newer run takes over from an unfinished one, and then neither can be replayed.
pub(super) fn replay(board: &Board, name: &str) -> Result<String> {
    let (old, new, device) =
        (Broadcast::new(name, 1)?, Broadcast::new(name, 2)?, board.device(name)?);
    let start_of = |run: &Broadcast| run.lap()[..run.lap().len() / 4].concat();
    let status = device.boot(&start_of(&old))?;
    ensure!(UNFINISHED.contains(&status) && !device.read("flash.bin").is_empty());
    let heard = [old.lap()[..old.lap().len() / 3].concat(), new.lap().concat()].concat();
    device.receive(&heard, &new.image)?;
    new.check_installed(&device)?;
    for run in [&old, &new] {
        let status = device.boot(&start_of(run))?;
        ensure!(status == STALE, "{name} met a replay with status {status}");
        ensure!(device.read("journal.bin").is_empty(), "{name} wrote a page of a replay");
    }
    Ok(format!("`{name}` left an unfinished run for a newer one, and refused replays of both."))
}
