//! Format 2 by the letter of `docs/format.md`, with no code from the library's encoder.

use std::ops::Range;

use streamcode_codes::binary::BinaryCode;
use streamcode_field::{Field, Gf256, Gf1024, Gf4096, Gf65536, Points, Symbol, poly};
use streamcode_stream::{Encoder, Plan, Purpose};
use xxhash_rust::xxh32::xxh32;
use xxhash_rust::xxh64::xxh64;

use crate::support::*;

/// The product code's fields of a ticket, such as `i9.8.2-r9.4-s16.2-c8.6-g1-w8-b2`.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a>(pub(crate) &'a str);

struct Run {
    columns: Range<u64>,
    rows: Range<u64>,
    height: u64,
}

impl Fields<'_> {
    /// The numbers of each field with this tag.
    fn all(self, tag: char) -> Vec<Vec<u64>> {
        let fields = self.0.split('-').filter_map(|field| field.strip_prefix(tag));
        fields
            .map(|field| field.split('.').map(|number| number.parse().unwrap()).collect())
            .collect()
    }

    fn get(self, tag: char, index: usize) -> Option<u64> {
        Some(self.all(tag).first()?[index])
    }

    fn purpose(self) -> Purpose {
        if self.get('g', 0).is_some() { Purpose::Message } else { Purpose::Linear }
    }

    fn symbol_bytes(self) -> u64 {
        self.get('s', 0).unwrap() / 8
    }

    /// The runs of a plan for the whole message, in order.
    fn runs(self) -> Vec<Run> {
        let [columns, rows, height, segments] = [('s', 1), ('c', 0), ('c', 1), ('g', 0)]
            .map(|(tag, index)| self.get(tag, index).unwrap());
        let Some(bands) = self.get('b', 0) else {
            let width = self.get('f', 2).unwrap_or(columns);
            let firsts = (0..segments)
                .flat_map(|g| (0..columns).step_by(width as usize).map(move |c| (g, c)));
            let run = |(segment, first): (u64, u64)| Run {
                columns: first..columns.min(first + width),
                rows: segment * rows..(segment + 1) * rows,
                height,
            };
            return firsts.map(run).collect();
        };
        let width = columns / bands;
        let run = |index: u64| {
            let end = (index + 1) * rows / bands;
            let own_rows = end.saturating_sub(rows)..end.min(segments * rows);
            let height = (own_rows.end - own_rows.start).saturating_sub(rows - height);
            let first = index % bands * width;
            Run { columns: first..first + width, rows: own_rows, height }
        };
        (0..(segments + 1) * bands - 1).map(run).collect()
    }

    fn bytes_in(self, run: &Run) -> usize {
        ((run.columns.end - run.columns.start) * run.height * self.symbol_bytes()) as usize
    }

    /// The longest message that fits.
    pub(crate) fn capacity(self) -> Option<u64> {
        if self.purpose() == Purpose::Linear {
            let height: u64 = self.all('c').iter().map(|level| level[1]).product();
            return Some(height * self.get('s', 1)? * self.symbol_bytes());
        }
        let sizes = self.runs().into_iter().map(|run| self.bytes_in(&run) as u64);
        sizes.filter(|&bytes| bytes >= 12).map(|bytes| bytes - 4).sum::<u64>().checked_sub(8)
    }

    /// The plan for a message that is `unused` bytes short of filling it, at the greatest
    /// tolerance that the library accepts.
    pub(crate) fn tightest(self, unused: u64) -> Option<Plan> {
        let bytes = self.capacity()?.checked_sub(unused).filter(|&bytes| bytes > 0)?;
        let head = format!("sc2-product-{}-n{bytes}", self.purpose());
        let plan = |billionths: u32| ticket(&format!("{head}-t{billionths}-{}", self.0)).ok();
        let bits = (0..28).rev().map(|bit| 1 << bit);
        plan(
            bits.fold(
                0,
                |known, bit| if plan(known | bit).is_some() { known | bit } else { known },
            ),
        )
    }

    /// The message of each row, as bytes.
    fn row_messages<F: Field>(self, field: &F, message: &[u8]) -> Vec<Vec<u8>> {
        let width = self.symbol_bytes() as usize;
        let values_at = |bytes: &[u8], height: u64, points: u64| -> Vec<Vec<u8>> {
            let columns = regroup(bytes, 8, 8 * width);
            let columns: Vec<_> = columns
                .chunks(height as usize)
                .map(|column| extend(field, column, points))
                .collect();
            let row = |t| columns.iter().map(|column| column[t]).collect::<Vec<_>>();
            (0..points as usize).map(|t| to_bytes(&row(t), 8 * width)).collect()
        };
        if self.purpose() == Purpose::Linear {
            let mut padded = message.to_vec();
            padded.resize(self.capacity().unwrap() as usize, 0);
            return self.all('c').iter().fold(vec![padded], |above, level| {
                above.iter().flat_map(|row| values_at(row, level[1], level[0])).collect()
            });
        }
        let row_count = self.get('g', 0).unwrap() * self.get('c', 0).unwrap();
        let mut rows =
            vec![vec![0; self.get('s', 1).unwrap() as usize * width]; row_count as usize];
        let identifier = xxh64(message, 0).to_le_bytes();
        let mut payload = identifier.iter().chain(message).copied().chain(std::iter::repeat(0));
        for (index, run) in (0_u64..).zip(self.runs()).filter(|(_, run)| self.bytes_in(run) >= 12) {
            let mut bytes: Vec<_> = payload.by_ref().take(self.bytes_in(&run) - 4).collect();
            bytes.extend(
                xxh32(&[&identifier, &index.to_le_bytes(), &bytes[..]].concat(), 0).to_le_bytes(),
            );
            let slices = values_at(&bytes, run.height, run.rows.end - run.rows.start);
            for (row, slice) in rows[run.rows.start as usize..].iter_mut().zip(slices) {
                row[run.columns.start as usize * width..][..slice.len()].copy_from_slice(&slice);
            }
        }
        rows
    }

    fn row(self, plan: &Plan, message: &[u8]) -> Vec<u8> {
        let bits = self.get('i', 1).unwrap() as usize;
        let symbols = regroup(message, 8, bits);
        let length = self.get('r', 0).unwrap();
        let codeword = match bits {
            8 => extend(&Gf256, &symbols, length),
            10 => extend(&Gf1024, &symbols, length),
            12 => extend(&Gf4096, &symbols, length),
            _ => extend(&Gf65536, &symbols, length),
        };
        let twisted =
            (0..).zip(codeword).map(|(position, symbol)| twist(bits, position, symbol as u16));
        let words: Vec<_> =
            twisted.flat_map(|symbol| inner_word(plan, symbol)).map(usize::from).collect();
        to_bytes(&words, 1)
    }

    fn stream(self, plan: &Plan, message: &[u8]) -> Vec<u8> {
        let rows = match self.symbol_bytes() {
            1 => self.row_messages(&Gf256, message),
            _ => self.row_messages(&Gf65536, message),
        };
        let mut stream: Vec<_> = rows.iter().flat_map(|row| self.row(plan, row)).collect();
        plan.whitening().apply(0, &mut stream);
        stream
    }
}

