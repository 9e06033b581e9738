//! The codes that withstand flipped bits, and their jammers. A plan travels as its ticket.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyIterator};
use rand::SeedableRng;
use rand::rngs::{StdRng, SysRng};
use streamcode_adversary::{self as adversary, Attack, Orders};
use streamcode_stream::{
    self as stream, Code, Format, LinearFunction, Mask, Options, Plan, Progress, Purpose, Query,
    Report, Request,
};

use crate::bridge::{Pushed, Shared, figures, parse, pushed, refuse};

/// The keywords of `streamcode.plan`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Terms {
    size: u64,
    memory: u64,
    tolerate: String,
    flips: Option<u64>,
    burst: Option<u64>,
    longest: Option<u64>,
    format: Option<String>,
    purpose: String,
    code: String,
}

#[pyfunction]
pub(crate) fn find_plan(py: Python<'_>, terms: Terms) -> PyResult<String> {
    let mut request = Request::new(terms.size, terms.memory, parse(&terms.tolerate)?)
        .with_purpose(named("purpose", &terms.purpose, [Purpose::Message, Purpose::Linear])?)
        .with_code(named("code", &terms.code, [Code::Product, Code::ReedMuller])?);
    if let Some(format) = &terms.format {
        request = request.with_format(named("format", format, [Format::One, Format::Two])?);
    }
    let request = match (terms.flips, terms.burst, terms.longest) {
        (Some(flips), ..) => request.with_flips(flips),
        (_, Some(bytes), _) => request.with_burst(bytes),
        (.., Some(bytes)) => request.with_longest_stream(bytes),
        _ => request,
    };
    Ok(py.detach(|| Plan::new(&request)).map_err(refuse)?.to_string())
}

fn named<T: ToString>(what: &str, name: &str, choices: [T; 2]) -> PyResult<T> {
    let [first, second] = choices.each_ref().map(T::to_string);
    let found = choices.into_iter().find(|choice| choice.to_string().eq_ignore_ascii_case(name));
    found.ok_or_else(|| refuse(format!("the {what} must be {first} or {second}, not {name}")))
}

#[pyfunction]
pub(crate) fn describe_plan<'py>(py: Python<'py>, ticket: &str) -> PyResult<Bound<'py, PyDict>> {
    let plan: Plan = parse(ticket)?;
    Ok(figures!(py,
        ticket: plan.to_string(),
        format: plan.format().number(),
        code: plan.code().to_string(),
        purpose: plan.purpose().to_string(),
        message_bytes: plan.message_bytes(),
        stream_bytes: plan.stream_bytes(),
        memory_bytes: plan.memory_bytes(),
        tolerance: plan.tolerance().fraction(),
        budget_flips: plan.budget_flips(),
        failure_probability: plan.failure_probability(),
        first_output_bytes: plan.first_output_bytes(),
        promise: plan.promise(),
    ))
}

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Encoder(Shared<stream::Encoder<PyBackedBytes>>);

#[pymethods]
impl Encoder {
    #[new]
    fn new(py: Python<'_>, ticket: &str, message: PyBackedBytes) -> PyResult<Self> {
        let plan = parse(ticket)?;
        let encoder = py.detach(|| stream::Encoder::new(&plan, message)).map_err(refuse)?;
        Ok(Self(Shared::new(encoder)))
    }

    fn read(&self, py: Python<'_>, most: usize) -> Vec<u8> {
        self.0.with(py, |encoder| {
            let mut piece = vec![0; encoder.remaining().min(most as u64) as usize];
            encoder.fill(&mut piece);
            piece
        })
    }
}

/// A seed is for experiments. Without one, the system's generator is used.
pub(crate) fn generator(seed: Option<u64>) -> PyResult<StdRng> {
    match seed {
        Some(seed) => Ok(StdRng::seed_from_u64(seed)),
        None => StdRng::try_from_rng(&mut SysRng).map_err(|error| {
            pyo3::exceptions::PyOSError::new_err(format!("no random numbers: {error}"))
        }),
    }
}

