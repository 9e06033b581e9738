//! Planning, and reading what a ticket promises.

use alloc::string::ToString;
use core::ffi::c_char;
use core::fmt::Display;

use streamcode_stream::packet::{self, Loss};
use streamcode_stream::{Format, Purpose, Request, TicketError, Tolerance};

use crate::pointer;
use crate::status::{Result, Status, guard, text_of};

/// The length of a message or stream that has no end.
pub const STREAMCODE_ENDLESS: u64 = 0xffff_ffff_ffff_ffff;

/// A plan, or the reason why there is none.
#[repr(C)]
pub struct Plan {
    /// The ticket, by which the other functions take the plan. Empty after an error.
    pub ticket: [c_char; 264],
    /// After an error, its cause in words, and what would work instead. Otherwise empty.
    pub refusal: [c_char; 264],
    /// The length of the message, or STREAMCODE_ENDLESS.
    pub message_bytes: u64,
    /// The length of the stream, or STREAMCODE_ENDLESS.
    pub stream_bytes: u64,
    /// The buffer that a receiver or decoder needs.
    pub buffer_bytes: u64,
    /// The packets that may be lost anywhere, or if `packet_bytes` is 0 the bits that may be flipped.
    pub budget: u64,
    /// The length of every packet, or 0 if the plan is not of the packet code.
    pub packet_bytes: u64,
    /// Whether packets have no frame.
    pub bare: bool,
}

/// More about a plan of the packet code.
#[repr(C)]
pub struct LinkPlan {
    /// Against jamming, the bits that may be flipped anywhere if no packet is lost. Otherwise 0.
    pub budget_flips: u64,
    /// The buffer that a carousel needs, if it can send the plan.
    pub carousel_buffer_bytes: u64,
    /// Whether the message may be shorter than the plan's `message_bytes`.
    pub up_to: bool,
    /// Whether both ends need a key.
    pub keyed: bool,
    /// Whether frames are coded, so that a listener needs a frame decoder.
    pub coded: bool,
    /// Whether a listener must be given the ticket, because the frames do not state their plan.
    pub needs_ticket: bool,
    /// Whether the plan is against jamming, so that a listener must be given the run's serial.
    pub needs_serial: bool,
    /// For later releases.
    pub reserved: [u64; 4],
}

/// A request for the packet code. Zero is the default of all but the first two fields.
#[repr(C)]
pub struct PacketRequest {
    /// The length of the message, or STREAMCODE_ENDLESS.
    pub message_bytes: u64,
    /// The most that the receiver's buffer may take.
    pub memory_bytes: u64,
    /// The share of a finite stream's packets that may be lost anywhere, from 0 to 1.
    pub lost_share: f64,
    /// Instead of `lost_share`, the bytes of the stream that may be lost.
    pub lost_bytes: u64,
    /// In addition, the probability that each packet is lost independently.
    pub random_loss: f64,
    /// The most bytes in a packet. The default is 1,200, or against jamming 65,507.
    pub packet_bytes: u64,
    /// Whether the link numbers and checks packets itself, so that they need no frame.
    pub bare: bool,
}

/// A request for the packet code with more terms. Zero is the default of all but `packets`.
#[repr(C)]
pub struct LinkRequest {
    /// The message, the memory and the loss.
    pub packets: PacketRequest,
    /// The probability that each bit is flipped independently. The link may also lose or insert
    /// bits, and the frames that such a slip touches count as lost packets.
    pub noise: f64,
    /// Under a key, the share of a finite stream's bits that a jammer may flip, anywhere.
    pub tolerance: f64,
    /// Under a key, the fewest such flips to survive, whatever share of the stream they are.
    pub flips: u64,
    /// Instead of `flips`, the longest stream allowed: the plan has the greatest tolerance within it.
    pub longest_stream_bytes: u64,
    /// The newest format that the receiver knows, 2 or 3. The default is the library's newest.
    pub format: u32,
    /// Whether frames are encrypted and authenticated under a key.
    pub keyed: bool,
    /// For bare packets, whether the plan is for any message of at most `message_bytes`.
    pub up_to: bool,
    /// For later releases. It must be zeros.
    pub reserved: [u64; 4],
}

