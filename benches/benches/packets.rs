//! The packet code's speed, as ratios to `md5sum` of the same stream.
//!
//! All times are processor time on one thread, the best of several runs. Every answer is checked.

use std::hint::black_box;
use std::io::Write;
use std::process::Command;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::SetupError;
use streamcode_stream::packet::{
    Event, Identifier, Key, Listener, Loss, Options, Plan, Request, Transmitter,
};

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;

/// The message, memory, frame and share of the packets lost.
const PLANS: [(u64, u64, u64, &str); 5] = [
    (MIB, 128 * KIB, 1200, "10%"),
    (200 * KIB, 16 * KIB, 222, "10%"),
    (MIB, 64 * KIB, 1200, "1%"),
    (MIB, 104 * KIB, 1200, "50%"),
    (64 * MIB, 4 * MIB, 1400, "2%"),
];

/// Released plans with slices of 2 bytes and the least scratch space: 1 MiB in 32 KiB at 10% loss, and
/// 4 MiB in 64 KiB at 30%.
const NARROW_TICKETS: [&str; 2] = [
    "sc2-packets-n1048576-w842.2-d27.27.105-lean-c99c7df1",
    "sc2-packets-n4194304-w1654.2-d52.52.594-lean-2941ffa1",
];

const KEY: [u8; Key::BYTES] = [7; Key::BYTES];

/// Prints the tables that the arguments name, or all of them.
fn main() {
    let names: Vec<String> = std::env::args().skip(1).filter(|name| name != "--bench").collect();
    let tables: [(&str, fn()); 2] = [("plans", print_plans), ("keys", print_keys)];
    for (name, print) in tables {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            print();
        }
    }
}

/// Starts a row of a table for each of the [`PLANS`], and lets `finish` complete it.
fn print_rows(keyed: bool, finish: fn(&Plan, &[u8])) {
    for (bytes, memory, frame, share) in PLANS {
        let loss = Loss::Share(share.parse().unwrap());
        let request = Request::new(Some(bytes), memory).with_packet_bytes(frame).with_loss(loss);
        print!("| {} KiB | {} KiB | {frame} B | {share} ", bytes / KIB, memory / KIB);
        finish(&Plan::new(&request.with_keyed(keyed)).unwrap(), &message(bytes));
    }
}

