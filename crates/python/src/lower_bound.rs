//! The lower-bound attack, on a scheme that is written in Python.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use streamcode_adversary::lower_bound::{self, Channel, Settings};

use crate::bridge::{figures, parse, refuse};
use crate::victim::Scheme;

/// The keywords of `streamcode.lower_bound.attack`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Terms {
    tolerance: String,
    erasures: bool,
    seed: u64,
    trials: Option<u32>,
    step: Option<f64>,
    blocks: Option<u32>,
}

#[pyfunction]
pub(crate) fn attack<'py>(
    scheme: &Bound<'py, PyAny>,
    terms: Terms,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, scheme) = (scheme.py(), Scheme::new(scheme)?);
    let mut settings = Settings::new(parse(&terms.tolerance)?);
    settings.channel = if terms.erasures { Channel::Erasures } else { Channel::Flips };
    settings.seed = terms.seed;
    settings.trials = terms.trials.unwrap_or(settings.trials);
    settings.step = terms.step.unwrap_or(settings.step);
    settings.least_blocks = terms.blocks.unwrap_or(settings.least_blocks);

    let outcome = scheme.finish(lower_bound::attack(&scheme, &settings).map_err(refuse))?;
    let unmet: Vec<_> = outcome.unmet_conditions().map(|condition| condition.name()).collect();
    Ok(figures!(py,
        stream_bytes: outcome.stream_bytes,
        blocks: outcome.blocks,
        covered_blocks: outcome.covered_blocks,
        budget_bits: outcome.budget_bits,
        needed_bits: outcome.needed_bits,
        spent_bits: outcome.spent_bits,
        trials: outcome.trials,
        victim_failures: outcome.victim_failures,
        noise_failures: outcome.noise_failures,
        decodes_clean: outcome.decodes_clean,
        unmet_conditions: unmet,
        summary: outcome.to_string(),
    ))
}
