//! Live plans and records.

use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use streamcode_stream::packet::record::{Reader, Writer};
use streamcode_stream::packet::{Content, Live, Plan, Request};

use crate::bridge::{Shared, figures, parse, refuse};

/// The keywords of `streamcode.live.plan`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Terms {
    memory: u64,
    latency: f64,
    outage: f64,
    source_rate: Option<u64>,
    max_delay: Option<f64>,
    random_loss: String,
    packet_bytes: Option<u64>,
    keyed: bool,
}

pub(crate) fn duration(name: &str, seconds: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| refuse(format_args!("{name} must be a time in seconds, not {seconds}")))
}

#[pyfunction]
pub(crate) fn find_live_plan(py: Python<'_>, terms: Terms) -> PyResult<String> {
    let mut live = Live::new(duration("latency", terms.latency)?);
    live.outage = duration("outage", terms.outage)?;
    live.max_delay = terms.max_delay.map(|seconds| duration("max_delay", seconds)).transpose()?;
    live.source_rate = terms.source_rate;
    let request = Request::new(None, terms.memory)
        .with_live(live)
        .with_random_loss(parse(&terms.random_loss)?)
        .with_packet_bytes(terms.packet_bytes.unwrap_or(Request::DEFAULT_PACKET_BYTES))
        .with_keyed(terms.keyed);
    Ok(py.detach(|| Plan::new(&request)).map_err(refuse)?.to_string())
}

#[pyfunction]
pub(crate) fn describe_timing<'py>(py: Python<'py>, ticket: &str) -> PyResult<Bound<'py, PyDict>> {
    let timing = parse::<Plan>(ticket)?.timing().ok_or_else(|| refuse("the plan is not live"))?;
    Ok(figures!(py,
        tick: timing.tick.as_secs_f64(),
        latency: timing.latency.as_secs_f64(),
        delay: timing.delay.as_secs_f64(),
        longest_outage: timing.longest_outage.as_secs_f64(),
        capacity: timing.capacity,
        peak_link_rate: timing.peak_link_rate,
    ))
}

#[pyfunction]
pub(crate) fn plan_for_records(ticket: &str) -> PyResult<String> {
    Ok(parse::<Plan>(ticket)?.with_content(Content::Records).map_err(refuse)?.to_string())
}

/// The bytes that carry the record with this `number`.
#[pyfunction]
pub(crate) fn write_record(number: u64, record: &[u8]) -> Vec<u8> {
    let (mut writer, mut bytes) = (Writer::new(), Vec::new());
    writer.skip(number);
    writer.write(record, &mut bytes);
    bytes
}

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct RecordReader(Shared<Reader<Vec<u8>>>);

#[pymethods]
impl RecordReader {
    #[new]
    fn new(longest: usize) -> Self {
        Self(Shared::new(Reader::new(vec![0; longest])))
    }

    /// The bytes, the number and the count missed of each record that `data` completes.
    fn push(&self, py: Python<'_>, offset: u64, data: &[u8]) -> Vec<(Vec<u8>, u64, u64)> {
        let mut records = Vec::new();
        self.0.with(py, |reader| {
            reader.push(offset, data, |found| {
                records.push((found.bytes.to_vec(), found.number, found.missed));
            });
        });
        records
    }
}
