//! A Rust value that lives in a C struct, and is called from C.
//!
//! ```text
//! the caller's struct:  │ seal │ pointer to the machine │ callback │ machine │ unused │
//! ```
//!
//! The seal is made from the struct's address, its type and its phase. So a struct that is zeroed,
//! copied or of another type is refused, and so is a call from inside a call. No reference to the
//! rest exists until the seal has been checked.

use core::mem::MaybeUninit;

use zeroize::Zeroize;

use crate::pointer;
use crate::status::{Result, Status, guard};

/// A C struct with room for a machine.
pub(crate) trait Storage {
    /// What calls are made on. It is never dropped, so it must own nothing.
    type Machine: ?Sized;
    type Callback: Callback;
    /// Any number that no other implementation has, with its two lowest bits clear.
    const KIND: usize;
}

/// The caller's function that takes a machine's output. Once it has failed, every call fails.
pub(crate) trait Callback {
    fn has_failed(&self) -> bool;
}

#[derive(Clone, Copy)]
enum Phase {
    Ready = 1,
    InCall = 2,
    Panicked = 3,
}

#[repr(C)]
struct Head<S: Storage> {
    seal: usize,
    machine: *mut S::Machine,
    output: S::Callback,
}

#[repr(C)]
struct Resident<S: Storage, M> {
    head: Head<S>,
    machine: MaybeUninit<M>,
}

fn seal<S: Storage>(storage: *mut S, phase: Phase) -> usize {
    storage.addr() ^ S::KIND ^ phase as usize
}

/// Wipes whatever lived in `storage`, since it may hold a secret, and
/// lets `fill` [`install`] something else.
///
/// If `storage` is not null and is aligned, it must be valid, and zeroed or used only by this module.
pub(crate) unsafe fn start<S: Storage>(storage: *mut S, fill: impl FnOnce() -> Result) -> Status {
    guard(|| {
        pointer::check(storage)?;
        let head = storage.cast::<Head<S>>();
        // SAFETY: checked and promised, and a call in progress has no reference to the seal.
        unsafe {
            if (*head).seal == seal(storage, Phase::InCall) {
                return Err(Status::ERROR_REENTERED);
            }
            let words = size_of::<S>() / size_of::<usize>();
            core::slice::from_raw_parts_mut(storage.cast::<MaybeUninit<usize>>(), words).zeroize();
        }
        fill()
    })
}

/// Lets `make` put a machine in `storage`, from inside [`start`].
pub(crate) unsafe fn install<S: Storage, M>(
    storage: *mut S,
    output: S::Callback,
    make: impl FnOnce(&mut MaybeUninit<M>) -> Result<&mut S::Machine>,
) -> Result {
    const {
        assert!(size_of::<Resident<S, M>>() <= size_of::<S>());
        assert!(align_of::<Resident<S, M>>() <= align_of::<S>());
    }
    let resident = storage.cast::<Resident<S, M>>();
    // SAFETY: `start` has checked the storage and found no call in progress, and the machine fits.
    unsafe {
        let machine = make(&mut (*resident).machine)?;
        let head = Head { seal: seal(storage, Phase::Ready), machine, output };
        (&raw mut (*resident).head).write(head);
    }
    Ok(Status::OK)
}

/// Runs `call` on the machine in `storage`, which must be as for [`start`].
///
/// The call is by reference so that firmware has one copy of this for each type of storage.
#[allow(clippy::type_complexity, reason = "an alias would hide more than it saves")]
pub(crate) unsafe fn enter<S: Storage>(
    storage: *mut S,
    call: &mut dyn FnMut(&mut S::Machine, &mut S::Callback) -> Result,
) -> Status {
    if let Err(status) = pointer::check(storage) {
        return status;
    }
    let head = storage.cast::<Head<S>>();
    // SAFETY: checked and promised, and a call in progress has no reference to the seal.
    match unsafe { (*head).seal } {
        found if found == seal(storage, Phase::Ready) => {}
        found if found == seal(storage, Phase::InCall) => return Status::ERROR_REENTERED,
        found if found == seal(storage, Phase::Panicked) => return Status::ERROR_INTERNAL,
        _ => return Status::ERROR_NOT_STARTED,
    }
    // SAFETY: `install` filled the storage at this address, and the new seal keeps other calls out.
    let (machine, output) = unsafe {
        (*head).seal = seal(storage, Phase::InCall);
        (&mut *(*head).machine, &mut (*head).output)
    };
    let mut status = Status::ERROR_SINK;
    if !output.has_failed() {
        status = guard(|| call(machine, output));
    }
    let phase = if status == Status::ERROR_INTERNAL { Phase::Panicked } else { Phase::Ready };
    if output.has_failed() {
        status = Status::ERROR_SINK;
    }
    // SAFETY: as above.
    unsafe { (*head).seal = seal(storage, phase) };
    status
}
