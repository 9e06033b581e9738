//! Sets of candidate plans, which the search bounds and splits.

use crate::packet::plan::Plan;
use crate::packet::request::Request;
use crate::packet::shape::{POINTS, SYMBOL_BYTES};

/// The integers from `min` to `max`, inclusive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub(super) min: u64,
    pub(super) max: u64,
}

impl Interval {
    pub(super) fn point(value: u64) -> Self {
        Self { min: value, max: value }
    }

    fn intersect(&mut self, min: u64, max: u64) -> Option<()> {
        *self = Self { min: self.min.max(min), max: self.max.min(max) };
        (self.min <= self.max).then_some(())
    }

    /// The geometric mean, rounded down, because lengths depend on ratios of the parameters.
    fn middle(self) -> u64 {
        let mean = libm::sqrt(self.min as f64 * self.max as f64) as u64;
        mean.min(self.max - 1).max(self.min)
    }

    pub(super) fn ratio(self) -> f64 {
        self.max as f64 / self.min as f64
    }
}

/// Whether a span is longer than the field, so that evaluation points repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wrapping {
    None,
    /// Several words are in flight, and share their points.
    Staggered,
    /// `gap` = `need`, so one word is in flight, which halves the repeated points.
    Single,
}

/// The discrete choices of a plan. Within a family, length varies smoothly with the parameters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Family {
    pub(super) lean: bool,
    /// Whether `width` exceeds the number of words. Every word then has its own slot, `step` equals
    /// `gap`, and redundancy comes from `width`. Otherwise it comes from `step`.
    pub(super) wide: bool,
    pub(super) wrapping: Wrapping,
}

impl Family {
    pub(super) fn all(request: &Request) -> impl Iterator<Item = Self> {
        let is_finite = request.message_bytes.is_some();
        [Wrapping::None, Wrapping::Staggered, Wrapping::Single]
            .into_iter()
            .flat_map(|wrapping| [false, true].map(|wide| (wrapping, wide)))
            .filter(move |&(wrapping, wide)| is_finite || wrapping == Wrapping::None && !wide)
            .flat_map(|(wrapping, wide)| [false, true].map(|lean| Self { lean, wide, wrapping }))
    }
}

/// The plans of one family whose parameters lie in these intervals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    pub(super) family: Family,
    /// The slices in a packet.
    pub(super) slots: Interval,
    /// The symbols in a slice.
    pub(super) lanes: Interval,
    /// The symbols in a word, `need` × `lanes`. Length depends far more on this product than on
    /// either factor, so splitting by it keeps the bounds tight.
    pub(super) word_symbols: Interval,
    pub(super) need: Interval,
    /// The words in the message, or 1 for an endless stream.
    pub(super) words: Interval,
}

/// What a request demands of every region.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) message_symbols: Option<u64>,
    pub(super) payload_symbols: u64,
    pub(super) least_lanes: u64,
}

/// The intervals that a region can be split by. The others follow from these.
pub(super) const AXES: [fn(&mut Region) -> &mut Interval; 3] =
    [|region| &mut region.slots, |region| &mut region.word_symbols, |region| &mut region.lanes];

impl Region {
    /// The whole family, with words of `word_symbols`.
    pub(super) fn whole(family: Family, word_symbols: Interval, limits: Limits) -> Option<Self> {
        let up_to = |max: u64| Interval { min: 1, max };
        let mut slots = up_to(Plan::MAX_PACKET_BYTES / SYMBOL_BYTES);
        let lanes = Interval { min: limits.least_lanes, ..slots };
        // With one slot, the other families have the same plans.
        slots.min += u64::from(family.wide || family.wrapping == Wrapping::Staggered);
        let words = up_to(limits.message_symbols.unwrap_or(1));
        Self { family, slots, lanes, word_symbols, need: up_to(POINTS), words }.tightened(limits)
    }

    /// The most spans in a stream whose `width` is its number of slots.
    pub(super) fn most_spans(&self) -> f64 {
        1.0 + (self.words.max - 1) as f64 / self.slots.min as f64
    }

    /// The lower and upper halves along an axis, each `None` if it is empty.
    pub(super) fn halves(mut self, axis: usize, limits: Limits) -> [Option<Self>; 2] {
        let whole = *AXES[axis](&mut self);
        let middle = whole.middle();
        [Interval { max: middle, ..whole }, Interval { min: middle + 1, ..whole }].map(|half| {
            *AXES[axis](&mut self) = half;
            self.tightened(limits)
        })
    }

    /// A region of one plan, from the middle of this one, with packets as full as it allows.
    pub(super) fn sample(mut self, limits: Limits) -> Option<Self> {
        let mut word_symbols = self.word_symbols.middle();
        let mut slots = self.slots.middle();
        if let Some(symbols) = limits.message_symbols {
            let words = symbols.div_ceil(word_symbols);
            word_symbols = symbols.div_ceil(words);
            slots = if self.family.wide { words } else { slots.min(words) };
        }
        let most_lanes = self.lanes.max.min(limits.payload_symbols / slots).max(1);
        let need = word_symbols.div_ceil(most_lanes).min(POINTS);
        let lanes = word_symbols.div_ceil(need).min(most_lanes).max(limits.least_lanes);
        self.word_symbols = Interval::point(need * lanes);
        [self.slots, self.need, self.lanes] = [slots, need, lanes].map(Interval::point);
        self.tightened(limits)
    }

    /// Narrows each interval by what the others imply. `None` if the region is empty.
    fn tightened(mut self, limits: Limits) -> Option<Self> {
        let Self { family, slots, lanes, word_symbols: word, need, words } = &mut self;
        if let Some(symbols) = limits.message_symbols {
            words
                .intersect(symbols.div_ceil(word.max).max(slots.min), symbols.div_ceil(word.min))?;
            if family.wide {
                words.intersect(slots.min, slots.max)?;
            }
            slots.intersect(if family.wide { words.min } else { 1 }, words.max)?;
            // Padding of a whole slice and a whole lane in every word is never needed.
            let longest = symbols.div_ceil(words.min) + lanes.max.min(need.max) - 1;
            word.intersect(symbols.div_ceil(words.max), longest)?;
        }
        let most_lanes = (limits.payload_symbols / slots.min).min(word.max / need.min);
        lanes.intersect(word.min.div_ceil(need.max), most_lanes)?;
        slots.intersect(1, limits.payload_symbols / lanes.min)?;
        need.intersect(word.min.div_ceil(lanes.max), word.max / lanes.min)?;
        word.intersect(need.min * lanes.min, need.max * lanes.max)?;
        Some(self)
    }
}
