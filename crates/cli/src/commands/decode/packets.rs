//! Receiving packets: from a file, a pipe, a port or a socket to the library's listener.

use std::fs;
use std::path::Path;
use std::time::Duration;

use streamcode_stream::AnyPlan;
use streamcode_stream::packet::{Listener, Options, Plan, ReceiveError};

use super::bare::BareFile;
use super::monitor::{Monitor, too_large};
use super::reception::Reception;
use super::sink::{Sink, names_folder};
use super::station::{Ending, Station};
use super::{Arguments, silence};
use crate::args::forbid;
use crate::commands::receive::{BARE, listen};
use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, KeyFile, PlanSource};
use crate::link::{Inbox, Overflow, Route};
use crate::status::Status;
use crate::{cleanup, console};

/// The most memory that the erasure decoder may take beyond the plan's, to go faster.
const SCRATCH_BYTES: u32 = 256 << 10;

/// What the command knows of the plan before it reads the stream.
pub(super) enum Foreknowledge {
    /// The plan of `--plan`. No other is taken.
    Given(PlanSource),
    /// The plan beside a stream file. Whoever can change the stream can change that too, so frames
    /// that state another plan are taken as well.
    Beside(PlanSource),
    /// No plan. If the stream states none either, the command ends with this refusal, if any.
    Nothing(Option<Failure>),
    /// The plan beside a stream file does not suit the key. That matters only if no frame does either.
    Unusable(Failure),
}

impl Foreknowledge {
    fn source(&self) -> Option<&PlanSource> {
        match self {
            Self::Given(source) | Self::Beside(source) => Some(source),
            Self::Nothing(_) | Self::Unusable(_) => None,
        }
    }

    /// The refusal that explains `error` better than the listener can.
    fn refusal(self, error: ReceiveError) -> Option<Failure> {
        match (self, error) {
            (Self::Nothing(refusal), ReceiveError::NoPlan) => refusal,
            (Self::Unusable(refusal), ReceiveError::NoPlan | ReceiveError::NotKeyed) => {
                Some(refusal)
            }
            _ => None,
        }
    }

    fn plan(&self) -> Option<&Plan> {
        match &self.source()?.plan {
            AnyPlan::Packets(plan) => Some(plan),
            _ => None,
        }
    }
}

pub(super) enum Carrier<'a> {
    Bytes(Input),
    Datagrams(Route<'a>),
}

pub(super) fn receive(
    arguments: &Arguments,
    known: Foreknowledge,
    key: Option<KeyFile>,
    carrier: Carrier<'_>,
) -> Result {
    let is_new_folder = names_folder(&arguments.output) && !arguments.output.exists();
    let result = run(arguments, known, key, carrier);
    if is_new_folder && result.is_err() {
        // This fails unless the folder is still empty.
        let _ = fs::remove_dir(&arguments.output);
    }
    result
}

fn run(
    arguments: &Arguments,
    known: Foreknowledge,
    key: Option<KeyFile>,
    carrier: Carrier<'_>,
) -> Result {
    forbid(&[("--range", arguments.range.is_some())], "does not apply to a stream of packets")?;
    let options = options(arguments, &known, key.as_ref())?;
    let is_recording = matches!(&carrier, Carrier::Bytes(stream) if stream.is_regular());
    let bare = known.plan().filter(|plan| plan.is_bare()).map(BareFile::new);
    match bare {
        Some(_) if !is_recording => refuse!("{BARE}"),
        Some(_) => console::warn(
            "bare packets have no checksums, so a damaged or foreign file may go unnoticed",
        ),
        None => {}
    }
    let mut inputs: Vec<&Input> = known.source().iter().flat_map(|source| &source.file).collect();
    inputs.extend(key.as_ref().map(|key| &key.input));
    if let Carrier::Bytes(stream) = &carrier {
        inputs.push(stream);
    }
    let sink = Sink::open(arguments, &inputs)?;
    let state = arguments.keying.open_state(&inputs, &arguments.output)?;
    let outputs: Vec<&Path> =
        [&*arguments.output].into_iter().chain(arguments.keying.state.as_deref()).collect();
    let status = Status::open(arguments.service.status.as_deref(), &inputs, &outputs)?;
    let checkpoint = state.as_ref().and_then(|state| state.checkpoint(sink.output()));
    let start = |options: Options<'_>| {
        Listener::new(&checkpoint.map_or(options, |at| options.with_checkpoint(&at)))
    };
    let listener = start(options)?;
    // A jammer can write a short recording over its stream. So against jamming, frames that state
    // their plan are heard only if `--serial` rules out every other run.
    let admits_standby = |plan: &Plan| {
        plan.frame_code().is_some() && (!plan.needs_serial() || arguments.keying.serial.is_some())
    };
    let is_in_doubt =
        matches!(known, Foreknowledge::Beside(_)) && known.plan().is_some_and(admits_standby);
    let planless = self::options(arguments, &Foreknowledge::Nothing(None), key.as_ref())?;
    let standby = is_in_doubt.then(|| start(planless)).transpose()?;

    // A signal that follows the news of the socket must find the command ready for it.
    cleanup::defer_stop();
    let inbox = match carrier {
        Carrier::Bytes(stream) => Inbox::of_file(stream)?,
        Carrier::Datagrams(route) => listen(route, |socket| socket.into_inbox(Overflow::Wait))?,
    };
    let monitor = Monitor::new(arguments, known.plan(), status);
    let reception = Reception::new(arguments, sink, monitor, state);
    let clock = (!is_recording).then_some(Duration::ZERO);
    let mut station = Station { listener, standby, bare, inbox, clock, reception };
    let ending = station.run(arguments.timeout);
    conclude(arguments, station, ending, known)
}

