//! The maps between master functions, ADM amplitudes and Weyl scalars at one point.
//!
//! They hold on any spherical slicing of Schwarzschild's spacetime, in any gauge, and on both sides
//! of the horizon. The extrinsic curvature is K_ij = +½ Lie_n g_ij, the opposite of most codes'
//! sign. Amplitudes may be `f64` or `Complex64`. Equation numbers are those of Sarbach and Tiglio,
//! Phys. Rev. D 64, 084016 (2001), in its preprint arXiv:gr-qc/0104061v2.
//!
//! ```
//! use rwz::pointwise::{Jet, Point};
//!
//! // Inside the horizon: a Zerilli function, seen in some gauge (p_t, p_x, G).
//! let point = Point::kerr_schild(1.0, 1.5)?;
//! let psi = Jet { value: 0.7, t: -0.2, x: 0.4, xx: 0.1, ..Jet::default() };
//! let gauge = [0.3, -0.5, 0.2].map(|value| Jet { value, x: 0.1, ..Jet::default() });
//! let data = point.even_amplitudes(2, &psi, &gauge)?;
//! let slopes = point.even_slopes(2, &psi, &gauge)?;
//!
//! // The three-metric and the extrinsic curvature give it back.
//! let found: Jet<f64> = point.even_master(2, &data, slopes)?;
//! assert!((found.value - 0.7).abs() < 1e-13 && (found.t + 0.2).abs() < 1e-13);
//! # Ok::<(), rwz::Error>(())
//! ```

use crate::error::{Error, Result};
use crate::geometry::{Background, BuiltIn, Metric};
pub use crate::physics::perturbation::{Amplitude, Even, Jet, Odd, Tetrad, Weyl};
use crate::physics::perturbation::{BackgroundFrame, EvenGauge, Field};
use crate::physics::{Mode, Parity};

/// How far, relative to its terms, a point may miss ∇r·∇r = 1 − 2M/r.
const TOLERANCE: f64 = 1e-6;

/// A point of the background ds² = −α² dt² + γ² (dx + β dt)² + r² dΩ².
///
/// The methods that take `l` refuse l < 2, which has no master function.
#[derive(Clone, Copy, Debug)]
pub struct Point(pub(crate) BackgroundFrame);

impl Point {
    /// From α, β, γ and r, each with its derivatives `t`, `x`, `tx` and `xx`.
    ///
    /// # Errors
    /// If they are not those of Schwarzschild's spacetime with this mass.
    pub fn new(mass: f64, metric: [Jet<f64>; 4]) -> Result<Self> {
        let [alpha, beta, gamma, r] = metric.map(Jet::to_dual);
        Self::checked(BackgroundFrame::new(Metric { alpha, beta, gamma, r }, mass))
    }

    /// The point at the areal radius x = r of ingoing Kerr-Schild coordinates.
    ///
    /// # Errors
    /// If the mass is negative or r is not positive.
    pub fn kerr_schild(mass: f64, r: f64) -> Result<Self> {
        Self::checked(BackgroundFrame::at(&Background::built_in(BuiltIn::KerrSchild, mass), 0.0, r))
    }

    fn checked(frame: BackgroundFrame) -> Result<Self> {
        let BackgroundFrame { mass, alpha, gamma, r, r_n, r_s, .. } = frame;
        if !(mass >= 0.0 && frame.is_regular()) {
            return Err(Error::input(format!(
                "a point needs M ≥ 0 and finite, positive α, γ and r; it has M = {mass}, \
                 α = {alpha}, γ = {gamma}, r = {r}"
            )));
        }
        let (norm, expected) = (r_s * r_s - r_n * r_n, frame.schwarzschild_factor());
        if (norm - expected).abs() > TOLERANCE * (r_s * r_s + r_n * r_n).max(1.0) {
            return Err(Error::input(format!(
                "the metric is not Schwarzschild's with M = {mass}: ∇r·∇r is {norm}, and \
                 1 − 2M/r is {expected}"
            )));
        }
        Ok(Self(frame))
    }

