//! What a report needs to know of a run's point mass.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::error::Result;
use crate::feature::Domain;
use crate::geometry::tortoise_radius;
use crate::math::lagrange::{Interpolator, window};
use crate::physics::horizon::HorizonCrossing;
use crate::physics::particle::{Event, Plane, direction};
use crate::problem::Input;
use crate::solver::ObserverInput;
use crate::sources::particle::{Course, Particle, PointMass, SampledWorldline};
use crate::spacetime::Spacetime;
use crate::warning::Warnings;

/// In M: how long the hole is left to ring after the last of the switch-on has reached it.
const SETTLING: f64 = 20.0;
const ROWS_BESIDE_JUMP: f64 = 4.0;
/// In cells and in M: how far the inner edge's stencils reach, and how soon their errors are gone.
const EDGE_CELLS: f64 = 9.0;
const EDGE_SETTLING: f64 = 3.0;
/// A bound orbit is drawn for this many radial periods.
const CYCLES_DRAWN: u32 = 4;
const MAX_POINTS_DRAWN: usize = 4000;

pub struct Orbit {
    point_mass: PointMass,
    /// It drives no mode.
    particle: Particle,
    /// The hole's.
    mass: f64,
    /// The advanced time at which the source reaches its full strength.
    switched_on: f64,
    /// The advanced time at which the smoothed δ touches the horizon.
    at_horizon: f64,
    /// The advanced time at which it has passed.
    past_horizon: f64,
    pub cells_in_switch_on: f64,
    /// The run's times in which a falling particle passes through the grid's inner edge.
    pub at_inner_edge: Range<f64>,
}

impl Orbit {
    /// From a resolved input; `None` if it has no point mass.
    pub fn of(input: &Input) -> Result<Option<Self>> {
        let (Some(source), Some(end)) = (&input.source, input.time.end) else { return Ok(None) };
        // The run has given these warnings already.
        let (mass, repeated) = (input.mass, &mut Warnings::silent());
        let source = source
            .open(input.given(), repeated)
            .map_err(|error| error.at("the report needs the run's worldline"))?;
        let Some(point_mass) = source.into_point_mass() else { return Ok(None) };
        let Spacetime { background, grid, .. } = input.clone().resolve_spacetime(repeated)?;
        let domain = Domain { background: &background, grid: &grid, modes: &[] };
        let particle = Particle::new(&point_mass, domain, end)?;
        let horizon =
            background.locate(0.0, 2.0 * mass, grid.inner, grid.outer).unwrap_or(grid.inner);
        let contact = particle.reaches(horizon).filter(|_| point_mass.path.cycle.is_none());
        let at_horizon = contact.map_or(f64::INFINITY, |t| background.advanced_time(t, horizon));
        let passage = contact.map(|_| particle.passes(horizon)).filter(|t| t.is_finite());
        let past_horizon = passage.map_or(f64::INFINITY, |t| background.advanced_time(t, horizon));
        // Sums over the rows reach a few of them beyond their span, and must not meet a jump.
        let rows = if point_mass.is_sharp() { ROWS_BESIDE_JUMP } else { 0.0 };
        let killing_t = background.operator(0.0, horizon).killing_t;
        let margin = rows * input.output.interval.unwrap_or(0.0) / killing_t;
        let (at_horizon, past_horizon) = (at_horizon - margin, past_horizon + margin);
        let switched_on = particle.switched_on(&background);
        let cells_in_switch_on = particle.cells_in_switch_on(domain);
        let near_edge = particle.reaches(grid.inner + EDGE_CELLS * grid.spacing::<f64>());
        let at_inner_edge = near_edge.filter(|_| contact.is_some()).map_or(0.0..0.0, |from| {
            from..particle.passes(grid.inner) + EDGE_SETTLING * mass * killing_t
        });
        Ok(Some(Self {
            point_mass,
            particle,
            mass,
            switched_on,
            at_horizon,
            past_horizon,
            cells_in_switch_on,
            at_inner_edge,
        }))
    }

    /// The retarded times, or advanced times at the horizon, that are free of start-up junk.
    ///
    /// The last junk is the one that goes inwards and is reflected at the light ring. At the horizon
    /// the window closes when the particle arrives, since a point's field has no finite energy.
    pub fn clean_window(&self, observer: ObserverInput) -> [f64; 2] {
        let first = self.settled(observer).max(self.counted_from(observer).unwrap_or(f64::MIN));
        match observer {
            ObserverInput::Horizon => [first.min(self.at_horizon), self.at_horizon],
            _ => [first, f64::INFINITY],
        }
    }

