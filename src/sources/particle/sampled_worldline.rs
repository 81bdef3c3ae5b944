//! A worldline and its outline, whatever the slicing.

use crate::error::{Error, Result};
use crate::physics::particle::{Cycle, Event, Geodesic, Plane, Worldline};

/// The most events that a worldline is followed for: about 3,000 turns.
pub(super) const MAX_EVENTS: usize = 2_000_000;
/// A bound particle that comes from beyond this many periastra radiates in bursts.
const FROM_AFAR: f64 = 3.5;

pub struct SampledWorldline {
    pub(super) worldline: Box<dyn Worldline>,
    /// One cycle, the fall to the horizon, or the rows of a table, in short steps.
    pub events: Vec<Event>,
    pub cycle: Option<Cycle>,
    pub plane: Plane,
}

impl SampledWorldline {
    pub fn new(worldline: Box<dyn Worldline>, plane: Plane, mass: f64) -> Result<Self> {
        let mut event = worldline.start();
        let mut events = vec![event];
        while !worldline.is_over(&event) {
            if events.len() == MAX_EVENTS {
                return Err(too_long());
            }
            event = worldline.after(&event, event.short_time(mass));
            events.push(event);
        }
        Ok(Self { cycle: worldline.cycle(), worldline, events, plane })
    }

    /// The least and the greatest radius.
    pub fn radii(&self) -> [f64; 2] {
        let radii = || self.events.iter().map(|event| event.r);
        [radii().fold(f64::INFINITY, f64::min), radii().fold(0.0, f64::max)]
    }

    pub fn last(&self) -> &Event {
        &self.events[self.events.len() - 1]
    }

    /// The event whose waves must not be missed: the first periastron of a particle that comes from
    /// afar, or else the fall through the horizon. Other paths radiate all along.
    pub fn climax(&self, mass: f64) -> Option<&Event> {
        let first = &self.events[0];
        let mut nearest = first;
        // Noise in a table may turn the particle back a little.
        for event in &self.events {
            if event.r > 1.01 * nearest.r {
                break;
            }
            nearest = if event.r < nearest.r { event } else { nearest };
        }
        // A circular orbit inside 4M has the energy to escape, but stays.
        let [least, greatest] = self.radii();
        // A table may begin late in the fall, and its rounding may put E = 1 on either side.
        let far = FROM_AFAR * nearest.r;
        let has_fallen_far = first.r > 1.01 * nearest.r
            && first.energy > Geodesic::turning_energy(mass, first.angular_momentum, far);
        let is_passing = (first.energy >= 1.0 || has_fallen_far) && greatest > 1.5 * least;
        if self.cycle.is_none() && (is_passing || first.r > far) {
            Some(nearest)
        } else {
            self.enters_horizon(mass).then(|| self.last())
        }
    }

    pub fn enters_horizon(&self, mass: f64) -> bool {
        self.last().r <= 2.0 * mass
    }
}

pub(super) fn too_long() -> Error {
    let message = "the worldline is longer than the limit of about 3,000 turns. Shorten a table; \
                   a plunge that lingers at a circular orbit needs less angular momentum";
    Error::key("source", message)
}
