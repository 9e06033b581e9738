//! A tree of files through random loss and an outage.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{RANDOM_LOSS_PERCENT, Site};
use crate::network::ADDRESS;
use crate::shell::execute;
use crate::trial::MIB;

const LARGEST: &str = "tree/largest";
/// What an end may hold in all: the plan's memory, the reordering and input queues, and the names.
const MAX_RESIDENT_BYTES: u64 = 96 * MIB;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[arg(long, default_value_t = 10_000)]
    files: u32,
    /// The length of the largest file. The others have from 0 to 128 KiB.
    #[arg(long, default_value_t = 1024)]
    mebibytes: u64,
    /// How much of the stream the second outage takes. It must be past the budget.
    #[arg(long, default_value_t = 20)]
    gap_mebibytes: u64,
    /// The sender's terms. They must cover an outage of half a second.
    #[arg(long, default_value = "--memory 8MiB --lose 8MiB --random-loss 2% --rate 8MiB")]
    #[arg(allow_hyphen_values = true)]
    terms: String,
}

pub(super) fn run(site: &Site, options: &Options) -> Result<()> {
    let small_bytes = plant(site, options)?;
    println!(
        "{} files, {} bytes. {}",
        options.files,
        small_bytes + options.mebibytes * MIB,
        options.terms
    );
    let status = send(site, options, "whole", small_bytes / 4, 0)?;
    ensure!(status == Some(0), "the receiver ended with {status:?}");
    execute(Command::new("diff").args(["-r", "tree", "whole"]).current_dir(&site.folder))?;
    println!("Every file matches.\n\nWithout the largest file, and past the budget:");

    fs::remove_file(site.path(LARGEST))?;
    let status = send(site, options, "part", small_bytes / 4, options.gap_mebibytes * MIB)?;
    ensure!(status == Some(3), "the receiver ended with {status:?}");
    check_losses(site)
}

/// Writes the tree, and returns the bytes in all but its largest file.
fn plant(site: &Site, options: &Options) -> Result<u64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let (mut piece, mut total) = (vec![0; MIB as usize], 0);
    for number in 1..options.files {
        let folder = site.path(&format!("tree/{}/{}", number % 10, number % 97));
        let bytes = &mut piece[..rng.random_range(0.0..17.0f64).exp2() as usize - 1];
        rng.fill_bytes(bytes);
        fs::create_dir_all(&folder)?;
        fs::write(folder.join(number.to_string()), &bytes)?;
        total += bytes.len() as u64;
    }
    let mut largest = File::create(site.path(LARGEST))?;
    for _ in 0..options.mebibytes {
        rng.fill_bytes(&mut piece);
        largest.write_all(&piece)?;
    }
    Ok(total)
}

/// Sends the tree to `copy`, and returns the receiver's exit status. After `offset` bytes the link is
/// down for half a second, and then until `gap_bytes` have gone by.
fn send(
    site: &Site,
    options: &Options,
    copy: &str,
    offset: u64,
    gap_bytes: u64,
) -> Result<Option<i32>> {
    let mut receiver = site.decode(&format!("-o {copy}/ --timeout 60"))?;
    let mut sender = site.encode(&format!("tree -o {ADDRESS} --settle 0 {}", options.terms))?;
    let (start, mut was_cut) = (Instant::now(), false);
    let mut samples = Vec::new();
    while sender.0.try_wait()?.is_none() {
        thread::sleep(Duration::from_millis(500));
        let read = site.count("sender", "bytes_read");
        if read >= offset && !std::mem::replace(&mut was_cut, true) {
            site.link.set_loss(100)?;
            let (cut, end) = (Instant::now(), site.count("sender", "bytes_sent") + gap_bytes);
            thread::sleep(Duration::from_millis(500));
            while gap_bytes > 0
                && site.count("sender", "bytes_sent") < end
                && sender.0.try_wait()?.is_none()
            {
                thread::sleep(Duration::from_millis(200));
            }
            site.link.set_loss(RANDOM_LOSS_PERCENT)?;
            println!("The link was down for {:.1} s.", cut.elapsed().as_secs_f64());
        }
        samples.extend(sender.peak_bytes().zip(receiver.peak_bytes()).map(|peaks| (read, peaks)));
    }
    let status = receiver.0.wait()?.code();
    ensure!(sender.0.wait()?.success(), "the sender failed: {}", site.read("sender.log"));
    ensure!(was_cut, "the tree was sent before the outage began");

    println!("\n| Read, MiB | Sender's peak, KiB | Receiver's peak, KiB |\n|--:|--:|--:|");
    for (read, (sending, receiving)) in
        samples.chunks(samples.len().div_ceil(5)).flat_map(<[_]>::last)
    {
        println!("| {} | {} | {} |", read / MIB, sending / 1024, receiving / 1024);
    }
    let used = site
        .events("receiver", "status")
        .into_iter()
        .filter_map(|line| line["budget_used"].as_f64());
    let sent = site.events("sender", "end").pop().context("the sender wrote no totals")?;
    println!(
        "\nIt took {:.0} s, sent {} bytes, and used up to {:.0}% of the budget.\n{}",
        start.elapsed().as_secs_f64(),
        sent["bytes_sent"],
        100.0 * used.fold(0.0, f64::max),
        site.read("receiver.log").lines().last().unwrap_or_default()
    );
    let peak = samples.last().map(|(_, (sending, receiving))| *sending.max(receiving));
    ensure!(peak <= Some(MAX_RESIDENT_BYTES), "an end's memory grows");
    Ok(status)
}

/// Checks that the files which are missing were sent one after another, and are just those named.
fn check_losses(site: &Site) -> Result<()> {
    let paths = |end: &str, event: &str| -> Vec<String> {
        site.events(end, event)
            .iter()
            .filter_map(|line| line["path"].as_str().map(String::from))
            .collect()
    };
    let (sent, named) =
        (paths("sender", "file"), BTreeSet::from_iter(paths("receiver", "file_lost")));
    let mut missing = Vec::new();
    for (index, path) in sent.iter().enumerate() {
        match fs::read(site.path(&format!("part/{path}"))) {
            Ok(copy) => {
                ensure!(copy == fs::read(site.path(&format!("tree/{path}")))?, "{path} is wrong")
            }
            Err(_) => missing.push(index),
        }
    }
    let found = execute(Command::new("find").arg(site.path("part")).args(["-type", "f"]))?;
    ensure!(
        found.lines().count() + missing.len() == sent.len(),
        "a file appeared that was not sent"
    );
    ensure!(
        missing.iter().map(|&index| sent[index].clone()).collect::<BTreeSet<_>>() == named,
        "the names differ"
    );
    ensure!(
        missing.windows(2).all(|pair| pair[0] + 1 == pair[1]),
        "files outside the gap were lost"
    );
    println!(
        "{} successive files of {} were lost, and each was named. The rest match.",
        missing.len(),
        sent.len()
    );
    Ok(())
}
