//! No input panics, and each refusal carries its numbers.

use rand::RngExt;
use streamcode_codes::binary::BinaryCode;
use streamcode_codes::list::{Candidate, Limit, Plan, SoftListDecode};
use streamcode_codes::{
    BaseCode, Concatenation, Cyclic, Error, Hadamard, InnerCode, LinearCode, OuterCode, Received,
    ReedSolomon, Roots, Workspace,
};

use crate::inner::{hamming, hexacode};
use crate::list::quick;
use crate::support::*;

#[track_caller]
fn refuses<T>(outcome: Result<T, Error>, message: &str) {
    assert_eq!(outcome.err().map(|error| error.to_string()).as_deref(), Some(message));
}

#[test]
fn bad_codes_are_refused() {
    let field = || small_field(3);
    refuses(ReedSolomon::new(field(), 9, 2), "the code's length is 9, but must be from 1 to 8");
    refuses(ReedSolomon::new(field(), 5, 6), "the code's dimension is 6, but must be from 1 to 5");
    let code = |points: &[u8], scales: &[u8]| ReedSolomon::generalised(field(), points, scales, 1);
    refuses(code(&[4, 2, 4], &[1; 3]), "point 4 is repeated at position 2");
    refuses(code(&[4, 8], &[1; 2]), "symbol 8 at position 1 is outside an alphabet of 8");
    refuses(code(&[4, 2], &[1, 0]), "the multiplier at position 1 is zero");
    refuses(code(&[4, 2], &[1]), "expected 2 multipliers, found 1");
    refuses(Cyclic::qr(255), "the number of check symbols is 255, but must be from 0 to 254");
    refuses(Hadamard::new(15), "the number of symbol bits is 15, but must be from 1 to 14");
    refuses(
        LinearCode::new(&field(), &[[1, 2], [2, 4]]),
        "the generator's rows are dependent: message 10 encodes to zero",
    );
    refuses(
        Concatenation::new(ReedSolomon::new(field(), 8, 2).unwrap(), hamming()),
        "expected 3 bits in the inner code's symbols, found 4",
    );
}

#[test]
fn bad_words_are_refused() {
    let code = ReedSolomon::new(small_field(6), 8, 3).unwrap();
    let limit = Limit::default();
    refuses(code.encode(&mut [0; 7]), "expected 8 symbols in the word, found 7");
    refuses(
        code.evaluate(&[0; 4], &mut [0; 8]),
        "the number of coefficients is 4, but must be from 0 to 3",
    );
    refuses(
        code.list_decode(&[0; 8], &[8], 1, limit),
        "an erasure's position is 8, but must be from 0 to 7",
    );
    refuses(
        code.list_decode(&[0; 8], &[], 4, limit),
        "radius 4 is past the Johnson bound, which stops below 4 errors",
    );
    refuses(code.list_recover(&[[1]; 7], 7, limit), "expected 8 lists, found 7");
    let twice = [Candidate { position: 5, symbol: 9, weight: 1 }; 2];
    refuses(code.list_decode_soft(&twice, 1, limit), "candidate 9 is repeated at position 5");

    let code = Concatenation::new(code, hexacode()).unwrap();
    refuses(code.decode(Received::new(&[0; 47])), "expected 48 bytes of letters, found 47");
    refuses(
        code.decode(Received::new(&[4; 48])),
        "symbol 4 at position 0 is outside an alphabet of 4",
    );
    refuses(
        Received::with_erasures(&[0; 2], &[0]),
        "expected 2 bytes in the erasure mask, found 1",
    );
}

/// Draws inputs that are right, nearly right or absurd, and counts how the calls end.
struct Fuzzer {
    rng: Coins,
    accepted: usize,
    refused: usize,
}

impl Fuzzer {
    fn run(seed: u64, mut round: impl FnMut(&mut Self) -> Option<()>) {
        let mut fuzzer = Self { rng: coins(seed), accepted: 0, refused: 0 };
        (0..4000).for_each(|_| _ = round(&mut fuzzer));
        assert!(fuzzer.accepted > 2000 && fuzzer.refused > 2000);
    }

    fn note<T>(&mut self, outcome: Result<T, Error>) -> Option<T> {
        *if outcome.is_ok() { &mut self.accepted } else { &mut self.refused } += 1;
        outcome.ok()
    }

    fn number(&mut self, most: usize) -> usize {
        let absurd = [1 << 16, (1 << 16) + 1, u32::MAX as usize, usize::MAX / 2, usize::MAX];
        let usual = self.rng.random_range(0..=most + 1);
        *absurd.get(self.rng.random_range(0..40)).unwrap_or(&usual)
    }

    fn word(&mut self, order: usize, length: usize) -> Vec<u8> {
        let length = if self.rng.random_bool(0.8) { length } else { self.number(length) % 300 };
        let order = if self.rng.random_bool(0.9) { order } else { 256 };
        symbols(&mut self.rng, order, length)
    }

    fn positions(&mut self, length: usize) -> Vec<usize> {
        (0..self.rng.random_range(0..=length / 2)).map(|_| self.number(length - 1)).collect()
    }
}

macro_rules! attempt {
    ($fuzzer:ident, $call:expr) => {{
        let outcome = $call;
        $fuzzer.note(outcome)
    }};
}

