//! Splits the ADM variables on a sphere into a spherical background and its perturbations.
//!
//! The perturbed extrinsic curvature is that of Sarbach and Tiglio, Eqs. (39), (40) and (54), with
//! the shift vector δβ^x = u1 Y, δβ^A = u2 ∇^A Y + u S^A in place of their coshift.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::projection::{AdmParts, FIELDS, HarmonicForms, Projector, projection};
use crate::geometry::Metric;
use crate::math::{Dual, Real};
use crate::physics::perturbation::{BackgroundFrame, Even, Field, Jet, Odd};
use crate::physics::{Mode, Parity};

/// The background and the perturbations on one sphere at one time.
pub struct Decomposition {
    /// The spherical part, with the mass r (1 − r_s² + r_n²)/2. It has no second derivatives.
    pub frame: BackgroundFrame,
    pub angular_momentum: [f64; 3],
    /// The root mean square over the sphere of the four-metric's departure from its spherical
    /// part, in the orthonormal frame.
    pub nonlinearity: f64,
    /// Z, ∂t Z and Z' for each of [`Decomposer::modes`].
    pub master: Vec<Jet<Complex64>>,
}

/// ∂v Z at fixed retarded time, from ∂t Z and Z': 2 ∂v = ξ + ∇r = (r_s − r_n) (∂n + ∂s).
pub fn advanced_derivative(frame: &BackgroundFrame, z: &Jet<Complex64>) -> Complex64 {
    (frame.normal(z.t, z.x) + z.x / frame.gamma) * ((frame.r_s - frame.r_n) / 2.0)
}

impl Decomposition {
    /// du/dt = (α − γ β)/(r_s + r_n) along the sphere's worldline. It also holds in Vaidya's
    /// spacetime, whose mass falls, with u the time of observers at null infinity.
    pub fn retarded_rate(&self) -> f64 {
        let BackgroundFrame { alpha, beta, gamma, r_n, r_s, .. } = self.frame;
        (alpha - gamma * beta) / (r_s + r_n)
    }
}

pub struct Decomposer {
    band: u32,
    radius: f64,
    scaled_derivative: bool,
    forms: Vec<HarmonicForms>,
}

impl Decomposer {
    /// For scalar modes up to l = `band` on the sphere x = `radius`. With `scaled_derivative`, the
    /// radial derivatives still have to be multiplied by √(g^xx).
    pub fn new(band: u32, radius: f64, scaled_derivative: bool) -> Self {
        Self { band, radius, scaled_derivative, forms: projection(band) }
    }

    /// Reads the data with other values of the last two arguments of [`Self::new`].
    pub fn reinterpret(&mut self, radius: f64, scaled_derivative: bool) {
        (self.radius, self.scaled_derivative) = (radius, scaled_derivative);
    }

    /// A tensor harmonic draws on scalar modes up to l + 2.
    pub fn l_max(&self) -> u32 {
        self.band - 2
    }

    pub fn modes(&self) -> Vec<Mode> {
        let radiative = self.forms.iter().filter(|forms| forms.l >= 2);
        radiative
            .flat_map(|&HarmonicForms { l, m, .. }| {
                [Parity::Even, Parity::Odd].map(|parity| Mode { l, m, parity })
            })
            .collect()
    }

