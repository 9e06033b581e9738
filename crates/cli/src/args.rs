//! The arguments that several commands share.

use std::fmt::Display;
use std::num::NonZeroU64;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};
use streamcode_stream::packet::{self, Content, Live, Loss};
use streamcode_stream::{Code, Format, Plan, Purpose, Request, Tolerance};

use crate::failure::{Failure, Result, refuse};
use crate::timing::Timing;
use crate::{size, values};

const AGAINST_FLIPS: &str = "Against flipped bits";
const AGAINST_LOSS: &str = "Against lost packets";
const LIVE: &str = "Live streams";

/// What to ask the planner for.
#[derive(Args, Clone)]
#[command(group(ArgGroup::new("damage").multiple(true)))]
#[command(group(ArgGroup::new("flips_budget").conflicts_with("noise")))]
#[command(group(ArgGroup::new("loss").multiple(true)))]
pub(crate) struct Terms {
    /// The length of the message, such as 35149 or 1MiB
    #[arg(long, value_name = "N", value_parser = size::parse, allow_hyphen_values = true)]
    pub(crate) size: Option<u64>,
    /// The most memory that the receiver may use, such as 65536, 64k or 1.5MiB
    #[arg(long, value_name = "M", value_parser = size::parse, allow_hyphen_values = true)]
    #[arg(requires = "damage")]
    memory: Option<u64>,
    /// The newest format that the receiver knows
    #[arg(long, value_parser = formats(), default_value_t = Format::Three)]
    format: Format,

    /// The fraction of the stream's bits that may be flipped, such as 0.05 or 5%
    #[arg(long, value_name = "RHO", allow_hyphen_values = true)]
    #[arg(groups = ["damage", "flips_budget"], help_heading = AGAINST_FLIPS)]
    pub(crate) tolerate: Option<Tolerance>,
    /// Or how many bits may be flipped
    #[arg(long, value_name = "N", value_parser = values::count, allow_hyphen_values = true)]
    #[arg(groups = ["damage", "flips_budget"], help_heading = AGAINST_FLIPS)]
    pub(crate) flips: Option<u64>,
    /// Or the longest run of bytes that may be damaged in any way
    #[arg(long, value_name = "SIZE", value_parser = size::parse, allow_hyphen_values = true)]
    #[arg(groups = ["damage", "flips_budget"], help_heading = AGAINST_FLIPS)]
    burst: Option<u64>,
    /// Or the greatest tolerance in a stream of at most X times the message
    #[arg(long, value_name = "X", value_parser = values::factor, allow_hyphen_values = true)]
    #[arg(groups = ["damage", "flips_budget"], help_heading = AGAINST_FLIPS)]
    expansion: Option<f64>,
    /// What the receiver wants
    #[arg(long = "for", value_parser = purposes(), default_value_t, ignore_case = true)]
    #[arg(conflicts_with = "loss", help_heading = AGAINST_FLIPS)]
    purpose: Purpose,
    /// The family of codes
    #[arg(long, value_parser = codes(), default_value_t, ignore_case = true)]
    #[arg(conflicts_with = "loss", help_heading = AGAINST_FLIPS)]
    code: Code,

