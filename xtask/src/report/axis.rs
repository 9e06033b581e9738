//! Axes that fit their data, with round ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::size;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    /// Always with zero in its range.
    Linear,
    /// With ticks at the powers of this base.
    Log(f64),
    /// Logarithmic, in KiB, MiB and so on.
    Bytes,
}

pub(super) struct Axis {
    scale: Scale,
    range: Range<f64>,
    ticks: Vec<f64>,
}

impl Axis {
    pub(super) fn fit(scale: Scale, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let base = match scale {
            Scale::Linear => {
                let (low, high) = (low.min(0.0) * 1.04, high.max(0.0));
                let decade = 10f64.powf(((high - low) / 6.0).log10().floor());
                let mut steps = [1.0, 2.0, 5.0].into_iter().map(|multiple| multiple * decade);
                let step = steps.find(|step| (high - low) / step < 7.0).unwrap_or(10.0 * decade);
                let multiples = (low / step) as i32..=(high * 1.04 / step) as i32;
                let ticks = multiples.map(|multiple| f64::from(multiple) * step).collect();
                return Self { scale, range: low..high * 1.04, ticks };
            }
            Scale::Log(base) => base,
            Scale::Bytes => 4.0,
        };
        let margin = (high / low).max(base).powf(0.06);
        let range = low / margin..high * margin;
        let powers = range.start.log(base).ceil() as i32..range.end.log(base).floor() as i32 + 1;
        let stride = powers.len().div_ceil(9).max(1) as i32;
        let ticks =
            powers.filter(|power| power % stride == 0).map(|power| base.powi(power)).collect();
        Self { scale, range, ticks }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (first, last): (i32, i32)) -> i32 {
        let warp = |value: f64| if self.scale == Scale::Linear { value } else { value.ln() };
        let (start, end) = (warp(self.range.start), warp(self.range.end));
        first + ((warp(value) - start) / (end - start) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, &value: &f64) -> String {
        if self.scale == Scale::Bytes {
            size(value as u64)
        } else if self.scale == Scale::Log(10.0) && !(0.5..5e3).contains(&value) {
            let raise = |c: char| c.to_digit(10).and_then(|d| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(d as usize));
            let power = value.log10().round().to_string();
            "10".chars().chain(power.chars().map(|c| raise(c).unwrap_or('⁻'))).collect()
        } else {
            ((value * 1e6).round() / 1e6).to_string()
        }
    }
}