    /// `coefficients` holds the fields, their radial derivatives and their time derivatives.
    /// `None` if the spherical part is no metric.
    pub fn decompose(&self, coefficients: &[Complex64]) -> Option<Decomposition> {
        let size = FIELDS * (self.band as usize + 1).pow(2);
        let project = |form: &Projector| {
            let [value, x, t] = [0, 1, 2].map(|kind| form.apply(&coefficients[kind * size..]));
            Field { value, t, x, xx: Complex64::ZERO }
        };
        let spherical = self.forms[0].parts.map(project);
        let scale = match self.scaled_derivative {
            true => (spherical.radial.value.re / (4.0 * PI).sqrt()).sqrt().recip(),
            false => 1.0,
        };
        let mean = spherical
            .map(|f| Dual { value: f.value.re, t: f.t.re, x: f.x.re * scale } / (4.0 * PI).sqrt());
        if !(mean.lapse.value > 0.0 && mean.radial.value > 0.0 && mean.trace.value > 0.0) {
            return None;
        }
        let sphere = BackgroundSphere::new(self.radius, &mean);
        let mut result = Decomposition {
            frame: sphere.frame,
            angular_momentum: [0.0; 3],
            nonlinearity: 0.0,
            master: Vec::with_capacity(2 * self.forms.len()),
        };
        for &HarmonicForms { l, m, parts: ref forms } in &self.forms[1..] {
            let mut parts = forms.map(project);
            if self.scaled_derivative {
                parts = unscale(&parts, &mean, scale);
            }
            let mode = Mode { l, m, parity: Parity::Even };
            result.nonlinearity += mode.parts() as f64 * sphere.squared_norm(mode, &parts);
            let (odd, odd_slope) = sphere.odd(&parts);
            if l >= 2 {
                let (even, even_slope) = sphere.even(mode.angular(), &parts);
                result.master.push(sphere.frame.even_master(l, &even, &even_slope));
                result.master.push(sphere.frame.odd_master(l, &odd, &odd_slope));
                continue;
            }
            // From the orthonormal harmonics to the components of the unit radial vector.
            let spin = sphere.frame.spin_of(&odd) * (3.0 * mode.parts() as f64 / (4.0 * PI)).sqrt();
            match m {
                0 => result.angular_momentum[2] = spin.re,
                _ => result.angular_momentum[..2].copy_from_slice(&[-spin.re, spin.im]),
            }
        }
        result.nonlinearity = (result.nonlinearity / (4.0 * PI)).sqrt();
        Some(result)
    }
}

/// Multiplies the radial derivatives by √(g^xx) = `scale` (1 − δg_xx/2g_xx).
fn unscale(parts: &ModeParts, mean: &AdmParts<Dual<f64>>, scale: f64) -> ModeParts {
    let mut scaled = parts.map(|part| Field { x: part.x * scale, ..*part });
    let change = parts.radial.value / (2.0 * mean.radial.value);
    scaled.lapse.x -= change * mean.lapse.x;
    scaled.shift_radial.x -= change * mean.shift_radial.x;
    scaled.radial.x -= change * mean.radial.x;
    scaled.trace.x -= change * mean.trace.x;
    scaled
}

type ModeParts = AdmParts<Field<Complex64>>;

fn times(part: Field<Complex64>, factor: Dual<f64>) -> Field<Complex64> {
    part.times(Field { value: factor.value, t: factor.t, x: factor.x, xx: 0.0 })
}

/// The background, and the perturbation of K_ij = (∂t − Lie_β) g_ij/2α on it.
struct BackgroundSphere {
    x: Dual<f64>,
    metric: Metric<Dual<f64>>,
    frame: BackgroundFrame,
}

impl BackgroundSphere {
    fn new(radius: f64, mean: &AdmParts<Dual<f64>>) -> Self {
        let (_, x) = Dual::coordinates(0.0, radius);
        let (alpha, beta) = (mean.lapse, mean.shift_radial);
        let (gamma, r) = (mean.radial.sqrt(), mean.trace.sqrt() * x);
        let nest = |f: Dual<f64>| Dual { value: f, t: Dual::constant(f.t), x: Dual::constant(f.x) };
        let mut frame = BackgroundFrame::new([alpha, beta, gamma, r].map(nest).into(), 0.0);
        frame.mass = r.value * (1.0 - frame.r_s.squared() + frame.r_n.squared()) / 2.0;
        Self { x, metric: Metric { alpha, beta, gamma, r }, frame }
    }

    /// ∂0 F = ∂t F − β F'.
    fn advected(&self, part: Field<Complex64>) -> Complex64 {
        part.t - part.x * self.frame.beta
    }

