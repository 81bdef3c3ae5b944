//! The labels of a master function.

use std::fmt;

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Behaviour under inversion of the sphere.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Parity {
    /// Polar: the Zerilli function Ψ.
    Even = 0,
    /// Axial: the Regge-Wheeler function Φ.
    Odd = 1,
}

/// One evolved master function. Perturbations are real, so Z(l, −m) = (−1)^m conj Z(l, m).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Mode {
    /// The degree of the harmonic.
    pub l: u32,
    /// Its order, from 0 to l.
    pub m: u32,
    /// Which of the two master functions it is.
    pub parity: Parity,
}

impl Mode {
    /// Every m and both parities, in order.
    pub(crate) fn all_of_degree(l: u32) -> impl Iterator<Item = Self> {
        (0..=l).flat_map(move |m| [Parity::Even, Parity::Odd].map(|parity| Self { l, m, parity }))
    }

    /// Each (l, m) that has one of these modes, and its (l, −m), in order.
    pub(crate) fn harmonics(modes: &[Self]) -> Vec<(u32, i32)> {
        let both = |mode: &Self| [(mode.l, mode.m as i32), (mode.l, -(mode.m as i32))];
        let mut harmonics: Vec<_> = modes.iter().flat_map(both).collect();
        harmonics.sort_unstable();
        harmonics.dedup();
        harmonics
    }

    /// The number of real functions: one for m = 0, else a real and an imaginary part.
    pub(crate) fn parts(self) -> usize {
        if self.m == 0 { 1 } else { 2 }
    }

    /// The amplitude of the harmonic (l, −m), given that of (l, m).
    pub(crate) fn mirrored(self, z: Complex64) -> Complex64 {
        if self.m.is_multiple_of(2) { z.conj() } else { -z.conj() }
    }

    /// L = l (l + 1).
    pub(crate) fn angular(self) -> f64 {
        f64::from(self.l) * (f64::from(self.l) + 1.0)
    }

    /// λ = (l − 1) (l + 2).
    pub(crate) fn lambda(self) -> f64 {
        self.angular() - 2.0
    }

    /// σ = √(λ L) = √((l + 2)!/(l − 2)!).
    pub(crate) fn sigma(self) -> f64 {
        (self.lambda() * self.angular()).sqrt()
    }
}

impl fmt::Display for Parity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Even => "even",
            Self::Odd => "odd",
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "l = {}, m = {}, {}", self.l, self.m, self.parity)
    }
}
