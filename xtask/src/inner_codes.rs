//! Derives the generator matrices of the binary inner codes.

use std::fmt::Write as _;
use std::path::Path;

use anyhow::{Result, ensure};
use streamcode_field::{Field, Gf};

/// A word, one bit an entry.
type Word = Vec<bool>;

const TABLES: &str = "crates/codes/src/binary/catalogue.rs";

/// A code with at most this many bits of symbol, and of checks, decodes by a table of syndromes.
const TABLE_BITS: usize = 12;

/// Rewrites the tables, or with `check` fails if they differ from what this would write.
pub(crate) fn run(check: bool) -> Result<()> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(TABLES);
    let text = render()?;
    if check {
        ensure!(
            std::fs::read_to_string(&path)? == text,
            "{TABLES} is stale; run `cargo xtask inner-codes`"
        );
    } else {
        std::fs::write(&path, text)?;
    }
    Ok(())
}

/// Where a code comes from, its distance, and a basis of it.
type Construction = (&'static str, usize, Vec<Word>);

/// The codes of stream format 1, in the order of `BinaryCode::format_1`.
fn format_1() -> Result<Vec<Construction>> {
    Ok(vec![
        ("A parity bit.", 2, shorten(bch(5, 1)?, 16)),
        ("A shortened extended Hamming code.", 4, shorten(bch(5, 3)?, 16)),
        ("A shortened extended BCH code.", 6, shorten(bch(5, 5)?, 16)),
        ("An extended BCH code.", 8, bch(5, 7)?),
        (
            "The extended quadratic-residue code of length 48, shortened.",
            12,
            shorten(residue(47), 16),
        ),
        ("The Goppa code of x^9 + 1 over GF(64), extended.", 20, goppa()?),
        ("An extended BCH code.", 24, bch(6, 23)?),
        ("Reed–Solomon [16,4] over GF(16), concatenated with [8,4,4].", 52, concatenated()?),
        ("A subcode of an extended BCH code.", 112, subcode(bch(8, 111)?, 16)),
        ("A subcode of an extended BCH code.", 240, subcode(bch(9, 239)?, 16)),
        (
            "The quadratic-residue code of length 17, shortened.",
            5,
            shorten(cyclic(17, &[0, 3, 4, 5, 8]), 8),
        ),
        ("The Golay code, shortened.", 8, shorten(residue(23), 8)),
        ("The first-order Reed–Muller code.", 64, bch(7, 63)?),
    ])
}

/// The codes that format 2 adds.
fn format_2() -> Result<Vec<Construction>> {
    let parity = "A parity bit.";
    let hamming = "A shortened extended Hamming code.";
    Ok(vec![
        (parity, 2, shorten(bch(4, 1)?, 8)),
        (hamming, 4, shorten(bch(4, 3)?, 8)),
        (parity, 2, shorten(bch(4, 1)?, 10)),
        (hamming, 4, shorten(bch(4, 3)?, 10)),
        ("The Golay code, shortened.", 8, shorten(residue(23), 10)),
        ("A shortened extended BCH code.", 12, shorten(bch(5, 11)?, 10)),
        ("A quasi-cyclic code with eight cycles of 7, found by search.", 24, quasi_cyclic()),
        ("An extended BCH code.", 28, bch(6, 27)?),
        (parity, 2, shorten(bch(4, 1)?, 12)),
        (hamming, 4, shorten(bch(5, 3)?, 12)),
        ("The Golay code.", 8, residue(23)),
    ])
}

/// The codes that only coded frames use. They are in no list, since format 2 must not choose them.
fn coded_frames() -> Result<Vec<Construction>> {
    let identity = |bits: u32| (0..bits).map(|bit| unpack(1 << bit, bits).collect()).collect();
    let empty = "No check bits: a word is its symbol.";
    Ok(vec![
        (empty, 1, identity(8)),
        (empty, 1, identity(10)),
        ("The first-order Reed–Muller, or biorthogonal, code.", 256, bch(9, 255)?),
    ])
}

const HEADER: &str = "\
//! Every code by name: `N24_K12_D8` has length 24, dimension 12 and distance 8.
//!
//! A program that names a code here, and never asks [`BinaryCode`] to find one, links no other
//! code's tables or decoder. The generator matrices are part of the stream format.

// Written by `cargo xtask inner-codes`. Row i is the codeword of message bit i, as 64-bit limbs with
// the lowest first. Coordinates are ordered so that every aligned run of k is an information set.

use super::{BinaryCode, binary_code};
";

fn render() -> Result<String> {
    let mut text = String::from(HEADER);
    let mut define = |codes: Vec<Construction>| -> Result<Vec<String>> {
        codes.into_iter().map(|code| write_code(&mut text, code)).collect()
    };
    let first = define(format_1()?)?;
    let second = define(format_2()?)?;
    define(coded_frames()?)?;
    let copies = first.iter().map(|name| format!("{name}.copy()"));
    write_list(&mut text, "FORMAT_1", "BinaryCode", copies.collect())?;
    let references = first.iter().chain(&second).map(|name| format!("&{name}"));
    write_list(&mut text, "EVERY", "&BinaryCode", references.collect())?;
    Ok(text)
}

/// Writes the code's definition, and returns its name.
fn write_code(text: &mut String, (origin, distance, rows): Construction) -> Result<String> {
    let rows = reduce(spread_information_sets(rows));
    let (length, dimension) = (rows[0].len(), rows.len());
    let name = format!("N{length}_K{dimension}_D{distance}");
    let fits_table = dimension.max(length - dimension) <= TABLE_BITS;
    // The search takes each information set from one limb.
    let sets_fit_limbs = length <= 64 || 64 % dimension == 0;
    let method = match (fits_table, sets_fit_limbs) {
        (true, _) => "by_syndrome",
        (false, true) => "by_search",
        (false, false) => "by_codebook",
    };
    writeln!(text, "\n/// {}\n#[rustfmt::skip]", origin.replace('[', "\\[").replace(']', "\\]"))?;
    writeln!(
        text,
        "pub static {name}: BinaryCode = binary_code!({length}, {dimension}, {distance}, {method}, ["
    )?;
    let digits = length.min(64).div_ceil(4);
    let limbs = rows.iter().flat_map(|row| row.chunks(64).map(pack));
    let limbs: Vec<String> = limbs.map(|limb| format!("0x{limb:0digits$x},")).collect();
    for line in limbs.chunks(if digits > 8 { 4 } else { 8 }) {
        writeln!(text, "    {}", line.join(" "))?;
    }
    writeln!(text, "]);")?;
    Ok(name)
}

fn write_list(text: &mut String, name: &str, item: &str, items: Vec<String>) -> Result<()> {
    writeln!(text, "\n#[rustfmt::skip]\npub(super) static {name}: [{item}; {}] = [", items.len())?;
    for line in items.chunks(4) {
        writeln!(text, "    {},", line.join(", "))?;
    }
    Ok(writeln!(text, "];")?)
}

fn pack(bits: &[bool]) -> u64 {
    bits.iter().rev().fold(0, |limb, &bit| limb << 1 | u64::from(bit))
}

fn unpack(value: u64, bits: u32) -> impl Iterator<Item = bool> {
    (0..bits).map(move |bit| value >> bit & 1 == 1)
}

fn add(word: &mut Word, other: &Word) {
    word.iter_mut().zip(other).for_each(|(bit, &other)| *bit ^= other);
}

/// The reduced row echelon form, without zero rows.
fn reduce(mut rows: Vec<Word>) -> Vec<Word> {
    let mut rank = 0;
    for column in 0..rows[0].len() {
        let Some(pivot) = (rank..rows.len()).find(|&row| rows[row][column]) else { continue };
        rows.swap(rank, pivot);
        let pivot = rows[rank].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, row)| *i != rank && row[column]) {
            add(row, &pivot);
        }
        rank += 1;
    }
    rows.truncate(rank);
    rows
}

