//! The reconstructed four-metric against Einstein's equations, by textbook formulas alone.
//!
//! Its components are differenced in all four coordinates. The curvature of g + i ε δg then has the
//! linearised curvature as its imaginary part.

use std::array::from_fn;
use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt::Write;

use nalgebra::Matrix4;
use num_complex::Complex64;

use super::bounds;
use super::slices::{assert_converges, largest, series};
use crate::support::{Sandbox, Waveforms, repository};

const AXES: [&str; 4] = ["t", "x", "theta", "phi"];
const EPSILON: f64 = 1e-30;
/// The weights of a value and its first two derivatives, at sixth order.
const WEIGHTS: [[f64; 7]; 3] = [
    [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0],
    [-1.0 / 60.0, 0.15, -0.75, 0.0, 0.75, -0.15, 1.0 / 60.0],
    [1.0 / 90.0, -0.15, 1.5, -49.0 / 18.0, 1.5, -0.15, 1.0 / 90.0],
];
const BLOCK: usize = 7 * 7 * 7;

type Tensor = Matrix4<Complex64>;

/// Seven slices, with a block of 7³ points about one event.
struct Patch<'a> {
    slices: &'a [Waveforms],
    first: usize,
    steps: [f64; 4],
}

fn indices<const N: usize>(size: usize) -> impl Iterator<Item = [usize; N]> {
    (0..size.pow(N as u32)).map(move |n| from_fn(|k| n / size.pow((N - 1 - k) as u32) % size))
}

impl Patch<'_> {
    fn value(&self, name: &str, [t, x, theta, phi]: [usize; 4]) -> f64 {
        self.slices[t].0[&format!("points/{name}")][[self.first + (x * 7 + theta) * 7 + phi, 0]].re
    }

    fn centre(&self, name: &str) -> f64 {
        self.value(name, [3; 4])
    }

    fn metric(&self, at: [usize; 4]) -> Tensor {
        let [alpha, beta, gamma, r, theta] =
            ["alpha", "beta", "gamma", "r", "theta"].map(|name| self.value(name, at));
        Tensor::from_fn(|a, b| {
            let (a, b) = (a.min(b), a.max(b));
            let background = match (a, b) {
                (0, 0) => (gamma * beta).powi(2) - alpha * alpha,
                (0, 1) => gamma * gamma * beta,
                (1, 1) => gamma * gamma,
                (2, 2) => r * r,
                (3, 3) => (r * theta.sin()).powi(2),
                _ => 0.0,
            };
            let change = self.value(&format!("delta_g_{}{}", AXES[a], AXES[b]), at);
            Complex64::new(background, EPSILON * change)
        })
    }

    fn derivative(&self, axes: &[usize]) -> Tensor {
        let orders: [usize; 4] = from_fn(|axis| axes.iter().filter(|&&a| a == axis).count());
        let scale: f64 = axes.iter().map(|&axis| self.steps[axis]).product();
        let weight = |at: [usize; 4]| (0..4).map(|k| WEIGHTS[orders[k]][at[k]]).product::<f64>();
        let terms = indices(7).filter(|&at| weight(at) != 0.0);
        terms.map(|at| self.metric(at) * Complex64::from(weight(at) / scale)).sum()
    }

    /// The relative errors of the Ricci tensor, of the lapse and K_ij, and of Ψ4 and Ψ0.
    fn errors(&self) -> [f64; 3] {
        let inverse = self.metric([3; 4]).try_inverse().unwrap();
        let first: [Tensor; 4] = from_fn(|a| self.derivative(&[a]));
        let second: [[Tensor; 4]; 4] = from_fn(|a| from_fn(|b| self.derivative(&[a, b])));
        let christoffel = |a: usize, b: usize, c: usize| {
            (first[b][(a, c)] + first[c][(a, b)] - first[a][(b, c)]) / 2.0
        };
        let riemann = |[a, b, c, d]: [usize; 4]| {
            let products = indices(4).map(|[e, f]| {
                inverse[(e, f)]
                    * (christoffel(e, b, c) * christoffel(f, a, d)
                        - christoffel(e, b, d) * christoffel(f, a, c))
            });
            (second[b][c][(a, d)] + second[a][d][(b, c)]
                - second[b][d][(a, c)]
                - second[a][c][(b, d)])
                / 2.0
                + products.sum::<Complex64>()
        };
        let linear = |value: Complex64| value.im / EPSILON;
        let [alpha, beta, gamma, r, theta] =
            ["alpha", "beta", "gamma", "r", "theta"].map(|name| self.centre(name));
        let lengths = [alpha, gamma, r, r * theta.sin()];
        let in_frame = |value: f64, axes: &[usize]| axes.iter().fold(value, |v, &a| v / lengths[a]);

        let curvature = largest(indices(4).map(|axes| in_frame(linear(riemann(axes)), &axes)));
        let ricci = largest(indices(4).map(|[b, d]| {
            let sum = indices(4).map(|[a, c]| inverse[(a, c)] * riemann([a, b, c, d])).sum();
            in_frame(linear(sum), &[b, d])
        }));

        // K_ij = α Γ^t_ij, with the sign of Sarbach and Tiglio.
        let lapse = (-inverse[(0, 0)]).sqrt().inv();
        let pairs = indices(4).filter(|&[i, j]| 0 < i && i <= j).map(|[i, j]| {
            let connection: Complex64 =
                (0..4).map(|e| inverse[(0, e)] * christoffel(e, i, j)).sum();
            let written = self.centre(&format!("delta_K_{}{}", AXES[i], AXES[j]));
            [linear(lapse * connection), written].map(|value| in_frame(value, &[i, j]))
        });
        let pairs: Vec<[f64; 2]> =
            pairs.chain([[linear(lapse), self.centre("delta_alpha")]]).collect();
        let slicing =
            largest(pairs.iter().map(|[a, b]| a - b)) / largest(pairs.iter().map(|p| p[0]));

        let weyl = [("psi4", -1.0), ("psi0", 1.0)].map(|(name, side)| {
            let null =
                [1.0 / alpha, side / gamma - beta / alpha, 0.0, 0.0].map(|c| c * FRAC_1_SQRT_2);
            let m = [0.0.into(), 0.0.into(), Complex64::ONE, Complex64::I * (side / theta.sin())]
                .map(|c| c * (FRAC_1_SQRT_2 / r));
            let scalar: Complex64 = indices(4)
                .map(|[a, b, c, d]| {
                    m[b] * m[d] * (null[a] * null[c] * linear(riemann([a, b, c, d])))
                })
                .sum();
            (scalar - Complex64::new(self.centre(name), self.centre(&format!("{name}_im")))).norm()
        });
        [ricci / curvature, slicing, largest(weyl) / curvature]
    }
}

