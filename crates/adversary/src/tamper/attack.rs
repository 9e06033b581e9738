//! The catalogue of ways to put false frames among the true ones.

crate::catalogue::catalogue! {
    /// What a [`Tamperer`](super::Tamperer) sends before each true frame.
    against "tampering";

    /// It goes twice as fast as the true stream. Under a key it has the highest serial, and a key of
    /// the attacker's own.
    Forge, "forge", "Another message's stream, under the same plan.";
    /// They are of formats 2 and 3, with the ticket that format 2 announces.
    Downgrade, "downgrade", "Another message's streams, in frames without a key.";
    Alter, "alter", "A copy of each frame with one bit flipped, and its checksum mended.";
    /// A splice is the start of one frame with the end of the frame before.
    Truncate, "truncate", "The two ends of each frame, and splices of two frames.";
    /// Each copy invites the receiver to check a whole frame.
    Flood, "flood", "Each frame's header, over and over.";
    Replay, "replay", "Earlier frames of the stream, from this lap and from earlier ones.";
    /// All of it is sent first, and then again among the true frames. It must be
    /// [given](super::Orders::with_recording).
    Rollback, "rollback", "A recording of an earlier run under the same key.";
    /// It includes `rollback` if there is a recording.
    Barrage, "barrage", "Every kind of false frame at once.";
}
