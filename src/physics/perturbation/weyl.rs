//! The radiative Weyl scalars, which do not depend on the gauge (Sarbach and Tiglio, section IV).

use num_complex::Complex64;

use super::frame::NullSlopes;
use super::{Amplitude, BackgroundFrame, Jet};
use crate::physics::{Mode, Parity};

/// The boost B in ℓ = B (e_n + e_s)/√2 and n = (e_n − e_s)/(√2 B); m = (∂θ + i ∂φ/sin θ)/(√2 r).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tetrad {
    /// B = 1, as in numerical relativity. It depends on the slicing.
    Slice,
    /// ℓ(r) = 1. Its Ψ0 is infinite at the horizon.
    Kinnersley,
    /// n(r) = −1. It is regular, and ℓ = ∂/∂v on the horizon.
    HartleHawking,
}

/// One master function's share of Ψ4 = C(n, m̄, n, m̄) and Ψ0 = C(ℓ, m, ℓ, m).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Weyl {
    /// The coefficient of ₋₂Y_lm in Ψ4.
    pub psi4: Complex64,
    /// The coefficient of ₊₂Y_lm in Ψ0.
    pub psi0: Complex64,
}

impl BackgroundFrame {
    /// B²: 2/(r_s + r_n)² in Kinnersley's tetrad, and (r_s − r_n)²/2 in Hartle and Hawking's.
    pub fn boost_squared(&self, tetrad: Tetrad) -> f64 {
        let NullSlopes { outgoing, ingoing } = self.null_slopes();
        match tetrad {
            Tetrad::Slice => 1.0,
            Tetrad::Kinnersley => 2.0 / (outgoing * outgoing),
            Tetrad::HartleHawking => ingoing * ingoing / 2.0,
        }
    }

    /// The share of a mode with l ≥ 2; add the two parities. It reads Z, Z', Z'', ∂t Z and ∂t Z'.
    ///
    /// ```text
    /// X± = ∇s ∇s Z ± ∇n ∇s Z − V Z/2 + w (r_n ± r_s) (∂n Z ± ∂s Z)
    /// Ψ4 = ε σ X₋/(2r B²)        Ψ0 = ε σ B² X₊/2r        σ² = (l + 2)!/(l − 2)!
    /// ```
    ///
    /// Even parity has w = λ/Λ and ε = 1, and odd parity w = 1/r and ε = −i. This is Eq. (69), with
    /// ∇n ∇n Z taken from the master equation. The paper prints +i, which belongs to −S_A.
    pub fn weyl<V: Amplitude>(&self, mode: Mode, z: &Jet<V>, tetrad: Tetrad) -> Weyl {
        let (weight, phase) = match mode.parity {
            Parity::Even => {
                (mode.lambda() / self.zerilli_denominator(mode.lambda()), Complex64::ONE)
            }
            Parity::Odd => (1.0 / self.r, -Complex64::I),
        };
        let d = self.derivatives(z);
        let common = d.ss - z.value * (self.potential(mode.l, mode.parity) / 2.0);
        let NullSlopes { outgoing, ingoing } = self.null_slopes();
        let along_l: Complex64 = (common + d.ns + (d.n + d.s) * (weight * outgoing)).into();
        let along_n: Complex64 = (common - d.ns - (d.n - d.s) * (weight * ingoing)).into();
        let (scale, boost) = (phase * (mode.sigma() / (2.0 * self.r)), self.boost_squared(tetrad));
        Weyl { psi4: along_n * scale / boost, psi0: along_l * scale * boost }
    }
}
