//! Close-limit data on the first slice of a run.
//!
//! The data belong to one slice, from which the layer bends away. There they are carried forward
//! to first order in the elapsed Killing time. That is exact for their leading term, in 1/r², so
//! they need no cut-off. The Painlevé-Gullstrand pair falls too slowly for that, and is faded out
//! before the layer.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::Family;
use crate::error::{Error, Result};
use crate::geometry::{Background, tortoise_radius};
use crate::math::{Dual, Real, switch_on};
use crate::physics::Mode;
use crate::solver::{Datum, Grid, InitialData};

/// M/r at null infinity, where 0 would give 0 × ∞.
const FARTHEST: f64 = 1e-60;
/// Data that are faded out are whole up to this share of the radius at which the layer starts.
pub const WHOLE_SHARE: f64 = 0.4;

/// Refuses a first slice that, short of the layer, is not the one that the data belong to.
pub fn check_slice(family: &Family, background: &Background, grid: &Grid) -> Result<()> {
    let (mass, unbent) = (background.mass(), background.layer_start().unwrap_or(grid.outer));
    let matches = |x: f64| {
        let (t, x) = Dual::coordinates(0.0, x);
        let metric = background.metric(t, x);
        // The slice's shape shows in dr/ds, with s the proper distance along it.
        let slope = metric.r.x / metric.gamma.value;
        (slope * slope - family.squared_slope(mass / metric.r.value)).abs() < 1e-7
            && (slope * (metric.r.t - metric.beta.value * metric.r.x) / metric.alpha.value) < 1e-7
    };
    if (0..64).all(|i| matches(grid.inner + (unbent - grid.inner) * f64::from(i) / 64.0)) {
        return Ok(());
    }
    let (slice, name) = match family {
        Family::Conformal(_) => ("a slice of constant Schwarzschild time", "schwarzschild"),
        Family::KerrSchild { .. } => ("an ingoing Kerr-Schild slice", "kerr-schild"),
        Family::PainleveGullstrand(_) => ("an ingoing flat slice", "painleve-gullstrand"),
    };
    let message = format!("these initial data belong to {slice}, which t = 0 is not; use {name}");
    Err(Error::key("background.slicing", message))
}

pub struct CloseLimitData {
    pub family: Family,
    pub amplitudes: BTreeMap<Mode, [Complex64; 2]>,
    pub background: Background,
}

impl CloseLimitData {
    /// √(1 − 2M/r). Near the horizon it is the length of the Killing vector, which keeps its digits.
    fn lapse(&self, t: Dual<f64>, x: Dual<f64>, u: Dual<f64>) -> Dual<f64> {
        if u.value < 0.25 {
            return (u * -2.0 + 1.0).sqrt();
        }
        let (metric, operator) = (self.background.metric(t, x), self.background.operator(t, x));
        let sideways = metric.gamma * (operator.killing_x + metric.beta * operator.killing_t);
        ((metric.alpha * operator.killing_t).squared() - sideways.squared()).sqrt()
    }

    /// The static or Kerr-Schild time, in M, at a point of the first slice where M/r is `u`.
    fn own_time(&self, x: f64, u: Dual<f64>) -> Dual<f64> {
        let (background, r) = (&self.background, u.recip());
        let operator = background.operator(0.0, x);
        let slope = -(operator.killing_t * operator.speed_out).recip();
        let retarded = Dual { value: background.retarded_time(0.0, x), t: 0.0, x: slope };
        let static_time = retarded / background.mass() + tortoise_radius(1.0, r);
        match self.family {
            Family::Conformal(_) => static_time,
            _ => static_time + (r * 0.5 - 1.0).ln() * 2.0,
        }
    }

    /// The time by which the data are carried forward, and the factor that fades them.
    fn meet_layer(&self, x: f64, u: Dual<f64>) -> [Dual<f64>; 2] {
        let (zero, one) = (Dual::constant(0.0), Dual::constant(1.0));
        let Some(start) = self.background.layer_start() else { return [zero, one] };
        let there = self.background.mass() * self.background.operator(0.0, start).inverse_radius;
        match self.family {
            Family::PainleveGullstrand(_) => {
                [zero, switch_on::compact((one - u.recip() * there) / (1.0 - WHOLE_SHARE))]
            }
            _ if x > start => {
                [self.own_time(x, u) - self.own_time(start, Dual::constant(there)).value, one]
            }
            _ => [zero, one],
        }
    }
}

impl InitialData for CloseLimitData {
    fn at(&self, mode: Mode, x: f64) -> Datum<f64> {
        let (background, mass) = (&self.background, self.background.mass());
        let (t, place) = Dual::coordinates(0.0, x);
        let operator = background.operator(t, place);
        let u = operator.inverse_radius * mass;
        let u = Dual { value: u.value.max(FARTHEST), ..u };
        let [elapsed, fade] = self.meet_layer(x, u);

        let mut datum = Datum::<f64>::default();
        let profiles = self.family.profiles(mode.l, u, || self.lapse(t, place, u));
        for (amplitude, (z, scaled_rate)) in self.amplitudes[&mode].iter().zip(profiles) {
            let rate = scaled_rate * u.squared() * fade;
            let z = (z * fade + elapsed * rate) * mass;
            datum.z += amplitude * z.value;
            datum.z_x += amplitude * z.x;
            datum.z_t += amplitude * (rate.value - operator.killing_x.value * z.x)
                / operator.killing_t.value;
        }
        datum
    }
}
