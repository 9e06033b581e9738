//! The loop that every experiment shares: feed a damaged stream to a receiver, check the receiver's
//! output, and measure its memory and time.
//!
//! Encoders and jammers are readers, so the stream is never held whole. To run an attack of
//! your own, implement [`Adversary`].
//!
//! ```
//! use rand::SeedableRng;
//! use streamcode_adversary::trial::{Meter, Trial};
//! use streamcode_adversary::{Attack, Jammer, Orders};
//! use streamcode_stream::{Decoder, Encoder, Plan, Request, io};
//!
//! let message = [7; 4000];
//! let plan = Plan::new(&Request::new(4000, 2048, "1%".parse()?))?;
//! let mut jammer = Jammer::new(&plan, Orders::new(Attack::Stall))?;
//! let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
//! let meter = Meter::new(
//!     |work| allocation_counter::measure(work).bytes_max,
//!     |work| allocation_counter::opt_out(work),
//! );
//!
//! let stream = jammer.over(Encoder::new(&plan, &message)?);
//! let reception = Trial::new(&message).with_meter(meter).run(stream, |stream, output| {
//!     io::decode(&mut Decoder::new(&plan, &mut rng).unwrap(), stream, output)
//! });
//! assert!(reception.result.is_ok() && reception.is_exact);
//! assert!(reception.peak_bytes <= plan.memory_bytes());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each module uses only those above it.
mod meter;
mod session;

mod run;

mod transmission;

mod adversary;
mod packets;

pub use adversary::Adversary;
pub use meter::Meter;
pub use run::{Reception, Trial};
pub use session::Session;
pub use transmission::{Budget, Damage, Transmission};
