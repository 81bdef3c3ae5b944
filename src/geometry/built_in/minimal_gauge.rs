//! The hyperboloidal slices of Ansorg and Macedo: r = 2M/σ with σ = 1 − x, and
//! v − t = 4M (1/σ − ln σ). Light moves at dx/dt = x/4M outwards and −σ²/(4M (1 + σ)) inwards.

use super::{ClosedFormSlicing, Cone, Real};

pub struct MinimalGauge;

impl ClosedFormSlicing for MinimalGauge {
    const NULL_INFINITY: Option<f64> = Some(1.0);

    fn cone<T: Real>(mass: f64, x: T) -> Cone<T> {
        let (sigma, horizon) = (T::of(1.0) - x, 2.0 * mass);
        Cone {
            speed_out: x / (2.0 * horizon),
            speed_in: -sigma.squared() / ((sigma + 1.0) * (2.0 * horizon)),
            volume: T::of(1.0) / horizon,
            inverse_radius: sigma / horizon,
        }
    }

    fn position<T: Real>(mass: f64, radius: f64) -> Option<T> {
        Some((T::of(radius) - 2.0 * mass) / T::of(radius))
    }

    fn advance(mass: f64, x: f64) -> f64 {
        4.0 * mass * ((1.0 - x).recip() - libm::log1p(-x))
    }

    fn delay(mass: f64, x: f64) -> f64 {
        4.0 * mass * libm::log(x.abs())
    }
}
