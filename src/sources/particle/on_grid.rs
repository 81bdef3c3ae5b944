//! A point mass in a run's coordinates, and the term that it adds to the master equation.

use std::ops::Range;

use super::PointMass;
use super::coordinate_worldline::CoordinateWorldline;
use super::couplings::Couplings;
use super::smoothed_delta::SmoothedDelta;
use crate::error::{Error, Result};
use crate::feature::{Domain, Timing};
use crate::geometry::{Background, tortoise_radius};
use crate::math::{plain, switch_on};
use crate::physics::Mode;
use crate::physics::particle::Motion;
use crate::solver::{Observer, ObserverInput, SharpSource, Source, SourceSample};
use crate::warning::{ENDS_EARLY, Warnings};

/// In M: the advanced time between switch-on and horizon in which the junk's ringing dies away.
const SHORTEST_FALL: f64 = 50.0;
/// In M of advanced time: a shorter switch-on rings the hole, with about 1e-2 of the source's
/// strength left when the clean window opens.
const SHORTEST_SWITCH_ON: f64 = 40.0;
/// Junk that spans fewer cells where it is made lingers. In the minimal gauge, about 23 left
/// an error of 1 % in the energy.
const FEWEST_CELLS: f64 = 25.0;
/// In turns: a shorter switch-on without a tail would overshoot, and ring the hole for long.
const SHORTEST_TAIL_FREE: f64 = 0.5;
/// The tails of static modes above this l are gone before the ringing is.
const HIGHEST_STATIC_L: u32 = 6;

pub struct Particle {
    pub(super) worldline: CoordinateWorldline,
    delta: SmoothedDelta,
    /// The coordinate time that the switch-on takes.
    pub(super) switch_on: f64,
    pub(super) couplings: Couplings,
    pub(super) hole_mass: f64,
    is_sharp: bool,
    pub(super) inner_edge: f64,
    /// Those that it adds to the run.
    pub(super) observers: Vec<Observer>,
    sampling_error: f64,
    /// Whether turning modes are switched on without a tail, and whether static ones start static.
    pub(super) is_tail_free: bool,
    pub(super) has_static_start: bool,
    is_tilted: bool,
}

impl Particle {
    /// For a run to the time `end`.
    pub fn new(point_mass: &PointMass, domain: Domain, end: f64) -> Result<Self> {
        let PointMass { keys, path, .. } = point_mass;
        let delta = SmoothedDelta::new(*domain.grid, keys.particle().width);
        let (switch_on, is_sharp) = (point_mass.switch_on(domain), point_mass.is_sharp());
        let worldline =
            CoordinateWorldline::new(path, domain, &delta, end.max(switch_on), is_sharp)?;
        if worldline.start() + switch_on >= worldline.end() {
            let room = worldline.end() - worldline.start();
            let message = format!("is {switch_on}, but the particle is gone after {room:.1}");
            return Err(Error::key("source.switch_on", message));
        }
        let couplings = Couplings::new(point_mass, domain.modes);
        let (hole_mass, sampling_error) =
            (domain.background.mass(), path.worldline.sampling_error());
        let killing_t = domain.background.operator(0.0, domain.grid.inner).killing_t;
        let turn = point_mass.turn();
        Ok(Self {
            worldline,
            delta,
            switch_on,
            couplings,
            hole_mass,
            sampling_error,
            is_tail_free: turn
                .is_some_and(|turn| switch_on >= SHORTEST_TAIL_FREE * turn * killing_t),
            is_tilted: point_mass.is_tilted(),
            has_static_start: turn.is_some() && domain.background.null_infinity().is_some(),
            is_sharp,
            inner_edge: domain.grid.inner,
            observers: Vec::new(),
        })
    }

    pub fn switch_on(&self) -> f64 {
        self.switch_on
    }

    /// The period in t of a bound orbit.
    pub fn period(&self) -> Option<f64> {
        self.worldline.period()
    }

    pub fn motion(&self, t: f64) -> Option<Motion> {
        self.worldline.at(t).map(|state| state.motion)
    }

    /// The distances in x beyond which an observer does not notice the source, and at which it ends.
    fn extent(&self) -> [f64; 2] {
        if self.is_sharp { [0.0; 2] } else { [self.delta.felt_width(), self.delta.reach()] }
    }

    /// The advanced time at which the source reaches its full strength.
    pub fn switched_on(&self, background: &Background) -> f64 {
        self.advanced_time(background, self.worldline.start() + self.switch_on)
    }

    /// The cells that an ingoing wave as long as the switch-on spans where the particle starts.
    pub fn cells_in_switch_on(&self, Domain { background, grid, .. }: Domain) -> f64 {
        let start = self.worldline.start();
        let x = self.worldline.at(start).map_or(grid.inner, |start| start.x);
        let ingoing = |x: f64| background.advanced_time(0.0, x);
        // Advanced time changes by twice the radius along a slice in the layer.
        let cell = 0.5 * (ingoing(x) - ingoing(x - grid.spacing::<f64>()));
        (self.switched_on(background) - self.advanced_time(background, start)) / cell
    }

    /// At a time `t` within the switch-on.
    fn advanced_time(&self, background: &Background, t: f64) -> f64 {
        background
            .advanced_time(t, self.worldline.at(t).expect("the particle outlasts the switch-on").x)
    }

