//! The ways a command ends early, and their exit statuses.

use std::fmt::Display;
use std::io;

use streamcode_adversary::{JamError, link, lower_bound};
use streamcode_field::SimdCapError;
use streamcode_stream::{PlanError, SetupError, packet};

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

/// The exit status of a [`Failure::Refused`].
pub(crate) const REFUSED: u8 = 2;

#[derive(Debug)]
pub(crate) enum Failure {
    /// The reader of the output has all that it wants.
    ClosedPipe,
    /// A signal asked the command to stop, and it has wound up.
    Stopped,
    /// The decoder gave up.
    Undecoded(String),
    /// A bad argument, plan, file or address.
    Refused(String),
    /// There is a result, but nothing guarantees it, or it has gaps.
    BeyondBudget(String),
}

impl Failure {
    pub(crate) fn reading(name: impl Display, error: &io::Error) -> Self {
        Self::Refused(format!("cannot read {name}: {error}"))
    }

    pub(crate) fn writing(name: impl Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Refused(format!("cannot write {name}: {error}")),
        }
    }

    pub(crate) fn no_thread(name: impl Display, error: &io::Error) -> Self {
        Self::Refused(format!("out of memory or of threads to read {name}: {error}"))
    }

    /// A later version of the library may read tickets of a kind that this command does not know.
    pub(crate) fn unknown_kind(plan: impl Display) -> Self {
        Self::Refused(format!("this command does not know plans of the kind of {plan}"))
    }

    pub(crate) fn no_randomness(error: impl Display) -> Self {
        Self::Refused(format!("the system gave no random numbers: {error}"))
    }

    /// The process's exit status.
    pub(crate) fn status(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Undecoded(_) | Self::Stopped => 1,
            Self::Refused(_) => REFUSED,
            Self::BeyondBudget(_) => 3,
        }
    }
}

/// Library errors that already name their cause.
macro_rules! refusals {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::Refused(error.to_string())
            }
        }
    )*};
}

refusals!(
    packet::PlanError,
    SimdCapError,
    PlanError,
    SetupError,
    JamError,
    lower_bound::Error,
    link::LinkError
);

/// Returns a [`Failure::Refused`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::failure::Failure::Refused(format!($($message)*)))
    };
}

pub(crate) use refuse;
