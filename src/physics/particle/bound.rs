//! Bound geodesics, with φ = 0 and periastron at Schwarzschild time T = 0.
//! τ is proper time, and E and L are the energy and angular momentum per unit mass.

use std::f64::consts::TAU;

use gauss_quad::GaussLegendre;

use super::{Cycle, Event, Worldline};
use crate::geometry::tortoise_radius;

/// A circular geodesic at r > 3M. Its parameter is T.
pub struct Circular {
    pub mass: f64,
    pub radius: f64,
}

impl Circular {
    /// dφ/dT = √(M/r³).
    fn frequency(&self) -> f64 {
        (self.mass / self.radius).sqrt() / self.radius
    }

    /// dT/dτ = 1/√(1 − 3M/r).
    fn dilation(&self) -> f64 {
        (1.0 - 3.0 * self.mass / self.radius).sqrt().recip()
    }

    fn at(&self, time: f64) -> Event {
        let Self { mass, radius: r } = *self;
        Event {
            parameter: time,
            advanced_time: time + tortoise_radius(mass, r),
            r,
            phi: self.frequency() * time,
            radial_velocity: 0.0,
            energy: (1.0 - 2.0 * mass / r) * self.dilation(),
            angular_momentum: (mass * r).sqrt() * self.dilation(),
        }
    }
}

impl Worldline for Circular {
    fn start(&self) -> Event {
        self.at(0.0)
    }

    fn after(&self, event: &Event, proper_time: f64) -> Event {
        self.at(event.parameter + proper_time * self.dilation())
    }

    fn is_over(&self, event: &Event) -> bool {
        event.phi >= TAU
    }

    fn cycle(&self) -> Option<Cycle> {
        Some(Cycle { period: TAU / self.frequency(), angle: TAU })
    }
}

/// Darwin's form r = pM/(1 + e cos χ), for p > 6 + 2e. Its parameter is χ, in which T and φ are
/// plain integrals that pass smoothly through the turning points.
pub struct Eccentric {
    mass: f64,
    p: f64,
    e: f64,
    rule: GaussLegendre,
}

impl Eccentric {
    pub fn new(mass: f64, p: f64, e: f64) -> Self {
        Self { mass, p, e, rule: GaussLegendre::new(6.try_into().expect("6 is not 0")) }
    }

    /// p − 6 − 2e cos χ, in a form that keeps its digits near the separatrix.
    fn margin(&self, chi: f64) -> f64 {
        let sine = libm::sin(0.5 * chi);
        (self.p - 6.0 - 2.0 * self.e) + 4.0 * self.e * sine * sine
    }

    /// dτ/dχ = M p √(p (p − 3 − e²)/(p − 6 − 2e cos χ))/(1 + e cos χ)².
    fn proper_rate(&self, chi: f64) -> f64 {
        let (p, e) = (self.p, self.e);
        let closeness = 1.0 + e * libm::cos(chi);
        self.mass * p * (p * (p - 3.0 - e * e) / self.margin(chi)).sqrt() / (closeness * closeness)
    }

    /// E² = ((p − 2)² − 4e²)/(p (p − 3 − e²)) and L = p M/√(p − 3 − e²).
    fn at(&self, chi: f64, time: f64, phi: f64) -> Event {
        let (p, e) = (self.p, self.e);
        let (r, binding) = (self.radius(chi), p - 3.0 - e * e);
        Event {
            parameter: chi,
            advanced_time: time + tortoise_radius(self.mass, r),
            r,
            phi,
            radial_velocity: e * libm::sin(chi) * (self.margin(chi) / (p * binding)).sqrt(),
            energy: (((p - 2.0) * (p - 2.0) - 4.0 * e * e) / (p * binding)).sqrt(),
            angular_momentum: p * self.mass / binding.sqrt(),
        }
    }

    fn radius(&self, chi: f64) -> f64 {
        self.p * self.mass / (1.0 + self.e * libm::cos(chi))
    }

    /// Integrates dT/dχ = E (dτ/dχ)/(1 − 2M/r) and dφ/dχ = √(p/(p − 6 − 2e cos χ)).
    fn advance_to(&self, from: &Event, chi: f64) -> Event {
        let time = self.rule.integrate(from.parameter, chi, |chi| {
            from.energy * self.proper_rate(chi) / (1.0 - 2.0 * self.mass / self.radius(chi))
        });
        let angle =
            self.rule.integrate(from.parameter, chi, |chi| (self.p / self.margin(chi)).sqrt());
        let earlier = from.advanced_time - tortoise_radius(self.mass, from.r);
        self.at(chi, earlier + time, from.phi + angle)
    }
}

impl Worldline for Eccentric {
    fn start(&self) -> Event {
        self.at(0.0, 0.0, 0.0)
    }

    fn after(&self, event: &Event, proper_time: f64) -> Event {
        self.advance_to(event, event.parameter + proper_time / self.proper_rate(event.parameter))
    }

    fn is_over(&self, event: &Event) -> bool {
        event.parameter >= TAU
    }

    fn cycle(&self) -> Option<Cycle> {
        let mut event = self.start();
        while event.parameter < 0.5 * TAU {
            event = self.after(&event, event.short_time(self.mass));
        }
        let apastron = self.advance_to(&event, 0.5 * TAU);
        let time = apastron.advanced_time - tortoise_radius(self.mass, apastron.r);
        Some(Cycle { period: 2.0 * time, angle: 2.0 * apastron.phi })
    }
}
