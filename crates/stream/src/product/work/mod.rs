//! A model of the decoder's time under the worst damage within the budget.
//!
//! *Work* is time with AVX2, in units of the time that `md5sum` takes for a byte. The terms follow
//! the decoder's loops, and their constants are a least-squares fit to timings of random plans under
//! the built-in jammers. `cargo xtask bench search` checks the fit. No decoder uses this module.

mod layout;
mod words;

pub(crate) use layout::work_per_byte;
