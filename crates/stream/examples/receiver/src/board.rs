//! The hardware, played by a Linux process: standard input is the radio, standard output the
//! motors, and the kernel the source of noise. A real board replaces this file.

#![allow(unsafe_code, reason = "start-up, the stack and the ports are beneath the language")]

use core::alloc::{GlobalAlloc, Layout};
use core::convert::Infallible;
use core::fmt::{self, Write};
use core::mem::MaybeUninit;

use crate::{BUFFER_BYTES, receive};

const STACK_BYTES: usize = 64 * 1024;
/// Fills the stack beforehand, so that its deepest use shows.
const PAINT: u8 = 0xa5;

pub struct Port(libc::c_int);

impl Port {
    pub const MOTORS: Self = Self(libc::STDOUT_FILENO);
    const LOG: Self = Self(libc::STDERR_FILENO);

    pub fn write_fmt(mut self, text: fmt::Arguments<'_>) -> fmt::Result {
        Write::write_fmt(&mut self, text)
    }
}

impl Write for Port {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // SAFETY: the pointer and the length are those of one slice.
        let written = unsafe { libc::write(self.0, text.as_ptr().cast(), text.len()) };
        if written == text.len() as isize { Ok(()) } else { Err(fmt::Error) }
    }
}

/// The next bytes from the radio, or `None` once it is silent.
pub fn listen(packet: &mut [u8]) -> Option<&[u8]> {
    // SAFETY: the pointer and the length are those of one slice.
    let count = unsafe { libc::read(libc::STDIN_FILENO, packet.as_mut_ptr().cast(), packet.len()) };
    (count > 0).then(|| &packet[..count as usize])
}

/// Coins that the attacker cannot know.
pub struct Noise;

impl rand::TryRng for Noise {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|bits| bits as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let mut bytes = [0; 8];
        self.try_fill_bytes(&mut bytes).map(|()| u64::from_le_bytes(bytes))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for piece in bytes.chunks_mut(256) {
            // SAFETY: the pointer and the length are those of one slice.
            let count = unsafe { libc::getrandom(piece.as_mut_ptr().cast(), piece.len(), 0) };
            assert!(count == piece.len() as isize);
        }
        Ok(())
    }
}

/// The crates link `alloc`, so an allocator must exist. This one refuses everything.
struct NoHeap;

// SAFETY: returning null is always allowed, and then nothing is ever freed.
unsafe impl GlobalAlloc for NoHeap {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static HEAP: NoHeap = NoHeap;

fn halt(reason: &str) -> ! {
    _ = writeln!(Port::LOG, "{reason}");
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(1) }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    halt("panic")
}

extern "C" fn firmware() {
    static mut BUFFER: [u8; BUFFER_BYTES] = [0; BUFFER_BYTES];
    let buffer = &raw mut BUFFER;
    // SAFETY: this function runs once, so the reference is the only one.
    receive(unsafe { &mut *buffer }).unwrap_or_else(|reason| halt(reason));
}

/// Runs the firmware on a painted stack of its own, and logs how much of that it used.
#[unsafe(no_mangle)]
extern "C" fn main() -> libc::c_int {
    let mut stack = [PAINT; STACK_BYTES];
    let mut contexts = [const { MaybeUninit::<libc::ucontext_t>::zeroed() }; 2];
    let [host, board] = contexts.each_mut().map(MaybeUninit::as_mut_ptr);
    // SAFETY: both contexts and the stack outlive the switch, and `firmware` returns to `host`.
    unsafe {
        libc::getcontext(board);
        (*board).uc_stack.ss_sp = stack.as_mut_ptr().cast();
        (*board).uc_stack.ss_size = STACK_BYTES;
        (*board).uc_link = host;
        libc::makecontext(board, firmware, 0);
        libc::swapcontext(host, board);
    }
    let untouched = stack.iter().take_while(|&&byte| byte == PAINT).count();
    _ = writeln!(Port::LOG, "stack {}", STACK_BYTES - untouched);
    0
}

#[link(name = "c")]
unsafe extern "C" {}
