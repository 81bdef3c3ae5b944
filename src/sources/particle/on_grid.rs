//! A point mass in a run's coordinates, and the term that it adds to the master equation.

use std::collections::BTreeMap;

use super::coordinate_worldline::CoordinateWorldline;
use super::smoothed_delta::SmoothedDelta;
use super::{PointMass, SampledWorldline};
use crate::error::{Error, Result};
use crate::feature::{Domain, Timing};
use crate::geometry::Background;
use crate::math::switch_on;
use crate::physics::Mode;
use crate::physics::particle::ModeCoupling;
use crate::solver::{ObserverInput, Source, SourceSample};
use crate::warning::Warnings;

/// In M: the advanced time between switch-on and horizon in which the junk's ringing dies away.
const SHORTEST_FALL: f64 = 50.0;

pub struct Particle {
    worldline: CoordinateWorldline,
    delta: SmoothedDelta,
    /// The coordinate time that the switch-on takes.
    pub(super) switch_on: f64,
    couplings: BTreeMap<Mode, ModeCoupling>,
    hole_mass: f64,
}

impl Particle {
    /// For a run to the time `end`.
    pub fn new(point_mass: &PointMass, domain: Domain, end: f64) -> Result<Self> {
        let PointMass { keys, path } = point_mass;
        let delta = SmoothedDelta::new(*domain.grid, keys.particle().width);
        let switch_on = point_mass.switch_on(domain);
        let worldline = CoordinateWorldline::new(path, domain, &delta, end.max(switch_on))?;
        if worldline.start() + switch_on >= worldline.end() {
            let room = worldline.end() - worldline.start();
            let message = format!("is {switch_on}, but the particle is gone after {room:.1}");
            return Err(Error::key("source.switch_on", message));
        }
        let coupling = |&mode| (mode, ModeCoupling::new(mode, path.plane, point_mass.mass()));
        let couplings = domain.modes.iter().map(coupling).collect();
        Ok(Self { worldline, delta, switch_on, couplings, hole_mass: domain.background.mass() })
    }

    /// The advanced time at which the source reaches its full strength.
    pub fn switched_on(&self, background: &Background) -> f64 {
        let t = self.worldline.start() + self.switch_on;
        background
            .advanced_time(t, self.worldline.at(t).expect("the particle outlasts the switch-on").x)
    }

    /// The first time at which the smoothed δ covers `x`.
    pub fn reaches(&self, x: f64) -> Option<f64> {
        self.worldline.first_within(x, self.delta.felt_width())
    }

    pub(super) fn warn(&self, path: &SampledWorldline, timing: &Timing, warnings: &mut Warnings) {
        let Domain { background, grid, .. } = timing.domain;
        let (mass, until) = (background.mass(), timing.end);
        let covers = |x: f64| self.reaches(x).filter(|&t| t <= until);
        for observer in timing.observers {
            let (name, radius) = match *observer {
                ObserverInput::Horizon => ("the horizon".into(), 2.0 * mass),
                ObserverInput::Infinity => ("infinity".into(), f64::INFINITY),
                ObserverInput::Radius(radius) => (format!("r = {radius}"), radius),
            };
            if let Some(t) = background.locate(0.0, radius, grid.inner, grid.outer).and_then(covers)
            {
                warnings.push(format!(
                    "the observer at {name} is inside the source's width, first at t = {t:.1}; its \
                     waveform is wrong while that lasts. More grid.cells narrow the source"
                ));
            }
        }
        if background.null_infinity().is_none() && covers(grid.outer).is_some() {
            warnings.push("the outer edge cuts off part of the source; increase grid.outer");
        }
        let outside = |x: f64| 2.0 * mass * background.operator(0.0, x).inverse_radius < 0.9999;
        let dropped =
            self.worldline.at(self.worldline.end()).map(|last| last.x + self.delta.felt_width());
        if dropped.is_some_and(|x| self.worldline.end() <= until && outside(x))
            || (outside(grid.inner) && covers(grid.inner).is_some())
        {
            warnings.push(
                "part of the source is cut off outside the horizon; lower grid.inner or raise \
                 grid.cells",
            );
        }
        if let Some(t) = self.worldline.leaves_table.filter(|&t| t < until) {
            log::info!("source.file ends at t = {t:.1}; a geodesic continues it");
        }
        let first = path.events[0].parameter;
        if first < 0.0 && self.worldline.start() == 0.0 {
            warnings.push(format!(
                "source.file begins at t = {first}; its rows before the first slice are unused"
            ));
        }
        let undisturbed = path.last().advanced_time - self.switched_on(background);
        if path.enters_horizon(mass) && undisturbed < SHORTEST_FALL * mass {
            warnings.push(
                "the particle falls in so soon after the switch-on that start-up junk overlaps its \
                 waves; start it further out",
            );
        }
    }
}

impl Source for Particle {
    fn sample(&self, t: f64, modes: &[Mode]) -> Option<SourceSample> {
        let Self { worldline, delta, switch_on, .. } = self;
        let progress = (t - worldline.start()) / switch_on;
        if progress <= 0.0 {
            return None;
        }
        let place = worldline.at(t)?;
        let (first, shapes) = delta.shapes(place.x)?;
        let strength = switch_on::error_function(progress);
        // ∂t² Z gains −α² S = −s (G δ + F δ'), with s = α/γ and s δ' = s(x_p) δ' − s'(x_p) δ.
        let (light, slope) = (place.light * strength, place.light_slope * strength);
        let amplitudes = modes.iter().flat_map(|mode| {
            let [g, f] = self.couplings[mode].amplitudes(self.hole_mass, &place.motion);
            [f * slope - g * light, -f * light]
        });
        Some(SourceSample { first, shapes: shapes.into(), amplitudes: amplitudes.collect() })
    }
}
