//! The junk in a bound orbit's last period, from how far the waves are from repeating.
//!
//! Without junk, Z(t + T) = exp(−imΔφ) Z(t). Junk fades, so it is largest as the last period opens,
//! and that is the stretch which the last rows are compared with.

use num_complex::Complex64;

use crate::analysis::in_plane::OrbitalFrame;
use crate::analysis::record::RecordedObserver;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::math::lagrange::Interpolator;
use crate::physics::Mode;

/// In M: the rows that are compared span more than a period of the slowest ringing.
const WINDOW: f64 = 20.0;
const STENCIL: usize = 12;

/// The largest sizes over the compared rows, for each mode of the frame in which the orbit is flat.
pub struct Aperiodicity {
    pub modes: Vec<Mode>,
    pub junk: Vec<f64>,
    /// What the interpolation between rows may add to or hide of it.
    pub interpolation: Vec<f64>,
    /// The largest size of the series' integral, back from the end through the last period.
    pub swing: Vec<f64>,
}

impl Aperiodicity {
    /// Of `master` or `master_dot`. It is `None` unless the record holds a clean period and more.
    pub fn of(
        run: &AnalysedRun,
        observer: &RecordedObserver,
        quantity: &str,
    ) -> Result<Option<Self>> {
        let Some(point_mass) = run.orbit.as_ref().map(|orbit| orbit.point_mass()) else {
            return Ok(None);
        };
        let (Some(cycle), clock) = (point_mass.path.cycle, &observer.clock) else {
            return Ok(None);
        };
        let ([clean, end], spacing) = (run.clean_span(observer), clock[1] - clock[0]);
        // A circular orbit repeats after any time, so whole rows need no interpolation.
        let lag = match point_mass.is_circular() {
            true => (cycle.period / spacing).ceil() * spacing,
            false => cycle.period,
        };
        let from = end - WINDOW * run.mass;
        if from - lag < clean || clock.len() < STENCIL {
            return Ok(None);
        }
        // The slowest junk falls as u^−(l+1), and some of it is still there a period later.
        let left = (1.0 - lag / (end - clock[0])).powi(run.modes[0].l as i32 + 1);
        let Some(frame) = OrbitalFrame::of(run) else { return Ok(None) };
        let series = frame.series(run, &run.record.table(observer, quantity)?);
        let upside_down = point_mass.orientation.filter(|_| !point_mass.is_tilted());
        let angle = cycle.angle * upside_down.map_or(1.0, |it| it.inclination().cos());
        let [mut junk, mut interpolation] = [(); 2].map(|()| vec![0.0_f64; frame.modes.len()]);
        for row in observer.rows_in([from, end]) {
            let stencils = [STENCIL, STENCIL - 2]
                .map(|width| Interpolator::<f64, 1>::around(clock, width, clock[row] - lag));
            for (k, mode) in frame.modes.iter().enumerate() {
                let [earlier, cruder] = stencils.each_ref().map(|it| it.apply(|i| series[k][i])[0]);
                let turn = Complex64::cis(-f64::from(mode.m) * angle * lag / cycle.period);
                junk[k] = junk[k].max((series[k][row] - turn * earlier).norm() / (1.0 - left));
                interpolation[k] = interpolation[k].max((earlier - cruder).norm());
            }
        }
        let swing_of = |values: &Vec<Complex64>| {
            let last_period = values[observer.rows_in([end - cycle.period, end])].iter().rev();
            let integrals = last_period.scan(Complex64::ZERO, |sum, value| {
                *sum += value * spacing;
                Some(sum.norm_sqr())
            });
            integrals.fold(0.0, f64::max).sqrt()
        };
        let swing = series.iter().map(swing_of).collect();
        Ok(Some(Self { modes: frame.modes, junk, interpolation, swing }))
    }
}
