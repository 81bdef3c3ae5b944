//! The energy and the angular momentum that the horizon has absorbed by each row.
//!
//! Between rows the master functions are interpolated with their derivatives, and the fluxes of the
//! interpolants are integrated. The fluxes themselves vary twice as fast, and would need finer rows.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2, ArrayView2};
use num_complex::Complex64;

use crate::math::hermite::HermiteStencil;
use crate::math::lagrange::window;
use crate::math::quadrature::gauss_nodes;
use crate::physics::Mode;
use crate::physics::horizon::{anticipation_time, sideways_torque};
use crate::physics::radiation::{angular_momentum_flux, energy_flux};

/// The rows that an interpolant goes through: near the ends, where a long one magnifies errors, and
/// elsewhere. The second pair gives the result that estimates the error.
const WIDTHS: [[usize; 2]; 2] = [[6, 12], [5, 10]];

pub struct HorizonWaves<'a> {
    pub modes: &'a [Mode],
    pub times: &'a [f64],
    pub z: ArrayView2<'a, Complex64>,
    pub z_dot: ArrayView2<'a, Complex64>,
}

pub struct Absorbed {
    /// ∫ F dv from the first row, with F the flux of energy.
    pub energy: Array1<f64>,
    /// ∫ exp((v − v′)/4M) F(v′) dv′ over the future: the law of Hawking and Hartle (1972).
    pub awaited: Array1<f64>,
    pub spin: Array2<f64>,
    /// That of `energy`, relative to its last value.
    pub error: f64,
}

impl HorizonWaves<'_> {
    pub fn absorbed(&self, mass: f64) -> Absorbed {
        let (rows, scale) = (self.times.len(), anticipation_time(mass));
        let columns: BTreeMap<Mode, usize> = self.modes.iter().copied().zip(0..).collect();
        let next_in_m = |mode: &Mode| columns.get(&Mode { m: mode.m + 1, ..*mode }).copied();
        let neighbours: Vec<Option<usize>> = self.modes.iter().map(next_in_m).collect();

        let (mut energy, mut awaited) = (Array1::zeros(rows), Array1::zeros(rows));
        let (mut spin, mut drift, mut error) = (Array2::zeros((rows, 3)), 0.0, 0.0_f64);
        for row in 1..rows {
            let (from, to) = (self.times[row - 1], self.times[row]);
            let (mut sums, mut weighted, mut weights) = ([0.0; 4], 0.0, 0.0);
            for (v, weight) in gauss_nodes(from, to) {
                let [fluxes, rough] = WIDTHS.map(|widths| self.fluxes(row, v, widths, &neighbours));
                sums.iter_mut().zip(fluxes).for_each(|(sum, flux)| *sum += weight * flux);
                drift += weight * (rough[0] - fluxes[0]);
                let early = weight * ((from - v) / scale).exp();
                (weighted, weights) = (weighted + early * fluxes[0], weights + early);
            }
            energy[row] = energy[row - 1] + sums[0];
            (0..3).for_each(|axis| spin[[row, axis]] = spin[[row - 1, axis]] + sums[axis + 1]);
            // A steady flux is integrated exactly, however far apart the rows are.
            let exact = -scale * ((from - to) / scale).exp_m1();
            awaited[row - 1] = exact * weighted / weights.max(f64::MIN_POSITIVE);
            error = error.max(drift.abs());
        }
        let last = self.modes.iter().zip(self.z_dot.row(rows - 1));
        awaited[rows - 1] = scale * last.map(|(&mode, &it)| energy_flux(mode, it)).sum::<f64>();
        for row in (1..rows).rev() {
            let later = awaited[row] * ((self.times[row - 1] - self.times[row]) / scale).exp();
            awaited[row - 1] += later;
        }
        let error = if error > 0.0 { error / energy[rows - 1] } else { 0.0 };
        Absorbed { energy, awaited, spin, error }
    }

    /// The rates of (E, Jx, Jy, Jz) at a time `v` in the interval that ends at `row`.
    fn fluxes(
        &self,
        row: usize,
        v: f64,
        [least, most]: [usize; 2],
        neighbours: &[Option<usize>],
    ) -> [f64; 4] {
        let rows = self.times.len();
        let centred = 2 * row.min(rows - row);
        let stencil =
            HermiteStencil::new(self.times, window(rows, row, centred.clamp(least, most)), v);
        let interpolate = |k: usize| stencil.apply(|i| [self.z[[i, k]], self.z_dot[[i, k]]]);
        let values: Vec<[Complex64; 2]> = (0..self.modes.len()).map(interpolate).collect();
        let (mut energy, mut sideways, mut axial) = (0.0, Complex64::ZERO, 0.0);
        for ((&mode, &[z, z_dot]), neighbour) in self.modes.iter().zip(&values).zip(neighbours) {
            energy += energy_flux(mode, z_dot);
            axial += angular_momentum_flux(mode, z, z_dot);
            if let Some(k) = *neighbour {
                sideways += sideways_torque(mode, [z, z_dot], values[k]);
            }
        }
        [energy, sideways.re, sideways.im, axial]
    }
}
