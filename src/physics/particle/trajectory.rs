//! A worldline from samples of r and φ in Schwarzschild time T, continued by a geodesic.

use std::f64::consts::TAU;

use super::{Event, Geodesic, Worldline};
use crate::geometry::tortoise_radius;
use crate::math::lagrange::Interpolator;

/// Rows in one interpolating polynomial.
const STENCIL: usize = 8;
/// Below this radius, in M, samples in T say too little about the velocity.
const HANDOVER_RADIUS: f64 = 2.05;

/// An event's parameter is T on the samples, and infinite on the geodesic that continues them.
pub struct Trajectory {
    samples: TrajectorySamples,
    /// The last row that is followed.
    last: Event,
}

struct TrajectorySamples {
    mass: f64,
    time: Vec<f64>,
    r: Vec<f64>,
    phi: Vec<f64>,
}

impl Trajectory {
    /// From rows in order of time. φ may be given modulo 2π. An error says what is wrong with them.
    pub fn new(mass: f64, time: &[f64], r: &[f64], phi: &[f64]) -> Result<Self, String> {
        let rows = r.iter().position(|&r| r < HANDOVER_RADIUS * mass).unwrap_or(r.len());
        if rows < STENCIL {
            let limit = HANDOVER_RADIUS * mass;
            return Err(format!(
                "begins with {rows} rows that have r ≥ {limit}; {STENCIL} are needed"
            ));
        }
        let (time, r, mut phi) = (time[..rows].to_vec(), r[..rows].to_vec(), phi[..rows].to_vec());
        if phi.iter().all(|angle| angle.abs() <= TAU) {
            for row in 1..rows {
                phi[row] += TAU * ((phi[row - 1] - phi[row]) / TAU).round();
            }
        }
        let samples = TrajectorySamples { mass, time, r, phi };
        let time = &samples.time;
        let midpoints = time.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        if let Some(when) =
            time.iter().copied().chain(midpoints).find(|&t| !samples.event(t).energy.is_finite())
        {
            return Err(format!(
                "moves faster than light at t = {when}; t must be Schwarzschild time, r the areal \
                 radius, and phi in radians"
            ));
        }
        Ok(Self { last: samples.event(time[rows - 1]), samples })
    }

    fn continuation(&self) -> Geodesic {
        Geodesic { mass: self.samples.mass, start: Event { parameter: f64::INFINITY, ..self.last } }
    }
}

impl TrajectorySamples {
    /// The energy is not finite where the path is not timelike.
    fn event(&self, time: f64) -> Event {
        let mass = self.mass;
        let interpolator = Interpolator::around(&self.time, STENCIL, time);
        // Differences from one row keep the round-off of many turns of φ out of its rate.
        let value_and_rate = |column: &[f64]| {
            let first = column[interpolator.window().start];
            let [change, rate] = interpolator.apply(|row| column[row] - first);
            (first + change, rate)
        };
        let ((r, r_rate), (phi, phi_rate)) = (value_and_rate(&self.r), value_and_rate(&self.phi));
        let f = 1.0 - 2.0 * mass / r;
        let dilation = (f - r_rate * r_rate / f - r * r * phi_rate * phi_rate).sqrt().recip();
        Event {
            parameter: time,
            advanced_time: time + tortoise_radius(mass, r),
            r,
            phi,
            radial_velocity: r_rate * dilation,
            energy: if f > 0.0 { f * dilation } else { f64::NAN },
            angular_momentum: r * r * phi_rate * dilation,
        }
    }
}

impl Worldline for Trajectory {
    fn start(&self) -> Event {
        self.samples.event(self.samples.time[0])
    }

    fn after(&self, event: &Event, proper_time: f64) -> Event {
        let geodesic = self.continuation();
        if event.parameter.is_infinite() {
            return geodesic.after(event, proper_time);
        }
        let dilation = event.energy / (1.0 - 2.0 * self.samples.mass / event.r);
        let time = event.parameter + proper_time * dilation;
        if time <= self.last.parameter {
            self.samples.event(time)
        } else {
            geodesic.after(&geodesic.start, (time - self.last.parameter) / dilation)
        }
    }

    fn is_over(&self, event: &Event) -> bool {
        let geodesic = self.continuation();
        event.parameter.is_infinite() && (geodesic.is_over(event) || !geodesic.plunges())
    }
}
