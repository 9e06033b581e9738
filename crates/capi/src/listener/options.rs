//! What a listener is told beforehand.

use core::ffi::c_char;
use core::time::Duration;

use streamcode_stream::packet;

use super::frame_decoders::{FrameDecoder, SoftInput};
use crate::checkpoint::Checkpoint;
use crate::key::Key;
use crate::pointer;
use crate::receiver::STREAMCODE_RESUME;
use crate::status::{Result, Status, guard};

/// A listener's flag: take only the run whose serial is the options' `serial`.
pub const STREAMCODE_ONLY_SERIAL: u32 = 2;
/// A listener's flag: take only runs whose serial is above the options' `serial`.
pub const STREAMCODE_AFTER_SERIAL: u32 = 4;

/// How a listener is to receive. Zero is each field's default, but `ticket` or `longest_frame` must
/// be set. The options, and what they point to, are read only during the call that takes them.
#[repr(C)]
pub struct ListenerOptions {
    /// Take only streams of this plan. If null, take any stream whose frames state a plan that fits.
    pub ticket: *const c_char,
    /// Take only frames that are authentic under this key. If null, trust any frame whose checksum
    /// is right, which anyone who can transmit can forge.
    ///
    /// A recording of an earlier run is authentic too. Refuse it with `serial` or `checkpoint`.
    pub key: *const Key,
    /// Continue from this checkpoint if its stream is heard and was not done. Any other stream starts
    /// at offset 0, and under a key is taken only if its serial is higher than the checkpoint's.
    pub checkpoint: *const Checkpoint,
    /// What repairs coded frames. It is needed, with `ticket`, for a plan against noise or jamming.
    pub frame_decoder: *const FrameDecoder,
    /// `&streamcode_soft` to take coded frames through `streamcode_listener_push_soft` alone.
    pub soft_input: *const SoftInput,
    /// The serial for STREAMCODE_ONLY_SERIAL or STREAMCODE_AFTER_SERIAL, which both need a key. A plan
    /// against jamming needs STREAMCODE_ONLY_SERIAL.
    pub serial: u64,
    /// One of those two flags or neither, with or without STREAMCODE_RESUME.
    pub flags: u32,
    /// Ignore frames of more bytes than this. The default is the length of the ticket's frames.
    pub longest_frame: u32,
    /// Hold up to this many packets, at most 65,536, while an earlier one is missing. They take room
    /// in the buffer: see `streamcode_listener_buffer_bytes`.
    pub reorder: u32,
    /// Give up on a missing packet after this long, by `streamcode_listener_tick`. The default is 200.
    pub reorder_wait_ms: u32,
    /// Give data only in whole pages of this length, each once, at rising multiples of it. Bytes past
    /// the end of the message, or in a gap, are 0xff. The page is collected at the start of the
    /// buffer, which needs this many bytes more.
    pub page_bytes: u32,
    /// For `streamcode_listener_init_bare`, the link's own name for the message. Bare packets carry
    /// none, so this is all that tells one message's checkpoint from another's.
    pub identifier: u32,
    /// For later releases. It must be zeros.
    pub reserved: [u64; 4],
}

impl ListenerOptions {
    /// The key, which must outlive the result of [`Self::convert`].
    ///
    /// The pointers in the options must keep the header's contract, here and in the other methods.
    pub(super) unsafe fn key(&self) -> Result<Option<packet::Key>> {
        // SAFETY: the caller's promise.
        Ok(unsafe { pointer::optional(self.key) }?.map(Key::open))
    }

    pub(super) fn resumes(&self) -> bool {
        self.flags & STREAMCODE_RESUME != 0
    }

    pub(super) fn is_soft(&self) -> bool {
        !self.soft_input.is_null()
    }

