//! A circular orbit.

use super::keys::{PathKeys, check_radius, path_keys};
use crate::error::Result;
use crate::physics::particle::{Circular, Worldline};
use crate::warning::Warnings;

path_keys! {
    /// A circular geodesic, with φ = 0 at Schwarzschild time 0.
    CircularInput {
        /// The areal radius, above 3M.
        radius: f64,
        /// A radius below periastron, from which the flux into the horizon is found for l ≥ 6.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub(super) flux_radius: Option<f64>,
    }
}

impl PathKeys for CircularInput {
    fn flux_radius(&self) -> Option<f64> {
        self.flux_radius
    }

    fn worldline(&self, mass: f64, warnings: &mut Warnings) -> Result<Box<dyn Worldline>> {
        check_radius(self.radius, 3.0, "the light ring", mass)?;
        if self.radius < 6.0 * mass {
            warnings
                .push("source.radius: circular orbits inside 6M are unstable; this one is held");
        }
        Ok(Box::new(Circular { mass, radius: self.radius }))
    }
}
