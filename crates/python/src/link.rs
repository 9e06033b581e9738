//! The two ends of a link, and their key.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use streamcode_stream::packet::{self, Checkpoint, Event, Identifier, Options, Plan, ReceiveError};
use streamcode_stream::{Progress, SetupError};

use crate::bridge::{Shared, parse, refuse};
use crate::live::duration;
use crate::packets::report_figures;

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Key(packet::Key);

#[pymethods]
impl Key {
    #[new]
    fn new(text: &[u8]) -> PyResult<Self> {
        let key = packet::Key::from_text(text);
        key.map(Self).map_err(|error| refuse(format_args!("cannot use the text as a key: {error}")))
    }

    fn reveal(&self) -> String {
        self.0.reveal().to_string()
    }
}

/// The name of a message that is known beforehand: its keyed digest, or else its identifier.
#[pyfunction]
pub(crate) fn message_name(py: Python<'_>, message: &[u8], key: Option<&Key>) -> [u8; 16] {
    py.detach(|| {
        let Some(Key(key)) = key else { return u128::from(Identifier::of(message)).to_le_bytes() };
        let mut digest = key.digest();
        digest.update(message);
        digest.finish()
    })
}

type Frames = Vec<Vec<u8>>;
type Link<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), SetupError>;

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Transmitter(Shared<packet::Transmitter>);

impl Transmitter {
    /// The frames that `call` gives its link.
    fn frames(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut packet::Transmitter, Link<'_>) -> Result<(), SetupError> + Send,
    ) -> PyResult<Frames> {
        let mut frames = Vec::new();
        let mut link = |frame: &[u8]| {
            frames.push(frame.to_vec());
            Ok(())
        };
        self.0.with(py, |transmitter| call(transmitter, &mut link)).map_err(refuse)?;
        Ok(frames)
    }
}

#[pymethods]
impl Transmitter {
    #[new]
    fn new(
        ticket: &str,
        name: [u8; 16],
        key: Option<&Key>,
        serial: u64,
        announces: bool,
    ) -> PyResult<Self> {
        let plan = parse(ticket)?;
        let transmitter = match key {
            Some(Key(key)) => packet::Transmitter::keyed(&plan, key, serial, &name),
            None => packet::Transmitter::new(&plan, u128::from_le_bytes(name) as u32),
        };
        let transmitter = transmitter.map_err(refuse)?;
        Ok(Self(Shared::new(if announces { transmitter.announcing() } else { transmitter })))
    }

    fn send(&self, py: Python<'_>, data: &[u8]) -> PyResult<Frames> {
        self.frames(py, |transmitter, link| transmitter.send(data, link))
    }

    fn flush(&self, py: Python<'_>) -> PyResult<Frames> {
        self.frames(py, |transmitter, link| transmitter.flush(link))
    }

    fn finish(&self, py: Python<'_>) -> PyResult<Frames> {
        self.frames(py, |transmitter, link| transmitter.finish(link))
    }

    fn tick(&self, py: Python<'_>, seconds: f64) -> PyResult<Frames> {
        let now = duration("seconds", seconds)?;
        self.frames(py, |transmitter, link| transmitter.tick(now, link))
    }

    fn deadline(&self, py: Python<'_>) -> Option<f64> {
        let deadline = self.0.with(py, |transmitter| transmitter.deadline())?;
        // A float that was rounded down would name a time at which nothing is due.
        let seconds = deadline.as_secs_f64();
        let is_early = duration("seconds", seconds).is_ok_and(|rounded| rounded < deadline);
        Some(if is_early { seconds.next_up() } else { seconds })
    }

    fn is_congested(&self, py: Python<'_>) -> bool {
        self.0.with(py, |transmitter| transmitter.is_congested())
    }

    fn next_lap(&self, py: Python<'_>) -> PyResult<()> {
        self.0.with(py, packet::Transmitter::next_lap).map_err(refuse)
    }
}

/// The keywords of `streamcode.link.Listener`, apart from the key.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Terms {
    plan: Option<String>,
    memory: Option<u64>,
    resume: bool,
    soft: bool,
    reorder: u32,
    scratch: u32,
    serial: Option<u64>,
    after: Option<u64>,
    checkpoint: Option<Vec<u8>>,
}

