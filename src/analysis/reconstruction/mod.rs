//! The perturbed metric and curvature on a slice, from its master functions.

mod harmonics;
mod solution;
pub mod tensors;

pub use solution::{GaugeChoice, SlicePoint, SliceSolution};

use ndarray::Array2;
use num_complex::Complex64;

use crate::gauge::gauge_names;
use crate::physics::perturbation::BackgroundFrame;
use crate::physics::{Mode, Parity};

/// A stored slice. Its fields have a row for each mode and a column for each point.
pub struct Snapshot {
    pub input: String,
    pub time: f64,
    pub x: Vec<f64>,
    pub modes: Vec<Mode>,
    pub master: Array2<Complex64>,
    pub master_x: Array2<Complex64>,
    pub master_t: Array2<Complex64>,
    pub gauge: Option<[Array2<Complex64>; 3]>,
}

/// The paper's gauge functions with their names, from (p_n, p_s, G) or (k, 0, 0).
pub fn named_gauge(
    mode: Mode,
    frame: &BackgroundFrame,
    gauge: [Complex64; 3],
) -> impl Iterator<Item = (&'static str, Complex64)> + use<> {
    let functions = match mode.parity {
        Parity::Even => frame.coordinate_gauge(gauge),
        Parity::Odd => gauge,
    };
    gauge_names(mode).iter().copied().zip(functions)
}
