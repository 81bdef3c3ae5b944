//! A fall into the hole.

use super::keys::{PathKeys, check_radius, path_keys};
use crate::error::{Error, Result};
use crate::geometry::tortoise_radius;
use crate::physics::particle::{Event, Geodesic, Plane, Worldline};
use crate::warning::Warnings;

path_keys! {
    /// A geodesic into the hole. Without angular momentum it falls down the z axis.
    PlungeInput {
        /// The areal radius at Schwarzschild time 0, where φ = 0.
        radius: f64,
        /// Energy per unit mass; by default the particle starts without radial velocity.
        #[serde(default)]
        energy: Option<f64>,
        /// Angular momentum per unit mass.
        #[serde(default)]
        angular_momentum: f64,
    }
}

impl PathKeys for PlungeInput {
    fn worldline(&self, mass: f64, _: &mut Warnings) -> Result<Box<dyn Worldline>> {
        let Self { radius: r, angular_momentum, .. } = *self;
        check_radius(r, 2.0, "the horizon", mass)?;
        let least = Geodesic::turning_energy(mass, angular_momentum, r);
        let energy = self.energy.unwrap_or(least);
        if energy < least * (1.0 - 1e-14) {
            let message = format!(
                "{energy} is too low for this radius and angular momentum; it must be at least {least}"
            );
            return Err(Error::key("source.energy", message));
        }
        let start = Event {
            parameter: 0.0,
            advanced_time: tortoise_radius(mass, r),
            r,
            phi: 0.0,
            radial_velocity: -((energy - least).max(0.0) * (energy + least)).sqrt(),
            energy,
            angular_momentum,
        };
        let geodesic = Geodesic { mass, start };
        if !geodesic.plunges() {
            let message = format!(
                "{angular_momentum} turns the particle back; to plunge it needs less, or an energy \
                 above {} and not {energy}",
                geodesic.barrier()
            );
            return Err(Error::key("source.angular_momentum", message));
        }
        Ok(Box::new(geodesic))
    }

    fn plane(&self) -> Plane {
        if self.angular_momentum == 0.0 { Plane::Axis } else { Plane::Equator }
    }
}
