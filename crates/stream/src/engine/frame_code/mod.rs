//! The frame code, which repairs flipped bits inside one frame. It knows nothing of packets.
//!
//! ```text
//!                        ┌─ against noise:    sync word, then the whitened codeword
//! message ─ row code ─ codeword
//!                        └─ against jamming:  the codeword's bits, shuffled and padded under a key
//! ```
//!
//! The message must carry its own checksum or tag, since that alone says whether decoding worked.
//! `docs/coded-frames.md` has the format and the proofs.

mod bound;
mod code;
mod decode;
mod encode;
mod figures;
mod inner;
mod jamming;
mod read;
mod room;
mod search;
mod shuffle;
mod sync;
#[cfg(test)]
mod tests;
mod work;

pub(crate) use bound::{Costs, WordBound};
pub use code::FrameCode;
pub(crate) use code::Seed;
pub(crate) use decode::Decoder;
pub(crate) use encode::FrameEncoder;
pub(crate) use inner::Inner;
pub(crate) use jamming::JammingBound;
pub(crate) use read::FrameReader;
pub(crate) use room::{Input, Room};
pub(crate) use sync::SyncWord;
