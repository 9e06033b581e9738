//! The limits that every plan keeps, whatever its code.

/// The longest message: 1 TiB.
pub(crate) const MAX_MESSAGE_BYTES: u64 = 1 << 40;
/// The longest stream: 1 PiB.
pub(crate) const MAX_STREAM_BYTES: u64 = 1 << 50;
/// The most that a decoder allocates: 1 GiB.
pub(crate) const MAX_MEMORY_BYTES: u64 = 1 << 30;
/// A plan is slow if its decoder may take more than this many times as long as `md5sum` of the stream.
pub(crate) const QUICK_WORK_PER_BYTE: f64 = 50.0;
