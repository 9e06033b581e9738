//! The one list of decoding strategies, and everything that must cover all of them.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use streamcode_field::Field;

use super::linear::Linear;
use super::staggered::Staggered;
use super::traits::{Bounds, Decode, Masks, Sizing, TicketField};
use super::two_phases::TwoPhases;
use super::way::Way;
use super::windows::Windows;
use crate::base::ticket::{Reader, Writer};
use crate::base::{Format, Terms, TicketError};
use crate::engine::driver::Rounds;
use crate::product::footprint::Footprint;
use crate::product::geometry::{Geometry, Split};
use crate::product::pipeline::Workspace;
use crate::product::sizing::{Ceiling, Profile, Shape, Solver};

/// The strategies whose decoders a program links.
pub trait Linked {
    /// The union of their `Kind::bit`s.
    const KINDS: u8;
}

/// Links every strategy.
pub(in crate::product) enum Every {}

impl Linked for Every {
    const KINDS: u8 = u8::MAX;
}

fn not_linked() -> ! {
    unreachable!("a decoder refuses a strategy that it does not link")
}

/// One variant of one strategy, as the planner sees it.
#[derive(Clone)]
pub(in crate::product) struct Approach {
    pub(in crate::product) profile: Profile,
    pub(in crate::product) fit: Rc<Fit>,
}

/// [`Sizing::fit`], for one variant.
type Fit = dyn Fn(&Solver, Shape, Ceiling) -> Option<(Geometry, Strategy)>;

fn approaches<S: Sizing + 'static>(terms: Terms, wrap: fn(S) -> Strategy) -> Vec<Approach> {
    let approach = |(variant, profile)| {
        let fit: Rc<Fit> = Rc::new(move |solver, shape, ceiling| {
            S::fit(variant, solver, shape, ceiling).map(|(geometry, it)| (geometry, wrap(it)))
        });
        Approach { profile, fit }
    };
    S::variants(terms).into_iter().map(approach).collect()
}

macro_rules! strategies {
    ($($name:ident $(= $firmware_name:literal)?),* $(,)?) => {
        /// A decoding strategy, without its parameters.
        #[derive(Clone, Copy)]
        pub(in crate::product) enum Kind { $($name),* }

        /// A decoding strategy, with its parameters.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(in crate::product) enum Strategy { $($name($name)),* }

        /// A decoding strategy, with its parameters and its decoder's state.
        #[derive(Clone, Debug)]
        #[allow(private_interfaces, reason = "only this file looks at the state")]
        pub(in crate::product) enum Running { $($name($name, <$name as Decode>::State)),* }

        pub(in crate::product) const FIRMWARE_NAMES: &[&str] = &[$($($firmware_name,)?)*];

        impl Approach {
            /// Everything that the planner tries, in order of preference.
            pub(in crate::product) fn all(terms: Terms) -> Vec<Self> {
                [$(approaches(terms, Strategy::$name)),*].into_iter().rev().flatten().collect()
            }
        }

        impl Strategy {
            pub(in crate::product) fn kind(&self) -> Kind {
                match self { $(Self::$name(_) => Kind::$name),* }
            }

            pub(in crate::product) fn firmware_name(&self) -> Option<&'static str> {
                match self { $(Self::$name(_) => [$($firmware_name)?].into_iter().next()),* }
            }

            pub(in crate::product) fn way(&self, geometry: &Geometry) -> Way {
                match self { $(Self::$name(it) => it.way(geometry)),* }
            }

            pub(in crate::product) fn window(&self, geometry: &Geometry) -> u64 {
                match self { $(Self::$name(it) => it.window(geometry)),* }
            }

            pub(in crate::product) fn rows_needed(&self, geometry: &Geometry) -> u64 {
                match self { $(Self::$name(it) => it.rows_needed(geometry)),* }
            }

            pub(in crate::product) fn rows_to_first_output(&self, geometry: &Geometry) -> u64 {
                match self { $(Self::$name(it) => it.rows_to_first_output(geometry)),* }
            }

            /// The strategy must be one that `L` links.
            pub(in crate::product) fn footprint<L: Linked>(
                &self,
                geometry: &Geometry,
                positions: &Range<u64>,
            ) -> Footprint {
                match self {
                    $(Self::$name(it) if const { Kind::$name.is_in::<L>() } => {
                        it.footprint(geometry, positions)
                    })*
                    _ => not_linked(),
                }
            }

            pub(in crate::product) fn failure_probability(&self, geometry: &Geometry) -> f64 {
                match self { $(Self::$name(it) => it.failure_probability(geometry)),* }
            }

            pub(in crate::product) fn read_field(
                geometry: &Geometry,
                window: u64,
                reader: &mut Reader<'_>,
            ) -> Result<Self, TicketError> {
                $(if let Some(it) = $name::read(geometry, window, reader)? {
                    return Ok(Self::$name(it));
                })*
                Err(TicketError::Field("w"))
            }

            pub(in crate::product) fn write_field(
                &self,
                format: Format,
                writer: &mut Writer<'_>,
            ) -> fmt::Result {
                match self { $(Self::$name(it) => it.write(format, writer)),* }
            }

            pub(in crate::product) fn check_field(
                &self,
                geometry: &Geometry,
            ) -> Result<(), TicketError> {
                match self { $(Self::$name(it) => it.check(geometry)),* }
            }

            pub(in crate::product) fn split(&self) -> Split {
                match self { $(Self::$name(it) => it.split()),* }
            }

            pub(in crate::product) fn work_penalty(&self, geometry: &Geometry) -> f64 {
                match self { $(Self::$name(it) => it.work_penalty(geometry)),* }
            }

            pub(in crate::product) fn start(self) -> Running {
                match self { $(Self::$name(it) => Running::$name(it, Default::default())),* }
            }
        }

        impl Running {
            /// Calls `run` on the strategy's decoder, which must be one that `L` links.
            pub(in crate::product) fn with_rounds<'a, L: Linked, F: Field, T>(
                &'a mut self,
                workspace: Workspace<'a, F>,
                masks: Option<Masks<'a, F>>,
                run: impl FnOnce(&mut dyn Rounds) -> T,
            ) -> T {
                match self {
                    $(Self::$name(it, state) if const { Kind::$name.is_in::<L>() } => {
                        run(&mut it.rounds(state, workspace, masks))
                    })*
                    _ => not_linked(),
                }
            }
        }
    };
}

// A ticket belongs to the first strategy that claims it, so `Windows`, which has no field, is last.
// The planner prefers later strategies to earlier ones of the same cost, and so prefers to need no
// seed. The strings are the names under which firmware can link one strategy alone.
strategies!(Linear, TwoPhases = "two_phases", Staggered = "staggered", Windows = "windows");

impl Kind {
    pub(in crate::product) const fn bit(self) -> u8 {
        1 << self as u8
    }

    pub(in crate::product) const fn is_in<L: Linked>(self) -> bool {
        L::KINDS & self.bit() != 0
    }
}

impl Strategy {
    /// Whether the decoder finishes within the stream under every attack within the budget.
    pub(in crate::product) fn outlasts_budget(&self, geometry: &Geometry) -> bool {
        self.window(geometry) <= geometry.order()
            && self.rows_needed(geometry) <= geometry.levels[0].length
    }
}