fn options<'k>(
    arguments: &Arguments,
    known: &Foreknowledge,
    key: Option<&'k KeyFile>,
) -> Result<Options<'k>> {
    let options = Options::new().with_reorder(arguments.reorder).with_scratch(SCRATCH_BYTES);
    let mut options = arguments.keying.restrict(options);
    if let Some(file) = key {
        options = options.with_key(&file.key);
    }
    if let Some(bytes) = arguments.memory {
        options = options.with_memory(bytes);
    }
    if arguments.service.follow {
        options = options.following();
    } else if arguments.resume || names_folder(&arguments.output) {
        options = options.resuming();
    }
    if arguments.trace.is_some() {
        options = options.with_steps();
    }
    let Some(plan) = known.plan() else { return Ok(options) };
    if let Some(serial) = known.source().and_then(|source| source.serial) {
        // Frames that are found by their position cannot be out of order.
        options = options.with_serial(serial).with_reorder(0);
    }
    if matches!(known, Foreknowledge::Beside(_)) {
        return Ok(options.with_likely_plan(plan));
    }
    match arguments.memory {
        Some(allowed) if plan.memory_bytes() > allowed => {
            refuse!("{}", too_large(plan.memory_bytes(), allowed))
        }
        _ => Ok(options.with_plan(plan)),
    }
}

/// Ends the command, for a station that stopped with this `ending`.
fn conclude(
    arguments: &Arguments,
    mut station: Station,
    ending: Result<Ending>,
    known: Foreknowledge,
) -> Result {
    let Station { listener, reception, .. } = &mut station;
    let closed = ending.and_then(|ending| {
        // Finishing would give up the rest of a file, and publish that, on a mere signal.
        let is_finite = listener.plan().is_some_and(|plan| plan.message_bytes().is_some());
        let may_finish = ending != Ending::Signal || !is_finite;
        let result = may_finish.then(|| listener.finish(|event| reception.note(event)));
        reception.reach(listener);
        reception.close(listener).map(|()| (ending, result))
    });
    reception.monitor.sum_up("end", listener);
    let Station { listener, reception, inbox, .. } = station;
    let (report, (ending, result)) = (listener.report(), closed?);
    arguments.tracer.conclude(&report);
    let error = match result {
        Some(Ok(_)) => return reception.publish(&report),
        Some(Err(error)) if ending != Ending::Signal => error,
        _ if arguments.service.follow => return reception.publish(&report),
        _ => {
            if let Failure::Undecoded(totals) =
                reception.fail("stopped by a signal", &report, false)
            {
                console::say(totals);
            }
            return Err(Failure::Stopped);
        }
    };
    let silent_for = arguments.timeout.filter(|_| ending == Ending::TimeOut);
    match (error, known.refusal(error)) {
        (ReceiveError::TooLarge { needed, allowed, .. }, _) => {
            refuse!("{}", too_large(needed, allowed))
        }
        (_, Some(refusal)) if report.skipped_bytes > 0 || silent_for.is_none() => Err(refusal),
        _ => {
            let silence = silence(silent_for, inbox.name());
            let fell_behind = inbox.is_of_a_link() && inbox.was_full();
            Err(reception.fail(&format!("{silence}{error}"), &report, fell_behind))
        }
    }
}
