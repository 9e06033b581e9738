//! Benchmarks beside peer libraries. The targets are in `benches/`.
