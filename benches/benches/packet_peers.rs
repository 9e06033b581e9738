//! The packet code under random loss, beside RaptorQ and `reed-solomon-simd`.
//!
//! Every coder starts with no workspace, and sends enough to fail with probability 2⁻³⁰. The peers
//! neither frame nor check their packets, so bare packets are the same job as theirs. Frames also
//! pay for a checksum and whitening, and their sender hashes the message twice, as the command does.

use std::hint::black_box;

use benches::Race;
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use reed_solomon_simd::{ReedSolomonDecoder, ReedSolomonEncoder};
use streamcode_stream::packet::{Event, Identifier, Listener, Options, Plan, Request, Transmitter};
use streamcode_stream::{SetupError, Tolerance};

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;

/// The peers get frames as long as ours, of which 12 bytes are taken to be overhead.
const SYMBOL_BYTES: usize = 1184;
const FRAME_BYTES: usize = SYMBOL_BYTES + 12;

/// One message and one chance of losing each packet.
struct Contest<'a> {
    message: &'a [u8],
    loss: f64,
    sending: Race<'a>,
    receiving: Race<'a>,
}

fn main() {
    for (bytes, memory) in [(MIB, 128 * KIB), (16 * MIB, MIB)] {
        let mut message = vec![0; bytes as usize];
        Xoshiro256PlusPlus::seed_from_u64(1).fill_bytes(&mut message);
        for loss in [0.02, 0.1, 0.3] {
            let title = format!("{} MiB at {:.0}% loss", bytes / MIB, 100.0 * loss);
            println!("\n{title}\n{:<28}{:>12}   receiver's peak bytes", "", "expansion");
            let (sending, receiving) = Default::default();
            let mut contest = Contest { message: &message, loss, sending, receiving };
            contest.enter_one_block();
            contest.enter_raptorq();
            contest.enter_ours("bare", Request::new(Some(bytes), memory).with_bare(true));
            contest.enter_ours("frames", Request::new(Some(bytes), memory));
            contest.sending.run(&format!("{title}: send"));
            contest.receiving.run(&format!("{title}: receive"));
        }
    }
}

impl<'a> Contest<'a> {
    /// `receive` checks its output if it is told to, which is done once and not timed.
    fn enter_receiver(&mut self, name: &str, stream_bytes: usize, receive: impl Fn(bool) + 'a) {
        let expansion = stream_bytes as f64 / self.message.len() as f64;
        let peak = allocation_counter::measure(|| receive(true)).bytes_max;
        println!("{name:<28}{expansion:>12.3}   {peak}");
        self.receiving.enter(name, move || receive(false));
    }