    /// q and π_q from 2α π_q = ∂0 q − β' q − r² u2' − γ² u1, without the last term, which the
    /// caller adds. In odd parity read h1, π1 and u for q, π_q and u2.
    fn mixed(&self, parts: &ModeParts, parity: Parity) -> (Complex64, Complex64) {
        let metric = times(parts.mixed[parity as usize], self.x);
        let shift = times(parts.shift_tangential[parity as usize], self.x.recip());
        let rate = self.advected(metric)
            - metric.value * self.metric.beta.x
            - shift.x * self.frame.r.squared();
        (metric.value, rate / (2.0 * self.frame.alpha))
    }

    /// F = r² G and π = r² π_G, or 2 h2 and 2 π2, from 2α π = ∂0 F − 2r² u2 (u in odd parity).
    fn trace_free(&self, parts: &ModeParts, parity: Parity) -> (Field<Complex64>, Complex64) {
        let metric = times(parts.trace_free[parity as usize], self.x.squared());
        let shift = parts.shift_tangential[parity as usize].value / self.x.value;
        let rate = self.advected(metric) - shift * (2.0 * self.frame.r.squared());
        (metric, rate / (2.0 * self.frame.alpha))
    }

    /// The amplitudes that the inverse map reads, and their x-derivatives.
    fn odd(&self, parts: &ModeParts) -> (Odd<Complex64>, Odd<Complex64>) {
        let (h1, pi1) = self.mixed(parts, Parity::Odd);
        let (metric, curvature) = self.trace_free(parts, Parity::Odd);
        let data = Odd { h1, h2: metric.value / 2.0, pi1, pi2: curvature / 2.0, ..Odd::default() };
        (data, Odd { h2: metric.x / 2.0, ..Odd::default() })
    }

    /// The same for even parity, where 2α π_K = (∂0 (r² K) − u1 (r²)')/r² + L u2 − 2 r_n a/r.
    fn even(&self, angular: f64, parts: &ModeParts) -> (Even<Complex64>, Even<Complex64>) {
        let BackgroundFrame { alpha, gamma, r, r_n, .. } = self.frame;
        let area = self.metric.r.squared();
        let (q, pi_q) = self.mixed(parts, Parity::Even);
        let (trace_free, curvature) = self.trace_free(parts, Parity::Even);
        let trace = times(parts.trace, self.x.squared());
        let (k, g) = (times(trace, area.recip()), times(trace_free, area.recip()));
        let radial_shift = parts.shift_radial.value;
        let trace_rate = (self.advected(trace) - radial_shift * area.x) / area.value
            + parts.shift_tangential[Parity::Even as usize].value * (angular / self.x.value)
            - parts.lapse.value * (2.0 * r_n / r);
        let data = Even {
            h: parts.radial.value,
            q,
            k: k.value,
            g: g.value,
            pi_q: pi_q - radial_shift * (gamma * gamma / (2.0 * alpha)),
            pi_k: trace_rate / (2.0 * alpha),
            pi_g: curvature / area.value,
            ..Even::default()
        };
        (data, Even { k: k.x, g: g.x, ..Even::default() })
    }

    /// The integral over the unit sphere of Σ |δg_μν|², in the orthonormal frame.
    fn squared_norm(&self, mode: Mode, parts: &ModeParts) -> f64 {
        let BackgroundFrame { alpha, gamma, r, .. } = self.frame;
        let size = parts.map(|part| part.value.norm_sqr());
        let both = |[even, odd]: [f64; 2]| (even + odd) * mode.angular();
        let (time, radial, tangential) =
            (alpha * alpha, gamma * gamma, (r / self.x.value).squared());
        let shift = size.shift_radial * radial + both(size.shift_tangential) * tangential;
        (4.0 * size.lapse + 2.0 * shift) / time
            + size.radial / radial.squared()
            + 2.0 * both(size.mixed) / (radial * tangential)
            + (2.0 * size.trace + both(size.trace_free) * mode.lambda() / 2.0)
                / tangential.squared()
    }
}
