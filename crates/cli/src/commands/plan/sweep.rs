//! The planner's terms, each of which may be given more than once.
//!
//! The flags are read from the definition of [`Terms`], and each combination of their values goes
//! through that same parser. So a new term needs no change here.

use std::ffi::OsString;
use std::num::NonZeroU64;
use std::time::Duration;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use streamcode_stream::Tolerance;

use crate::args::Terms;
use crate::failure::{Failure, Result, refuse};

const MOST_COMBINATIONS: usize = 100_000;

/// The terms that were given, in the order of their definition.
pub(super) struct Sweep(Vec<Term>);

struct Term {
    flag: String,
    values: Vec<Given>,
}

/// One value of one term.
struct Given {
    /// The flag and its value, as one argument.
    argument: OsString,
    /// Sizes in bytes, times in seconds and shares as fractions, so that they can be plotted. Others as typed.
    plain: String,
}

impl Sweep {
    /// The only combination, for the outputs that show one plan.
    pub(super) fn single(&self) -> Result<Terms> {
        if let Some(Term { flag, .. }) = self.0.iter().find(|term| term.values.len() > 1) {
            refuse!("--{flag} is given more than once; add --csv for a row for each value");
        }
        Ok(self.combination(0)?.0)
    }

    pub(super) fn flags(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|term| term.flag.as_str())
    }

    /// Each combination, with its plain value for each of the [flags](Self::flags). The last flag
    /// varies fastest.
    pub(super) fn combinations(&self) -> impl Iterator<Item = Result<(Terms, Vec<String>)>> {
        (0..self.count()).map(|index| self.combination(index))
    }

    fn count(&self) -> usize {
        self.0.iter().map(|term| term.values.len()).fold(1, usize::saturating_mul)
    }

    fn combination(&self, index: usize) -> Result<(Terms, Vec<String>)> {
        let mut stride = self.count();
        let chosen = self.0.iter().map(|Term { values, .. }| {
            stride /= values.len();
            &values[index / stride % values.len()]
        });
        let (arguments, plain): (Vec<_>, _) =
            chosen.map(|given| (&given.argument, given.plain.clone())).unzip();
        let matches = terms_command().try_get_matches_from(arguments);
        let terms = matches.and_then(|matches| Terms::from_arg_matches(&matches));
        Ok((terms.map_err(|error| Failure::Refused(error.to_string()))?, plain))
    }
}

fn terms_command() -> Command {
    Terms::augment_args(Command::new("plan").no_binary_name(true))
}

impl Term {
    /// The term that `definition` describes, if it was given.
    fn given(definition: &Arg, matches: &ArgMatches) -> Option<Self> {
        let (id, flag) = (definition.get_id().as_str(), definition.get_long()?);
        if matches.value_source(id)? != ValueSource::CommandLine {
            return None;
        }
        let given = matches.get_raw(id)?.enumerate().map(|(index, typed)| {
            let mut argument = OsString::from(format!("--{flag}"));
            if definition.get_action().takes_values() {
                argument.push("=");
                argument.push(typed);
            }
            let plain = (parsed::<u64>(matches, id, index).map(u64::to_string))
                .or(parsed::<NonZeroU64>(matches, id, index).map(NonZeroU64::to_string))
                .or(parsed::<Duration>(matches, id, index).map(|t| t.as_secs_f64().to_string()))
                .or(parsed::<Tolerance>(matches, id, index).map(|s| s.fraction().to_string()))
                .unwrap_or_else(|| typed.to_string_lossy().into_owned());
            Given { argument, plain }
        });
        Some(Self { flag: flag.to_owned(), values: given.collect() })
    }
}

/// Value number `index` of an argument, if its values have type `T`.
fn parsed<'a, T: Clone + Send + Sync + 'static>(
    matches: &'a ArgMatches,
    id: &str,
    index: usize,
) -> Option<&'a T> {
    matches.try_get_many(id).ok()??.nth(index)
}

impl Args for Sweep {
    fn augment_args(command: Command) -> Command {
        let terms = terms_command();
        Terms::augment_args(command).mut_args(|argument| {
            let is_term = terms.get_arguments().any(|term| term.get_id() == argument.get_id());
            match argument.get_action() {
                ArgAction::Set if is_term => argument.action(ArgAction::Append),
                _ => argument,
            }
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Sweep {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let terms = terms_command();
        let sweep =
            Self(terms.get_arguments().filter_map(|term| Term::given(term, matches)).collect());
        if sweep.count() > MOST_COMBINATIONS {
            let message = format!("the terms have more than {MOST_COMBINATIONS} combinations");
            return Err(clap::Error::raw(clap::error::ErrorKind::TooManyValues, message));
        }
        Ok(sweep)
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|sweep| *self = sweep)
    }
}
