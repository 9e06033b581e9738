//! How a plan travels: as a ticket on the command line, or in a file beside its stream.

use std::path::{Path, PathBuf};

use streamcode_stream::{AnyPlan, PlanFileError};

use super::Input;
use super::place::is_standard;
use crate::failure::{Failure, Result, refuse};

/// A plan, and the file that it came from, if any.
pub(crate) struct PlanSource {
    pub(crate) plan: AnyPlan,
    pub(crate) file: Option<Input>,
    /// The serial that is noted beside the ticket of a plan against jamming.
    pub(crate) serial: Option<u64>,
}

impl PlanSource {
    /// A plan that was just made.
    pub(crate) fn new(plan: AnyPlan) -> Self {
        Self { plan, file: None, serial: None }
    }

    fn found_in(bytes: &[u8], plan: AnyPlan, file: Option<Input>) -> Self {
        let is_noted = matches!(plan, AnyPlan::Packets(plan) if plan.needs_serial());
        Self { plan, file, serial: is_noted.then(|| AnyPlan::find_serial(bytes)).flatten() }
    }

    /// Reads the argument of `--plan`: a ticket, or a file that holds one.
    pub(crate) fn named(argument: &Path) -> Result<Self> {
        let text = argument.to_string_lossy();
        let is_file = is_standard(argument) || argument.exists();
        if is_file && text.parse::<AnyPlan>().is_err() {
            return Self::read(argument);
        }
        match AnyPlan::find(text.as_bytes()) {
            Ok(plan) => Ok(Self::found_in(text.as_bytes(), plan, None)),
            Err(PlanFileError::NoTicket) if is_absent(argument) => {
                refuse!("the plan `{text}` is neither a file nor a ticket (`sc3-...`)")
            }
            // The system says why the file cannot be reached.
            Err(PlanFileError::NoTicket) => Self::read(argument),
            Err(PlanFileError::Ticket(cause)) => refuse!("{cause}"),
            Err(cause) => refuse!("cannot use the argument of --plan: {cause}"),
        }
    }

    /// The plan that was named, or else the one beside `stream`.
    pub(crate) fn for_stream(stream: &Path, argument: Option<&Path>) -> Result<Self> {
        match argument {
            Some(argument) => Self::named(argument),
            None => Self::beside(stream).unwrap_or_else(|| Err(Self::absence(stream))),
        }
    }

    /// The plan in the file beside `stream`, if there is such a file.
    pub(crate) fn beside(stream: &Path) -> Option<Result<Self>> {
        let path = beside(stream);
        (!is_standard(stream) && !is_absent(&path)).then(|| Self::read(&path))
    }

    /// The refusal of a `stream` that needs a plan, and has none beside it.
    pub(crate) fn absence(stream: &Path) -> Failure {
        Failure::Refused(if is_standard(stream) {
            "this stream on standard input needs --plan, with a ticket or a plan file".to_owned()
        } else {
            let path = beside(stream);
            format!(
                "there is no plan at `{}`; give a ticket or a plan file with --plan",
                path.display()
            )
        })
    }

    fn read(path: &Path) -> Result<Self> {
        let mut file = Input::open_text(path, "plan")?;
        let mut bytes = Vec::new();
        file.read_within(AnyPlan::MAX_FILE_BYTES as u64, &mut bytes)?;
        match AnyPlan::find(&bytes) {
            Ok(plan) => Ok(Self::found_in(&bytes, plan, Some(file))),
            Err(error) => refuse!("cannot use {file} as a plan: {error}"),
        }
    }

    /// Refuses a keyed plan without `--key`, and any other plan with it.
    pub(crate) fn check_key(&self, has_key: bool) -> Result {
        let plan = &self.plan;
        match (matches!(plan, AnyPlan::Packets(plan) if plan.is_keyed()), has_key) {
            (true, false) => refuse!("the plan {plan} is keyed, so it needs --key"),
            (false, true) => refuse!("--key takes only keyed plans, and {plan} has no key"),
            _ => Ok(()),
        }
    }

    /// Every file that an output must not overwrite: the plan's, and the `others`.
    pub(crate) fn inputs_with<'a>(&'a self, others: &[&'a Input]) -> Vec<&'a Input> {
        others.iter().copied().chain(&self.file).collect()
    }
}

fn is_absent(path: &Path) -> bool {
    matches!(path.try_exists(), Ok(false))
}

/// Where the plan of a stream file is kept.
pub(crate) fn beside(stream: &Path) -> PathBuf {
    let mut path = stream.as_os_str().to_owned();
    path.push(".plan");
    path.into()
}