/// A request for the product code. Zero is the default of all but the first two fields.
#[repr(C)]
pub struct ProductRequest {
    /// The length of the message.
    pub message_bytes: u64,
    /// The most that the decoder's buffer may take.
    pub memory_bytes: u64,
    /// The share of the stream's bits that may be flipped, from 0 to 1.
    pub tolerance: f64,
    /// The fewest flips to survive, whatever share of the stream they are.
    pub flips: u64,
    /// Instead of `flips`, the longest stream allowed: the plan has the greatest tolerance within it.
    pub longest_stream_bytes: u64,
    /// The newest format that the decoder knows, 1 or 2. The default is 2.
    pub format: u32,
    /// Whether the stream is for reading short ranges, instead of the whole message.
    pub linear: bool,
}

/// Finds the shortest stream of packets for a request, in the newest format. Planning is for hosts:
/// it uses the heap and floating point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_plan_packets(
    plan: *mut Plan,
    request: *const PacketRequest,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        answer(plan, |plan| {
            let request = plan.packet_request(pointer::shared(request)?)?;
            let found = plan.accept(packet::Plan::new(&request), Status::ERROR_NO_PLAN)?;
            plan.describe_packets(&found);
            Ok(())
        })
    }
}

/// Like `streamcode_plan_packets`, with a key, against noise or jamming, or for an older format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_plan_link(
    plan: *mut Plan,
    request: *const LinkRequest,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        answer(plan, |plan| {
            let asked = pointer::shared(request)?;
            let request = plan.link_request(asked)?;
            let find = if asked.up_to { packet::Plan::up_to } else { packet::Plan::new };
            let found = plan.accept(find(&request), Status::ERROR_NO_PLAN)?;
            plan.describe_packets(&found);
            Ok(())
        })
    }
}

/// Checks a ticket of the packet code, and fills in what `streamcode_plan` does not say of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_plan_read_link(
    link: *mut LinkPlan,
    ticket: *const c_char,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let plan: packet::Plan = pointer::ticket(ticket)?.parse()?;
        pointer::place(link)?.write(LinkPlan {
            budget_flips: plan.budget_flips().unwrap_or(0),
            carousel_buffer_bytes: packet::Carousel::buffer_bytes(&plan),
            up_to: plan.is_up_to(),
            keyed: plan.is_keyed(),
            coded: plan.frame_code().is_some(),
            needs_ticket: plan.needs_ticket(),
            needs_serial: plan.needs_serial(),
            reserved: [0; 4],
        });
        Ok(Status::OK)
    })
}

/// Finds the shortest stream of the product code for a request.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_plan_product(
    plan: *mut Plan,
    request: *const ProductRequest,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        answer(plan, |plan| {
            let request = plan.product_request(pointer::shared(request)?)?;
            let found =
                plan.accept(streamcode_stream::Plan::new(&request), Status::ERROR_NO_PLAN)?;
            plan.describe_flips(&found);
            Ok(())
        })
    }
}

/// Checks a ticket of any code, and fills in its plan. The ticket may be `plan->ticket`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_plan_read(plan: *mut Plan, ticket: *const c_char) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        answer(plan, |plan| {
            let ticket = pointer::ticket(ticket)?;
            let read = match ticket.parse() {
                Err(TicketError::ForPackets) => ticket.parse().map(|p| plan.describe_packets(&p)),
                read => read.map(|read| plan.describe_flips(&read)),
            };
            read.map_err(|error| plan.refuse(error, error.into()))
        })
    }
}

/// Lets `fill` work on a blank plan, and then copies that to the caller's.
pub(crate) unsafe fn answer(
    place: *mut Plan,
    fill: impl FnOnce(&mut Plan) -> Result<()>,
) -> Status {
    guard(|| {
        pointer::check(place)?;
        // SAFETY: zero is a value of every field.
        let mut plan: Plan = unsafe { core::mem::zeroed() };
        let result = fill(&mut plan);
        if let (Err(status), 0) = (result, plan.refusal[0]) {
            plan.refuse(text_of(status as i32).to_string_lossy(), status);
        }
        // SAFETY: checked, and the rest is the caller's promise.
        unsafe { place.write(plan) };
        result.map(|()| Status::OK)
    })
}

impl Plan {
    fn packet_request(&mut self, asked: &PacketRequest) -> Result<packet::Request> {
        let loss = match (self.fraction(asked.lost_share)?, asked.lost_bytes) {
            (share, bytes) if share.billionths() == 0 => Loss::Bytes(bytes),
            (share, 0) => Loss::Share(share),
            _ => return Err(self.refuse_both("lost_share", "lost_bytes")),
        };
        let message_bytes = Some(asked.message_bytes).filter(|&bytes| bytes != STREAMCODE_ENDLESS);
        let request = packet::Request::new(message_bytes, asked.memory_bytes)
            .with_loss(loss)
            .with_random_loss(self.fraction(asked.random_loss)?)
            .with_bare(asked.bare);
        Ok(if asked.packet_bytes == 0 {
            request
        } else {
            request.with_packet_bytes(asked.packet_bytes)
        })
    }

