//! The catalogue of ways to jam shuffled frames.

crate::catalogue::catalogue! {
    /// A way to spend a budget of flips on a plan against jamming.
    against "a keyed plan against flipped bits";

    Noise, "noise", "Bits chosen at random, equally many in each frame.";
    Burst, "burst", "One run of random data.";
    /// The other stream is a [recording](super::Orders::with_recording), or else the same stream one
    /// frame late.
    ForgedPrefix, "forged-prefix", "Another stream, for as long as the budget lasts.";
    /// The other stream is that of `forged-prefix`.
    Toward, "toward", "Each frame moved toward another stream's, just far enough to destroy it.";
    /// The jammer finds that number by a rehearsal under a key of its own.
    JustEnough, "just-enough", "In each frame, the flips that destroy the most frames for the budget.";
    /// It drops flips from a pattern that destroyed a frame, and puts them back if the next frame
    /// survives. If frames shared a permutation, it would learn the cheapest pattern. With no
    /// receiver to [watch](crate::link::Link::watch), it is no better than `just-enough`.
    Adaptive, "adaptive", "One pattern of flips, refined by watching the receiver.";
    /// Every frame gets some flips, and the rest destroy frames late enough that the receiver never
    /// catches up.
    Slowest, "slowest", "The damage that takes the receiver longest.";
}
