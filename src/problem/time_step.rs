//! The choice of the method and of a stable time step.

use super::time_sampling::TimeSampling;
use super::{Input, SchemeInput};
use crate::error::{Error, Result};
use crate::feature::Domain;
use crate::gauge::GaugeEvolution;
use crate::math::Real;
use crate::numerics::stability;
use crate::solver::{
    CFL_SAFETY, CharacteristicSpeeds, Equation, Grid, Method, ROUNDING, SURVEYED_TIME, Schedule,
    SpaceOrder, TimeOrder, length_scale, rounded_down,
};
use crate::warning::Warnings;

/// With this many steps between their samples, the monitors cost about a hundredth of a run.
const STEPS_PER_MONITOR: u64 = 128;
/// The same on a time-dependent slicing, where each sample evaluates it on the whole grid.
const VARYING_STEPS_PER_MONITOR: u64 = 384;
const MAX_STEPS: f64 = 1e14;
/// The dissipation for which edges were found stable.
const DISSIPATION: [f64; 2] = [0.03, 1.0];

pub fn method(keys: &SchemeInput, warnings: &mut Warnings) -> Result<Method> {
    let order = SpaceOrder::new(keys.order).expect("the keys are validated");
    let time_order = match keys.time_order {
        Some(given) => TimeOrder::new(given).expect("the keys are validated"),
        // A step of order 8 is stable at twice the size of one of order 6, and so costs less.
        None if order > SpaceOrder::Four => TimeOrder::Eight,
        None => TimeOrder::Four,
    };
    let (dissipation, [least, most]) = (keys.dissipation, DISSIPATION);
    if dissipation > most {
        let message = format!("{dissipation} is out of range; use at most {most}");
        return Err(Error::key("scheme.dissipation", message));
    }
    if dissipation < least {
        warnings.push(format!(
            "scheme.dissipation: with {dissipation} the edges may be unstable; {least} or more is safe"
        ));
    }
    Ok(Method { order, time_order, dissipation, precision: keys.precision })
}

/// What limits the time step, besides the input.
pub struct StepLimits<'a> {
    pub domain: Domain<'a>,
    pub method: Method,
    pub equation: &'a dyn Equation,
    /// The largest α² |dV| of an added potential.
    pub added_potential: f64,
    pub damping: f64,
    pub gauge: Option<&'a GaugeEvolution>,
    /// Whether a characteristic enters at the inner and at the outer edge.
    pub inflow: [bool; 2],
    pub has_boundary_data: bool,
}

