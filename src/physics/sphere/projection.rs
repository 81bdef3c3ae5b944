//! From Cartesian components, each expanded as a scalar, to the amplitudes of tensor harmonics.
//!
//! With n the radial unit vector and m = e_θ + i e_φ, a field e Y_A + o S_A has m-component
//! −√L (e + i o) 1Y, and e Y_AB + o S_AB has mm-component σ (e + i o) 2Y. Products of n, m and m̄
//! have l ≤ 2, so the map couples only neighbouring l and m. It is tabulated once, by quadrature.
//! Here L = l (l + 1), σ² = (l + 2)!/(l − 2)!, and sY is a spin-weighted harmonic.

use std::{f64::consts::TAU, mem};

use gauss_quad::GaussLegendre;
use num_complex::Complex64;

use crate::physics::radiation::spin_harmonic_profiles;
use crate::physics::{Mode, Parity};

/// The fields gxx, gxy, gxz, gyy, gyz, gzz, the shift vector's x, y, z, and the lapse.
pub const FIELDS: usize = 10;

/// One (l, m) part of the fields in the flat orthonormal frame. Pairs are indexed by [`Parity`].
#[derive(Clone, Copy)]
pub struct AdmParts<V> {
    pub lapse: V,
    pub shift_radial: V,
    pub shift_tangential: [V; 2],
    pub radial: V,
    /// Half the trace over the sphere's directions.
    pub trace: V,
    pub mixed: [V; 2],
    pub trace_free: [V; 2],
}

impl<V> AdmParts<V> {
    pub fn map<W>(&self, f: impl Fn(&V) -> W) -> AdmParts<W> {
        AdmParts {
            lapse: f(&self.lapse),
            shift_radial: f(&self.shift_radial),
            shift_tangential: self.shift_tangential.each_ref().map(&f),
            radial: f(&self.radial),
            trace: f(&self.trace),
            mixed: self.mixed.each_ref().map(&f),
            trace_free: self.trace_free.each_ref().map(&f),
        }
    }
}

/// A linear form on the coefficients, whose index is field × (band + 1)² + l² + l + m.
#[derive(Default)]
pub struct Projector(Vec<(usize, Complex64)>);

impl Projector {
    pub fn apply(&self, coefficients: &[Complex64]) -> Complex64 {
        self.0.iter().map(|&(index, weight)| weight * coefficients[index]).sum()
    }
}

/// A contraction of the fields with the frame. Those with spin have a conjugate, with m̄ for m.
#[derive(Clone, Copy)]
enum Contraction {
    Lapse,
    ShiftN,
    ShiftM,
    MetricNN,
    MetricTrace,
    MetricNM,
    MetricMM,
}

impl Contraction {
    fn spin(self) -> i32 {
        match self {
            Self::ShiftM | Self::MetricNM => 1,
            Self::MetricMM => 2,
            _ => 0,
        }
    }

    /// What multiplies each field at a point.
    fn factors(self, theta: f64, phi: f64) -> [Complex64; FIELDS] {
        let ((sin, cos), (sin_phi, cos_phi)) = (libm::sincos(theta), libm::sincos(phi));
        let n = [sin * cos_phi, sin * sin_phi, cos].map(Complex64::from);
        let m = [(cos * cos_phi, -sin_phi), (cos * sin_phi, cos_phi), (-sin, 0.0)]
            .map(|(re, im)| Complex64::new(re, im));
        let symmetric = |a: [Complex64; 3], b: [Complex64; 3]| {
            [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)]
                .map(|(i, j)| if i == j { a[i] * b[i] } else { a[i] * b[j] + a[j] * b[i] })
        };
        let mut factors = [Complex64::ZERO; FIELDS];
        let mut place = |first: usize, values: &[Complex64]| {
            factors[first..first + values.len()].copy_from_slice(values);
        };
        match self {
            Self::Lapse => place(9, &[Complex64::ONE]),
            Self::ShiftN => place(6, &n),
            Self::ShiftM => place(6, &m),
            Self::MetricNN => place(0, &symmetric(n, n)),
            Self::MetricTrace => place(0, &symmetric(m, m.map(|part| part.conj() / 2.0))),
            Self::MetricNM => place(0, &symmetric(n, m)),
            Self::MetricMM => place(0, &symmetric(m, m)),
        }
        factors
    }

    /// The coefficients of exp(i k φ) in [`Self::factors`], for k = −2 to 2.
    fn azimuthal_modes(self, theta: f64) -> [[Complex64; FIELDS]; 5] {
        let mut modes = [[Complex64::ZERO; FIELDS]; 5];
        for phi in (0..5).map(|j| TAU * f64::from(j) / 5.0) {
            let factors = self.factors(theta, phi);
            for (k, mode) in (-2..=2).zip(&mut modes) {
                let (sin, cos) = libm::sincos(f64::from(k) * phi);
                for (sum, factor) in mode.iter_mut().zip(factors) {
                    *sum += factor * Complex64::new(cos, -sin) / 5.0;
                }
            }
        }
        modes
    }
}