    /// How much may be lost, anywhere: a share of the packets (10%, 0.1) or a size (1MiB, 65536)
    #[arg(long, value_name = "AMOUNT", value_parser = values::loss, allow_hyphen_values = true)]
    #[arg(groups = ["damage", "loss"], help_heading = AGAINST_LOSS)]
    pub(crate) lose: Option<Loss>,
    /// Or the longest outage: for a live plan, or with --rate as a size
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_hyphen_values = true)]
    #[arg(groups = ["damage", "loss"], conflicts_with_all = ["lose", "burst"])]
    #[arg(help_heading = AGAINST_LOSS)]
    outage: Option<Duration>,
    /// The chance that each packet is lost at random, on top of that, such as 0.05 or 5%
    #[arg(long, value_name = "P", value_parser = values::share, allow_hyphen_values = true)]
    #[arg(groups = ["damage", "loss"], help_heading = AGAINST_LOSS)]
    pub(crate) random_loss: Option<Tolerance>,
    /// The chance that each bit flips at random, such as 1e-4 or 1%; bits may then slip too
    #[arg(long, value_name = "P", value_parser = values::share, allow_hyphen_values = true)]
    #[arg(groups = ["damage", "loss"], conflicts_with = "bare", help_heading = AGAINST_LOSS)]
    pub(crate) noise: Option<Tolerance>,
    /// The longest packet, with its frame [default: 1200, or against jamming 65507]
    #[arg(long, value_name = "BYTES", value_parser = size::parse, allow_hyphen_values = true)]
    #[arg(help_heading = AGAINST_LOSS)]
    packet: Option<u64>,
    /// Plan packets with no frames, for a link that numbers and checks its own
    #[arg(long, conflicts_with = "flips_budget", help_heading = AGAINST_LOSS)]
    pub(crate) bare: bool,
    /// With --bare, plan for any message of at most --size bytes
    #[arg(long, requires = "bare", help_heading = AGAINST_LOSS)]
    up_to: bool,
    /// Plan frames that are encrypted and authenticated under a key, which also hides the code
    /// from whoever flips bits
    #[arg(long, conflicts_with = "bare", help_heading = AGAINST_LOSS)]
    pub(crate) keyed: bool,

    /// Plan an endless stream on a clock, which sends what it is given within this time, such as 20ms
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_hyphen_values = true)]
    #[arg(groups = ["damage", "loss"], conflicts_with_all = ["size", "flips_budget"])]
    #[arg(help_heading = LIVE)]
    latency: Option<Duration>,
    /// The bytes that the source gives a second [default: up to a packet's worth in each --latency]
    #[arg(long, value_name = "SIZE", value_parser = values::rate, allow_hyphen_values = true)]
    #[arg(help_heading = LIVE)]
    source_rate: Option<NonZeroU64>,
    /// The longest that a loss may delay the data [default: 3 x --outage + 20 x --latency]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_hyphen_values = true)]
    #[arg(help_heading = LIVE)]
    max_delay: Option<Duration>,
    /// The command's --rate, which may also go with --plan and so is not one of these flags.
    #[arg(skip)]
    pub(crate) rate: Option<NonZeroU64>,
}

impl Terms {
    /// Under a key, flipped bits too are met by a stream of packets.
    pub(crate) fn is_for_packets(&self) -> bool {
        let has_loss = self.lose.is_some() || self.outage.is_some() || self.random_loss.is_some();
        self.keyed || has_loss || self.noise.is_some() || self.is_live()
    }

    /// Whether the plan runs on a clock, and so is endless whatever the input.
    pub(crate) fn is_live(&self) -> bool {
        self.latency.is_some()
    }

    pub(crate) fn with_rate(self, rate: Option<NonZeroU64>) -> Self {
        Self { rate, ..self }
    }

    pub(crate) fn timing(&self) -> Timing {
        let live = self.latency.map(|latency| {
            let mut live = Live::new(latency).with_outage(self.outage.unwrap_or_default());
            (live.source_rate, live.max_delay) = (self.source_rate.map(u64::from), self.max_delay);
            live
        });
        Timing { live, outage: self.outage, rate: self.rate }
    }

    pub(crate) fn plan_for_flips(&self, message_bytes: u64) -> Result<Plan> {
        self.check()?;
        let mut request =
            Request::new(message_bytes, self.memory()?, self.tolerate.unwrap_or_default())
                .with_purpose(self.purpose)
                .with_code(self.code)
                .with_format(self.format);
        if let Some(flips) = self.flips {
            request = request.with_flips(flips);
        }
        if let Some(bytes) = self.burst {
            request = request.with_burst(bytes);
        }
        if let Some(times) = self.expansion {
            request = request.with_longest_stream((times * message_bytes as f64) as u64);
        }
        Ok(Plan::new(&request)?)
    }

    /// With no length, the stream is endless.
    pub(crate) fn plan_for_packets(&self, message_bytes: Option<u64>) -> Result<packet::Plan> {
        self.plan_for_content(message_bytes, Content::Bytes)
    }

