//! The catalogue of ways to lose packets.

crate::catalogue::catalogue! {
    /// A way to spend a budget of lost packets.
    against "packets";

    Random, "random", "Packets lost at random.";
    /// It comes again whenever the budget has refilled.
    Burst, "burst", "The whole budget of packets lost in one run, anywhere.";
    Periodic, "periodic", "The same packets lost in every period.";
    Bursty, "bursty", "Packets lost in outages of random length (Gilbert–Elliott).";
    /// It begins with the first packet of a word.
    Worst, "worst", "Each packet lost as soon as the budget allows, which meets the bound.";
}
