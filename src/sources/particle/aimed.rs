//! The first choices for a point mass, when the input asks for an accuracy.
//!
//! They are fits to measured errors. A wrong one costs another attempt, and never a wrong result.

use std::f64::consts::TAU;

use super::{Course, PointMass};
use crate::feature::{Aim, Domain};
use crate::math::{Real, to_digits};
use crate::physics::Mode;
use crate::physics::particle::Plane;
use crate::spacetime::FarEnd;

/// The accuracy for which the sizes below are given.
const REFERENCE: f64 = 1e-6;
/// [`Aim::coarsening`] for it, at order 8.
const REFERENCE_COARSENING: f64 = 2.17;
/// In M. A layer that begins near the hole spreads the far zone over the most cells.
const LAYER_START: f64 = 4.0;
const SHORTEST_GRID: f64 = 20.0;
/// The cells that stay between the particle and null infinity, and in an ingoing wave as long as
/// the switch-on.
pub const CLEARANCE: f64 = 36.0;
/// The least share of both that an inspiral keeps. With less, the kernel would reach null infinity.
const LEAST_ROOM: f64 = 0.68;
/// The first attempt has at most this l, and this many times the usual approach.
const HIGHEST_FIRST_L: f64 = 16.0;
const LONGEST_FIRST_APPROACH: f64 = 8.0;

/// How many times the usual approach a particle from afar is given. The energy that it radiates
/// earlier than a time T before its burst falls as T^(−7/3).
pub fn approach(aim: Aim) -> f64 {
    aim.growth(1e-3, 3.0 / 7.0).clamp(1.0, LONGEST_FIRST_APPROACH) * aim.effort.approach
}

impl PointMass {
    /// Whether it is on a circular orbit, where each mode has one frequency.
    pub fn is_circular(&self) -> bool {
        let [nearest, farthest] = self.path.radii();
        self.path.cycle.is_some() && nearest == farthest
    }

    /// r dφ/dT where the particle is nearest, but not within 3.5 M.
    fn top_speed(&self) -> f64 {
        let r = self.path.radii()[0].max(3.5 * self.hole_mass);
        let event = self.path.events.iter().find(|event| event.r <= r).unwrap_or(self.path.last());
        (1.0 - 2.0 * self.hole_mass / r) * event.angular_momentum.abs() / (event.energy * r)
    }

    /// The energy falls by about 1.9 v² from one l to the next, and by e⁻² in a radial fall.
    pub(super) fn aimed_l(&self, aim: Aim) -> u32 {
        let least = if self.path.enters_horizon(self.hole_mass) { 0.15 } else { 1e-3 };
        let ratio = (1.9 * self.top_speed().squared()).clamp(least, 0.8);
        let first = 1.0 + libm::log(0.35 * aim.accuracy * (1.0 - ratio)) / libm::log(ratio);
        aim.effort.highest_l.unwrap_or(first.ceil().clamp(4.0, HIGHEST_FIRST_L) as u32)
    }

    /// The spacing in r to wish for, which [`Aim::coarsening`] then multiplies.
    pub(super) fn aimed_spacing(&self, aim: Aim, highest_l: f64) -> f64 {
        let (mass, nearest) = (self.hole_mass, self.path.radii()[0]);
        let (at_reference, widest) = if self.path.enters_horizon(mass) {
            let for_burst = if self.path.plane == Plane::Axis { 0.1 } else { 0.07 };
            // A wider kernel is still outside the horizon when the particle ends.
            (for_burst * mass, 0.1 * mass)
        } else {
            // The error is mostly from the kernel's wing on the horizon.
            let gap = (nearest - 2.0 * mass).max(mass);
            let (cells, most, widest) = match self.is_horizon_observed {
                true => (31.0, 0.23, (gap / 21.0).min(0.33 * mass)),
                false => (if self.is_circular() { 20.0 } else { 25.0 }, 0.6, gap / 18.0),
            };
            ((gap / cells).min(most * mass).min(nearest / (2.5 * highest_l)), widest)
        };
        (at_reference / REFERENCE_COARSENING).min(widest.min(0.8 * mass) / aim.coarsening())
    }

