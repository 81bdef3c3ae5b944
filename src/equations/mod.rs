//! The master equations. Each is one file that implements [`Equation`].

mod gravitational;

use std::sync::Arc;

use crate::solver::Equation;

/// The equation that runs evolve.
pub fn equation() -> Arc<dyn Equation> {
    Arc::new(gravitational::Gravitational)
}
