//! Benchmarks beside peer libraries. The targets are in `benches/`.

mod clock;

pub use clock::CpuTime;
