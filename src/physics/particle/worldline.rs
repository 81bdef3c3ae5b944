//! A worldline, in terms that belong to no slicing and are regular at the horizon.

/// A particle's place and four-velocity. Energy and angular momentum are per unit mass.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    /// What the worldline counts its progress in.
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

    /// A step of proper time in which the motion changes by about a hundredth.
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

    /// The event that follows by roughly `proper_time`, at most [`Event::short_time`].
    fn after(&self, event: &Event, proper_time: f64) -> Event;

    /// Whether the part of interest is over: one cycle, the fall to the horizon, or a table.
    fn is_over(&self, event: &Event) -> bool;

    fn cycle(&self) -> Option<Cycle> {
        None
    }
}
