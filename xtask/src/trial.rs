//! One message, sent under a plan and checked on arrival.

use std::io::{Read, Write};
use std::ops::Range;

use anyhow::{Context, ensure};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_adversary::trial::{self, Meter};
use streamcode_adversary::{Jammer, Orders};
use streamcode_stream::product::Layout;
use streamcode_stream::{
    Decoder, Encoder, LinearFunction, Mask, Options, Plan, Purpose, Query, Report, Scheme, io,
};

pub(crate) const KIB: u64 = 1024;
pub(crate) const MIB: u64 = KIB * KIB;

pub(crate) const METER: Meter = Meter::new(
    |work| allocation_counter::measure(work).bytes_max,
    |work| allocation_counter::opt_out(work),
);

pub(crate) fn layout(plan: &Plan) -> &Layout {
    let Scheme::Product(layout) = plan.scheme() else {
        panic!("{plan} is not of the product code")
    };
    layout
}

/// Bytes in the largest unit that keeps the number at least 1.
pub(crate) fn size(bytes: u64) -> String {
    let power = (bytes.max(1).ilog2() / 10).min(4);
    let value = (bytes as f64 / (1u64 << (10 * power)) as f64 * 10.0).round() / 10.0;
    format!("{value} {}", ["B", "KiB", "MiB", "GiB", "TiB"][power as usize])
}

pub(crate) fn random_bytes(length: u64, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; length as usize];
    Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

/// A random message and mask, and the receiver's generator.
pub(crate) struct Trial {
    pub(crate) plan: Plan,
    pub(crate) message: Vec<u8>,
    mask: Vec<u8>,
    rng: Xoshiro256PlusPlus,
}

/// A reception that was right, and within the plan's memory.
pub(crate) struct Reception {
    pub(crate) report: Report,
    pub(crate) peak_bytes: u64,
}

impl Trial {
    pub(crate) fn new(plan: Plan, seed: u64) -> Self {
        // Jammers take the seed as it is, so their generators differ from this one.
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(!seed);
        let [message, mask] = [(); 2].map(|()| {
            let mut bytes = vec![0; plan.message_bytes() as usize];
            rng.fill_bytes(&mut bytes);
            bytes
        });
        Self { plan, message, mask, rng }
    }

    pub(crate) fn encode(&self) -> anyhow::Result<Vec<u8>> {
        Ok(Encoder::new(&self.plan, &self.message)?.into_vec()?)
    }

    /// A copy of `stream` after each of the `attacks`.
    pub(crate) fn jam(&self, stream: &[u8], attacks: &[Orders]) -> anyhow::Result<Vec<u8>> {
        let mut stream = stream.to_vec();
        for &orders in attacks {
            Jammer::new(&self.plan, orders)?.jam(&mut stream);
        }
        Ok(stream)
    }

    /// Does what the plan is for: decodes the message, or computes a parity.
    pub(crate) fn receive(&mut self, stream: impl Read) -> anyhow::Result<Reception> {
        match self.plan.purpose() {
            Purpose::Message => self.decode(0..self.plan.message_bytes(), stream),
            _ => self.query(stream),
        }
    }

    pub(crate) fn decode(
        &mut self,
        range: Range<u64>,
        stream: impl Read,
    ) -> anyhow::Result<Reception> {
        let expected = &self.message[range.start as usize..range.end as usize];
        let options = Options::default().with_range(range);
        check(&self.plan, expected, stream, |stream, output| {
            let mut decoder = Decoder::with_options(&self.plan, &options, &mut self.rng)?;
            Ok(io::decode(&mut decoder, stream, output)?)
        })
    }

    pub(crate) fn query(&mut self, stream: impl Read) -> anyhow::Result<Reception> {
        let common = self.message.iter().zip(&self.mask).fold(0, |sum, (a, b)| sum ^ a & b);
        let parity = common.count_ones() as u16 % 2;
        let functions = [LinearFunction::Parity(Mask::Dense(&self.mask))];
        check(&self.plan, &parity.to_le_bytes(), stream, |stream, output| {
            let mut query = Query::new(&self.plan, &functions, None, &mut self.rng)?;
            let answers = io::query(&mut query, stream)?;
            for value in answers.values() {
                output.write_all(&value.to_le_bytes())?;
            }
            Ok(answers.report())
        })
    }
}

/// Runs a receiver, and holds it to the plan's promises.
fn check(
    plan: &Plan,
    expected: &[u8],
    stream: impl Read,
    receive: impl FnOnce(&mut dyn Read, &mut dyn Write) -> anyhow::Result<Report>,
) -> anyhow::Result<Reception> {
    let reception = trial::Trial::new(expected).with_meter(METER).run(stream, receive);
    let peak_bytes = reception.peak_bytes;
    ensure!(!reception.is_wrong, "a wrong byte from {plan}");
    let report = reception.result.with_context(|| format!("under {plan}"))?;
    ensure!(reception.is_exact, "missing bytes from {plan}");
    ensure!(peak_bytes <= plan.memory_bytes(), "{plan} took {peak_bytes} bytes");
    ensure!(!report.beyond_budget, "{plan} saw more flips than there were");
    Ok(Reception { report, peak_bytes })
}
