//! Users' formulas of t and x.
