//! Sources that are sent as they come: a pipe's bytes or lines, and a socket's datagrams.

use streamcode_stream::packet::{Content, Plan};

use super::feed::Feed;
use super::run::Setup;
use crate::commands::receive::{MAX_RECORD_BYTES, listen};
use crate::failure::{Failure, Result, refuse};
use crate::files::Input;
use crate::human::size;
use crate::link::{Arrival, Inbox, Overflow, Route};
use crate::{cleanup, console};

pub(super) fn send_bytes(setup: Setup<'_>, plan: Plan, input: Input) -> Result {
    if plan.content() != Content::Bytes {
        refuse!(
            "the plan {plan} is for records or files; give --lines, a UDP input or a directory"
        );
    }
    let mut feed = Feed::start(setup, plan, Some(&input))?;
    match pump(&mut feed, &Inbox::of_file(input)?, Feed::add_bytes)? {
        Ok(()) if cleanup::is_stopping() => feed.break_off(Failure::Stopped),
        Ok(()) => feed.finish(),
        Err(failure) => feed.break_off(failure),
    }
}

pub(super) fn send_lines(setup: Setup<'_>, input: Input) -> Result {
    let plan = setup.plan_for(Content::Records)?;
    let mut feed = Feed::start(setup, plan, Some(&input))?;
    let is_regular = input.is_regular();
    let mut lines = Lines::default();
    let read = pump(&mut feed, &Inbox::of_file(input)?, |feed, bytes| lines.cut(bytes, feed))?;
    match read {
        Ok(()) if is_regular && cleanup::is_stopping() => feed.break_off(Failure::Stopped),
        Ok(()) => {
            lines.end(&mut feed);
            feed.finish()
        }
        Err(failure) => feed.break_off(failure),
    }
}

pub(super) fn send_datagrams(setup: Setup<'_>, route: Route<'_>) -> Result {
    let plan = setup.plan_for(Content::Records)?;
    let mut feed = Feed::start(setup, plan, None)?;
    let inbox = listen(route, |socket| socket.into_inbox(Overflow::Shed))?;
    if let Some(timing) = plan.timing() {
        // A datagram that has waited for seconds is of no use to a live receiver.
        inbox.set_capacity(timing.capacity.max(2 * Plan::MAX_PACKET_BYTES) as usize);
    }
    match pump(&mut feed, &inbox, Feed::add_record)? {
        Ok(()) => feed.finish(),
        Err(failure) => feed.break_off(failure),
    }
}

/// Feeds the stream until the source ends, or until a signal to stop and all that was read before
/// it. The inner failure is the source's.
fn pump(feed: &mut Feed, inbox: &Inbox, mut add: impl FnMut(&mut Feed, &[u8])) -> Result<Result> {
    loop {
        if cleanup::is_stopping() {
            inbox.close();
        }
        match inbox.take(Some(feed.patience()?)) {
            Ok(Arrival::Bytes(bytes)) => add(feed, &bytes),
            Ok(Arrival::Datagrams(batch)) => batch.datagrams().for_each(|bytes| add(feed, bytes)),
            Ok(Arrival::Silence) => feed.idle()?,
            Ok(Arrival::End) => return Ok(Ok(())),
            Err(failure) => return Ok(Err(failure)),
        }
        let dropped = inbox.take_dropped();
        if dropped > 0 && feed.totals().records_dropped == 0 {
            console::warn(
                "dropping datagrams, which come faster than the plan and --rate can send them",
            );
        }
        feed.drop_records(dropped);
        feed.send()?;
    }
}

/// Cuts bytes into records, each of which ends with its newline.
#[derive(Default)]
struct Lines {
    unfinished: Vec<u8>,
    has_warned: bool,
}

impl Lines {
    fn cut(&mut self, bytes: &[u8], feed: &mut Feed) {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let (fits, rest) =
                piece.split_at(piece.len().min(MAX_RECORD_BYTES - self.unfinished.len()));
            self.unfinished.extend_from_slice(fits);
            if !rest.is_empty() {
                if !std::mem::replace(&mut self.has_warned, true) {
                    let limit = size(MAX_RECORD_BYTES as u64);
                    console::warn(format_args!(
                        "a line of over {limit} is sent as several records"
                    ));
                }
                self.end(feed);
                self.unfinished.extend_from_slice(rest);
            }
            if piece.ends_with(b"\n") {
                self.end(feed);
            }
        }
    }

    fn end(&mut self, feed: &mut Feed) {
        if !self.unfinished.is_empty() {
            feed.add_record(&self.unfinished);
            self.unfinished.clear();
        }
    }
}
