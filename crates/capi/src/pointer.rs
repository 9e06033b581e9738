//! From C's pointers to Rust's references.
//!
//! These refuse what can be seen to be wrong. Each is unsafe for the rest: a pointer that is
//! accepted must be to what its type and length say, and nothing else may use that during `'a`.

use alloc::boxed::Box;
use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;
use core::slice;

use crate::status::{Result, Status, guard};

pub(crate) fn check<T>(pointer: *const T) -> Result<()> {
    if pointer.is_null() {
        Err(Status::ERROR_NULL)
    } else if !pointer.is_aligned() {
        Err(Status::ERROR_ALIGNMENT)
    } else {
        Ok(())
    }
}

fn check_array<T>(first: *const T, count: usize) -> Result<()> {
    check(first)?;
    // Such a count is most likely a negative number, as from a failed `read`.
    if count > isize::MAX as usize / size_of::<T>() {
        return Err(Status::ERROR_ARGUMENT);
    }
    Ok(())
}

pub(crate) unsafe fn shared<'a, T>(pointer: *const T) -> Result<&'a T> {
    check(pointer)?;
    // SAFETY: checked, and the rest is the caller's promise.
    Ok(unsafe { &*pointer })
}

/// An argument that the caller may leave null.
pub(crate) unsafe fn optional<'a, T>(pointer: *const T) -> Result<Option<&'a T>> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { shared(pointer) }).transpose()
}

pub(crate) unsafe fn unique<'a, T>(pointer: *mut T) -> Result<&'a mut T> {
    check(pointer)?;
    // SAFETY: checked, and the rest is the caller's promise.
    Ok(unsafe { &mut *pointer })
}

/// The place for a result, which may hold anything beforehand.
pub(crate) unsafe fn place<'a, T>(pointer: *mut T) -> Result<&'a mut MaybeUninit<T>> {
    // SAFETY: the caller's promise.
    unsafe { unique(pointer.cast()) }
}

/// The place for a result that the caller may do without.
pub(crate) unsafe fn optional_place<'a, T>(
    pointer: *mut T,
) -> Result<Option<&'a mut MaybeUninit<T>>> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { place(pointer) }).transpose()
}

/// An empty array may be at any address, null included.
pub(crate) unsafe fn array<'a, T>(first: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(first, count)?;
    // SAFETY: checked, and the rest is the caller's promise.
    Ok(unsafe { slice::from_raw_parts(first, count) })
}

pub(crate) unsafe fn array_mut<'a, T>(first: *mut T, count: usize) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check_array(first, count)?;
    // SAFETY: checked, and the rest is the caller's promise.
    Ok(unsafe { slice::from_raw_parts_mut(first, count) })
}

pub(crate) unsafe fn ticket_bytes<'a>(text: *const c_char) -> Result<&'a [u8]> {
    check(text)?;
    // SAFETY: checked, and the caller promises the terminator.
    Ok(unsafe { CStr::from_ptr(text) }.to_bytes())
}

pub(crate) unsafe fn ticket<'a>(text: *const c_char) -> Result<&'a str> {
    // SAFETY: the caller's promise.
    str::from_utf8(unsafe { ticket_bytes(text) }?).map_err(|_| Status::ERROR_TICKET)
}

/// Sets `handle` to a new object on the heap, or to null if `make` fails.
pub(crate) unsafe fn create<T>(handle: *mut *mut T, make: impl FnOnce() -> Result<T>) -> Status {
    guard(|| {
        // SAFETY: the caller's promise.
        let handle = unsafe { place(handle) }?.write(core::ptr::null_mut());
        *handle = Box::into_raw(Box::new(make()?));
        Ok(Status::OK)
    })
}

/// Frees what [`create`] made. Null is ignored, as by `free`.
pub(crate) unsafe fn destroy<T>(handle: *mut T) {
    if check(handle).is_ok() {
        // SAFETY: the caller promises that it came from `create`, and is not used again.
        drop(unsafe { Box::from_raw(handle) });
    }
}
