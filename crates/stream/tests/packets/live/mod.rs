//! Tests of live plans, on a simulated clock.

mod format;
mod plans;
mod promise;
mod simulation;
mod surprises;
mod tiny;