    fn enter_ours(&mut self, name: &str, request: Request) {
        let message = self.message;
        let chance = Tolerance::from_fraction(self.loss).unwrap();
        let plan = Plan::new(&request.with_random_loss(chance)).unwrap();
        let mut packets = Vec::new();
        send(&plan, message, |packet| packets.push(packet.to_vec()));
        self.sending.enter(name, move || send(&plan, message, |packet| _ = black_box(packet)));

        let overhead = if plan.is_bare() { FRAME_BYTES - SYMBOL_BYTES } else { 0 };
        let stream_bytes = packets.len() * (plan.packet_bytes() as usize + overhead);
        let arrived = self.survivors((0..).zip(packets));
        let options = Options::new().with_plan(&plan).with_longest_frame(plan.packet_bytes());
        for (suffix, scratch) in [(", with scratch", u32::MAX), ("", 0)] {
            let arrived = arrived.clone();
            self.enter_receiver(&format!("{name}{suffix}"), stream_bytes, move |checks| {
                let mut listener = Listener::new(&options.with_scratch(scratch)).unwrap();
                let mut check = |event: Event<'_>| {
                    if let Event::Data { offset, bytes, .. } = black_box(event) {
                        assert!(!checks || message[offset as usize..].starts_with(bytes));
                    }
                };
                for (number, packet) in &arrived {
                    match plan.is_bare() {
                        true => listener.push_bare(*number, packet, &mut check).unwrap(),
                        false => listener.push_datagram(packet, &mut check).unwrap(),
                    };
                }
                assert_eq!(listener.finish(check).unwrap().written, message.len() as u64);
            });
        }
    }

    fn enter_raptorq(&mut self) {
        // RFC 6330 asks that each further symbol makes failure a hundred times rarer.
        const EXTRA_SYMBOLS: usize = 4;
        let message = self.message;
        let symbols = message.len().div_ceil(SYMBOL_BYTES);
        let repairs = self.repairs_to_deliver(symbols + EXTRA_SYMBOLS) + EXTRA_SYMBOLS;
        let encode = move || {
            let encoder = raptorq::Encoder::with_defaults(message, SYMBOL_BYTES as u16);
            (encoder.get_config(), encoder.get_encoded_packets(repairs as u32))
        };
        let (config, packets) = encode();
        assert_eq!(packets.len(), symbols + repairs, "the message is one source block");
        let arrived = self.survivors(packets.iter().map(raptorq::EncodingPacket::serialize));
        self.sending.enter("raptorq", move || drop(black_box(encode())));
        self.enter_receiver("raptorq", packets.len() * FRAME_BYTES, move |checks| {
            let mut decoder = raptorq::Decoder::new(config);
            let mut packets = arrived.iter().map(|it| raptorq::EncodingPacket::deserialize(it));
            let decoded = black_box(packets.find_map(|packet| decoder.decode(packet)).unwrap());
            assert!(!checks || decoded == message);
        });
    }

    /// `reed-solomon-simd` on the whole message as one block.
    fn enter_one_block(&mut self) {
        const NAME: &str = "reed-solomon-simd";
        let mut padded = self.message.to_vec();
        padded.resize(padded.len().next_multiple_of(SYMBOL_BYTES), 0);
        let shards: Vec<_> = padded.chunks(SYMBOL_BYTES).map(<[u8]>::to_vec).collect();
        let (needed, repairs) = (shards.len(), self.repairs_to_deliver(shards.len()));
        let recovery = reed_solomon_simd::encode(needed, repairs, &shards).unwrap();
        let arrived = self.survivors(shards.iter().cloned().chain(recovery).enumerate());
        self.sending.enter(NAME, move || {
            let mut encoder = ReedSolomonEncoder::new(needed, repairs, SYMBOL_BYTES).unwrap();
            padded.chunks(SYMBOL_BYTES).for_each(|it| encoder.add_original_shard(it).unwrap());
            black_box(encoder.encode().unwrap());
        });
        self.enter_receiver(NAME, (needed + repairs) * FRAME_BYTES, move |checks| {
            let mut decoder = ReedSolomonDecoder::new(needed, repairs, SYMBOL_BYTES).unwrap();
            for (index, shard) in &arrived[..needed] {
                match index.checked_sub(needed) {
                    None => decoder.add_original_shard(*index, shard).unwrap(),
                    Some(index) => decoder.add_recovery_shard(index, shard).unwrap(),
                }
            }
            let decoded = black_box(decoder.decode().unwrap());
            let is_right = |(index, shard): (usize, &[u8])| shard == shards[index];
            assert!(!checks || decoded.restored_original_iter().all(is_right));
        });
    }

    /// The fewest packets beyond `needed` with which that many arrive, except with probability 2⁻³⁰ by
    /// Chernoff's bound, which the packet planner uses too.
    fn repairs_to_deliver(&self, needed: usize) -> usize {
        let loss = self.loss;
        let is_enough = |&repairs: &usize| {
            let sent = (needed + repairs) as f64;
            let (fatal, rest) = (repairs as f64 / sent, needed as f64 / sent);
            let divergence = fatal * (fatal / loss).log2() + rest * (rest / (1.0 - loss)).log2();
            fatal > loss && sent * divergence >= 30.0
        };
        (1..).find(is_enough).unwrap()
    }

    fn survivors<T>(&self, packets: impl Iterator<Item = T>) -> Vec<T> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
        packets.filter(|_| !rng.random_bool(self.loss)).collect()
    }
}

fn send(plan: &Plan, message: &[u8], mut link: impl FnMut(&[u8])) {
    let name = || if plan.is_bare() { 0 } else { black_box(Identifier::of(black_box(message))) };
    let mut transmitter = Transmitter::new(plan, name()).unwrap();
    name();
    let mut link = |packet: &[u8]| {
        link(packet);
        Ok::<_, SetupError>(())
    };
    transmitter.send(message, &mut link).unwrap();
    transmitter.finish(link).unwrap();
}
