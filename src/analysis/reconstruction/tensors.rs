//! Sums the modes into tensor components in the coordinates (t, x, θ, φ).

use std::array::from_fn;

use num_complex::Complex64;

use super::harmonics::{AngularBasis, real_sum_weight};
use super::solution::{ModeAmplitudes, ModePerturbation, SlicePoint, SliceSolution};
use crate::physics::perturbation::BackgroundFrame;
use crate::physics::{Mode, Parity};

/// The real components, and then the two parts of each Weyl scalar.
const NAMES: [&str; 21] = [
    "delta_alpha",
    "delta_g_tt",
    "delta_g_tx",
    "delta_g_ttheta",
    "delta_g_tphi",
    "delta_g_xx",
    "delta_g_xtheta",
    "delta_g_xphi",
    "delta_g_thetatheta",
    "delta_g_thetaphi",
    "delta_g_phiphi",
    "delta_K_xx",
    "delta_K_xtheta",
    "delta_K_xphi",
    "delta_K_thetatheta",
    "delta_K_thetaphi",
    "delta_K_phiphi",
    "psi4",
    "psi4_im",
    "psi0",
    "psi0_im",
];
const TENSORS: usize = 17;

/// About what one point takes, in bytes.
pub const BYTES_PER_POINT: u64 = 1200;

/// The background and the summed perturbation at each point.
pub struct TensorFields {
    /// Each scalar field by its name.
    pub scalars: Vec<(&'static str, Vec<f64>)>,
    /// r (sin θ cos φ, sin θ sin φ, cos θ).
    pub positions: Vec<[f64; 3]>,
}

/// `points` are (x, θ, φ).
pub fn sum_modes(solution: &SliceSolution, points: &[[f64; 3]]) -> TensorFields {
    let (xs, x_index) = distinct(points.iter().map(|point| point[0]));
    let (thetas, theta_index) = distinct(points.iter().map(|point| point[1]));
    let frames: Vec<BackgroundFrame> = xs
        .iter()
        .map(|&x| BackgroundFrame::at(&solution.background, solution.snapshot.time, x))
        .collect();
    let mut sums = vec![[0.0; NAMES.len()]; points.len()];
    for mode in solution.modes() {
        let at = |(&x, frame)| {
            solution.at(mode, &SlicePoint { x, frame, stencil: solution.nodes.stencil_at(x) })
        };
        let radial: Vec<ModePerturbation> = xs.iter().zip(&frames).map(at).collect();
        let angular: Vec<AngularBasis> =
            thetas.iter().map(|&theta| AngularBasis::new(mode, theta)).collect();
        for (point, sum) in sums.iter_mut().enumerate() {
            let (sin, cos) = libm::sincos(f64::from(mode.m) * points[point][2]);
            let (i, j) = (x_index[point], theta_index[point]);
            add(sum, mode, &radial[i], frames[i].r, &angular[j], Complex64::new(cos, sin));
        }
    }

    let mut scalars = Vec::new();
    let mut field = |name, value: &dyn Fn(usize) -> f64| {
        scalars.push((name, (0..points.len()).map(value).collect()));
    };
    for (index, name) in ["x", "theta", "phi"].into_iter().enumerate() {
        field(name, &|point| points[point][index]);
    }
    for (index, name) in ["alpha", "beta", "gamma", "r"].into_iter().enumerate() {
        field(name, &|point| frames[x_index[point]].samples()[index]);
    }
    for (index, name) in NAMES.into_iter().enumerate() {
        field(name, &|point| sums[point][index]);
    }
    let position = |(&[_, theta, phi], &i): (&[f64; 3], &usize)| {
        let ((sin, cos), (sin_phi, cos_phi)) = (libm::sincos(theta), libm::sincos(phi));
        [sin * cos_phi, sin * sin_phi, cos].map(|direction| direction * frames[i].r)
    };
    TensorFields { scalars, positions: points.iter().zip(&x_index).map(position).collect() }
}

/// The distinct values in ascending order, and the place of each value among them.
fn distinct(values: impl Iterator<Item = f64> + Clone) -> (Vec<f64>, Vec<usize>) {
    let mut sorted: Vec<f64> = values.clone().collect();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted.dedup();
    let places = values.map(|value| sorted.partition_point(|&other| other < value)).collect();
    (sorted, places)
}

/// Adds a mode and its partner of −m. `phase` is e^(imφ).
fn add(
    sum: &mut [f64; NAMES.len()],
    mode: Mode,
    perturbation: &ModePerturbation,
    r: f64,
    harmonics: &AngularBasis,
    phase: Complex64,
) {
    let AngularBasis { scalar, even_vector, odd_vector, trace, even_tensor, odd_tensor, .. } =
        *harmonics;
    let term =
        |amplitude, harmonic: Complex64| (real_sum_weight(mode, amplitude) * phase * harmonic).re;
    // δα and δg_tμ; then δg_ij and δK_ij, each as (xx, xθ, xφ, θθ, θφ, φφ).
    let (lapse_and_shift, spatial): ([f64; 5], [[f64; 6]; 2]) = match perturbation.amplitudes {
        ModeAmplitudes::Even(d) => {
            let tensor = |xx, mixed, k, g| {
                let [theta, phi] = even_vector.map(|y| term(mixed, y));
                let [a, b, c] = from_fn(|i| r * r * (term(k, trace[i]) + term(g, even_tensor[i])));
                [term(xx, scalar), theta, phi, a, b, c]
            };
            let [theta, phi] = even_vector.map(|y| term(d.b2, y));
            (
                [term(d.a, scalar), term(d.h_tt, scalar), term(d.b1, scalar), theta, phi],
                [tensor(d.h, d.q, d.k, d.g), tensor(d.pi_h, d.pi_q, d.pi_k, d.pi_g)],
            )
        }
        ModeAmplitudes::Odd(d) => {
            let tensor = |mixed, angular| {
                let [theta, phi] = odd_vector.map(|s| term(mixed, s));
                let [a, b, c] = odd_tensor.map(|s| 2.0 * term(angular, s));
                [0.0, theta, phi, a, b, c]
            };
            let [theta, phi] = odd_vector.map(|s| term(d.b, s));
            ([0.0, 0.0, 0.0, theta, phi], [tensor(d.h1, d.h2), tensor(d.pi1, d.pi2)])
        }
    };
    let components = lapse_and_shift.iter().chain(spatial.as_flattened());
    sum.iter_mut().zip(components).for_each(|(sum, component)| *sum += component);

    // ψ(l, −m) = ±(−1)^m conj ψ(l, m), with − for odd parity, whose ψ has a factor i.
    let mirror = match (mode.m, mode.parity) {
        (0, _) => 0.0,
        (_, Parity::Even) => 1.0,
        (_, Parity::Odd) => -1.0,
    };
    let [own, partner] = harmonics.radiative;
    for (index, psi) in [perturbation.weyl.psi4, perturbation.weyl.psi0].into_iter().enumerate() {
        let value = psi * phase * own[index] + (psi * phase).conj() * partner[index] * mirror;
        sum[TENSORS + 2 * index] += value.re;
        sum[TENSORS + 2 * index + 1] += value.im;
    }
}