fn describe_report(py: Python<'_>, report: Report) -> PyResult<Bound<'_, PyDict>> {
    Ok(figures!(py,
        bytes_read: report.bytes_read,
        flips_seen: report.flips_seen,
        flips_to_fool: report.flips_to_fool,
        beyond_budget: report.beyond_budget,
    ))
}

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Decoder(Shared<stream::Decoder<'static>>);

#[pymethods]
impl Decoder {
    #[new]
    fn new(
        py: Python<'_>,
        ticket: &str,
        start: u64,
        stop: u64,
        memory: Option<u64>,
        seed: Option<u64>,
    ) -> PyResult<Self> {
        let plan = parse(ticket)?;
        let mut options = Options::default().with_range(start..stop);
        options.memory_bytes = memory;
        let mut rng = generator(seed)?;
        let decoder = py.detach(|| stream::Decoder::with_options(&plan, &options, &mut rng));
        Ok(Self(Shared::new(decoder.map_err(refuse)?)))
    }

    fn push(&self, py: Python<'_>, data: &[u8]) -> Pushed {
        self.0.with(py, |decoder| pushed(|output| decoder.push(data, |bytes| output.extend(bytes))))
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<(Pushed, Option<Bound<'py, PyDict>>)> {
        let mut report = None;
        let last = self.0.with(py, |decoder| {
            pushed(|output| {
                report = Some(decoder.finish(|bytes| output.extend(bytes))?);
                Ok::<_, stream::DecodeError>(Progress::Done)
            })
        });
        Ok((last, report.map(|report| describe_report(py, report)).transpose()?))
    }

    fn copy(&self, py: Python<'_>) -> Self {
        Self(Shared::new(self.0.with(py, |decoder| decoder.clone())))
    }
}

#[derive(FromPyObject)]
pub(crate) enum OwnedMask {
    Dense(PyBackedBytes),
    Sparse(Vec<(u64, u8)>),
}

/// The values and the report, or why there are none.
#[derive(IntoPyObject)]
pub(crate) enum Answers<'py> {
    Decided(Vec<u16>, Bound<'py, PyDict>),
    Failed(String),
}

/// Each function is a mask, and whether it is a parity. A query borrows them, so it pulls its
/// stream from `pieces` instead of outliving the call.
#[pyfunction]
pub(crate) fn query<'py>(
    ticket: &str,
    functions: Vec<(OwnedMask, bool)>,
    pieces: Bound<'py, PyIterator>,
    memory: Option<u64>,
    seed: Option<u64>,
) -> PyResult<Answers<'py>> {
    let py = pieces.py();
    let functions: Vec<_> = functions.iter().map(borrow_function).collect();
    let mut query =
        Query::new(&parse(ticket)?, &functions, memory, &mut generator(seed)?).map_err(refuse)?;
    for piece in pieces {
        let piece: PyBackedBytes = piece?.extract()?;
        // `finish` repeats a failure.
        if py.detach(|| query.push(&piece)) != Ok(Progress::More) {
            break;
        }
    }
    Ok(match py.detach(|| query.finish()) {
        Ok(answers) => {
            Answers::Decided(answers.values().to_vec(), describe_report(py, answers.report())?)
        }
        Err(error) => Answers::Failed(error.to_string()),
    })
}

fn borrow_function((mask, is_parity): &(OwnedMask, bool)) -> LinearFunction<'_> {
    let mask = match mask {
        OwnedMask::Dense(bytes) => Mask::Dense(bytes),
        OwnedMask::Sparse(entries) => Mask::Sparse(entries),
    };
    if *is_parity { LinearFunction::Parity(mask) } else { LinearFunction::Sum(mask) }
}

/// The name and description of each attack on a plan.
#[pyfunction]
pub(crate) fn attacks(ticket: &str) -> PyResult<Vec<(&'static str, &'static str)>> {
    let attacks = Attack::against(&parse(ticket)?);
    Ok(attacks.map(|attack| (attack.name(), attack.description())).collect())
}

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Jammer(Shared<adversary::Jammer>);

#[pymethods]
impl Jammer {
    #[new]
    fn new(
        py: Python<'_>,
        ticket: &str,
        attack: &str,
        flips: Option<u64>,
        seed: u64,
        target_bit: Option<u64>,
    ) -> PyResult<Self> {
        let plan = parse(ticket)?;
        let mut orders = Orders::new(parse(attack)?).with_seed(seed);
        orders.flips = flips;
        orders.target_bit = target_bit;
        let jammer = py.detach(|| adversary::Jammer::new(&plan, orders)).map_err(refuse)?;
        Ok(Self(Shared::new(jammer)))
    }

    /// The damaged bytes, and the flips so far.
    fn jam(&self, py: Python<'_>, data: &[u8]) -> (Vec<u8>, u64) {
        self.0.with(py, |jammer| {
            let mut damaged = data.to_vec();
            jammer.jam(&mut damaged);
            (damaged, jammer.flipped())
        })
    }
}