    /// The first time at which the smoothed δ covers `x`.
    pub fn reaches(&self, x: f64) -> Option<f64> {
        self.worldline.first_within(x, self.extent()[0])
    }

    /// The time from which the smoothed δ of a falling particle lies below `x`, or is gone.
    pub fn passes(&self, x: f64) -> f64 {
        self.worldline.first_within(x - self.extent()[1], 0.0).unwrap_or(self.worldline.end())
    }

    pub(super) fn warn(&self, point_mass: &PointMass, timing: &Timing, warnings: &mut Warnings) {
        let Domain { background, grid, .. } = timing.domain;
        let (mass, until) = (background.mass(), timing.end);
        let covers = |x: f64| self.reaches(x).filter(|&t| t <= until);
        for observer in timing.observers.iter().filter(|_| !self.is_sharp) {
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
        let dropped = self.worldline.at(self.worldline.end()).map(|last| last.x + self.extent()[0]);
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
        self.warn_of_start(point_mass, timing, warnings);
    }

    fn warn_of_start(&self, point_mass: &PointMass, timing: &Timing, warnings: &mut Warnings) {
        let (PointMass { path, time_shift, .. }, mass) = (point_mass, self.hole_mass);
        let Domain { background, grid, .. } = timing.domain;
        let first = path.events[0].parameter;
        if first.is_finite() && first + time_shift < 0.0 && self.worldline.start() == 0.0 {
            warnings.push(format!(
                "source.file begins at t = {first}; its rows before the first slice are unused. \
                 Raise source.time_shift to use them"
            ));
        }
        let Some(climax) = path.climax(mass) else { return };
        let switched_on = self.switched_on(background);
        let rise = switched_on - self.advanced_time(background, self.worldline.start());
        // The waves of a periastron leave at once, while the junk still has to go in and come back.
        let leaves = climax.advanced_time - 2.0 * tortoise_radius(mass, climax.r.max(3.0 * mass));
        let undisturbed = if climax.r > 2.0 * mass { leaves } else { climax.advanced_time };
        if undisturbed - switched_on < SHORTEST_FALL * mass {
            let event = if climax.r > 2.0 * mass { "passes periastron" } else { "falls in" };
            warnings.push(format!(
                "the particle {event} so soon after the switch-on that start-up junk overlaps its \
                 waves; start it further out, and leave source.switch_on and source.time_shift unset"
            ));
        } else if rise < SHORTEST_SWITCH_ON * mass {
            warnings.push(format!(
                "the hole sees the switch-on last only {:.1} M, and the ringing of that start-up junk \
                 overlaps the waves; start further out, or raise source.switch_on",
                rise / mass
            ));
        }
        if self.cells_in_switch_on(timing.domain) < FEWEST_CELLS {
            warnings.push(
                "the grid is too coarse where the particle starts, and start-up junk lingers; raise \
                 grid.cells, or grid.layer_start and grid.outer",
            );
        }
        if *time_shift > 0.0 && background.retarded_time(timing.end, grid.outer) < leaves {
            warnings.push(format!(
                "{ENDS_EARLY}, which source.time_shift delays by {}; raise time.end, or leave it unset",
                plain(*time_shift)
            ));
        }
    }
}

impl Source for Particle {
    fn sample(&self, t: f64, modes: &[Mode], points: &Range<usize>) -> Option<SourceSample> {
        let Self { worldline, delta, switch_on, .. } = self;
        let progress = (t - worldline.start()) / switch_on;
        if progress <= 0.0 && !self.has_static_start {
            return None;
        }
        let place = worldline.at(t)?;
        let (first, shapes) = delta.shapes(place.x, points)?;
        let (strength, tail_free) =
            (switch_on::error_function(progress), switch_on::tail_free(progress));
        // ∂t² Z gains −α² S = −s (G δ + F δ'), with s = α/γ and s δ' = s(x_p) δ' − s'(x_p) δ.
        let amplitudes = self.couplings.amplitudes(modes, |flat, coupling| {
            let [mut g, mut f] = coupling.amplitudes(self.hole_mass, &place.motion);
            let mut strength = strength;
            if flat.m == 0 && self.starts_static(flat) {
                strength = 1.0;
            } else if progress <= 0.0 {
                strength = 0.0;
            } else if self.is_tail_free && flat.m > 0 {
                let window = tail_free(f64::from(flat.m) * place.motion.phi.t * switch_on);
                (g, f, strength) = (g * window, f * window, 1.0);
            }
            let (light, slope) = (place.light * strength, place.light_slope * strength);
            [f * slope - g * light, -f * light]
        });
        Some(SourceSample { first, shapes: shapes.into(), amplitudes: amplitudes.into_flattened() })
    }

    fn starts_static(&self, mode: Mode) -> bool {
        self.has_static_start && (mode.m == 0 || self.is_tilted) && mode.l <= HIGHEST_STATIC_L
    }

    fn sharp(&self) -> Option<&dyn SharpSource> {
        self.is_sharp.then_some(self)
    }

    fn observers(&self) -> Vec<Observer> {
        self.observers.clone()
    }

    fn sampling_error(&self) -> Option<f64> {
        Some(self.sampling_error)
    }
}
