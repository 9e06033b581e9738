//! The names and descriptions of a family of attacks.

/// Declares a module's `Attack`, with the name and description of each variant.
macro_rules! attack_enum {
    (
        $(#[$doc:meta])* enum Attack;
        $($(#[$detail:meta])* $variant:ident, $name:literal, $description:literal;)*
    ) => {
        $(#[$doc])*
        ///
        /// Its text form is its name on the command line.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Attack {
            $(#[doc = $description] $(#[$detail])* $variant,)*
        }

        impl Attack {
            /// Every attack.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The attack's name.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What the attack does, in a sentence.
            pub fn description(self) -> &'static str {
                match self { $(Self::$variant => $description,)* }
            }

            /// The attack that `text` names, in any letter case.
            fn named(text: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|attack| attack.name().eq_ignore_ascii_case(text.trim()))
            }
        }

        impl std::fmt::Display for Attack {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

/// Declares `Attack` and `UnknownAttack` for attacks on frames. `$target` completes "does not apply to".
macro_rules! catalogue {
    (
        $(#[$doc:meta])* against $target:literal;
        $($(#[$detail:meta])* $variant:ident, $name:literal, $description:literal;)*
    ) => {
        crate::catalogue::attack_enum! {
            $(#[$doc])* enum Attack;
            $($(#[$detail])* $variant, $name, $description;)*
        }

        /// A name that no [`Attack`] of this module has.
        #[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
        #[error(
            "the {name} attack does not apply to {}; those that do are {}",
            $target,
            [$($name),*].join(", ")
        )]
        pub struct UnknownAttack {
            name: String,
        }

        impl std::str::FromStr for Attack {
            type Err = UnknownAttack;

            /// Reads a name in any letter case.
            fn from_str(text: &str) -> Result<Self, UnknownAttack> {
                Self::named(text).ok_or_else(|| UnknownAttack { name: text.to_owned() })
            }
        }
    };
}

pub(crate) use {attack_enum, catalogue};
