//! The planner's discrete choices: how a stream is read, and over which fields.

use alloc::vec::Vec;

use streamcode_codes::binary::BinaryCode;

use crate::base::{Format, Purpose, Terms};
use crate::product::layout::MAX_LEVELS;
use crate::product::method::Lane;

/// More bands save less and less memory, and make slices too short to be quick. A row of few
/// columns does better with few.
const BANDS: [u64; 2] = [12, 4];

/// How a stream is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Approach {
    /// Each segment's columns, over a window that spans it.
    OneWindow,
    /// The same, in this many staggered bands.
    Staggered { bands: u64 },
    /// Each segment's columns, over shorter windows that vote.
    Voting,
    /// Fingerprints, then groups.
    TwoPhases,
    /// Functions and short ranges, under this many levels.
    Linear { levels: usize },
}

impl Approach {
    /// Those that need no coins come first, and so win ties.
    pub(super) fn all(terms: Terms) -> Vec<Self> {
        if terms.purpose == Purpose::Linear {
            return (1..=MAX_LEVELS).map(|levels| Self::Linear { levels }).collect();
        }
        let bands = BANDS.into_iter().filter(|_| terms.format != Format::One);
        let staggered = bands.map(|bands| Self::Staggered { bands });
        [Self::OneWindow]
            .into_iter()
            .chain(staggered)
            .chain([Self::Voting, Self::TwoPhases])
            .collect()
    }

    pub(super) fn level_count(self) -> usize {
        if let Self::Linear { levels } = self { levels } else { 1 }
    }

    pub(super) fn lane(self) -> Lane {
        if let Self::Linear { .. } = self { Lane::Product } else { Lane::Column }
    }

    /// The distance that a segment needs, in budgets. One phase needs two. Two phases need one to
    /// commit, and two to lose rows by.
    pub(super) fn budgets(self) -> f64 {
        if self == Self::TwoPhases { 3.0 } else { 2.0 }
    }
}

/// The inner code, which names the rows' field, and the columns' field.
#[derive(Clone, Copy, Debug)]
pub(super) struct Alphabet {
    pub(super) inner: &'static BinaryCode,
    pub(super) symbol_bytes: u64,
}

impl Alphabet {
    pub(super) fn all(format: Format) -> Vec<Self> {
        let one_field =
            |inner: &'static BinaryCode| Self { inner, symbol_bytes: inner.dimension() as u64 / 8 };
        if format == Format::One {
            return BinaryCode::format_1().iter().map(one_field).collect();
        }
        // Columns of bytes are short, and only win where memory is so scarce that rows are too.
        let codes = BinaryCode::catalogue().iter().copied();
        let bytes = codes.clone().filter(|inner| inner.dimension() == 8).map(one_field);
        codes.map(|inner| Self { inner, symbol_bytes: 2 }).chain(bytes).collect()
    }
}
