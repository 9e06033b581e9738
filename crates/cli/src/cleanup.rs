//! Clean-up that runs however the process ends: on return, a panic, a signal or lack of memory.

use std::sync::OnceLock;

/// The head of an append-only list. Reading it takes no lock, so a signal handler may walk it.
static FIRST: OnceLock<Box<Step>> = OnceLock::new();

struct Step {
    undo: Box<dyn Fn() + Send + Sync>,
    next: OnceLock<Box<Step>>,
}

/// Registers `undo` to run before the process ends. It may run twice, and inside a signal handler,
/// so it must be idempotent and async-signal-safe.
#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has anything to undo"))]
pub(crate) fn register(undo: impl Fn() + Send + Sync + 'static) {
    let mut step = Box::new(Step { undo: Box::new(undo), next: OnceLock::new() });
    let mut place = &FIRST;
    while let Err(refused) = place.set(step) {
        step = refused;
        place = &place.wait().next;
    }
}

/// Runs every registered step, latest first.
pub(crate) fn run() {
    run_from(&FIRST);
}

fn run_from(place: &OnceLock<Box<Step>>) {
    if let Some(step) = place.get() {
        run_from(&step.next);
        (step.undo)();
    }
}

/// Calls [`run`] when it is dropped, on return or on a panic.
pub(crate) struct Guard(());

impl Guard {
    /// Also catches the fatal signals. The handlers are needed even with nothing to undo: the
    /// kernel discards a signal to PID 1, as in a container, unless the process has a handler.
    pub(crate) fn install() -> Self {
        #[cfg(unix)]
        signals::install();
        Self(())
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        run();
    }
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe interface asks whether a signal is ignored")]
mod signals {
    use std::ffi::c_int;
    use std::{mem, ptr};

    /// The catchable signals whose default action ends the process, other than crashes.
    const FATAL: [c_int; 11] = [
        libc::SIGABRT,
        libc::SIGALRM,
        libc::SIGHUP,
        libc::SIGINT,
        libc::SIGPIPE,
        libc::SIGQUIT,
        libc::SIGTERM,
        libc::SIGUSR1,
        libc::SIGUSR2,
        libc::SIGXCPU,
        libc::SIGXFSZ,
    ];

    pub(super) fn install() {
        // A signal that the parent ignores, as `nohup` does, stays ignored.
        for signal in FATAL.into_iter().filter(|&signal| is_default(signal)) {
            // SAFETY: The handler allocates nothing, takes no lock, and only makes system calls.
            unsafe { libc::signal(signal, clean_up_and_die as *const () as libc::sighandler_t) };
        }
    }

    fn is_default(signal: c_int) -> bool {
        // SAFETY: All zeros are a valid `sigaction`, and with no new action the call only fills it.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == libc::SIG_DFL
        }
    }

    /// Dies of the same signal, so that the parent sees the cause. PID 1 survives that, and exits
    /// with the status that a shell would report instead.
    extern "C" fn clean_up_and_die(signal: c_int) {
        super::run();
        // SAFETY: POSIX allows each of these calls in a handler, and `set` is initialised by
        // `sigemptyset` before it is read.
        unsafe {
            let mut set: libc::sigset_t = mem::zeroed();
            libc::sigemptyset(&raw mut set);
            libc::sigaddset(&raw mut set, signal);
            libc::signal(signal, libc::SIG_DFL);
            // A signal is blocked while its handler runs, so `raise` alone would leave it pending.
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &raw const set, ptr::null_mut());
            libc::raise(signal);
            libc::_exit(128 + signal);
        }
    }
}
