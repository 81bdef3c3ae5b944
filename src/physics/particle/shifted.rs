//! A worldline at other times, and the geodesic on which it arrived.

use super::{Event, Geodesic, Worldline};
use crate::geometry::tortoise_radius;

/// The parameter of the events that come before the path's own.
pub const ARRIVING: f64 = f64::NEG_INFINITY;

/// A path whose times are all later by `shift`. If it begins on its way in, a geodesic leads up to
/// it from the time 0, or from the apastron if that is later.
pub struct ShiftedWorldline {
    path: Box<dyn Worldline>,
    shift: f64,
    /// In the path's own time.
    arrival: Geodesic,
}

impl ShiftedWorldline {
    /// The geodesic begins no further out than `farthest`.
    pub fn new(path: Box<dyn Worldline>, shift: f64, mass: f64, farthest: f64) -> Self {
        let start = trace_back(mass, path.start(), |event| {
            event.r > farthest || schwarzschild_time(mass, event) + shift <= 0.0
        });
        Self { path, shift, arrival: Geodesic { mass, start } }
    }

    fn moved(event: &Event, shift: f64) -> Event {
        Event { advanced_time: event.advanced_time + shift, ..*event }
    }
}

/// Follows the geodesic of an event into the past, as long as it is on its way in and until it is
/// early enough.
pub fn trace_back(mass: f64, start: Event, is_early_enough: impl Fn(&Event) -> bool) -> Event {
    let (geodesic, mut event) = (Geodesic { mass, start }, start);
    while event.radial_velocity < 0.0 && !is_early_enough(&event) {
        event = Event { parameter: ARRIVING, ..geodesic.after(&event, -event.short_time(mass)) };
    }
    event
}

/// T = v − r*, outside the horizon.
pub fn schwarzschild_time(mass: f64, event: &Event) -> f64 {
    event.advanced_time - tortoise_radius(mass, event.r)
}

impl Worldline for ShiftedWorldline {
    fn start(&self) -> Event {
        Self::moved(&self.arrival.start, self.shift)
    }

    fn after(&self, event: &Event, proper_time: f64) -> Event {
        let event = Self::moved(event, -self.shift);
        let next = if event.parameter == ARRIVING {
            let (next, first) = (self.arrival.after(&event, proper_time), self.path.start());
            let beyond = (next.advanced_time - first.advanced_time)
                / (next.advanced_time - event.advanced_time);
            if beyond < 0.0 { next } else { self.path.after(&first, beyond * proper_time) }
        } else {
            self.path.after(&event, proper_time)
        };
        Self::moved(&next, self.shift)
    }

    fn is_over(&self, event: &Event) -> bool {
        event.parameter != ARRIVING && self.path.is_over(event)
    }

    fn sampling_error(&self) -> f64 {
        self.path.sampling_error()
    }
}
