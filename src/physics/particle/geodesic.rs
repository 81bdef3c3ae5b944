//! The geodesic through a given event, integrated in proper time and across the horizon.

use nalgebra::Vector4;

use super::{Event, Worldline};
use crate::math::ode::rk4_step;

/// Runge-Kutta steps in one [`Event::short_time`], which leave an error near round-off.
pub(super) const SUBSTEPS: u32 = 8;

/// d²r/dτ² = L² (r − 3M)/r⁴ − M/r² and dφ/dτ = L/r². Every event keeps the parameter of `start`.
pub struct Geodesic {
    pub mass: f64,
    pub start: Event,
}

impl Geodesic {
    /// The energy of a particle without radial velocity: E² = (1 − 2M/r) (1 + L²/r²).
    pub fn turning_energy(mass: f64, angular_momentum: f64, r: f64) -> f64 {
        let sideways = angular_momentum / r;
        ((1.0 - 2.0 * mass / r) * (1.0 + sideways * sideways)).sqrt()
    }

    /// The energy to be exceeded on the way in, or 0 if no centrifugal barrier lies ahead.
    pub fn barrier(&self) -> f64 {
        let (mass, momentum) = (self.mass, self.start.angular_momentum);
        let discriminant = 1.0 - 12.0 * mass * mass / (momentum * momentum);
        let top = 6.0 * mass / (1.0 + discriminant.sqrt());
        if discriminant >= 0.0 && top <= self.start.r {
            Self::turning_energy(mass, momentum, top)
        } else {
            0.0
        }
    }

    /// d/dτ of v, r, φ and dr/dτ. The second-order equation for r does not stall at turning points.
    pub(super) fn rates(mass: f64, event: &Event) -> [f64; 4] {
        let (r, turning) = (event.r, event.angular_momentum / (event.r * event.r));
        let acceleration = turning * turning * (r - 3.0 * mass) - mass / (r * r);
        [event.advanced_rate(), event.radial_velocity, turning, acceleration]
    }

    /// Whether it goes straight on into the hole.
    pub fn plunges(&self) -> bool {
        self.start.radial_velocity <= 0.0 && self.start.energy > self.barrier()
    }
}

impl Worldline for Geodesic {
    fn start(&self) -> Event {
        self.start
    }

    fn after(&self, event: &Event, proper_time: f64) -> Event {
        let with = |state: Vector4<f64>| {
            let [advanced_time, r, phi, radial_velocity] = state.into();
            Event { advanced_time, r, phi, radial_velocity, ..*event }
        };
        let rates = |_, state: &Vector4<f64>| Self::rates(self.mass, &with(*state)).into();
        let step = proper_time / f64::from(SUBSTEPS);
        let start = Vector4::new(event.advanced_time, event.r, event.phi, event.radial_velocity);
        with((0..SUBSTEPS).fold(start, |state, _| rk4_step(rates, 0.0, state, step)))
    }

    fn is_over(&self, event: &Event) -> bool {
        event.r <= 2.0 * self.mass
    }
}