impl StepLimits<'_> {
    /// The schedule of a run to `end` with rows `interval` apart, and its value of `scheme.cfl`.
    pub fn schedule(
        &self,
        input: &Input,
        end: f64,
        interval: f64,
    ) -> Result<(Schedule, Option<f64>)> {
        let Domain { background, grid, .. } = self.domain;
        // A slicing need not last beyond the run; then its first slice must do.
        let survey = |until: f64| CharacteristicSpeeds::survey(background, grid, 0.0, until);
        let early =
            survey(SURVEYED_TIME * length_scale(background.mass())).or_else(|_| survey(0.0))?;
        let speed = early.fastest_speed.max(self.gauge.map_or(0.0, |gauge| gauge.fastest_speed()));
        let crossing = grid.spacing::<f64>() / speed;
        let limit = self.cfl_limit(speed);
        let safe = (CFL_SAFETY * limit).min(self.gauge_step() / crossing);
        let default_cfl = || {
            let step = self.sampling().longest_step(safe * crossing);
            rounded_down(if step < safe * crossing { step / crossing } else { safe })
        };
        let cfl = input.scheme.cfl.or_else(|| input.time.step.is_none().then(default_cfl));
        let steps_per_row = steps_per_row(cfl, input.time.step, interval, crossing, limit)?;

        let dt = interval / steps_per_row;
        let steps = Schedule::steps_to(end, dt);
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
        let schedule = Schedule {
            dt,
            steps_per_row,
            steps_per_monitor: monitored.next_multiple_of(steps_per_row),
            steps_per_snapshot: snapshot
                .transpose()?
                .map(|rows| rows.saturating_mul(steps_per_row)),
            end_step: steps as u64,
            interval,
            steps_per_interval: steps_per_row,
            speed,
            stable_speed: speed * limit * crossing / dt,
        };
        if !background.is_stationary() {
            schedule.check_slicing(background, grid, 0.0, end)?;
            self.sampling().check_past_end(&schedule)?;
        }
        Ok((schedule, cfl))
    }

    fn sampling(&self) -> TimeSampling<'_> {
        TimeSampling { domain: self.domain, method: self.method }
    }

    /// The longest step that is safe for the gauge functions.
    fn gauge_step(&self) -> f64 {
        let highest = self.domain.modes[self.domain.modes.len() - 1];
        self.gauge.map_or(f64::INFINITY, |gauge| gauge.longest_step(self.method, highest))
    }

    /// A step that the input asks for may suit the waves, but not the slicing or the gauge functions.
    pub fn warn_of_step(&self, schedule: &Schedule, warnings: &mut Warnings) {
        self.sampling().warn(schedule, self.gauge, warnings);
        let safe = self.gauge_step();
        if schedule.dt > safe * (1.0 + ROUNDING) {
            warnings.push(format!(
                "with the time step {:.3e} the grid may make the gauge functions grow; a step of \
                 at most {} is safe",
                schedule.dt,
                rounded_down(safe)
            ));
        }
    }

    /// The same for a run that began with rows `first` apart. Its steps and its monitors stay.
    pub fn continued_schedule(
        &self,
        input: &Input,
        end: f64,
        [first, interval]: [f64; 2],
    ) -> Result<(Schedule, Option<f64>)> {
        if first == interval {
            return self.schedule(input, end, interval);
        }
        let mut plain = input.clone();
        let snapshot_interval = plain.output.snapshot_interval.take();
        let (schedule, cfl) = self.schedule(&plain, end, first)?;
        let steps = interval / schedule.dt;
        if (steps - steps.round()).abs() > ROUNDING * steps || steps > MAX_STEPS {
            let fewer = steps.clamp(1.0, MAX_STEPS - 1.0) as u64;
            let [below, above] = [fewer, fewer + 1].map(|steps| schedule.time(steps));
            let message = format!(
                "{interval} is no whole number of the run's time steps; {below} or {above} would work"
            );
            return Err(Error::key("output.interval", message));
        }
        let steps_per_row = steps.round() as u64;
        let rows = snapshot_interval.map(|every| rows_per_snapshot(every, interval)).transpose()?;
        let steps_per_snapshot = rows.map(|rows| rows.saturating_mul(steps_per_row));
        Ok((Schedule { steps_per_row, steps_per_snapshot, ..schedule }, cfl))
    }

    /// The largest stable `speed` dt/dx. The potential and the damping add to the frequency of the
    /// shortest wave, which matters on a grid that is coarse for its l.
    fn cfl_limit(&self, speed: f64) -> f64 {
        const PLACES: usize = 256;
        let (Domain { background, grid, modes }, order) = (self.domain, self.method.order as usize);
        let wavenumber = stability::largest_wavenumber(order) / grid.spacing::<f64>();
        let places = Grid { cells: PLACES, ..*grid };
        let frequency = |place: usize| {
            let operator = background.operator(0.0, places.x(place));
            let highest_l = modes[modes.len() - 1].l;
            let barrier =
                self.equation.barrier(highest_l, background.mass(), operator.inverse_radius);
            let potential = operator.potential_weight * barrier + self.added_potential;
            let (shift, light) =
                (operator.c1.abs() / 2.0, (operator.speed_out - operator.speed_in) / 2.0);
            let lower_order = potential + (2.0 * self.damping).squared();
            shift * wavenumber + ((light * wavenumber).squared() + lower_order).sqrt()
        };
        let at_inflow = |edge: usize| {
            let o = background.operator(0.0, places.x::<f64>(edge * PLACES));
            let speed = o.speed_out.max(-o.speed_in);
            let coupling =
                (self.damping + o.c3.abs() + o.c4.abs() / speed) * grid.spacing::<f64>() / speed;
            frequency(edge * PLACES)
                / stability::inflow_share(coupling, self.has_boundary_data && edge == 0)
        };
        let edges = (0..2).filter(|&edge| self.inflow[edge]).map(at_inflow);
        let fastest = (0..=PLACES).map(frequency).chain(edges).fold(speed * wavenumber, f64::max);
        let limit =
            stability::cfl_limit(order, self.method.time_order as usize, self.method.dissipation);
        rounded_down(limit * speed * wavenumber / fastest)
    }
}

/// `crossing` is dx over the fastest speed.
fn steps_per_row(
    cfl: Option<f64>,
    step: Option<f64>,
    interval: f64,
    crossing: f64,
    limit: f64,
) -> Result<f64> {
    if let Some(cfl) = cfl.filter(|&cfl| cfl > limit) {
        let message =
            format!("{cfl} is unstable with this scheme, grid and l; use at most {limit}");
        return Err(Error::key("scheme.cfl", message));
    }
    let fewest = |cfl: f64| (interval / (cfl * crossing) * (1.0 - ROUNDING)).ceil();
    let needed = fewest(cfl.unwrap_or(limit));
    let Some(step) = step else { return Ok(needed) };
    let steps = interval / step;
    let fault = if (steps - steps.round()).abs() > ROUNDING * steps {
        format!("does not divide output.interval = {interval}")
    } else if steps.round() < needed {
        cfl.map_or("is unstable".into(), |cfl| format!("exceeds scheme.cfl = {cfl}"))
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
