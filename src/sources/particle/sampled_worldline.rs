//! From the `source` keys to a worldline that makes sense.

use std::path::Path;

use crate::error::{Error, Result};
use crate::geometry::tortoise_radius;
use crate::input::Table;
use crate::physics::particle::{
    Circular, Cycle, Eccentric, Event, Geodesic, Plane, Trajectory, Worldline,
};
use crate::sources::SourceInput;

/// The most events that a worldline is followed for: about 3,000 turns.
pub(super) const MAX_EVENTS: usize = 2_000_000;
/// In M.
const LARGEST_RADIUS: f64 = 1e6;
/// In cells. A narrower kernel does not converge.
const WIDTHS: std::ops::RangeInclusive<f64> = 1.5..=100.0;

/// A worldline and its outline, whatever the slicing.
pub struct SampledWorldline {
    pub(super) worldline: Box<dyn Worldline>,
    /// One cycle, the fall to the horizon, or the rows of a table, in short steps.
    pub events: Vec<Event>,
    pub cycle: Option<Cycle>,
    pub plane: Plane,
}

impl SampledWorldline {
    pub fn new(source: &SourceInput, mass: f64) -> Result<Self> {
        check_common_keys(source, mass)?;
        let worldline: Box<dyn Worldline> = match *source {
            SourceInput::Circular { radius, .. } => {
                check_radius(radius, 3.0, "the light ring", mass)?;
                Box::new(Circular { mass, radius })
            }
            SourceInput::Eccentric { p, e, .. } => Box::new(eccentric(mass, p, e)?),
            SourceInput::Plunge { radius, energy, angular_momentum, .. } => {
                Box::new(plunge(mass, radius, energy, angular_momentum)?)
            }
            SourceInput::Trajectory { ref file, .. } => Box::new(trajectory(mass, file)?),
        };
        let mut event = worldline.start();
        let mut events = vec![event];
        while !worldline.is_over(&event) {
            if events.len() == MAX_EVENTS {
                return Err(too_long());
            }
            event = worldline.after(&event, event.short_time(mass));
            events.push(event);
        }
        Ok(Self { cycle: worldline.cycle(), worldline, events, plane: plane(source) })
    }

    /// The least and the greatest radius.
    pub fn radii(&self) -> [f64; 2] {
        let radii = || self.events.iter().map(|event| event.r);
        [radii().fold(f64::INFINITY, f64::min), radii().fold(0.0, f64::max)]
    }

    pub fn last(&self) -> &Event {
        &self.events[self.events.len() - 1]
    }

    pub fn enters_horizon(&self, mass: f64) -> bool {
        self.last().r <= 2.0 * mass
    }
}

pub(super) fn too_long() -> Error {
    Error::key("source", "the worldline is longer than the limit of about 3,000 turns")
}

pub(super) fn plane(source: &SourceInput) -> Plane {
    match source {
        SourceInput::Plunge { angular_momentum: 0.0, .. } => Plane::Axis,
        _ => Plane::Equator,
    }
}

fn check_common_keys(source: &SourceInput, mass: f64) -> Result<()> {
    let keys = source.particle();
    let (key, message) = if mass <= 0.0 {
        ("mass", format!("is {mass}, but a source needs a black hole"))
    } else if keys.mass <= 0.0 {
        ("source.mass", format!("{} must be positive", keys.mass))
    } else if let Some(time) = keys.switch_on.filter(|&time| time <= 0.0) {
        ("source.switch_on", format!("{time} must be positive"))
    } else if !WIDTHS.contains(&keys.width) {
        let (least, most) = WIDTHS.into_inner();
        ("source.width", format!("{} must be from {least} to {most} cells", keys.width))
    } else {
        return Ok(());
    };
    Err(Error::key(key, message))
}

fn check_radius(radius: f64, least: f64, name: &str, mass: f64) -> Result<()> {
    let message = if radius <= least * mass {
        format!("{radius} must lie outside {name}, at {least}M = {}", least * mass)
    } else if radius > LARGEST_RADIUS * mass {
        format!("{radius} is beyond the limit of {LARGEST_RADIUS:e} M")
    } else {
        return Ok(());
    };
    Err(Error::key("source.radius", message))
}

fn eccentric(mass: f64, p: f64, e: f64) -> Result<Eccentric> {
    let (key, message) = if e >= 1.0 {
        ("source.e", format!("{e} gives an unbound orbit; e must be below 1"))
    } else if e < 0.0 {
        ("source.e", format!("{e} must be from 0 to below 1"))
    } else if p - 6.0 - 2.0 * e < 1e-12 {
        let separatrix = ((6.0 + 2.0 * e) * 1e12).round() / 1e12;
        let limit = format!("the separatrix 6 + 2e = {separatrix}");
        ("source.p", format!("{p} gives an unstable orbit; p must exceed {limit}"))
    } else if p / (1.0 - e) > LARGEST_RADIUS {
        ("source.p", format!("puts apastron beyond the limit of {LARGEST_RADIUS:e} M"))
    } else {
        return Ok(Eccentric::new(mass, p, e));
    };
    Err(Error::key(key, message))
}

fn plunge(mass: f64, r: f64, given: Option<f64>, angular_momentum: f64) -> Result<Geodesic> {
    check_radius(r, 2.0, "the horizon", mass)?;
    let least = Geodesic::turning_energy(mass, angular_momentum, r);
    let energy = given.unwrap_or(least);
    if energy < least * (1.0 - 1e-14) {
        let message = format!(
            "{energy} is too low for this radius and angular momentum; it must be at least {least}"
        );
        return Err(Error::key("source.energy", message));
    }
    let start = Event {
        parameter: 0.0,
        advanced_time: tortoise_radius(mass, r),
        r,
        phi: 0.0,
        radial_velocity: -((energy - least).max(0.0) * (energy + least)).sqrt(),
        energy,
        angular_momentum,
    };
    let geodesic = Geodesic { mass, start };
    if !geodesic.plunges() {
        let message = format!(
            "{angular_momentum} turns the particle back; to plunge it needs less, or an energy \
             above {} and not {energy}",
            geodesic.barrier()
        );
        return Err(Error::key("source.angular_momentum", message));
    }
    Ok(geodesic)
}

fn trajectory(mass: f64, file: &Path) -> Result<Trajectory> {
    let table = Table::read(file, &["t", "r", "phi"], &[])?;
    let [time, r, phi] = ["t", "r", "phi"].map(|name| table.real(name).expect("it is required"));
    let refuse = |reason| Error::key("source.file", format!("{} {reason}", file.display()));
    if r.iter().any(|&r| r > LARGEST_RADIUS * mass) {
        return Err(refuse(format!("goes beyond the limit of r = {LARGEST_RADIUS:e} M")));
    }
    Trajectory::new(mass, time, r, phi).map_err(refuse)
}
