//! Decoded values, with a proof of how much damage it takes to make them wrong.

/// What a decoder can prove about the damage to a block, whatever was sent.
///
/// A block of a code with distance D decodes to a value and a margin in `0..=D`, under one law:
///
/// - if the value is right, at least (D − margin) / 2 positions were damaged;
/// - if it is wrong, at least (D + margin) / 2 were.
///
/// Margin 0 says that the value means nothing. It is the paper's ⊥.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Evidence {
    margin: u64,
    distance: u64,
}

impl Evidence {
    /// The evidence of an empty block, from which a vote starts.
    pub const NONE: Self = Self { margin: 0, distance: 0 };

    /// A margin out of `distance`. A larger margin is cut to the distance.
    pub fn new(margin: u64, distance: u64) -> Self {
        Self { margin: margin.min(distance), distance }
    }

    /// The margin.
    pub fn margin(self) -> u64 {
        self.margin
    }

    /// The distance of the block's code.
    pub fn distance(self) -> u64 {
        self.distance
    }

    /// The block took at least this much damage.
    pub fn flips_seen(self) -> u64 {
        (self.distance - self.margin).div_ceil(2)
    }

    /// If the value is wrong, the block took at least this much damage.
    pub fn flips_to_fool(self) -> u64 {
        self.flips_seen() + self.margin
    }

    /// The evidence for a pair of values that were read from the same block with the same code.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        if self.margin <= other.margin { self } else { other }
    }

    /// Adds one more repetition to a weighted Boyer–Moore vote, and returns whether its value
    /// takes the lead. `agrees` says whether that value equals the present leader.
    ///
    /// Count each margin for its own value and against every other. The leader's total is then at
    /// most the lead, and every other value's at most minus the lead, which is the law again.
    pub fn vote(&mut self, ballot: Self, agrees: bool) -> bool {
        let takes_lead = !agrees && ballot.margin > self.margin;
        self.distance = self.distance.saturating_add(ballot.distance);
        self.margin = if agrees {
            self.margin.saturating_add(ballot.margin)
        } else {
            self.margin.abs_diff(ballot.margin)
        };
        takes_lead
    }
}

/// A decoded value and the [`Evidence`] for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Verdict<T> {
    /// The value. It means nothing if the margin is 0.
    pub value: T,
    /// What it would take for the value to be wrong.
    pub evidence: Evidence,
}

impl<T> Verdict<T> {
    /// The value, unless the margin is 0.
    pub fn decided(self) -> Option<T> {
        (self.evidence.margin > 0).then_some(self.value)
    }

    /// Any function of the value keeps the evidence: a wrong image needs a wrong value.
    pub fn map<U>(self, function: impl FnOnce(T) -> U) -> Verdict<U> {
        Verdict { value: function(self.value), evidence: self.evidence }
    }

    /// Adds one more repetition of the same value; see [`Evidence::vote`].
    pub fn vote(&mut self, ballot: Self)
    where
        T: PartialEq,
    {
        if self.evidence.vote(ballot.evidence, self.value == ballot.value) {
            self.value = ballot.value;
        }
    }
}