    /// The amplitudes of the Regge-Wheeler function Φ in the gauge k, which is 0 in Regge and
    /// Wheeler's: Eqs. (44), (45) and (47) to (51). It reads `value`, `t` and `x` of both.
    pub fn odd_amplitudes<V: Amplitude>(&self, l: u32, phi: &Jet<V>, k: &Jet<V>) -> Result<Odd<V>> {
        Ok(self.0.odd_amplitudes(&self.0.odd_invariants(radiative(l)?, phi), &field(*k)))
    }

    /// The amplitudes of the Zerilli function Ψ in the gauge (p_t, p_x, G), which is 0 in Regge and
    /// Wheeler's: Eqs. (54) and (59) to (61). It reads all of Ψ, and `value`, `t`, `x` and `xx` of
    /// the gauge functions.
    pub fn even_amplitudes<V: Amplitude>(
        &self,
        l: u32,
        psi: &Jet<V>,
        gauge: &[Jet<V>; 3],
    ) -> Result<Even<V>> {
        let parts = self.0.even_invariants(radiative(l)?, psi);
        Ok(self.0.even_amplitudes(l, &parts, &self.gauge(gauge)))
    }

    /// ∂x K and ∂x G of [`even_amplitudes`](Self::even_amplitudes).
    pub fn even_slopes<V: Amplitude>(
        &self,
        l: u32,
        psi: &Jet<V>,
        gauge: &[Jet<V>; 3],
    ) -> Result<[V; 2]> {
        Ok(self.0.even_slopes(l, &self.0.even_invariants(radiative(l)?, psi), &self.gauge(gauge)))
    }

    /// `value`, `t` and `x` of Φ, from h1, h2, π1, π2 and ∂x h2 in any gauge: Eq. (43), and
    /// Eq. (46) with its misprint corrected.
    pub fn odd_master<V: Amplitude>(&self, l: u32, data: &Odd<V>, h2_x: V) -> Result<Jet<V>> {
        Ok(self.0.odd_master(radiative(l)?, data, &Odd { h2: h2_x, ..Odd::default() }))
    }

    /// `value`, `t` and `x` of Ψ, from h, q, K, G, the four π, ∂x K and ∂x G in any gauge:
    /// Eqs. (25), (57) and (58).
    pub fn even_master<V: Amplitude>(
        &self,
        l: u32,
        data: &Even<V>,
        [k_x, g_x]: [V; 2],
    ) -> Result<Jet<V>> {
        Ok(self.0.even_master(radiative(l)?, data, &Even { k: k_x, g: g_x, ..Even::default() }))
    }

    /// The Weyl scalars of one l and m, from Ψ and Φ with their derivatives up to `tx` and `xx`:
    /// Eq. (69), with −i for the printed +i.
    pub fn weyl<V: Amplitude>(
        &self,
        l: u32,
        psi: &Jet<V>,
        phi: &Jet<V>,
        tetrad: Tetrad,
    ) -> Result<Weyl> {
        let l = radiative(l)?;
        let [even, odd] = [(Parity::Even, psi), (Parity::Odd, phi)]
            .map(|(parity, z)| self.0.weyl(Mode { l, m: 0, parity }, z, tetrad));
        Ok(Weyl { psi4: even.psi4 + odd.psi4, psi0: even.psi0 + odd.psi0 })
    }

    /// δM, from h, K, π_K and ∂x K of l = 0 in any gauge, with Y = 1: Eq. (33).
    pub fn delta_mass<V: Amplitude>(&self, data: &Even<V>, k_x: V) -> V {
        self.0.mass_of(data, &Even { k: k_x, ..Even::default() })
    }

    /// The spin J along an axis, from h1 and π1 of l = 1 in any gauge, with Y the cosine of the
    /// angle from that axis: Eq. (52).
    pub fn spin<V: Amplitude>(&self, data: &Odd<V>) -> V {
        self.0.spin_of(data)
    }

    fn gauge<V: Amplitude>(&self, functions: &[Jet<V>; 3]) -> EvenGauge<V> {
        self.0.even_gauge(functions.map(field))
    }
}

fn field<V>(jet: Jet<V>) -> Field<V> {
    Field { value: jet.value, t: jet.t, x: jet.x, xx: jet.xx }
}

fn radiative(l: u32) -> Result<u32> {
    if l < 2 {
        return Err(Error::input(format!("l = {l} has no master function; use l ≥ 2")));
    }
    Ok(l)
}
