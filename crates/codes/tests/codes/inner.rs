use rand::RngExt;
use streamcode_codes::binary::BinaryCode;
use streamcode_codes::{Hadamard, InnerCode, LinearCode, Received};

use crate::sequences;
use crate::support::*;

pub(crate) fn hexacode() -> LinearCode {
    let rows = [[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]];
    LinearCode::new(&small_field(2), &rows).unwrap()
}

pub(crate) fn hamming() -> LinearCode {
    let rows = [0b110_0001, 0b101_0010, 0b011_0100, 0b111_1000_u8];
    LinearCode::new(&small_field(1), &rows.map(|row| Vec::from_iter((0..7).map(|i| row >> i & 1))))
        .unwrap()
}

/// A caller's own code, which takes the decoders that the trait provides.
struct Repetition;

impl InnerCode for Repetition {
    fn symbol_bits(&self) -> u32 {
        2
    }

    fn letter_bits(&self) -> u32 {
        2
    }

    fn length(&self) -> usize {
        3
    }

    fn distance(&self) -> usize {
        3
    }

    fn encode(&self, symbol: u16, block: &mut [u8]) -> Result<(), streamcode_codes::Error> {
        block.fill(symbol as u8);
        Ok(())
    }
}

/// Every codeword, a letter to a byte. Checks the distance of a linear code on the way.
fn blocks(code: &dyn InnerCode) -> Vec<Vec<u8>> {
    let book: Vec<_> =
        (0..1_u32 << code.symbol_bits()).map(|symbol| letters_of(code, &[symbol as u16])).collect();
    let weights = book[1..].iter().map(|word| errors(word, &book[0], &[]));
    assert_eq!(weights.min(), Some(code.distance()));
    book
}

fn check_block(code: &dyn InnerCode, book: &[Vec<u8>], letters: &[u8], erased: &[u8]) {
    let expected: Vec<_> = book.iter().map(|sent| cost(sent, letters, erased) as u32).collect();
    let margin = (code.distance() as u32).saturating_sub(*expected.iter().min().unwrap());
    let (bytes, mask) = (pack(code, letters), pack(code, erased));
    let plain = erased.iter().all(|&letter| letter == 0).then(|| Received::new(&bytes));
    for block in plain.into_iter().chain(Received::with_erasures(&bytes, &mask)) {
        let mut costs = vec![7; book.len()];
        code.costs(block, &mut costs).unwrap();
        assert_eq!(costs, expected);
        let verdict = code.decode(block).unwrap();
        assert_eq!(verdict.evidence.margin(), margin.into());
        assert_eq!(verdict.evidence.distance(), code.distance() as u64);
        if let Some(symbol) = verdict.decided() {
            assert_eq!(expected[usize::from(symbol)] + margin, code.distance() as u32);
        }
    }
}

#[test]
fn short_codes_match_brute_force_on_every_block_and_mask() {
    let plain = [1, 2, 3].map(|bits| Hadamard::new(bits).unwrap());
    let augmented = [2, 3, 4].map(|bits| Hadamard::augmented(bits).unwrap());
    let others: [&dyn InnerCode; 3] = [&hexacode(), &hamming(), &Repetition];
    for code in plain.iter().chain(&augmented).map(|code| code as &dyn InnerCode).chain(others) {
        let book = blocks(code);
        for letters in sequences(1 << code.letter_bits(), code.length()) {
            for erased in sequences(2, code.length()) {
                check_block(code, &book, &letters, &erased);
            }
        }
    }
}

#[test]
fn longer_codes_match_brute_force_around_half_the_distance() {
    let mut rng = coins(1);
    let hadamard = (5..=10).flat_map(|bits| [Hadamard::new(bits), Hadamard::augmented(bits)]);
    let hadamard: Vec<_> = hadamard.map(Result::unwrap).collect();
    let rows = [(); 2].map(|()| symbols::<u8>(&mut rng, 16, 21));
    let wide = LinearCode::new(&small_field(4), &rows).unwrap();
    let catalogue = BinaryCode::format_1().iter().map(|code| code as &dyn InnerCode);
    for code in catalogue.chain(hadamard.iter().map(|code| code as _)).chain([&wide as _]) {
        let book = blocks(code);
        for round in 0..if book.len() > 1024 { 4 } else { 40 } {
            let erasures = round % 2 * rng.random_range(0..code.distance());
            let errors = (code.distance() - 1 - erasures) / 2 + round / 2 % 2;
            let sent = &book[rng.random_range(0..book.len())];
            let (letters, erased) =
                transmit(&mut rng, 1 << code.letter_bits(), sent, errors, erasures);
            check_block(code, &book, &letters, &erased);
        }
    }
}

#[test]
fn hadamard_codes_of_every_size_are_systematic_and_decode_to_half_their_distance() {
    let mut rng = coins(2);
    for variables in 1..=14 {
        for code in [Hadamard::new(variables), Hadamard::augmented(variables + 1)] {
            let code = code.unwrap();
            let top = (1 << code.symbol_bits()) - 1;
            for symbol in [0, top, rng.random_range(0..=top)] {
                let sent = letters_of::<u16>(&code, &[symbol]);
                let shown = (0..variables).map(|i| u16::from(sent[1 << i]) << i).sum::<u16>();
                assert_eq!(shown | u16::from(sent[0]) << variables, symbol);
                for errors in [0, (code.distance() - 1) / 2] {
                    let bytes = pack(&code, &transmit(&mut rng, 2, &sent, errors, 0).0);
                    let verdict = code.decode(Received::new(&bytes)).unwrap();
                    let margin = (code.distance() - 2 * errors) as u64;
                    assert_eq!((verdict.value, verdict.evidence.margin()), (symbol, margin));
                }
            }
        }
    }
}
