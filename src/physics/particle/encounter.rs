//! A geodesic from infinity, which the hole scatters or captures.
//!
//! With w = M/r, (dr/dτ)² = E² − 1 + 2w − (L/M)² w² (1 − 2w). The particle comes from the direction
//! φ = 0. At Schwarzschild time 0 it is at periastron or, if it has none, at the light ring.

use std::f64::consts::PI;

use super::shifted::{schwarzschild_time, trace_back};
use super::{Event, Geodesic, Worldline};
use crate::geometry::tortoise_radius;
use crate::math::quadrature::Integrand;

/// From this multiple of the least radius outwards, φ is a plain integral over w.
const FAR: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct Encounter {
    /// The hole's.
    pub mass: f64,
    /// At least 1.
    pub energy: f64,
    pub angular_momentum: f64,
}

impl Encounter {
    /// At infinity.
    pub fn speed(&self) -> f64 {
        self.momentum_squared().sqrt() / self.energy
    }

    /// E² − 1.
    fn momentum_squared(&self) -> f64 {
        (self.energy - 1.0) * (self.energy + 1.0)
    }

    /// It is not finite for a particle that was at rest.
    pub fn impact_parameter(&self) -> f64 {
        self.angular_momentum / self.momentum_squared().sqrt()
    }

    /// M/r of the unstable circular orbit with this energy.
    fn whirl(&self) -> f64 {
        let square = self.energy * self.energy;
        (4.0 - 3.0 * square + self.energy * (9.0 * square - 8.0).sqrt()) / 8.0
    }

    /// The |L| below which the particle is captured: that of the circular orbit with its energy.
    pub fn critical_angular_momentum(&self) -> f64 {
        let w = self.whirl();
        self.mass / (w * (1.0 - 3.0 * w)).sqrt()
    }

    /// (dr/dτ)² at w = M/r.
    fn radial_square(&self, w: f64) -> f64 {
        let sideways = self.angular_momentum / self.mass * w;
        self.momentum_squared() + 2.0 * w - sideways * sideways * (1.0 - 2.0 * w)
    }

    /// There is none if the particle is captured.
    pub fn periastron(&self) -> Option<f64> {
        (self.angular_momentum.abs() > self.critical_angular_momentum()).then(|| {
            let (mut allowed, mut barred) = (0.0f64, self.whirl());
            loop {
                let w = allowed.midpoint(barred);
                if w == allowed || w == barred {
                    return self.mass / w;
                }
                *(if self.radial_square(w) > 0.0 { &mut allowed } else { &mut barred }) = w;
            }
        })
    }

    /// The angle between the directions of flight long before and long after, with all turns.
    pub fn deflection(&self) -> Option<f64> {
        self.periastron().map(|_| 2.0 * self.closest().phi.abs() - PI)
    }

    /// The event at Schwarzschild time 0.
    pub fn closest(&self) -> Event {
        let Self { mass, energy, angular_momentum } = *self;
        let (r, radial_velocity) = match self.periastron() {
            // The least inward velocity lets the event be traced back.
            Some(r) => (r, -f64::MIN_POSITIVE),
            None => (3.0 * mass, -self.radial_square(1.0 / 3.0).sqrt()),
        };
        let advanced_time = tortoise_radius(mass, r);
        let event = Event {
            parameter: 0.0,
            advanced_time,
            r,
            phi: 0.0,
            radial_velocity,
            energy,
            angular_momentum,
        };
        let far = trace_back(mass, event, |event| event.r > FAR * r);
        // With w = s², the integrand stays finite at infinity even for E = 1.
        let function = |s: f64| 2.0 * s / self.radial_square(s * s).sqrt();
        let turned = Integrand { function, tolerance: 1e-14 }.integral(0.0, (mass / far.r).sqrt());
        Event { phi: turned * angular_momentum / mass - far.phi, ..event }
    }

    /// The retarded time of an event.
    pub fn seen(&self, event: &Event) -> f64 {
        schwarzschild_time(self.mass, event) - tortoise_radius(self.mass, event.r)
    }

    /// The worldline with `shift` added to its times. It begins at the retarded time 0, unless that
    /// is beyond the radius `farthest`.
    pub fn worldline(&self, shift: f64, farthest: f64) -> EncounterWorldline {
        let is_early = |event: &Event| self.seen(event) + shift <= 0.0 || event.r > farthest;
        let first = trace_back(self.mass, self.closest(), is_early);
        let start = Event { parameter: 0.0, advanced_time: first.advanced_time + shift, ..first };
        EncounterWorldline(Geodesic { mass: self.mass, start })
    }
}

/// It ends at the horizon, or back at the radius where it began.
pub struct EncounterWorldline(Geodesic);

impl Worldline for EncounterWorldline {
    fn start(&self) -> Event {
        self.0.start
    }

    fn after(&self, event: &Event, proper_time: f64) -> Event {
        self.0.after(event, proper_time)
    }

    fn is_over(&self, event: &Event) -> bool {
        self.0.is_over(event) || event.r > self.0.start.r
    }
}
