//! What keeps the grid from adding growing modes to the gauge equations.
//!
//! A term without derivatives amplifies a characteristic field at some rate b. In the continuum the
//! wave moves on, so its gain is finite. Centred differences also have waves about three cells long
//! that stand still, and those would grow at the rate b for ever. So the gauge fields get a
//! dissipation whose rate is a multiple of b, whatever the spacing. Its error is of order p + 2.

use super::GaugeEvolution;
use crate::math::Real;
use crate::numerics::stability::{self, STRONGEST_FILTER};
use crate::physics::perturbation::BackgroundFrame;
use crate::physics::{Mode, Parity};
use crate::solver::{CFL_SAFETY, GaugeSystem, Method};

/// The shortest wave is damped at this multiple of b. One that stands still feels a fifth of that.
const DAMPING_PER_GAIN: f64 = 10.0;
/// The most dissipation, in units of speed/dx. It is that of upwind differences; more damps the
/// standing waves no better, because it lengthens them.
const UPWIND: f64 = 0.8;

impl GaugeEvolution {
    /// The larger |b| of the two characteristic fields of (p_n, p_s). It is the same for all l.
    fn gain(&self, frame: &BackgroundFrame) -> f64 {
        let terms = self.unfaded_equations(frame, Mode { l: 2, m: 0, parity: Parity::Even }).value;
        let dot = |a: [f64; 3], b: [f64; 3]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let waves = self.characteristics(frame, Parity::Even).into_iter().take(2);
        let gains = waves.map(|(_, left, right)| dot(left, terms.map(|row| dot(row, right))).abs());
        // A run without even modes may have a gauge in which the two fields are one.
        gains.filter(|gain| gain.is_finite()).fold(0.0, f64::max)
    }

    /// The rate at which the shortest wave must be damped.
    pub(super) fn needed_damping(&self) -> f64 {
        let gains = self.survey.iter().map(|(x, frame)| self.fading(*x).weight * self.gain(frame));
        let light = |frame: &BackgroundFrame| frame.beta.abs() + frame.alpha / frame.gamma;
        let speed =
            self.survey.iter().map(|(_, frame)| light(frame)).fold(self.fastest_speed(), f64::max);
        let upwind = UPWIND * speed / self.grid.spacing::<f64>();
        upwind.min(DAMPING_PER_GAIN * gains.fold(0.0, f64::max))
    }

    /// The largest |dx/dt| of the gauge modes.
    pub fn fastest_speed(&self) -> f64 {
        let speeds = self.survey.iter().flat_map(|(_, frame)| self.prescription.speeds(frame));
        speeds.map(f64::abs).fold(0.0, f64::max)
    }

    /// The longest step that is safe for the gauge fields of modes up to this one.
    pub fn longest_step(&self, method: Method, highest: Mode) -> f64 {
        if self.is_inherited {
            return f64::INFINITY;
        }
        let (order, dx) = (method.order as usize, self.grid.spacing::<f64>());
        let wavenumber = stability::largest_wavenumber(order) / dx;
        // p_n obeys a wave equation whose barrier is 2ν times that of the master function.
        let barrier = 2.0 * self.prescription.density_weight * highest.angular();
        let frequency = |(x, frame): &(f64, BackgroundFrame)| {
            let ([lesser, greater], fading) = (self.prescription.speeds(frame), self.fading(*x));
            let [centre, width] =
                [greater + lesser, greater - lesser].map(|s| s.abs() / 2.0 * wavenumber);
            let wave =
                centre + (width.squared() + barrier * (frame.alpha / frame.r).squared()).sqrt();
            fading.weight * wave + fading.decay
        };
        let at_inflow = |(point, place): (usize, &(f64, BackgroundFrame))| {
            let enters =
                !self.inflow(Mode { parity: Parity::Even, ..highest }, 0.0, point).is_empty();
            let [lesser, greater] = self.prescription.speeds(&place.1);
            let coupling = self.gain(&place.1) * dx / greater.max(-lesser);
            enters.then(|| frequency(place) / stability::inflow_share(coupling, false))
        };
        let edges = [(0, &self.survey[0]), (self.grid.cells, &self.survey[self.survey.len() - 1])];
        let frequencies =
            self.survey.iter().map(frequency).chain(edges.into_iter().filter_map(at_inflow));
        let limit = stability::cfl_limit(order, method.time_order as usize, method.dissipation);
        let of_waves = CFL_SAFETY * limit * wavenumber * dx / frequencies.fold(0.0, f64::max);
        of_waves.min(STRONGEST_FILTER / self.damping_rate)
    }
}
