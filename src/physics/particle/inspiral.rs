//! A quasi-circular inspiral: a torque balances the flux of circular orbits, and no force acts on
//! dr/dτ. With M = 1, f = 1 − 2/r, Ω = L f/(E r²) and y = r Ω,
//!
//! ```text
//! dL/dτ = −(32/5) μ (E/f) Ω⁵ r⁴ F(y)        dE/dτ = Ω dL/dτ
//! ```
//!
//! The torque fades as f⁴, so one integration runs through the plunge and the horizon.

use std::f64::consts::{PI, TAU};

use nalgebra::Vector6;

use super::geodesic::SUBSTEPS;
use super::shifted::schwarzschild_time;
use super::{Event, Geodesic, Worldline};
use crate::geometry::tortoise_radius;
use crate::math::Real;
use crate::math::ode::rk4_step;
use crate::math::quadrature::Integrand;

/// The flux of a circular orbit with the speed y, over that of the quadrupole formula. It is the
/// series to 3.5 post-Newtonian orders, and a fit of the rest to the flux at infinity and into the
/// horizon, which holds to 8e-5 for y ≤ 0.477. A plunge stays below that speed.
fn flux_factor(y: f64) -> f64 {
    let fit = (-337.446 + y * (2289.195 + y * (-4811.230 + y * 3634.022))) / (1.0 - 3.0 * y * y);
    let terms = [
        1.0,
        0.0,
        -1247.0 / 336.0,
        4.0 * PI,
        -44711.0 / 9072.0,
        -8191.0 / 672.0 * PI,
        138.334916 - 1712.0 / 105.0 * libm::log(4.0 * y),
        -16285.0 / 504.0 * PI,
        fit,
    ];
    terms.iter().rfold(0.0, |sum, term| sum * y + term)
}

#[derive(Clone, Copy)]
pub struct Inspiral {
    /// The hole's.
    mass: f64,
    /// μ/M.
    ratio: f64,
    start: Event,
}

impl Inspiral {
    /// It passes `radius`, which lies well outside 6M, at Schwarzschild time 0 and φ = 0.
    pub fn new(mass: f64, ratio: f64, radius: f64) -> Self {
        let r = radius / mass;
        let angular_momentum = radius / (r - 3.0).sqrt();
        let radial_velocity = Self::drift(ratio, r) / (1.0 - 3.0 / r).sqrt();
        let circular = Geodesic::turning_energy(mass, angular_momentum, radius);
        let start = Event {
            parameter: 0.0,
            advanced_time: tortoise_radius(mass, radius),
            r: radius,
            phi: 0.0,
            radial_velocity,
            energy: libm::hypot(circular, radial_velocity),
            angular_momentum,
        };
        Self { mass, ratio, start }
    }

    /// dr/dT from one circular orbit to the next, at r in M.
    fn drift(ratio: f64, r: f64) -> f64 {
        let y = r.sqrt().recip();
        let torque = -6.4 * ratio * Real::powi(y, 7) * flux_factor(y);
        torque * 2.0 * (r - 3.0) * (r - 3.0).sqrt() / (r - 6.0)
    }

    /// The turns of that drift from r, in M, down to 6M. The transition to the plunge adds a few.
    pub fn turns_from(ratio: f64, r: f64) -> f64 {
        let function = |r: f64| -1.0 / (TAU * r * r.sqrt() * Self::drift(ratio, r));
        Integrand { function, tolerance: 1e-6 }.integral(6.0, r)
    }

    /// Follows the inspiral into the past until an event is early enough.
    pub fn trace_back(&self, is_early_enough: impl Fn(&Event) -> bool) -> Event {
        let mut event = self.start;
        while !is_early_enough(&event) {
            event = self.after(&event, -event.short_time(self.mass));
        }
        event
    }

    /// The same inspiral with `shift` added to its times, from the new time 0 on.
    pub fn shifted(self, shift: f64) -> Self {
        let first = self.trace_back(|event| schwarzschild_time(self.mass, event) + shift <= 0.0);
        Self { start: Event { advanced_time: first.advanced_time + shift, ..first }, ..self }
    }

    /// dE/dτ and dL/dτ.
    fn losses(&self, event: &Event) -> [f64; 2] {
        let (r, f) = (event.r, 1.0 - 2.0 * self.mass / event.r);
        if f <= 0.0 {
            return [0.0; 2];
        }
        let y = event.angular_momentum * f / (event.energy * r);
        let power = 6.4 * self.ratio * Real::powi(y, 6) * self.mass / (r * r) * flux_factor(y);
        let loss = -power * event.energy / f;
        [loss, loss * r / y]
    }
}

impl Worldline for Inspiral {
    fn start(&self) -> Event {
        self.start
    }

    fn after(&self, event: &Event, proper_time: f64) -> Event {
        let with = |state: Vector6<f64>| {
            let [advanced_time, r, phi, radial_velocity, energy, angular_momentum] = state.into();
            Event { advanced_time, r, phi, radial_velocity, energy, angular_momentum, ..*event }
        };
        let rates = |_, state: &Vector6<f64>| {
            let here = with(*state);
            let [v, r, phi, acceleration] = Geodesic::rates(self.mass, &here);
            let [energy, angular_momentum] = self.losses(&here);
            Vector6::new(v, r, phi, acceleration, energy, angular_momentum)
        };
        // v and φ grow large, so their changes are summed by themselves.
        let Event { r, radial_velocity, energy, angular_momentum, .. } = *event;
        let start = Vector6::new(0.0, r, 0.0, radial_velocity, energy, angular_momentum);
        let step = proper_time / f64::from(SUBSTEPS);
        let next = with((0..SUBSTEPS).fold(start, |state, _| rk4_step(rates, 0.0, state, step)));
        let advanced_time = event.advanced_time + next.advanced_time;
        Event { advanced_time, phi: event.phi + next.phi, ..next }
    }

    fn is_over(&self, event: &Event) -> bool {
        event.r <= 2.0 * self.mass
    }
}