/// Checks the events at `time` and at each of `places`, on grids of a length with the spacing
/// `coarse` and half of it.
pub fn check(
    input: &str,
    (length, coarse): (f64, f64),
    (time, places): (f64, &[f64]),
    reconstruction: &str,
) {
    let errors = [coarse, coarse / 2.0].map(|spacing| {
        let (sandbox, steps) =
            (Sandbox::new(), [spacing / 2.0, spacing / 2.0, spacing / 4.0, spacing / 4.0]);
        let mut points = String::from("x,theta,phi\n");
        for (place, offsets) in places.iter().flat_map(|x| indices::<3>(7).map(move |at| (x, at))) {
            let [x, theta, phi] =
                from_fn(|k| [*place, 1.1, 0.7][k] + (offsets[k] as f64 - 3.0) * steps[k + 1]);
            writeln!(points, "{x},{theta},{phi}").unwrap();
        }
        sandbox.write("points.csv", points);
        let cells = format!("--set grid.cells={}", (length / spacing).round());
        let reconstruction = format!("--points points.csv {reconstruction}");
        let slices = series(&sandbox, (input, &cells), (time, steps[0], 3), &reconstruction);
        let patch = |index| Patch { slices: &slices, first: index * BLOCK, steps }.errors();
        let all: Vec<[f64; 3]> = (0..places.len()).map(patch).collect();
        [0, 1, 2].map(|kind| largest(all.iter().map(|errors| errors[kind])))
    });
    for (kind, name) in ["Ricci tensor", "lapse and K_ij", "Weyl scalars"].into_iter().enumerate() {
        assert_converges(name, errors.map(|level| level[kind]), &bounds::VACUUM);
    }
}

const ANY_GAUGE: &str = "--gauge p_t=sin(x/3-t/2)/l --gauge p_x=cos(t/2)*x/9 --gauge G=sin(t/3+m)/x \
    --gauge k=x*cos(t/3) --gauge p_x_im=t/x --gauge k_l3_m2_im=sin(x/2) --gauge f=t*x/9 \
    --gauge G_l1_m1_im=t/x --gauge p_t_l1_m0=sin(x/4) --gauge p_x_l0_m0=t*t/x \
    --delta-mass 0.3 --spin 0.5,-0.7,0.4";

#[test]
fn kerr_schild_slices_give_a_vacuum_inside_and_outside_the_horizon_and_in_the_layer() {
    for parity in ["even", "odd"] {
        let input = format!(
            "modes: {{l: [2, 3], m: [0, 1], parity: {parity}}}
grid: {{inner: 1.4, outer: 31.4, layer_start: 11.4}}
initial_data: {{kind: gaussian, center: 8, width: 3}}
output: {{observers: [5]}}"
        );
        check(&input, (30.0, 0.1), (2.0, &[1.9, 6.0, 16.0]), "");
    }
}

#[test]
fn a_time_dependent_slicing_gives_a_vacuum_in_any_gauge_with_mass_and_spin() {
    let input = std::fs::read_to_string(repository("inputs/time-dependent.yaml"))
        .unwrap()
        .replace("width: 2}", "width: 2, amplitude: [0.8, 0.5]}")
        + "modes: {l: [2, 3], m: [1, 2], parity: [even, odd]}\n";
    // On a finer pair, the round-off of four derivatives of Z, at 4e-9, hides the order.
    check(&input, (60.0, 0.2), (3.0, &[7.0, 12.0]), ANY_GAUGE);
}
