//! The proof that streams must have length Ω(n²/s), as an attack on any [`Victim`].
//!
//! The stream is cut into blocks. Whatever its memory holds, a decoder that makes no mistake can
//! output during block i little beyond one set Sᵢ of positions, which the attack learns by running
//! copies of it. Each block gets an interval of the message, one step further on than the last, and
//! is deleted if its set covers that interval. The decoder can then never overtake the intervals,
//! and they stop short of the message's end. In a short stream few sets cover their intervals.
//!
//! [`attack`] runs the whole experiment, [`Target`] does so on a built-in victim, and [`Strategy`]
//! shows each block and each trial. `examples/own_decoder.rs` attacks a decoder of its own.
//!
//! ```
//! use streamcode_adversary::baseline::Baseline;
//! use streamcode_adversary::lower_bound::{Settings, attack};
//!
//! let tolerance = "5%".parse()?;
//! let victim = Baseline::blocks(1 << 14, 1024, tolerance)?;
//! let outcome = attack(&victim, &Settings::new(tolerance))?;
//! assert_eq!((outcome.victim_failures, outcome.noise_failures), (outcome.trials, 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod outcome;
mod sample;
mod sets;
mod settings;
mod strategy;
mod target;
mod victim;

pub use error::Error;
pub(crate) use error::check_length;
pub use outcome::{Outcome, attack};
pub use settings::{Channel, Settings};
pub use strategy::{Block, Strategy};
pub use target::{Sizes, Target};
pub use victim::{Victim, VictimError, decode};

/// The longest message, and the longest stream of a built-in victim: 1 GiB. Both are held in memory.
pub const MAX_BYTES: u64 = 1 << 30;
