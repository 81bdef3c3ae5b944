//! Ingoing Kerr-Schild slices: x = r, t = v − r, γ² = 1/α² = 1 + 2M/r and β = 2M/(r + 2M).
//! This is the only built-in slicing that also holds for M = 0.

use super::{ClosedFormSlicing, Cone, Metric, Real};

pub struct KerrSchild;

impl ClosedFormSlicing for KerrSchild {
    fn cone<T: Real>(mass: f64, r: T) -> Cone<T> {
        let (speed_out, inverse_radius) = ((r - 2.0 * mass) / (r + 2.0 * mass), r.recip());
        Cone { speed_out, speed_in: -T::of(1.0), volume: inverse_radius.squared(), inverse_radius }
    }

    fn metric<T: Real>(mass: f64, r: T) -> Metric<T> {
        let horizon = T::of(2.0 * mass);
        let gamma = (horizon / r + 1.0).sqrt();
        Metric { alpha: gamma.recip(), beta: horizon / (r + horizon), gamma, r }
    }

    fn position<T: Real>(_mass: f64, radius: f64) -> Option<T> {
        Some(T::of(radius))
    }

    fn advance(_mass: f64, r: f64) -> f64 {
        r
    }
}
