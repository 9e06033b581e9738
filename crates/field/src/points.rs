//! Sequences of evaluation points.

use crate::Symbol;

/// A sequence of evaluation points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Points<'a, S> {
    /// Consecutive symbols from this one upwards, starting again from 0 at the end of the field.
    /// They take no memory.
    From(S),
    /// The symbols listed.
    Listed(&'a [S]),
}

impl<S: Symbol> Points<'_, S> {
    /// The point at `position` in a field of `order` elements, or `None` past the end of a list.
    #[inline]
    pub fn get(&self, position: usize, order: usize) -> Option<S> {
        match *self {
            Self::From(first) => {
                Some(S::from_index(first.index().wrapping_add(position) & order.wrapping_sub(1)))
            }
            Self::Listed(points) => points.get(position).copied(),
        }
    }
}