fn print_plans() {
    println!(
        "\n| Message | Memory | Frame | Loss | Send | Receive, whole | Worst loss | md5sum, ns a byte |"
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|--:|");
    print_rows(false, beside_md5sum);
    for ticket in NARROW_TICKETS {
        let plan: Plan = ticket.parse().unwrap();
        let (bytes, memory) = (plan.message_bytes().unwrap(), plan.memory_bytes().div_ceil(KIB));
        let (frame, budget) = (plan.packet_bytes(), plan.budget_packets());
        print!("| {} KiB | {memory} KiB | {frame} B | {budget} frames ", bytes / KIB);
        beside_md5sum(&plan, &message(bytes));
    }
}

fn print_keys() {
    println!("\n| Message | Memory | Frame | Loss | A key adds, to send | To receive |");
    println!("|--:|--:|--:|--:|--:|--:|");
    print_rows(true, cost_of_key);
}

fn message(bytes: u64) -> Vec<u8> {
    let mut message = vec![0; bytes as usize];
    Xoshiro256PlusPlus::seed_from_u64(1).fill_bytes(&mut message);
    message
}

fn beside_md5sum(plan: &Plan, message: &[u8]) {
    let stream = encode(plan, message);
    let frames: Vec<_> = stream.chunks(plan.packet_bytes() as usize).collect();
    let unit = md5sum_time(&stream);
    let ratio = |time: Duration| time.div_duration_f64(unit);
    let sending = ratio(best_time(|| assert_eq!(sent_bytes(plan, message), stream.len())));
    let whole = ratio(best_time(|| _ = receive(plan, &frames, message)));
    // A symbol costs most after an early loss, and a word's weights cost most after a scattered one.
    let budget = plan.budget_packets() as usize;
    let worst = [budget, plan.delay_packets() as usize, frames.len()].map(|stretch| {
        let is_kept = |&t: &usize| t >= stretch || t * budget % stretch >= budget;
        let arrived: Vec<_> = (0..frames.len()).filter(is_kept).map(|t| frames[t]).collect();
        ratio(best_time(|| _ = receive(plan, &arrived, message)))
    });
    let worst = worst.into_iter().fold(0.0, f64::max);
    let per_byte = unit.as_nanos() as f64 / stream.len() as f64;
    println!("| {sending:.2} | {whole:.2} | {worst:.1} | {per_byte:.2} |");
}

/// What each end of a `keyed` plan takes beyond the same code without a key, over `md5sum`'s time.
fn cost_of_key(keyed: &Plan, message: &[u8]) {
    let plain = Plan::with_shape(&Request::new(keyed.message_bytes(), 0), keyed.shape()).unwrap();
    let mut frames_read = 0;
    let [without, with] = [&plain, keyed].map(|plan| {
        let stream = encode(plan, message);
        let frames: Vec<_> = stream.chunks(plan.packet_bytes() as usize).collect();
        let sending = best_time(|| assert_eq!(sent_bytes(plan, message), stream.len()));
        (sending, best_time(|| frames_read = receive(plan, &frames, message)))
    });
    let unit = md5sum_time(&encode(keyed, message));
    // With nothing lost the receiver stops early, so `md5sum` is charged only for the frames read.
    let share_read = frames_read as f64 / keyed.packets().unwrap() as f64;
    let sending = with.0.saturating_sub(without.0).div_duration_f64(unit);
    let receiving = with.1.saturating_sub(without.1).div_duration_f64(unit) / share_read;
    println!("| {sending:.2} | {receiving:.2} |");
}

/// Makes every frame. Like the command, it hashes the message to name it, and again to see that it
/// has not changed.
fn send(plan: &Plan, message: &[u8], mut link: impl FnMut(&[u8])) {
    let key = Key::from_bytes(&KEY);
    let transmitter = if plan.is_keyed() {
        let name = || {
            let mut digest = key.digest();
            digest.update(black_box(message));
            digest.finish()
        };
        black_box(name());
        Transmitter::keyed(plan, &key, 1, &name())
    } else {
        black_box(Identifier::of(black_box(message)));
        Transmitter::new(plan, Identifier::of(message))
    };
    let mut transmitter = transmitter.unwrap();
    let mut link = |frame: &[u8]| {
        link(frame);
        Ok::<_, SetupError>(())
    };
    transmitter.send(message, &mut link).unwrap();
    transmitter.finish(link).unwrap();
}

fn sent_bytes(plan: &Plan, message: &[u8]) -> usize {
    let mut sent = 0;
    send(plan, message, |frame| sent += black_box(frame).len());
    sent
}

fn encode(plan: &Plan, message: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    send(plan, message, |frame| stream.extend_from_slice(frame));
    stream
}

/// Receives the `frames` as a stream of bytes, and returns how many it needed.
fn receive(plan: &Plan, frames: &[&[u8]], mut expected: &[u8]) -> u64 {
    let key = Key::from_bytes(&KEY);
    let options = Options::new().with_plan(plan).with_longest_frame(plan.packet_bytes());
    let options = if plan.is_keyed() { options.with_key(&key) } else { options };
    let mut listener = Listener::new(&options).unwrap();
    let mut check = |event: Event<'_>| {
        if let Event::Data { bytes, .. } = event {
            expected = expected.strip_prefix(bytes).unwrap();
        }
    };
    frames.iter().for_each(|frame| _ = listener.push(frame, &mut check).unwrap());
    assert!(expected.is_empty());
    listener.frames_taken()
}

/// The least time of as many runs as fit in half a second, and at least one.
fn best_time(mut work: impl FnMut()) -> Duration {
    let began = Instant::now();
    let mut best = Duration::MAX;
    while best == Duration::MAX || began.elapsed() < Duration::from_millis(500) {
        let start = ThreadTime::now();
        work();
        best = best.min(start.elapsed());
    }
    best
}

/// One process reads the stream many times, so that starting it does not flatter the ratios.
fn md5sum_time(stream: &[u8]) -> Duration {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(stream).unwrap();
    let passes = (32 * MIB as usize).div_ceil(stream.len());
    let run = || {
        let before = children_time();
        let output = Command::new("md5sum").args(vec![file.path(); passes]).output().unwrap();
        assert!(output.status.success());
        children_time() - before
    };
    run().min(run()).min(run()) / passes as u32
}

fn children_time() -> Duration {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
    Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds() as u64)
}
