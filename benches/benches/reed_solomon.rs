//! Reed–Solomon coding beside the crates `fec` and `reed-solomon`, on the same words.

use std::hint::black_box;

use benches::CpuTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::list::Limit;
use streamcode_codes::{Cyclic, ReedSolomon};
use streamcode_field::Gf;

const LENGTH: usize = 255;
const MESSAGE: usize = 223;
const PARITY: usize = LENGTH - MESSAGE;

/// Too many words for a branch predictor to learn.
const WORDS: usize = 1024;

type Word = [u8; LENGTH];

/// Pairs of an input and the codeword that it must give.
fn cases(code: &ReedSolomon<Gf<u8>>, count: usize, errors: usize) -> Vec<(Word, Word)> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let case = |_| {
        let mut sent: Word = rng.random();
        code.encode(&mut sent).unwrap();
        let (mut received, mut left) = (sent, errors);
        while left > 0 {
            let position = rng.random_range(0..LENGTH);
            if received[position] == sent[position] {
                received[position] ^= rng.random_range(1..=u8::MAX);
                left -= 1;
            }
        }
        (received, sent)
    };
    (0..count).map(case).collect()
}

/// Times `work` on one input after another. It writes an answer, whose
/// first `answered` bytes are checked beforehand.
fn time(
    group: &mut BenchmarkGroup<'_, CpuTime>,
    name: &str,
    (cases, answered): (&[(Word, Word)], usize),
    mut work: impl FnMut(&Word, &mut Word),
) {
    let (mut checked, mut inputs) = (false, cases.iter().map(|case| &case.0).cycle());
    let mut output = [0; LENGTH];
    group.bench_function(name, |bencher| {
        if !std::mem::replace(&mut checked, true) {
            for (input, expected) in cases {
                work(input, &mut output);
                assert_eq!(output[..answered], expected[..answered], "{name} is wrong");
            }
        }
        bencher.iter(|| work(black_box(inputs.next().unwrap()), black_box(&mut output)));
    });
}

/// The code with QR's roots, which is the only one that `reed-solomon` offers.
fn shared_code() -> Cyclic<Gf<u8>> {
    Cyclic::qr(PARITY).unwrap()
}

fn encode(criterion: &mut Criterion<CpuTime>) {
    let (code, mut group) = (shared_code(), criterion.benchmark_group("encode"));
    let mut cases = cases(code.evaluation_form(), WORDS, 0);
    cases.iter_mut().for_each(|(input, _)| input[MESSAGE..].fill(0));
    time(&mut group, "streamcode", (&cases, LENGTH), |input, output| {
        *output = *input;
        code.encode(output).unwrap();
    });
    let mut peer = fec::reed_solomon::Encoder::new(0x11d, 0, 1, PARITY);
    time(&mut group, "fec", (&cases, LENGTH), |input, output| {
        peer.encode(&input[..MESSAGE], output).unwrap();
    });
    let peer = reed_solomon::Encoder::new(PARITY);
    time(&mut group, "reed-solomon", (&cases, LENGTH), |input, output| {
        output.copy_from_slice(&peer.encode(&input[..MESSAGE]));
    });
}

fn decode(criterion: &mut Criterion<CpuTime>, errors: usize) {
    let mut group = criterion.benchmark_group(format!("decode, {errors} errors"));
    let code = shared_code();
    let (cases, mut workspace) = (cases(code.evaluation_form(), WORDS, errors), code.workspace());
    time(&mut group, "streamcode", (&cases, LENGTH), |input, output| {
        *output = *input;
        code.decode(output, &[], &mut workspace).unwrap();
    });
    let mut peer = fec::reed_solomon::Decoder::new(0x11d, 0, 1, PARITY);
    time(&mut group, "fec", (&cases, MESSAGE), |input, output| {
        peer.decode(input, &mut output[..MESSAGE]).unwrap();
    });
    let peer = reed_solomon::Decoder::new(PARITY);
    time(&mut group, "reed-solomon", (&cases, LENGTH), |input, output| {
        output.copy_from_slice(&peer.correct(input, None).unwrap());
    });
}

fn list_decode(criterion: &mut Criterion<CpuTime>) {
    let mut group = criterion.benchmark_group("list-decode [255,31]");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    let code = ReedSolomon::new(Gf::new(0x11d).unwrap(), LENGTH, 31).unwrap();
    for errors in [140, 158, 164] {
        let cases = cases(&code, 4, errors);
        time(&mut group, &format!("{errors} errors"), (&cases, LENGTH), |input, output| {
            let list = code.list_decode(input, &[], errors, Limit::default()).unwrap();
            output.copy_from_slice(&list[0]);
        });
    }
}

fn main() {
    let mut criterion = CpuTime::criterion().configure_from_args();
    encode(&mut criterion);
    decode(&mut criterion, 0);
    decode(&mut criterion, 16);
    list_decode(&mut criterion);
    criterion.final_summary();
}
