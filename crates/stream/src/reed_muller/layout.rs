//! The shape of a Reed–Muller stream, and its part of the ticket.

use core::fmt;

use streamcode_codes::Hadamard;
use streamcode_field::Gf;
use streamcode_ldc::BinaryReedMuller;

use super::copies::{Copies, copy_flips};
use super::recursion::{MAX_DEPTH, Recursion};
use super::shape::Shape;
use crate::base::limits::MAX_STREAM_BYTES;
use crate::base::ticket::{Reader, Writer, require};
use crate::base::{Purpose, Terms, TicketError};
use crate::engine::driver::CommitRule;

/// The parameters of a stream of the Reed–Muller code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(super) terms: Terms,
    pub(super) shape: Shape,
    pub(super) method: Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// Algorithm 1.
    Copies(Copies),
    /// Algorithm 2.
    Recursion(Recursion),
}

impl Layout {
    /// Builds the code. The stream is a run of its codewords.
    pub fn code(&self) -> BinaryReedMuller<Gf<u8>, Hadamard> {
        self.shape.code()
    }

    /// The bytes of the stream in one codeword.
    pub fn codeword_bytes(&self) -> u64 {
        self.shape.positions() * self.shape.block_bytes()
    }

    /// How many times the codeword is sent: 1 in a linear plan.
    pub fn copies(&self) -> u64 {
        match self.method {
            Method::Copies(method) => method.copies,
            Method::Recursion(_) => 1,
        }
    }

    /// The power of the tensor code: 1 in a plan for the whole message.
    pub fn depth(&self) -> u32 {
        match self.method {
            Method::Copies(_) => 1,
            Method::Recursion(method) => method.depth as u32,
        }
    }

    /// The flips by which the decoder's samples may overstate the damage. It reports a stream as
    /// beyond the budget only past this allowance.
    pub fn sampling_error(&self) -> u64 {
        match self.method {
            Method::Copies(method) => method.sampling_error(self.shape, self.budget()),
            Method::Recursion(method) => method.sampling_error(self.shape, self.budget()),
        }
    }

    /// If the decoder has two phases: the copies of an undamaged stream that it reads before the
    /// commit, and the flips that the plan assumes an attacker needs to make a later copy useless.
    pub fn stall(&self) -> Option<(u64, u64)> {
        let Method::Copies(method) = self.method else { return None };
        let flips = method.losing_load(self.shape) * copy_flips(self.shape);
        Some((method.copies_to_commit(self.shape, self.budget()), flips as u64))
    }

    pub(super) fn budget(&self) -> u64 {
        self.terms.tolerance.flips_in(self.stream_bytes())
    }

    pub(super) fn rule(&self) -> CommitRule {
        CommitRule { budget: self.budget(), sampling_error: self.sampling_error() }
    }

    pub(crate) fn terms(&self) -> Terms {
        self.terms
    }

    pub(crate) fn stream_bytes(&self) -> u64 {
        match self.method {
            Method::Copies(method) => method.copies.saturating_mul(self.codeword_bytes()),
            Method::Recursion(method) => {
                method.blocks(self.shape).saturating_mul(self.shape.block_bytes())
            }
        }
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        match self.method {
            Method::Copies(method) => method.memory_bytes(self.shape),
            Method::Recursion(method) => method.memory_bytes(self.shape, 1),
        }
    }

    pub(crate) fn failure_probability(&self) -> f64 {
        match self.method {
            Method::Copies(method) => {
                method.failure_probability(self.shape, self.terms.message_bytes)
            }
            Method::Recursion(_) => 1.0,
        }
    }

    pub(crate) fn first_output_bytes(&self) -> u64 {
        match self.stall() {
            Some(_) if self.terms.message_bytes == 0 => 0,
            Some((copies, _)) => (copies + 1) * self.codeword_bytes(),
            None => self.stream_bytes(),
        }
    }

    pub(crate) fn promise(&self) -> &'static str {
        macro_rules! with_memory {
            ($promise:literal) => {
                match self.memory_bytes() > self.terms.message_bytes {
                    true => {
                        concat!($promise, " The decoder needs more memory than the message itself.")
                    }
                    false => $promise,
                }
            };
        }
        match self.method {
            Method::Copies(_) => with_memory!(
                "Proved, if the attacker does not know the receiver's random seed: the memory, and that flips within the budget lead to no wrong byte. Measured against the jammers, not proved: that the stream is long enough to finish."
            ),
            Method::Recursion(_) => with_memory!(
                "Proved: the memory. Measured against the jammers, not proved: that flips within the budget leave the answer right, if the attacker does not know the receiver's random seed."
            ),
        }
    }

    /// Writes the whole ticket except its checksum.
    pub(crate) fn write(&self, writer: &mut Writer<'_>) -> fmt::Result {
        self.terms.write(writer)?;
        writer.field("q", &[self.shape.bits, self.shape.variables, self.shape.degree])?;
        match self.method {
            Method::Copies(method) => {
                writer.field("k", &[method.copies])?;
                writer.field("a", &[method.advice, method.curves])?;
                writer.field("r", &[method.symbols, method.confirmations, method.constraints])
            }
            Method::Recursion(method) => {
                writer.field("d", &[method.depth])?;
                writer.field("l", &[method.curves, method.repeats])
            }
        }
    }

    pub(crate) fn read(terms: Terms, reader: &mut Reader<'_>) -> Result<Self, TicketError> {
        let [bits, variables, degree] = reader.field("q")?;
        let method = if terms.purpose == Purpose::Message {
            let ([copies], [advice, curves]) = (reader.field("k")?, reader.field("a")?);
            let [symbols, confirmations, constraints] = reader.field("r")?;
            Method::Copies(Copies { copies, advice, curves, symbols, confirmations, constraints })
        } else {
            let ([depth], [curves, repeats]) = (reader.field("d")?, reader.field("l")?);
            require((2..=MAX_DEPTH).contains(&depth), "its depth is not from 2 to 4")?;
            Method::Recursion(Recursion { depth, curves, repeats })
        };
        let layout = Self { terms, shape: Shape { bits, variables, degree }, method };
        layout.check().map(|()| layout)
    }

    pub(super) fn check(&self) -> Result<(), TicketError> {
        self.shape.check()?;
        require(
            (1..=MAX_STREAM_BYTES).contains(&self.stream_bytes()),
            "its stream is empty or past the limit of 1 PiB",
        )?;
        let (bytes, budget) = (self.terms.message_bytes, self.budget());
        match self.method {
            Method::Copies(method) => method.check(self.shape, bytes, budget),
            Method::Recursion(method) => method.check(self.shape, bytes, budget),
        }
    }
}
