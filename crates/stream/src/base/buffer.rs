//! The decoder's one buffer, its own or the caller's.

use alloc::vec::Vec;

use crate::base::SetupError;

/// Every part of a buffer starts at a multiple of this many bytes.
pub(crate) const ALIGNMENT: u64 = size_of::<u32>() as u64;

/// The room that a part of `bytes` bytes takes.
pub(crate) fn part_bytes(bytes: u64) -> u64 {
    bytes.next_multiple_of(ALIGNMENT)
}

/// Words, so that every part is aligned.
pub(crate) enum Buffer<'a> {
    Owned(Vec<u32>),
    Borrowed(&'a mut [u32]),
}

impl<'a> Buffer<'a> {
    /// A buffer for a footprint of `bytes` bytes, of which one word is spare for alignment.
    pub(crate) fn new(bytes: u64, callers: Option<&'a mut [u8]>) -> Result<Self, SetupError> {
        let words = bytes / ALIGNMENT - 1;
        match callers {
            None => zeroed(words).map(Self::Owned),
            Some(buffer) if (buffer.len() as u64) < bytes => {
                Err(SetupError::Buffer { needed: bytes as usize, found: buffer.len() })
            }
            Some(buffer) => {
                Ok(Self::Borrowed(&mut bytemuck::pod_align_to_mut(buffer).1[..words as usize]))
            }
        }
    }

    pub(crate) fn arena(&mut self) -> Arena<'_> {
        Arena(match self {
            Self::Owned(words) => words,
            Self::Borrowed(words) => words,
        })
    }
}

impl Clone for Buffer<'_> {
    fn clone(&self) -> Self {
        Self::Owned(match self {
            Self::Owned(words) => words.clone(),
            Self::Borrowed(words) => words.to_vec(),
        })
    }
}

/// Shows nothing, because the buffer holds the private key.
impl core::fmt::Debug for Buffer<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Buffer").finish_non_exhaustive()
    }
}

/// What remains of a buffer as parts are cut from its front.
pub(crate) struct Arena<'a>(&'a mut [u32]);

impl<'a> Arena<'a> {
    pub(crate) fn new(words: &'a mut [u32]) -> Self {
        Self(words)
    }

    pub(crate) fn take<T: bytemuck::Pod>(&mut self, count: u64) -> &'a mut [T] {
        let words = (count * size_of::<T>() as u64).div_ceil(ALIGNMENT);
        let part;
        (part, self.0) = core::mem::take(&mut self.0).split_at_mut(words as usize);
        &mut bytemuck::cast_slice_mut(part)[..count as usize]
    }

    /// All that remains.
    pub(crate) fn rest<T: bytemuck::Pod>(self) -> &'a mut [T] {
        bytemuck::cast_slice_mut(self.0)
    }

    /// The same space, to be cut for a while.
    pub(crate) fn borrow(&mut self) -> Arena<'_> {
        Arena(self.0)
    }
}

/// Moves the `items` from index `first` on to the start.
pub(crate) fn shift_down<T: Copy>(items: &mut [T], first: usize) {
    // Rust's `memmove` would take 700 bytes of a receiver's flash.
    if cfg!(target_os = "none") {
        (first..items.len()).for_each(|index| items[index - first] = items[index]);
    } else {
        items.copy_within(first.., 0);
    }
}

/// `count` zeros, or an error if the machine cannot hold them.
pub(crate) fn zeroed<T: bytemuck::Pod>(count: u64) -> Result<Vec<T>, SetupError> {
    let refused = SetupError::Allocation { bytes: count.saturating_mul(size_of::<T>() as u64) };
    bytemuck::allocation::try_zeroed_vec(usize::try_from(count).map_err(|_| refused)?)
        .map_err(|()| refused)
}
