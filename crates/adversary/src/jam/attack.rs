//! The catalogue of attacks.

use std::str::FromStr;

use streamcode_stream::{Code, Plan, SetupError};

use super::pattern::{Brief, Pattern};
use super::{generic, product, reed_muller};

/// Declares each attack once: its variant, name, the code it is aimed at, pattern and description.
macro_rules! attacks {
    ($($variant:ident, $name:literal, $code:expr, $pattern:path, $description:literal;)*) => {
        crate::catalogue::attack_enum! {
            /// A way to spend a budget of flips.
            enum Attack;
            $($variant, $name, $description;)*
        }

        impl Attack {
            /// The one code that the attack is aimed at, or `None` if it suits any.
            pub fn code(self) -> Option<Code> {
                match self { $(Self::$variant => $code,)* }
            }

            pub(super) fn pattern(self, brief: Brief<'_>) -> Result<Pattern, SetupError> {
                match self { $(Self::$variant => $pattern(brief),)* }
            }
        }
    };
}

const PRODUCT: Option<Code> = Some(Code::Product);
const REED_MULLER: Option<Code> = Some(Code::ReedMuller);

attacks! {
    Noise, "noise", None, generic::noise,
        "Bits chosen at random from the whole stream.";
    Burst, "burst", None, generic::burst,
        "One run of garbage, which starts before the first output is due.";
    ForgedPrefix, "forged-prefix", None, generic::forged_prefix,
        "Another message's stream, for as long as the budget lasts.";
    Halfway, "halfway", None, generic::halfway,
        "Half of the bits that lead to the stream of a message one bit away.";
    SameRows, "same-rows", PRODUCT, product::same_rows,
        "The same rows erased in every period.";
    Stall, "stall", PRODUCT, product::stall,
        "The split between delaying the commit and losing rows that meets the length bound.";
    Slowest, "slowest", PRODUCT, product::slowest,
        "The damage that takes the decoder longest.";
    SubBox, "sub-box", PRODUCT, product::sub_box,
        "The cheapest box of rows and columns, moved towards a message one bit away.";
    Rows, "rows", PRODUCT, product::rows,
        "Whole rows replaced by those of a message one bit away.";
    Columns, "columns", PRODUCT, product::columns,
        "Whole columns replaced by confident wrong symbols.";
    Lines, "lines", REED_MULLER, reed_muller::lines,
        "Fixed lines through one symbol of the message, taken from another message.";
    Subspaces, "subspaces", REED_MULLER, reed_muller::subspaces,
        "The hyperplanes that hold the message, and their neighbours, taken from another message.";
    Copies, "copies", REED_MULLER, reed_muller::copies,
        "Whole copies, or whole rows of a tensor, taken from another message.";
    SamePattern, "same-pattern", REED_MULLER, reed_muller::same_pattern,
        "The same wrong symbols in every copy: whole columns of a tensor.";
    SubCube, "sub-cube", REED_MULLER, reed_muller::sub_cube,
        "A box with equal sides, taken from a message one bit away.";
    NearCodeword, "near-codeword", REED_MULLER, reed_muller::near_codeword,
        "After the commit, a codeword that agrees with the true one on as many lines as it can.";
    Mixture, "mixture", REED_MULLER, reed_muller::mixture,
        "After the commit, each block the majority of three to nine codewords.";
    AfterCommit, "after-commit", REED_MULLER, reed_muller::after_commit,
        "The whole budget just after the commit, at about the least damage that spoils a copy.";
}

impl Attack {
    /// The attacks that can be aimed at `plan`.
    pub fn against(plan: &Plan) -> impl Iterator<Item = Self> + use<> {
        let code = plan.code();
        Self::ALL.iter().copied().filter(move |attack| attack.code().is_none_or(|own| own == code))
    }
}

/// A name that no [`Attack`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no attack named `{0}`; the attacks are {names}", names = names())]
pub struct UnknownAttack(String);

fn names() -> String {
    Attack::ALL.iter().map(|attack| attack.name()).collect::<Vec<_>>().join(", ")
}

impl FromStr for Attack {
    type Err = UnknownAttack;

    /// Reads a name in any letter case.
    fn from_str(text: &str) -> Result<Self, UnknownAttack> {
        Self::named(text).ok_or_else(|| UnknownAttack(text.to_owned()))
    }
}