/// Gauss-Legendre quadrature that is exact for the couplings of scalar modes up to `band`.
struct PolarQuadrature {
    band: u32,
    nodes: Vec<PolarNode>,
}

struct PolarNode {
    theta: f64,
    /// It includes the 2π of the integral over φ.
    weight: f64,
}

impl PolarQuadrature {
    /// sY_lm(θ, 0) by node and l.
    fn profiles(&self, spin: i32, m: i32) -> Vec<Vec<f64>> {
        self.nodes
            .iter()
            .map(|node| spin_harmonic_profiles(spin, self.band, m, node.theta))
            .collect()
    }

    /// The even and odd amplitudes of a contraction, for one m and each l from m to `band` − 2.
    fn forms(&self, contraction: Contraction, m: u32) -> Vec<[Projector; 2]> {
        let spin = contraction.spin();
        let count = (self.band as usize + 1).pow(2);
        let factors: Vec<_> =
            self.nodes.iter().map(|n| contraction.azimuthal_modes(n.theta)).collect();
        let [plus, minus] = [spin, -spin].map(|spin| self.profiles(spin, m as i32));
        let scalars: Vec<_> = (-2..=2).map(|k| self.profiles(0, m as i32 - k)).collect();
        let forms_of = |l: usize| {
            let mode = Mode { l: l as u32, m, parity: Parity::Even };
            let (norm, sign) = match spin {
                _ if l < spin as usize => return Default::default(),
                0 => (1.0, 1.0),
                1 => (-mode.angular().sqrt(), -1.0),
                _ => (mode.sigma(), 1.0),
            };
            let mut forms: [Projector; 2] = Default::default();
            for (k, source_l) in (0..5).flat_map(|k| (l.max(2) - 2..=l + 2).map(move |n| (k, n))) {
                let mut sums = [[Complex64::ZERO; 2]; FIELDS];
                for (j, node) in self.nodes.iter().enumerate() {
                    let weight = node.weight * scalars[k][j][source_l];
                    for (field, sum) in sums.iter_mut().enumerate() {
                        sum[0] += factors[j][k][field] * (weight * plus[j][l]);
                        sum[1] += factors[j][4 - k][field].conj() * (sign * weight * minus[j][l]);
                    }
                }
                for (field, [with_m, with_conjugate]) in sums.into_iter().enumerate() {
                    let weights =
                        [with_m + with_conjugate, (with_conjugate - with_m) * Complex64::I];
                    for (form, weight) in forms.iter_mut().zip(weights) {
                        // Anything smaller is a coupling that a selection rule forbids.
                        if weight.norm_sqr() > 1e-24 {
                            let harmonic = source_l * (source_l + 1) + m as usize + 2 - k;
                            form.0.push((field * count + harmonic, weight / (2.0 * norm)));
                        }
                    }
                }
            }
            forms
        };
        (m as usize..=self.band as usize - 2).map(forms_of).collect()
    }
}

/// The linear forms that give the amplitudes of one harmonic.
pub struct HarmonicForms {
    pub l: u32,
    pub m: u32,
    pub parts: AdmParts<Projector>,
}

/// The forms of every (l, m) with 0 ≤ m ≤ l ≤ `band` − 2, in the order of l and then m.
pub fn projection(band: u32) -> Vec<HarmonicForms> {
    let rule = GaussLegendre::new(std::num::NonZero::<usize>::MIN.saturating_add(band as usize));
    let nodes = rule
        .iter()
        .map(|&(cos, weight)| PolarNode { theta: libm::acos(cos), weight: TAU * weight })
        .collect();
    let quadrature = PolarQuadrature { band, nodes };
    let mut all = Vec::new();
    for m in 0..=band - 2 {
        use Contraction::*;
        let mut forms = [Lapse, ShiftN, ShiftM, MetricNN, MetricTrace, MetricNM, MetricMM]
            .map(|contraction| quadrature.forms(contraction, m));
        for l in m..=band - 2 {
            let mut take = |c: Contraction| mem::take(&mut forms[c as usize][(l - m) as usize]);
            let even = |[even, _]: [Projector; 2]| even;
            let parts = AdmParts {
                lapse: even(take(Lapse)),
                shift_radial: even(take(ShiftN)),
                shift_tangential: take(ShiftM),
                radial: even(take(MetricNN)),
                trace: even(take(MetricTrace)),
                mixed: take(MetricNM),
                trace_free: take(MetricMM),
            };
            all.push(HarmonicForms { l, m, parts });
        }
    }
    all.sort_by_key(|forms| (forms.l, forms.m));
    all
}
