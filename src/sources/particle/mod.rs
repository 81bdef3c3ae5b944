//! A point mass as a source. Each kind of path is one file.

mod aimed;
pub mod circular;
mod coordinate_worldline;
mod couplings;
pub mod eccentric;
pub mod encounter;
mod flux_radius;
pub mod inspiral;
mod keys;
mod latitudes;
mod on_grid;
pub mod plunge;
mod sampled_worldline;
mod sharp;
mod smoothed_delta;
mod start;
pub mod trajectory;
mod wishes;

pub use flux_radius::LOWEST_TRANSFERRED_L;
pub use keys::Course;
pub use on_grid::Particle;
pub use sampled_worldline::SampledWorldline;
pub use sharp::LEAST_REDSHIFT_L;

use super::{SourceInput, SourceKind};
use crate::error::Result;
use crate::feature::{Aim, Given, KindKeys, Need, Needs, Timing};
use crate::math::plain;
use crate::physics::particle::{Orientation, Plane, ShiftedWorldline};
use crate::physics::{Mode, Parity};
use crate::solver::series::{BELOW_ORBIT, PARTICLE};
use crate::solver::{Observer, ObserverInput, ObserverPlace, Source};
use crate::warning::Warnings;
use keys::PathKeys;

pub struct PointMass {
    keys: Box<dyn PathKeys>,
    /// Before it is turned.
    pub path: SampledWorldline,
    pub orientation: Option<Orientation>,
    /// What has been added to the path's own times.
    pub time_shift: f64,
    hole_mass: f64,
    aim: Option<Aim>,
    is_horizon_observed: bool,
    /// Whether the input is a stored one, which gains no key.
    is_stored: bool,
}

impl<K: PathKeys + Clone + 'static> KindKeys<dyn SourceKind> for K {
    const NEEDS: Needs =
        Needs { feature: "a source", list: &[Need::Stationary, Need::Double, Need::Metric] };

    fn open(&self, given: Given, warnings: &mut Warnings) -> Result<Box<dyn SourceKind>> {
        let mass = given.mass;
        keys::check(self.particle(), mass)?;
        let has_switch_on = self.particle().switch_on.is_some();
        let is_stored = has_switch_on && given.is_complete();
        let mut keys = self.clone();
        if !is_stored {
            keys.fill_defaults();
        }
        let own_shift = keys.choose_start(mass, given.aim)?;
        let mut path = SampledWorldline::new(keys.worldline(mass, warnings)?, self.plane(), mass)?;
        let inclination = keys.particle().inclination.filter(|&degrees| degrees != 0.0);
        let inclined = inclination.map(|degrees| Orientation::inclined(degrees.to_radians()));
        let turns = path.worldline.orientation().into_iter().chain(inclined);
        let orientation = turns.reduce(Orientation::then);
        let mut time_shift = 0.0;
        if let Some(key) = keys.time_shift() {
            if key.is_none() && !is_stored {
                let approach = (!has_switch_on).then(|| given.aim.map_or(1.0, aimed::approach));
                *key = Some(start::usual_shift(&path, mass, approach)).filter(|&t| t != 0.0);
                if let Some(shift) = *key {
                    warnings.push(format!(
                        "the run begins earlier on the path, so that no waves are lost: the path's \
                         time 0 is the run's time {} (source.time_shift; 0 turns this off)",
                        plain(shift)
                    ));
                }
            }
            time_shift = key.unwrap_or(0.0);
        }
        if time_shift != 0.0 {
            let farthest = keys::MAX_RADIUS * mass;
            let shifted = ShiftedWorldline::new(path.worldline, time_shift, mass, farthest);
            path = SampledWorldline::new(Box::new(shifted), self.plane(), mass)?;
        }
        let time_shift = time_shift + own_shift;
        let is_horizon_observed =
            given.observers.is_empty() || given.observers.contains(&ObserverInput::Horizon);
        Ok(Box::new(PointMass {
            keys: Box::new(keys),
            path,
            orientation,
            time_shift,
            is_stored,
            hole_mass: mass,
            aim: given.aim,
            is_horizon_observed,
        }))
    }
}

impl PointMass {
    /// μ.
    pub fn mass(&self) -> f64 {
        self.keys.particle().mass
    }

    pub fn course(&self, hole_mass: f64) -> Course {
        self.keys.course(hole_mass)
    }

    /// Whether it has been turned off the equator or the z axis.
    pub fn is_tilted(&self) -> bool {
        self.orientation.is_some_and(|it| !it.keeps_equator())
    }

    /// Whether it has a source in the mode. A rotation mixes all m of one l and parity.
    fn drives(&self, mode: Mode) -> bool {
        match self.is_tilted() {
            true => self.path.plane == Plane::Equator || mode.parity == Parity::Even,
            false => self.path.plane.drives(mode),
        }
    }

    /// The modes with this l in which it has one.
    pub fn driven(&self, l: u32) -> impl Iterator<Item = Mode> {
        Mode::all_of_degree(l).filter(|&mode| self.drives(mode))
    }

    pub fn is_sharp(&self) -> bool {
        self.keys.particle().is_sharp
    }

    pub fn flux_radius(&self) -> Option<f64> {
        self.keys.flux_radius()
    }

    /// The kernel's σ, in cells.
    pub fn width(&self) -> f64 {
        if self.is_sharp() { 0.0 } else { self.keys.particle().width }
    }

    /// The least and the greatest radius, around a hole of this mass.
    pub fn turning_radii(&self, hole_mass: f64) -> [f64; 2] {
        self.keys.turning_radii(hole_mass).unwrap_or_else(|| self.path.radii())
    }
}

impl SourceKind for PointMass {
    fn build(
        &self,
        timing: &Timing,
        warnings: &mut Warnings,
    ) -> Result<(SourceInput, Box<dyn Source>)> {
        let mut particle = Particle::new(self, timing.domain, timing.end)?;
        if self.is_sharp() {
            particle.check_sharp(self, timing.domain)?;
        }
        particle.warn(self, timing, warnings);
        let flux_radius = self.flux_radius_for(&particle, timing, warnings)?;
        let mut keys = self.keys.with_switch_on(particle.switch_on);
        match &mut keys {
            SourceInput::Circular(keys) => keys.flux_radius = flux_radius,
            SourceInput::Eccentric(keys) => keys.flux_radius = flux_radius,
            _ => {}
        }
        let follower = self.has_redshift().then_some((PARTICLE, ObserverPlace::Particle));
        let below = flux_radius.map(|radius| (BELOW_ORBIT, ObserverPlace::Outside(radius)));
        let observer = |(name, place): (&str, _)| Observer { name: name.into(), place };
        particle.observers = follower.into_iter().chain(below).map(observer).collect();
        Ok((keys, Box::new(particle)))
    }

    fn into_point_mass(self: Box<Self>) -> Option<Self> {
        Some(*self)
    }
}
