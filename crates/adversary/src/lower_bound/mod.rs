//! The proof of the paper's lower bound, as an attack on any [`Victim`].
//!
//! Fix a tolerance ρ > 0. If a decoder with s ≥ log n bits of memory writes an n-bit message in
//! order, and fails with probability at most 1/(2n²), its stream has Ω(n²/s) bits. The constant
//! depends on ρ. The attack runs at any size, and reports which [`Condition`]s of the proof fail.
//!
//! The stream is cut into blocks. A decoder state is *good* if its output so far is right. While
//! reading block i, every good state outputs almost only message positions from one small set Sᵢ,
//! which the attack estimates by running copies of the decoder. Block i is assigned an interval of
//! the message, one *step* after the interval of block i − 1, and is deleted if Sᵢ holds much of
//! that interval. No good state can then output a whole interval during its block, so the decoder
//! stays behind the intervals, which end before the message does. If the stream is short, few
//! blocks are deleted, and the deletions fit the budget.
//!
//! [`attack`] runs the whole experiment, [`Target`] runs it on a built-in victim, and [`Strategy`]
//! exposes each block and each trial. `examples/own_decoder.rs` attacks a decoder of its own.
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

// Each module uses only those above it.
mod condition;

mod settings;

mod cut;

mod sets;

mod sample;

mod strategy;

mod outcome;

mod experiment;

mod target;

pub use crate::victim::{Error, MAX_BYTES, Victim, VictimError, decode};
pub use condition::Condition;
pub use experiment::{attack, attack_with_progress};
pub use outcome::Outcome;
pub use settings::{Channel, Settings};
pub use strategy::{Block, Strategy};
pub use target::{Sizes, Target};
