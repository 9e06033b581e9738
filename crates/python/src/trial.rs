//! One trial under an attack that is written in Python.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use rand::SeedableRng;
use rand::rngs::StdRng;
use streamcode_adversary::baseline::{Baseline, Kind, PacketBaseline};
use streamcode_adversary::lower_bound::Victim;
use streamcode_adversary::trial::{Budget, Damage, Reception, Transmission, Trial};
use streamcode_stream::{Plan, TicketError, packet};

use crate::bridge::{figures, parse, refuse};
use crate::victim::Scheme;

/// What `streamcode.trial.run` passes for one trial.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Terms {
    message: Vec<u8>,
    /// The budget as a share of the stream, if it is not `budget_bits`.
    tolerance: Option<String>,
    budget_bits: u64,
    /// Whether the attack's positions are packets to erase, and not bits to flip.
    erasures: bool,
    seed: u64,
}

/// A plan, or the baseline of the same memory and length.
#[allow(clippy::large_enum_variant, reason = "a call holds one")]
enum BuiltIn {
    Flips(Plan),
    FlipsBaseline(Baseline),
    Packets(packet::Plan),
    PacketBaseline(PacketBaseline),
}

impl BuiltIn {
    fn new(ticket: &str, baseline: Option<&str>) -> PyResult<Self> {
        let kind = baseline.map(kind_named).transpose()?;
        let built = match (ticket.parse(), kind) {
            (Ok(plan), None) => Ok(Self::Flips(plan)),
            (Ok(plan), Some(kind)) => Baseline::beside(kind, &plan).map(Self::FlipsBaseline),
            (Err(TicketError::ForPackets), None) => Ok(Self::Packets(parse(ticket)?)),
            (Err(TicketError::ForPackets), Some(kind)) => {
                PacketBaseline::beside(kind, &parse(ticket)?).map(Self::PacketBaseline)
            }
            (Err(error), _) => return Err(refuse(error)),
        };
        built.map_err(refuse)
    }
}

fn kind_named(name: &str) -> PyResult<Kind> {
    let kind = Kind::ALL.iter().find(|kind| kind.to_string().eq_ignore_ascii_case(name));
    kind.copied().ok_or_else(|| refuse("the baselines are uncoded, blocks, carousel and whole"))
}

#[pyfunction]
pub(crate) fn describe_baseline<'py>(
    py: Python<'py>,
    ticket: &str,
    kind: &str,
) -> PyResult<Bound<'py, PyDict>> {
    let (stream_bytes, memory_bytes) = match py.detach(|| BuiltIn::new(ticket, Some(kind)))? {
        BuiltIn::FlipsBaseline(baseline) => (baseline.stream_bytes(), baseline.memory_bytes()),
        BuiltIn::PacketBaseline(baseline) => (baseline.stream_bytes(), baseline.memory_bytes()),
        BuiltIn::Flips(_) | BuiltIn::Packets(_) => unreachable!("a baseline was named"),
    };
    Ok(figures!(py, stream_bytes: stream_bytes, memory_bytes: memory_bytes))
}

/// `victim` is a ticket with the name of a baseline or `None`, or else a scheme in Python.
#[pyfunction]
pub(crate) fn run_attack<'py>(
    victim: &Bound<'py, PyAny>,
    attack: Py<PyAny>,
    terms: Terms,
) -> PyResult<Bound<'py, PyDict>> {
    let py = victim.py();
    let reception = match victim.extract::<(String, Option<String>)>() {
        Ok((ticket, baseline)) => {
            py.detach(|| match BuiltIn::new(&ticket, baseline.as_deref())? {
                BuiltIn::Flips(plan) => run(&plan, &attack, &terms),
                BuiltIn::FlipsBaseline(baseline) => run(&baseline, &attack, &terms),
                BuiltIn::Packets(plan) => run(&plan, &attack, &terms),
                BuiltIn::PacketBaseline(baseline) => run(&baseline, &attack, &terms),
            })?
        }
        Err(_) => {
            let scheme = Scheme::new(victim)?;
            scheme.finish(run(&scheme, &attack, &terms))?
        }
    };
    Ok(figures!(py,
        decoded: reception.is_exact,
        correct_bytes: reception.correct_bytes,
        wrote_wrong_bytes: reception.is_wrong,
        budget_bits: reception.result.budget_bits,
        spent_bits: reception.result.spent_bits,
        was_limited: reception.result.was_limited,
    ))
}

fn run(victim: &impl Victim, attack: &Py<PyAny>, terms: &Terms) -> PyResult<Reception<Damage>> {
    let share = terms.tolerance.as_deref().map(parse).transpose()?;
    let budget = share.map_or(Budget::Bits(terms.budget_bits), Budget::Share);
    let mut attacked = Ok(());
    let mut adversary = |stream: &mut Transmission<'_>| {
        attacked = Python::attach(|py| apply(attack.bind(py), stream, terms.erasures));
    };
    let rng = &mut StdRng::seed_from_u64(terms.seed);
    let reception = Trial::new(&terms.message).run_attack(victim, &mut adversary, budget, rng);
    attacked.and(reception.map_err(refuse))
}

/// Calls the attack, and does the damage that it returns until the budget refuses some.
fn apply(attack: &Bound<'_, PyAny>, stream: &mut Transmission<'_>, erasures: bool) -> PyResult<()> {
    let length = stream.sent().len();
    let wanted = attack.call1((stream.sent(), stream.bits_left(), stream.packet_bytes()))?;
    if let Ok(bytes) = wanted.cast::<PyBytes>() {
        let found = bytes.as_bytes().len();
        if found != length {
            return Err(refuse(format!(
                "the attack returned {found} bytes for a stream of {length}"
            )));
        }
        stream.overwrite(0, bytes.as_bytes());
        return Ok(());
    }
    let (unit, count) = match erasures {
        true => ("packet", length.div_ceil(stream.packet_bytes()) as u64),
        false => ("bit", 8 * length as u64),
    };
    for position in wanted.try_iter()? {
        let position: u64 = position?.extract()?;
        if position >= count {
            return Err(refuse(format!(
                "the attack named {unit} {position}, but the stream has {count}"
            )));
        }
        let is_done =
            if erasures { stream.erase(position as usize) } else { stream.flip(position) };
        if !is_done {
            break;
        }
    }
    Ok(())
}
