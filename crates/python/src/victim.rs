//! A scheme that is written in Python, as the victim of an attack.

use std::cell::RefCell;
use std::rc::Rc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use streamcode_adversary::lower_bound::{Victim, VictimError};

/// The first exception in the caller's code. A push cannot fail, so it waits here, and every later
/// call does nothing until the attack next starts a decoder and stops.
#[derive(Clone, Default)]
struct Failure(Rc<RefCell<Option<PyErr>>>);

impl Failure {
    fn guard<T>(&self, call: impl FnOnce() -> PyResult<T>) -> Option<T> {
        if self.0.borrow().is_some() {
            return None;
        }
        call().map_err(|error| self.0.replace(Some(error))).ok()
    }
}

pub(crate) struct Scheme<'py> {
    message_bytes: u64,
    memory_bytes: u64,
    packet_bytes: usize,
    encode: Bound<'py, PyAny>,
    start: Bound<'py, PyAny>,
    failure: Failure,
}

impl<'py> Scheme<'py> {
    /// Takes the package's `_victim.Scheme`, which wraps the caller's object.
    pub(crate) fn new(wrapper: &Bound<'py, PyAny>) -> PyResult<Self> {
        Ok(Self {
            message_bytes: wrapper.getattr("message_bytes")?.extract()?,
            memory_bytes: wrapper.getattr("memory_bytes")?.extract()?,
            packet_bytes: wrapper.getattr("packet_bytes")?.extract()?,
            encode: wrapper.getattr("encode")?,
            start: wrapper.getattr("start")?,
            failure: Failure::default(),
        })
    }

    /// The `result` of an attack on the scheme, unless the scheme raised an exception during it.
    pub(crate) fn finish<T>(&self, result: PyResult<T>) -> PyResult<T> {
        self.failure.0.take().map_or(result, Err)
    }
}

pub(crate) struct Decoder<'py> {
    /// The package's wrapper, whose methods all exist and return `bytes`.
    object: Bound<'py, PyAny>,
    failure: Failure,
}

impl Decoder<'_> {
    fn call(&self, method: &str, input: &[u8], output: &mut Vec<u8>) {
        let call = || Ok(self.object.call_method1(method, (input,))?.extract::<PyBackedBytes>()?);
        output.extend_from_slice(self.failure.guard(call).as_deref().unwrap_or_default());
    }
}

impl Clone for Decoder<'_> {
    fn clone(&self) -> Self {
        let copy = self.failure.guard(|| self.object.call_method0("copy"));
        Self { object: copy.unwrap_or_else(|| self.object.clone()), failure: self.failure.clone() }
    }
}

const RAISED: &str = "the victim raised an exception";

impl<'py> Victim for Scheme<'py> {
    type State = Decoder<'py>;

    fn message_bytes(&self) -> u64 {
        self.message_bytes
    }

    fn memory_bytes(&self) -> u64 {
        self.memory_bytes
    }

    fn packet_bytes(&self) -> usize {
        self.packet_bytes
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        Ok(self.failure.guard(|| self.encode.call1((message,))?.extract()).ok_or(RAISED)?)
    }

    fn start(&self, seed: u64) -> Result<Self::State, VictimError> {
        let object = self.failure.guard(|| self.start.call1((seed,))).ok_or(RAISED)?;
        Ok(Decoder { object, failure: self.failure.clone() })
    }

    fn push(state: &mut Self::State, input: &[u8], output: &mut Vec<u8>) {
        state.call("push", input, output);
    }

    fn push_erased(state: &mut Self::State, zeros: &[u8], output: &mut Vec<u8>) {
        state.call("push_erased", zeros, output);
    }

    fn finish(state: &mut Self::State, output: &mut Vec<u8>) {
        state.call("finish", &[], output);
    }
}
