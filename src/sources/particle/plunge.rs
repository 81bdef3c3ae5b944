//! A fall into the hole.

use super::keys::{PathKeys, check_radius, path_keys};
use crate::error::{Error, Result};
use crate::geometry::tortoise_radius;
use crate::math::plain;
use crate::physics::particle::{Event, Geodesic, Plane, Worldline};
use crate::warning::Warnings;

/// Numbers that agree to this share were meant to be equal.
const EXACT: f64 = 1e-13;
/// From within this share of 6M, the fall from the last stable orbit takes over 3,000 turns.
const NEAR_LAST_STABLE: f64 = 1e-7;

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
        /// The time at which the particle passes `radius`, having come from further out. By default
        /// it leaves time for the switch-on.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        time_shift: Option<f64>,
    }
}

impl PathKeys for PlungeInput {
    fn worldline(&self, mass: f64, _: &mut Warnings) -> Result<Box<dyn Worldline>> {
        let Self { radius: r, angular_momentum, .. } = *self;
        check_radius(r, 2.0, "the horizon", mass)?;
        refuse_endless_whirl(self, mass)?;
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

    fn time_shift(&mut self) -> Option<&mut Option<f64>> {
        Some(&mut self.time_shift)
    }

    fn plane(&self) -> Plane {
        if self.angular_momentum == 0.0 { Plane::Axis } else { Plane::Equator }
    }
}

/// Refuses a particle that is on a circular orbit, or that tends to the last stable one. Round-off
/// alone would decide its fate.
fn refuse_endless_whirl(keys: &PlungeInput, mass: f64) -> Result<()> {
    let (r, momentum) = (keys.radius / mass, keys.angular_momentum.abs() / mass);
    let least = Geodesic::turning_energy(1.0, momentum, r);
    let energy = keys.energy.unwrap_or(least);
    let is = |value: f64, exact: f64| (value / exact - 1.0).abs() < EXACT;
    let is_last_stable = is(momentum, 12f64.sqrt()) && is(energy, (8.0f64 / 9.0).sqrt());
    let message = if is_last_stable && r >= 6.0 * (1.0 - NEAR_LAST_STABLE) {
        format!(
            "this is the last stable orbit, which circles at 6M and never falls. With the same \
             energy and angular momentum, a particle falls from source.radius = {}; so does one \
             at 6M with the energy 0.94281 and the angular momentum {}",
            plain(5.9 * mass),
            plain(3.464 * mass)
        )
    } else if is(energy, least) && is(momentum, r / (r - 3.0).sqrt()) {
        "this is a circular orbit, which never falls. Lower source.angular_momentum until it does, \
         or take the kind `circular`"
            .into()
    } else {
        return Ok(());
    };
    Err(Error::key("source", message))
}