    /// When that junk has passed an observer.
    pub fn settled(&self, observer: ObserverInput) -> f64 {
        let settled = self.switched_on + SETTLING * self.mass;
        match observer {
            ObserverInput::Horizon => settled,
            _ => settled - 2.0 * tortoise_radius(self.mass, 3.0 * self.mass),
        }
    }

    /// When an observer sees an inspiral pass the radius from which its waves count.
    pub fn counted_from(&self, observer: ObserverInput) -> Option<f64> {
        let Course::Inspiral { radius } = self.course() else { return None };
        let sign = if observer == ObserverInput::Horizon { 1.0 } else { -1.0 };
        Some(self.point_mass.time_shift + sign * tortoise_radius(self.mass, radius))
    }

    /// The retarded time by which the particle has made so many turns since the retarded time `u`.
    pub fn turns_later(&self, u: f64, turns: f64) -> f64 {
        let (path, seen) = (&self.point_mass.path, |it| self.seen(it, ObserverInput::Infinity));
        let mut later = path.events.iter().skip_while(|event| seen(event) < u).peekable();
        let phi = later.peek().map_or(0.0, |event| event.phi);
        seen(later.find(|event| (event.phi - phi).abs() >= turns * TAU).unwrap_or(path.last()))
    }

    /// Where an observer sees the particle at a time on its own clock.
    pub fn radius_seen(&self, observer: ObserverInput, time: f64) -> f64 {
        let path = &self.point_mass.path;
        path.events.iter().find(|event| self.seen(event, observer) >= time).unwrap_or(path.last()).r
    }

    pub fn course(&self) -> Course {
        self.point_mass.course(self.mass)
    }

    /// Whether the particle passes the hole and leaves for infinity.
    pub fn is_scattered(&self) -> bool {
        matches!(self.course(), Course::Encounter(_)) && !self.falls_in()
    }

    /// The advanced times between which the smoothed δ covers the horizon.
    pub fn overlap(&self) -> [f64; 2] {
        [self.at_horizon, self.past_horizon]
    }

    /// Where and when the particle crosses the horizon, from a cubic through its last events.
    pub fn crossing(&self) -> Option<HorizonCrossing> {
        let SampledWorldline { events, plane, .. } = &self.point_mass.path;
        self.falls_in().then(|| {
            let last = events.len().saturating_sub(4)..events.len();
            let stencil = Interpolator::<f64, 1>::through(last, |i| events[i].r, 2.0 * self.mass);
            let [[advanced_time, phi, energy, angular_momentum]] = stencil.apply_each(|i| {
                let event = &events[i];
                [event.advanced_time, event.phi, event.energy, event.angular_momentum]
            });
            let mut angles = if *plane == Plane::Axis { [0.0; 2] } else { [0.25 * TAU, phi] };
            let mut along_z = 1.0;
            if let Some(orientation) = self.point_mass.orientation {
                let place = orientation.turn(direction(angles[0], angles[1]));
                angles = [place.x.hypot(place.y).atan2(place.z), place.y.atan2(place.x)];
                along_z = orientation.inclination().cos();
            }
            HorizonCrossing {
                advanced_time,
                angles,
                energy: self.point_mass.mass() * energy,
                angular_momentum: self.point_mass.mass() * angular_momentum * along_z,
            }
        })
    }

    /// The Schwarzschild time at which a falling particle crosses r = 3M.
    pub fn light_ring_time(&self) -> Option<f64> {
        let (events, r) = (&self.point_mass.path.events, 3.0 * self.mass);
        let inside = events.iter().rposition(|event| event.r > r).filter(|_| self.falls_in())? + 1;
        let around = window(events.len(), inside, 6);
        let stencil = Interpolator::<f64, 1>::through(around, |i| events[i].r, r);
        Some(stencil.apply(|i| events[i].advanced_time)[0] - tortoise_radius(self.mass, r))
    }

    pub fn particle(&self) -> &Particle {
        &self.particle
    }

    pub fn point_mass(&self) -> &PointMass {
        &self.point_mass
    }

    pub fn falls_in(&self) -> bool {
        self.point_mass.path.enters_horizon(self.mass)
    }

