//! Schwarzschild's static slices: t = T, x = r*, α² = γ² = 1 − 2M/r and β = 0.

use super::{ClosedFormSlicing, Cone, Metric, Real};

pub struct Schwarzschild;

impl ClosedFormSlicing for Schwarzschild {
    fn cone<T: Real>(mass: f64, x: T) -> Cone<T> {
        let (one, horizon) = (T::of(1.0), 2.0 * mass);
        let height = height_above_horizon(x / horizon);
        let inverse_radius = (height + 1.0).recip() / horizon;
        let volume = height * horizon * inverse_radius * inverse_radius.squared();
        Cone { speed_out: one, speed_in: -one, volume, inverse_radius }
    }

    fn metric<T: Real>(mass: f64, x: T) -> Metric<T> {
        let height = height_above_horizon(x / (2.0 * mass));
        let alpha = (height / (height + 1.0)).sqrt();
        Metric { alpha, beta: T::of(0.0), gamma: alpha, r: (height + 1.0) * T::of(2.0 * mass) }
    }

    fn position<T: Real>(mass: f64, radius: f64) -> Option<T> {
        (radius > 2.0 * mass).then(|| tortoise_radius(mass, T::of(radius)))
    }

    fn advance(_mass: f64, x: f64) -> f64 {
        x
    }

    fn delay(_mass: f64, x: f64) -> f64 {
        x
    }
}

/// r* = r + 2M ln|r/2M − 1|.
pub fn tortoise_radius<T: Real>(mass: f64, r: T) -> T {
    if mass == 0.0 {
        return r;
    }
    let height = (r - 2.0 * mass) / (2.0 * mass);
    r + (height * height.value().signum()).ln() * (2.0 * mass)
}

/// y = r/2M − 1 from r*/2M = 1 + y + ln y, to full relative precision however small y is, and with
/// exact derivatives up to the fourth.
fn height_above_horizon<T: Real>(scaled_tortoise: T) -> T {
    let target = scaled_tortoise.value() - 1.0;
    // Halley's method for ln y. It converges cubically, so a step below 1e-4 leaves about 1e-12.
    let mut logarithm = if target < 1.0 { target - 0.5 } else { libm::log(target) };
    for _ in 0..8 {
        let y = libm::exp(logarithm);
        let newton = (y + logarithm - target) / (y + 1.0);
        logarithm -= newton / (1.0 - 0.5 * newton * y / (y + 1.0));
        if newton.abs() < 1e-4 {
            break;
        }
    }
    // The Taylor series about that root supplies the last digits and the derivatives.
    let y = T::of(logarithm).exp();
    let (inverse, offset) = ((y + 1.0).recip(), scaled_tortoise - 1.0 - logarithm - y);
    let step = offset * inverse.squared();
    let fourth = ((y * 6.0 - 8.0) * y + 1.0) / 24.0;
    let third = (y * -2.0 + 1.0) / 6.0;
    y + y * inverse * offset * (((fourth * step + third) * step + 0.5) * step + 1.0)
}
