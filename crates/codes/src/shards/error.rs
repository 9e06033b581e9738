//! Why shards are refused.

/// The most shards, data and recovery together: the size of GF(2^16).
pub const MAX_SHARDS: usize = 1 << 16;

/// Why shards could not be encoded or reconstructed. A call that fails changes no shard.
///
/// Shards are numbered from 0, the data shards first and then the recovery shards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum ShardError {
    /// There is no data shard, or there are too many shards.
    #[error(
        "cannot code {data} data shards with {recovery} recovery shards: \
         there must be at least one data shard, and at most {MAX_SHARDS} shards in all"
    )]
    Counts { data: usize, recovery: usize },
    /// A shard has the wrong length.
    #[error("shard {shard} has {found} bytes, but should have {expected}")]
    Length { shard: usize, expected: usize, found: usize },
    /// A shard that is listed as lost does not exist.
    #[error("shard {shard} is listed as lost, but the {count} shards are numbered from 0")]
    NoSuchShard { shard: usize, count: usize },
    /// More shards are lost than there are recovery shards.
    #[error(
        "{lost} shards are lost, but {recovery} recovery shards make up for at most {recovery}"
    )]
    TooManyLost { lost: usize, recovery: usize },
}

pub(super) fn check_counts(data: usize, recovery: usize) -> Result<(), ShardError> {
    if data == 0 || data.saturating_add(recovery) > MAX_SHARDS {
        return Err(ShardError::Counts { data, recovery });
    }
    Ok(())
}