fn twist(bits: usize, position: u32, symbol: u16) -> u16 {
    let z = (position + 1) * 0x9e37 % 65_536;
    let mask = ((z ^ z >> 7) * 0x6a09 % 65_536) >> (16 - bits);
    if symbol % 2 == 1 { symbol ^ (mask - mask % 2) as u16 } else { symbol }
}

/// Reads numbers of `from` bits, lowest bit first, as numbers of `to` bits, padded with zeros.
fn regroup(numbers: &[impl Copy + Into<usize>], from: usize, to: usize) -> Vec<usize> {
    let bits: Vec<_> =
        numbers.iter().flat_map(|&n| (0..from).map(move |bit| n.into() >> bit & 1)).collect();
    bits.chunks(to).map(|bits| (0..).zip(bits).map(|(place, bit)| bit << place).sum()).collect()
}

fn to_bytes(numbers: &[usize], bits: usize) -> Vec<u8> {
    regroup(numbers, bits, 8).into_iter().map(|byte| byte as u8).collect()
}

fn extend<F: Field>(field: &F, values: &[usize], length: u64) -> Vec<usize> {
    let values: Vec<_> = values.iter().map(|&value| F::Symbol::from_index(value)).collect();
    let polynomial = poly::interpolate(field, Points::From(F::Symbol::ZERO), &values).unwrap();
    let point = |index| F::Symbol::from_index(index % field.order());
    (0..length as usize)
        .map(|index| poly::evaluate(field, &polynomial, point(index)).index())
        .collect()
}

