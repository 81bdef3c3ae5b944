//! Tests the settings of a CCE tube against what its files say, and against Einstein's equations.
//!
//! ∂t Z is found from each row alone, through those equations. It matches the change of Z from row
//! to row only if the order of m, the radius and the radial derivative are right.

use num_complex::Complex64;

use super::cce::radius_in_name;
use super::{CceTube, MOrder, RadialDerivative, TubeHistory};
use crate::error::{Error, Result};
use crate::formats::worldtube::reverse_m;
use crate::math::spline::{DEGREE, SplineBasis};
use crate::math::to_digits;
use crate::physics::sphere::Decomposer;

/// The equations are tested in this many places, and for l up to two less than this band.
const PLACES: usize = 12;
const TESTED_BAND: u32 = 6;
/// Smaller values of |∂t Z| + |Z|/r are the noise of the background.
const NO_WAVES: f64 = 1e-9;
/// No other setting is tried below the first residual, and above the second there is a warning.
const SOUND_RESIDUAL: f64 = 1e-6;
const DOUBTFUL_RESIDUAL: f64 = 1e-2;
/// Another setting is advised if it lowers the mismatch by this factor. The radius must do more,
/// because a fitted number absorbs a part of any error.
const CLEAR_GAIN: f64 = 3.0;
const CLEAR_GAIN_OF_FIT: f64 = 10.0;

/// One way to read the files.
#[derive(Clone, Copy)]
struct TubeReading {
    radius: f64,
    descends: bool,
    is_old_spec: bool,
}

/// Neighbouring rows, enough to integrate ∂t Z between the two in the middle.
struct RowWindow {
    times: Vec<f64>,
    basis: SplineBasis,
    rows: Vec<Vec<Complex64>>,
}

struct EquationTest {
    band: u32,
    decomposer: Decomposer,
    windows: Vec<RowWindow>,
}

/// How far one reading is from the equations. Z grows with the assumed radius, so both parts are
/// divided by that.
struct Mismatch {
    /// The change of Z per time less ∂t Z, for each place and mode.
    misses: Vec<Complex64>,
    /// The largest |∂t Z| + |Z|/r.
    scale: f64,
}

impl Mismatch {
    fn size(&self) -> f64 {
        self.misses.iter().map(|miss| miss.norm_sqr()).fold(0.0, f64::max).sqrt()
    }
}

impl EquationTest {
    /// The places are spread over the times at which there are waves.
    fn new(tube: &CceTube, activity: &[f64]) -> Result<Self> {
        let (band, count) = (tube.band.min(TESTED_BAND), tube.times.len());
        let (length, mut total) = (count.min(DEGREE + 1), 0.0);
        let mut sums = Vec::with_capacity(count);
        for value in activity {
            total += value;
            sums.push(total);
        }
        let start = |place: usize| {
            let share = total * (place as f64 + 0.5) / PLACES as f64;
            let middle = sums.partition_point(|&sum| sum < share);
            middle.saturating_sub(length / 2).min(count - length)
        };
        let mut starts: Vec<usize> = (0..PLACES).map(start).collect();
        starts.dedup();
        let [stored, kept] = [tube.band, band].map(|band| (band as usize + 1).pow(2));
        let window = |start: usize| {
            let (times, mut rows) = (tube.times[start..start + length].to_vec(), Vec::new());
            tube.for_each_row(start..start + length, |_, row| {
                rows.push(row.chunks(stored).flat_map(|field| &field[..kept]).copied().collect());
                Ok(())
            })?;
            Ok(RowWindow { basis: SplineBasis::new(&times, DEGREE), times, rows })
        };
        let windows = starts.into_iter().map(window).collect::<Result<_>>()?;
        Ok(Self { band, decomposer: Decomposer::new(band, 1.0, false), windows })
    }

    /// `None` if this reading gives no metric.
    fn mismatch(&mut self, reading: TubeReading) -> Option<Mismatch> {
        let radius = reading.radius;
        self.decomposer.reinterpret(radius, reading.is_old_spec);
        let masters = |row: &Vec<Complex64>| {
            let mut row = row.clone();
            if reading.descends {
                reverse_m(&mut row, self.band);
            }
            Some(self.decomposer.decompose(&row)?.master)
        };
        let (mut misses, mut scale) = (Vec::new(), 0.0_f64);
        for RowWindow { times, basis, rows } in &self.windows {
            let rows = rows.iter().map(masters).collect::<Option<Vec<_>>>()?;
            let middle = rows.len() / 2;
            let (from, to) = (times[middle - 1], times[middle]);
            for (mode, (before, after)) in rows[middle - 1].iter().zip(&rows[middle]).enumerate() {
                let rate = basis.fit(rows.iter().map(|row| row[mode].t));
                let miss = after.value - before.value - basis.integral(&rate, from, to);
                misses.push(miss / ((to - from) * radius));
                let [z, z_t] = [after.value, after.t].map(|z| z.norm_sqr().sqrt() / radius);
                scale = scale.max(z_t + z / radius);
            }
        }
        misses.iter().all(|miss| miss.is_finite()).then_some(Mismatch { misses, scale })
    }

