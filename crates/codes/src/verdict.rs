//! Decoded values, with a proof of how much damage it takes to make them wrong.

/// What a decoder can prove about the damage to a block, whatever codeword was sent.
///
/// A block of a code with minimum distance D decodes to a value and a *margin* from 0 to D. For a
/// block with e errors and f erasures relative to the codeword found, the margin is D − 2e − f.
/// Counting an erasure as half a damaged position, every decoder here obeys this law:
///
/// - if the value is right, at least (D − margin) / 2 positions were damaged;
/// - if the value is wrong, at least (D + margin) / 2 positions were damaged.
///
/// Margin 0 is a decoding failure, and the value then means nothing.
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

    /// The margin: 0 for a decoding failure, and the distance for an undamaged block.
    pub fn margin(self) -> u64 {
        self.margin
    }

    /// The distance of the block's code.
    pub fn distance(self) -> u64 {
        self.distance
    }

    /// A lower bound on the damaged positions in the block: (D − margin) / 2, rounded up.
    pub fn flips_seen(self) -> u64 {
        (self.distance - self.margin).div_ceil(2)
    }

    /// A lower bound on the damaged positions if the value is wrong: (D + margin) / 2, rounded up.
    pub fn flips_to_fool(self) -> u64 {
        self.flips_seen() + self.margin
    }

    /// The evidence that two values, decoded from the same block with the same code, are both
    /// right: whichever has the smaller margin.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        if self.margin <= other.margin { self } else { other }
    }

    /// Counts one more repetition of a block in a Boyer–Moore majority vote, weighted by margins.
    /// `self` is the evidence for the vote's candidate, and `agrees` says whether the new value
    /// equals that candidate. Returns whether the new value becomes the candidate.
    ///
    /// The result obeys the law for the repetition code, whose distance is the sum of the
    /// distances. To see this, score each value by the margins of the repetitions that gave it,
    /// minus those of all others. The candidate then scores at most the margin of the vote, and
    /// every other value at most the negative of that margin.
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
    /// The damage that it would take for the value to be wrong.
    pub evidence: Evidence,
}

impl<T> Verdict<T> {
    /// The value, unless the margin is 0.
    pub fn decided(self) -> Option<T> {
        (self.evidence.margin > 0).then_some(self.value)
    }

    /// Applies `function` to the value. The evidence still holds, since the result can be wrong
    /// only if the value is.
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
