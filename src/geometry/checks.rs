//! Checks that a user's slicing is a spacelike slicing of Schwarzschild's spacetime.

use super::background::FarZone;
use super::{Background, Metric, Slicing};
use crate::error::{Error, Result};
use crate::math::{Dual, Real, plain, to_digits};

/// In the layer a slicing may change in time by this fraction of its tolerance.
const STILLNESS: f64 = 1e-3;

/// The most gaps between a table's rows that are checked.
const MOST_GAPS: usize = 20_000;

/// Makes the error for a key and a fault, and names the event.
type Refuse<'a> = &'a dyn Fn(&str, String) -> Result<()>;

impl Background {
    /// Checks that here the slice is spacelike, the metric is Schwarzschild's with the given mass,
    /// and a layer can lie where it does.
    pub fn check(&self, t: f64, x: f64) -> Result<()> {
        let zone = self.far_zone.as_ref().filter(|zone| x >= zone.start);
        // A compactified metric diverges at null infinity, so check it where the far zone starts.
        let x = zone.filter(|zone| zone.limit.is_some()).map_or(x, |zone| zone.start);
        let refuse = |key: &str, fault: String| {
            Err(Error::key(key, format!("at t = {}, x = {} {fault}", plain(t), plain(x))))
        };
        if let Some(tolerance) = self.slicing.tolerance() {
            let (t, place) = Dual::coordinates(t, x);
            let (t, place) = Dual::coordinates(t, place);
            let metric = self.slicing.metric(self.mass, t, place);
            self.check_values(&metric, &refuse)?;
            self.check_geometry(&metric, x, tolerance, &refuse)?;
        }
        zone.map_or(Ok(()), |zone| self.check_far_zone(zone, t, x, &refuse))
    }

    /// Checks a table between its rows, where interpolation is worst, from `inner` to `outer`.
    pub fn check_between_rows(&self, inner: f64, outer: f64) -> Result<()> {
        let Slicing::Table(table) = &self.slicing else { return Ok(()) };
        let gaps = table.xs.windows(2).step_by(table.xs.len().div_ceil(MOST_GAPS));
        let middles = gaps.map(|rows| rows[0].midpoint(rows[1]));
        middles.filter(|x| (inner..outer).contains(x)).try_for_each(|x| self.check(0.0, x))
    }

    /// What to tell of a table whose interpolation explains a residual at `x`.
    fn blame_rows(&self, x: f64, residual: f64, tolerance: f64) -> Option<String> {
        let Slicing::Table(table) = &self.slicing else { return None };
        (table.interpolation_error(x) > 0.1 * residual).then(|| {
            format!(
                "the table's rows, {} apart there, are too far apart or have too few digits: \
                 interpolation leaves a relative residual of {residual:.1e}, above \
                 background.tolerance = {tolerance:e}; add rows there, keep the grid away from \
                 there, or raise the tolerance and expect errors of that size",
                to_digits(table.spacing(x), 3)
            )
        })
    }

    fn check_values(&self, metric: &Metric<Dual<Dual<f64>>>, refuse: Refuse) -> Result<()> {
        let Metric { alpha, beta, gamma, r } = *metric;
        for (name, part) in [("r", r), ("gamma", gamma), ("alpha", alpha), ("beta", beta)] {
            let Dual { value, t, x } = part.value;
            let fault = if !value.is_finite() || (value <= 0.0 && name != "beta") {
                format!("{name} is {}", plain(value))
            } else if !(t.is_finite() && x.is_finite()) {
                format!("{name} has no derivative")
            } else {
                continue;
            };
            let key = if matches!(self.slicing, Slicing::Custom(_)) { name } else { "file" };
            let message = format!(
                "{fault}; slices must be spacelike and smooth from grid.inner to grid.outer, \
                 with alpha, gamma and r real and positive"
            );
            return refuse(&format!("background.{key}"), message);
        }
        Ok(())
    }

