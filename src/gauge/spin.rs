//! The data with which the f of a spin enters the grid without a kink.
//!
//! With a given shift vector F = f/r² obeys ∂t F = β F' + s(x), from F = 0. On a grid without an
//! edge F(t) would be the integral of s along the characteristic that comes from beyond it. That
//! function is known for t < 0, where the characteristic lies on the grid, and is continued from
//! there by a polynomial in t/(t + T), which stays bounded. Any data would give a valid gauge.

use crate::math::lagrange::Interpolator;
use crate::math::quadrature::gauss_nodes;
use crate::physics::perturbation::{BackgroundFrame, Prescription};

const NODES: usize = 7;
/// Their distance, as a share of the length on which the background changes.
const SPACING: f64 = 0.01;

/// ∂t (f/r²) of a unit spin, from (f/r²)'.
pub fn spin_rate(prescription: Prescription, frame: &BackgroundFrame, slope: f64) -> f64 {
    prescription.odd_rate(frame, &frame.spin_invariants(1.0), slope, 0.0)
}

/// F at one edge.
pub struct SpinInflow {
    /// s there.
    rate: f64,
    /// T.
    time_scale: f64,
    /// t/(t + T) and F − s t.
    nodes: [[f64; 2]; NODES],
}

impl SpinInflow {
    /// For the edge `x` of a grid whose other edge is `other`, if F enters there.
    pub fn new(
        prescription: Prescription,
        frame_at: impl Fn(f64) -> BackgroundFrame,
        [x, other]: [f64; 2],
    ) -> Option<Self> {
        let edge = frame_at(x);
        let (speed, rate) =
            (prescription.angular_speed(&edge), spin_rate(prescription, &edge, 0.0));
        if speed * (other - x) <= 0.0 {
            return None;
        }
        let lengths = [other - x, edge.r / edge.metric.r.x, edge.beta / edge.metric.beta.x];
        let length = lengths.map(f64::abs).into_iter().fold(f64::INFINITY, f64::min);
        let (time_scale, step) = (length / speed.abs(), SPACING * length * speed.signum());
        let nodes = std::array::from_fn(|node| {
            let (mut t, mut excess) = (0.0, 0.0);
            for (place, weight) in gauss_nodes(x, x + step * node as f64) {
                let frame = frame_at(place);
                t += weight / frame.beta;
                excess += weight / frame.beta * (spin_rate(prescription, &frame, 0.0) - rate);
            }
            [t / (t + time_scale), excess]
        });
        Some(Self { rate, time_scale, nodes })
    }

    /// F − `drift` t.
    pub fn at(&self, t: f64, drift: f64) -> f64 {
        let node = |i: usize| self.nodes[i][0];
        let polynomial = Interpolator::<f64, 1>::through(0..NODES, node, t / (t + self.time_scale));
        (self.rate - drift) * t + polynomial.apply(|i| self.nodes[i][1])[0]
    }
}
