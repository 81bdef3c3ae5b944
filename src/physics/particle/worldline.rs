//! A worldline, in terms that belong to no slicing and are regular at the horizon.

use super::Orientation;

/// A particle's place and four-velocity. Its energy E and angular momentum L are per unit mass.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    /// The worldline's own parameter, such as Schwarzschild's time T or Darwin's angle χ.
    pub parameter: f64,
    /// v = T + r*.
    pub advanced_time: f64,
    pub r: f64,
    pub phi: f64,
    /// dr/dτ.
    pub radial_velocity: f64,
    pub energy: f64,
    pub angular_momentum: f64,
}

impl Event {
    /// dv/dτ = (1 + L²/r²)/(E − dr/dτ).
    pub fn advanced_rate(&self) -> f64 {
        let sideways = self.angular_momentum / self.r;
        (1.0 + sideways * sideways) / (self.energy - self.radial_velocity)
    }

    /// The proper time to move by r/100, at the largest of |dr/dτ|, |L|/r and √(M/r).
    pub fn short_time(&self, mass: f64) -> f64 {
        let speeds = [self.radial_velocity.abs(), self.angular_momentum.abs() / self.r];
        0.01 * self.r / speeds.into_iter().fold((mass / self.r).sqrt(), f64::max)
    }
}

/// After `period` of Schwarzschild time the motion repeats, turned by `angle`.
#[derive(Clone, Copy, Debug)]
pub struct Cycle {
    pub period: f64,
    pub angle: f64,
}

pub trait Worldline: Send + Sync {
    fn start(&self) -> Event;

    /// The event about `proper_time` later. That step must not exceed [`Event::short_time`].
    fn after(&self, event: &Event, proper_time: f64) -> Event;

    /// Whether the event lies past the first cycle, the horizon or the end of a table.
    fn is_over(&self, event: &Event) -> bool;

    fn cycle(&self) -> Option<Cycle> {
        None
    }

    /// How its plane is turned, if it knows that itself.
    fn orientation(&self) -> Option<Orientation> {
        None
    }

    /// The error that a table's spacing and rounding cause in the waves, relative to their peak.
    fn sampling_error(&self) -> f64 {
        0.0
    }
}
