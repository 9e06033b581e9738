//! The rows of a product stream that an attack falls on, and the damage that it can do to one.

use std::ops::Range;

use streamcode_field::Symbol;
use streamcode_stream::Scheme;
use streamcode_stream::product::Layout;

use crate::jam::bits;
use crate::jam::pattern::{Brief, Pattern, Piece};

/// The rows that carry the target's column. The attack spends the whole budget on them.
#[derive(Clone)]
pub(super) struct Aim {
    pub(super) layout: Layout,
    /// Counted from the start of the stream.
    rows: Range<u64>,
    /// The bits of an inner codeword of least weight. Each one flipped takes 2 off a word's margin.
    lightest: Vec<usize>,
}

impl Aim {
    pub(super) fn new(brief: &Brief<'_>) -> Self {
        let &Scheme::Product(layout) = brief.plan.scheme() else {
            unreachable!("the catalogue aims these attacks at the product code")
        };
        let lightest = match layout.inner().dimension() {
            ..=8 => lightest_codeword::<u8>(&layout),
            _ => lightest_codeword::<u16>(&layout),
        };
        Self { layout, rows: layout.rows_of(brief.target_bit / 8), lightest }
    }

    pub(super) fn rows(&self) -> u64 {
        self.rows.end - self.rows.start
    }

    pub(super) fn inner_distance(&self) -> usize {
        self.lightest.len()
    }

    /// A pattern that sees every row of the stream, with its index among the targeted rows if it is
    /// one.
    pub(super) fn pattern(
        &self,
        mut write: impl FnMut(Option<u64>, Piece<'_>) + Send + 'static,
    ) -> Pattern {
        let rows = self.rows.clone();
        Pattern::new(self.layout.row_bytes(), move |piece| {
            write(rows.contains(&piece.index).then(|| piece.index - rows.start), piece);
        })
    }

    /// A pattern that adds the same `errors` to each targeted row for which `is_hit` holds.
    pub(super) fn repeat(
        &self,
        errors: Vec<u8>,
        mut is_hit: impl FnMut(u64) -> bool + Send + 'static,
    ) -> Pattern {
        self.pattern(move |row, piece| {
            if row.is_some_and(&mut is_hit) {
                piece.errors.copy_from_slice(&errors);
            }
        })
    }

    /// The errors of a row in which each listed word moves the given number of bits towards a
    /// nearest other codeword.
    pub(super) fn errors(&self, words: impl Iterator<Item = (usize, usize)>) -> Vec<u8> {
        let mut errors = vec![0; self.layout.row_bytes() as usize];
        for (word, flips) in words {
            let start = word * self.layout.inner().length();
            self.lightest[..flips].iter().for_each(|bit| bits::flip(&mut errors, start + bit));
        }
        errors
    }

    /// The fewest words in which two rows differ.
    pub(super) fn differing_words(&self) -> usize {
        let row = self.layout.row();
        (row.length - row.dimension + 1) as usize
    }

    /// The fewest flips that make a row undecodable: half of its distance. An odd inner distance is
    /// rounded up and down in turn.
    pub(super) fn erasure(&self) -> Vec<u8> {
        let half = |word: usize| (self.inner_distance() + 1 - word % 2) / 2;
        self.errors((0..self.differing_words()).map(|word| (word, half(word))))
    }

    pub(super) fn erasure_flips(&self) -> u64 {
        self.layout.row_distance().div_ceil(2)
    }

    /// Cuts the difference of two rows down to the fewest of its bits that lose the row.
    pub(super) fn halve(&self, difference: &mut [u8]) {
        if self.inner_distance() % 2 == 1 {
            // An odd distance can only be halved exactly along codewords of least weight.
            if bits::weight(difference) > 0 {
                difference.copy_from_slice(&self.erasure());
            }
            return;
        }
        let word_bits = self.layout.inner().length();
        let mut words_left = self.differing_words();
        for word in 0..self.layout.row().length as usize {
            let most = if words_left > 0 { self.inner_distance() / 2 } else { 0 };
            let kept = bits::keep_first(difference, word * word_bits..(word + 1) * word_bits, most);
            words_left -= usize::from(kept > 0);
        }
    }
}

fn lightest_codeword<S: Symbol>(layout: &Layout) -> Vec<usize> {
    let inner = layout.inner();
    let mut word = vec![0; inner.packed_len(1)];
    for symbol in 1.. {
        inner.encode(&[S::from_index(symbol)], &mut word).expect("the word has the code's length");
        if bits::weight(&word) == u64::from(inner.distance()) {
            break;
        }
    }
    (0..inner.length()).filter(|&bit| bits::get(&word, bit)).collect()
}
