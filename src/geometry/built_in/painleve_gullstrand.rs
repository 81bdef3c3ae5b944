//! Painlevé and Gullstrand's flat slices: x = r, α = γ = 1 and β = √(2M/r).
//! With y = √(r/2M), v − t = r + 4M (ln(1 + y) − y).

use super::{ClosedFormSlicing, Cone, Metric, Real};

pub struct PainleveGullstrand;

impl ClosedFormSlicing for PainleveGullstrand {
    fn cone<T: Real>(mass: f64, r: T) -> Cone<T> {
        let (one, beta, inverse_radius) = (T::of(1.0), Self::metric(mass, r).beta, r.recip());
        let volume = inverse_radius.squared();
        Cone { speed_out: one - beta, speed_in: -one - beta, volume, inverse_radius }
    }

    fn metric<T: Real>(mass: f64, r: T) -> Metric<T> {
        Metric { alpha: T::of(1.0), beta: (T::of(2.0 * mass) / r).sqrt(), gamma: T::of(1.0), r }
    }

    fn position<T: Real>(_mass: f64, radius: f64) -> Option<T> {
        Some(T::of(radius))
    }

    fn advance(mass: f64, r: f64) -> f64 {
        let y = (r / (2.0 * mass)).sqrt();
        r + 4.0 * mass * (libm::log1p(y) - y)
    }
}
