//! dV as an expression of r, rstar, N, M and l.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::site::Site;
use super::{AddedTerm, PotentialPeak, Relief};
use crate::error::Result;
use crate::geometry::{Background, BuiltIn};
use crate::math::expression::{Expression, Scope};
use crate::math::{DoubleDouble, Real};
use crate::solver::length_scale;

/// In M: the heights r − 2M from which the limits at the horizon and at null infinity are taken.
/// Each pair has a point where cancellation leaves 16 digits, and one that shows a divergence.
const NEAR_HORIZON: [f64; 2] = [1e-16, 1e-10];
const NEAR_INFINITY: [f64; 2] = [1e15, 1e10];
/// In M: a radius that is infinite to 30 digits.
const INFINITE: f64 = 1e31;

/// In M: the stretches of r* that are searched for peaks, with their steps.
const SEARCHED: [(f64, f64, f64); 4] =
    [(-256.0, 128.0, 0.125), (128.0, 512.0, 0.5), (512.0, 1024.0, 1.0), (1024.0, 4096.0, 4.0)];
/// A peak below this share of the highest value is none.
const FAINT: f64 = 1e-10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FormulaInput {
    /// dV, as an expression of r, rstar, N = 1 − 2M/r, M and l. The equation in r* has N dV.
    pub dv: String,
}

pub struct Formula {
    /// Its two variables are l and r − 2M.
    dv: Expression,
    mass: f64,
}

impl Formula {
    pub fn new(keys: &FormulaInput, mass: f64) -> Result<Self> {
        let mut scope = Scope::with_variables(mass, |l, height| {
            let (horizon, r) = (2.0 * mass, height + 2.0 * mass);
            // Inside the horizon r* has the logarithm of |r/2M − 1|.
            let rstar = if mass == 0.0 { r } else { r + (height / horizon).squared().ln() * mass };
            vec![("r", r), ("rstar", rstar), ("N", height / r), ("l", l)]
        });
        Ok(Self { dv: scope.parse("potential.dv", &keys.dv)?, mass })
    }

    /// r² dV. Double-double numbers have no infinity, so doubles stand in where a part of the
    /// formula overflows, as cosh does far from a bump.
    fn evaluate(&self, l: u32, height: DoubleDouble) -> DoubleDouble {
        let wide = self.dv.evaluate(DoubleDouble::of(l.into()), height);
        let narrow = || DoubleDouble::of(self.dv.evaluate(l.into(), height.hi));
        (if wide.hi.is_finite() { wide } else { narrow() }) * (height + 2.0 * self.mass).squared()
    }

    fn evaluate_at(&self, l: u32, height_in_masses: f64) -> DoubleDouble {
        self.evaluate(l, DoubleDouble::of(height_in_masses * length_scale(self.mass)))
    }

    /// N times a fourth difference of dV in r that spans most of the way to the horizon. It is small
    /// for a peak that only the stretching of r* makes.
    fn roughness_in_r(&self, l: u32, site: &Site) -> f64 {
        let height = site.height.unwrap_or_default();
        let terms = [(0.2, 1.0), (0.6, -4.0), (1.0, 6.0), (1.4, -4.0), (1.8, 1.0)];
        let terms = terms.map(|(share, weight)| self.evaluate(l, height * share).hi * weight);
        site.weight.hi * terms.iter().sum::<f64>().abs()
    }

    /// The value where the formula may be 0/0: `exact` if the points beside it bear that out, and
    /// else the nearer one's. It is infinite if it grows on the way there.
    fn limit(&self, l: u32, exact: DoubleDouble, beside: [f64; 2]) -> DoubleDouble {
        let [near, far] = beside.map(|height| self.evaluate_at(l, height));
        if (exact - near).hi.abs() <= 1e-10 * near.hi.abs() + 1e-14 {
            exact
        } else if near.hi.abs() <= 1.001 * far.hi.abs() + 1e-12 {
            near
        } else {
            DoubleDouble::of(f64::INFINITY)
        }
    }
}

impl AddedTerm for Formula {
    fn scaled(&self, l: u32, site: &Site) -> DoubleDouble {
        match site.height {
            None => self.limit(l, self.evaluate_at(l, INFINITE), NEAR_INFINITY),
            Some(height) if !site.is_in_throat && height.hi.abs() < NEAR_HORIZON[0] * self.mass => {
                self.limit(l, self.evaluate(l, height), NEAR_HORIZON)
            }
            Some(height) => self.evaluate(l, height),
        }
    }

    /// A peak is where |W″| of W = N dV is greatest. A Gaussian has the width √(3 W″/W⁗) there.
    fn relief(&self, degrees: &[u32]) -> Relief {
        let slicing = Background::built_in(BuiltIn::Schwarzschild, self.mass);
        let scale = length_scale(self.mass);
        let (mut peaks, mut height) = (Vec::new(), 0.0_f64);
        for (&l, (from, to, step)) in degrees.iter().flat_map(|l| SEARCHED.map(|band| (l, band))) {
            let places = (-2..((to - from) / step) as i32 + 2)
                .map(|k| (from + f64::from(k) * step) * scale)
                .filter(|&x| self.mass > 0.0 || x >= 1.0);
            let sample = |x: f64| {
                let site = Site::new(&slicing.operator(0.0, x), self.mass);
                (x, site.weight.hi * self.scaled(l, &site).hi)
            };
            let samples: Vec<(f64, f64)> = places.map(sample).collect();
            for near in samples.windows(5).filter(|near| near.iter().all(|at| at.1.is_finite())) {
                let [before, bend, after] =
                    [1, 2, 3].map(|k| near[k - 1].1 - 2.0 * near[k].1 + near[k + 1].1);
                let is_peak = bend.abs() > before.abs() && bend.abs() >= after.abs();
                // A term that grows with r counts only as far as a grid usually goes.
                if is_peak || from < 0.0 {
                    height = height.max(near[2].1.abs());
                }
                if is_peak {
                    let steps = (3.0 * bend / (before - 2.0 * bend + after)).abs().sqrt();
                    let width = steps * step * scale;
                    let peak = PotentialPeak { center: near[2].0, width, reach: 12.0 * width };
                    peaks.push((peak, bend.abs() * steps * steps, l));
                }
            }
        }
        // Every default grid resolves what is like the black hole's own barrier.
        let is_usual = |PotentialPeak { center, width, .. }, size: f64, l: u32| {
            let is_wide = width > 1.5 * self.mass && (-8.0..12.0).contains(&(center / self.mass));
            let site = Site::new(&slicing.operator(0.0, center), self.mass);
            is_wide || (center < 0.0 && self.roughness_in_r(l, &site) < 0.2 * size)
        };
        peaks.retain(|&(peak, size, l)| size > FAINT * height && !is_usual(peak, size, l));
        Relief { peaks: peaks.into_iter().map(|(peak, ..)| peak).collect(), height }
    }

    fn depends_on_l(&self) -> bool {
        self.dv.depends_on_time()
    }

    fn is_smooth_at_infinity(&self, l: u32) -> bool {
        let slope = |r: f64| (self.evaluate_at(l, r) - self.evaluate_at(l, 2.0 * r)).hi.abs() * r;
        slope(1e12) <= 1.5 * slope(1e6) + 1e-9
    }
}