    /// The radius with the least sum of squared misses, by the method of Gauss and Newton.
    fn best_radius(&mut self, mut reading: TubeReading) -> Option<f64> {
        const NUDGE: f64 = 1e-4;
        for _ in 0..12 {
            let nudged = TubeReading { radius: reading.radius * (1.0 + NUDGE), ..reading };
            let (here, there) = (self.mismatch(reading)?, self.mismatch(nudged)?);
            let (mut along, mut square) = (0.0, f64::MIN_POSITIVE);
            for (miss, other) in here.misses.iter().zip(&there.misses) {
                let slope = (other - miss) / NUDGE;
                (along, square) = (along + (slope.conj() * miss).re, square + slope.norm_sqr());
            }
            let change = (-along / square).clamp(-0.5, 1.0);
            reading.radius *= 1.0 + change;
            if change.abs() < NUDGE {
                return Some(to_digits(reading.radius, 5));
            }
        }
        None
    }
}

/// What Einstein's equations say about a reading that they do not bear out.
struct EquationVerdict {
    residual: f64,
    remedy: Option<BetterSetting>,
}

/// A value of an option that fits much better, and the residual with it.
struct BetterSetting {
    option: &'static str,
    value: String,
    better: f64,
}

fn order_name(descends: bool) -> &'static str {
    if descends { "descending" } else { "ascending" }
}

impl CceTube {
    /// Refuses a setting that the files prove wrong, unless `is_lenient`. What is only doubtful is
    /// added to `warnings`.
    pub fn check_settings(
        &self,
        history: &TubeHistory,
        is_lenient: bool,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let (spell, radius) = (self.spell, self.options.radius.unwrap_or_default());
        let reading = TubeReading {
            radius,
            descends: self.options.m_order == Some(MOrder::Descending),
            is_old_spec: self.options.radial_derivative == Some(RadialDerivative::OldSpec),
        };
        let verdict = self.test_equations(reading, history)?;
        let remedy = verdict.as_ref().and_then(|verdict| verdict.remedy.as_ref());
        let mut contradict = |option: &str, message: String, is_proven: bool| {
            if is_proven && !is_lenient {
                return Err(Error::key(spell(option), message));
            }
            warnings.push(format!("{}: {message}", spell(option)));
            Ok(())
        };
        if reading.is_old_spec && self.files().any(|file| file.has_version_history) {
            let message = "old-spec is for files without VersionHist.ver, but these data have it; \
                           use plain";
            contradict("radial_derivative", message.into(), true)?;
        }
        if self.legend.is_some() && self.legend != self.options.m_order {
            let [given, told] = [reading.descends, !reading.descends].map(order_name);
            let message = format!("is {given}, but the file's legend says {told}; use that");
            contradict(
                "m_order",
                message,
                remedy.is_some_and(|remedy| remedy.option == "m_order"),
            )?;
        }
        // SpEC's names leave out the fraction.
        let differs =
            |named: &f64| (named - radius).abs() >= if named.fract() == 0.0 { 1.0 } else { 0.01 };
        if let Some(named) = radius_in_name(self.paths.first(), 'R').filter(differs) {
            let message = format!("is {radius}, but the file's name says {named}");
            contradict(
                "radius",
                message + "; give the coordinate radius, not the areal one",
                false,
            )?;
        }

        let Some(EquationVerdict { residual, remedy }) = verdict else { return Ok(()) };
        let advice = match remedy {
            Some(BetterSetting { option, value, better }) => {
                format!("with {} {value} it would be {better:.1e}, so use that", spell(option))
            }
            None if residual > DOUBTFUL_RESIDUAL => {
                let [radius, order, derivative] =
                    ["radius", "m_order", "radial_derivative"].map(spell);
                format!(
                    "check {radius}, {order} and {derivative}; if they are right, the rows are \
                     too far apart or too noisy, or the tube is too small"
                )
            }
            None => return Ok(()),
        };
        warnings.push(format!(
            "the data miss Einstein's linearised equations with a residual of {residual:.1e}; {advice}"
        ));
        Ok(())
    }

    fn test_equations(
        &self,
        reading: TubeReading,
        history: &TubeHistory,
    ) -> Result<Option<EquationVerdict>> {
        if self.times.len() < 2 {
            return Ok(None);
        }
        let mut test = EquationTest::new(self, &history.activity)?;
        let has_waves = |own: &Mismatch| own.scale * reading.radius > NO_WAVES;
        let Some(own) = test.mismatch(reading).filter(has_waves) else { return Ok(None) };
        let residual = own.size() / own.scale;
        if residual < SOUND_RESIDUAL {
            return Ok(None);
        }
        let (descends, is_old_spec) = (!reading.descends, !reading.is_old_spec);
        let derivative = if is_old_spec { "old-spec" } else { "plain" };
        let mut others = vec![
            ("m_order", order_name(descends).to_owned(), TubeReading { descends, ..reading }),
            ("radial_derivative", derivative.into(), TubeReading { is_old_spec, ..reading }),
        ];
        // A residual that nonlinear terms can explain tells nothing about the radius.
        if history.nonlinearity.iter().all(|&nonlinearity| nonlinearity < residual)
            && let Some(radius) = test.best_radius(reading)
        {
            others.push(("radius", radius.to_string(), TubeReading { radius, ..reading }));
        }
        let tried = others.into_iter().filter_map(|(option, value, other)| {
            let gain = if option == "radius" { CLEAR_GAIN_OF_FIT } else { CLEAR_GAIN };
            let better = test.mismatch(other)?.size() / own.scale;
            (gain * better < residual).then_some(BetterSetting { option, value, better })
        });
        Ok(Some(EquationVerdict {
            residual,
            remedy: tried.min_by(|a, b| a.better.total_cmp(&b.better)),
        }))
    }
}
