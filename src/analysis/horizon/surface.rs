//! The horizon at one time, summed over its harmonics.

use std::f64::consts::{PI, TAU};

use ndarray::{Array2, ArrayView1};
use num_complex::Complex64;

use super::Horizon;
use crate::error::{Error, Result};
use crate::physics::radiation::spin_harmonic_profiles;

/// The largest change of radius of a drawn horizon, as a share of 2M.
const DRAWN_CHANGE: f64 = 0.2;

/// Fields on the horizon, each with a row for each θ and a column for each φ.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HorizonSurface {
    /// The Ricci scalar, less the unperturbed 1/2M². The Gauss curvature is half the Ricci scalar.
    pub delta_curvature: Array2<f64>,
    /// Im Ψ2, which is half the curl of the rotation form.
    pub im_psi2: Array2<f64>,
    /// r − 2M of the surface in flat space that has the horizon's metric.
    pub embedding: Array2<f64>,
    /// r − 2M in Regge-Wheeler gauge.
    pub displacement: Array2<f64>,
    /// σ_AB m^A m^B, with m = (e_θ + i e_φ)/√2.
    pub shear: Array2<Complex64>,
}

/// The embedded horizon on a grid that includes both poles, and φ = 0 and 2π.
pub struct HorizonShape {
    pub theta: Vec<f64>,
    pub phi: Vec<f64>,
    pub fields: HorizonSurface,
    /// The factor by which `embedding` is drawn too large.
    pub magnification: f64,
    radius: f64,
}

impl Horizon {
    /// The fields of one row on a grid of angles, in radians.
    ///
    /// # Errors
    /// If there is no such row, or θ is not from 0 to π.
    pub fn surface(&self, row: usize, theta: &[f64], phi: &[f64]) -> Result<HorizonSurface> {
        let rows = self.advanced_time.len();
        if row >= rows {
            return Err(Error::input(format!("there is no row {row} among the horizon's {rows}")));
        }
        if !theta.iter().all(|it| (0.0..=PI).contains(it)) || !phi.iter().all(|it| it.is_finite()) {
            return Err(Error::input("θ must be from 0 to π, and φ finite"));
        }
        let sum = |spin, table: &Array2<Complex64>| self.sum(spin, table.row(row), theta, phi);
        let real = |table, factor: f64| sum(0, table).mapv(|value| factor * value.re);
        // Ψ2 = −R/4 + i Im Ψ2 has the modes −(I + i L)/4M².
        let per_area = self.mass.powi(-2);
        Ok(HorizonSurface {
            delta_curvature: real(&self.mass_moments, per_area),
            im_psi2: real(&self.spin_moments, -0.25 * per_area),
            embedding: real(&self.embedding, 1.0),
            displacement: real(&self.displacement, 1.0),
            shear: sum(2, &self.shear),
        })
    }

    /// Σ amplitude sY_lm, summed over l for each m first.
    fn sum(
        &self,
        spin: i32,
        amplitudes: ArrayView1<Complex64>,
        theta: &[f64],
        phi: &[f64],
    ) -> Array2<Complex64> {
        let mut terms: Vec<_> = self.harmonics.iter().zip(amplitudes).collect();
        terms.sort_by_key(|&(&(l, m), _)| (m, l));
        let mut values = Array2::zeros((theta.len(), phi.len()));
        for group in terms.chunk_by(|a, b| a.0.1 == b.0.1) {
            let (highest, m) = *group[group.len() - 1].0;
            let turns: Vec<_> = phi.iter().map(|phi| Complex64::cis(f64::from(m) * phi)).collect();
            for (mut ring, &theta) in values.rows_mut().into_iter().zip(theta) {
                let profiles = spin_harmonic_profiles(spin, highest, m, theta);
                let sum: Complex64 = group.iter().map(|&(it, z)| z * profiles[it.0 as usize]).sum();
                ring.iter_mut().zip(&turns).for_each(|(value, turn)| *value += sum * turn);
            }
        }
        values
    }
}

impl HorizonShape {
    /// With `cells` in θ and twice as many in φ. By default the deformation is magnified, or reduced,
    /// until it is plain to see.
    pub fn new(
        horizon: &Horizon,
        row: usize,
        cells: u32,
        magnification: Option<f64>,
    ) -> Result<Self> {
        let angles = |cells: u32, last: f64| -> Vec<f64> {
            (0..=cells).map(|i| last * (f64::from(i) / f64::from(cells))).collect()
        };
        let (theta, phi) = (angles(cells, PI), angles(2 * cells, TAU));
        let (fields, radius) = (horizon.surface(row, &theta, &phi)?, 2.0 * horizon.mass);
        let largest = fields.embedding.fold(0.0, |most, change| change.abs().max(most));
        let usual = Some(DRAWN_CHANGE * radius / largest).filter(|factor| factor.is_finite());
        let magnification = magnification.or(usual).unwrap_or(1.0);
        Ok(Self { theta, phi, fields, magnification, radius })
    }

    pub fn radius(&self, point: (usize, usize)) -> f64 {
        self.radius + self.magnification * self.fields.embedding[point]
    }

    pub fn position(&self, (i, j): (usize, usize)) -> [f64; 3] {
        let ((sin, cos), phi) = (self.theta[i].sin_cos(), self.phi[j]);
        [sin * phi.cos(), sin * phi.sin(), cos].map(|part| part * self.radius((i, j)))
    }

    /// The corners of each cell, anticlockwise as seen from outside.
    pub fn cells(&self) -> impl Iterator<Item = [(usize, usize); 4]> {
        let corners = |i, j| [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)];
        (1..self.theta.len()).flat_map(move |i| (1..self.phi.len()).map(move |j| corners(i, j)))
    }
}