    /// When an observer sees the particle reach the light ring, or else its least radius.
    pub fn burst(&self, observer: ObserverInput) -> f64 {
        let path = &self.point_mass.path;
        let nearest = path.radii()[0].max(3.0 * self.mass);
        let event = path.events.iter().find(|event| event.r <= nearest);
        self.seen(event.unwrap_or(path.last()), observer)
    }

    /// When an observer sees the worldline begin.
    pub fn beginning(&self, observer: ObserverInput) -> f64 {
        self.seen(&self.point_mass.path.events[0], observer)
    }

    /// An event's advanced time for the horizon, and else its retarded time.
    fn seen(&self, event: &Event, observer: ObserverInput) -> f64 {
        let tortoise = tortoise_radius(self.mass, event.r.max(3.0 * self.mass));
        event.advanced_time - if observer == ObserverInput::Horizon { 0.0 } else { 2.0 * tortoise }
    }

    /// The Schwarzschild time after which the fluxes of a bound orbit repeat.
    pub fn period(&self) -> Option<f64> {
        self.point_mass.path.cycle.map(|cycle| cycle.period)
    }

    /// r (cos φ, sin φ) along the worldline; (x, z) for a fall down the axis.
    pub fn path(&self) -> Vec<[f64; 2]> {
        let SampledWorldline { events, cycle, plane, .. } = &self.point_mass.path;
        let (cycles, angle) = cycle.map_or((1, 0.0), |cycle| (CYCLES_DRAWN, cycle.angle));
        let stride = (events.len() * cycles as usize).div_ceil(MAX_POINTS_DRAWN);
        let offset = if *plane == Plane::Axis { 0.25 * TAU } else { 0.0 };
        let turns = (0..cycles).map(|cycle| offset + f64::from(cycle) * angle);
        let points = turns.flat_map(|turned| {
            events.iter().step_by(stride).map(move |event| {
                let (sine, cosine) = (event.phi + turned).sin_cos();
                [event.r * cosine, event.r * sine]
            })
        });
        points.collect()
    }

    /// The key in report.json, the label and the value of each number that describes the motion.
    pub fn elements(&self) -> Vec<(&'static str, &'static str, f64)> {
        let (first, last) = (&self.point_mass.path.events[0], self.point_mass.path.last());
        let mut elements = vec![
            ("mass", "particle's mass μ", self.point_mass.mass()),
            ("specific_energy", "initial energy per unit mass", first.energy),
            (
                "specific_angular_momentum",
                "initial angular momentum per unit mass",
                first.angular_momentum,
            ),
        ];
        let radii = self.point_mass.turning_radii(self.mass);
        match self.point_mass.path.cycle {
            Some(cycle) => elements.extend([
                ("periastron", "periastron", radii[0]),
                ("apastron", "apastron", radii[1]),
                ("period", "period of the fluxes", cycle.period),
                ("azimuthal_frequency", "mean dφ/dT", cycle.angle / cycle.period),
            ]),
            None => elements.extend([
                ("initial_radius", "initial radius", first.r),
                ("turns", "turns", (last.phi - first.phi) / TAU),
            ]),
        }
        if let Course::Encounter(encounter) = self.course() {
            let deflection = encounter.deflection();
            let known = [
                ("speed", "speed at infinity", Some(encounter.speed())),
                ("impact_parameter", "impact parameter", Some(encounter.impact_parameter())),
                ("periastron", "periastron", encounter.periastron()),
                ("deflection", "deflection in radians", deflection),
                ("deflection_degrees", "deflection in degrees", deflection.map(f64::to_degrees)),
            ];
            let known = known.into_iter().filter_map(|(key, name, it)| Some((key, name, it?)));
            elements.extend(known.filter(|element| element.2.is_finite()));
        }
        if let Some(orientation) = self.point_mass.orientation {
            let degrees = orientation.inclination().to_degrees();
            elements.push(("inclination", "inclination in degrees", degrees));
        }
        if self.point_mass.time_shift != 0.0 {
            let label = "time added to the path's own";
            elements.push(("time_shift", label, self.point_mass.time_shift));
        }
        if let Some(time) = self.light_ring_time() {
            elements.push(("light_ring_time", "Schwarzschild time at r = 3M", time));
        }
        if let Some(HorizonCrossing { advanced_time: time, .. }) = self.crossing() {
            elements.push(("horizon_crossing", "advanced time at the horizon", time));
        }
        elements
    }
}
