//! One attack, from encoder through jammer to decoder, with the decoder alone measured.

use std::io::Read;

use streamcode_adversary::trial::{Meter, Reception, Trial};
use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::{Decoder, Encoder, Plan, SetupError, io};

use crate::commands::receive::secret_rng;
use crate::failure::{Failure, Result};
use crate::{console, heap};

pub(super) const METER: Meter =
    Meter::new(|work| heap::peak_during(work), |work| heap::uncounted(work));

/// The bits flipped in the whole stream, and the reception. Its result is whether the decoder
/// claimed success.
pub(super) fn run(plan: &Plan, message: &[u8], attack: Attack) -> Result<(u64, Reception<bool>)> {
    let mut rng = secret_rng()?;
    let mut jammer = Jammer::new(plan, Orders::new(attack))?;
    let progress = console::progress(attack.name(), plan.stream_bytes());
    let mut stream = progress.wrap_read(jammer.over(Encoder::new(plan, message)?));

    let trial = Trial::new(message).with_meter(METER);
    let reception = trial.run(&mut stream, |stream, output| {
        let mut decoder = Decoder::new(plan, &mut rng)?;
        Ok::<_, SetupError>(io::decode(&mut decoder, stream, output).is_ok())
    });
    // The decoder may stop early, but the count of flips is for the whole stream.
    drain(stream)?;
    Ok((jammer.flipped(), reception.transpose()?))
}

pub(super) fn drain(mut stream: impl Read) -> Result {
    let copied = std::io::copy(&mut stream, &mut std::io::sink());
    copied.map(drop).map_err(|error| Failure::reading("the simulated stream", &error))
}

/// The reception in a word. Anything but `match` is a broken promise.
pub(super) fn verdict(reception: &Reception<bool>) -> &'static str {
    match reception.result {
        true if reception.is_exact => "match",
        false if !reception.is_wrong => "GAVE UP",
        _ => "DIFFER",
    }
}
