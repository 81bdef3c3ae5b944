//! A bound, eccentric orbit.

use super::keys::{MAX_RADIUS, PathKeys, path_keys};
use crate::error::{Error, Result};
use crate::physics::particle::{Eccentric, Worldline};
use crate::warning::Warnings;

path_keys! {
    /// The geodesic r = p M/(1 + e cos χ), at periastron and φ = 0 at Schwarzschild time 0.
    EccentricInput {
        /// The semi-latus rectum over M, above 6 + 2e.
        p: f64,
        /// The eccentricity, from 0 to below 1.
        e: f64,
        /// A radius below periastron, from which the flux into the horizon is found for l ≥ 6.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub(super) flux_radius: Option<f64>,
    }
}

impl PathKeys for EccentricInput {
    fn flux_radius(&self) -> Option<f64> {
        self.flux_radius
    }

    fn worldline(&self, mass: f64, _: &mut Warnings) -> Result<Box<dyn Worldline>> {
        let Self { p, e, .. } = *self;
        let (key, message) = if e >= 1.0 {
            ("source.e", format!("{e} gives an unbound orbit; e must be below 1"))
        } else if e < 0.0 {
            ("source.e", format!("{e} must be from 0 to below 1"))
        } else if p - 6.0 - 2.0 * e < 1e-12 {
            let separatrix = ((6.0 + 2.0 * e) * 1e12).round() / 1e12;
            let limit = format!("the separatrix 6 + 2e = {separatrix}");
            ("source.p", format!("{p} gives an unstable orbit; p must exceed {limit}"))
        } else if p / (1.0 - e) > MAX_RADIUS {
            ("source.p", format!("puts apastron beyond the limit of {MAX_RADIUS:e} M"))
        } else {
            return Ok(Box::new(Eccentric::new(mass, p, e)));
        };
        Err(Error::key(key, message))
    }

    fn turning_radii(&self, mass: f64) -> Option<[f64; 2]> {
        Some([1.0 + self.e, 1.0 - self.e].map(|divisor| self.p * mass / divisor))
    }
}