    /// With n and s the unit normal and radial vectors, a spherical vacuum of mass M has
    /// (∇r)² = 1 − 2M/r and ∇_a ∇_b r = g_ab M/r² (Sarbach and Tiglio, Eq. (2)). On a stationary
    /// slicing the second reduces to r'/(α γ) = constant, which needs no second derivative.
    fn check_geometry(
        &self,
        metric: &Metric<Dual<Dual<f64>>>,
        x: f64,
        tolerance: f64,
        refuse: Refuse,
    ) -> Result<()> {
        let [alpha, beta, gamma, r] =
            [metric.alpha, metric.beta, metric.gamma, metric.r].map(|f| f.value);
        let (r_s, r_n) = (metric.r.x / gamma, (metric.r.t - beta * metric.r.x) / alpha);
        let along_s = |f: Dual<f64>| f.x / gamma.value;
        let along_n = |f: Dual<f64>| (f.t - beta.value * f.x) / alpha.value;
        let k_ss = along_n(gamma) / gamma.value - beta.x / alpha.value;
        let acceleration = along_s(alpha) / alpha.value;
        let (s, n, gravity) = (r_s.value, r_n.value, self.mass / r.value.squared());

        let demand = |equation: &str, terms: &[f64], floor: f64| {
            let size = terms.iter().map(|term| term.abs()).fold(floor, f64::max);
            let residual = terms.iter().sum::<f64>().abs() / size;
            if residual <= tolerance {
                return Ok(());
            }
            if let Some(message) = self.blame_rows(x, residual, tolerance) {
                return refuse("background.file", message);
            }
            let message = format!(
                "the metric is not Schwarzschild's with mass {}: {equation} fails by a relative \
                 residual of {residual:.1e}, above background.tolerance = {tolerance:e}; the \
                 metric's own mass there is {}",
                self.mass,
                plain(0.5 * r.value * (1.0 - s * s + n * n)),
            );
            refuse("background", message)
        };
        demand("(∇r)² = 1 − 2M/r", &[s * s, -n * n, -1.0, 2.0 * self.mass / r.value], 1.0)?;
        if self.is_stationary() {
            demand("r'/(α γ) = constant", &[s / alpha.value, -self.killing_t.hi], 0.0)?;
        } else {
            let floor = r.value.recip();
            demand("∇s ∇s r = M/r²", &[along_s(r_s), -k_ss * n, -gravity], floor)?;
            demand("∇s ∇n r = 0", &[along_s(r_n), -k_ss * s], floor)?;
            demand("∇n ∇n r = −M/r²", &[along_n(r_n), -acceleration * s, gravity], floor)?;
        }
        if s > n {
            return Ok(());
        }
        let message = "r does not fall along ingoing light rays; x must increase outwards, and \
                       slices may cross only the future horizon, where beta is positive";
        refuse("background", message.into())
    }

    fn check_far_zone(&self, zone: &FarZone, t: f64, x: f64, refuse: Refuse) -> Result<()> {
        let change = self.change_since_start(t, x);
        let allowed = STILLNESS * self.slicing.tolerance().unwrap_or(0.0);
        let (base, bent) = (self.slicing.cone(self.mass, 0.0, x), self.cone(0.0, x));
        let (key, fault) = match (change <= allowed, &zone.limit) {
            (false, Some(_)) => (
                "background",
                format!(
                    "the slicing changes in time by {change:.1e}, but next to null infinity it \
                     must be stationary to {allowed:.0e}"
                ),
            ),
            (false, None) => (
                "grid.layer_start",
                format!(
                    "the slicing changes in time by {change:.1e}, but in the layer it must be \
                     stationary to {allowed:.0e}; start the layer further out, or use an absorbing \
                     outer boundary"
                ),
            ),
            _ if base.speed_out > 0.0 && (f64::MIN..=0.0).contains(&bent.speed_in) => return Ok(()),
            _ => (
                "grid.layer_start",
                format!(
                    "the layer's slices are not spacelike (r = {} without the layer); start the \
                     layer well outside the horizon",
                    plain(base.inverse_radius.recip())
                ),
            ),
        };
        refuse(key, fault)
    }

    /// The relative change of the light cone since t = 0, plus the change that its present rate
    /// would make in the time that light takes to travel a distance r.
    fn change_since_start(&self, t: f64, x: f64) -> f64 {
        if self.is_stationary() {
            return 0.0;
        }
        let first = self.slicing.cone(self.mass, 0.0, x);
        let (t, x) = Dual::coordinates(t, x);
        let now = self.slicing.cone(self.mass, t, x);
        let width = first.speed_out - first.speed_in;
        let crossing = self.killing_t.hi / first.inverse_radius;
        let sizes = [width, width, first.volume, first.inverse_radius];
        let parts = now.components().into_iter().zip(first.components()).zip(sizes);
        parts
            .map(|((now, first), size)| ((now.value - first).abs() + crossing * now.t.abs()) / size)
            .sum()
    }
}
