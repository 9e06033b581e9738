//! Erasure coding of shards.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use streamcode_codes::shards::{self, ShardError};

use crate::bridge::{ReedSolomonError, refuse};

#[pyfunction]
pub(crate) fn encode_shards(
    py: Python<'_>,
    data: Vec<PyBackedBytes>,
    recovery_count: usize,
) -> PyResult<Vec<Vec<u8>>> {
    py.detach(|| shards::encode(&data, recovery_count)).map_err(refuse)
}

/// Every data shard.
#[pyfunction]
pub(crate) fn reconstruct_shards(
    py: Python<'_>,
    data: Vec<Option<PyBackedBytes>>,
    recovery: Vec<Option<PyBackedBytes>>,
    shard_bytes: usize,
) -> PyResult<Vec<Vec<u8>>> {
    let mut data: Vec<_> = data.iter().map(|shard| shard.as_deref().map(Vec::from)).collect();
    match py.detach(|| shards::reconstruct(&mut data, &recovery, shard_bytes)) {
        Ok(()) => Ok(data.into_iter().flatten().collect()),
        Err(error @ ShardError::TooManyLost { .. }) => {
            Err(ReedSolomonError::new_err(error.to_string()))
        }
        Err(error) => Err(refuse(error)),
    }
}
