//! Sends a large message between two runs of the command, over loopback UDP and through a relay
//! that drops bursts, and watches the memory of both ends. It reads /proc, so it needs Linux.

use std::io::ErrorKind;
use std::net::{SocketAddr, UdpSocket};
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use socket2::SockRef;
use streamcode_stream::packet::{Loss, Plan, Request};

use crate::network::Process;
use crate::shell;
use crate::transfer::{Receiver, message_file};
use crate::trial::{KIB, MIB};

const MEMORY_BYTES: u64 = 128 * KIB;
const BURST_BYTES: u64 = 128 * KIB;
/// What an end may hold beyond its plan: the program, its buffers and the receiver's queue.
const OVERHEAD_BYTES: u64 = 16 * MIB;
const SAMPLES: u64 = 5;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The length of the message.
    #[arg(long, default_value_t = 1024, value_parser = clap::value_parser!(u64).range(16..))]
    mebibytes: u64,
    /// The sender's --rate.
    #[arg(long, default_value = "15MiB")]
    rate: String,
    /// Run this build of the command, instead of making a release build.
    #[arg(long)]
    binary: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let binary = options.binary.clone().map_or_else(shell::build_command, Ok)?;
    let request = Request::new(Some(options.mebibytes * MIB), MEMORY_BYTES)
        .with_loss(Loss::Bytes(BURST_BYTES))
        .with_random_loss("1%".parse()?);
    let plan = Plan::new(&request)?;
    let file = message_file(options.mebibytes)?;
    let receiver = Receiver::start(Command::new(&binary), options.mebibytes)?;

    let socket = UdpSocket::bind("127.0.0.1:0")?;
    SockRef::from(&socket).set_recv_buffer_size(8 << 20)?;
    let mut encode = Command::new(&binary);
    encode.arg("encode").arg(file.path()).args(["--quiet", "--rate", &options.rate]);
    encode.args(["--plan", &plan.to_string(), "-o", &format!("udp://{}", socket.local_addr()?)]);
    let mut sender = Process(encode.spawn()?);

    println!("{plan}, {:.2} times the message\n", plan.expansion());
    let start = Instant::now();
    relay(&socket, receiver.address, &plan, &mut sender, &receiver.process)?;
    let (status, said) = receiver.finish()?;
    println!("It took {:.0} s. The receiver says:\n{said}", start.elapsed().as_secs_f64());
    ensure!(sender.0.wait()?.success() && status.success(), "a command failed");
    println!("Every byte matches.");
    Ok(())
}

/// Passes datagrams on until the sender has ended. From the very first, it drops a burst as often
/// as the plan's allowance has refilled.
fn relay(
    socket: &UdpSocket,
    target: SocketAddr,
    plan: &Plan,
    sender: &mut Process,
    receiver: &Process,
) -> anyhow::Result<()> {
    let packets = plan.packets().context("the plan is finite")?;
    let burst = BURST_BYTES.div_ceil(plan.packet_bytes());
    let period = plan.delay_packets() + (burst as f64 / plan.refill_rate()).ceil() as u64;
    socket.set_read_timeout(Some(Duration::from_secs(1)))?;
    println!("| Stream sent | Sender's peak, KiB | Receiver's peak, KiB |\n|--:|--:|--:|");
    let mut datagram = vec![0; plan.packet_bytes() as usize];
    let mut frames = 0;
    let mut dropped = 0;
    loop {
        let length = match socket.recv(&mut datagram) {
            Ok(length) => length,
            Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error.into()),
            Err(_) if sender.0.try_wait()?.is_some() => break,
            Err(_) => continue,
        };
        if frames % period < burst {
            dropped += 1;
        } else {
            socket.send_to(&datagram[..length], target)?;
        }
        frames += 1;
        // Both ends still run when the last sample is taken.
        if frames % (packets * 95 / 100 / SAMPLES) == 0 {
            sample(100 * frames / packets, plan, sender, receiver)?;
        }
    }
    println!("\nThe relay dropped {dropped} of {frames} frames, in bursts of {burst}.");
    Ok(())
}

fn sample(percent: u64, plan: &Plan, sender: &Process, receiver: &Process) -> anyhow::Result<()> {
    let sending = sender.peak_bytes().context("the sender ended early")?;
    let receiving = receiver.peak_bytes().context("the receiver ended early")?;
    println!("| {percent}% | {} | {} |", sending / 1024, receiving / 1024);
    ensure!(sending <= plan.sender_memory_bytes() + OVERHEAD_BYTES, "the sender's memory grows");
    ensure!(receiving <= plan.memory_bytes() + OVERHEAD_BYTES, "the receiver's memory grows");
    Ok(())
}
