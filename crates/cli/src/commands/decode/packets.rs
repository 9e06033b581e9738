//! Receiving packets: from a file, a pipe, a port or a socket to the library's listener.

use std::time::{Duration, Instant};

use streamcode_stream::AnyPlan;
use streamcode_stream::Progress;
use streamcode_stream::packet::{Listener, Options, Plan, ReceiveError};

use super::keying::State;
use super::reception::{Reception, too_large};
use super::{Arguments, silence};
use crate::args::forbid;
use crate::commands::receive::BARE;
use crate::console;
use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, KeyFile, Output, PlanSource};
use crate::link::{self, Arrival, Inbox, LINK_BYTES, Route};

/// A larger receiver decodes a word for longer, so the queue before it may grow in proportion.
const QUEUE_OVER_MEMORY: u64 = 16;
const MAX_QUEUE_BYTES: u64 = 256 << 20;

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
    forbid(&[("--range", arguments.range.is_some())], "does not apply to a stream of packets")?;
    let options = options(arguments, &known, key.as_ref())?;
    let mut inputs: Vec<&Input> = known.source().iter().flat_map(|source| &source.file).collect();
    inputs.extend(key.as_ref().map(|key| &key.input));
    if let Carrier::Bytes(stream) = &carrier {
        inputs.push(stream);
    }
    let output = Output::create(&arguments.output, &inputs)?;
    let state = arguments.keying.open_state(&inputs, &arguments.output)?;
    let checkpoint = state.as_ref().and_then(|state| state.checkpoint(&output));
    let listen = |options: Options<'_>| {
        Listener::new(&checkpoint.map_or(options, |at| options.with_checkpoint(&at)))
    };
    let listener = listen(options)?;
    let is_in_doubt = matches!(known, Foreknowledge::Beside(_))
        && known.plan().is_some_and(|plan| plan.frame_code().is_some());
    let planless = self::options(arguments, &Foreknowledge::Nothing(None), key.as_ref())?;
    let standby = is_in_doubt.then(|| listen(planless)).transpose()?;

    let is_of_datagrams = matches!(carrier, Carrier::Datagrams(_));
    let is_recording = matches!(&carrier, Carrier::Bytes(stream) if stream.is_regular());
    let inbox = open_inbox(carrier)?;
    let reception = Reception::new(arguments, known.plan(), output);
    let clock = (!is_recording).then_some(Duration::ZERO);
    let mut station =
        Station { listener, standby, inbox, is_of_datagrams, clock, reception, state };
    let fell_silent = station.run(arguments.timeout)?;
    station.conclude(arguments.timeout.filter(|_| fell_silent), known)
}

fn options<'k>(
    arguments: &Arguments,
    known: &Foreknowledge,
    key: Option<&'k KeyFile>,
) -> Result<Options<'k>> {
    let mut options = arguments.keying.restrict(Options::new().with_reorder(arguments.reorder));
    if let Some(file) = key {
        options = options.with_key(&file.key);
    }
    if let Some(bytes) = arguments.memory {
        options = options.with_memory(bytes);
    }
    if arguments.resume {
        options = options.resuming();
    }
    let Some(plan) = known.plan() else { return Ok(options) };
    if plan.is_bare() {
        refuse!("{BARE}");
    }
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

fn open_inbox(carrier: Carrier<'_>) -> Result<Inbox> {
    let route = match carrier {
        Carrier::Bytes(stream) => return Inbox::of_file(stream),
        Carrier::Datagrams(route) => route,
    };
    let socket = link::Listener::open(route)?;
    let address = socket.address;
    let inbox = Inbox::open(address.to_string(), socket, LINK_BYTES)?;
    // Even `--quiet` tells a port that the system chose, since nothing can be sent without it.
    let tell = if address == route.address { console::note } else { console::say };
    tell(format!("listening on {address}"));
    Ok(inbox)
}

/// Everything between the inbox and the output.
struct Station {
    listener: Listener,
    /// A listener to coded frames hears no others. If their plan may have been planted, this one
    /// listens for frames that state their own, until either has taken a frame.
    standby: Option<Listener>,
    inbox: Inbox,
    is_of_datagrams: bool,
    /// The listener's clock, which a recording lacks. It runs only while the inbox is empty, so a
    /// packet is never given up while it may be waiting there.
    clock: Option<Duration>,
    reception: Reception,
    state: Option<State>,
}

