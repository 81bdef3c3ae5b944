//! The derivatives of a master function along light rays, which are the same on any slicing.

use crate::geometry::WaveOperator;
use crate::physics::Mode;
use crate::physics::potential::scaled_potential;

/// Two null vectors at a point of a stationary slicing. n = k (∂t + c₋ ∂x) is the ingoing one with
/// n(r) = −1, and P = p (∂t + c₊ ∂x) is r² times the outgoing one that is ∂v on the horizon.
///
/// The five *jets* are Z₋₂ = n(n(Z)), Z₋₁ = n(Z), Z₀ = Z, Z₁ = P(Z) and Z₂ = P(P(Z)) − M P(Z). They are
/// finite at null infinity and inside the horizon. In each pair below, n comes before P.
pub struct NullFrame {
    k: f64,
    p: f64,
    speeds: [f64; 2],
    mass: f64,
    y: f64,
}

impl NullFrame {
    pub fn new(operator: &WaveOperator<f64>, mass: f64) -> Self {
        let &WaveOperator { speed_in, speed_out, potential_weight, killing_t, .. } = operator;
        let (y, light) = (operator.inverse_radius, (speed_out - speed_in) / 2.0);
        // The first form is 0/0 at null infinity, and the second on the horizon.
        let k = match 4.0 * mass * y > 1.0 {
            true => -y * y * light / (speed_in * potential_weight * killing_t),
            false => speed_out * killing_t / (light * (1.0 - 2.0 * mass * y)),
        };
        Self { k, p: 0.5 / (potential_weight * k), speeds: [speed_in, speed_out], mass, y }
    }

    /// The weights of ∂t Z and of Z' in Z₋₁ and in Z₁.
    pub fn first_jets(&self) -> [[f64; 2]; 2] {
        [[self.k, self.k * self.speeds[0]], [self.p, self.p * self.speeds[1]]]
    }

    /// The weights of Z₋₁' and Z₋₁ in Z₋₂, and those of Z₁' and Z₁ in Z₂, by the field equation.
    pub fn second_jets(&self) -> [[f64; 2]; 2] {
        let (&Self { k, p, mass, y, .. }, gap) = (self, self.speeds[1] - self.speeds[0]);
        [[-k * gap, -k * mass / p], [p * gap, -2.0 * y * p / k - mass]]
    }

    /// The weights of Z itself in those two.
    pub fn potential_terms(&self, mode: Mode) -> [f64; 2] {
        let half = 0.5 * scaled_potential(mode, self.mass * self.y);
        [-half * self.k / self.p, -half * self.p / self.k]
    }
}
