//! The time step, and the steps at which things happen.

use super::Grid;
use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::math::{DoubleDouble, Real};
use crate::numerics::{Integrator, stability};
use crate::physics::potential::scaled_potential;
use crate::physics::{Mode, Parity};
use crate::problem::Input;
use crate::spacetime::{length_scale, survey};

/// The default CFL number's share of the stable limit.
const SAFETY: f64 = 0.9;
/// The step of a time-dependent slicing allows for its speeds up to this time, in units of M.
/// It is fixed, so that the step does not depend on `time.end`.
pub const SURVEYED_TIME: f64 = 100.0;
/// With this many steps between their samples, the monitors cost about a hundredth of a run.
const STEPS_PER_MONITOR: u64 = 128;
/// The same on a time-dependent slicing, where each sample evaluates it on the whole grid.
const VARYING_STEPS_PER_MONITOR: u64 = 384;
const MAX_STEPS: f64 = 1e14;
/// The dissipation for which edges were found stable.
const DISSIPATION: [f64; 2] = [0.03, 1.0];
/// Two spans of time that differ by less than this share are meant to be equal.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Schedule {
    pub dt: f64,
    pub steps_per_row: u64,
    pub steps_per_monitor: u64,
    pub steps_per_snapshot: Option<u64>,
    pub end_step: u64,
    /// The time between rows, which unlike dt is exact.
    interval: f64,
    /// The fastest speed that the step was chosen for, and the fastest at which it is stable.
    pub speed: f64,
    stable_speed: f64,
}

/// What limits the time step, besides the input.
pub struct StepLimits<'a> {
    pub background: &'a Background,
    pub grid: &'a Grid,
    pub integrator: &'a Integrator<f64>,
    pub highest_l: u32,
    pub damping: f64,
    pub gauge_speed: f64,
    /// Whether a characteristic enters at each edge, and whether the inner edge has data.
    pub inflow: [bool; 2],
    pub driven: bool,
}

impl Schedule {
    /// Fills in `scheme.cfl`, `time.end` and `output.interval`.
    pub fn new(input: &mut Input, stiffness: &StepLimits) -> Result<Self> {
        let StepLimits { background, grid, .. } = *stiffness;
        let scale = length_scale(input.mass);
        let end = *input.time.end.get_or_insert(300.0 * scale);
        let interval = *input.output.interval.get_or_insert(0.5 * scale);
        check_dissipation(input.scheme.dissipation)?;

        // A slicing need not last beyond the run; then its first slice must do.
        let early = survey(background, grid, 0.0, SURVEYED_TIME * scale)
            .or_else(|_| survey(background, grid, 0.0, 0.0))?;
        let speed = early.fastest_speed.max(stiffness.gauge_speed);
        let crossing = grid.spacing::<f64>() / speed;
        let limit = stiffness.cfl_limit(input, speed);
        let steps_per_row = steps_per_row(input, interval, crossing, limit)?;

        let dt = interval / steps_per_row;
        let steps = (end / dt * (1.0 - f64::EPSILON * 8.0) - ROUNDING).ceil().max(0.0);
        if steps.max(steps_per_row) > MAX_STEPS {
            let (key, span) =
                if steps > MAX_STEPS { ("time.end", end) } else { ("output.interval", interval) };
            let message =
                format!("{span:e} is more than the limit of {MAX_STEPS:e} steps of {dt:e}");
            return Err(Error::key(key, message));
        }
        let steps_per_row = steps_per_row as u64;
        let snapshot =
            input.output.snapshot_interval.map(|every| rows_per_snapshot(every, interval));
        let monitored =
            if background.is_stationary() { STEPS_PER_MONITOR } else { VARYING_STEPS_PER_MONITOR };
        let schedule = Self {
            dt,
            steps_per_row,
            steps_per_monitor: monitored.next_multiple_of(steps_per_row),
            steps_per_snapshot: snapshot
                .transpose()?
                .map(|rows| rows.saturating_mul(steps_per_row)),
            end_step: steps as u64,
            interval,
            speed,
            stable_speed: speed * limit * crossing / dt,
        };
        if !background.is_stationary() {
            schedule.check_slicing(background, grid, 0.0, end)?;
        }
        Ok(schedule)
    }

    pub fn time(&self, step: u64) -> f64 {
        self.precise_time(step)
    }

    pub fn precise_time<T: Real>(&self, step: u64) -> T {
        T::of_wide(DoubleDouble::of(self.interval) * step as f64 / self.steps_per_row as f64)
    }

