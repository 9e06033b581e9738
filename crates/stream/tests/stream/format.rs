//! The format, which every later release must keep. Never edit a file in `stored/` or a line of
//! the snapshot: add new ones.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use streamcode_codes::binary::BinaryCode;
use streamcode_field::{Field, Gf256, Gf65536, Symbol};
use streamcode_stream::{Code, LinearFunction, Mask, Plan, Purpose};

use crate::support::*;

/// The message of every stored stream.
fn stored_message(plan: &Plan) -> Vec<u8> {
    (0..plan.message_bytes()).map(|i| (i * i + 7 * i + 1) as u8 ^ (i >> 8) as u8).collect()
}

/// Each stored plan and stream, by name.
fn stored() -> Vec<(String, Plan, Vec<u8>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stream/stored");
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let plans = paths.iter().filter(|path| path.extension().is_some_and(|end| end == "plan"));
    let read = |path: &std::path::PathBuf| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let plan = fs::read_to_string(path).unwrap().parse().unwrap();
        (name, plan, fs::read(path.with_extension("")).unwrap())
    };
    plans.map(read).collect()
}

#[test]
fn stored_streams_are_still_made_and_still_decode() {
    for (name, plan, mut stream) in stored() {
        let message = stored_message(&plan);
        assert!(encode(&plan, &message) == stream, "{name}");
        let stride = 8 * stream.len() / plan.budget_flips().max(1) as usize + 1;
        (stride - 1..8 * stream.len()).step_by(stride).for_each(|bit| flip(&mut stream, bit));
        let mask = random_bytes(plan.message_bytes(), &mut coins(1));
        let (values, _) = query(&plan, &[LinearFunction::Parity(Mask::Dense(&mask))], &stream, 999);
        assert_eq!(values, [parity(&mask, &message)], "{name}");
        if plan.code() == Code::Product || plan.purpose() == Purpose::Message {
            let (options, range) = (served(&plan), served(&plan).range.unwrap());
            assert_eq!(
                decode(&plan, &options, &stream, 999).0,
                message[..range.end as usize],
                "{name}"
            );
        }
    }
}

#[test]
fn tickets_keep_their_text_and_meaning() {
    let every_inner_code = BinaryCode::format_1().iter().map(|inner| {
        let fields = format!("i{}.{}-r41.32-c3.1-g1-w3", inner.length(), inner.dimension());
        ticket(&format!("sc1-product-message-n{}-t1000000-{fields}", 4 * inner.dimension()))
            .unwrap()
    });
    let mut lines = String::new();
    for plan in stored().into_iter().map(|(_, plan, _)| plan).chain(every_inner_code) {
        let (bytes, flips) = (plan.stream_bytes(), plan.budget_flips());
        let checksum = gf256::crc::crc32c(&encode(&plan, &stored_message(&plan)), 0);
        writeln!(lines, "{plan}\n    {bytes} bytes, {flips} flips, CRC-32C {checksum:08x}")
            .unwrap();
    }
    insta::assert_snapshot!("tickets", lines);
}

/// Firmware has sized its buffer for these.
#[test]
fn a_ticket_never_comes_to_need_more_memory() {
    let products = stored().into_iter().filter(|(_, plan, _)| plan.code() == Code::Product);
    for (name, plan, _) in products {
        let most = match name.as_str() {
            "product-linear-depth-3.stream" => 280,
            "product-linear.stream" => 644,
            "product-one-window.stream" => 552,
            "product-two-phases.stream" => 276,
            "product-voting.stream" => 312,
            "product-wrapped-points.stream" => 700,
            _ => panic!("{name} needs a line here"),
        };
        assert!(plan.memory_bytes() <= most, "{name}");
    }
}

/// The value at point `index` of the polynomial with these values at 0, 1, 2, …, by Lagrange.
fn evaluate<F: Field>(field: &F, values: &[F::Symbol], index: u64) -> F::Symbol {
    let x = index as usize % field.order();
    (0..values.len()).fold(F::Symbol::ZERO, |sum, i| {
        let factors = (0..values.len()).filter(|&j| j != i);
        let ratio = |j| field.div(F::Symbol::from_index(x ^ j), F::Symbol::from_index(i ^ j));
        sum ^ factors.fold(values[i], |term, j| field.mul(term, ratio(j)))
    })
}

/// The stream of a product plan, by the letter of `docs/format.md`.
fn specified_stream<F: Field>(field: &F, plan: &Plan, message: &[u8]) -> Vec<u8> {
    let (layout, mut bits) = (layout(plan), Vec::new());
    let mut padded = message.to_vec();
    padded.resize((layout.segments() * layout.segment_bytes()) as usize, 0);
    for segment in padded.chunks(layout.segment_bytes() as usize) {
        let number =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |n, &byte| n << 8 | usize::from(byte));
        let symbols = segment.chunks(layout.symbol_bytes()).map(number).map(F::Symbol::from_index);
        let mut rows = vec![symbols.collect::<Vec<_>>()];
        for level in layout.levels() {
            let row = |above: &[F::Symbol], index| {
                let columns = above.chunks(level.dimension as usize);
                columns.map(|column| evaluate(field, column, index)).collect()
            };
            rows = rows
                .iter()
                .flat_map(|above| (0..level.length).map(move |t| row(above, t)))
                .collect();
        }
        for row in rows {
            let symbols = (0..layout.row().length).map(|index| evaluate(field, &row, index));
            bits.extend(symbols.flat_map(|symbol| inner_word(plan, symbol.index() as u16)));
            bits.resize(bits.len().next_multiple_of(8), false);
        }
    }
    let bytes =
        bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |n, &bit| n << 1 | u8::from(bit)));
    let seed = u64::from_str_radix(plan.to_string().rsplit('-').next().unwrap(), 16).unwrap();
    let mut split_mix =
        <rand_xoshiro::SplitMix64 as rand::SeedableRng>::from_seed(seed.to_le_bytes());
    let whitening = std::iter::repeat_with(|| rand::Rng::next_u64(&mut split_mix).to_le_bytes());
    bytes.zip(whitening.flatten()).map(|(byte, mask)| byte ^ mask).collect()
}

#[test]
fn the_encoder_follows_the_specification() {
    for plan in small_plans() {
        let message = random_bytes(plan.message_bytes(), &mut coins(1));
        let expected = match layout(&plan).symbol_bytes() {
            1 => specified_stream(&Gf256, &plan, &message),
            _ => specified_stream(&Gf65536, &plan, &message),
        };
        assert!(encode(&plan, &message) == expected, "{plan}");
    }
}
