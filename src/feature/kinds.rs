//! What a feature cannot work without, and sections of the input whose `kind` chooses a feature.

use super::Given;
use crate::error::Result;
use crate::warning::Warnings;

/// A feature's row in the table of combinations.
#[derive(Clone, Copy, PartialEq)]
pub struct Needs {
    /// As it stands in a sentence.
    pub feature: &'static str,
    pub list: &'static [Need],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// A slicing that does not depend on t.
    Stationary,
    /// Double precision, because the feature is known to 16 digits only.
    Double,
    /// No source.
    Vacuum,
    /// An absorbing outer edge, for this reason.
    FiniteEdge(&'static str),
    /// Master functions that describe a metric: the gravitational field, and no added potential.
    Metric,
    /// No feature that needs that. It holds the key that takes the metric away.
    NoMetric(&'static str),
}

/// The keys of one kind, in a section whose features are `Kind`s.
pub trait KindKeys<Kind: ?Sized> {
    const NEEDS: Needs;

    /// Checks the keys, and reads what the feature's wishes depend on.
    fn open(&self, given: Given, warnings: &mut Warnings) -> Result<Box<Kind>>;
}

/// Makes a section's enum from the list of its kinds, each with its [`KindKeys`].
macro_rules! kinds {
    ($(#[$help:meta])* $section:ident opens $kind:ty { $($name:ident($keys:ty),)* }) => {
        $(#[$help])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
        pub enum $section {
            $($name($keys),)*
        }

        $(impl From<$keys> for $section {
            fn from(keys: $keys) -> Self {
                Self::$name(keys)
            }
        })*

        impl $section {
            #[cfg(test)]
            pub const ALL_NEEDS: &[$crate::feature::Needs] =
                &[$(<$keys as $crate::feature::KindKeys<$kind>>::NEEDS,)*];

            pub fn needs(&self) -> $crate::feature::Needs {
                match self {
                    $(Self::$name(_) => <$keys as $crate::feature::KindKeys<$kind>>::NEEDS,)*
                }
            }

            pub fn open(
                &self,
                given: $crate::feature::Given,
                warnings: &mut $crate::warning::Warnings,
            ) -> $crate::error::Result<Box<$kind>> {
                match self {
                    $(Self::$name(keys) => $crate::feature::KindKeys::open(keys, given, warnings),)*
                }
            }
        }
    };
}

pub(crate) use kinds;