/// The words that a parity-check matrix accepts. The matrix is given by columns.
fn kernel(columns: impl ExactSizeIterator<Item = Word>) -> Vec<Word> {
    let length = columns.len();
    let tagged = columns
        .enumerate()
        .map(|(i, column)| column.into_iter().chain((0..length).map(|j| i == j)).collect());
    let rows = reduce(tagged.collect());
    let checks = rows[0].len() - length;
    rows.iter()
        .filter(|row| !row[..checks].contains(&true))
        .map(|row| row[checks..].to_vec())
        .collect()
}

fn extend(mut rows: Vec<Word>) -> Vec<Word> {
    rows.iter_mut().for_each(|row| row.push(row.iter().fold(false, |parity, &bit| parity ^ bit)));
    rows
}

/// Keeps `dimension` message bits of a systematic code, and drops the coordinates of the others.
fn shorten(rows: Vec<Word>, dimension: usize) -> Vec<Word> {
    let dropped = rows.len() - dimension;
    rows[dropped..].iter().map(|row| row[dropped..].to_vec()).collect()
}

/// Folds the spare rows into the first ones, so that no coordinate is always zero.
fn subcode(mut rows: Vec<Word>, dimension: usize) -> Vec<Word> {
    let spare = rows.split_off(dimension);
    rows.iter_mut().zip(&spare).for_each(|(row, other)| add(row, other));
    rows
}

