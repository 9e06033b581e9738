//! Live plans: the packet code on a clock, with a delay that is bounded in seconds. `docs/live.md`
//! has the proof, and `docs/frames.md` the format.
//!
//! Here `need` is 3, `step` is 4 and `width` is 2. Capitals are slices of new data:
//!
//! ```text
//! tick          0   1   2   ·   3   4   5   ·   6
//! newest word   A0  A1  A2  a3  B0  B1  B2  b3  C0      a3 and b3 are in extra packets,
//! older word                    a4  a5  a6  a7  b4      which take no tick
//! ```
//!
//! The planner is `planner::live`, and the receiver's rule is `decode::live`.

mod cadence;
mod send;
mod slice;
mod terms;
mod timing;
mod window;

pub(super) use cadence::Cadence;
pub(super) use send::LiveSender;
pub(super) use slice::{SliceHeader, length_bytes, slices_in};
pub use terms::Live;
pub use timing::Timing;
pub(super) use window::Window;
