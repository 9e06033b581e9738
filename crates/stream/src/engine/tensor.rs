//! The encoder of a tensor product of linear codes, to any depth, one innermost row at a time.

use alloc::vec::Vec;

/// One factor of a tensor code: a linear code applied to many messages at once.
pub(crate) trait Factor {
    type Symbol;

    /// The code's length.
    fn rows(&self) -> u64;

    /// Takes the messages, end to end.
    fn start(&mut self, messages: &[Self::Symbol]);

    /// Symbol `index` of each message's codeword. Rows are asked for in order.
    fn row(&mut self, index: u64) -> &[Self::Symbol];

    /// That row and the next few, end to end, and their number: from 1 to `most`.
    fn rows_from(&mut self, index: u64, _most: u64) -> (&[Self::Symbol], u64) {
        (self.row(index), 1)
    }
}

/// Factors, outermost first. A row of each is the messages of the next, so the outermost index
/// runs fastest through the message and slowest through the stream.
pub(crate) struct Tensor<T> {
    /// Each factor and the index of its next row.
    factors: Vec<(T, u64)>,
}

impl<T: Factor> Tensor<T> {
    /// There must be at least one factor.
    pub(crate) fn new(factors: impl IntoIterator<Item = T>) -> Self {
        Self { factors: factors.into_iter().map(|factor| (factor, 0)).collect() }
    }

    /// Starts on a message.
    pub(crate) fn start(&mut self, message: &[T::Symbol]) {
        self.factors.iter_mut().for_each(|(factor, next)| *next = factor.rows());
        let (outermost, next) = &mut self.factors[0];
        outermost.start(message);
        *next = 0;
    }

    /// The next row of the innermost factor. There are as many as the product of the lengths.
    pub(crate) fn next_row(&mut self) -> &[T::Symbol] {
        self.next_rows(1)
    }

    /// The next rows, end to end: at least one, and at most `most`.
    pub(crate) fn next_rows(&mut self, most: u64) -> &[T::Symbol] {
        advance(&mut self.factors, most)
    }
}

fn advance<T: Factor>(factors: &mut [(T, u64)], most: u64) -> &[T::Symbol] {
    let (outer, innermost) = factors.split_at_mut(factors.len() - 1);
    let (factor, next) = &mut innermost[0];
    if *next == factor.rows() {
        factor.start(advance(outer, 1));
        *next = 0;
    }
    let (rows, count) = factor.rows_from(*next, most.min(factor.rows() - *next));
    *next += count;
    rows
}
