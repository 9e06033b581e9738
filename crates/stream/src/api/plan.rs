//! Plans: every parameter of a stream, and what it promises.

use core::fmt;
use core::str::FromStr;

use super::remedies;
use crate::base::limits;
use crate::base::ticket::{self, Reader, Writer, require};
use crate::base::{
    Code, Demand, Format, PlanError, Purpose, Request, Terms, TicketError, Tolerance,
};
use crate::engine::whitening::Whitening;
use crate::{product, reed_muller};

/// The parameters of one family of codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// The product code.
    Product(product::Layout),
    /// The paper's locally decodable codes.
    ReedMuller(reed_muller::Layout),
}

/// Everything that sender and receiver agree on beforehand. It never depends on the message's content.
///
/// A plan's text form, through [`Display`](fmt::Display) and [`FromStr`], is its *ticket*. Every
/// plan has been checked against its promise, whether it came from the planner or from a ticket.
///
/// ```
/// use streamcode_stream::{Plan, Request};
///
/// // 100,000 bytes, for a receiver with 16 KiB, when one bit in a thousand may be flipped.
/// let plan = Plan::new(&Request::new(100_000, 16 * 1024, "0.1%".parse()?))?;
/// assert!(plan.memory_bytes() <= 16 * 1024);
/// assert_eq!(plan.budget_flips(), 8 * plan.stream_bytes() / 1000);
///
/// let ticket = plan.to_string();
/// assert_eq!(ticket.parse::<Plan>()?, plan);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    scheme: Scheme,
}

/// Runs the same expression on the layout of whichever code a plan has.
macro_rules! with_layout {
    ($plan:expr, $layout:ident => $value:expr) => {
        match &$plan.scheme {
            Scheme::Product($layout) => $value,
            Scheme::ReedMuller($layout) => $value,
        }
    };
}

impl Plan {
    /// The longest message: 1 TiB.
    pub const MAX_MESSAGE_BYTES: u64 = limits::MAX_MESSAGE_BYTES;
    /// The longest stream: 1 PiB.
    pub const MAX_STREAM_BYTES: u64 = limits::MAX_STREAM_BYTES;
    /// The most that any decoder allocates, whatever its ticket and options say: 1 GiB.
    pub const MAX_MEMORY_BYTES: u64 = limits::MAX_MEMORY_BYTES;

    /// The best plan that the planner finds for `request`: the shortest, or for a given length the
    /// most tolerant. It may give up a few percent of that for a quicker decoder, and up to a factor
    /// of 1.25 if the best plan [is slow](Self::is_slow).
    pub fn new(request: &Request) -> Result<Self, PlanError> {
        if request.message_bytes > Self::MAX_MESSAGE_BYTES {
            return Err(PlanError::MessageTooLong { bytes: request.message_bytes });
        }
        let request =
            Request { memory_bytes: request.memory_bytes.min(Self::MAX_MEMORY_BYTES), ..*request };
        // Speed comes second, so that it never decides whether a request is refused.
        let best = Self::best(request)?;
        let quicker = match &best.scheme {
            Scheme::Product(layout) if best.is_slow() => product::search_quicker(&request, layout),
            _ => None,
        };
        Ok(quicker.map_or(best, |layout| Self { scheme: Scheme::Product(layout) }))
    }

    /// The shortest or most tolerant plan, however slow.
    fn best(request: Request) -> Result<Self, PlanError> {
        let probes = || match request.code {
            Code::Product => product::probes(&request),
            Code::ReedMuller => reed_muller::probes(&request),
        };
        let by_tolerance = Request { demand: None, ..request };
        let weakest = Self::search(&by_tolerance)
            .ok_or_else(|| remedies::impossible(by_tolerance, &probes()))?;
        let (shortest, survived) = (weakest.stream_bytes(), weakest.budget_flips());
        match request.demand {
            Some(Demand::Flips(flips)) if survived < flips => Self::search(&request)
                .ok_or_else(|| remedies::too_many_flips(request, flips, survived, &probes())),
            Some(Demand::LongestStream(longest)) if shortest > longest => {
                Err(PlanError::StreamTooShort { longest, shortest })
            }
            Some(Demand::LongestStream(_)) => Ok(Self::search(&request).unwrap_or(weakest)),
            Some(Demand::Flips(_)) | None => Ok(weakest),
        }
    }

    fn search(request: &Request) -> Option<Self> {
        let scheme = match request.code {
            Code::Product => product::search(request).map(Scheme::Product),
            Code::ReedMuller => reed_muller::search(request).map(Scheme::ReedMuller),
        };
        scheme.map(|scheme| Self { scheme })
    }