    /// Checks a time-dependent slicing, and that the step is stable on it, over a span of time.
    pub fn check_slicing(
        &self,
        background: &Background,
        grid: &Grid,
        from: f64,
        to: f64,
    ) -> Result<()> {
        let speed = survey(background, grid, from, to)?.fastest_speed;
        if speed <= self.stable_speed * (1.0 + ROUNDING) {
            return Ok(());
        }
        let cfl = self.speed * self.dt / grid.spacing::<f64>() * self.stable_speed / speed;
        let message = format!(
            "by t = {to} light reaches a coordinate speed of {speed:.3}, at which the step {:.3e} is unstable; use at most {}",
            self.dt,
            rounded_down(SAFETY * cfl),
        );
        Err(Error::key("scheme.cfl", message))
    }
}

impl StepLimits<'_> {
    /// The largest stable `speed` dt/dx. The potential and the damping add to the frequency of the
    /// shortest wave, which matters on a grid that is coarse for its l.
    fn cfl_limit(&self, input: &Input, speed: f64) -> f64 {
        const PLACES: usize = 256;
        let order = input.scheme.order as usize;
        let wavenumber = stability::largest_wavenumber(order) / self.grid.spacing::<f64>();
        let places = Grid { cells: PLACES, ..*self.grid };
        let frequency = |place: usize| {
            let operator = self.background.operator(0.0, places.x(place));
            let mode = Mode { l: self.highest_l, m: 0, parity: Parity::Odd };
            let potential = operator.potential_weight * scaled_potential(mode, 0.0);
            let (shift, light) =
                (operator.c1.abs() / 2.0, (operator.speed_out - operator.speed_in) / 2.0);
            let lower_order = potential + (2.0 * self.damping).squared();
            shift * wavenumber + ((light * wavenumber).squared() + lower_order).sqrt()
        };
        let at_inflow = |edge: usize| {
            let o = self.background.operator(0.0, places.x::<f64>(edge * PLACES));
            let speed = o.speed_out.max(-o.speed_in);
            let coupling = (self.damping + o.c3.abs() + o.c4.abs() / speed)
                * self.grid.spacing::<f64>()
                / speed;
            frequency(edge * PLACES) / stability::inflow_share(coupling, self.driven && edge == 0)
        };
        let edges = (0..2).filter(|&edge| self.inflow[edge]).map(at_inflow);
        let fastest = (0..=PLACES).map(frequency).chain(edges).fold(speed * wavenumber, f64::max);
        let limit = stability::cfl_limit(order, self.integrator, input.scheme.dissipation);
        rounded_down(limit * speed * wavenumber / fastest)
    }
}

/// `crossing` is dx over the fastest speed.
fn steps_per_row(input: &mut Input, interval: f64, crossing: f64, limit: f64) -> Result<f64> {
    if let Some(cfl) = input.scheme.cfl.filter(|&cfl| cfl > limit) {
        let message =
            format!("{cfl} is unstable with this scheme, grid and l; use at most {limit}");
        return Err(Error::key("scheme.cfl", message));
    }
    let fewest = |cfl: f64| (interval / (cfl * crossing) * (1.0 - ROUNDING)).ceil();
    let Some(step) = input.time.step else {
        return Ok(fewest(*input.scheme.cfl.get_or_insert(rounded_down(SAFETY * limit))));
    };
    let (steps, needed) = (interval / step, fewest(input.scheme.cfl.unwrap_or(limit)));
    let fault = if (steps - steps.round()).abs() > ROUNDING * steps {
        format!("does not divide output.interval = {interval}")
    } else if steps.round() < needed {
        input.scheme.cfl.map_or("is unstable".into(), |cfl| format!("exceeds scheme.cfl = {cfl}"))
    } else {
        return Ok(steps.round());
    };
    let working = interval / steps.ceil().max(needed);
    Err(Error::key("time.step", format!("{step} {fault}; {working} would work")))
}

fn rows_per_snapshot(every: f64, interval: f64) -> Result<u64> {
    let (rows, whole) = (every / interval, (every / interval).round().max(1.0));
    if (rows - whole).abs() <= ROUNDING * rows {
        return Ok(whole as u64);
    }
    let message = format!(
        "{every} is no multiple of output.interval = {interval}; {} would work",
        whole * interval
    );
    Err(Error::key("output.snapshot_interval", message))
}

fn check_dissipation(dissipation: f64) -> Result<()> {
    let [least, most] = DISSIPATION;
    if dissipation > most {
        let message = format!("{dissipation} is out of range; use at most {most}");
        return Err(Error::key("scheme.dissipation", message));
    }
    if dissipation < least {
        log::warn!(
            "scheme.dissipation: with {dissipation} the edges may be unstable; {least} or more is safe"
        );
    }
    Ok(())
}

/// To three significant digits.
fn rounded_down(value: f64) -> f64 {
    let scale = Real::powi(10.0, 2 - libm::log10(value).floor() as i32);
    (value * scale * (1.0 + ROUNDING)).floor() / scale
}