    /// Cuts the room for a page, if any, from the start of `buffer`.
    pub(super) fn take_page<'b>(&self, buffer: &mut &'b mut [u8]) -> Result<&'b mut [u8]> {
        buffer.split_off_mut(..self.page_bytes as usize).ok_or(Status::ERROR_BUFFER)
    }

    /// Refuses the options that the smallest receiver would ignore.
    pub(super) fn check_for_bare(&self) -> Result<()> {
        let pointers = self.key.addr() | self.frame_decoder.addr() | self.soft_input.addr();
        let numbers = self.flags & !STREAMCODE_RESUME | self.longest_frame | self.reorder;
        let is_plain = pointers == 0 && numbers == 0 && self.serial == 0 && self.reserved == [0; 4];
        if is_plain { Ok(()) } else { Err(Status::ERROR_ARGUMENT) }
    }

    /// Adds all but the plan to `options`.
    pub(super) unsafe fn convert<'k>(
        &self,
        key: Option<&'k packet::Key>,
        options: &mut packet::Options<'k>,
    ) -> Result<()> {
        let is_bounded = !self.ticket.is_null() || self.longest_frame > 0;
        if !is_bounded
            || self.reorder > packet::Options::MAX_REORDER
            || self.identifier != 0
            || self.reserved != [0; 4]
        {
            return Err(Status::ERROR_ARGUMENT);
        }
        // The buffer is the only limit on memory.
        *options = options.with_reorder(self.reorder).with_memory(u64::MAX);
        // A serial with no flag is refused, since to ignore it would let a replay in.
        match (self.flags & !STREAMCODE_RESUME, key) {
            (0, _) if self.serial == 0 => {}
            (STREAMCODE_ONLY_SERIAL, Some(_)) => *options = options.with_serial(self.serial),
            (STREAMCODE_AFTER_SERIAL, Some(_)) => {
                *options = options.with_serials_after(self.serial)
            }
            _ => return Err(Status::ERROR_ARGUMENT),
        }
        if let Some(key) = key {
            *options = options.with_key(key);
        }
        // SAFETY: the caller's promise.
        if let Some(checkpoint) = unsafe { pointer::optional(self.checkpoint) }? {
            checkpoint.open(|saved| *options = options.with_checkpoint(saved))?;
        }
        // SAFETY: the caller's promise.
        if let Some(SoftInput(with_soft_input)) = unsafe { pointer::optional(self.soft_input) }? {
            with_soft_input(options);
        }
        if self.longest_frame > 0 {
            *options = options.with_longest_frame(self.longest_frame.into());
        }
        if self.reorder_wait_ms > 0 {
            *options =
                options.with_reorder_wait(Duration::from_millis(self.reorder_wait_ms.into()));
        }
        if self.resumes() {
            *options = options.resuming();
        }
        Ok(())
    }

    /// Adds the ticket's plan, if any, and its frame decoder to `options`. Returns whether the
    /// plan's packets are bare.
    pub(super) unsafe fn add_plan(&self, options: &mut packet::Options<'_>) -> Result<bool> {
        if self.ticket.is_null() {
            return Ok(false);
        }
        // SAFETY: the caller's promise.
        let parsed =
            packet::Plan::from_ticket_bytes(unsafe { pointer::ticket_bytes(self.ticket) }?);
        let plan = parsed.as_ref().map_err(|&error| error)?;
        *options = options.with_plan(plan);
        // SAFETY: the caller's promise.
        let named = unsafe { pointer::optional(self.frame_decoder) }?;
        if let Some((FrameDecoder(decoder), code)) = named.zip(plan.frame_code()) {
            *options = options.with_frame_decoder(decoder(code));
        }
        Ok(plan.is_bare())
    }

    /// Takes the place of [`Self::add_plan`] in a program that links no reader of tickets.
    pub(super) fn refuse_plan(&self, _: &mut packet::Options<'_>) -> Result<bool> {
        if self.ticket.is_null() { Ok(false) } else { Err(Status::ERROR_ARGUMENT) }
    }
}

/// Sets `bytes` to the size of the buffer in which a listener with `options` can receive the plan of
/// `ticket`. That is the plan's STREAMCODE_BUFFER_BYTES, unless the options reorder, take soft
/// input, ask for pages, or allow frames longer than the plan's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_buffer_bytes(
    options: *const ListenerOptions,
    ticket: *const c_char,
    bytes: *mut u64,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let (options, plan) = (pointer::shared(options)?, pointer::ticket(ticket)?.parse()?);
        let (key, mut converted) = (options.key()?, packet::Options::new());
        options.add_plan(&mut converted)?;
        options.convert(key.as_ref(), &mut converted)?;
        let needed = converted.buffer_bytes(&plan);
        pointer::place(bytes)?.write(needed + u64::from(options.page_bytes));
        Ok(Status::OK)
    })
}
