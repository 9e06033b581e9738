//! How a trial measures memory.

/// Hooks into the caller's counting allocator. The default meter counts nothing.
#[derive(Clone, Copy, Debug)]
pub struct Meter {
    pub(super) measure: fn(&mut dyn FnMut()) -> u64,
    pub(super) exempt: fn(&mut dyn FnMut()),
}

impl Meter {
    /// `measure` runs a closure, and returns its peak allocation in bytes. `exempt` is called
    /// inside `measure`, and runs a closure whose allocations do not count. Each must call its
    /// closure exactly once.
    pub const fn new(measure: fn(&mut dyn FnMut()) -> u64, exempt: fn(&mut dyn FnMut())) -> Self {
        Self { measure, exempt }
    }
}

impl Default for Meter {
    fn default() -> Self {
        let measure = |work: &mut dyn FnMut()| {
            work();
            0
        };
        Self::new(measure, |work| work())
    }
}
