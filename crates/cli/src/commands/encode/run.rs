//! One run of a sender of packets: the library's transmitter, and where its frames go.

use std::path::Path;

use streamcode_stream::AnyPlan;
use streamcode_stream::packet::{self, Content, Plan};

use super::Arguments;
use super::keying::{self, Keying};
use super::outlet::Outlet;
use crate::args::forbid;
use crate::commands::receive::{BARE, NO_UDP_AGAINST_JAMMING};
use crate::failure::{Result, refuse};
use crate::files::{Input, Name, PlanSource};
use crate::link::Transmitter;
use crate::status::Status;

/// All that a run needs beside its plan and its message.
pub(super) struct Setup<'a> {
    pub(super) arguments: &'a Arguments,
    /// The plan of `--plan`.
    pub(super) given: Option<PlanSource>,
    pub(super) transmitter: Option<Transmitter>,
}

pub(super) struct Run {
    pub(super) frames: packet::Transmitter,
    pub(super) outlet: Outlet,
}

impl Setup<'_> {
    pub(super) fn given_plan(&self) -> Option<Plan> {
        match self.given.as_ref()?.plan {
            AnyPlan::Packets(plan) => Some(plan),
            _ => None,
        }
    }

    /// The plan for records or files.
    pub(super) fn plan_for(&self, content: Content) -> Result<Plan> {
        let terms = &self.arguments.terms;
        let Some(given) = &self.given else {
            forbid(
                &[("--size", terms.size.is_some())],
                "cannot be used with records or files, whose stream is endless",
            )?;
            return terms.plan_for_content(None, content);
        };
        match self.given_plan().and_then(|plan| plan.with_content(content).ok()) {
            Some(plan) => Ok(plan),
            None => refuse!(
                "records and files need a plan for an endless stream of packets, in format 3, and {} is not one; give `encode` the terms instead",
                given.plan
            ),
        }
    }

    /// Refuses a plan that this command cannot send.
    pub(super) fn check(&self, plan: &Plan) -> Result {
        match self.transmitter {
            Some(_) if plan.is_bare() => refuse!("{BARE}"),
            Some(_) if plan.needs_serial() => refuse!("{NO_UDP_AGAINST_JAMMING}"),
            Some(_) => Transmitter::check_length(plan.packet_bytes()),
            None => Ok(()),
        }
    }

    /// Opens the outputs, for the message with this `name`.
    pub(super) fn start(
        self,
        plan: &Plan,
        keying: Option<&Keying>,
        input: Option<&Input>,
        name: Name,
    ) -> Result<Run> {
        let Self { arguments, given, transmitter } = self;
        let mut source = PlanSource::new(AnyPlan::Packets(*plan));
        source.file = given.and_then(|given| given.file);
        source.serial = keying.map(|keying| keying.serial).filter(|_| plan.needs_serial());
        let inputs: Vec<&Input> =
            input.into_iter().chain(keying.map(|keying| &keying.file.input)).collect();
        let state = arguments.keying.state.as_deref();
        let outputs: Vec<&Path> = [&*arguments.output].into_iter().chain(state).collect();
        let status =
            Status::open(arguments.status.as_deref(), &source.inputs_with(&inputs), &outputs)?;
        let outlet = Outlet::open(arguments, plan, &source, &inputs, transmitter, status)?;
        let frames = keying::transmitter(plan, keying, name)?;
        let frames = if outlet.is_of_datagrams() { frames.announcing() } else { frames };
        Ok(Run { frames, outlet })
    }
}

impl Run {
    pub(super) fn send(&mut self, bytes: &[u8]) -> Result {
        self.outlet.totals.bytes_read += bytes.len() as u64;
        self.frames.send(bytes, |frame| self.outlet.send(frame))
    }

    pub(super) fn end_lap(&mut self) -> Result {
        self.frames.finish(|frame| self.outlet.send(frame))
    }

    pub(super) fn finish(mut self) -> Result {
        self.end_lap()?;
        self.outlet.finish(self.frames.frames_sent())
    }
}
