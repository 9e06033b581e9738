//! The packet code, and its droppers. A plan travels as its ticket.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use streamcode_adversary::loss::{self, Attack, Orders};
use streamcode_stream::Format;
use streamcode_stream::packet::{self, Identifier, Loss, Plan, Request};

use crate::bridge::{Pushed, Shared, figures, parse, pushed, refuse};

/// The keywords of `streamcode.packet.plan`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Terms {
    size: Option<u64>,
    memory: u64,
    lose: Option<String>,
    lose_bytes: u64,
    random_loss: String,
    packet_bytes: Option<u64>,
    bare: bool,
    keyed: bool,
    format: u64,
    noise: String,
    tolerance: String,
    flips: Option<u64>,
    longest_stream: Option<u64>,
}

#[pyfunction]
pub(crate) fn find_packet_plan(py: Python<'_>, terms: Terms) -> PyResult<String> {
    let loss = match &terms.lose {
        Some(share) => Loss::Share(parse(share)?),
        None => Loss::Bytes(terms.lose_bytes),
    };
    let formats = [Format::One, Format::Two, Format::Three];
    let format = formats.into_iter().find(|format| format.number() == terms.format);
    let mut request = Request::new(terms.size, terms.memory)
        .with_loss(loss)
        .with_random_loss(parse(&terms.random_loss)?)
        .with_noise(parse(&terms.noise)?)
        .with_tolerance(parse(&terms.tolerance)?)
        .with_bare(terms.bare)
        .with_keyed(terms.keyed)
        .with_format(format.ok_or_else(|| refuse("format must be 2 or 3"))?);
    if let Some(flips) = terms.flips {
        request = request.with_flips(flips);
    }
    if let Some(bytes) = terms.longest_stream {
        request = request.with_longest_stream(bytes);
    }
    // The terms against jamming raise the default length, so this comes last.
    if let Some(bytes) = terms.packet_bytes {
        request = request.with_packet_bytes(bytes);
    }
    Ok(py.detach(|| Plan::new(&request)).map_err(refuse)?.to_string())
}

#[pyfunction]
pub(crate) fn describe_packet_plan<'py>(
    py: Python<'py>,
    ticket: &str,
) -> PyResult<Bound<'py, PyDict>> {
    let plan: Plan = parse(ticket)?;
    Ok(figures!(py,
        ticket: plan.to_string(),
        message_bytes: plan.message_bytes(),
        packets: plan.packets(),
        packet_bytes: plan.packet_bytes(),
        bare: plan.is_bare(),
        expansion: plan.expansion(),
        memory_bytes: plan.memory_bytes(),
        sender_memory_bytes: plan.sender_memory_bytes(),
        budget_packets: plan.budget_packets(),
        rate: plan.refill_rate(),
        refill_rate: plan.refill_rate(),
        keyed: plan.is_keyed(),
        live: plan.is_live(),
        needs_ticket: plan.needs_ticket(),
        format: plan.format().number(),
        needs_serial: plan.needs_serial(),
        budget_flips: plan.budget_flips(),
        tolerance: plan.tolerance().map(|tolerance| tolerance.fraction()),
        delay_packets: plan.delay_packets(),
        promise: plan.promise(),
    ))
}

#[pyfunction]
pub(crate) fn identifier(py: Python<'_>, message: &[u8]) -> u32 {
    py.detach(|| Identifier::of(message))
}

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Sender(Shared<packet::Sender>);

#[pymethods]
impl Sender {
    #[new]
    fn new(py: Python<'_>, ticket: &str, identifier: u32) -> PyResult<Self> {
        let plan = parse(ticket)?;
        let sender = py.detach(|| packet::Sender::new(&plan, identifier)).map_err(refuse)?;
        Ok(Self(Shared::new(sender)))
    }

    /// Takes some of `data` from `start`, and returns how many bytes.
    fn write(&self, py: Python<'_>, data: &[u8], start: usize) -> usize {
        self.0.with(py, |sender| sender.write(data.get(start..).unwrap_or_default()))
    }

    fn flush(&self, py: Python<'_>) {
        self.0.with(py, packet::Sender::flush);
    }

    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        self.0.with(py, packet::Sender::finish).map_err(refuse)
    }

    /// The number and the bytes of each packet that is ready, up to `most`.
    fn take(&self, py: Python<'_>, most: usize) -> Vec<(u32, Vec<u8>)> {
        self.0.with(py, |sender| {
            let next = || sender.next_packet().map(|packet| (packet.number, packet.bytes.to_vec()));
            std::iter::from_fn(next).take(most).collect()
        })
    }
}

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Receiver(Shared<packet::Receiver<'static>>);

#[pymethods]
impl Receiver {
    #[new]
    fn new(ticket: &str, resume: bool) -> PyResult<Self> {
        let receiver = packet::Receiver::new(&parse(ticket)?).map_err(refuse)?;
        Ok(Self(Shared::new(if resume { receiver.resuming() } else { receiver })))
    }

    /// Takes frames, or a bare packet with its `number`.
    fn push(&self, py: Python<'_>, data: &[u8], number: Option<u32>) -> Pushed {
        self.0.with(py, |receiver| {
            pushed(|output| match number {
                Some(number) => receiver.push_bare(number, data, |bytes| output.extend(bytes)),
                None => receiver.push(data, |bytes| output.extend(bytes)),
            })
        })
    }

    /// Why the message is not complete, if it is not.
    fn shortfall(&self, py: Python<'_>) -> Option<String> {
        self.0.with(py, |receiver| receiver.finish().err().map(|error| error.to_string()))
    }

    fn report<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        report_figures(py, self.0.with(py, |receiver| receiver.report()))
    }
}

pub(crate) fn report_figures(
    py: Python<'_>,
    report: packet::Report,
) -> PyResult<Bound<'_, PyDict>> {
    Ok(figures!(py,
        written: report.written,
        packets_received: report.packets_received,
        packets_lost: report.packets_lost,
        packets_repeated: report.packets_repeated,
        rejected_frames: report.rejected_frames,
        stale_frames: report.stale_frames,
        foreign_frames: report.foreign_frames,
        skipped_bytes: report.skipped_bytes,
        awaits_lap: report.awaits_lap,
        gaps: report.gaps,
        missed_bytes: report.missed_bytes,
        last_gap: report.last_gap.map(|gap| (gap.offset, gap.bytes)),
        restarts: report.restarts,
    ))
}

/// The name and description of each attack on packets.
#[pyfunction]
pub(crate) fn loss_attacks() -> Vec<(&'static str, &'static str)> {
    Attack::ALL.iter().map(|attack| (attack.name(), attack.description())).collect()
}

#[pyclass(module = "streamcode._native")]
pub(crate) struct Dropper(loss::Dropper);

#[pymethods]
impl Dropper {
    #[new]
    fn new(ticket: &str, attack: &str, budget: Option<u64>, seed: u64) -> PyResult<Self> {
        let mut orders = Orders::new(parse(attack)?).with_seed(seed);
        orders.budget_packets = budget;
        Ok(Self(loss::Dropper::new(&parse(ticket)?, orders)))
    }

    fn drops_next(&mut self) -> bool {
        self.0.drops_next()
    }
}
