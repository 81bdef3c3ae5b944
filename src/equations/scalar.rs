//! The Klein-Gordon equation for φ = Σ Z Y_lm/r, with T_ab = ∇a φ ∇b φ − g_ab ((∇φ)² + μ² φ²)/2.

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::feature::{Need, Needs};
use crate::geometry::{Background, WaveOperator};
use crate::input::require;
use crate::math::Real;
use crate::physics::perturbation::Jet;
use crate::physics::radiation::massive_frequency;
use crate::physics::{Mode, Parity};
use crate::solver::series::{PHI, PHI_RSTAR};
use crate::solver::{Equation, FarField, FieldDescription, Observables, Observer, Potential};

pub const MASSLESS: Needs = Needs { feature: "a scalar field", list: &[Need::NoMetric("field")] };
pub const MASSIVE: Needs = Needs {
    feature: "a massive scalar field",
    list: &[
        Need::NoMetric("field"),
        Need::FiniteEdge("waves with a mass are slower than light, and never reach null infinity"),
    ],
};

const DESCRIPTION: FieldDescription = FieldDescription {
    masters: "The master functions Z are the harmonics of r φ.",
    conventions: "The field is φ = Σ Z Y_lm/r.",
    far_fields: &[FarField { series: PHI, name: "r φ", parts: &[("r φ", Complex64::ONE)] }],
};

/// A real scalar field, with l ≥ 0. Its modes have even parity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Scalar {
    /// The field's mass μ, which is an inverse length.
    pub mass: f64,
}

impl Scalar {
    pub fn needs(&self) -> Needs {
        if self.mass == 0.0 { MASSLESS } else { MASSIVE }
    }

    pub fn validate(&self) -> Result<()> {
        require("field.mass", Some(self.mass), |mass| mass >= 0.0, "a number of at least 0")
    }
}

impl Potential for Scalar {
    /// L + 2M/r + μ² r².
    #[inline(always)]
    fn scaled<T: Real>(&self, mode: Mode, mass: f64, inverse_radius: T) -> T {
        let massless = inverse_radius * (2.0 * mass) + mode.angular();
        if self.mass == 0.0 {
            massless
        } else {
            massless + (T::of(self.mass) / inverse_radius).squared()
        }
    }
}

impl Equation for Scalar {
    fn spin(&self) -> u32 {
        0
    }

    fn field_mass(&self) -> f64 {
        self.mass
    }

    fn below_lowest_l(&self) -> &'static str {
        "is negative"
    }

    fn lacks_parity(&self, parity: Parity) -> Option<&'static str> {
        (parity == Parity::Odd).then_some("a scalar field has one mode for each l and m; use even")
    }

    fn barrier(&self, l: u32, mass: f64, inverse_radius: f64) -> f64 {
        self.scaled(Mode { l, ..self.lowest_mode() }, mass, inverse_radius)
    }

    fn energy_weight(&self, mode: Mode) -> f64 {
        mode.parts() as f64
    }

    fn quasinormal_frequency(&self, l: u32, overtone: u32, mass: f64) -> Option<Complex64> {
        Some(massive_frequency(l, overtone, self.mass * mass)? / mass)
    }

    fn description(&self) -> &'static FieldDescription {
        &DESCRIPTION
    }

    fn observable_names(&self, _: &Observer) -> &'static [&'static str] {
        &[PHI, PHI_RSTAR]
    }

    fn observables(
        &self,
        _: &Observer,
        background: &Background,
        t: f64,
        x: f64,
    ) -> Box<dyn Observables> {
        Box::new(ScalarWave(background.operator(t, x)))
    }
}

/// r φ, and its derivative along r* at a fixed Killing time.
struct ScalarWave(WaveOperator<f64>);

impl Observables for ScalarWave {
    fn evaluate(&self, _: Mode, z: &Jet<Complex64>, values: &mut [Complex64]) {
        let [outwards, inwards] = self.0.null_derivatives(z.t, z.x);
        values.copy_from_slice(&[z.value, (outwards - inwards) / 2.0]);
    }
}
