//! What a sender asks the planner for.

use core::fmt;

use crate::base::Tolerance;

/// What the receiver wants from a stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Purpose {
    /// The whole message, in order. The stream grows with the square of the message.
    #[default]
    Message,
    /// Linear functions and short byte ranges. The stream grows with the message.
    Linear,
}

/// The family of codes that a stream is built on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// Reed–Solomon ⊗ Reed–Solomon over a binary inner code: practical for real files, with a
    /// proved guarantee.
    #[default]
    Product,
    /// The paper's locally decodable codes: tolerance near 1/4 on short messages.
    ReedMuller,
}

/// The version of a stream's format. Every release decodes those of the releases before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For receivers from before format 2. Its tickets start with `sc1`.
    One,
    /// Shorter streams, with tags that catch accidents. Its tickets start with `sc2`.
    #[default]
    Two,
    /// Packets whose frames state their plan, and may be under a key. Its tickets start with `sc3`.
    /// It adds nothing for the product code, whose plans stay in format 2.
    Three,
}

impl Format {
    /// The number in its tickets.
    pub const fn number(self) -> u64 {
        match self {
            Self::One => 1,
            Self::Two => 2,
            Self::Three => 3,
        }
    }
}

/// What a request asks for on top of its tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// The shortest stream whose budget is at least this many flips.
    Flips(u64),
    /// The greatest tolerance of a stream of at most this many bytes.
    LongestStream(u64),
}

/// The input of [`Plan::new`](crate::Plan::new).
///
/// ```
/// use streamcode_stream::{Plan, Request, Tolerance};
///
/// // Say how bad the link is: by a share of its bits, or by its worst burst.
/// let by_share = Request::new(20_000, 4096, "1%".parse()?);
/// let by_burst = Request::new(20_000, 4096, Tolerance::default()).with_burst(100);
/// assert!(Plan::new(&by_burst)?.budget_flips() >= 800);
///
/// // Or say how long the stream may be, and get the greatest tolerance that fits.
/// let plan = Plan::new(&by_share.with_longest_stream(2_000_000))?;
/// assert!(plan.stream_bytes() <= 2_000_000 && plan.tolerance() > by_share.tolerance);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The length of the message.
    pub message_bytes: u64,
    /// The most memory that the receiver may allocate.
    pub memory_bytes: u64,
    /// The fraction of the stream's bits that may be flipped.
    pub tolerance: Tolerance,
    /// What the receiver wants.
    pub purpose: Purpose,
    /// The family of codes.
    pub code: Code,
    /// The newest format that the receiver knows. The Reed–Muller code has only the first.
    pub format: Format,
    pub(crate) demand: Option<Demand>,
}

impl Request {
    /// A request for the whole message under the product code.
    pub fn new(message_bytes: u64, memory_bytes: u64, tolerance: Tolerance) -> Self {
        Self {
            message_bytes,
            memory_bytes,
            tolerance,
            purpose: Purpose::default(),
            code: Code::default(),
            format: Format::default(),
            demand: None,
        }
    }

    /// The same request for another purpose.
    #[must_use]
    pub fn with_purpose(self, purpose: Purpose) -> Self {
        Self { purpose, ..self }
    }

    /// The same request for another family of codes.
    #[must_use]
    pub fn with_code(self, code: Code) -> Self {
        Self { code, ..self }
    }

    /// The same request for a receiver that knows no format after this one.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// The same request for a stream that survives this many flips, anywhere.
    ///
    /// The tolerance becomes a floor, and may be 0. This, [`Self::with_burst`] and
    /// [`Self::with_longest_stream`] replace one another.
    #[must_use]
    pub fn with_flips(self, flips: u64) -> Self {
        Self { demand: Some(Demand::Flips(flips)), ..self }
    }

    /// The same request for a stream that survives any damage to this many bytes: 8 flips for each.
    #[must_use]
    pub fn with_burst(self, bytes: u64) -> Self {
        self.with_flips(bytes.saturating_mul(8))
    }

    /// The same request for the greatest tolerance in a stream of at most this many bytes.
    ///
    /// The tolerance becomes a floor, and may be 0.
    #[must_use]
    pub fn with_longest_stream(self, bytes: u64) -> Self {
        Self { demand: Some(Demand::LongestStream(bytes)), ..self }
    }
}

impl fmt::Display for Purpose {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Message => "message",
            Self::Linear => "linear",
        })
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Product => "product",
            Self::ReedMuller => "reed-muller",
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}