    /// In a layer from R to S, the radius r lies S (S − R)/8r below S.
    pub(super) fn aimed_far_end(&self, aim: Aim, wished_spacing: f64) -> FarEnd {
        let (mass, path) = (self.hole_mass, &self.path);
        let first = &path.events[0];
        let for_junk = path.climax(mass).map_or(0.0, |climax| {
            let rise = (climax.advanced_time - first.advanced_time) / 3.0;
            (first.r * first.r / rise).min(8.0 * first.r)
        });
        // The near zone of the slowest waves reaches far into the layer.
        let for_near_zone =
            path.cycle.map_or(0.0, |cycle| 64.0 * cycle.period / TAU * aim.growth(REFERENCE, 0.25));
        // An inspiral stays near the hole and has no slow waves, so a loose accuracy needs less room.
        let share = match self.course(mass) {
            Course::Inspiral { .. } => aim.growth(REFERENCE, 1.0 / 12.0).clamp(LEAST_ROOM, 1.0),
            _ => 1.0,
        };
        let for_particle = 8.0 * share * CLEARANCE * path.radii()[1].max(for_junk);
        let product = wished_spacing * aim.coarsening() * for_particle.max(for_near_zone);
        let half = 0.5 * LAYER_START;
        let outer = half + (half * half + product / (mass * mass)).sqrt();
        let outer = outer.max(share * SHORTEST_GRID);
        FarEnd { outer: outer.ceil() * mass, layer_start: Some(LAYER_START * mass) }
    }

    /// The Killing time of a bound orbit's switch-on.
    pub(super) fn aimed_switch_on(&self, usual: f64) -> f64 {
        match self.turn() {
            Some(turn) => to_digits((0.85 * turn).max(140.0 * self.hole_mass), 2),
            None if self.aim.is_some() => usual.min((150.0 * self.hole_mass).max(0.25 * usual)),
            None => usual,
        }
    }

    /// The Killing time of one turn, if the orbit is circular and may have a switch-on without a tail.
    pub(super) fn turn(&self) -> Option<f64> {
        let cycle = self.path.cycle.filter(|_| self.aim.is_some() && self.is_circular())?;
        Some(cycle.period * TAU / cycle.angle)
    }

    /// The retarded time from which a bound orbit's waves are free of junk.
    pub(super) fn aimed_settling(&self, switch_on: f64, modes: &[Mode]) -> f64 {
        let Some(aim) = self.aim else { return switch_on };
        let (mass, [nearest, farthest]) = (self.hole_mass, self.path.radii());
        let ringing = switch_on + (60.0 + 9.0 * libm::log(aim.accuracy.recip())) * mass;
        let tail = if self.is_circular() {
            0.25 * switch_on * aim.growth(1.0, 1.0 / 7.0)
        } else {
            // The mean quadrupole leaves a tail of the relative size r² r_p/u³.
            let degree = f64::from(modes[0].l);
            let size = 0.5 * farthest * farthest + 0.5 * farthest * nearest;
            libm::cbrt(1.2 * size * nearest) * aim.growth(1.0, (degree + 1.0).recip())
        };
        ringing.max(0.5 * switch_on + tail)
    }

    /// The Killing time between rows that lets a bound orbit's waves be interpolated.
    pub(super) fn aimed_interval(&self, aim: Aim, domain: Domain) -> f64 {
        let degree = f64::from(domain.modes[domain.modes.len() - 1].l);
        let harmonics = if self.is_circular() { degree } else { degree + 3.0 };
        let frequency = harmonics * self.top_speed() / self.path.radii()[0];
        let longest = 0.8 / (frequency * aim.growth(REFERENCE, 1.0 / 12.0) * self.hole_mass);
        libm::exp2(libm::log2(longest).floor()) * self.hole_mass
    }
}
