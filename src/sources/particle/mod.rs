//! A point mass as a source on the grid.

mod coordinate_worldline;
mod defaults;
mod sampled_worldline;
mod smoothed_delta;

pub use defaults::defaults;
pub use sampled_worldline::SampledWorldline;

use coordinate_worldline::CoordinateWorldline;
use smoothed_delta::SmoothedDelta;

use super::SourceInput;
use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::physics::Mode;
use crate::physics::particle::ModeCoupling;
use crate::problem::{Input, ObserverInput};
use crate::solver::{Grid, Source, SourceSample};

/// In M: the advanced time between switch-on and horizon in which the junk's ringing dies away.
const SHORTEST_FALL: f64 = 50.0;

/// Whether the input's source drives a mode; true if it has no source.
pub fn drives(input: &Input, mode: Mode) -> bool {
    input.source.as_ref().is_none_or(|source| sampled_worldline::plane(source).drives(mode))
}

/// The source of a resolved input, if it has one.
pub fn build(
    input: &Input,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
) -> Result<Option<Box<dyn Source>>> {
    let Some(source) = &input.source else { return Ok(None) };
    let course = SampledWorldline::new(source, input.mass)?;
    let particle = Particle::new(input, &course, background, grid)?;
    particle.warn(input, background, grid);
    let first = course.events[0].parameter;
    if first < 0.0 && particle.track.start() == 0.0 {
        log::warn!("source.file begins at t = {first}; its rows before the first slice are unused");
    }
    let undisturbed = course.last().advanced_time - particle.switched_on(background);
    if course.enters_horizon(input.mass) && undisturbed < SHORTEST_FALL * input.mass {
        log::warn!(
            "the particle falls in so soon after the switch-on that start-up junk overlaps its \
             waves; start it further out"
        );
    }
    let (plane, mass) = (course.plane, source.particle().mass);
    let couplings =
        modes.iter().map(|&mode| (mode, ModeCoupling::new(mode, plane, mass))).collect();
    Ok(Some(Box::new(ParticleSource { particle, couplings, mass: input.mass })))
}

/// The particle of a run, in the run's coordinates.
pub struct Particle {
    track: CoordinateWorldline,
    kernel: SmoothedDelta,
    /// The coordinate time that the switch-on takes.
    switch_on: f64,
}

impl Particle {
    /// From a resolved input that has a source.
    pub fn new(
        input: &Input,
        course: &SampledWorldline,
        background: &Background,
        grid: &Grid,
    ) -> Result<Self> {
        let keys = input.source.as_ref().expect("the input has a source").particle();
        let kernel = SmoothedDelta::new(*grid, keys.width);
        let switch_on = keys.switch_on.expect("the input is resolved");
        let until = input.time.end.expect("the input is resolved").max(switch_on);
        let track = CoordinateWorldline::new(course, background, grid, &kernel, until)?;
        if track.start() + switch_on >= track.end() {
            let room = track.end() - track.start();
            let message = format!("is {switch_on}, but the particle is gone after {room:.1}");
            return Err(Error::key("source.switch_on", message));
        }
        Ok(Self { track, kernel, switch_on })
    }

    /// The advanced time at which the source reaches its full strength.
    pub fn switched_on(&self, background: &Background) -> f64 {
        let t = self.track.start() + self.switch_on;
        background
            .advanced_time(t, self.track.at(t).expect("the particle outlasts the switch-on").x)
    }

    /// The first time at which the kernel covers `x`.
    pub fn reaches(&self, x: f64) -> Option<f64> {
        self.track.first_within(x, self.kernel.felt_width())
    }

    fn warn(&self, input: &Input, background: &Background, grid: &Grid) {
        if let Some(SourceInput::Circular { radius, .. }) = input.source
            && radius < 6.0 * input.mass
        {
            log::warn!("source.radius: circular orbits inside 6M are unstable; this one is held");
        }
        let until = input.time.end.unwrap_or(f64::INFINITY);
        let covers = |x: f64| self.reaches(x).filter(|&t| t <= until);
        for observer in input.output.observers.iter().flatten() {
            let (name, radius) = match *observer {
                ObserverInput::Horizon => ("the horizon".into(), 2.0 * input.mass),
                ObserverInput::Infinity => ("infinity".into(), f64::INFINITY),
                ObserverInput::Radius(radius) => (format!("r = {radius}"), radius),
            };
            if let Some(t) = background.locate(0.0, radius, grid.inner, grid.outer).and_then(covers)
            {
                log::warn!(
                    "the observer at {name} is inside the source's width, first at t = {t:.1}; its \
                     waveform is wrong while that lasts. More grid.cells narrow the source"
                );
            }
        }
        if background.null_infinity().is_none() && covers(grid.outer).is_some() {
            log::warn!("the outer edge cuts off part of the source; increase grid.outer");
        }
        let outside =
            |x: f64| 2.0 * input.mass * background.operator(0.0, x).inverse_radius < 0.9999;
        let dropped = self.track.at(self.track.end()).map(|last| last.x + self.kernel.felt_width());
        if dropped.is_some_and(|x| self.track.end() <= until && outside(x))
            || (outside(grid.inner) && covers(grid.inner).is_some())
        {
            log::warn!(
                "part of the source is cut off outside the horizon; lower grid.inner or raise \
                 grid.cells"
            );
        }
        if let Some(t) = self.track.leaves_table().filter(|&t| t < until) {
            log::info!("source.file ends at t = {t:.1}; a geodesic continues it");
        }
    }
}

struct ParticleSource {
    particle: Particle,
    couplings: std::collections::BTreeMap<Mode, ModeCoupling>,
    /// The hole's.
    mass: f64,
}

impl Source for ParticleSource {
    fn sample(&self, t: f64, modes: &[Mode]) -> Option<SourceSample> {
        let Particle { track, kernel, switch_on } = &self.particle;
        let progress = (t - track.start()) / switch_on;
        if progress <= 0.0 {
            return None;
        }
        let place = track.at(t)?;
        let (first, shapes) = kernel.shapes(place.x)?;
        let strength = crate::math::switch_on::error_function(progress);
        // ∂t² Z gains −α² S = −s (G δ + F δ'), with s = α/γ and s δ' = s(x_p) δ' − s'(x_p) δ.
        let (light, slope) = (place.light * strength, place.light_slope * strength);
        let amplitudes = modes.iter().map(|mode| {
            let [g, f] = self.couplings[mode].amplitudes(self.mass, &place.motion);
            [f * slope - g * light, -f * light]
        });
        Some(SourceSample { first, shapes, amplitudes: amplitudes.collect() })
    }
}
