//! Erasure coding of shards.

use alloc::vec::Vec;

use streamcode_codes::shards::{MAX_SHARDS, ShardError, Workspace, recovery_bytes};

use crate::pointer;
use crate::status::{Result, Status, guard};

/// A workspace for erasure coding, on the heap. It serves any numbers and lengths of shards, and keeps
/// its buffers from call to call. A call still allocates a few words for each shard.
///
/// Any `data_count` of the data and recovery shards give back the data. There is at least one data
/// shard, and at most 65,536 shards in all. Damage is not detected, so check each shard yourself.
pub struct Shards(Workspace);

impl From<ShardError> for Status {
    fn from(error: ShardError) -> Self {
        match error {
            ShardError::TooManyLost { .. } => Self::ERROR_LOST,
            _ => Self::ERROR_ARGUMENT,
        }
    }
}

/// Makes a workspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_shards_new(workspace: *mut *mut Shards) -> Status {
    // SAFETY: the header's contract.
    unsafe { pointer::create(workspace, || Ok(Shards(Workspace::new()))) }
}

/// The length of a recovery shard: `shard_bytes`, rounded up to an even number if there are more
/// than 256 shards in all.
#[unsafe(no_mangle)]
pub extern "C" fn streamcode_shards_recovery_bytes(
    data_count: usize,
    recovery_count: usize,
    shard_bytes: usize,
) -> usize {
    recovery_bytes(data_count, recovery_count, shard_bytes)
}

/// Overwrites the recovery shards with those of the data. `shards` points to each data shard, of
/// `shard_bytes` bytes, and then to each recovery shard. No two overlap. `workspace` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_shards_encode(
    workspace: *mut Shards,
    shards: *const *mut u8,
    data_count: usize,
    recovery_count: usize,
    shard_bytes: usize,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let (data, recovery) = split(shards, data_count, recovery_count)?;
        let length = recovery_bytes(data_count, recovery_count, shard_bytes);
        let data = each(data, |shard| pointer::array(shard, shard_bytes))?;
        let mut recovery = each(recovery, |shard| pointer::array_mut(shard, length))?;
        with(workspace, |workspace| workspace.encode(&data, &mut recovery))
    })
}

/// Overwrites each lost data shard with its true bytes. `lost` lists positions in `shards`, in any
/// order. The other arguments are those of encoding, but a lost recovery shard may be null.
///
/// Returns ERROR_LOST, and changes nothing, if more than `recovery_count` shards are lost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_shards_reconstruct(
    workspace: *mut Shards,
    shards: *const *mut u8,
    data_count: usize,
    recovery_count: usize,
    shard_bytes: usize,
    lost: *const usize,
    lost_count: usize,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let (data, recovery) = split(shards, data_count, recovery_count)?;
        let length = recovery_bytes(data_count, recovery_count, shard_bytes);
        let lost = pointer::array(lost, lost_count)?;
        let mut data = each(data, |shard| pointer::array_mut(shard, shard_bytes))?;
        // An empty shard is refused unless it is lost.
        let recovery = each(recovery, |shard| {
            pointer::array(shard, if shard.is_null() { 0 } else { length })
        })?;
        with(workspace, |workspace| workspace.reconstruct(&mut data, &recovery, lost))
    })
}

/// Frees a workspace. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_shards_free(workspace: *mut Shards) {
    // SAFETY: the header's contract.
    unsafe { pointer::destroy(workspace) }
}

type Pointers<'a> = &'a [*mut u8];

/// The pointers to the data shards, and those to the recovery shards.
unsafe fn split<'a>(
    shards: *const *mut u8,
    data: usize,
    recovery: usize,
) -> Result<(Pointers<'a>, Pointers<'a>)> {
    let count = data.saturating_add(recovery);
    if count > MAX_SHARDS {
        return Err(Status::ERROR_ARGUMENT);
    }
    // SAFETY: the caller's promise.
    Ok(unsafe { pointer::array(shards, count) }?.split_at(data))
}

fn each<T>(shards: Pointers<'_>, borrow: impl Fn(*mut u8) -> Result<T>) -> Result<Vec<T>> {
    shards.iter().copied().map(borrow).collect()
}

/// Runs `work` in the caller's workspace, or in a new one if that is null.
unsafe fn with(
    workspace: *mut Shards,
    work: impl FnOnce(&mut Workspace) -> core::result::Result<(), ShardError>,
) -> Result {
    if workspace.is_null() {
        work(&mut Workspace::new())?;
    } else {
        // SAFETY: the caller's promise.
        work(&mut unsafe { pointer::unique(workspace) }?.0)?;
    }
    Ok(Status::OK)
}
