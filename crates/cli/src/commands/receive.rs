//! What the commands that read a stream share.

use std::path::PathBuf;

use clap::Args;
use rand::SeedableRng;
use rand::rngs::{StdRng, SysRng};
use streamcode_stream::{Code, Plan, Report};

use crate::console;
use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, PlanSource};
use crate::human::{count, counted};
use crate::link::{Address, Inbox, Listener, Route};

/// The longest record that the command sends or takes.
pub(super) const MAX_RECORD_BYTES: usize = 1 << 20;

#[derive(Args)]
pub(super) struct StreamArguments {
    /// The stream, or - for standard input
    pub(super) stream: PathBuf,
    /// A ticket, or a file that holds one [default: STREAM.plan]
    #[arg(long)]
    pub(super) plan: Option<PathBuf>,
}

impl StreamArguments {
    pub(super) fn open(&self) -> Result<(Input, PlanSource)> {
        Ok((self.open_stream()?, PlanSource::for_stream(&self.stream, self.plan.as_deref())?))
    }

    pub(super) fn open_stream(&self) -> Result<Input> {
        if let Some(address) = Address::named(&self.stream)? {
            refuse!("only `decode` can read from {address}");
        }
        Input::open_stream(&self.stream)
    }
}

/// Opens a socket, has `read` start on it, and then says where it listens.
pub(super) fn listen(
    route: Route<'_>,
    read: impl FnOnce(Listener) -> Result<Inbox>,
) -> Result<Inbox> {
    let socket = Listener::open(route)?;
    let address = socket.address;
    let inbox = read(socket)?;
    // Even `--quiet` tells a port that the system chose, since nothing can be sent without it.
    let tell = if address == route.address { console::note } else { console::say };
    tell(format!("listening on {address}"));
    Ok(inbox)
}

/// A generator of secrets. No flag fixes its seed, since an attacker must not know it.
pub(super) fn secret_rng() -> Result<StdRng> {
    StdRng::try_from_rng(&mut SysRng).map_err(Failure::no_randomness)
}

/// Warns if a stream's `length` is known and is not its plan's, which often means the wrong plan.
pub(super) fn check_length(stream: &Input, length: Option<u64>, plan: &Plan) {
    if let Some(length) = length.filter(|&length| length != plan.stream_bytes()) {
        let (found, expected) = (counted(length, "byte"), count(plan.stream_bytes()));
        console::warn(format_args!("{stream} has {found}, but the plan's stream has {expected}"));
    }
}

/// Ends a command that has given its result, with status 3 if nothing guarantees it.
pub(super) fn check_damage(report: Report, plan: &Plan) -> Result {
    if !report.beyond_budget {
        return Ok(());
    }
    Err(Failure::BeyondBudget(format!(
        "{} {} were flipped, beyond the budget of {}, so the result is not guaranteed",
        at_least(plan),
        counted(report.flips_seen, "bit"),
        count(plan.budget_flips())
    )))
}

/// Only the product code's reports are bounds. The Reed–Muller code samples the stream.
pub(super) fn at_least(plan: &Plan) -> &'static str {
    if plan.code() == Code::Product { "at least" } else { "about" }
}

/// The damage that a decoder can prove, beside the budget.
pub(super) fn damage(report: Report, plan: &Plan) -> String {
    match report.flips_seen {
        0 => "no damage seen".to_owned(),
        seen => {
            let (seen, budget) = (counted(seen, "flipped bit"), count(plan.budget_flips()));
            format!("{} {seen} seen, of a budget of {budget}", at_least(plan))
        }
    }
}

/// Why bare packets cannot cross a link or be attacked.
pub(super) const BARE: &str = "bare packets have no numbers and no checksums, so the command only \
    keeps them whole and in order, in a file; for anything else, plan without --bare";

/// Why a plan against jamming cannot go over UDP.
pub(super) const NO_UDP_AGAINST_JAMMING: &str = "a stream against jamming must keep its place, and \
    UDP loses datagrams unseen; over UDP, plan with --lose or --noise";