impl Station {
    /// Receives until the listener or the input ends. Returns whether the `timeout` passed first.
    fn run(&mut self, timeout: Option<Duration>) -> Result<bool> {
        let mut heard = Instant::now();
        loop {
            let left = timeout.map(|timeout| timeout.saturating_sub(heard.elapsed()));
            let taken = self.listener.frames_taken();
            let (arrival, is_due) = self.wait(left)?;
            let is_silence = matches!(arrival, Arrival::Silence);
            if self.hear(arrival)? != Some(Progress::More) {
                return Ok(false);
            }
            if self.listener.frames_taken() > taken {
                heard = Instant::now();
            } else if is_silence && !is_due || left.is_some_and(|left| left.is_zero()) {
                // The second case is a flood of other traffic, which never leaves the inbox empty.
                return Ok(true);
            }
        }
    }

    /// The next arrival within the time `left`, and whether the listener's deadline came sooner.
    fn wait(&mut self, left: Option<Duration>) -> Result<(Arrival, bool)> {
        let Some(clock) = &mut self.clock else { return Ok((self.inbox.take(left)?, false)) };
        let due = self.listener.deadline().map(|deadline| deadline.saturating_sub(*clock));
        let is_due = due.is_some_and(|due| left.is_none_or(|left| due < left));
        let start = Instant::now();
        let arrival = self.inbox.take(if is_due { due } else { left })?;
        *clock += start.elapsed();
        Ok((arrival, is_due))
    }

    /// Gives the listener an arrival. Returns its progress, unless it or the input has failed or ended.
    fn hear(&mut self, arrival: Arrival) -> Result<Option<Progress>> {
        let Self { listener, standby, reception, .. } = self;
        let ticked = listener.tick(self.clock.unwrap_or_default(), |event| reception.note(event));
        let progress = match arrival {
            Arrival::Bytes(bytes) if self.is_of_datagrams => {
                listener.push_datagram(&bytes, |event| reception.note(event)).ok()
            }
            Arrival::Bytes(bytes) => push_to_either(listener, standby, |listener| {
                listener.push(&bytes, |event| reception.note(event)).ok()
            }),
            Arrival::Silence => ticked.ok(),
            Arrival::End => None,
        };
        if let Some(bytes) = reception.take_memory_heard().filter(|_| self.inbox.is_of_a_link()) {
            let bytes = (QUEUE_OVER_MEMORY * bytes).min(MAX_QUEUE_BYTES);
            self.inbox.set_capacity(LINK_BYTES.max(bytes as usize));
        }
        self.deliver().map(|()| progress)
    }

    /// Writes what the listener has given, and then records that in the state.
    fn deliver(&mut self) -> Result {
        self.reception.flush(&self.listener)?;
        let Some(state) = &mut self.state else { return Ok(()) };
        self.listener.checkpoint().map_or(Ok(()), |at| state.note(at, self.reception.output()))
    }

    /// Ends the command, which was `silent_for` a time-out if there is one.
    fn conclude(mut self, silent_for: Option<Duration>, known: Foreknowledge) -> Result {
        let result = self.listener.finish(|event| self.reception.note(event));
        self.deliver()?;
        let report = self.listener.report();
        let Err(error) = result else {
            let verdict = self.reception.publish(&report)?;
            if let Some((state, checkpoint)) = self.state.as_mut().zip(self.listener.checkpoint()) {
                state.save(checkpoint)?;
            }
            return verdict;
        };
        match (error, known.refusal(error)) {
            (ReceiveError::TooLarge { needed, allowed, .. }, _) => {
                refuse!("{}", too_large(needed, allowed))
            }
            (_, Some(refusal)) if report.skipped_bytes > 0 || silent_for.is_none() => Err(refusal),
            _ => {
                let silence = silence(silent_for, self.inbox.name());
                let fell_behind = self.inbox.is_of_a_link() && self.inbox.was_full();
                Err(self.reception.fail(&format!("{silence}{error}"), &report, fell_behind))
            }
        }
    }
}

/// Gives input to the `standby` and then the `listener`. The first to take a frame stays on as the listener.
fn push_to_either(
    listener: &mut Listener,
    standby: &mut Option<Listener>,
    mut push: impl FnMut(&mut Listener) -> Option<Progress>,
) -> Option<Progress> {
    if let Some(mut other) = standby.take().filter(|_| listener.frames_taken() == 0) {
        let progress = push(&mut other);
        if other.frames_taken() > 0 {
            *listener = other;
            return progress;
        }
        *standby = Some(other);
    }
    push(listener)
}