fn cyclic(length: usize, exponents: &[usize]) -> Vec<Word> {
    reduce(
        (0..length)
            .map(|shift| (0..length).map(|i| exponents.contains(&((i + shift) % length))).collect())
            .collect(),
    )
}

fn residue(prime: usize) -> Vec<Word> {
    extend(cyclic(prime, &(1..prime).map(|i| i * i % prime).collect::<Vec<_>>()))
}

fn bch(bits: u32, designed_distance: u64) -> Result<Vec<Word>> {
    let field = Gf::<u16>::with_bits(bits)?;
    let column = |x: u16| {
        (1..designed_distance)
            .step_by(2)
            .flat_map(|j| unpack(field.pow(x, j).into(), bits))
            .collect()
    };
    Ok(extend(kernel((1..1 << bits).map(column))))
}

fn goppa() -> Result<Vec<Word>> {
    let field = Gf::<u8>::with_bits(6)?;
    let support: Vec<u8> = (0..64).filter(|&x| field.pow(x, 9) != 1).collect();
    let column = |&x: &u8| {
        (0..9)
            .flat_map(|j| unpack(field.div(field.pow(x, j), field.pow(x, 9) ^ 1).into(), 6))
            .collect()
    };
    Ok(extend(kernel(support.iter().map(column))))
}

/// The columns of its generator are eight orbits of a linear map of order 7.
fn quasi_cyclic() -> Vec<Word> {
    // The images of the bits: x modulo x³ + x + 1, x modulo x⁴ + x² + x + 1, and three fixed bits.
    const MAP: [u16; 10] = [0x2, 0x4, 0x3, 0x10, 0x20, 0x40, 0x38, 0x80, 0x100, 0x200];
    const STARTS: [u16; 8] = [0xf, 0x118, 0x21a, 0x39e, 0x189, 0x30c, 0x28a, 0x9c];
    let step =
        |column: &u16| Some((0..10).fold(0, |sum, bit| sum ^ ((column >> bit & 1) * MAP[bit])));
    let orbit = |start: u16| std::iter::successors(Some(start), step).take(7);
    let columns: Vec<u16> = STARTS.into_iter().flat_map(orbit).collect();
    (0..10).map(|bit| columns.iter().map(|column| column >> bit & 1 == 1).collect()).collect()
}

fn concatenated() -> Result<Vec<Word>> {
    let field = Gf::<u8>::with_bits(4)?;
    let affine = |symbol: u8| (8..16).map(move |x: u8| (symbol & x).count_ones() % 2 == 1);
    let row = |i: u64| {
        (0..16).flat_map(|x| affine(field.mul(1 << (i % 4), field.pow(x, i / 4)))).collect()
    };
    Ok((0..16).map(row).collect())
}

/// Swaps coordinates until every aligned run of k is an information set.
fn spread_information_sets(mut rows: Vec<Word>) -> Vec<Word> {
    let (dimension, length) = (rows.len(), rows[0].len());
    let deficit = |rows: &[Word], coordinate: usize| {
        let run = coordinate / dimension * dimension..(coordinate / dimension + 1) * dimension;
        let square: Option<Vec<Word>> =
            rows.iter().map(|row| row.get(run.clone()).map(<[bool]>::to_vec)).collect();
        square.map_or(0, |square| dimension - reduce(square).len())
    };
    // A fixed generator of our own keeps the tables independent of any library's version.
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    while let Some(start) = (0..length).step_by(dimension).find(|&start| deficit(&rows, start) > 0)
    {
        let (a, b) = (start + below(dimension), below(length));
        let before = deficit(&rows, a) + deficit(&rows, b);
        rows.iter_mut().for_each(|row| row.swap(a, b));
        if deficit(&rows, a) + deficit(&rows, b) > before {
            rows.iter_mut().for_each(|row| row.swap(a, b));
        }
    }
    rows
}