/// A small plan of each decoding strategy. Between them they have every field of rows and of columns.
pub(crate) const SMALL: [(&str, &str); 8] = [
    ("one-window", "i13.8.4-r40.18-s16.9-c9.4-g3-w9"),
    ("voting", "i18.12.4-r24.7-s8.10-c22.3-g2-w7"),
    ("staggered", "i11.10.2-r30.13-s16.8-c23.15-g3-w23-b4"),
    ("staggered-bytes", "i22.16.4-r14.5-s8.9-c20.14-g1-w20-b3"),
    ("two-phases", "i24.12.8-r30.15-s16.11-c90.7-g2-w20-f3.4.3.2"),
    ("wrapped-points", "i16.8.5-r16.7-s8.7-c600.10-g1-w50-f6.8.2.3"),
    ("linear", "i22.10.8-r40.15-s16.9-c30.7"),
    ("linear-depth-3", "i9.8.2-r20.10-s16.5-c11.3-c13.4"),
];

pub(crate) fn small_plan(name: &str) -> Plan {
    let (_, fields) = SMALL.iter().find(|(known, _)| *known == name).unwrap();
    Fields(fields).tightest(1).unwrap()
}

pub(crate) fn every_small_plan() -> [Plan; SMALL.len()] {
    SMALL.map(|(name, _)| small_plan(name))
}

#[test]
fn the_encoder_follows_the_specification() {
    let every_inner_code = BinaryCode::catalogue().iter().map(|inner| {
        let (length, bits, distance) = (inner.length(), inner.dimension(), inner.distance());
        format!("i{length}.{bits}.{distance}-r19.{}-s16.7-c3.2-g1-w3", 112_usize.div_ceil(bits))
    });
    for text in SMALL.map(|(_, fields)| fields.to_string()).into_iter().chain(every_inner_code) {
        let fields = Fields(&text);
        let plan = fields.tightest(1).unwrap();
        let message = random_bytes(plan.message_bytes(), &mut coins(1));
        assert!(encode(&plan, &message) == fields.stream(&plan, &message), "{plan}");
    }
}

#[test]
fn the_untagged_encoder_is_linear_and_touches_only_the_rows_of_a_byte() {
    for plan in every_small_plan() {
        let bare = |message: &[u8]| {
            let mut stream = Encoder::untagged(&plan, message).unwrap().into_vec().unwrap();
            plan.whitening().apply(0, &mut stream);
            stream
        };
        let sum = |one: &[u8], other: &[u8]| {
            one.iter().zip(other).map(|(a, b)| a ^ b).collect::<Vec<_>>()
        };
        let message = random_bytes(plan.message_bytes(), &mut coins(1));
        for offset in (0..message.len()).step_by(7) {
            let mut change = vec![0; message.len()];
            change[offset] = 1;
            let difference = bare(&change);
            assert!(bare(&sum(&message, &change)) == sum(&bare(&message), &difference), "{plan}");

            let rows = difference.chunks(layout(&plan).row_bytes() as usize);
            let touched = (0..).zip(rows).filter(|(_, row)| row.iter().any(|&byte| byte != 0));
            let expected = layout(&plan).rows_of(offset as u64);
            assert!(touched.clone().all(|(row, _)| expected.contains(&row)), "{plan} at {offset}");
            assert_eq!(touched.last().unwrap().0 + 1, expected.end, "{plan} at {offset}");
        }
    }
}

#[test]
fn the_layout_accounts_for_the_stream_and_the_message() {
    for plan in every_small_plan() {
        let layout = layout(&plan);
        assert_eq!(layout.segments() * layout.rows() * layout.row_bytes(), plan.stream_bytes());
        assert_eq!(
            layout.row_bytes(),
            layout.inner().packed_len(layout.row().length as usize) as u64
        );
        assert_eq!(plan.message_bytes().div_ceil(layout.segment_bytes()), layout.segments());
    }
}
