//! Whether one sample a step resolves a slicing, or a prescribed lapse or shift, that changes in time.

use crate::error::{Error, Result};
use crate::feature::Domain;
use crate::gauge::GaugeEvolution;
use crate::math::Real;
use crate::math::lagrange::uniform_weights;
use crate::solver::{
    CharacteristicSpeeds, GOLDEN, Method, SURVEYED_TIME, Schedule, length_scale, rounded_down,
};
use crate::warning::Warnings;

/// The misfit that a default step allows is this times (dx/M)^order. It falls as the step's own
/// error does, so all grids get the same CFL number. At order 8 and dx = 0.2 M it is 1e-6.
const ALLOWED_MISFIT: f64 = 0.4;
/// Its limits. Meeting a lower one would slow runs whose waveforms are right to 1e-12 already.
const ALLOWED_RANGE: [f64; 2] = [1e-9, 1e-4];
/// A larger misfit draws a warning. It spoiled a waveform by about a fifth of itself.
const HARMFUL_MISFIT: f64 = 1e-3;
/// No step is shortened by more than this factor.
const MOST_SHORTENING: f64 = 64.0;
/// The places and times at which a misfit is taken.
const PROBES: usize = 512;

pub struct TimeSampling<'a> {
    pub domain: Domain<'a>,
    pub method: Method,
}

impl TimeSampling<'_> {
    /// The longest step up to `stable` that resolves the start of the slicing, or else `stable`.
    pub fn longest_step(&self, stable: f64) -> f64 {
        let length = length_scale(self.domain.background.mass());
        let spacing = self.domain.grid.spacing::<f64>() / length;
        let [least, most] = ALLOWED_RANGE;
        let allowed =
            (ALLOWED_MISFIT * Real::powi(spacing, self.order() as i32)).clamp(least, most);
        let misfit = |dt| self.slicing_misfit(dt, SURVEYED_TIME * length);
        self.shortened(stable, allowed, misfit).unwrap_or(stable)
    }

    /// Warns where the schedule's step is too long for the slicing or for a prescribed value.
    pub fn warn(
        &self,
        schedule: &Schedule,
        gauge: Option<&GaugeEvolution>,
        warnings: &mut Warnings,
    ) {
        let (dt, end) = (schedule.dt, schedule.end_time());
        let mut check = |subject: &str, misfit: &dyn Fn(f64) -> f64| {
            let found = misfit(dt);
            if found > HARMFUL_MISFIT {
                let remedy = self.shortened(dt, ALLOWED_RANGE[1], misfit).map_or_else(
                    || "it must be smooth in t".into(),
                    |step| format!("use a time.step of at most {}", rounded_down(step)),
                );
                warnings.push(format!(
                    "{subject} changes too fast for the time step {dt:.3e}, which misses it by \
                     {found:.0e}; {remedy}"
                ));
            }
        };
        check("the slicing", &|dt| self.slicing_misfit(dt, end));
        for (key, value) in gauge.iter().flat_map(|gauge| gauge.changing_values()) {
            check(key, &|dt| {
                let [misfit, size] = self.misfit(dt, end, |t, x| [value.evaluate(t, x)]);
                misfit / size.max(f64::MIN_POSITIVE)
            });
        }
    }

    /// The last steps take samples after the end, so the slicing must hold there too.
    pub fn check_past_end(&self, schedule: &Schedule) -> Result<()> {
        let (Domain { background, grid, .. }, order) = (self.domain, self.order() as u64);
        let last = schedule.time((schedule.end_step + order / 2 - 1).max(order - 1));
        let survey = CharacteristicSpeeds::survey(background, grid, schedule.end_time(), last);
        survey.map(drop).map_err(|fault| {
            let message = format!(
                "the last steps sample the slicing up to t = {last}, so end earlier or shorten \
                 time.step ({fault})"
            );
            Error::key("time.end", message)
        })
    }

    fn order(&self) -> usize {
        self.method.time_order as usize
    }

    /// A step of at most `longest` whose misfit is allowed.
    fn shortened(&self, longest: f64, allowed: f64, misfit: impl Fn(f64) -> f64) -> Option<f64> {
        let mut dt = longest;
        while dt * MOST_SHORTENING >= longest {
            let excess = misfit(dt) / allowed;
            if excess <= 1.0 {
                return Some(dt);
            }
            dt *= 0.9 * libm::pow(excess, -1.0 / self.order() as f64).max(0.25);
        }
        None
    }

    /// That of c1 to c4, in units of the mass.
    fn slicing_misfit(&self, dt: f64, until: f64) -> f64 {
        let background = self.domain.background;
        if background.is_stationary() {
            return 0.0;
        }
        let length = length_scale(background.mass());
        let coefficients = |t: f64, x: f64| {
            let operator = background.operator(t, x);
            [operator.c1, operator.c2, operator.c3 * length, operator.c4 * length]
        };
        self.misfit(dt, until, coefficients)[0]
    }

    /// How far the polynomial through a step's samples is from the functions within that step, and
    /// their largest value. What is not finite is passed over, since other checks name it.
    fn misfit<const N: usize>(
        &self,
        dt: f64,
        until: f64,
        functions: impl Fn(f64, f64) -> [f64; N],
    ) -> [f64; 2] {
        let (grid, order) = (self.domain.grid, self.order());
        // No frequency that the samples alias has the same value at this irrational place.
        let between = (order / 2 - 1) as f64 + GOLDEN;
        let weights = uniform_weights(order, between, 1).remove(0);
        let (mut misfit, mut size) = (0.0f64, 0.0f64);
        for probe in 0..PROBES {
            let start = (until - order as f64 * dt).max(0.0) * probe as f64 / PROBES as f64;
            let x = grid.inner + (grid.outer - grid.inner) * (GOLDEN * probe as f64).fract();
            let exact = functions(start + between * dt, x);
            let mut errors = exact;
            for (sample, weight) in weights.iter().enumerate() {
                let values = functions(start + sample as f64 * dt, x);
                errors.iter_mut().zip(values).for_each(|(error, value)| *error -= weight * value);
            }
            for (error, value) in errors.iter().zip(exact).filter(|(error, _)| error.is_finite()) {
                (misfit, size) = (misfit.max(error.abs()), size.max(value.abs()));
            }
        }
        [misfit, size]
    }
}
