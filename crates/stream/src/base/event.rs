//! What a decoder tells an observer.

/// One step of a decode, for plots and replays.
///
/// Events are counts. They never hold the message, a fingerprint, a key or the decoder's seed, and
/// they do not depend on how the stream was cut into pushes.
///
/// A *unit* is a row of the product code, a copy of the Reed–Muller code, or a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeEvent {
    /// The decoder kept symbols of a unit.
    Kept,
    /// The decoder discarded a unit, because it was too damaged, failed its check, or was redundant.
    /// A unit that the decoder never looks at has no event.
    Skipped,
    /// The decoder measured how close it is to its next decision.
    ///
    /// Against flips, `lead` is the number of flips that it would have taken to make the vote's
    /// candidate wrong. Against loss, it is the number of packets held of the oldest word.
    #[non_exhaustive]
    Lead {
        /// The evidence so far.
        lead: u64,
        /// The least lead at which the decoder decides.
        threshold: u64,
    },
    /// The decoder accepted the vote's candidate.
    Commit,
    /// After a commit, the decoder starts to check each unit against what it committed to.
    Checking,
    /// The decoder starts a segment, and with it a new vote.
    Segment,
    /// The totals of the decoder's report, after each unit's length of the stream and at the end.
    #[non_exhaustive]
    Totals {
        /// Against flips, the bytes read. Against loss, the packets received or lost.
        position: u64,
        /// The flips seen, or the packets lost.
        damage: u64,
        /// The bytes given to the sink.
        written: u64,
    },
}
