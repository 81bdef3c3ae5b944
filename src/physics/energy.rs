//! The conserved Killing energy of one real master function, in any coordinates.
//!
//! It is the master equation's Noether current for the static Killing vector ξ, and is not in the
//! paper. With s = α/γ, U = α² V and ℒ = (−Ż² + 2β Ż Z' + c2 Z'² + U Z²)/2, where Ż = ∂t Z:
//!
//! ```text
//! density = (ξ(Z) (Ż − β Z') + ξ^t ℒ)/s        flux = (−ξ(Z) (β Ż + c2 Z') + ξ^x ℒ)/s
//! ```
//!
//! obey ∂t density + flux' = 0, and are finite at null infinity.

/// The background at a point.
#[derive(Clone, Copy, Debug, Default)]
pub struct EnergyForm {
    beta: f64,
    c2: f64,
    /// ξ^t/s.
    killing_t: f64,
    /// ξ^x/s.
    killing_x: f64,
}

impl EnergyForm {
    #[inline(always)]
    pub fn new(c1: f64, c2: f64, [killing_t, killing_x]: [f64; 2]) -> Self {
        let beta = c1 / 2.0;
        let per_speed = 1.0 / (c2 + beta * beta).sqrt();
        Self { beta, c2, killing_t: killing_t * per_speed, killing_x: killing_x * per_speed }
    }

    /// Energy per unit x, and its flux towards larger x, from U and (Z, Z', ∂t Z). Multiply by
    /// σ²/16π for the energy of the perturbation.
    #[inline(always)]
    pub fn density_and_flux(&self, potential: f64, [z, z_x, z_t]: [f64; 3]) -> [f64; 2] {
        let (momentum, stress) = (z_t - self.beta * z_x, self.beta * z_t + self.c2 * z_x);
        let lagrangian = (stress * z_x - momentum * z_t + potential * z * z) / 2.0;
        let rate = self.killing_t * z_t + self.killing_x * z_x;
        [rate * momentum + self.killing_t * lagrangian, self.killing_x * lagrangian - rate * stress]
    }
}
