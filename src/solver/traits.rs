//! What initial data, sources, boundary data and gauges give to the solver.
//!
//! Each method is a pure function of its arguments, which is what keeps the bits the same on any
//! layout and across a restart.

use std::ops::Range;
use std::sync::Arc;

use num_complex::{Complex, Complex64};

use super::{Observables, Observer};
use crate::geometry::Background;
use crate::math::DoubleDouble;
use crate::math::expression::Expression;
use crate::math::power_series::{PowerSeries, TERMS};
use crate::parallel::World;
use crate::physics::Mode;

/// A master function and its first derivatives at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Datum<T> {
    pub z: Complex<T>,
    pub z_x: Complex<T>,
    pub z_t: Complex<T>,
}

impl<T: Copy> Datum<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Datum<U> {
        let both = |z: Complex<T>| Complex::new(convert(z.re), convert(z.im));
        Datum { z: both(self.z), z_x: both(self.z_x), z_t: both(self.z_t) }
    }
}

/// The master functions on the slice t = 0.
pub trait InitialData: Send + Sync {
    fn at(&self, mode: Mode, x: f64) -> Datum<f64>;

    /// The same to 30 digits, for data that have them.
    fn at_full_precision(&self, _mode: Mode, _x: DoubleDouble) -> Option<Datum<DoubleDouble>> {
        None
    }

    /// The gauge functions, for data that come in a gauge of their own.
    fn gauge(&self, _mode: Mode, _x: f64) -> Option<[Complex64; 3]> {
        None
    }

    /// The error that the sampling and the rounding of the user's data cause in the waves, relative
    /// to their peak. It is 0 for formulas, and `None` where it cannot be estimated.
    fn sampling_error(&self) -> Option<f64> {
        Some(0.0)
    }
}

/// A prescribed term on the right of ∂t² Z = c1 ∂t Z' + c2 Z'' + ….
pub trait Source: Send + Sync {
    /// The term at time `t`, or `None` if it vanishes on all of `points`. It is asked for once a
    /// step, and a few steps past the end of the run.
    fn sample(&self, t: f64, modes: &[Mode], points: &Range<usize>) -> Option<SourceSample>;

    /// Whether its term in a mode at t = 0 has always been there, so that the mode must start from
    /// the static solution for that term.
    fn starts_static(&self, _mode: Mode) -> bool {
        false
    }

    /// A source that is not smoothed has no samples, and gives its jump instead.
    fn sharp(&self) -> Option<&dyn SharpSource> {
        None
    }

    /// Those that a report on it needs, beside the input's.
    fn observers(&self) -> Vec<Observer> {
        Vec::new()
    }

    /// The error that the sampling and the rounding of the user's data cause in the waves, relative
    /// to their peak. It is 0 for formulas, and `None` where it cannot be estimated.
    fn sampling_error(&self) -> Option<f64> {
        Some(0.0)
    }
}

/// A source at one moving point of a stationary slicing, across which Z and Z' jump.
pub trait SharpSource {
    /// Its x, until it leaves the grid through the inner edge.
    fn position(&self, t: f64) -> Option<f64>;

    /// The time at which it reaches its full strength.
    fn risen(&self) -> f64;

    /// `None` if there is no jump yet.
    fn jump(&self, t: f64, modes: &[Mode]) -> Option<JumpSample>;

    /// The names of what an observer that moves with it records for each harmonic.
    fn observable_names(&self) -> &'static [&'static str];

    fn observables(&self, background: &Background, x: f64) -> Box<dyn Observables>;
}

/// Taylor series along the worldline, in the time since the sample's.
pub struct JumpSample {
    /// Of x.
    pub path: PowerSeries,
    /// For each mode, the terms of the jump of Z and then of Z', outer side less inner.
    pub data: Vec<[Complex64; 2 * TERMS]>,
}

/// For mode k, the term at grid point `first + i` is Σ_s `amplitudes[k S + s]` `shapes[s][i]`,
/// with S the number of shapes. The shapes cover the whole term, whichever points were asked for.
pub struct SourceSample {
    pub first: usize,
    /// One or more, all of one length.
    pub shapes: Vec<Vec<f64>>,
    pub amplitudes: Vec<Complex64>,
}

/// The master functions at the inner edge, which then lies outside the horizon.
pub trait BoundaryData: Send + Sync {
    /// Fills `terms[k]` with the k-th Taylor coefficient of Z(t + s dt) in s, for 0 ≤ s ≤ 1.
    fn taylor(&self, mode: Mode, t: f64, dt: f64, terms: &mut [Complex64]);

    /// Collective. If each rank has read only a portion of the modes, the same data with those of
    /// these numbers.
    fn with_modes(&self, _world: &World, _modes: Range<usize>) -> Option<Arc<dyn BoundaryData>> {
        None
    }

    /// The largest |Z| in all the data, if it is known. It sets the monitors' scale.
    fn peak(&self, _mode: Mode) -> f64 {
        0.0
    }

    /// The error that the sampling and the rounding of the user's data cause in the waves, relative
    /// to their peak. It is 0 for formulas, and `None` where it cannot be estimated.
    fn sampling_error(&self) -> Option<f64> {
        Some(0.0)
    }
}

/// Three gauge functions g of each mode, which the master function drives and never feels.
pub trait GaugeSystem: Send + Sync {
    /// The functions at t = 0, where the initial data may have `given` some of their own.
    fn initial(&self, mode: Mode, x: f64, given: Option<[Complex64; 3]>) -> [Complex64; 3];

    /// On a stationary slicing they ignore t.
    fn equations(&self, mode: Mode, t: f64, point: usize) -> GaugeEquations;

    /// The given values of the lapse and the shift. A part without an expression is zero.
    fn prescribed(&self, mode: Mode) -> [Complex<Option<&Expression>>; 3];

    /// The gauge modes that enter at the first or the last grid point, with their data.
    fn inflow(&self, mode: Mode, t: f64, point: usize) -> Vec<GaugeInflow>;

    /// Whether `inflow` ignores t.
    fn has_steady_inflow(&self, mode: Mode) -> bool;

    /// The rate at which the shortest wave of the grid must at least be damped in these functions.
    fn damping_rate(&self) -> f64;

    /// Whether the run began under version 0.1.0. It then keeps that version's edges and series.
    fn is_inherited(&self) -> bool;

    /// The points at which lapse and shift are those prescribed, from the first on.
    fn interior_points(&self) -> usize;

    /// For each function, the proper length by which a unit of it moves a point at the radius `r`.
    fn lengths(&self, mode: Mode, r: f64) -> [f64; 3];

    /// The sum of the squares of all that the user gives at a point, as a scale for the functions.
    fn given_squares(&self, mode: Mode, t: f64, point: usize) -> f64;
}

/// ∂t g_a = `master[a]`·(Z, Z', ∂t Z, Z'', ∂t Z') + `value[a]`·g + `slope[a]`·g' + `drive[a]`·(p_a, 1),
/// with p the prescribed values.
#[derive(Clone, Copy, Debug, Default)]
pub struct GaugeEquations {
    pub master: [[f64; 5]; 3],
    pub value: [[f64; 3]; 3],
    pub slope: [[f64; 3]; 3],
    pub drive: [[f64; 2]; 3],
}

/// The condition `measure`·g = `target` on a gauge mode that enters the grid.
#[derive(Clone, Copy, Debug)]
pub struct GaugeInflow {
    /// The mode's dx/dt.
    pub speed: f64,
    pub measure: [f64; 3],
    /// The mode's right eigenvector, scaled so that `measure`·`direction` = 1.
    pub direction: [f64; 3],
    pub target: Complex64,
}