/// An event's kind, offset and length, and its bytes or the ticket of its plan.
type Told = (&'static str, u64, u64, Vec<u8>);
/// The events of a call, whether the message has ended, and why the listener gave up, if it did.
type Heard = (Vec<Told>, bool, Option<String>);
type Events<'a> = &'a mut dyn FnMut(Event<'_>);

#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Listener(Shared<packet::Listener>);

impl Listener {
    fn hear(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut packet::Listener, Events<'_>) -> Result<Progress, ReceiveError> + Send,
    ) -> Heard {
        let mut told = Vec::new();
        let result =
            self.0.with(py, |listener| call(listener, &mut |event| tell(&mut told, event)));
        (told, result == Ok(Progress::Done), result.err().map(|error| error.to_string()))
    }
}

fn tell(told: &mut Vec<Told>, event: Event<'_>) {
    let about = |kind: &'static str, plan: &Plan| (kind, 0, 0, plan.to_string().into_bytes());
    let next = match (event, told.last_mut()) {
        // Adjacent pieces are joined, since each event costs a Python object.
        (Event::Data { bytes, .. }, Some(("data", _, _, data))) => return data.extend(bytes),
        (Event::Data { offset, bytes, .. }, _) => ("data", offset, 0, bytes.to_vec()),
        (Event::Gap(gap), _) => ("gap", gap.offset, gap.bytes, Vec::new()),
        (Event::Restart, _) => ("restart", 0, 0, Vec::new()),
        (Event::Chosen(plan), _) => about("chosen", plan),
        (Event::Rival(plan), _) => about("rival", plan),
        (Event::TooLarge(plan), _) => about("too_large", plan),
        _ => return,
    };
    told.push(next);
}

#[pymethods]
impl Listener {
    #[new]
    fn new(terms: Terms, key: Option<&Key>) -> PyResult<Self> {
        let mut options = Options::new().with_reorder(terms.reorder).with_scratch(terms.scratch);
        if let Some(ticket) = &terms.plan {
            options = options.with_plan(&parse(ticket)?);
        }
        if let Some(bytes) = terms.memory {
            options = options.with_memory(bytes);
        }
        if terms.resume {
            options = options.resuming();
        }
        if terms.soft {
            options = options.with_soft_input();
        }
        if let Some(Key(key)) = key {
            options = options.with_key(key);
        }
        if let Some(serial) = terms.serial {
            options = options.with_serial(serial);
        }
        if let Some(serial) = terms.after {
            options = options.with_serials_after(serial);
        }
        if let Some(bytes) = &terms.checkpoint {
            let refusal = |error| refuse(format_args!("cannot use the checkpoint: {error}"));
            options = options.with_checkpoint(&Checkpoint::from_bytes(bytes).map_err(refusal)?);
        }
        packet::Listener::new(&options).map(|listener| Self(Shared::new(listener))).map_err(refuse)
    }

    fn push(&self, py: Python<'_>, data: &[u8]) -> Heard {
        self.hear(py, |listener, events| listener.push(data, events))
    }

    fn push_datagram(&self, py: Python<'_>, data: &[u8]) -> Heard {
        self.hear(py, |listener, events| listener.push_datagram(data, events))
    }

    fn push_bare(&self, py: Python<'_>, number: u32, data: &[u8]) -> Heard {
        self.hear(py, |listener, events| listener.push_bare(number, data, events))
    }

    fn push_soft(&self, py: Python<'_>, data: &[u8]) -> Heard {
        let values: Vec<i8> = data.iter().map(|byte| byte.cast_signed()).collect();
        self.hear(py, |listener, events| listener.push_soft(&values, events))
    }

    fn skip(&self, py: Python<'_>, bytes: u64) -> Heard {
        self.hear(py, |listener, events| listener.skip(bytes, events))
    }

    fn tick(&self, py: Python<'_>, seconds: f64) -> PyResult<Heard> {
        let now = duration("seconds", seconds)?;
        Ok(self.hear(py, |listener, events| listener.tick(now, events)))
    }

    fn finish(&self, py: Python<'_>) -> Heard {
        self.hear(py, |listener, events| listener.finish(events).map(|_| Progress::Done))
    }

    fn deadline(&self, py: Python<'_>) -> Option<f64> {
        self.0.with(py, |listener| listener.deadline().map(|time| time.as_secs_f64()))
    }

    fn frames_taken(&self, py: Python<'_>) -> u64 {
        self.0.with(py, |listener| listener.frames_taken())
    }

    fn checkpoint(&self, py: Python<'_>) -> Option<Vec<u8>> {
        self.0.with(py, |listener| listener.checkpoint().map(|at| at.to_bytes().to_vec()))
    }

    fn report<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        report_figures(py, self.0.with(py, |listener| listener.report()))
    }
}
