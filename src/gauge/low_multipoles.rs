//! The gauge equations of l = 0 and l = 1.
//!
//! These modes have no master function, so their gauge can be evolved by itself when it is wanted.
//! The solver carries it on a mode with l = 2, whose master function is zero.

use std::sync::Arc;

use num_complex::{Complex, Complex64};

use super::GaugeEvolution;
use crate::math::expression::Expression;
use crate::physics::{Mode, Parity};
use crate::solver::{GaugeEquations, GaugeInflow, GaugeSystem};

pub const MASS: Mode = Mode { l: 0, m: 0, parity: Parity::Even };
pub const AXIAL_SPIN: Mode = Mode { l: 1, m: 0, parity: Parity::Odd };
pub const EQUATORIAL_SPIN: Mode = Mode { l: 1, m: 1, parity: Parity::Odd };
/// Sorted.
pub const LOW_MULTIPOLES: [Mode; 5] = [
    MASS,
    Mode { parity: Parity::Even, ..AXIAL_SPIN },
    AXIAL_SPIN,
    Mode { parity: Parity::Even, ..EQUATORIAL_SPIN },
    EQUATORIAL_SPIN,
];

/// The equations of `mode`, whichever mode the solver asks for.
pub struct LowMultipole {
    pub gauge: Arc<GaugeEvolution>,
    pub mode: Mode,
    /// Zero unless l = 0.
    pub delta_mass: f64,
}

impl LowMultipole {
    /// The mode for the solver. It has as many real functions.
    pub fn carrier(&self) -> Mode {
        Mode { l: 2, ..self.mode }
    }
}

impl GaugeSystem for LowMultipole {
    fn initial(&self, _: Mode, x: f64, _: Option<[Complex64; 3]>) -> [Complex64; 3] {
        self.gauge.initial(self.mode, x, None)
    }

    /// For l = 0, δM stands in the place of Z.
    fn equations(&self, _: Mode, t: f64, point: usize) -> GaugeEquations {
        let mut equations = self.gauge.equations(self.mode, t, point);
        for (drive, master) in equations.drive.iter_mut().zip(std::mem::take(&mut equations.master))
        {
            drive[1] += master[0] * self.delta_mass;
        }
        equations
    }

    fn prescribed(&self, _: Mode) -> [Complex<Option<&Expression>>; 3] {
        self.gauge.prescribed(self.mode)
    }

    fn inflow(&self, _: Mode, t: f64, point: usize) -> Vec<GaugeInflow> {
        self.gauge.inflow(self.mode, t, point)
    }

    fn has_steady_inflow(&self, _: Mode) -> bool {
        self.gauge.has_steady_inflow(self.mode)
    }

    fn damping_rate(&self) -> f64 {
        self.gauge.damping_rate()
    }

    fn is_inherited(&self) -> bool {
        false
    }

    fn interior_points(&self) -> usize {
        self.gauge.interior_points()
    }

    fn lengths(&self, _: Mode, r: f64) -> [f64; 3] {
        self.gauge.lengths(self.mode, r)
    }

    fn given_squares(&self, _: Mode, t: f64, point: usize) -> f64 {
        self.gauge.given_squares(self.mode, t, point) + self.delta_mass * self.delta_mass
    }
}