    pub(crate) fn plan_for_content(
        &self,
        message_bytes: Option<u64>,
        content: Content,
    ) -> Result<packet::Plan> {
        self.check()?;
        if message_bytes.is_none() {
            forbid(&self.jamming(), "needs the message's length; give it with --size")?;
        }
        let mut request = packet::Request::new(message_bytes, self.memory()?)
            .with_content(content)
            .with_bare(self.bare)
            .with_keyed(self.keyed)
            .with_format(self.format)
            .with_noise(self.noise.unwrap_or_default())
            .with_tolerance(self.tolerate.unwrap_or_default());
        if let Some(flips) = self.flips {
            request = request.with_flips(flips);
        }
        if let Some((times, bytes)) = self.expansion.zip(message_bytes) {
            request = request.with_longest_stream((times * bytes as f64) as u64);
        }
        // A frame with any damage fails its tag, so under a key a burst is an outage.
        if let Some(loss) = self.lose.or(self.burst.map(Loss::Bytes)) {
            request = request.with_loss(loss);
        }
        if let Some(chance) = self.random_loss {
            request = request.with_random_loss(chance);
        }
        if let Some(bytes) = self.packet {
            request = request.with_packet_bytes(bytes);
        }
        let find = if self.up_to { packet::Plan::up_to } else { packet::Plan::new };
        let timing = self.timing();
        let plan = find(&timing.apply(request)?).map_err(|error| match error {
            packet::PlanError::ShareOfEndless if content != Content::Bytes => Failure::Refused(
                "records and files travel in an endless stream, so give --lose as a size, or use --random-loss".into(),
            ),
            packet::PlanError::ShareOfEndless => Failure::Refused(format!("{error} with --size")),
            error => error.into(),
        })?;
        timing.check(&plan).map(|()| plan)
    }

    /// Refuses terms that do not go together, where that depends on whether there is a key.
    pub(crate) fn check(&self) -> Result {
        if !self.is_live() {
            let of_live = [
                ("--source-rate", self.source_rate.is_some()),
                ("--max-delay", self.max_delay.is_some()),
            ];
            forbid(&of_live, "is for a live plan, which needs --latency")?;
        }
        if !self.is_for_packets() {
            let reason = "cannot be used with a plan for flipped bits that has no key";
            return forbid(&[("--packet", self.packet.is_some())], reason);
        }
        let burst = [("--burst", self.burst.is_some())];
        if !self.keyed {
            let reason = "cannot be used with --lose or --random-loss unless the stream has a key; for bits that flip at random, use --noise";
            return forbid(&self.jamming(), reason).and(forbid(&burst, reason));
        }
        if self.lose.is_some() {
            forbid(
                &burst,
                "cannot be used with --lose, since under a key it is a --lose of that size",
            )?;
        }
        let of_flips = [
            ("--for", self.purpose != Purpose::default()),
            ("--code", self.code != Code::default()),
        ];
        forbid(&of_flips, "cannot be used with a key")
    }

    /// The flags that ask, under a key, for frames against jamming.
    fn jamming(&self) -> [(&str, bool); 3] {
        [
            ("--tolerate", self.tolerate.is_some()),
            ("--flips", self.flips.is_some()),
            ("--expansion", self.expansion.is_some()),
        ]
    }

    fn memory(&self) -> Result<u64> {
        let Some(bytes) = self.memory else { refuse!("give the receiver's memory with --memory") };
        Ok(bytes)
    }
}

/// Refuses the first flag that was given, since the `reason` leaves it with no meaning.
pub(crate) fn forbid(flags: &[(&str, bool)], reason: &str) -> Result {
    match flags.iter().find(|(_, is_given)| *is_given) {
        Some((flag, _)) => refuse!("{flag} {reason}"),
        None => Ok(()),
    }
}

fn purposes() -> impl TypedValueParser<Value = Purpose> {
    one_of([
        (Purpose::Message, "The whole message, in order"),
        (Purpose::Linear, "Parities and short byte ranges, from a much shorter stream"),
    ])
}

fn formats() -> impl TypedValueParser<Value = Format> {
    one_of([
        (Format::One, "For receivers that read only `sc1` tickets"),
        (Format::Two, "Shorter streams, with checksums that catch accidents"),
        (Format::Three, "Frames that state their plan, and keys"),
    ])
}

pub(crate) fn codes() -> impl TypedValueParser<Value = Code> {
    one_of([
        (Code::Product, "For real files, with a proved budget"),
        (Code::ReedMuller, "The paper's locally decodable codes, for short messages"),
    ])
}

/// A parser of values by their displayed names, which help and completions list.
pub(crate) fn one_of<T: Copy + Display + Send + Sync + 'static>(
    described: impl IntoIterator<Item = (T, &'static str)>,
) -> impl TypedValueParser<Value = T> {
    let (values, names): (Vec<T>, Vec<PossibleValue>) = described
        .into_iter()
        .map(|(value, help)| (value, PossibleValue::new(value.to_string()).help(help)))
        .unzip();
    PossibleValuesParser::new(names.clone()).try_map(move |text| {
        let index = names.iter().position(|name| name.matches(&text, true));
        index.map(|index| values[index]).ok_or("unknown name")
    })
}
