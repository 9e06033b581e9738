//! Times, rates, counts and amounts of loss as people type them.

use std::num::{NonZeroU32, NonZeroU64};
use std::time::Duration;

use streamcode_stream::packet::Loss;
use streamcode_stream::{Tolerance, ToleranceError};

use crate::size;

type Parsed<T> = Result<T, String>;

/// Reads seconds, such as `0.5`, `30s` or `200ms`.
pub(crate) fn seconds(text: &str) -> Parsed<Duration> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = match text.strip_suffix("ms") {
        Some(number) => (number, 1e-3),
        None => (text.strip_suffix('s').unwrap_or(&text), 1.0),
    };
    let number = number.trim_end().parse::<f64>().ok();
    number.and_then(|number| Duration::try_from_secs_f64(number * unit).ok()).ok_or_else(|| {
        "expected seconds such as 30, 0.5 or 200ms, with a point for decimals".into()
    })
}

/// The same, but not zero.
pub(crate) fn time_limit(text: &str) -> Parsed<Duration> {
    let limit = Some(seconds(text)?).filter(|limit| !limit.is_zero());
    limit.ok_or_else(|| "the time must be above 0; leave it out to wait for ever".into())
}

/// Reads bytes a second: a size, with or without `/s`.
pub(crate) fn rate(text: &str) -> Parsed<NonZeroU64> {
    let text = text.trim().to_ascii_lowercase();
    if text.contains("bit") || text.ends_with("bps") || text.ends_with("baud") {
        return Err("the rate is in bytes a second, such as 11520 or 10MiB, not in bits".into());
    }
    let bytes = size::parse(text.strip_suffix("/s").unwrap_or(&text));
    NonZeroU64::new(bytes.map_err(|error| error.to_string())?)
        .ok_or_else(|| "the rate must be at least 1 byte a second".into())
}

/// Reads a whole number, such as `12,000`.
pub(crate) fn count(text: &str) -> Parsed<u64> {
    // A unit would make `1k` flips 1,024.
    let is_plain = !text.contains(char::is_alphabetic);
    let count = size::parse(text).ok().filter(|_| is_plain);
    count.ok_or_else(|| "expected a whole number such as 12000 or 12,000".into())
}

/// The serial of a sender's run.
pub(crate) fn serial(text: &str) -> Parsed<u64> {
    text.trim().parse().map_err(|_| "expected a whole number from 0 to 18446744073709551615".into())
}

/// Reads a serial port's speed, such as `115200` or `115,200`.
pub(crate) fn baud(text: &str) -> Parsed<NonZeroU32> {
    let baud = count(text).ok().and_then(|baud| NonZeroU32::new(baud.try_into().ok()?));
    baud.ok_or_else(|| "expected a speed in bits a second, such as 9600 or 115200".into())
}

/// Reads how many times longer one thing is than another, such as `2.5` or `3x`.
pub(crate) fn factor(text: &str) -> Parsed<f64> {
    let factor = text.trim().trim_end_matches(['x', 'X', '×']).parse::<f64>().ok();
    factor.filter(|factor| factor.is_finite() && *factor >= 1.0).ok_or_else(|| {
        "expected a factor of at least 1, such as 2.5, with a point for decimals".into()
    })
}

/// How many times a stream is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Laps {
    Count(NonZeroU64),
    Forever,
}

impl Laps {
    pub(crate) const ONE: Self = Self::Count(NonZeroU64::MIN);

    pub(crate) fn count(self) -> Option<u64> {
        match self {
            Self::Count(count) => Some(count.get()),
            Self::Forever => None,
        }
    }
}

pub(crate) fn laps(text: &str) -> Parsed<Laps> {
    if text.trim().eq_ignore_ascii_case("forever") {
        return Ok(Laps::Forever);
    }
    let count = text.trim().parse().map(Laps::Count);
    count.map_err(|_| "expected how many times to send the stream, from 1, or `forever`".into())
}

/// Reads a share of the packets, such as `10%` or `0.1`.
pub(crate) fn share(text: &str) -> Parsed<Tolerance> {
    text.parse().map_err(|error| match error {
        ToleranceError::Range => {
            "a share of the packets lies between 0 and 1; for a percentage add the % sign".into()
        }
        error => error.to_string(),
    })
}

/// Reads a share or a size. A whole number is a size.
pub(crate) fn loss(text: &str) -> Parsed<Loss> {
    let text = text.trim();
    match size::parse(text) {
        Ok(bytes) => Ok(Loss::Bytes(bytes)),
        Err(error @ size::SizeError::Overflow) => Err(error.to_string()),
        Err(_) if text.ends_with('%') || text.parse::<f64>().is_ok() => {
            share(text).map(Loss::Share)
        }
        Err(_) => {
            Err("expected a share such as 10% or 0.1, or a size such as 1MiB or 65536".into())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loss_is_a_share_or_a_size() {
        for text in ["10%", "0.1", ".1", "1e-1", " 10 % "] {
            assert_eq!(loss(text), Ok(Loss::Share("10%".parse().unwrap())), "{text}");
        }
        for text in ["65536", "64KiB", "0.0625M", "0x10000"] {
            assert_eq!(loss(text), Ok(Loss::Bytes(65_536)), "{text}");
        }
        for text in ["", "1.5", "-1", "0,1", "101%", "nan", "20 packets"] {
            assert!(loss(text).is_err(), "{text}");
        }
    }

    #[test]
    fn times_and_rates_may_carry_their_units() {
        for text in ["0.25", "0.25s", "250 MS"] {
            assert_eq!(seconds(text), Ok(Duration::from_millis(250)), "{text}");
        }
        assert!(
            ["-1", "inf", "nan", "1e99", "0,5", "1m"].iter().all(|text| seconds(text).is_err())
        );
        assert_eq!(rate("2KiB/s").map(NonZeroU64::get), Ok(2048));
        assert!(["0", "10Mbit/s", "9600bps"].iter().all(|text| rate(text).is_err()));
    }
}