    /// The code's parameters, which only an [`expert`](crate::expert) needs.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// The family of codes.
    pub fn code(&self) -> Code {
        self.terms().code
    }

    /// The version of the stream's format.
    pub fn format(&self) -> Format {
        self.terms().format
    }

    /// What the stream is laid out for.
    pub fn purpose(&self) -> Purpose {
        self.terms().purpose
    }

    /// The length of the message.
    pub fn message_bytes(&self) -> u64 {
        self.terms().message_bytes
    }

    /// The fraction of the stream's bits that may be flipped.
    pub fn tolerance(&self) -> Tolerance {
        self.terms().tolerance
    }

    /// The length of the stream.
    pub fn stream_bytes(&self) -> u64 {
        with_layout!(self, layout => layout.stream_bytes())
    }

    /// How many bits may be flipped, anywhere in the stream.
    pub fn budget_flips(&self) -> u64 {
        self.tolerance().flips_in(self.stream_bytes())
    }

    /// The most that a decoder allocates, on any input. For a linear plan this covers one query and,
    /// under the product code, any range of 32 bytes.
    pub fn memory_bytes(&self) -> u64 {
        with_layout!(self, layout => layout.memory_bytes())
    }

    /// A bound on the probability, over the receiver's random seed, that flips within the budget
    /// defeat the decoder.
    ///
    /// It covers only what [`Plan::promise`] calls proved. For the Reed–Muller code it bounds the
    /// probability of a wrong byte, but not of failing to finish. For a linear Reed–Muller plan
    /// nothing is proved, so the bound is 1.
    pub fn failure_probability(&self) -> f64 {
        with_layout!(self, layout => layout.failure_probability())
    }

    /// How much of an undamaged stream the decoder reads before its first output.
    pub fn first_output_bytes(&self) -> u64 {
        with_layout!(self, layout => layout.first_output_bytes())
    }

    /// An estimate of the decoder's time for each byte of the stream, under the worst damage within
    /// the budget. It is for AVX2, in units of the time that `md5sum` takes for a byte, and leaves
    /// out making the decoder. For a linear plan it covers one dense query.
    ///
    /// The estimate comes from a model that is fitted to timings, and is no bound. The Reed–Muller
    /// code has no such model, and gives NaN.
    pub fn work_per_byte(&self) -> f64 {
        match &self.scheme {
            Scheme::Product(layout) => product::work_per_byte(layout),
            Scheme::ReedMuller(_) => f64::NAN,
        }
    }

    /// Whether [`Self::work_per_byte`] exceeds 50. The planner gives such a plan only if it finds no
    /// quick one that is at most 25% longer.
    pub fn is_slow(&self) -> bool {
        self.work_per_byte() > limits::QUICK_WORK_PER_BYTE
    }

    /// Which of the plan's promises are proved and which are measured, in a sentence or two.
    pub fn promise(&self) -> &'static str {
        with_layout!(self, layout => layout.promise())
    }

    /// The sequence that the plan's streams are XORed with. Its seed is the ticket's checksum.
    pub fn whitening(&self) -> Whitening {
        Whitening::new(ticket::checksum(|writer| self.write(writer)).into())
    }

    /// Writes the ticket except its checksum.
    fn write(&self, writer: &mut Writer<'_>) -> fmt::Result {
        with_layout!(self, layout => layout.write(writer))
    }

    fn terms(&self) -> Terms {
        with_layout!(self, layout => layout.terms())
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ticket::write(f, |writer| self.write(writer))
    }
}

impl FromStr for Plan {
    type Err = TicketError;

    /// Reads a ticket as people pass it on: in any letter case, wrapped or quoted by mail, with
    /// dashes for hyphens, after `ticket:` or before a full stop. Allocates nothing.
    fn from_str(text: &str) -> Result<Self, TicketError> {
        let mut room = [0; ticket::MAX_BYTES];
        let mut reader = Reader::new(text.as_bytes(), &mut room)?;
        let terms = Terms::read(&mut reader)?;
        let scheme = match terms.code {
            Code::Product => Scheme::Product(product::Layout::read(
                terms,
                &mut reader,
                product::InnerName::find,
            )?),
            Code::ReedMuller => Scheme::ReedMuller(reed_muller::Layout::read(terms, &mut reader)?),
        };
        reader.finish()?;
        let plan = Self { scheme };
        require(
            plan.memory_bytes() <= Self::MAX_MEMORY_BYTES,
            "its decoder is past the limit of 1 GiB of memory",
        )?;
        Ok(plan)
    }
}
