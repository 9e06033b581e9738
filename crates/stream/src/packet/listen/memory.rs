//! Where a listener keeps its bytes. The choice is a type, so that firmware links no allocator, and
//! no code for what it has no use for.

use alloc::vec::Vec;
use core::fmt;

use crate::base::buffer::{ALIGNMENT, Arena, zeroed};

/// The memory of a [`Listener`](super::Listener) that allocates what each stream needs.
#[derive(Default)]
pub struct Heap(Vec<u32>);

/// The memory of a [`Listener`](super::Listener) that works in its caller's buffer.
pub struct Lent<'a>(pub(super) &'a mut [u32]);

/// The memory of a [minimal](super::Listener::minimal) listener, which is also its caller's buffer.
/// The listener takes either `CODED` frames or frames that state their plan.
#[derive(Debug)]
pub struct Minimal<'a, const CODED: bool>(pub(super) Lent<'a>);

pub(super) trait Memory: Sized {
    const IS_HEAP: bool;
    /// Whether the listener takes frames without a key and live plans, and can reorder, follow and
    /// tell its steps. The code for each of those first tests this constant, so the compiler can
    /// leave it out.
    const IS_FULL: bool = true;
    /// Whether it can be given a plan, and whether it takes frames that are not coded.
    const TAKES_PLAN: bool = true;
    const TAKES_UNCODED: bool = true;
    /// A `T` for each stream that can be collected at once.
    type Each<T>: AsRef<[T]> + AsMut<[T]>;

    /// The most bytes that [`Self::resize`] could give.
    fn limit(&self) -> u64;

    /// Makes room for `bytes`, with any content. Returns `false` if there is none.
    fn resize(&mut self, bytes: u64) -> bool {
        bytes <= self.limit()
    }

    fn words(&mut self) -> &mut [u32];

    fn arena(&mut self) -> Arena<'_> {
        Arena::new(self.words())
    }

    fn bytes(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(self.words())
    }
}

impl Memory for Heap {
    const IS_HEAP: bool = true;
    type Each<T> = [T; 4];

    fn limit(&self) -> u64 {
        u64::MAX
    }

    fn resize(&mut self, bytes: u64) -> bool {
        // The old block goes first, so that the two are never held together.
        self.0 = Vec::new();
        zeroed(bytes.div_ceil(ALIGNMENT)).map(|words| self.0 = words).is_ok()
    }

    fn words(&mut self) -> &mut [u32] {
        &mut self.0
    }
}

impl Memory for Lent<'_> {
    const IS_HEAP: bool = false;
    type Each<T> = [T; 1];

    fn limit(&self) -> u64 {
        size_of_val(self.0) as u64
    }

    fn words(&mut self) -> &mut [u32] {
        self.0
    }
}

impl<const CODED: bool> Memory for Minimal<'_, CODED> {
    const IS_HEAP: bool = false;
    const IS_FULL: bool = false;
    const TAKES_PLAN: bool = CODED;
    const TAKES_UNCODED: bool = !CODED;
    type Each<T> = [T; 1];

    fn limit(&self) -> u64 {
        self.0.limit()
    }

    fn words(&mut self) -> &mut [u32] {
        self.0.words()
    }
}

/// Shows nothing of the message.
impl fmt::Debug for Heap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Heap")
    }
}

impl fmt::Debug for Lent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Lent")
    }
}
