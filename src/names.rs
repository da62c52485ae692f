//! Enumerations that users spell out, with one spelling for flags and scene files alike.

use crate::error::Error;

/// Defines a public enum with `ALL`, `name`, `Display` and a `FromStr` that suggests a near name.
macro_rules! named_enum {
    (
        $(#[$attribute:meta])*
        pub enum $type:ident as $noun:literal {
            $($(#[$variant_attribute:meta])* $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_attribute])* $variant,)+
        }

        impl $type {
            /// Every value.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The spelling in flags and scene files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().find(|value| value.name().eq_ignore_ascii_case(text));
                found.copied().ok_or_else(|| $crate::names::unknown($noun, text, &[$($name),+]))
            }
        }
    };
}
pub(crate) use named_enum;

/// The error for a name that is not among the `known` ones. It suggests the nearest.
pub(crate) fn unknown(noun: &str, name: &str, known: &[&str]) -> Error {
    Error::input(match nearest(name, known) {
        Some(nearest) => format!("unknown {noun} `{name:.60}`; did you mean `{nearest}`?"),
        None => format!("unknown {noun} `{name:.60}`; expected one of {}", known.join(", ")),
    })
}

/// The `known` name that `name` may be a slip for.
pub(crate) fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let lower = format!("{name:.60}").to_lowercase();
    known
        .iter()
        .map(|candidate| (strsim::jaro_winkler(&lower, &candidate.to_lowercase()), candidate))
        .max_by(|left, right| left.0.total_cmp(&right.0))
        .filter(|(likeness, _)| *likeness > 0.75)
        .map(|(_, nearest)| *nearest)
}
