//! The time step, and the steps at which things happen.

use super::{CharacteristicSpeeds, Grid};
use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::math::{DoubleDouble, Real};

/// The default CFL number's share of the stable limit.
pub const CFL_SAFETY: f64 = 0.9;
/// Two spans of time that differ by less than this share are meant to be equal.
pub const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Schedule {
    pub dt: f64,
    pub steps_per_row: u64,
    pub steps_per_monitor: u64,
    pub steps_per_snapshot: Option<u64>,
    pub end_step: u64,
    /// The time between the run's first rows, which unlike dt is exact, and the steps in it.
    pub interval: f64,
    pub steps_per_interval: u64,
    /// The fastest speed that the step was chosen for.
    pub speed: f64,
    /// The fastest speed at which the step is stable.
    pub stable_speed: f64,
}

impl Schedule {
    /// The fewest steps of `dt` that reach `time`, up to rounding.
    pub fn steps_to(time: f64, dt: f64) -> f64 {
        (time / dt * (1.0 - f64::EPSILON * 8.0) - ROUNDING).ceil().max(0.0)
    }

    pub fn end_time(&self) -> f64 {
        self.time(self.end_step)
    }

    /// The rows of the waveforms, the one at t = 0 included.
    pub fn rows(&self) -> u64 {
        self.end_step / self.steps_per_row + 1
    }

    pub fn time(&self, step: u64) -> f64 {
        self.precise_time(step)
    }

    pub fn precise_time<T: Real>(&self, step: u64) -> T {
        T::of_wide(DoubleDouble::of(self.interval) * step as f64 / self.steps_per_interval as f64)
    }

    /// Checks a time-dependent slicing, and that the step is stable on it, over a span of time.
    pub fn check_slicing(
        &self,
        background: &Background,
        grid: &Grid,
        from: f64,
        to: f64,
    ) -> Result<()> {
        let speed = CharacteristicSpeeds::survey(background, grid, from, to)?.fastest_speed;
        if speed <= self.stable_speed * (1.0 + ROUNDING) {
            return Ok(());
        }
        let cfl = self.speed * self.dt / grid.spacing::<f64>() * self.stable_speed / speed;
        let message = format!(
            "by t = {to} light reaches a coordinate speed of {speed:.3}, at which the step {:.3e} is unstable; use at most {}",
            self.dt,
            rounded_down(CFL_SAFETY * cfl),
        );
        Err(Error::key("scheme.cfl", message))
    }
}

/// To three significant digits.
pub fn rounded_down(value: f64) -> f64 {
    let scale = Real::powi(10.0, 2 - libm::log10(value).floor() as i32);
    (value * scale * (1.0 + ROUNDING)).floor() / scale
}
