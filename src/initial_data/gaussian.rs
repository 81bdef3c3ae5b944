//! A Gaussian pulse as initial data.

use num_complex::Complex;

use super::{AmplitudeInput, GaussianInput, PulseDirection};
use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::math::{DoubleDouble, Real};
use crate::physics::Mode;
use crate::solver::{Datum, Grid, InitialData};
use crate::spacetime::length_scale;

/// The kernel rounds values below 1e-136 away, and 31 digits must fit above that.
const SMALLEST_AMPLITUDE: f64 = 1e-100;

/// Beyond this many widths the pulse is below 1e-136 of its peak.
const EXTENT: f64 = 25.0;

pub struct Gaussian {
    background: Background,
    center: f64,
    width: f64,
    amplitude: [f64; 2],
    direction: PulseDirection,
}

impl Gaussian {
    /// Fills in the unset keys: a pulse of width M at x = 10 M, or one in the middle of a grid
    /// that has no room for that.
    pub fn resolve(
        keys: &mut GaussianInput,
        background: &Background,
        grid: &Grid,
        modes: &[Mode],
    ) -> Result<()> {
        let (scale, extent) = (length_scale(background.mass()), grid.outer - grid.inner);
        let usual = grid.inner < 5.0 * scale && 15.0 * scale < grid.outer;
        let center = *keys.center.get_or_insert(if usual {
            10.0 * scale
        } else {
            grid.inner + extent / 2.0
        });
        let width = *keys.width.get_or_insert(if usual { scale } else { extent / 25.0 });
        let amplitude = parts(*keys.amplitude.get_or_insert(AmplitudeInput::Real(1.0)));

        if !(grid.inner..=grid.outer).contains(&center) {
            let message = format!("{center} is off the grid; use {} to {}", grid.inner, grid.outer);
            return Err(Error::key("initial_data.center", message));
        }
        let size = amplitude[0].abs().max(amplitude[1].abs());
        if size != 0.0 && size < SMALLEST_AMPLITUDE {
            let message =
                format!("{size:e} would lose digits; use at least {SMALLEST_AMPLITUDE:e}");
            return Err(Error::key("initial_data.amplitude", message));
        }
        if amplitude[1] != 0.0 && modes.iter().all(|mode| mode.m == 0) {
            let message = format!(
                "{amplitude:?} is complex, but modes with m = 0 are real; use one number, or m > 0"
            );
            return Err(Error::key("initial_data.amplitude", message));
        }
        if amplitude[1] != 0.0 && modes.iter().any(|mode| mode.m == 0) {
            log::warn!("initial_data.amplitude: modes with m = 0 are real, and take its real part");
        }
        let cells = width / grid.spacing::<f64>();
        if cells < 1.5 {
            log::warn!(
                "initial_data.width: {width} is only {cells:.2} cells; the pulse needs more grid.cells"
            );
        }
        Ok(())
    }

    pub fn new(keys: &GaussianInput, background: &Background) -> Self {
        let GaussianInput {
            center: Some(center),
            width: Some(width),
            amplitude: Some(amplitude),
            direction,
        } = *keys
        else {
            unreachable!("defaults are filled in")
        };
        Self {
            background: background.clone(),
            center,
            width,
            amplitude: parts(amplitude),
            direction,
        }
    }

    fn datum<T: Real>(&self, x: T) -> Datum<T> {
        let offset = (x - self.center) / self.width;
        let zero = T::of(0.0);
        let (mut z, mut z_x, mut z_t) = (zero, zero, zero);
        if offset.value().abs() < EXTENT {
            z = (offset.squared() * -0.5).exp();
            z_x = -offset * z / self.width;
            z_t = match self.direction {
                PulseDirection::Static => zero,
                PulseDirection::Ingoing => -self.background.operator(zero, x).speed_in * z_x,
                PulseDirection::Outgoing => -self.background.operator(zero, x).speed_out * z_x,
            };
        }
        let scaled = |shape: T| Complex::new(shape * self.amplitude[0], shape * self.amplitude[1]);
        Datum { z: scaled(z), z_x: scaled(z_x), z_t: scaled(z_t) }
    }
}

impl InitialData for Gaussian {
    fn at(&self, _: Mode, x: f64) -> Datum<f64> {
        self.datum(x)
    }

    fn at_full_precision(&self, _: Mode, x: DoubleDouble) -> Option<Datum<DoubleDouble>> {
        Some(self.datum(x))
    }
}

fn parts(amplitude: AmplitudeInput) -> [f64; 2] {
    match amplitude {
        AmplitudeInput::Real(re) => [re, 0.0],
        AmplitudeInput::Complex(parts) => parts,
    }
}
