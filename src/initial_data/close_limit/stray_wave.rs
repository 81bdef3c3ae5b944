//! The junk that a pair's data make, because the layer bends away from their slice.
//!
//! The factors were fitted to runs with layers from 70 M to 560 M.

use super::Family;
use super::first_slice::WHOLE_SHARE;
use crate::feature::Domain;
use crate::math::{Dual, Real};

#[derive(Clone, Copy)]
pub struct StrayWave {
    /// The largest error of any master function.
    pub size: f64,
    /// M/R, for a layer that starts at the radius R.
    nearness: f64,
}

impl StrayWave {
    pub const NONE: Self = Self { size: 0.0, nearness: 0.0 };

    /// At null infinity it is an offset, which follows from Z and its rate at the layer's start. It
    /// falls as R⁻³ for holes at rest, as R^(−3/2) for faded data, and else as R⁻². Inwards of where
    /// it is made, it fades as a quadrupole's near field.
    pub(super) fn of(family: &Family, domain: Domain, radius: f64) -> Self {
        let (background, mass) = (domain.background, domain.background.mass());
        let Some(start) = background.layer_start() else { return Self::NONE };
        let u = mass * background.operator(0.0, start).inverse_radius;
        let ([per_value, per_rate], inwards) = match family {
            Family::Conformal(_) => ([0.018 * u, 0.2], (radius / mass + 1.0) * u),
            Family::KerrSchild { .. } => ([-0.015 * libm::log(u), 0.0], (radius / mass + 1.0) * u),
            Family::PainleveGullstrand(_) => ([1.0, 0.0], (radius / mass + 8.0) * u / WHOLE_SHARE),
        };
        let offsets = domain.modes.iter().map(|&mode| {
            let lapse = || Dual::of((1.0 - 2.0 * u).sqrt());
            let profiles = family.profiles(mode.l, Dual::of(u), lapse);
            let parts = family.amplitudes(mode).into_iter().zip(profiles);
            let offset = parts.map(|(amplitude, (z, scaled_rate))| {
                let rate = scaled_rate.value * u * u;
                amplitude.norm_sqr().sqrt() * (per_value * z.value.abs() + per_rate * rate.abs())
            });
            offset.sum::<f64>()
        });
        let size = mass * offsets.fold(0.0, f64::max) * inwards.min(1.0).powi(3);
        Self { size, nearness: u }
    }

    /// What it adds to an `energy`: its own, and its beat against the ringing.
    pub fn energy_error(self, mass: f64, energy: f64) -> f64 {
        if self.size == 0.0 {
            return 0.0;
        }
        let beat = 10.0 * self.nearness.squared() * (energy.abs() / mass).sqrt();
        self.size * (0.08 * self.size / mass + beat)
    }
}
