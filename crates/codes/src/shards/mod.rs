//! Erasure coding of equally long shards: any k of the k + m shards give back the data.
//!
//! ```
//! use streamcode_codes::shards;
//!
//! let recovery = shards::encode(&[b"any two", b" of the", b"se five"], 2)?;
//!
//! // Two of the five shards are lost.
//! let mut data = [None, Some(b" of the".to_vec()), None];
//! shards::reconstruct(&mut data, &[Some(&recovery[0]), Some(&recovery[1])], 7)?;
//! assert_eq!(data.map(Option::unwrap).concat(), b"any two of these five");
//! # Ok::<(), shards::ShardError>(())
//! ```
//!
//! To code many sets of shards, or to write into your own buffers, keep a [`Workspace`].
//!
//! # Limits
//!
//! - There is at least one data shard, and at most 65,536 shards in all.
//! - Only erasures are repaired. A damaged shard gives wrong data with no error, so check each shard
//!   with a checksum, and treat one that fails as lost.
//! - Shards may have any length. With more than 256 shards, a symbol is two bytes, so a recovery
//!   shard is one byte longer than a data shard of odd length: see [`recovery_bytes`].
//! - Work is done 128 bytes at a time, so a shorter shard costs as much as one of 128 bytes.
//!
//! # The code
//!
//! Recovery shards depend only on the data and on m, and will be the same in every later release.
//! They are not those of any other library.
//!
//! The code is a systematic generalised Reed–Solomon code in Cauchy form. Its field is
//! [`Gf256`](streamcode_field::Gf256) if k + m ≤ 256, and otherwise
//! [`Gf65536`](streamcode_field::Gf65536). In a field of q elements, data shard i has the point
//! xᵢ = q − 1 − i as an integer, and recovery shard j has the point j. Symbol by symbol,
//!
//! ```text
//! recovery[j] = Σ data[i] · vᵢ/(xᵢ − j),   where 1/vᵢ = Σ 1/(xᵢ − z) over the symbols z < B.
//! ```
//!
//! B is the least power of two that is at least m, and vᵢ = 1 if xᵢ < B. These multipliers save the
//! encoder a pass, and make a single recovery shard the XOR of the data.
//!
//! In GF(2^16), a shard is cut into pieces of 128 bytes, and the last is padded with a zero to an even
//! length. The first half of a piece holds the low bytes of its symbols, and the second half the high.

mod error;
mod product;
mod workspace;

use alloc::vec;
use alloc::vec::Vec;

use error::check_counts;
pub use error::{MAX_SHARDS, ShardError};
pub use workspace::{Workspace, recovery_bytes};

/// Makes `recovery_count` recovery shards for the `data` shards, which must all have one length.
pub fn encode(
    data: &[impl AsRef<[u8]>],
    recovery_count: usize,
) -> Result<Vec<Vec<u8>>, ShardError> {
    check_counts(data.len(), recovery_count)?;
    let bytes = recovery_bytes(data.len(), recovery_count, data[0].as_ref().len());
    let mut recovery = vec![vec![0; bytes]; recovery_count];
    Workspace::new().encode(data, &mut recovery)?;
    Ok(recovery)
}

/// Fills in each `None` among the `data` shards, which have `shard_bytes` bytes each.
///
/// Both slices have an entry for every shard that was encoded, in order, with `None` for a lost one.
/// It succeeds if no more shards are lost than `recovery` has entries. A failure changes nothing.
pub fn reconstruct(
    data: &mut [Option<Vec<u8>>],
    recovery: &[Option<impl AsRef<[u8]>>],
    shard_bytes: usize,
) -> Result<(), ShardError> {
    let held = data.iter().map(Option::as_deref);
    let held = held.chain(recovery.iter().map(|shard| shard.as_ref().map(AsRef::as_ref)));
    let restored = Workspace::new().restore(&held.collect::<Vec<_>>(), data.len(), shard_bytes)?;
    for (shard, bytes) in data.iter_mut().filter(|shard| shard.is_none()).zip(restored) {
        *shard = Some(bytes);
    }
    Ok(())
}
