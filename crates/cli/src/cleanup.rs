//! Clean-up that runs however the process ends: on return, a panic, a signal or lack of memory.

use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use crate::failure::{Failure, Result};

/// A command that [defers](defer_stop) signals waits no longer than this for anything else.
pub(crate) const STOP_POLL: Duration = Duration::from_millis(100);

/// The signal that asked the command to stop, or 0.
static STOP: AtomicI32 = AtomicI32::new(0);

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

/// From now on SIGTERM and SIGINT only ask the command to stop, so that it can wind up. A second
/// SIGINT ends it at once, and so does an alarm a minute later.
pub(crate) fn defer_stop() {
    #[cfg(unix)]
    signals::defer();
}

pub(crate) fn is_stopping() -> bool {
    STOP.load(Ordering::Relaxed) != 0
}

pub(crate) fn check_stop() -> Result {
    if is_stopping() { Err(Failure::Stopped) } else { Ok(()) }
}

/// Ends the process as the deferred signal would have.
pub(crate) fn die_of_stop() -> ExitCode {
    #[cfg(unix)]
    signals::clean_up_and_die(STOP.load(Ordering::Relaxed));
    ExitCode::FAILURE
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
    use std::sync::atomic::Ordering;
    use std::{mem, ptr};

    /// How long a command may take to wind up. Its output may be blocked for good.
    const GRACE_SECONDS: u32 = 60;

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
        for signal in FATAL.into_iter().filter(|&signal| has_action(signal, libc::SIG_DFL)) {
            // SAFETY: The handler allocates nothing, takes no lock, and only makes system calls.
            unsafe { libc::signal(signal, clean_up_and_die as *const () as libc::sighandler_t) };
        }
    }

    pub(super) fn defer() {
        for signal in [libc::SIGINT, libc::SIGTERM]
            .into_iter()
            .filter(|&signal| !has_action(signal, libc::SIG_IGN))
        {
            // SAFETY: The handler allocates nothing, takes no lock, and only makes system calls.
            unsafe { libc::signal(signal, note_stop as *const () as libc::sighandler_t) };
        }
    }

    /// A second SIGTERM changes nothing, since `timeout` and others send it twice.
    extern "C" fn note_stop(signal: c_int) {
        if super::STOP.swap(signal, Ordering::Relaxed) == 0 {
            // SAFETY: POSIX allows `alarm` in a handler.
            unsafe { libc::alarm(GRACE_SECONDS) };
        } else if signal == libc::SIGINT {
            clean_up_and_die(signal);
        }
    }

    fn has_action(signal: c_int, wanted: libc::sighandler_t) -> bool {
        // SAFETY: All zeros are a valid `sigaction`, and with no new action the call only fills it.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == wanted
        }
    }

    /// Dies of the same signal, so that the parent sees the cause. PID 1 survives that, and exits
    /// with the status that a shell would report instead.
    pub(super) extern "C" fn clean_up_and_die(signal: c_int) {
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
