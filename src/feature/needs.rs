//! What a feature cannot work without.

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
}
