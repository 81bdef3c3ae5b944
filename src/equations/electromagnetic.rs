//! Maxwell's equations in Gaussian units, and the Newman-Penrose scalars that observers record.
//!
//! The even (electric) master function gives the radial field E = L Ze Y/r², and the odd
//! (magnetic) one B = −L Zo Y/r² and the potential A_A = Zo S_A, with L = l (l + 1).

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex64;

use crate::feature::{Need, Needs};
use crate::geometry::{Background, WaveOperator};
use crate::math::Real;
use crate::physics::perturbation::Jet;
use crate::physics::{Mode, Parity};
use crate::solver::series::{PHI0, PHI1, PHI2};
use crate::solver::{Equation, FarField, FieldDescription, Observables, Observer, Potential};

pub const NEEDS: Needs =
    Needs { feature: "an electromagnetic field", list: &[Need::NoMetric("field")] };

const DESCRIPTION: FieldDescription = FieldDescription {
    masters: "The master functions Z are the electric one for even parity, and the magnetic one \
              for odd.",
    conventions: "At null infinity φ2 = E_θ − i E_φ, in Gaussian units and the orthonormal frame.",
    far_fields: &[FarField {
        series: PHI2,
        name: "r E",
        parts: &[("E_θ", Complex64::ONE), ("E_φ", Complex64::I)],
    }],
};

pub struct Electromagnetic;

impl Potential for Electromagnetic {
    #[inline(always)]
    fn scaled<T: Real>(&self, mode: Mode, _: f64, _: T) -> T {
        T::of(mode.angular())
    }
}

impl Equation for Electromagnetic {
    fn spin(&self) -> u32 {
        1
    }

    fn below_lowest_l(&self) -> &'static str {
        "of an electromagnetic field is a constant charge, which does not radiate; use l ≥ 1"
    }

    fn energy_weight(&self, mode: Mode) -> f64 {
        mode.parts() as f64 * mode.angular() / (4.0 * PI)
    }

    fn description(&self) -> &'static FieldDescription {
        &DESCRIPTION
    }

    fn observable_names(&self, observer: &Observer) -> &'static [&'static str] {
        if observer.looks_inwards() { &[PHI0, PHI1] } else { &[PHI2, PHI1] }
    }

    fn observables(
        &self,
        observer: &Observer,
        background: &Background,
        t: f64,
        x: f64,
    ) -> Box<dyn Observables> {
        let operator = background.operator(t, x);
        Box::new(MaxwellScalars { operator, looks_inwards: observer.looks_inwards() })
    }
}

/// With W = Ze − i Zo, and the tetrads of the Weyl scalars:
///
/// ```text
/// φ0 = √(L/2) ∂v W/r        r² φ1 = L W/2        r φ2 = −√L ∂u W
/// ```
struct MaxwellScalars {
    operator: WaveOperator<f64>,
    looks_inwards: bool,
}

impl Observables for MaxwellScalars {
    fn evaluate(&self, mode: Mode, z: &Jet<Complex64>, values: &mut [Complex64]) {
        let [along_v, along_u] = self.operator.null_derivatives(z.t, z.x).map(|twice| twice / 2.0);
        let wave = if self.looks_inwards {
            along_v * (FRAC_1_SQRT_2 * self.operator.inverse_radius)
        } else {
            -along_u
        };
        let phase = if mode.parity == Parity::Even { Complex64::ONE } else { -Complex64::I };
        let scalars = [wave * mode.angular().sqrt(), z.value * (mode.angular() / 2.0)];
        values.copy_from_slice(&scalars.map(|scalar| scalar * phase));
    }
}