#[test]
fn no_input_panics_a_reed_solomon_code() {
    let mut workspace = Workspace::new();
    Fuzzer::run(1, |f| {
        let bits = f.rng.random_range(1..=4);
        let (field, q) = (small_field(bits), 1 << bits);
        let roots = Roots { first: f.number(q) as u32, step: f.number(q) as u32 };
        let cyclic = attempt!(f, Cyclic::shortened(field.clone(), roots, f.number(q), f.number(4)));
        if let Some(code) = cyclic {
            let n = code.length();
            attempt!(f, code.encode(&mut f.word(q, n)));
            attempt!(f, code.is_codeword(&f.word(q, n)));
            attempt!(f, code.decode(&mut f.word(q, n), &f.positions(n), &mut workspace));
        }
        attempt!(f, ReedSolomon::generalised(field.clone(), &f.word(q, 3), &f.word(q, 3), 2));

        let code = attempt!(f, ReedSolomon::new(field, f.number(q), f.number(4)))?;
        let (n, k) = (code.length(), code.dimension());
        attempt!(f, code.encode(&mut f.word(q, n)));
        attempt!(f, code.evaluate(&f.word(q, k), &mut f.word(q, n)));
        attempt!(f, code.is_codeword(&f.word(q, n)));
        attempt!(f, code.decode(&mut f.word(q, n), &f.positions(n), &mut workspace));
        let margins: Vec<_> = f.word(4, n).into_iter().map(u32::from).collect();
        attempt!(f, code.decode_margins(&f.word(q, n), &margins, f.number(8) as u32));
        attempt!(f, code.list_decode(&f.word(q, n), &f.positions(n), f.number(n), quick()));
        let lists: Vec<_> = f.word(q, n).iter().map(|_| f.word(q, 1)).collect();
        attempt!(f, code.list_recover(&lists, f.number(n), quick()));
        let candidates: Vec<_> = (f.positions(n).into_iter().zip(f.word(q, n)))
            .map(|(position, symbol)| Candidate { position, symbol, weight: f.number(5) as u32 })
            .collect();
        attempt!(f, code.list_decode_soft(&candidates, f.number(3 * n) as u64, quick()));
        attempt!(f, code.list_decode_within(&candidates, f.number(40))).map(drop)
    });
}

#[test]
fn no_input_panics_a_plan() {
    Fuzzer::run(2, |f| {
        let most = [4, 300, 1 << 16][f.rng.random_range(0..3)];
        for plan in [
            attempt!(f, Plan::for_radius(f.number(most), f.number(most), f.number(most))),
            attempt!(f, Plan::for_agreement(f.number(most), f.number(2), f.number(most))),
            attempt!(f, Plan::for_constraints(f.number(most), f.number(most))),
        ] {
            assert!(plan.is_none_or(|plan| plan.operations() >= plan.constraints()));
            assert!(plan.is_none_or(|plan| plan.memory_symbols() >= plan.list_size()));
        }
        None
    });
}

#[test]
fn no_input_panics_an_inner_or_concatenated_code() {
    Fuzzer::run(3, |f| {
        let inner: Box<dyn InnerCode> = match f.rng.random_range(0..4) {
            0 => Box::new(attempt!(f, Hadamard::new(f.number(4) as u32))?),
            1 => Box::new(attempt!(f, Hadamard::augmented(f.number(4) as u32))?),
            2 => Box::new(BinaryCode::find(20, 8)?),
            _ => {
                let bits = f.rng.random_range(1..=2);
                let rows: Vec<_> = (0..f.number(3) % 20).map(|_| f.word(1 << bits, 9)).collect();
                Box::new(attempt!(f, LinearCode::new(&small_field(bits), &rows))?)
            }
        };
        let (bits, bytes) = (inner.symbol_bits(), inner.block_bytes());
        let q = if inner.letter_bits() == 1 { 256 } else { 1 << inner.letter_bits() };
        attempt!(f, inner.encode(f.number(1 << bits) as u16, &mut f.word(q, bytes)));
        let mut costs = vec![0; f.word(q, 1 << bits).len()];
        attempt!(f, inner.costs(Received::new(&f.word(q, bytes)), &mut costs));
        attempt!(
            f,
            Received::with_erasures(&f.word(q, bytes), &f.word(q, bytes))
                .and_then(|block| inner.decode(block))
        );

        let outer = attempt!(f, ReedSolomon::new(small_field(bits.min(8)), f.number(8), 2))?;
        let code = attempt!(f, Concatenation::new(outer, &*inner))?;
        let bytes = code.word_bytes();
        attempt!(f, code.encode(&f.word(1 << bits, 2), &mut f.word(q, bytes)));
        let (letters, mask) = (f.word(q, bytes), f.word(2, bytes));
        let word = attempt!(f, Received::with_erasures(&letters, &mask))?;
        attempt!(f, code.decode(word));
        attempt!(f, code.list_decode(word, f.number(code.length() / 2), quick()));
        attempt!(f, code.list_decode_within(word, f.number(40))).map(drop)
    });
}

#[test]
fn no_input_panics_a_base_code() {
    let code = BaseCode::new(&small_field(2), 3, 0.3).unwrap();
    let bytes = code.concatenation().word_bytes();
    Fuzzer::run(4, |f| {
        let epsilon = f.rng.random_range(-1..=8) as f64 / 16.0;
        attempt!(f, BaseCode::new(&small_field(1), f.number(4) % 6, epsilon));
        attempt!(f, code.encode(&f.word(4, 3), &mut f.word(4, bytes)));
        attempt!(f, code.decode(Received::new(&f.word(4, bytes)))).map(drop)
    });
}