    pub(crate) fn link_request(&mut self, asked: &LinkRequest) -> Result<packet::Request> {
        if asked.reserved != [0; 4] {
            return Err(self.refuse("the reserved field must be zeros", Status::ERROR_ARGUMENT));
        }
        let request = self
            .packet_request(&asked.packets)?
            .with_keyed(asked.keyed)
            .with_noise(self.fraction(asked.noise)?)
            .with_tolerance(self.fraction(asked.tolerance)?);
        let mut request = match (asked.flips, asked.longest_stream_bytes) {
            (0, 0) => request,
            (flips, 0) => request.with_flips(flips),
            (0, bytes) => request.with_longest_stream(bytes),
            _ => return Err(self.refuse_both("flips", "longest_stream_bytes")),
        };
        // Jamming raises the default length, and cannot tell that from a caller's 1,200.
        if asked.packets.packet_bytes > 0 {
            request = request.with_packet_bytes(asked.packets.packet_bytes);
        }
        match asked.format {
            0 => Ok(request),
            2 => Ok(request.with_format(Format::Two)),
            3 => Ok(request.with_format(Format::Three)),
            _ => Err(self.refuse("the formats of packets are 2 and 3", Status::ERROR_ARGUMENT)),
        }
    }

    fn product_request(&mut self, asked: &ProductRequest) -> Result<Request> {
        let tolerance = self.fraction(asked.tolerance)?;
        let purpose = if asked.linear { Purpose::Linear } else { Purpose::Message };
        let request =
            Request::new(asked.message_bytes, asked.memory_bytes, tolerance).with_purpose(purpose);
        let request = match asked.format {
            0 => request,
            1 => request.with_format(Format::One),
            2 => request.with_format(Format::Two),
            _ => return Err(self.refuse("the formats are 1 and 2", Status::ERROR_ARGUMENT)),
        };
        match (asked.flips, asked.longest_stream_bytes) {
            (0, 0) => Ok(request),
            (flips, 0) => Ok(request.with_flips(flips)),
            (0, bytes) => Ok(request.with_longest_stream(bytes)),
            _ => Err(self.refuse_both("flips", "longest_stream_bytes")),
        }
    }

    pub(crate) fn describe_packets(&mut self, plan: &packet::Plan) {
        copy_text(&mut self.ticket, plan);
        self.message_bytes = plan.message_bytes().unwrap_or(STREAMCODE_ENDLESS);
        self.stream_bytes = plan.stream_bytes().unwrap_or(STREAMCODE_ENDLESS);
        self.buffer_bytes = plan.memory_bytes();
        self.budget = plan.budget_packets();
        self.packet_bytes = plan.packet_bytes();
        self.bare = plan.is_bare();
    }

    fn describe_flips(&mut self, plan: &streamcode_stream::Plan) {
        copy_text(&mut self.ticket, plan);
        self.message_bytes = plan.message_bytes();
        self.stream_bytes = plan.stream_bytes();
        self.buffer_bytes = plan.memory_bytes();
        self.budget = plan.budget_flips();
    }

    fn fraction(&mut self, fraction: f64) -> Result<Tolerance> {
        Tolerance::from_fraction(fraction).map_err(|_| {
            self.refuse(
                format_args!("a share is from 0 to 1, not {fraction}"),
                Status::ERROR_ARGUMENT,
            )
        })
    }

    pub(crate) fn accept<T>(
        &mut self,
        result: core::result::Result<T, impl Display>,
        or: Status,
    ) -> Result<T> {
        result.map_err(|error| self.refuse(error, or))
    }

    fn refuse_both(&mut self, one: &str, other: &str) -> Status {
        self.refuse(format_args!("give {one} or {other}, not both"), Status::ERROR_ARGUMENT)
    }

    pub(crate) fn refuse(&mut self, reason: impl Display, status: Status) -> Status {
        copy_text(&mut self.refusal, reason);
        status
    }
}

/// Writes as much of `text` as leaves a terminator in `room`, which is all zeros.
fn copy_text(room: &mut [c_char], text: impl Display) {
    let text = text.to_string();
    let fitting = &text[..text.floor_char_boundary(room.len() - 1)];
    for (place, byte) in room.iter_mut().zip(fitting.bytes()) {
        *place = byte as c_char;
    }
}
