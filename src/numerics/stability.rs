//! Von Neumann limits on the time step.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{Integrator, stencil};
use crate::math::Real;

/// The share of the shortest wave that one step may dissipate. Beyond it the edges go unstable
/// before the interior does.
pub const STRONGEST_FILTER: f64 = 0.4;

/// The growth in one step that is tolerated. Methods of order 6 have a little at any step size,
/// and waves leave the grid long before it matters.
const HARMLESS_GROWTH: f64 = 1e-6;

/// For waves exp(i θ j): the centred derivative's modified wavenumber, and the dissipation's factor.
fn symbols(order: usize) -> Vec<(f64, f64)> {
    let weights = stencil::derivative::<f64>(order);
    let symbol = |sample: u32| {
        let theta = PI * f64::from(sample) / 128.0;
        let terms = weights.iter().zip(1..).map(|(w, k)| 2.0 * w * Real::sin(theta * f64::from(k)));
        (terms.sum(), Real::powi(Real::sin(theta / 2.0), order as i32 + 2))
    };
    (1..=128).map(symbol).collect()
}

/// The largest eigenvalue of the centred derivative, times dx.
pub fn largest_wavenumber(order: usize) -> f64 {
    symbols(order).iter().fold(0.0, |largest, symbol| largest.max(symbol.0))
}

/// The largest stable speed × dt/dx, in hundredths.
pub fn cfl_limit(order: usize, time_order: usize, dissipation: f64) -> f64 {
    let symbols = symbols(order);
    let stable = |cfl: f64| {
        cfl * dissipation <= STRONGEST_FILTER
            && symbols.iter().all(|&(wavenumber, damping)| {
                let z = Complex64::new(0.0, cfl * wavenumber);
                let factor = Integrator::amplification(time_order, z);
                factor.norm_sqr().sqrt() * (1.0 - cfl * dissipation * damping)
                    < 1.0 + HARMLESS_GROWTH
            })
    };
    let candidates: Vec<f64> = (1..400).map(|hundredths| f64::from(hundredths) / 100.0).collect();
    candidates[candidates.partition_point(|&cfl| stable(cfl)) - 1]
}

/// The share of [`cfl_limit`] that holds at an inflow edge, for the faster of the speeds there.
///
/// Terms without derivatives couple the two characteristics, and extrapolation amplifies that.
/// `coupling` is their rate times dx/speed. The formula stays below the limits that eigenvalues
/// give for couplings up to 0.3, for an absorbing edge and for one that `reflects`.
pub fn inflow_share(coupling: f64, reflects: bool) -> f64 {
    if reflects {
        0.85 / (1.0 + 6.5 * coupling.sqrt())
    } else {
        1.0 / (1.0 + 2.0 * coupling.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rk4_reaches_the_root_of_eight_on_the_imaginary_axis() {
        assert_eq!(cfl_limit(2, 4, 0.0), 2.82);
        assert!((largest_wavenumber(8) - 1.7306).abs() < 1e-3);
    }
}
